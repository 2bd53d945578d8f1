// Creates an occupancy map from a cell array or from rows of text.
import { describeValue } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import { validateBoolean, createIntegerValidator, isFiniteNumber, validateString } from '../core/options.js';
import { computeVertexBounds } from '../geometry/pose.js';
import { Entry } from './entry.js';
import { DEFAULTS_KEYS, validateLength, readDefaults, readPose, type DefaultsSpec, type PoseSpec } from './spec.js';
import { readObstacles, readZones, ZONE_KEYS } from './polygon-world.js';
import { getMapOutline, type OccupancyWorld, type Zones } from './world.js';
import { getKeepoutRuns } from './zones/keepout-cells.js';

export interface MapOptions extends DefaultsSpec, Zones {
  /** The side of a cell, in world units. 1 by default. */
  readonly resolution?: number;
  /** The outer corner of cell (0, 0). By default the centre of column x, row y is at (x, y) × `resolution`. */
  readonly origin?: PoseSpec;
  /** One integer from 0 to 252 per cell. */
  readonly costs?: ArrayLike<number>;
  /** Whether images are rendered with y pointing down. */
  readonly yDown?: boolean;
  /** Whether cells have no physical size, so that any primitives fit. True for `asciiWorld` without `resolution`. */
  readonly unitless?: boolean;
  /** The number of headings that a lattice on this map must have. Default: any. */
  readonly headings?: number;
}

export interface OccupancyWorldSpec extends MapOptions {
  readonly width: number;
  readonly height: number;
  /** Row after row from y = 0. 0 or `false` is free, 2 is unknown space, and any other number is an obstacle. */
  readonly blocked: ArrayLike<number | boolean>;
}

/** The values of `OccupancyWorld.blocked`. */
export const FREE = 0;
export const OBSTACLE = 1;
export const UNKNOWN = 2;

/** The cost of an occupancy below 100%. A ROS costmap spreads 0 to 100% over the costs 0 to 254. */
export function convertPercentToCost(percent: number): number {
  return Math.floor(percent * 2.54);
}

const MAP_KEYS = ['resolution', 'origin', 'costs', 'yDown', 'unitless', 'headings', ...ZONE_KEYS, ...DEFAULTS_KEYS];
/** Additional keys of a complete `OccupancyWorld`. Its added obstacles become ordinary blocked cells. */
const DERIVED_KEYS = ['kind', 'bounds', 'changed', 'added', 'mapped', 'gradedKeepouts'];
const validateDimension = createIntegerValidator(1, LIMITS.cells);
const validateCost = createIntegerValidator(0, 252);

/**
 * Creates an occupancy map.
 * @param spec Copied, so later mutation does not affect the world.
 * @throws RoadspanError if `spec` is invalid or has too many cells.
 */
export function occupancyWorld(spec: OccupancyWorldSpec): OccupancyWorld {
  const map = Entry.createRoot(spec, { name: 'the map' });
  map.validateKeys(['width', 'height', 'blocked', ...MAP_KEYS, ...DERIVED_KEYS], '{ width, height, blocked }');
  // A complete world may be spread into `spec`. Otherwise `bounds` is rejected, since it does not position the map.
  if (map.get('kind').value !== 'occupancy') map.validateKeys(['width', 'height', 'blocked', ...MAP_KEYS]);
  const width = map.get('width').validate(validateDimension);
  const height = map.get('height').validate(validateDimension);
  checkLimit('cells', width * height, LIMITS.cells);

  const blocked = readBlocked(map.get('blocked'), width, height);
  return createMap(width, height, blocked, map, false);
}

/**
 * Creates an occupancy map from text.
 * @param rows `#` is an obstacle and `.` a free cell. The first row is y = 0, and is rendered at the top.
 * @throws RoadspanError if rows are empty, differ in length or contain other characters.
 */
export function asciiWorld(rows: readonly string[], options: MapOptions = {}): OccupancyWorld {
  const map = Entry.createRoot(options, { name: 'the options of asciiWorld' });
  map.validateKeys(MAP_KEYS);
  const rowsEntry = Entry.createRoot({ rows }, { name: 'the map' }).get('rows');
  const height = rowsEntry.readListLength('a list of at least one string', 1);
  const width = rowsEntry.get(0).validate<string>(validateString).length;
  if (width === 0) rowsEntry.get(0).throwInvalid('is empty');
  checkLimit('cells', width * height, LIMITS.cells);

  const blocked = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = rowsEntry.get(y).validate<string>(validateString);
    if (row.length !== width) rowsEntry.get(y).throwInvalid(`has ${row.length} cells, but the first row has ${width}`);
    for (let x = 0; x < width; x++) {
      if (row[x] === '#') blocked[y * width + x] = OBSTACLE;
      else if (row[x] !== '.')
        rowsEntry.get(y).throwInvalid(`has ${describeValue(row[x])} at x = ${x}; use "#" or "."`);
    }
  }
  return createMap(width, height, blocked, map, true);
}

/** Builds a map from validated `parts` without copying arrays. Invalid bounds are reported against `errorEntry`. */
export function assembleMap(parts: Omit<OccupancyWorld, 'kind' | 'bounds'>, errorEntry: Entry): OccupancyWorld {
  const bounds = computeVertexBounds(getMapOutline(parts));
  if (Object.values(bounds).some((edge) => Math.abs(edge) > LIMITS.coordinate)) {
    errorEntry.throwInvalid(`puts the edge of the map beyond the limit of ${LIMITS.coordinate.toExponential()}`);
  }
  if (bounds.minX === bounds.maxX || bounds.minY === bounds.maxY)
    errorEntry.throwInvalid('is too small to tell the cells apart');
  return { kind: 'occupancy', ...parts, bounds };
}

function createMap(width: number, height: number, blocked: Uint8Array, map: Entry, isAscii: boolean): OccupancyWorld {
  const resolution = map.get('resolution').readOptional((entry) => entry.validate(validateLength)) ?? 1;
  const { x, y, theta = 0 } = map.get('origin').readOptional(readPose) ?? { x: -resolution / 2, y: -resolution / 2 };
  const costs = map.get('costs').readOptional((entry) => readCosts(entry, width, height));
  const readFlag = (key: string): boolean | undefined =>
    map.get(key).readOptional((entry) => entry.validate<boolean>(validateBoolean));
  const unitless = readFlag('unitless') ?? (isAscii && map.get('resolution').value === undefined);
  const world = assembleMap(
    {
      width,
      height,
      resolution,
      origin: { x, y, theta },
      blocked,
      ...(costs && { costs }),
      yDown: readFlag('yDown') ?? isAscii,
      ...(unitless && { unitless }),
      ...map.get('headings').readOptional((entry) => ({ headings: entry.validate(validateDimension) })),
      ...map.get('gradedKeepouts').readOptional((entry) => ({ gradedKeepouts: readObstacles(entry) })),
      ...readZones(map),
      ...readDefaults(map),
    },
    map.get('resolution'),
  );
  if (world.keepouts === undefined) return world;
  const mapped = blocked.slice();
  for (const run of getKeepoutRuns(world, world.keepouts)) blocked.fill(OBSTACLE, ...run);
  return { ...world, mapped };
}

/** With `allowScalar`, a single value applies to every cell. */
export function readBlocked(entry: Entry, width: number, height: number, allowScalar = false): Uint8Array {
  const isValue = (value: unknown): boolean => isFiniteNumber(value) || typeof value === 'boolean';
  const toCellValue = (value: unknown): number => (value === UNKNOWN ? UNKNOWN : value ? OBSTACLE : FREE);
  if (allowScalar && isValue(entry.value)) return new Uint8Array(width * height).fill(toCellValue(entry.value));
  const input = readCellArray(entry, width, height);
  const blocked = new Uint8Array(input.length);
  for (let cell = 0; cell < blocked.length; cell++) {
    if (!isValue(input[cell])) entry.get(cell).throwExpected('a number');
    blocked[cell] = toCellValue(input[cell]);
  }
  return blocked;
}

export function readCosts(entry: Entry, width: number, height: number, allowScalar = false): Uint8Array {
  if (allowScalar && typeof entry.value === 'number')
    return new Uint8Array(width * height).fill(entry.validate(validateCost));
  const input = readCellArray(entry, width, height);
  const costs = new Uint8Array(input.length);
  for (let cell = 0; cell < costs.length; cell++) {
    if (typeof input[cell] === 'number') costs[cell] = input[cell] as number;
    if (costs[cell] !== input[cell] || costs[cell] > 252) entry.get(cell).validate(validateCost);
  }
  return costs;
}

export function readCellArray(entry: Entry, width: number, height: number): ArrayLike<unknown> {
  const { length } = (entry.value ?? {}) as { length?: unknown };
  if (typeof entry.value !== 'object' || typeof length !== 'number')
    entry.throwExpected('an array with a value for each cell');
  if (length !== width * height)
    entry.throwInvalid(`has ${length} values, but ${width} × ${height} cells need ${width * height}`);
  return entry.value as ArrayLike<unknown>;
}
