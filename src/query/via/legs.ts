// Plans one leg between two waypoint states, and variants of it that drive through both endpoints without stopping.
import type { Path } from '../../core/path.js';
import { catchTimeout, type Steps } from '../../core/steps.js';
import type { PlanOptions } from '../../core/planner.js';
import type { Failure, Solved } from '../../core/result.js';
import { CandidatePath } from '../../postprocessing/candidate-path.js';
import { improvePath } from '../../postprocessing/improve-path.js';
import { generateMotions, createUnsmoothedContext, type PostProcessingContext } from '../../postprocessing/context.js';
import { toPose, type Pose, type PoseInput } from '../../geometry/pose.js';
import { createDriveSegment, sumSegmentLengths, reverseSegment, type Segment } from '../../geometry/segment.js';
import { AT_REST, NO_TOLERANCE, type Goals, type QueryContext } from '../query-context.js';
import { createGearPenalty, getRunThroughLength, type Gears } from '../leg-transitions.js';
import { getLegEnd, type Leg } from '../segment-list.js';

export interface PlannedLeg extends Leg {
  /** The planner result that the leg derives from. */
  readonly plannerResult: Solved;
  readonly isChanged: boolean;
}

export interface LegQuery {
  /** Undefined for the first leg. */
  readonly from: Pose | undefined;
  readonly to: Goals;
  readonly overrides: PlanOptions;
  readonly gears: Gears;
  /** Whether it ends at a `via` waypoint, which it must then meet exactly. */
  readonly isToWaypoint: boolean;
  /** Fraction of the remaining time for which a roadmap may grow. */
  readonly growthTimeRatio: number;
}

/** In lengths of a turn: how far from an end a leg is changed. */
const MAX_EDIT_SPAN = 8;
/** How many lengths are tried for a run of whole primitives through a state. */
const MAX_PRIMITIVE_RUN_ATTEMPTS = 8;

const NOT_CONNECTED: Failure = {
  status: 'no-path',
  reason: "no free motion connects the waypoint to the planner's cells; move it, or try a finer `resolution`",
  proven: false,
};

/** The planner's unmodified leg comes first. */
export function* planLegVariants(queryContext: QueryContext, query: LegQuery): Steps<PlannedLeg[] | Failure> {
  const directLeg = yield* planLeg(queryContext, query, query.from ?? queryContext.start);
  if ('status' in directLeg) return directLeg;
  const surcharge = createGearPenalty(queryContext, query.gears);
  const legs = [directLeg];
  let base = directLeg;
  const isMoving = query.from === undefined && queryContext.query.motion.speed !== 0;
  if (isMoving) {
    // The planner assumed a stop at the end of the leg, and may have overshot the waypoint in order to brake.
    const standing = yield* catchTimeout(planLeg(queryContext, query, toPose(queryContext.start)));
    if (standing && !('status' in standing)) base = standing;
  }
  if (base.segments.length === 0 || (base === directLeg && surcharge(base.segments) === 0)) return legs;
  const context = {
    ...queryContext.createLegContext(base.start, getLegEnd(base), isMoving ? queryContext.query.motion : AT_REST),
    computePenalty: surcharge,
  };
  function* addVariant(segments: readonly Segment[] | undefined): Steps<void> {
    if (segments === undefined) return;
    const needsPostProcessing =
      queryContext.smooth && queryContext.exactEnds && !queryContext.queryRobot.computePlannerCost;
    legs.push({
      ...base,
      segments: needsPostProcessing ? (yield* improvePath(new CandidatePath(context, segments))).segments : segments,
      isChanged: true,
    });
  }
  if (queryContext.exactEnds) yield* addVariant(yield* enforceEndGears(queryContext, context, base, query.gears));
  if (legs.every(({ segments }) => surcharge(segments) > 0))
    yield* addVariant(yield* catchTimeout(replanWithRunThroughs(queryContext, context, base, query.gears)));
  return legs;
}

export function* planLeg(queryContext: QueryContext, query: LegQuery, start: PoseInput): Steps<PlannedLeg | Failure> {
  const { from, to, isToWaypoint, growthTimeRatio } = query;
  const overrides = { ...query.overrides, ...(from && { startTolerance: 0 }) };
  let plannerResult = yield* queryContext.planWithGrowth(start, to, overrides, growthTimeRatio);
  // If the previous leg ended off the planner's cells, this one must start exactly there.
  if (plannerResult.status === 'solved' && from && !queryContext.isSamePose(plannerResult.path.start, from))
    plannerResult = yield* queryContext.planDirect(start, to, { ...overrides, exactEnds: true });
  if (plannerResult.status !== 'solved') return plannerResult;
  const { path, goalOffset } = plannerResult;
  const missesWaypoint =
    isToWaypoint &&
    queryContext.exactEnds &&
    (goalOffset.distance > queryContext.distanceEpsilon || goalOffset.heading > 1e-9);
  if (missesWaypoint || (from && !queryContext.isSamePose(path.start, from))) return NOT_CONNECTED;
  return { start: path.start, segments: path.segments, plannerResult, isChanged: false };
}

/** Returns a motion that starts at `pose` or, with `atEnd`, ends there. */
function createRunThrough(pose: Pose, gear: number, length: number, atEnd: boolean, curvature = 0): Segment {
  const away = createDriveSegment(pose, (atEnd ? -gear : gear) * length, curvature);
  return atEnd ? reverseSegment(away) : away;
}

/** Replaces the leg's ends with direct motions, with or without a straight run-through. */
function* enforceEndGears(
  queryContext: QueryContext,
  context: PostProcessingContext,
  leg: Leg,
  { first, last }: Gears,
): Steps<Segment[]> {
  const candidate = new CandidatePath(createUnsmoothedContext(context), leg.segments);
  const [start, end] = [leg.start, getLegEnd(leg)];
  const [lead, trail] = [
    createRunThrough(start, first, getRunThroughLength(queryContext), false),
    createRunThrough(end, last, getRunThroughLength(queryContext), true),
  ];
  for (let span = 0; span < MAX_EDIT_SPAN * candidate.turnLength; span = 1.3 * span + candidate.turnLength / 2) {
    if (yield* context.workCounter.checkpoint()) break;
    if (first !== 0) {
      const to = candidate.getPosition(span);
      const runningOn = generateMotions(context, lead.to, to.pose).map((motion) => [lead, ...motion]);
      candidate.tryReplace(candidate.start, to, [...generateMotions(context, start, to.pose), ...runningOn], 0);
    }
    if (last !== 0) {
      const from = candidate.getPosition(candidate.extent - span);
      const runningIn = generateMotions(context, from.pose, trail.from).map((motion) => [...motion, trail]);
      candidate.tryReplace(from, candidate.end, [...generateMotions(context, from.pose, end), ...runningIn], 0);
    }
  }
  return candidate.segments;
}

/** Replans the leg between short run-throughs at its endpoints. */
function* replanWithRunThroughs(
  queryContext: QueryContext,
  context: PostProcessingContext,
  leg: Leg,
  { first, last }: Gears,
): Steps<Segment[] | undefined> {
  function* planExact(from: Pose, to: Pose): Steps<Path | undefined> {
    const result = yield* queryContext.planDirect(from, to, { ...NO_TOLERANCE, startTolerance: 0 });
    return result.status === 'solved' ? result.path : undefined;
  }
  function* findRunThrough(pose: Pose, gear: number, atEnd: boolean): Steps<readonly Segment[]> {
    if (gear === 0) return [];
    const run = getRunThroughLength(queryContext);
    const isFree = (motion: Segment): boolean => context.checker.isSegmentFree(atEnd ? reverseSegment(motion) : motion);
    if (queryContext.exactEnds) {
      const maxCurvature = 1 / context.maneuvers.kinematics.turningRadius;
      const runs = [1, 0.5, 0.25].flatMap((ratio) =>
        [0, maxCurvature, -maxCurvature].map((curvature) =>
          createRunThrough(pose, gear, ratio * run, atEnd, curvature),
        ),
      );
      return runs.filter(isFree).slice(0, 1);
    }
    // Only the planner knows which states a straight primitive joins.
    let longest: readonly Segment[] = [];
    for (let steps = 1; steps <= MAX_PRIMITIVE_RUN_ATTEMPTS && sumSegmentLengths(longest) < run; steps++) {
      const line = createRunThrough(
        pose,
        gear,
        steps * Math.max(queryContext.queryRobot.snap.distance, run / 4),
        atEnd,
      );
      if (!isFree(line)) break;
      const segments = (yield* planExact(line.from, line.to))?.segments ?? [];
      if (segments.length > 0 && segments.every((each) => each.rotation === 0 && each.direction === gear))
        longest = segments;
    }
    return longest;
  }
  const lead = yield* findRunThrough(leg.start, first, false);
  const trail = yield* findRunThrough(getLegEnd(leg), last, true);
  if (lead.length + trail.length === 0) return undefined;
  const [from, to] = [lead.at(-1)?.to ?? leg.start, trail[0]?.from ?? getLegEnd(leg)];
  const middle = yield* planExact(from, to);
  if (middle === undefined || !queryContext.isSamePose(middle.start, from) || !queryContext.isSamePose(middle.end, to))
    return undefined;
  const segments = [...lead, ...middle.segments, ...trail];
  const keepsEnds =
    queryContext.isSamePose(segments[0].from, leg.start) &&
    queryContext.isSamePose(segments.at(-1)!.to, getLegEnd(leg));
  return keepsEnds && context.checker.areSegmentsFree(segments) ? segments : undefined;
}
