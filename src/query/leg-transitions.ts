// Transitions between consecutive legs without a stop.
import { CandidatePath } from '../postprocessing/candidate-path.js';
import type { PostProcessingContext } from '../postprocessing/context.js';
import { getCurvature, allowsLateralMotion, type Segment } from '../geometry/segment.js';
import { isCorner, isDrivable, getDrivableKink, computeSlipAngle } from '../trajectory/stops.js';
import type { QueryContext } from './query-context.js';

/** The gears in which a leg must begin and end, or 0 where the robot may stand still. */
export interface Gears {
  readonly first: number;
  readonly last: number;
}

/** Returns the penalty for stopping at a waypoint. It exceeds the cost of a full circle that avoids the stop. */
export function computeStopCost({ turnLength, queryRobot }: QueryContext): number {
  return 8 * turnLength + 2 * queryRobot.postProcessor.objective.cuspCost;
}

/** A stop within this distance of a waypoint counts as a stop at the waypoint. */
export function getRunThroughLength({ turnLength }: QueryContext): number {
  return turnLength / 2;
}

/** Returns the fraction of the run-through length not driven in the required gear, summed over both ends of a leg. */
export function computeRunThroughDeficit(
  queryContext: QueryContext,
  segments: readonly Segment[],
  { first, last }: Gears,
): number {
  const run = 0.99 * getRunThroughLength(queryContext);
  const computeDeficit = (gear: number, atEnd: boolean): number => {
    let remaining = run;
    for (let step = 0; gear !== 0 && remaining > 0 && step < segments.length; step++) {
      const segment = segments[atEnd ? segments.length - 1 - step : step];
      if (segment.length === 0 || segment.direction !== gear || !isHeadingAligned(queryContext, segment))
        return remaining / run;
      remaining -= segment.length;
    }
    return 0;
  };
  return computeDeficit(first, false) + computeDeficit(last, true);
}

/** Returns the penalty function for leg ends not driven in `gears`. */
export function createGearPenalty(queryContext: QueryContext, gears: Gears): (segments: readonly Segment[]) => number {
  return (segments) => computeStopCost(queryContext) * computeRunThroughDeficit(queryContext, segments, gears);
}

export function hasStopBetween(
  queryContext: QueryContext,
  before: Segment | undefined,
  after: Segment | undefined,
): boolean {
  if (before === undefined || after === undefined) return false;
  const kink = isCorner(before.to.theta, after.from.theta) ? Infinity : getDrivableKink(before, after);
  return (
    kink === Infinity ||
    (kink > 0 && !(isHeadingAligned(queryContext, before) && isHeadingAligned(queryContext, after)))
  );
}

/** Control sets give some curves as slides of a cell or so. A longer slide that turns has a kink at both ends. */
function isHeadingAligned({ queryRobot }: QueryContext, segment: Segment): boolean {
  if (!allowsLateralMotion(segment)) return true;
  if (segment.length <= 3 * queryRobot.snap.distance) return isDrivable(segment);
  return !isCorner(0, segment.rotation) && !isCorner(0, computeSlipAngle(segment));
}

/** Returns a candidate path whose score includes stops and curvature jumps at its joins with `before` and `after`. */
export function createLegCandidate(
  queryContext: QueryContext,
  context: PostProcessingContext,
  segments: readonly Segment[],
  before: Segment | undefined,
  after: Segment | undefined,
): CandidatePath {
  const first = before && !hasStopBetween(queryContext, before, segments[0]) ? before.direction : 0;
  const last = after && !hasStopBetween(queryContext, segments.at(-1), after) ? after.direction : 0;
  const endCurvature = last ? getCurvature(after!, 0) : undefined;
  const steeringState = context.steeringState && {
    ...context.steeringState,
    ...(before && { curvature: getCurvature(before, 1), atRest: first === 0 }),
    endCurvature,
  };
  const computeGearPenalty = createGearPenalty(queryContext, { first, last });
  const computePenalty = (each: readonly Segment[]): number =>
    computeGearPenalty(each) +
    (last && each.length > 0
      ? context.cost.computeCurvatureJumpCost([after!], getCurvature(each.at(-1)!, 1), false)
      : 0);
  return new CandidatePath({ ...context, steeringState, computePenalty }, segments);
}
