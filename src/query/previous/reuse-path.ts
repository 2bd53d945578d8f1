// Chooses between the remainder of the previous path and a new path.
import { catchTimeout, TIMEOUT_ERROR, type Steps } from '../../core/steps.js';
import type { Path } from '../../core/path.js';
import type { PlanResult, Solved } from '../../core/result.js';
import { isSegmentConsistent, isSamePosition } from '../../geometry/continuity.js';
import { computePointDistance, wrapAngle, type Pose, type PoseInput } from '../../geometry/pose.js';
import { poseAlong, slideSegment, type Segment } from '../../geometry/segment.js';
import { estimateSweepWork } from '../../postprocessing/context.js';
import { findDrivingFault } from '../../trajectory/drivability.js';
import { insertCornerTurns } from '../../trajectory/stops.js';
import {
  findSatisfiedGoal,
  findNearestGoal,
  createSolvedResult,
  type Goal,
} from '../../state-space/endpoints/query.js';
import { createNoGuarantee, type QueryContext } from '../query-context.js';
import { getLegEnd, flattenLegs, splitSegments, type Leg, type SegmentPosition } from '../segment-list.js';
import { splitAtWaypoints, findLocations, findNearbyPositions } from './locate.js';
import { isLegFree, repairLeg } from './repair-path.js';
import { rejoinPath } from './rejoin.js';

/** A new path must save this fraction of the cost, and at least the robot's width. */
const MIN_SAVING_RATIO = 0.1;
/** A robot counts as on a path within this fraction of its half width and this many radians. */
const ON_PATH_TOLERANCE = { distance: 0.5, heading: 0.25 };
/**
 * Poses in files are rounded, so a path meets a goal within this fraction of the robot's size, or this many radians.
 */
const END_TOLERANCE = 1e-5;
/** Work units for projecting a pose onto one segment. */
const WORK_PER_PROJECTION = 10;

const KEPT_PATH_GUARANTEE = createNoGuarantee('the previous one was kept, since the new one was not clearly cheaper');

/** `planFromScratch` runs the same query without `previous`. */
export function* reuseOrReplacePath(
  queryContext: QueryContext,
  previous: Path,
  via: readonly PoseInput[],
  isClosest: boolean,
  planFromScratch: () => Steps<PlanResult>,
): Steps<PlanResult> {
  // Do this first, since it is fast and the search may use up the time limit.
  const remainingLegs = yield* findRemainingLegs(queryContext, previous, via);
  const fresh = yield* catchTimeout(planFromScratch());
  const found = fresh?.status === 'solved' ? fresh : undefined;
  const replacePath = (): PlanResult => {
    if (fresh === undefined) throw TIMEOUT_ERROR;
    return found ? { ...found, previous: 'replaced' } : fresh;
  };
  const end = remainingLegs && matchGoal(queryContext, getLegEnd(remainingLegs.at(-1)!), found, isClosest);
  if (remainingLegs === undefined || end === undefined) return replacePath();

  const checker = queryContext.createEndpointChecker(remainingLegs[0].start, getLegEnd(remainingLegs.at(-1)!));
  const legs = [...remainingLegs];
  let isRepaired = false;
  for (const [index, leg] of remainingLegs.entries()) {
    yield* queryContext.workCounter.checkpoint(
      estimateSweepWork(queryContext.queryRobot.postProcessor.cost, leg.segments),
    );
    if (isLegFree(checker, leg)) continue;
    const repairedLeg = yield* catchTimeout(repairLeg(queryContext, legs, index, checker));
    if (repairedLeg === undefined) return replacePath();
    [legs[index], isRepaired] = [repairedLeg, true];
  }
  const kept = queryContext.createResult(legs, end.goal, KEPT_PATH_GUARANTEE);
  if (found && isClearlyBetter(queryContext, found.path, kept.path)) return replacePath();
  return { ...kept, ...(isClosest && { reached: end.reached }), previous: isRepaired ? 'mended' : 'kept' };
}

function isClearlyBetter(queryContext: QueryContext, fresh: Path, kept: Path): boolean {
  const canFollowFresh = queryContext.canFollow(fresh.segments);
  if (kept.segments.length > 0 && canFollowFresh !== queryContext.canFollow(kept.segments)) return canFollowFresh;
  const saving = kept.cost - queryContext.computeCost(getDrivenSegments(queryContext, fresh));
  return saving > Math.max(MIN_SAVING_RATIO * kept.cost, 2 * queryContext.size);
}

function getDrivenSegments({ queryRobot }: QueryContext, { segments }: Path): Segment[] {
  return queryRobot.hasHeadings ? insertCornerTurns(segments) : segments.filter(({ length }) => length > 0);
}

/**
 * Returns the legs from the start to the path's end, which may collide, or undefined if the robot cannot follow them.
 */
function* findRemainingLegs(
  queryContext: QueryContext,
  previous: Path,
  via: readonly PoseInput[],
): Steps<Leg[] | undefined> {
  const { start } = queryContext.query;
  const { postProcessor, rules } = queryContext.queryRobot;
  if (!queryContext.createShapeChecker(postProcessor.model.shape, 0).isPoseFree(start.x, start.y, start.theta))
    return undefined;
  const driven = getDrivenSegments(queryContext, previous);
  const segments = driven.length > 0 ? driven : [slideSegment(previous.end, previous.end)];
  const isFollowable = (segment: Segment, index: number, all: readonly Segment[]): boolean =>
    findDrivingFault(segment, rules) === undefined &&
    isSegmentConsistent(segment, 2 * queryContext.distanceEpsilon) &&
    (index === 0 || isSamePosition(all[index - 1].to, segment.from, 2 * queryContext.distanceEpsilon));

  const locations = findLocations(queryContext, segments);
  let best: { legs: Leg[]; cost: number } | undefined;
  for (const location of locations) {
    const getLegsFrom = (position: SegmentPosition): Leg[] | undefined => {
      const rest = driven.length > 0 ? splitSegments(segments, position)[1] : [];
      const startPose = rest[0]?.from ?? poseAlong(segments[position.index], position.fraction);
      return rest.every(isFollowable)
        ? splitAtWaypoints(queryContext, { start: startPose, segments: rest }, via)
        : undefined;
    };
    yield* queryContext.workCounter.checkpoint(WORK_PER_PROJECTION * segments.length);
    const nearest = getLegsFrom(location);
    if (nearest === undefined) continue;
    const isNear = location.poseError <= 2 * locations[0].poseError && isNearPose(queryContext, nearest[0].start);
    const joined = yield* rejoinPath(queryContext, nearest[0], flattenLegs(nearest.slice(1)), isNear);
    let legs = joined && [joined, ...nearest.slice(1)];
    // Just before a stop there is no space to correct an error; the controller handles it better than a loop would.
    if (!legs && isNear) {
      const others = findNearbyPositions(
        queryContext,
        segments,
        location,
        ON_PATH_TOLERANCE.distance * queryContext.size,
      ).map(getLegsFrom);
      const isFeasible = (each?: Leg[]): boolean =>
        !!each && queryContext.canFollow(flattenLegs(each)) && isNearPose(queryContext, each[0].start);
      legs = [nearest, ...others].find(isFeasible) ?? nearest;
    }
    if (legs === undefined) continue;
    const allSegments = flattenLegs(legs);
    const cost =
      locations.length === 1 ? 0 : queryContext.computeCost(allSegments) + (joined ? 0 : 4 * location.poseError);
    if (cost < (best?.cost ?? Infinity)) best = { legs, cost };
  }
  return best?.legs;
}

function isNearPose(queryContext: QueryContext, pose: Pose): boolean {
  const { start } = queryContext.query;
  const { postProcessor, hasHeadings } = queryContext.queryRobot;
  return (
    computePointDistance(start, pose) <= ON_PATH_TOLERANCE.distance * queryContext.size &&
    (!hasHeadings || Math.abs(wrapAngle(start.theta - pose.theta)) <= ON_PATH_TOLERANCE.heading) &&
    queryContext.createShapeChecker(postProcessor.model.shape, 0).isSegmentFree(slideSegment(start, pose))
  );
}

/** Returns the goal that `end` satisfies, or is at least as near to as the new path's end. */
function matchGoal(
  queryContext: QueryContext,
  end: Pose,
  fresh: Solved | undefined,
  isClosest: boolean,
): { goal: Goal; reached: Solved['reached'] } | undefined {
  const { query, size, exactEnds, queryRobot } = queryContext;
  const tolerance = exactEnds ? { distance: END_TOLERANCE * size, heading: END_TOLERANCE } : queryRobot.snap;
  // A pose within the tolerance may be behind a wall, which `closest` does not count as the goal.
  const goalTolerance = isClosest ? 0 : query.goalTolerance;
  const met = findSatisfiedGoal(
    {
      ...query,
      goalTolerance: Math.max(goalTolerance, tolerance.distance),
      headingTolerance: Math.max(query.headingTolerance, tolerance.heading),
    },
    end,
  );
  if (met !== undefined && (exactEnds || fresh?.reached !== 'closest')) return { goal: met, reached: 'goal' };
  if (fresh === undefined) return undefined;
  const goal = findNearestGoal(query.goals, end);
  const { goalOffset } = createSolvedResult(query, fresh.path, end, end, goal, 0);
  if (fresh.reached === 'closest')
    return goalOffset.distance <= fresh.goalOffset.distance + size ? { goal, reached: 'closest' } : undefined;
  const isAsNear =
    goalOffset.distance <= fresh.goalOffset.distance + queryContext.distanceEpsilon &&
    goalOffset.heading <= Math.max(query.headingTolerance, fresh.goalOffset.heading) + END_TOLERANCE;
  return isAsNear && !isClosest ? { goal, reached: 'goal' } : undefined;
}
