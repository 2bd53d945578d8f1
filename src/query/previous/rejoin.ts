// Connects a slightly displaced robot back to a path, respecting its motion and without loops.
import type { Steps } from '../../core/steps.js';
import { countCusps } from '../../cost/driving-cost.js';
import { CandidatePath } from '../../postprocessing/candidate-path.js';
import { deformToStart } from '../../postprocessing/optimization/optimize-path.js';
import { generateMotions } from '../../postprocessing/context.js';
import { computePointDistance, wrapAngle } from '../../geometry/pose.js';
import { sumSegmentLengths, createLineSegment, sumAbsoluteRotations, type Segment } from '../../geometry/segment.js';
import { isDrivable } from '../../trajectory/stops.js';
import type { QueryContext } from '../query-context.js';
import { createLegCandidate } from '../leg-transitions.js';
import { getLegEnd, subdivideSegments, splitSegments, findPosition, type Leg } from '../segment-list.js';

/** Distances along the path at which a connection may end, in turn lengths. */
const CONNECTION_SPANS = [0.5, 1, 2, 4, 8];
/** A subpath needs this many subsegments to be deformed to any pose and curvature. */
const MIN_SUBSEGMENTS = 5;
/** Radians that a connection may turn beyond the path's turning and the heading error. A loop takes four times this. */
const MAX_EXTRA_TURNING = Math.PI / 2;

/**
 * Returns the leg from the query's start, or undefined if no feasible connection is free. `following` is the path after
 * it. With `isNearComponent`, the connection adds no turn in place or multi-point turn.
 */
export function* rejoinPath(
  queryContext: QueryContext,
  leg: Leg,
  following: readonly Segment[],
  isNear: boolean,
): Steps<Leg | undefined> {
  const { start } = queryContext.query;
  const { hasHeadings } = queryContext.queryRobot;
  if (queryContext.isSamePose(start, leg.start)) {
    const from = hasHeadings ? start : { ...start, theta: leg.start.theta };
    const segments = leg.segments.map((segment, index) => (index === 0 ? { ...segment, from } : segment));
    if (segments.length === 0) return { start: from, segments };
    if (queryContext.canFollow([...segments, ...following])) return { start: from, segments };
  }
  const segments = hasHeadings
    ? yield* findCurvedConnection(queryContext, leg, following, isNear)
    : findStraightConnection(queryContext, leg);
  return segments && { start: segments[0]?.from ?? start, segments };
}

function countTurnsInPlace(segments: readonly Segment[]): number {
  return segments.filter(({ length }) => length === 0).length;
}

function getConnectionSpans({ turnLength, brakingDistance }: QueryContext, { segments }: Leg): number[] {
  const length = sumSegmentLengths(segments);
  const spans = CONNECTION_SPANS.map((turns) => turns * Math.max(turnLength, brakingDistance / 2));
  return [...spans.filter((span) => span < length), ...(length <= spans.at(-1)! ? [Infinity] : [])];
}

function findStraightConnection(queryContext: QueryContext, leg: Leg): Segment[] | undefined {
  const { start } = queryContext.query;
  const checker = queryContext.createEndpointChecker(start, getLegEnd(leg));
  // A line to a corner of the path adds no corner of its own.
  const corners = [0, 1].map((index) => ({ index: Math.min(index, leg.segments.length - 1), fraction: 1 }));
  const positions = [
    ...corners,
    ...[0, ...getConnectionSpans(queryContext, leg)].map((span) => findPosition(leg.segments, span)),
  ];
  const connections = positions.flatMap((position) => {
    const [replaced, rest] = splitSegments(leg.segments, position);
    const line = createLineSegment(start, getLegEnd({ start: leg.start, segments: replaced }));
    if (line.length === 0 || !checker.isSegmentFree(line)) return [];
    return [
      { segments: [line, ...rest], added: queryContext.computeCost([line]) - queryContext.computeCost(replaced) },
    ];
  });
  return connections.sort((a, b) => a.added - b.added)[0]?.segments;
}

function* findCurvedConnection(
  queryContext: QueryContext,
  leg: Leg,
  following: readonly Segment[],
  isNear: boolean,
): Steps<Segment[] | undefined> {
  if (leg.segments.length === 0 || (isNear && sumSegmentLengths(leg.segments) === 0)) return undefined;
  const { start, motion, goals } = queryContext.query;
  const context = {
    ...queryContext.createLegContext(start, getLegEnd(leg), motion),
    anyEndHeading: following.length === 0 && goals.every(({ theta }) => theta === undefined),
  };
  const candidate = createLegCandidate(queryContext, context, leg.segments, undefined, following[0]);
  const maxExtraTurning = MAX_EXTRA_TURNING + Math.abs(wrapAngle(start.theta - leg.start.theta));
  const maxExtraLength = 2 * computePointDistance(start, leg.start) + queryContext.turnLength * (maxExtraTurning - 1);
  for (const isOptimal of [false, true]) {
    let best: CandidatePath | undefined;
    for (const span of getConnectionSpans(queryContext, leg)) {
      const position = findPosition(leg.segments, span);
      const [replaced, rest] = splitSegments(leg.segments, position);
      const to = { ...position, pose: replaced.at(-1)!.to };
      const subsegments = subdivideSegments(replaced, sumSegmentLengths(replaced) / MIN_SUBSEGMENTS || Infinity);
      const deformed =
        replaced.every(isDrivable) && (yield* deformToStart(candidate, subsegments, rest[0], start, isOptimal));
      for (const connection of [
        ...(deformed ? [deformed] : []),
        ...(isOptimal ? [] : generateMotions(context, start, to.pose)),
      ]) {
        yield* context.workCounter.checkpoint();
        const isLoop =
          sumAbsoluteRotations(connection) > sumAbsoluteRotations(replaced) + maxExtraTurning ||
          sumSegmentLengths(connection) > sumSegmentLengths(replaced) + maxExtraLength ||
          countCusps([...connection, ...rest.slice(0, 1)]) > countCusps([...replaced, ...rest.slice(0, 1)]);
        if (isLoop || (isNear && countTurnsInPlace(connection) > countTurnsInPlace(replaced))) continue;
        const copy = new CandidatePath(candidate.context, candidate);
        if (!copy.tryReplace(copy.start, to, [connection], -Infinity) || copy.score >= (best?.score ?? Infinity))
          continue;
        // An added stop costs more than the error that it would correct.
        if (
          copy.findStopOffsets().length <= candidate.findStopOffsets().length &&
          queryContext.canFollow([...copy.segments, ...following])
        )
          best = copy;
      }
    }
    if (best !== undefined) return best.segments;
  }
  return undefined;
}
