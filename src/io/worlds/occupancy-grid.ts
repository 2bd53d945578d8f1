// nav_msgs/OccupancyGrid of ROS 1 and ROS 2, as JSON.
import { RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { validateCoordinate, createIntegerValidator, isRecord, type Schema } from '../../core/options.js';
import type { Pose } from '../../geometry/pose.js';
import type { Entry } from '../../world/entry.js';
import { readFrame } from '../../world/frame.js';
import { assembleMap, convertPercentToCost, FREE, OBSTACLE, UNKNOWN } from '../../world/occupancy-world.js';
import { validateLength } from '../../world/spec.js';
import type { OccupancyWorld } from '../../world/world.js';
import { computeHeading, QUATERNION_AXES } from '../tables/pose-columns.js';

/** What the values of an OccupancyGrid mean. One between the two thresholds is a free cell with a cost. */
export interface GridThresholds {
  /** The minimum value, from 1 to 100, that is an obstacle. Default 65. Use 100 for a costmap. */
  readonly occupiedThreshold?: number;
  /** The maximum value that has no cost. Default 0. */
  readonly freeThreshold?: number;
}

export interface GridOptions extends GridThresholds, ReadOptions {
  readonly unknown?: 'blocked' | 'free';
}

export const thresholdSchema: Schema<GridThresholds> = {
  occupiedThreshold: createIntegerValidator(1, 100),
  freeThreshold: createIntegerValidator(0, 99),
};

/** Walls in a SLAM map are rarely 100, and must not be read as free space. */
const DEFAULT_OCCUPIED_THRESHOLD = 65;
/** −1 as an unsigned byte. */
const UNKNOWN_BYTE = 255;
/** The keys under which rosbridge and ROS's services put a map. */
const ENVELOPE_KEYS = ['msg', 'values', 'map'];
/** The sine of half the maximum angle between the map plane and the horizontal. */
const MAX_TILT = 1e-3;

/** Returns the OccupancyGrid message that `root` is or contains, if any. */
export function findGridMessage(root: Entry): Entry | undefined {
  if (root.get('bounds').value !== undefined) return undefined;
  if (root.get('info').value !== undefined || root.get('data').value !== undefined) return root;
  const envelope = ENVELOPE_KEYS.find((key) => isRecord(root.get(key).value));
  return envelope === undefined ? undefined : findGridMessage(root.get(envelope));
}

/** Throws if a threshold is set, for formats other than OccupancyGrid. */
export function rejectThresholds(options: GridThresholds, file?: string): void {
  const optionName = (['occupiedThreshold', 'freeThreshold'] as const).find((name) => options[name] !== undefined);
  if (optionName === undefined) return;
  const message = `\`${optionName}\` is for an OccupancyGrid message, which ${file ?? 'this world'} is not`;
  throw new RoadspanError('invalid-argument', message);
}

export function readOccupancyGrid(message: Entry, options: GridOptions = {}): OccupancyWorld {
  const info = message.get('info');
  if (!isRecord(info.value)) info.throwExpected("an OccupancyGrid's { resolution, width, height, origin }");
  const [width, height] = ['width', 'height'].map((key) =>
    info.get(key).validate(createIntegerValidator(1, LIMITS.cells)),
  );
  checkLimit('cells', width * height, LIMITS.cells, { file: options.file });
  const resolution = roundFloat32(info.get('resolution').validate(validateLength));
  const origin = readOrigin(info.get('origin'));
  const cells = convertValuesToCells(readValues(message.get('data'), width, height), options);
  const frame = readFrame(message.get('header').get('frame_id'));
  return assembleMap({ width, height, resolution, origin, ...cells, ...frame, yDown: false }, info.get('resolution'));
}

/**
 * Returns the shortest decimal that rounds to the float32 `value`. A message stores 0.05 as 0.05000000074505806, which
 * would match neither the map file nor a control set.
 */
function roundFloat32(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

function readOrigin(origin: Entry): Pose {
  if (!isRecord(origin.value)) origin.throwExpected('{ position, orientation }');
  const [x, y] = ['x', 'y'].map((axis) => origin.get('position').get(axis).validate(validateCoordinate));
  const orientation = origin.get('orientation');
  origin.validateKeys(['position', 'orientation']);
  orientation.readOptional((input) => input.validateKeys(QUATERNION_AXES));
  const [qx, qy, qz, qw] = QUATERNION_AXES.map(
    (axis) => orientation.get(axis).readOptional((component) => component.validate(validateCoordinate)) ?? 0,
  );
  const { theta = 0, problem } = computeHeading({ qx, qy, qz, qw });
  if (problem !== undefined) orientation.throwInvalid(`is not a rotation: ${problem}`);
  if (Math.hypot(qx, qy) > MAX_TILT) orientation.throwInvalid('tilts the map or turns it over; its x and y must be 0');
  return { x, y, theta: theta + 0 };
}

/** Returns one byte per cell: 0 to 100, or `UNKNOWN_BYTE`. */
function readValues(data: Entry, width: number, height: number): Uint8Array {
  const isText = typeof data.value === 'string';
  if (!isText) data.readListLength('a list with a value for each cell, or its bytes in base64');
  const input = isText ? decodeBase64(data) : (data.value as unknown[]);
  if (input.length !== width * height)
    data.throwInvalid(`has ${input.length} values, but ${width} × ${height} cells need ${width * height}`);
  const values = new Uint8Array(input.length);
  for (let cell = 0; cell < values.length; cell++) {
    const value = input[cell];
    if (typeof value === 'number') values[cell] = value;
    if (value === -1 || value === UNKNOWN_BYTE || (value === values[cell] && value <= 100)) continue;
    if (isText)
      data.throwInvalid(`has the byte ${value} for cell ${cell}; a value must be from 0 to 100, or -1 for unknown`);
    data.get(cell).throwExpected('a whole number from 0 to 100, or -1 for unknown');
  }
  return values;
}

function decodeBase64(data: Entry): Uint8Array {
  let text: string;
  try {
    text = atob(data.value as string);
  } catch {
    return data.throwInvalid('is a string, but not base64');
  }
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

function convertValuesToCells(values: Uint8Array, options: GridOptions): { blocked: Uint8Array; costs?: Uint8Array } {
  const { occupiedThreshold = DEFAULT_OCCUPIED_THRESHOLD, freeThreshold = 0 } = options;
  if (freeThreshold >= occupiedThreshold) {
    const message = `\`freeThreshold\` must be below \`occupiedThreshold\` (${occupiedThreshold}), not ${freeThreshold}`;
    throw new RoadspanError('invalid-argument', message);
  }
  const unknownCell = options.unknown === 'free' ? FREE : UNKNOWN;
  const blocked = new Uint8Array(values.length);
  let costs: Uint8Array | undefined;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value <= freeThreshold) continue;
    if (value < occupiedThreshold) (costs ??= new Uint8Array(values.length))[cell] = convertPercentToCost(value);
    else blocked[cell] = value === UNKNOWN_BYTE ? unknownCell : OBSTACLE;
  }
  const warning = options.occupiedThreshold === undefined ? formatThresholdWarning(values) : undefined;
  if (warning !== undefined) emitWarning({ onWarning: options.onWarning }, warning);
  return costs ? { blocked, costs } : { blocked };
}

function formatThresholdWarning(values: Uint8Array): string | undefined {
  const isPresent = new Uint8Array(256);
  for (let cell = 0; cell < values.length; cell++) isPresent[values[cell]] = 1;
  if (isPresent.subarray(DEFAULT_OCCUPIED_THRESHOLD, 100).includes(1))
    return `values from ${DEFAULT_OCCUPIED_THRESHOLD} to 99 are read as obstacles; for a costmap, set \`occupiedThreshold\` to 100`;
  const maxValue = isPresent.lastIndexOf(1, 100);
  if (maxValue <= 0 || maxValue === 100) return undefined;
  return `the map has no obstacle, since its highest value is ${maxValue} of 100; if that is one, lower \`occupiedThreshold\``;
}
