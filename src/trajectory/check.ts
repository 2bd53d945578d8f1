// Path validation: collisions, clearance and kinematic feasibility.
import { validateTurningRadius } from '../core/curves.js';
import { validateOptions, validateBoolean, type Schema } from '../core/options.js';
import { Path } from '../core/path.js';
import { isSegmentConsistent, integrateSegment, isSamePosition } from '../geometry/continuity.js';
import { computeNorm, type Bounds, type Pose } from '../geometry/pose.js';
import { poseAlong, type Segment } from '../geometry/segment.js';
import { computeMarginRelaxationRange, createVehicleModel, createHolonomicModel } from '../robot/robot-model.js';
import { createPreciseChecker } from '../collision/precise-checker.js';
import { relaxMarginAtEndpoints } from '../collision/endpoint-margin.js';
import type { CollisionScene } from '../collision/collision-scene.js';
import type { ValidityChecker } from '../collision/validity-checker.js';
import { validateExtraObstacles } from '../world/extra-obstacles.js';
import { validateRobot, type Robot } from '../robot/robot.js';
import { costSchema, getMinMargin, validateVehicleOption, type Vehicle } from '../robot/vehicle.js';
import { checkPlanarWorld, type Obstacle, type PlanarWorld } from '../world/world.js';
import { findDrivingFault, resolveKinematicConstraints } from './drivability.js';
import { getCollisionScenes, resolveRobot, assignMetrics, type PathMetrics } from './path-metrics.js';
import { connectPoses, fillHeadings, type PoseOnPath } from './pose-list.js';
import { estimateSampledDuration } from './sampled-duration.js';
import { isCorner, insertCornerTurns } from './stops.js';

export interface CheckOptions {
  /**
   * Supplies the footprint, the allowed motions, the margin and the speed limits. Other options override its values.
   */
  readonly vehicle?: Vehicle;
  /** Default: the vehicle's shape, or else the world's robot, or else a point. */
  readonly robot?: Robot;
  /** The minimum turning radius. Without `vehicle`, it implies car kinematics: no corners and no lateral motion. */
  readonly turningRadius?: number;
  /** Whether the path may reverse. Default: the vehicle's `reverse`, or true without a vehicle. */
  readonly reverse?: boolean;
  /** The required clearance from obstacles. The path's endpoints may have less. Default: the vehicle's, or else 0. */
  readonly margin?: number;
  /** Obstacles in addition to the world's. */
  readonly obstacles?: readonly Obstacle[];
}

export interface PathFault<State = Pose> {
  /** `gap` is a discontinuity: driving a segment does not end at its `to` pose, or at the start of the next segment. */
  readonly kind: 'collision' | 'margin' | 'gap' | 'turning-radius' | 'corner' | 'sideways' | 'reverse';
  /** The arc length from the start of the path to the fault. */
  readonly distance: number;
  /** The zero-based index of the last pose, or segment of a `Path`, that begins at or before the fault. */
  readonly index: number;
  readonly pose: State;
}

export interface PathCheck<State = Pose> {
  /** Whether the path is collision-free and drivable, and its clearance is at least the margin. */
  readonly ok: boolean;
  readonly free: boolean;
  readonly drivable: boolean;
  readonly length: number;
  /** The number of listed poses, or of a `Path`'s joints, that are in collision. */
  readonly blockedPoses: number;
  /** The number of motions that collide although both of their endpoints are free. */
  readonly blockedMotions: number;
  readonly firstFault?: PathFault<State>;
}

/** The result of `checkPath`. */
export interface PlanarPathCheck extends PathCheck, PathMetrics {}

const CONTACT_BISECTION_STEPS = 30;
/** Poses in files are rounded, so a path may violate the margin by this ratio of it. */
const MARGIN_TOLERANCE_RATIO = 1e-3;
/**
 * The margin is relaxed over a slightly longer range than in planning, since a step between samples may cross that
 * range's boundary.
 */
const RELAXATION_RANGE_FACTOR = 1.125;

const checkSchema: Schema<CheckOptions> = {
  vehicle: validateVehicleOption,
  robot: validateRobot,
  turningRadius: validateTurningRadius,
  reverse: validateBoolean,
  margin: costSchema.margin,
  obstacles: validateExtraObstacles,
};

/**
 * Checks the swept area of a path for collisions and clearance, and its motions for kinematic feasibility.
 * @param path A path, or a list of poses, which are connected as in `createPathFromWaypoints`.
 * @returns The check result, with the path's metrics and the first fault if there is one.
 * @throws RoadspanError if `world`, `path` or an option is invalid.
 */
export function checkPath(
  world: PlanarWorld,
  path: Path | readonly PoseOnPath[],
  options: CheckOptions = {},
): PlanarPathCheck {
  checkPlanarWorld(world);
  validateOptions('check', options, checkSchema);
  const robot = resolveRobot(world, options);
  const constraints = resolveKinematicConstraints(options);
  const scenes = getCollisionScenes(world, options);
  const checkers = scenes.map((scene) => createPreciseChecker(scene, robot, 0));
  const { poses, steps } =
    path instanceof Path
      ? splitIntoSteps(path, world.bounds)
      : {
          steps: connectPoses(path, constraints.turnsInPlace ? undefined : constraints.turningRadius),
          poses: fillHeadings(path),
        };
  const discontinuity = path instanceof Path ? findFirstDiscontinuity(path, world.bounds) : undefined;
  const poseValidity = poses.map(({ x, y, theta }) => checkers.every((checker) => checker.isPoseFree(x, y, theta)));

  let collision: PathFault | undefined = poseValidity[0]
    ? undefined
    : { kind: 'collision', distance: 0, index: 0, pose: poses[0] };
  let drivingFault: PathFault | undefined;
  let blockedMotions = 0;
  let length = 0;
  steps.forEach((segments, index) => {
    // A sweep is checked only from a free pose. After a pose in collision, the first fault is already known.
    let free = poseValidity[index];
    for (const segment of segments) {
      const fraction = free ? findMinFreeFraction(checkers, segment) : 1;
      if (fraction < 1) {
        free = false;
        collision ??= createFault('collision', segment, fraction, length, index);
      }
      const kind = findDrivingFault(segment, constraints);
      if (kind !== undefined) drivingFault ??= { kind, distance: length, index, pose: segment.from };
      length += segment.length;
    }
    if (!poseValidity[index + 1])
      collision ??= { kind: 'collision', distance: length, index: index + 1, pose: poses[index + 1] };
    else if (poseValidity[index] && !free) blockedMotions++;
  });

  drivingFault = selectEarlierFault(discontinuity, drivingFault);
  // A collision takes precedence over the margin violation that precedes it.
  const endpoints = [poses[0], poses[poses.length - 1]];
  const clearanceFault =
    collision ?? findFirstMarginViolation(createMarginCheckers(world, scenes, robot, endpoints, options), steps);
  const firstFault = selectEarlierFault(clearanceFault, drivingFault);
  const blockedPoses = poseValidity.filter((free) => !free).length;
  const flags = { ok: firstFault === undefined, free: collision === undefined, drivable: drivingFault === undefined };
  const check = { ...flags, length, blockedPoses, blockedMotions, ...(firstFault && { firstFault }) };
  const drivenPath =
    path instanceof Path && discontinuity === undefined ? path : Path.fromSegments(poses[0], steps.flat());
  if (path instanceof Path) return assignMetrics(check, scenes, robot, drivenPath, options.vehicle);
  const duration = options.vehicle && estimateSampledDuration(path, steps, options.vehicle, world);
  return assignMetrics({ ...check, ...(duration !== undefined && { duration }) }, scenes, robot, drivenPath);
}

/** Returns the fault with the smaller `distance`, or `a` on a tie. */
export function selectEarlierFault<Fault extends PathFault<unknown>>(a?: Fault, b?: Fault): Fault | undefined {
  return a && (!b || a.distance <= b.distance) ? a : b;
}

/** Returns the first discontinuity that a robot meets if it drives each segment from its start pose. */
export function findFirstDiscontinuity({ segments }: Path, bounds: Bounds): PathFault | undefined {
  const tolerance = computeContinuityTolerance(bounds);
  let distance = 0;
  for (const [index, segment] of segments.entries()) {
    distance += segment.length;
    const next = segments[index + 1]?.from ?? segment.to;
    if (!isSegmentConsistent(segment, tolerance) || !isSamePosition(segment.to, next, tolerance)) {
      return { kind: 'gap', distance, index, pose: integrateSegment(segment) };
    }
  }
  return undefined;
}

function computeContinuityTolerance({ minX, minY, maxX, maxY }: Bounds): number {
  return 1e-8 * computeNorm(maxX - minX, maxY - minY);
}

function splitIntoSteps({ segments, start, end }: Path, bounds: Bounds): { poses: Pose[]; steps: Segment[][] } {
  const steps = segments.map((segment, index) => {
    if (!isSegmentConsistent(segment, computeContinuityTolerance(bounds)))
      return [{ ...segment, to: integrateSegment(segment) }];
    const next = segments[index + 1];
    return next && isCorner(segment.to.theta, next.from.theta)
      ? insertCornerTurns([segment, next]).slice(0, -1)
      : [segment];
  });
  return { poses: segments.length === 0 ? [start] : [...segments.map(({ from }) => from), end], steps };
}

function findMinFreeFraction(checkers: readonly ValidityChecker[], segment: Segment): number {
  return Math.min(...checkers.map((checker) => checker.findFreeFraction(segment, CONTACT_BISECTION_STEPS)));
}

function createFault(
  kind: PathFault['kind'],
  segment: Segment,
  fraction: number,
  startDistance: number,
  index: number,
): PathFault {
  return { kind, distance: startDistance + fraction * segment.length, index, pose: poseAlong(segment, fraction) };
}

/**
 * Returns checkers that apply the margin as the planners do: it is relaxed around an endpoint that has less clearance.
 */
function createMarginCheckers(
  world: PlanarWorld,
  scenes: readonly CollisionScene[],
  robot: Robot,
  endpoints: readonly Pose[],
  options: CheckOptions,
): ValidityChecker[] {
  const { vehicle } = options;
  const margin = options.margin ?? getMinMargin({ vehicle });
  if (margin === 0) return [];
  const turningRadius =
    options.turningRadius ??
    (vehicle ? createVehicleModel(world, vehicle, robot) : createHolonomicModel(world, robot, true)).marginExitRadius;
  const range = RELAXATION_RANGE_FACTOR * computeMarginRelaxationRange(robot, turningRadius, margin);
  const tolerance = MARGIN_TOLERANCE_RATIO * margin;
  return scenes.map((scene) =>
    relaxMarginAtEndpoints(createPreciseChecker(scene, robot, margin - tolerance), margin, endpoints, range, tolerance),
  );
}

/** Returns the first position at which a collision-free path fails `checkers`. */
function findFirstMarginViolation(
  checkers: readonly ValidityChecker[],
  steps: readonly Segment[][],
): PathFault | undefined {
  if (checkers.length === 0) return undefined;
  let length = 0;
  for (const [index, segments] of steps.entries()) {
    for (const segment of segments) {
      const fraction = findMinFreeFraction(checkers, segment);
      if (fraction < 1) return createFault('margin', segment, fraction, length, index);
      length += segment.length;
    }
  }
  return undefined;
}
