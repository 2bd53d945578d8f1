// Local path repair: detours around obstacles that leave the rest of the path unchanged.
import type { Steps } from '../../core/steps.js';
import { improvePath } from '../../postprocessing/improve-path.js';
import { adaptToStartMotion } from '../../postprocessing/moving-start.js';
import { CandidatePath } from '../../postprocessing/candidate-path.js';
import { Shortcutter } from '../../postprocessing/shortcuts.js';
import { toPose } from '../../geometry/pose.js';
import { sumSegmentLengths, createLineSegment, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { AT_REST, NO_TOLERANCE, type QueryContext } from '../query-context.js';
import { createLegCandidate } from '../leg-transitions.js';
import { getLegEnd, subdivideSegments, splitSegments, findPosition, type Leg } from '../segment-list.js';

/** How far before and after a blocked interval a detour may leave the path, in turn lengths. */
const DETOUR_PADDINGS = [5, 12];
const WORK_PER_CHECK = 20;

export function isLegFree(checker: ValidityChecker, { start, segments }: Leg): boolean {
  return checker.isPoseFree(start.x, start.y, start.theta) && checker.areSegmentsFree(segments);
}

/** Returns the leg at `index` with a detour around each blocked interval, or undefined if one has no detour. */
export function* repairLeg(
  queryContext: QueryContext,
  legs: readonly Leg[],
  index: number,
  checker: ValidityChecker,
): Steps<Leg | undefined> {
  const leg = legs[index];
  const end = getLegEnd(leg);
  if (!checker.isPoseFree(end.x, end.y, end.theta)) return undefined;
  for (const padding of DETOUR_PADDINGS) {
    let segments: readonly Segment[] | undefined = leg.segments;
    const intervals = yield* findBlockedIntervals(queryContext, leg, checker, padding * queryContext.turnLength);
    // Iterate backward, so that a detour does not shift earlier arc lengths.
    for (const [begin, until] of intervals.reverse())
      segments &&= yield* insertDetour(queryContext, segments, begin, until, index === 0);
    if (segments === undefined || !isLegFree(checker, { start: segments[0].from, segments })) continue;
    const smoothedSegments = yield* smoothRepairedLeg(
      queryContext,
      segments,
      legs[index - 1]?.segments.at(-1),
      legs[index + 1]?.segments[0],
      checker,
    );
    return { start: smoothedSegments[0].from, segments: smoothedSegments };
  }
  return undefined;
}

/** Returns arc-length intervals, padded on both sides and merged where they overlap. */
function* findBlockedIntervals(
  queryContext: QueryContext,
  leg: Leg,
  checker: ValidityChecker,
  padding: number,
): Steps<[number, number][]> {
  const intervals: [number, number][] = [];
  let arcLength = 0;
  for (const subsegment of subdivideSegments(leg.segments, queryContext.turnLength)) {
    yield* queryContext.workCounter.checkpoint(WORK_PER_CHECK);
    if (!isLegFree(checker, { start: subsegment.from, segments: [subsegment] })) {
      const until = arcLength + subsegment.length + padding;
      if (arcLength - padding <= (intervals.at(-1)?.[1] ?? -Infinity)) intervals.at(-1)![1] = until;
      else intervals.push([arcLength - padding, until]);
    }
    arcLength += subsegment.length;
  }
  return intervals;
}

function* insertDetour(
  queryContext: QueryContext,
  segments: readonly Segment[],
  begin: number,
  until: number,
  isFirstLeg: boolean,
): Steps<Segment[] | undefined> {
  const isFromStart = isFirstLeg && begin <= queryContext.brakingDistance;
  const [before] = splitSegments(segments, findPosition(segments, isFromStart ? 0 : begin));
  const [upTo, after] = splitSegments(
    segments,
    findPosition(segments, until < sumSegmentLengths(segments) ? until : Infinity),
  );
  const [from, to] = [before.at(-1)?.to ?? segments[0].from, upTo.at(-1)!.to];
  // A vehicle's whole leg is post-processed afterwards.
  const { hasHeadings, computePlannerCost } = queryContext.queryRobot;
  const options = {
    ...NO_TOLERANCE,
    startTolerance: 0,
    exactEnds: true,
    ...(hasHeadings && !computePlannerCost && { smooth: false }),
  };
  const detour = yield* queryContext.planDirect(isFromStart ? queryContext.start : toPose(from), toPose(to), options);
  if (detour.status !== 'solved' || detour.path.segments.length === 0) return undefined;
  if (
    !(isFromStart || queryContext.isSamePose(detour.path.start, from)) ||
    !queryContext.isSamePose(detour.path.end, to)
  )
    return undefined;
  return [...before, ...detour.path.segments, ...after];
}

/** Removes the corners and curvature jumps where a detour leaves and rejoins the path. */
function* smoothRepairedLeg(
  queryContext: QueryContext,
  segments: readonly Segment[],
  before: Segment | undefined,
  after: Segment | undefined,
  checker: ValidityChecker,
): Steps<readonly Segment[]> {
  const { hasHeadings, computePlannerCost } = queryContext.queryRobot;
  if (!queryContext.smooth) return segments;
  if (!hasHeadings) return yield* removeRedundantCorners(queryContext, segments, checker);
  const motion = before ? AT_REST : queryContext.query.motion;
  const context = { ...queryContext.createLegContext(segments[0].from, segments.at(-1)!.to, motion), checker };
  const candidate = createLegCandidate(queryContext, context, segments, before, after);
  if (computePlannerCost) {
    yield* new Shortcutter(candidate).sweepShortcuts();
    return queryContext.computeCost(candidate.segments) < queryContext.computeCost(segments)
      ? candidate.segments
      : segments;
  }
  if (motion.speed === 0 || after) return (yield* improvePath(candidate)).segments;
  return yield* adaptToStartMotion(new CandidatePath(context, candidate), motion, queryContext.limits!, true);
}

function* removeRedundantCorners(
  queryContext: QueryContext,
  segments: readonly Segment[],
  checker: ValidityChecker,
): Steps<Segment[]> {
  const kept: Segment[] = [];
  for (const segment of segments) {
    yield* queryContext.workCounter.checkpoint(WORK_PER_CHECK);
    const last = kept.at(-1);
    const line = last && createLineSegment(last.from, segment.to);
    if (
      line &&
      checker.isSegmentFree(line) &&
      queryContext.computeCost([line]) <= queryContext.computeCost([last, segment]) * (1 + 1e-12)
    )
      kept[kept.length - 1] = line;
    else kept.push(segment);
  }
  return kept;
}
