// The start state of a replan, and whether the moving robot can follow the resulting path.
import { RoadspanError } from '../../core/errors.js';
import { Path } from '../../core/path.js';
import type { Solved } from '../../core/result.js';
import { computePointDistance, toPose, wrapAngle, type Pose } from '../../geometry/pose.js';
import { getTravelDirection, getCurvature, sumSegmentLengths, type Segment } from '../../geometry/segment.js';
import { MAX_DRIVEN_SLIP } from '../../trajectory/stops.js';
import { computeBrakingDistance } from '../tracking/braking.js';
import type { TrackingState, Prediction } from '../tracking/tracker.js';
import { timePath, type Trajectory } from '../../trajectory/trajectory.js';
import { splitSegments, findPosition } from '../../query/segment-list.js';
import type { PlanarWorld } from '../../world/world.js';
import type { NavigationConfig } from './options.js';
import { findPullOuts } from './pull-outs.js';
import { isFreeAt } from './path-checks.js';

export interface Departure {
  /** The robot's state at the start of the new trajectory. */
  readonly current: Prediction;
  /** The direction of travel. */
  readonly course: number;
  /** The committed prefix: a part of the old path, or a pull-out arc. */
  readonly prefix: readonly Segment[];
  /** The start of the search, at the end of `prefix`. */
  readonly start: Prediction;
  /** Whether `current` lies on the old path. */
  readonly isOnPath: boolean;
  /** The rest of the old path, after `prefix`. */
  readonly suffix: readonly Segment[];
}

/** The minimum speed at the end of a prefix, as a ratio of the current speed. */
const MIN_SPEED_RATIO = 0.1;

/** Returns the pose error that is left to the tracker. */
export function getToleratedError({ margin, maxError }: NavigationConfig): number {
  return Math.min(Math.max(margin / 2, maxError / 25), maxError / 2);
}

/** Returns the maximum shift of a start that is in collision. */
export function getStartTolerance({ maxError }: NavigationConfig): number {
  return maxError / 2;
}

/**
 * Yields the departures to try, best first. A robot near its path departs from the path and not from its measured pose,
 * so noise does not enter a plan, and no clearance is lost from one plan to the next.
 */
export function* generateDepartures(
  state: TrackingState,
  world: PlanarWorld,
  config: NavigationConfig,
): Generator<Departure> {
  const { prediction, motion, remaining } = state;
  // A sliding omni robot may drift slightly backward, which is not reversing.
  const speed = config.vehicle.drive === 'omni' && !config.vehicle.reverse ? motion.speed : prediction.speed;
  const measured = createDeparture({ ...prediction, speed }, getCourse(state), remaining, false);
  const onPath = createDepartureOnPath(state);
  const error = onPath ? computePoseError(prediction, onPath.current, config) : Infinity;
  // Converging to the old path is what the collision monitor has rejected.
  const isUsable =
    !state.isObstructed && error <= getStartTolerance(config) && isFreeAt(onPath!.current, world, config, 0);
  const isNear = isUsable && error <= getToleratedError(config);
  const isWithinMargin = !isFreeAt(prediction, world, config, config.margin);
  if (isNear) yield onPath!;
  if (!isNear || isWithinMargin) yield measured;
  // The true clearance may exceed the measured one.
  if (isWithinMargin && isUsable && !isNear) yield onPath!;
  if (motion.speed !== 0) return;
  for (const arc of findPullOuts(toPose(prediction), world, config))
    yield {
      ...measured,
      prefix: [arc],
      suffix: [],
      start: { ...arc.to, speed: 0, curvature: getCurvature(arc, 1) },
    };
}

function createDepartureOnPath(state: TrackingState): Departure | undefined {
  const { prediction, motion, remaining } = state;
  const [first] = remaining;
  if (first === undefined) return undefined;
  const course = getTravelDirection(first, 0);
  if (motion.speed === 0) return createDeparture({ ...prediction, ...first.from }, course, remaining, true);
  if (first.length === 0 || Math.cos(course - getCourse(state)) < 0) return undefined;
  const speed = first.direction * Math.abs(motion.speed);
  return createDeparture({ ...first.from, speed, curvature: getCurvature(first, 0) }, course, remaining, true);
}

function createDeparture(
  current: Prediction,
  course: number,
  suffix: readonly Segment[],
  isOnPath: boolean,
): Departure {
  // A planner takes `speed` to be along the heading, so a slide's is passed as 0.
  const isSliding = Math.abs(Math.sin(course - current.theta)) > 2 * MAX_DRIVEN_SLIP;
  return { current, course, prefix: [], start: isSliding ? { ...current, speed: 0 } : current, isOnPath, suffix };
}

function getCourse({ prediction, motion }: TrackingState): number {
  return prediction.theta + motion.slip + (motion.speed < 0 ? Math.PI : 0);
}

/** Returns the distance between two poses, plus their heading difference times `turnLength`. */
export function computePoseError(a: Pose, b: Pose, { turnLength }: NavigationConfig): number {
  return computePointDistance(a, b) + turnLength * Math.abs(wrapAngle(a.theta - b.theta));
}

/** Returns the same departure with the first `length` of the old path committed. */
export function addPrefix(departure: Departure, length: number, config: NavigationConfig): Departure {
  const [prefix, suffix] = splitSegments(departure.suffix, findPosition(departure.suffix, length));
  const last = prefix.at(-1);
  if (last === undefined) return departure;
  const speed = Math.abs(departure.current.speed);
  const ratio = Math.sqrt(Math.max(MIN_SPEED_RATIO ** 2, 1 - length / computeBrakingDistance(speed, config.limits)));
  const start = { ...last.to, speed: last.direction * ratio * speed + 0, curvature: getCurvature(last, 1) };
  return { ...departure, prefix, start, suffix };
}

/** Returns `found` after the prefix. `passed` holds the arc lengths of the waypoints on the prefix. */
export function prependPrefix({ prefix }: Departure, passed: readonly number[], found: Solved): Solved {
  if (prefix.length + passed.length === 0) return found;
  const length = sumSegmentLengths(prefix);
  const path = Path.fromSegments(found.path.start, [...prefix, ...found.path.segments], length + found.path.cost);
  const viaDistances = [...passed, ...(found.viaDistances ?? []).map((along) => length + along)];
  return { ...found, path, ...(viaDistances.length > 0 && { viaDistances }) };
}

/** Returns undefined if the robot is too fast for `path`. */
export function timeDeparture(
  departure: Departure,
  path: Path,
  world: PlanarWorld,
  config: NavigationConfig,
): Trajectory | undefined {
  const { speed: startSpeed, curvature: startCurvature } = departure.current;
  const [first] = path.segments;
  if (startSpeed !== 0 && first?.length > 0) {
    // Only an omni robot's path can start in another direction. It drifts outward while its course changes.
    const kink = wrapAngle(getTravelDirection(first, 0) - departure.course);
    const { maxAcceleration, maxLateralAcceleration = maxAcceleration } = config.limits;
    const drift = (startSpeed ** 2 * (1 - Math.cos(kink))) / maxLateralAcceleration;
    if (config.vehicle.drive === 'omni' && drift > getToleratedError(config)) return undefined;
  }
  try {
    return timePath(path, { vehicle: config.vehicle, world, startSpeed, startCurvature });
  } catch (error) {
    if (error instanceof RoadspanError && error.code === 'cannot-brake') return undefined;
    throw error;
  }
}
