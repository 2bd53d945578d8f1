// A vehicle from one or more files, each of which is vehicle JSON or a Nav2 parameter file.
import { describeNumber, RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import {
  validateFunction,
  validateOptions,
  isRecord,
  createEnumValidator,
  validateString,
  type Validator,
} from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { validateVehicleOption, type Vehicle } from '../../robot/vehicle.js';
import { JSON_START, readJson } from '../text/json.js';
import { decodeText, createFileError, type FileInput } from '../text/text.js';
import { readCostmapFilters, warnAboutMasks, type CostmapFilters, type MaskName } from './nav2-filters.js';
import { resolveStacks } from './nav2-nodes.js';
import type { LatticeFileReader } from './nav2-planners.js';
import { readNav2Vehicle } from './nav2-vehicle.js';
import { parseParameterFile } from './ros-parameter-files.js';

export interface VehicleReadOptions extends Pick<ReadOptions, 'onWarning'> {
  /** The masks that the caller applies to the world. Any other costmap filter in Nav2's parameters gives a warning. */
  readonly appliedMasks?: readonly MaskName[];
}

export interface ParseVehicleOptions extends VehicleReadOptions {
  /** The file name for messages, or one for each input. */
  readonly file?: string | readonly string[];
}

export interface VehicleWithFilters {
  readonly vehicle: Vehicle;
  readonly filters: CostmapFilters;
}

export interface VehicleSource {
  readonly input: FileInput;
  readonly file: string | undefined;
}

type VehicleKeys = Partial<Vehicle>;

/** Accepts a value that passes `validate`, or a list of such values. */
function createListValidator(validate: Validator): Validator {
  return (value, name) => [value].flat().forEach((item) => validate(item, name));
}

export const vehicleReadSchema = {
  onWarning: validateFunction,
  appliedMasks: createListValidator(createEnumValidator(['keepout', 'speedMask'])),
};

/**
 * Reads the JSON of a `Vehicle`, or a Nav2 parameter file. Assumptions are reported to `onWarning`.
 *
 * @param input One file, or a list that is merged in order. Parameter files are merged as ROS 2 merges them. A JSON
 * file in a list may be partial, and its keys override those of earlier files.
 */
export function parseVehicle(input: FileInput | readonly FileInput[], options: ParseVehicleOptions = {}): Vehicle {
  validateOptions('parseVehicle', options, { file: createListValidator(validateString), ...vehicleReadSchema });
  const files = [options.file].flat();
  const sources = [input].flat().map((item, index) => ({ input: item, file: files[index] }));
  return parseVehicleSources(sources, options).vehicle;
}

export function parseVehicleSources(
  sources: readonly VehicleSource[],
  options: VehicleReadOptions,
  readLatticeFile?: LatticeFileReader,
): VehicleWithFilters {
  if (sources.length === 0) throw new RoadspanError('invalid-argument', 'the list of vehicle files is empty');
  const documents = sources.map(({ input, file }) => {
    const content = decodeText(input, file);
    return { content, file, root: isJson(content, file) ? readVehicleJson(content, file) : undefined };
  });
  const roots = documents.flatMap(({ root }) => root ?? []);
  const layers = roots.map(({ value }) => value as VehicleKeys);
  const parameterFiles = documents.filter(({ root }) => root === undefined);
  if (parameterFiles.length === 0) {
    const vehicle = validateVehicle(layers.reduce(overrideKeys), joinFileNames(sources), roots);
    warnAboutFrontAxle(vehicle, { file: joinFileNames(sources), onWarning: options.onWarning });
    return { vehicle, filters: {} };
  }

  const firstIndex = documents.indexOf(parameterFiles[0]);
  const interleaved = documents.slice(firstIndex, firstIndex + parameterFiles.length).find(({ root }) => root);
  if (interleaved) {
    const message = 'a JSON vehicle cannot be between parameter files, which are merged as one; list it after them';
    throw new RoadspanError('invalid-argument', message, { file: interleaved.file });
  }
  const readOptions = { file: joinFileNames(parameterFiles), onWarning: options.onWarning };
  const blocks = parameterFiles.map(({ content, file }) => parseParameterFile(content, file));
  const stacks = resolveStacks(blocks, readOptions.file);
  const jsonKeys = layers.reduce(overrideKeys, {});
  layers.splice(firstIndex, 0, readNav2Vehicle(stacks, { ...readOptions, jsonKeys, readLatticeFile }));
  const vehicle = validateVehicle(layers.reduce(overrideKeys), joinFileNames(sources), roots);
  warnAboutFrontAxle(vehicle, { file: joinFileNames(sources), onWarning: options.onWarning });
  const filters = readCostmapFilters(stacks, blocks.flat());
  warnAboutMasks(filters, options.appliedMasks ?? [], readOptions);
  return { vehicle, filters };
}

/** Warns if a car's shape ends behind its front axle, as a shape that is centered on the body does. */
export function warnAboutFrontAxle({ wheelbase, footprint, radius = 0 }: Vehicle, options: ReadOptions): void {
  const maxX = footprint ? Math.max(...footprint.map(([x]) => x)) : radius;
  if (wheelbase === undefined || wheelbase <= maxX) return;
  const cause = `it ends at x = ${describeNumber(maxX)}, and "wheelbase" is ${describeNumber(wheelbase)}`;
  const remedy = 'give a "footprint" of the whole body, with its origin at the center of the rear axle';
  emitWarning(
    options,
    `the car's shape does not cover its front axle, which is not checked for collisions: ${cause}; ${remedy}`,
  );
}

function isJson(content: string, file: string | undefined): boolean {
  // A parameter file may start with the wildcard /**, which `JSON_START` matches as a comment.
  return (/\.jsonc?$/i.test(file ?? '') || JSON_START.test(content)) && !content.includes('ros__parameters');
}

function readVehicleJson(content: string, file: string | undefined): Entry {
  const root = readJson(content, file, 'the vehicle');
  return isRecord(root.value) ? root : root.throwExpected('an object with "drive" and a shape');
}

function joinFileNames(sources: readonly Pick<VehicleSource, 'file'>[]): string | undefined {
  return sources.flatMap(({ file }) => file ?? []).join(' + ') || undefined;
}

/** Merges `overrides` into `base`, without the keys of `base` that `overrides` makes invalid. */
function overrideKeys(base: VehicleKeys, overrides: VehicleKeys): VehicleKeys {
  const invalidKeys = [
    ...('radius' in overrides || 'footprint' in overrides ? ['radius', 'footprint'] : []),
    ...((overrides.drive ?? 'car') === 'car' ? [] : ['turningRadius', 'wheelbase', 'maxSteeringRate']),
    ...(overrides.reverse === false ? ['maxReverseSpeed', 'reverseCost'] : []),
  ];
  return { ...Object.fromEntries(Object.entries(base).filter(([key]) => !invalidKeys.includes(key))), ...overrides };
}

/** Returns a plain copy. An error has the location of the key that it names, in the last of `roots` with that key. */
function validateVehicle(vehicle: unknown, file: string | undefined, roots: readonly Entry[]): Vehicle {
  try {
    validateVehicleOption(vehicle, 'vehicle');
  } catch (cause) {
    if (!(cause instanceof RoadspanError)) throw cause;
    const message = cause.message
      .replace('`vehicle` does not take the option', 'the vehicle has the unknown key')
      .replace('`vehicle`', 'the vehicle')
      .replace(/`(?:vehicle\.)?([^`]*)`/g, (_, key: string) => `"${key.slice(0, 60)}"`);
    const findEntry = (key: string): Entry | undefined =>
      roots.map((root) => root.get(key)).findLast(({ value }) => value !== undefined);
    const keys = [...message.matchAll(/"(\w+)/g)].map(([, key]) => key);
    const key = keys.find((candidate) => candidate !== 'drive' && findEntry(candidate)) ?? keys[0];
    throw createFileError(message.slice(0, 300), { file, ...(findEntry(key ?? '') ?? roots.at(-1))?.source, cause });
  }
  return JSON.parse(JSON.stringify(vehicle)) as Vehicle;
}
