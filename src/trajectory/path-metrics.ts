// Path quality metrics.
import type { Path } from '../core/path.js';
import { getAbsoluteRotation } from '../geometry/segment.js';
import { computeMinClearance } from '../collision/min-clearance.js';
import { getCollisionScene, type CollisionScene } from '../collision/collision-scene.js';
import { createExtraObstacleWorld } from '../world/extra-obstacles.js';
import { selectRobot, type Robot } from '../robot/robot.js';
import { getMotionLimits, getVehicleRobot, type Vehicle } from '../robot/vehicle.js';
import type { Obstacle, PlanarWorld } from '../world/world.js';
import { findCusps, insertCornerTurns } from './stops.js';
import { timePath } from './trajectory.js';

export interface PathMetrics {
  /** The number of direction reversals. */
  readonly cusps: number;
  readonly reverseLength: number;
  /** The total absolute heading change in radians, including corners and turns in place. */
  readonly turning: number;
  /**
   * Seconds, as `timePath` computes them in this world. Present only for a vehicle that has `maxSpeed` and
   * `maxAcceleration`. For a list of poses it is an estimate, and is omitted if the poses do not determine it, as for a
   * curve without headings.
   */
  readonly duration?: number;
  /**
   * The minimum distance from the robot to an obstacle or the world's boundary over the whole path, or 0 for a
   * collision. It is computed on first access.
   */
  readonly clearance: number;
}

export interface MetricsOptions {
  /** Default: the vehicle's shape, or else the world's robot, or else a point. */
  readonly robot?: Robot;
  readonly vehicle?: Vehicle;
  /** Obstacles in addition to the world's. */
  readonly obstacles?: readonly Obstacle[];
}

/** Uses the state of `world` at the time of this call. `options` must already be validated. */
export function computePathMetrics(world: PlanarWorld, path: Path, options: MetricsOptions = {}): PathMetrics {
  return assignMetrics({}, getCollisionScenes(world, options), resolveRobot(world, options), path, options.vehicle);
}

/** Mutates `target`, since copying the metrics would evaluate the lazy `clearance` getter. */
export function assignMetrics<Target extends object>(
  target: Target,
  scenes: readonly CollisionScene[],
  robot: Robot,
  path: Path,
  vehicle?: Vehicle,
): Target & PathMetrics {
  let clearance: number | undefined;
  const computeSceneClearance = (scene: CollisionScene): number =>
    computeMinClearance(scene, robot, path.start, insertCornerTurns(path.segments));
  const getClearance = (): number => (clearance ??= Math.min(...scenes.map(computeSceneClearance)));
  Object.assign(target, computeMotionMetrics(path, vehicle, scenes[0].world));
  return Object.defineProperty(target, 'clearance', {
    get: getClearance,
    enumerable: true,
    configurable: true,
  }) as Target & PathMetrics;
}

/** Returns all metrics except `clearance`. `world` supplies the speed zones. */
export function computeMotionMetrics(
  path: Path,
  vehicle?: Vehicle,
  world?: PlanarWorld,
): Omit<PathMetrics, 'clearance'> {
  let reverseLength = 0;
  let turning = 0;
  for (const segment of insertCornerTurns(path.segments)) {
    if (segment.direction === -1) reverseLength += segment.length;
    turning += getAbsoluteRotation(segment);
  }
  const cusps = findCusps(path.segments).length;
  const timing = vehicle && getMotionLimits(vehicle) && { duration: timePath(path, { vehicle, world }).duration };
  return { cusps, reverseLength, turning, ...timing };
}

export function resolveRobot(world: PlanarWorld, { robot, vehicle }: MetricsOptions): Robot {
  return selectRobot(robot ?? (vehicle && getVehicleRobot(vehicle)), world);
}

/** Returns the collision scene of `world`, and that of the extra `obstacles` if there are any. */
export function getCollisionScenes(world: PlanarWorld, { obstacles }: MetricsOptions): CollisionScene[] {
  return (obstacles?.length ? [world, createExtraObstacleWorld(world, obstacles)] : [world]).map((each) =>
    getCollisionScene(each),
  );
}
