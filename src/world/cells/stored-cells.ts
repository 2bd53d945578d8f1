// Validation of saved grid and lattice planners: their options and cell layout.
import { RoadspanError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { validateOptions, validateCoordinate, isFiniteNumber, isRecord, type Schema } from '../../core/options.js';
import type { Pose } from '../../geometry/pose.js';
import { isSameResolution, getRasterSize } from './raster.js';
import { validateRobotShape } from '../../robot/robot.js';
import type { PlanarWorld } from '../world.js';

/** Throws an `invalid-file` error for the setting `name` unless `isValid`. */
export function checkSetting(name: string, isValid: boolean): asserts isValid {
  if (isValid) return;
  throw new RoadspanError('invalid-file', `the stored setting "${name}" is missing or does not fit; build it again`);
}

/**
 * Checks that the `required` options exist and that all match `schema`. A footprint is not tested for
 * self-intersection.
 */
export function checkStoredOptions<Options>(
  options: unknown,
  schema: Schema<Options>,
  required: readonly string[],
): void {
  checkSetting('options', isRecord(options));
  for (const name of required) checkSetting(name, options[name] !== undefined);
  validateOptions('the stored planner', options as Options, { ...schema, robot: validateRobotShape });
}

export function checkCounts(counts: Readonly<Record<string, unknown>>, max = Number.MAX_SAFE_INTEGER): void {
  for (const [name, count] of Object.entries(counts)) {
    checkSetting(name.slice(0, 40), isFiniteNumber(count) && count >= 0 && count <= max);
  }
}

/** Checks that the stored cell layout equals the one that a build would produce for `world`. */
export function checkCellsFit(
  world: PlanarWorld,
  { width, height, origin }: { readonly width: number; readonly height: number; readonly origin: Pose },
  resolution: number,
): void {
  for (const side of ['minX', 'minY', 'maxX', 'maxY'] as const) validateCoordinate(world.bounds[side], side);
  checkSetting('resolution', isFiniteNumber(resolution) && resolution > 0 && resolution <= LIMITS.coordinate);
  if (world.kind === 'occupancy') checkSetting('resolution', isSameResolution(resolution, world.resolution));
  const [columns, rows] = getRasterSize(world, resolution);
  checkSetting('width', Number.isInteger(width) && width > 0 && width === columns);
  checkSetting('height', Number.isInteger(height) && height > 0 && height === rows);
  const corner = world.kind === 'occupancy' ? world.origin : { x: world.bounds.minX, y: world.bounds.minY, theta: 0 };
  const isMatchingCoordinate = (key: keyof Pose): boolean => isFiniteNumber(origin[key]) && origin[key] === corner[key];
  checkSetting(
    'origin',
    isRecord(origin) && isMatchingCoordinate('x') && isMatchingCoordinate('y') && isMatchingCoordinate('theta'),
  );
}
