// Smooths the joint between two legs: rounds a corner between lines, or removes a curvature jump.
import type { Steps } from '../../core/steps.js';
import { isDrivable } from '../../trajectory/stops.js';
import { deformToStart, optimizePath } from '../../postprocessing/optimization/optimize-path.js';
import { wrapAngle } from '../../geometry/pose.js';
import {
  getCurvature,
  createDriveSegment,
  sumSegmentLengths,
  poseAlong,
  getSharpness,
  type Segment,
} from '../../geometry/segment.js';
import { AT_REST, type QueryContext } from '../query-context.js';
import { createLegCandidate, hasStopBetween } from '../leg-transitions.js';
import { splitSegments, findPosition } from '../segment-list.js';

type Pair = [before: readonly Segment[], after: readonly Segment[]];

/** In lengths of a turn: how much of each leg may change. */
const WINDOW = 6;
const MAX_ROUNDING_LENGTH = 3;
const MAX_HALVINGS = 8;
/** Maximum acceptable ratio of the top speed to the speed at which the steering can follow a ramp. */
const MAX_SLOWDOWN = 6;

/** For lines that are planned without headings: two curves that meet at the corner, and turn half of it each. */
export function roundCorner(queryContext: QueryContext, [before, after]: Pair): Pair | undefined {
  const [last, first] = [before.at(-1)!, after[0]];
  if (!hasStopBetween(queryContext, last, first)) return undefined;
  const { maneuvers } = queryContext.queryRobot.postProcessor;
  const checker = queryContext.createEndpointChecker();
  const turn = wrapAngle(first.from.theta - last.to.theta);
  // The other half of a line is left for the corner at its other end.
  let roundingLength = Math.min(MAX_ROUNDING_LENGTH * queryContext.turnLength, last.length, first.length / 2);
  for (let halving = 0; halving < MAX_HALVINGS; halving++, roundingLength /= 2) {
    const [head] = splitSegments(before, { index: before.length - 1, fraction: 1 - roundingLength / last.length });
    const [, tail] = splitSegments(after, { index: 0, fraction: roundingLength / first.length });
    const [begin, to] = [poseAlong(last, 1 - roundingLength / last.length), tail[0].from];
    const corner = { ...last.to, theta: wrapAngle(last.to.theta + turn / 2) };
    const [into, out] = [
      maneuvers.createCurve(begin, corner, roundingLength / 3, 1),
      maneuvers.createCurve(corner, to, roundingLength / 3, 1),
    ];
    if (checker.isPoseFree(begin.x, begin.y, 0) && checker.areSegmentsFree([...into, ...out]))
      return [
        [...head, ...into],
        [...out, ...tail],
      ];
  }
  return undefined;
}

/** For a finite steering rate: deforms both legs near the waypoint so that curvature is continuous there. */
export function* matchCurvature(
  queryContext: QueryContext,
  [before, after]: Pair,
  earlier: Segment | undefined,
): Steps<Pair | undefined> {
  const [last, first] = [before.at(-1)!, after[0]];
  const { cost } = queryContext.queryRobot.postProcessor;
  const [arriving, leaving] = [getCurvature(last, 1), getCurvature(first, 0)];
  const computeJumpCost = (from: number, next: Segment): number => cost.computeCurvatureJumpCost([next], from, false);
  if (hasStopBetween(queryContext, last, first) || computeJumpCost(arriving, first) === 0) return undefined;
  // A ramp too steep for the steering rate forces a slowdown.
  const computeSlowdown = (segments: readonly Segment[]): number =>
    cost.weights.steeringWeight! * Math.max(...segments.map((each) => Math.abs(getSharpness(each))));
  const window = WINDOW * queryContext.turnLength;
  const [head, tailOfBefore] = splitSegments(before, findPosition(before, sumSegmentLengths(before) - window));
  const [headOfAfter, tail] = splitSegments(after, findPosition(after, window));

  /** `from` and `to` are the adjacent segments, where the robot does not stop. */
  function* optimizeSubpath(
    segments: readonly Segment[],
    from: Segment | undefined,
    to: Segment | undefined,
  ): Steps<Segment[]> {
    const [start, end] = [segments[0].from, segments.at(-1)!.to];
    const context = queryContext.createLegContext(start, end, from ? AT_REST : queryContext.query.motion);
    const candidate = createLegCandidate(queryContext, context, segments, from, to);
    yield* optimizePath(candidate);
    if (computeSlowdown(candidate.segments) <= MAX_SLOWDOWN) return candidate.segments;
    // If the optimum collides, `optimizePath` falls back to the steepest ramps.
    const deformed = segments.every(isDrivable) && (yield* deformToStart(candidate, segments, to, start, false));
    return deformed && computeSlowdown(deformed) <= MAX_SLOWDOWN && context.checker.areSegmentsFree(deformed)
      ? deformed
      : candidate.segments;
  }
  let best: { pair: Pair; cost: number } | undefined;
  for (const curvature of new Set([(arriving + leaving) / 2, 0, arriving, leaving])) {
    const through = createDriveSegment(last.to, last.direction * queryContext.size, curvature);
    const into = yield* optimizeSubpath(tailOfBefore, head.at(-1) ?? earlier, through);
    const out = yield* optimizeSubpath(headOfAfter, into.at(-1), tail[0]);
    if (hasStopBetween(queryContext, into.at(-1), out[0]) || computeJumpCost(getCurvature(into.at(-1)!, 1), out[0]) > 0)
      continue;
    const slowdown = computeSlowdown([...into.slice(-2), ...out.slice(0, 2)]);
    const totalCost =
      queryContext.computeCost([...into, ...out]) +
      (slowdown > MAX_SLOWDOWN ? queryContext.turnLength * Math.log(slowdown / MAX_SLOWDOWN) : 0);
    if (totalCost < (best?.cost ?? Infinity))
      best = {
        pair: [
          [...head, ...into],
          [...out, ...tail],
        ],
        cost: totalCost,
      };
    if (slowdown <= MAX_SLOWDOWN) break;
  }
  return best?.pair;
}
