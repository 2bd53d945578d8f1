// Time parameterization under all limits: finds the required stops, and computes a profile for each subpath between
// them.
import { describeNumber, RoadspanError } from '../../core/errors.js';
import { getCurvature, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { DEFAULT_SPIN_RATE } from '../speed-limit.js';
import { insertCornerTurns } from '../stops.js';
import { BlendedSegment } from './blended-segment.js';
import { createBlends, type Blend, type BlendValidator } from './blends.js';
import { createCells, createUncoupledCell, type Cell, type LocalSpeedLimit } from './cells.js';
import { computeBrakingEnvelope, computeTimeOptimalProfile } from './time-optimal.js';
import { findMaxJerkLimitedStartSpeed, computeJerkLimitedProfile } from './jerk.js';
import { Piece, type SteeringStop } from './pieces.js';
import { Profile, createConstantSpeedPhase } from './profile.js';
import { relaxToFeasibleLimit } from './zone-limits.js';

/** The robot's motion at the start of the path. */
export interface StartOptions {
  /** Negative in reverse. Default 0. */
  readonly startSpeed?: number;
  /** The curvature of the initial steering angle. Default: 0 at rest, and the path's curvature when moving. */
  readonly startCurvature?: number;
}

/** Segments that are driven in one direction without a stop, or one turn in place. */
type Subpath = readonly BlendedSegment[];

/** Seconds. A curvature discontinuity that takes less time to steer through is rounding error. */
const MIN_STEERING_TIME = 1e-4;
/** A start speed that exceeds its limit by at most this ratio of `maxSpeed` is rounding error. */
export const SPEED_TOLERANCE_RATIO = 1e-3;

/** `segments` must have continuous headings: see `insertCornerTurns`. */
export function timeSubpaths(
  segments: readonly Segment[],
  limits: MotionLimits,
  { startSpeed = 0, startCurvature }: StartOptions,
  localLimit: LocalSpeedLimit | undefined,
  isBlendValid: BlendValidator,
): Piece[] {
  const restReason =
    startSpeed === 0 ? undefined : findRestStartReason(segments[0], limits, startSpeed, startCurvature);
  if (restReason !== undefined && Math.abs(startSpeed) > SPEED_TOLERANCE_RATIO * limits.maxSpeed)
    throwCannotBrake(startSpeed, restReason);
  let speed = restReason === undefined ? startSpeed : 0;
  const { wheelbase = 0 } = limits;
  let steeringAngle =
    speed === 0 ? Math.atan(wheelbase * (startCurvature ?? 0)) : getSteeringAngle(segments[0], 0, wheelbase);
  const pieces: Piece[] = [];
  let time = 0;
  let distance = 0;
  for (const subpath of splitAtStops(segments, limits, isBlendValid)) {
    const [{ segment: first, extent }] = subpath;
    const profile =
      first.length === 0 ? computeTurnProfile(extent, limits) : computeZonedProfile(subpath, speed, limits, localLimit);
    const stop = createSteeringStop(steeringAngle, getSteeringAngle(first, 0, wheelbase), limits);
    time += stop?.duration ?? 0;
    let offset = 0;
    for (const track of subpath) {
      pieces.push(new Piece(track, distance, profile, time, offset, offset === 0 ? stop : undefined));
      offset += track.extent;
      distance += track.segment.length;
    }
    time += profile.duration;
    steeringAngle = getSteeringAngle(subpath.at(-1)!.segment, 1, wheelbase);
    speed = 0;
  }
  return pieces;
}

/**
 * The greatest speed, in the gear of the first segment and never negative, that `timePath` can start these segments
 * with. It is 0 if they begin with a turn in place, or with a jump from `startCurvature` that needs a stop.
 * It assumes that every kink has the clearance for its blend.
 */
export function computeMaxStartSpeed(
  segments: readonly Segment[],
  limits: MotionLimits,
  startCurvature?: number,
  localLimit?: LocalSpeedLimit,
): number {
  const withTurns = insertCornerTurns(segments);
  if (findRestStartReason(withTurns[0], limits, withTurns[0]?.direction, startCurvature) !== undefined) return 0;
  const [first] = splitAtStops(withTurns, limits, () => true);
  return computeMaxEntrySpeed(createCells(first, limits, localLimit), limits);
}

/** Returns the front wheel angle, which is ±π/2 in a turn in place. */
export function getSteeringAngle(segment: Segment, fraction: number, wheelbase: number): number {
  if (segment.length === 0) return (Math.sign(segment.rotation) * Math.PI) / 2;
  return Math.atan(wheelbase * getCurvature(segment, fraction));
}

function* splitAtStops(
  segments: readonly Segment[],
  limits: MotionLimits,
  isBlendValid: BlendValidator,
): Generator<Subpath> {
  const hasCurvatureJump = (before: Segment, after: Segment): boolean =>
    requiresSteeringStop(getCurvature(before, 1), getCurvature(after, 0), limits);
  const joints = [...createBlends(segments, limits, hasCurvatureJump, isBlendValid), 'stop' as const];
  const getBlend = (index: number): Blend | undefined => (joints[index] === 'stop' ? undefined : joints[index]);
  let subpath: BlendedSegment[] = [];
  for (const [index, segment] of segments.entries()) {
    subpath.push(new BlendedSegment(segment, getBlend(index), getBlend(index + 1)));
    if (joints[index + 1] !== 'stop') continue;
    yield subpath;
    subpath = [];
  }
}

/** Whether an instantaneous curvature change from `from` to `to` requires a stop. */
function requiresSteeringStop(from: number, to: number, limits: MotionLimits): boolean {
  if (from === to) return false;
  const { maxSpeed, wheelbase = 0, maxAngularAcceleration = Infinity } = limits;
  if (maxSpeed * Math.abs(to - from) > MIN_STEERING_TIME * maxAngularAcceleration) return true;
  return createSteeringStop(Math.atan(wheelbase * from), Math.atan(wheelbase * to), limits) !== undefined;
}

function createSteeringStop(
  from: number,
  to: number,
  { maxSteeringRate = Infinity }: MotionLimits,
): SteeringStop | undefined {
  const duration = Math.abs(to - from) / maxSteeringRate;
  return duration > MIN_STEERING_TIME ? { duration, from, to } : undefined;
}

function findRestStartReason(
  first: Segment | undefined,
  limits: MotionLimits,
  speed: number,
  curvature: number | undefined,
): string | undefined {
  if (first === undefined) return 'the path ends where it begins';
  if (first.length === 0) return 'the path begins with a turn in place';
  if (first.direction * speed < 0) return `the path begins ${first.direction === 1 ? 'forward' : 'in reverse'}`;
  const pathCurvature = getCurvature(first, 0);
  if (curvature === undefined || !requiresSteeringStop(curvature, pathCurvature, limits)) return undefined;
  return `the path begins with the curvature ${describeNumber(pathCurvature, 6)}, and to get there from \`startCurvature\` takes a stop`;
}

function computeTurnProfile(angle: number, limits: MotionLimits): Profile {
  const { maxTurnRate = DEFAULT_SPIN_RATE, maxAngularAcceleration: maxAcceleration } = limits;
  if (maxAcceleration !== undefined)
    return computeTimeOptimalProfile([createUncoupledCell(0, angle, maxTurnRate, { maxAcceleration })], 0);
  return new Profile([
    createConstantSpeedPhase(0, 0, maxTurnRate),
    createConstantSpeedPhase(angle / maxTurnRate, angle, 0),
  ]);
}

/** A speed zone may begin within the braking distance. The path is still valid, so the zone's limit is relaxed. */
function computeZonedProfile(
  subpath: Subpath,
  startSpeed: number,
  limits: MotionLimits,
  localLimit?: LocalSpeedLimit,
): Profile {
  const createLimitedCells = (limit?: LocalSpeedLimit): Cell[] => createCells(subpath, limits, limit);
  const speed = Math.abs(startSpeed);
  const minSpeed = Math.max(0, speed - SPEED_TOLERANCE_RATIO * limits.maxSpeed);
  const profile = computeDriveProfile(createLimitedCells(localLimit), speed, minSpeed, limits);
  if (profile !== undefined) return profile;
  const unzoned = localLimit && computeDriveProfile(createLimitedCells(), speed, minSpeed, limits);
  if (!localLimit || !unzoned) {
    const maxSpeedText = describeNumber(computeMaxEntrySpeed(createLimitedCells(), limits), 4);
    return throwCannotBrake(startSpeed, `the path allows at most ${maxSpeedText} at its start`);
  }
  const entry = unzoned.phases[0].speed;
  const computeLimitedProfile = (limit: LocalSpeedLimit): Profile | undefined =>
    computeDriveProfile(createLimitedCells(limit), entry, entry * (1 - 1e-12), limits);
  const isFeasible = (limit: LocalSpeedLimit): boolean => computeLimitedProfile(limit) !== undefined;
  const segments = subpath.map(({ segment }) => segment);
  return computeLimitedProfile(relaxToFeasibleLimit(segments, localLimit, entry, isFeasible)) ?? unzoned;
}

/** Starts at `speed` if that is feasible. Returns undefined if even `minSpeed` is not. */
function computeDriveProfile(
  cells: readonly Cell[],
  speed: number,
  minSpeed: number,
  { maxJerk }: MotionLimits,
): Profile | undefined {
  const profile =
    maxJerk === undefined
      ? computeTimeOptimalProfile(cells, speed)
      : (computeJerkLimitedProfile(cells, speed, maxJerk) ?? computeJerkLimitedProfile(cells, minSpeed, maxJerk));
  return profile !== undefined && profile.phases[0].speed >= minSpeed ? profile : undefined;
}

function computeMaxEntrySpeed(cells: readonly Cell[], { maxJerk }: MotionLimits): number {
  return maxJerk === undefined
    ? Math.sqrt(computeBrakingEnvelope(cells)[0])
    : findMaxJerkLimitedStartSpeed(cells, maxJerk);
}

function throwCannotBrake(startSpeed: number, reason: string): never {
  const message = `at a \`startSpeed\` of ${describeNumber(startSpeed, 6)} the robot cannot brake in time: ${reason}`;
  throw new RoadspanError('cannot-brake', message);
}
