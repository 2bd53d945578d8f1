// Worlds and queries from files on disk.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { logWarning, RoadspanError } from '../core/errors.js';
import {
  validateFunction,
  validateOptions,
  isRecord,
  createValidator,
  validateString,
  type Schema,
} from '../core/options.js';
import { isMeshProblem, parseWorld, parseWorldSchema, type ParseWorldOptions } from '../io/worlds/parse-world.js';
import { rejectThresholds, thresholdSchema, type GridThresholds } from '../io/worlds/occupancy-grid.js';
import { peekText } from '../io/text/text.js';
import { parseObstacles } from '../io/worlds/obstacle-file.js';
import { parseMask } from '../io/worlds/ros-mask.js';
import { parseQueries, type Query } from '../io/tables/queries.js';
import { poseFileSchema, type PoseFileOptions } from '../io/tables/table-units.js';
import type { CostmapFilters } from '../io/vehicles/nav2-filters.js';
import type { World } from '../world/any-world.js';
import { validateExtraObstacles } from '../world/extra-obstacles.js';
import { assignFrame } from '../world/frame.js';
import type { MeshWorld } from '../world/mesh/mesh-world.js';
import { updateWorld } from '../world/update.js';
import type { Obstacle, PlanarWorld } from '../world/world.js';
import type { Mask } from '../world/zones/mask.js';
import { checkSpeedSettings, speedMaskSchema, withMasks, type SpeedMaskOptions } from '../world/zones/with-masks.js';
import { toFileName, readBytes, type FilePath } from './files.js';
import { normalizeLoaderOptions } from './loader-options.js';

export interface LoadWorldOptions
  extends Pick<ParseWorldOptions, 'unknown' | 'onWarning'>, GridThresholds, SpeedMaskOptions {
  /** The ROS frame of a world whose file names none. Default `map`. */
  readonly frame?: string;
  /** The YAML file of a Nav2 keepout mask; or shapes, written as obstacles are, in a list or a JSON file. */
  readonly keepout?: FilePath | readonly Obstacle[];
  /** The YAML file of a Nav2 speed mask. */
  readonly speedMask?: FilePath;
  /** From `loadVehicleWithFilters`. Its speed filter gives the defaults of `speedUnit`, `speedBase` and `speedMultiplier`. */
  readonly filters?: CostmapFilters;
}

const validateMaskFile = createValidator("a .yaml file's name", isFilePath);
const validateKeepoutFile = createValidator("a .yaml or .json file's name, or a list of shapes", isFilePath);
const loadWorldSchema: Schema<LoadWorldOptions> = {
  unknown: parseWorldSchema.unknown,
  frame: validateString,
  ...thresholdSchema,
  keepout: (value, name) => (isList(value) ? validateExtraObstacles : validateKeepoutFile)(value, name),
  speedMask: validateMaskFile,
  ...speedMaskSchema,
  filters: createValidator('the `filters` of loadVehicleWithFilters', isRecord),
  onWarning: validateFunction,
};

/** Reads a .cfg file, which is an SBPL environment or an OMPL.app problem. The world's `kind` distinguishes them. */
export async function loadWorld(path: `${string}.cfg`, options?: LoadWorldOptions): Promise<World>;
/**
 * Reads a world of any kind, with the image or meshes that its file references. If an OMPL.app problem's file name is
 * known only at run time, use `loadMeshWorld` for the correct type.
 * @throws RoadspanError if a file cannot be read or parsed, or an option does not apply to this kind of world.
 */
export async function loadWorld(path: FilePath, options?: LoadWorldOptions): Promise<PlanarWorld>;
export async function loadWorld(path: FilePath, options: LoadWorldOptions = {}): Promise<World> {
  validateOptions('loadWorld', options, loadWorldSchema);
  checkSpeedSettings(applySpeedFilter(options));
  const { unknown, occupiedThreshold, freeThreshold, frame, onWarning = logWarning, ...maskOptions } = options;
  const { keepout, speedMask } = options;
  const file = toFileName(path);
  const bytes = readBytes(file);
  const readOptions = { file, readFile: createRelativeReader(file), onWarning };
  const planarOption = keepout ? 'keepout' : speedMask ? 'speedMask' : frame ? 'frame' : undefined;
  if (isMeshProblem(bytes, file)) {
    rejectThresholds(options, file);
    if (planarOption === undefined) return (await import('../mesh.js')).parseMeshProblem(bytes, readOptions);
    const message = `\`${planarOption}\` is for a map or a world of polygons, but this is a problem among meshes`;
    throw new RoadspanError('invalid-argument', message, { file });
  }
  const world = assignFrame(parseWorld(bytes, { ...readOptions, unknown, occupiedThreshold, freeThreshold }), frame);
  return loadZones(maskOptions, onWarning)?.(world, onWarning) ?? world;
}

/**
 * Adds the loaded zones to those of `world`. Omit `onWarning` to avoid repeating warnings after an edit of the same
 * world.
 */
export type AddZones = (world: PlanarWorld, onWarning?: LoadWorldOptions['onWarning']) => PlanarWorld;

type ZoneOptions = Pick<LoadWorldOptions, 'keepout' | 'speedMask' | 'filters'> & SpeedMaskOptions;

/** Loads the keepout and speed masks. Returns undefined if `zoneOptions` specifies neither. */
export function loadZones(zoneOptions: ZoneOptions, onWarning: LoadWorldOptions['onWarning']): AddZones | undefined {
  const options = applySpeedFilter(zoneOptions);
  checkSpeedSettings(options);
  if ((options.keepout ?? options.speedMask) === undefined) return undefined;
  const loadMask = (file: string, bytes = readBytes(file)): Mask =>
    parseMask(bytes, { file, readFile: createRelativeReader(file), onWarning });
  const loadKeepout = (file: string): Mask | readonly Obstacle[] => {
    const bytes = readBytes(file);
    // A pipe has no extension, so inspect the content: a mask's YAML is never a list.
    const isShapes = /\.json$/i.test(file) || peekText(bytes).startsWith('[');
    return isShapes ? parseObstacles(bytes, file) : loadMask(file, bytes);
  };
  const keepout = isFilePath(options.keepout) ? loadKeepout(toFileName(options.keepout)) : options.keepout;
  const speedMask = isFilePath(options.speedMask) ? loadMask(toFileName(options.speedMask)) : undefined;
  return (world, onWarning = () => {}) => {
    const masks = { ...options, speedMask, onWarning };
    if (!isList(keepout)) return withMasks(world, { ...masks, keepout });
    const zoned = updateWorld(world, { keepouts: [...(world.keepouts ?? []), ...keepout] });
    return withMasks(zoned, { ...masks, keepout: undefined });
  };
}

/** Fills in the omitted speed settings from `filters`, unless `speedUnit` is not the unit of the filter's numbers. */
function applySpeedFilter({ filters, ...options }: ZoneOptions): Omit<ZoneOptions, 'filters'> {
  const settings = filters?.speedMask?.settings;
  if (settings === undefined || options.speedMask === undefined) return options;
  const {
    speedUnit = settings.speedUnit,
    speedBase = settings.speedBase,
    speedMultiplier = settings.speedMultiplier,
  } = options;
  return speedUnit === settings.speedUnit ? { ...options, speedUnit, speedBase, speedMultiplier } : options;
}

function isFilePath(value: unknown): value is FilePath {
  return (typeof value === 'string' && value !== '') || value instanceof URL;
}

function isList(value: unknown): value is readonly Obstacle[] {
  return Array.isArray(value);
}

/** Returns a reader for paths relative to `file`. */
function createRelativeReader(file: string): (name: string) => Uint8Array {
  // Not `join`, which would normalize ".." incorrectly if the directory is a symbolic link.
  const resolveRelative = (name: string): string => (isAbsolute(name) ? name : dirname(file) + sep + name);
  // A file written on Windows may use backslashes in paths.
  return (name) => readBytes(resolveRelative(existsSync(resolveRelative(name)) ? name : name.replaceAll('\\', '/')));
}

/**
 * Reads an OMPL.app problem and the meshes that it references.
 * @throws RoadspanError `invalid-file` if `path` holds another kind of world.
 */
export async function loadMeshWorld(
  path: FilePath,
  options: Pick<LoadWorldOptions, 'onWarning'> = {},
): Promise<MeshWorld> {
  const world = (await loadWorld(path, normalizeLoaderOptions(options))) as World;
  if (world.kind === 'meshes') return world;
  throw new RoadspanError('invalid-file', 'this is not an OMPL.app problem; use loadWorld', { file: toFileName(path) });
}

/**
 * Reads a CSV file of queries, or a Moving AI scenario.
 * @returns The queries in file order.
 * @throws RoadspanError if the file cannot be read or parsed.
 */
export async function loadQueries(path: FilePath, options: Omit<PoseFileOptions, 'file'> = {}): Promise<Query[]> {
  const loaderOptions = normalizeLoaderOptions(options);
  validateOptions('loadQueries', loaderOptions, { world: poseFileSchema.world, onWarning: validateFunction });
  const file = toFileName(path);
  return parseQueries(readBytes(file), { ...loaderOptions, file });
}
