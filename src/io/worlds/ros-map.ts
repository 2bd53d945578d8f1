// Parses ROS map_server maps: a YAML file with an image's name, resolution and origin.
import { describeValue, findClosestWord, RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import {
  createRangeValidator,
  validateCoordinate,
  validateFinite,
  isRecord,
  createValidator,
  type Validator,
} from '../../core/options.js';
import type { CellFrame } from '../../world/cell-box.js';
import type { Entry } from '../../world/entry.js';
import { assembleMap } from '../../world/occupancy-world.js';
import { validateLength } from '../../world/spec.js';
import type { OccupancyWorld } from '../../world/world.js';
import type { RasterImage } from '../images/image.js';
import { readImage } from '../images/read-image.js';
import { readReferencedFile } from '../text/referenced-file.js';
import { toNumber } from '../text/numbers.js';
import { convertImageToCells, type PixelSettings } from './ros-cells.js';
import { decodeText, stripPreamble, type FileInput } from '../text/text.js';
import { warnOfDegrees } from '../text/units.js';
import { readYaml } from '../text/yaml.js';

export interface RosMapOptions extends ReadOptions {
  /** How to treat space that a ROS map leaves unknown. `blocked` by default. */
  readonly unknown?: 'blocked' | 'free';
  /**
   * Returns the bytes of a file that the world file references, such as a ROS map's image. It is called with `name` as
   * written, and again with the base name if that file is missing.
   */
  readonly readFile?: (name: string) => Uint8Array | undefined;
}

const KEYS = ['image', 'resolution', 'origin', 'negate', 'occupied_thresh', 'free_thresh', 'mode'];
/** A line that begins with a key is not preamble, even if its colon is missing. */
const FIRST_LINE = new RegExp(`:|^\\s*([-%[{]|(${KEYS.join('|')})\\b)`, 'i');
const MODES = ['trinary', 'scale', 'raw'] as const;
const validateFileName = createValidator(
  "an image's file name",
  (value) => typeof value === 'string' && /^\P{Cc}{1,4096}$/u.test(value),
);

export function parseRosMap(input: FileInput, options: RosMapOptions = {}): OccupancyWorld {
  const { frame, image, pixelSettings, settings } = readMapImage(input, options, 'the map');
  return assembleMap(
    { ...frame, ...convertImageToCells(image, pixelSettings), yDown: false },
    settings.get('resolution'),
  );
}

/** Reads the metadata and image of a map or a mask. `name` is for error messages. */
export function readMapImage(
  input: FileInput,
  options: RosMapOptions,
  name: string,
): { frame: CellFrame; image: RasterImage; pixelSettings: PixelSettings; settings: Entry } {
  const map = readYaml(stripPreamble(decodeText(input, options.file), FIRST_LINE), options.file, name);
  const unknownKeys = checkKeys(map);
  const imageName = map.get('image').validate<string>(validateFileName);
  warnOfUnknownKeys(map, unknownKeys, options);
  const resolution = readNumber(map.get('resolution'), validateLength);
  const origin = map.get('origin');
  origin.readListLength('[x, y, yaw]', 3, 3);
  const [x, y, theta] = [validateCoordinate, validateCoordinate, validateFinite].map((validate, axis) =>
    readNumber(origin.get(axis), validate),
  );
  warnOfDegrees(options, 'the yaw of "origin"', theta, origin.source?.line);
  const pixelSettings = readPixelSettings(map, options.unknown === 'free');

  const image = openImage(imageName, map.get('image'), options, name);
  const { width, height } = image;
  return { frame: { width, height, resolution, origin: { x, y, theta } }, image, pixelSettings, settings: map };
}

// Tools add their own keys, which ROS ignores. An unknown key is an error only if it resembles a missing one.
function checkKeys(map: Entry): string[] {
  if (!isRecord(map.value)) map.throwExpected('keys and values, such as "image: map.pgm"');
  const absent = KEYS.filter((key) => map.get(key).value === undefined);
  const unknownKeys = Object.keys(map.value).filter((key) => !KEYS.includes(key));
  for (const key of unknownKeys) {
    const suggestion = findClosestWord(key, absent);
    const { value } = map.get(key);
    const namesMode = typeof value === 'string' && MODES.some((mode) => mode === value.toLowerCase());
    if (suggestion !== undefined && (suggestion !== 'mode' || namesMode)) map.throwUnknownKey(key, absent);
  }
  return unknownKeys;
}

function warnOfUnknownKeys(map: Entry, unknownKeys: readonly string[], options: ReadOptions): void {
  if (unknownKeys.length === 0) return;
  const listed = unknownKeys.slice(0, 5).map(describeValue).join(', ') + (unknownKeys.length > 5 ? ', …' : '');
  emitWarning(
    options,
    `${listed} ${unknownKeys.length === 1 ? 'is' : 'are'} not read, as in ROS`,
    map.get(unknownKeys[0]).source?.line,
  );
}

function readPixelSettings(map: Entry, unknownIsFree: boolean): PixelSettings {
  const readKeyword = (key: string): string => {
    const { value } = map.get(key);
    return typeof value === 'object' ? '' : String(value).toLowerCase();
  };
  const mode =
    map.get('mode').value === undefined
      ? 'trinary'
      : (MODES.find((name) => name === readKeyword('mode')) ?? map.get('mode').throwExpected('trinary, scale or raw'));
  const negate = ['1', 'true', 'yes', 'y', 'on'].includes(readKeyword('negate'));
  if (!negate && !['0', 'false', 'no', 'n', 'off'].includes(readKeyword('negate')))
    map.get('negate').throwExpected('0 or 1');
  if (negate && mode === 'raw') {
    map
      .get('negate')
      .throwInvalid('is applied to a raw map by ROS 1 but not by Nav2; set it to 0, and invert the image if need be');
  }
  const occupiedThreshold = readNumber(map.get('occupied_thresh'), createRangeValidator(0, 1));
  const freeThreshold = readNumber(map.get('free_thresh'), createRangeValidator(0, 1));
  if (freeThreshold > occupiedThreshold && mode !== 'raw') {
    map.get('free_thresh').throwExpected(`at most "occupied_thresh" (${occupiedThreshold})`);
  }
  return { mode, negate, occupiedThreshold, freeThreshold, unknownIsFree };
}

// ROS also accepts a quoted number.
function readNumber(entry: Entry, validate: Validator): number {
  const coerceNumber = (value: unknown): unknown => (typeof value === 'string' ? (toNumber(value) ?? value) : value);
  return coerceNumber(entry.validate((value, name) => validate(coerceNumber(value), name))) as number;
}

function openImage(name: string, entry: Entry, options: RosMapOptions, owner: string): RasterImage {
  const { readFile } = options;
  if (readFile === undefined) {
    const message = `${owner} needs its image ${describeValue(name)}; pass \`readFile\`, or use loadWorld in Node`;
    throw new RoadspanError('invalid-argument', message, entry.source);
  }
  let bytes: Uint8Array | undefined;
  try {
    bytes = readReferencedFile(name, readFile, options, entry.source?.line);
  } catch (cause) {
    const code = cause instanceof RoadspanError ? cause.code : 'io-error';
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : describeValue(cause);
    throw new RoadspanError(code, `${owner}'s image cannot be read: ${reason}`, { ...entry.source, cause });
  }
  if (bytes === undefined) {
    throw new RoadspanError('file-not-found', `${owner}'s image ${JSON.stringify(name)} is missing`, entry.source);
  }
  return readImage(bytes, name);
}
