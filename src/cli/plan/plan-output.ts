// Formats the results of `roadspan plan`.
import { describeNumber, RoadspanError } from '../../core/errors.js';
import { validateOptions, validatePositive } from '../../core/options.js';
import { Path } from '../../core/path.js';
import { toOmplPath } from '../../io/paths/ompl-path.js';
import { rosPathSchema, toRos1Path, toRos2Path, type RosPathOptions } from '../../io/paths/ros-path.js';
import { computeNorm, type Pose } from '../../geometry/pose.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { hasRateLimits, resolveLimits } from '../../trajectory/limits.js';
import type { StartOptions } from '../../trajectory/timing/subpaths.js';
import { timePath, type Trajectory } from '../../trajectory/trajectory.js';
import {
  formatResultsCsv,
  formatResultsJson,
  formatResultsText,
  formatPosesCsv,
  type TimedResult,
  type PathSampler,
} from '../../io/paths/query-results.js';
import type { World } from '../../world/any-world.js';
import type { Pose3 } from '../../world/mesh/pose3.js';
import { pickMotionLimits, getMotionLimits, type Vehicle } from '../../robot/vehicle.js';
import { sampleWithFinalHeading, appendFinalTurn } from './goal-heading.js';
import type { PLAN_FORMATS } from './plan-flags.js';

export type PlanFormat = (typeof PLAN_FORMATS)[number];

export interface PoseFlags extends Omit<RosPathOptions, 'goal' | 'world'>, Partial<MotionLimits> {
  readonly step?: number;
  readonly timeStep?: number;
  readonly poses: boolean;
}

const PATH_COLUMNS = ['x', 'y', 'theta', 'curvature', 'direction'];
const TRAJECTORY_COLUMNS = ['t', 'x', 'y', 'theta', 'v', 'omega', 'curvature', 'direction'];

/**
 * Validates the sampling flags. Returns the motion limits for time parameterization, or undefined for an untimed path.
 */
export function checkSamplingFlags(flags: PoseFlags, vehicle?: Vehicle): MotionLimits | undefined {
  const { step, timeStep, frame, stamp } = flags;
  if (step !== undefined) validatePositive(step, 'step');
  validateOptions('plan', { frame, stamp }, rosPathSchema);
  const flagLimits = pickMotionLimits(flags);
  if (Object.keys(flagLimits).length === 0 && timeStep === undefined && !(vehicle && getMotionLimits(vehicle)))
    return undefined;
  const limits = { ...(vehicle && pickMotionLimits(vehicle)), ...flagLimits };
  resolveLimits({ ...limits, maxSpeed: limits.maxSpeed ?? 1, maxAcceleration: limits.maxAcceleration ?? 1 });
  if (limits.maxSpeed === undefined || limits.maxAcceleration === undefined) {
    throw new RoadspanError('invalid-argument', 'a trajectory needs both `maxSpeed` and `maxAcceleration`');
  }
  if (timeStep !== undefined) validatePositive(timeStep, 'timeStep');
  return limits as MotionLimits;
}

/** Validates `flags`, so call it before building or planning. */
export function createSampling(world: World, flags: PoseFlags, vehicle?: Vehicle, start?: StartOptions): PathSampler {
  const limits = checkSamplingFlags(flags, vehicle);
  const { step = getDefaultStep(world), timeStep } = flags;
  // Only these two limits produce clothoids.
  const { maxSteeringRate, maxAngularAcceleration } = limits ?? vehicle ?? {};
  const sharpness = (maxSteeringRate ?? maxAngularAcceleration) === undefined ? [] : ['sharpness'];
  if (limits === undefined) {
    return {
      columns: [...PATH_COLUMNS, ...sharpness],
      samplePoses: (path, endHeading) => sampleWithFinalHeading(path, step, endHeading),
    };
  }
  const timing = { ...limits, ...start, vehicle, world: world.kind === 'meshes' ? undefined : world };
  // Cache the last trajectory: each result needs its duration and then its poses.
  let cached: { path: Path; endHeading?: number; trajectory: Trajectory } | undefined;
  const getTrajectory = (path: Path, endHeading?: number): Trajectory => {
    if (cached?.path !== path || cached.endHeading !== endHeading)
      cached = { path, endHeading, trajectory: timePath(appendFinalTurn(path, endHeading), timing) };
    return cached.trajectory;
  };
  const hasSteering = limits.wheelbase !== undefined;
  const rates = ['acceleration', 'angularAcceleration', ...(hasSteering ? ['steeringRate'] : [])];
  return {
    columns: [
      ...TRAJECTORY_COLUMNS,
      ...(hasSteering ? ['steering'] : []),
      ...sharpness,
      ...(hasRateLimits(limits) ? rates : []),
    ],
    samplePoses: (path, endHeading) =>
      timeStep
        ? getTrajectory(path, endHeading).sample(timeStep)
        : getTrajectory(path, endHeading).sampleByDistance(step),
    computeDuration: (path, endHeading) => getTrajectory(path, endHeading).duration,
  };
}

export function* formatResults<Route extends Pick<Path, 'length' | 'cost'>>(
  format: Exclude<PlanFormat, 'svg'>,
  results: Iterable<TimedResult<Route>>,
  sampling: PathSampler<Route, Pose | Pose3>,
  flags: PoseFlags,
  isBatch: boolean,
): Generator<string> {
  if (format === 'text') return yield* formatResultsText(results, sampling, isBatch);
  if (format === 'json') return yield* formatResultsJson(results, sampling, flags.poses);
  if (format === 'csv')
    return yield* flags.poses ? formatPosesCsv(results, sampling, isBatch) : formatResultsCsv(results, sampling);
  const toMessage = format === 'ros1' ? toRos1Path : toRos2Path;
  for (const { result, endHeading } of results) {
    // A path with no poses is how ROS planners report a failure.
    const poses = result.status === 'solved' ? sampling.samplePoses(result.path, endHeading) : [];
    if (format === 'path') yield toOmplPath(poses);
    else yield `${JSON.stringify(toMessage(poses as Pose[], { frame: flags.frame, stamp: flags.stamp }))}\n`;
  }
}

export function getSolvedPaths<Route>(results: Iterable<TimedResult<Route>>): Route[] {
  return [...results].flatMap(({ result, endHeading }) => {
    if (result.status !== 'solved') return [];
    return [result.path instanceof Path ? (appendFinalTurn(result.path, endHeading) as Route) : result.path];
  });
}

/**
 * Returns the default sampling step: one cell on a map. For polygons it is 0.1, clamped to suit the world's diagonal.
 */
export function getDefaultStep(world: World): number {
  if (world.kind === 'occupancy') return world.resolution;
  const diagonal = computeNorm(world.bounds.maxX - world.bounds.minX, world.bounds.maxY - world.bounds.minY);
  if (world.kind === 'meshes')
    return Math.hypot(diagonal, world.planar ? 0 : world.bounds.maxZ - world.bounds.minZ) / 500 || 0.1;
  return Math.min(Math.max(0.1, diagonal / 10_000), diagonal / 100);
}

/** Returns a warning for ROS output if the map's origin has a nonzero yaw. */
export function getRotatedMapWarning(world: World): string | undefined {
  if (world.kind !== 'occupancy' || world.origin.theta === 0) return undefined;
  return `the poses follow the yaw of the map's origin (${describeNumber(world.origin.theta)}), but ROS costmaps ignore that yaw and will see the walls elsewhere; for them, set it to 0`;
}
