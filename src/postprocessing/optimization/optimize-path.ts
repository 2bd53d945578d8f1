// Continuous path optimization: increases clearance and widens turns, like an elastic band.
import type { Steps } from '../../core/steps.js';
import { computeNorm, wrapAngle, type Pose } from '../../geometry/pose.js';
import {
  getCurvature,
  createDriveSegment,
  sliceSegment,
  poseAlong,
  type Direction,
  type Segment,
} from '../../geometry/segment.js';
import { isDrivable } from '../../trajectory/stops.js';
import type { CandidatePath } from '../candidate-path.js';
import { estimateSweepWork, type SteeringState } from '../context.js';
import { createChain, type DiscretizationOptions } from './discretize.js';
import { ChainOptimizer } from './optimizer.js';

/** Maximum reoptimizations of a subpath whose optimum collides. */
const MAX_RETRIES = 2;
/** Maximum recursion depth for splitting a subpath that fails. */
const MAX_SPLIT_DEPTH = 4;
/** Initial length of the clothoid that replaces a curvature jump, in robot half widths. */
const GENTLE_RAMP = 1;
const STEEP_RAMP = 0.02;

export function* optimizePath(candidate: CandidatePath): Steps<void> {
  // Iterate backward, so that a replacement does not shift the indices of earlier segments.
  const { segments } = candidate;
  for (let end = segments.length, first = end; end > 0; end = --first) {
    while (first > 0 && isDrivable(segments[first - 1])) first--;
    yield* optimizeSubpath(candidate, first, end, MAX_SPLIT_DEPTH);
  }
}

/** One tight passage can make the whole subpath fail, so failures are retried in halves. */
function* optimizeSubpath(candidate: CandidatePath, first: number, end: number, remainingSplits: number): Steps<void> {
  const { segments, context } = candidate;
  if (end === first || (yield* context.workCounter.checkpoint())) return;
  const subpath = segments.slice(first, end);
  const options = {
    turningRadius: context.maneuvers.kinematics.turningRadius,
    minMoveLength: candidate.minMoveLength,
    steering: context.steeringState && getSteeringConstraints(segments, first, end, context.steeringState),
  };
  const { startsAtRest = true, endCurvature } = options.steering ?? {};
  if (subpath.length === 1 && startsAtRest && (endCurvature === undefined || end < segments.length)) return;
  const anyEndHeading = end === segments.length && context.anyEndHeading;
  const replaceSubpath = (optimized: Segment[]): boolean =>
    candidate.tryReplace(candidate.getSegmentStart(first), candidate.getSegmentEnd(end - 1), [optimized], 0);
  const optimum = yield* findValidOptimum(candidate, subpath, options, anyEndHeading);
  if (optimum !== undefined && (replaceSubpath(optimum) || !options.steering)) return;
  if (remainingSplits > 0 && subpath.length > 2) {
    const middle = (first + end) >> 1;
    const count = segments.length;
    yield* optimizeSubpath(candidate, middle, end, remainingSplits - 1);
    const newEnd = end + candidate.segments.length - count;
    // The first half must extend across the midpoint to remove the curvature jump there.
    yield* optimizeSubpath(
      candidate,
      first,
      Math.min(middle + (options.steering ? 1 : 0), newEnd),
      remainingSplits - 1,
    );
  } else if (options.steering) {
    const ramped = yield* projectSubpath(candidate, subpath, options, anyEndHeading);
    if (ramped !== undefined) replaceSubpath(ramped);
  }
}

/**
 * Returns collision-free paths to an end at most a few turn lengths away, optimized from an initial guess that may
 * collide or be discontinuous. They are smooth where the shortest path steers from lock to lock.
 */
export function* findDirectConnections(candidate: CandidatePath, gear: Direction): Steps<Segment[][]> {
  const { context, start, end, minMoveLength } = candidate;
  const chord = computeNorm(end.pose.x - start.pose.x, end.pose.y - start.pose.y);
  if (chord === 0) return [];
  const curvature = wrapAngle(end.pose.theta - start.pose.theta) / (gear * chord);
  const guess = createDriveSegment(start.pose, gear * chord, curvature, end.pose);
  const subpath = [0, 1, 2, 3, 4].map((part) => sliceSegment(guess, part / 5, (part + 1) / 5));
  const steering = context.steeringState && getSteeringConstraints(subpath, 0, subpath.length, context.steeringState);
  const options = {
    turningRadius: context.maneuvers.kinematics.turningRadius,
    minMoveLength: Math.min(minMoveLength, chord / 2),
    steering,
  };
  const paths = [
    yield* projectSubpath(candidate, subpath, options, context.anyEndHeading),
    yield* findValidOptimum(candidate, subpath, options, context.anyEndHeading),
  ];
  return paths.filter(
    (segments): segments is Segment[] => segments !== undefined && context.checker.areSegmentsFree(segments),
  );
}

/**
 * Deforms an initial subpath of `candidate` to begin at `start`: minimally or, with `isOptimal`, to minimum cost.
 * `next` is the following segment. The result may collide.
 */
export function* deformToStart(
  candidate: CandidatePath,
  [first, ...others]: readonly Segment[],
  next: Segment | undefined,
  start: Pose,
  isOptimal: boolean,
): Steps<Segment[] | undefined> {
  const { context, minMoveLength } = candidate;
  const subpath = [{ ...first, from: start }, ...others];
  const steering =
    context.steeringState &&
    getSteeringConstraints(next ? [...subpath, next] : subpath, 0, subpath.length, context.steeringState);
  const options = {
    turningRadius: context.maneuvers.kinematics.turningRadius,
    minMoveLength: minMoveLength / 4,
    steering,
  };
  const anyEndHeading = next === undefined && context.anyEndHeading;
  return isOptimal
    ? yield* findValidOptimum(candidate, subpath, options, anyEndHeading)
    : yield* projectSubpath(candidate, subpath, options, anyEndHeading, GENTLE_RAMP);
}

/** Replaces curvature jumps with steep ramps, and otherwise changes the subpath only enough to make it consistent. */
function* projectSubpath(
  { context }: CandidatePath,
  subpath: Segment[],
  options: DiscretizationOptions,
  anyEndHeading: boolean,
  rampLength = STEEP_RAMP,
): Steps<Segment[] | undefined> {
  const chain = createChain(subpath, context.cost, options, rampLength);
  const optimizer = new ChainOptimizer(chain, context, anyEndHeading);
  optimizer.initializeRollout();
  return (yield* optimizer.projectToTarget()) ? chain.toSegments(anyEndHeading) : undefined;
}

function getSteeringConstraints(
  segments: readonly Segment[],
  first: number,
  end: number,
  steeringState: SteeringState,
): DiscretizationOptions['steering'] {
  const isSameMove = (index: number): boolean => {
    const [before, after] = [segments[index - 1], segments[index]];
    return before?.length > 0 && after?.length > 0 && before.direction === after.direction;
  };
  return {
    startCurvature: first === 0 ? steeringState.curvature : getCurvature(segments[first - 1], 1),
    startsAtRest: first === 0 ? steeringState.atRest : !isSameMove(first),
    endCurvature: isSameMove(end)
      ? getCurvature(segments[end], 0)
      : end === segments.length
        ? steeringState.endCurvature
        : undefined,
  };
}

function* findValidOptimum(
  { context }: CandidatePath,
  subpath: Segment[],
  options: DiscretizationOptions,
  anyEndHeading: boolean,
): Steps<Segment[] | undefined> {
  const { cost, checker, workCounter } = context;
  const chain = createChain(subpath, cost, options, GENTLE_RAMP);
  const optimizer = new ChainOptimizer(chain, context, anyEndHeading);
  optimizer.initializeRollout();
  for (let attempt = 0; attempt <= MAX_RETRIES; attempt++) {
    yield* optimizer.minimizeCost();
    optimizer.snapStraightSubsegments();
    if (!(yield* optimizer.projectToTarget())) return undefined;
    const segments = chain.toSegments(anyEndHeading);
    workCounter.add(estimateSweepWork(cost, segments));
    const blocked = segments.filter((segment) => !checker.isSegmentFree(segment));
    if (blocked.length === 0) return segments;
    const contacts = blocked.map((segment) => poseAlong(segment, checker.findFreeFraction(segment, 5)));
    for (const index of new Set(contacts.map((pose) => chain.findNearestSubsegment(pose, cost.poseCost.scale))))
      optimizer.subsegmentCost.recordCollision(index);
  }
  return undefined;
}
