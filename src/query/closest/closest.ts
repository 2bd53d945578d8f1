// Plans to the goal if it is reachable, and otherwise to the nearest reachable pose.
import { catchTimeout, type Steps } from '../../core/steps.js';
import type { PlanResult, Solved } from '../../core/result.js';
import { toPose, type Pose, type PoseInput } from '../../geometry/pose.js';
import { slideSegment } from '../../geometry/segment.js';
import { isCorner } from '../../trajectory/stops.js';
import { findSatisfiedGoal, findNearestGoal, createSolvedResult } from '../../state-space/endpoints/query.js';
import { findFreePosesNear } from '../../state-space/endpoints/tolerances.js';
import { getRobotWidthGrid, computeGoalDistance, isProvablyUnreachable } from '../reachability-grid.js';
import { NO_TOLERANCE, createNoGuarantee, type QueryContext } from '../query-context.js';
import { extendPath } from './extend-path.js';
import { DISTANCE_TIE_RATIO, findNearestChoices, type PoseChoice } from './nearest-poses.js';

/** Maximum searches for the candidates of one reachability grid. */
const MAX_ATTEMPTS = 3;
/** Fraction of the remaining time for which a roadmap may grow toward the goal. */
const GROWTH_TIME_RATIO = 0.6;

const EXTENDED_PATH_GUARANTEE = createNoGuarantee("its last part lies beyond the planner's graph");

export function* planClosest(queryContext: QueryContext): Steps<PlanResult> {
  const startPoses = findStartPoses(queryContext);
  const toGoal = yield* planToGoal(queryContext, startPoses);
  if (toGoal?.status === 'solved') return { ...toGoal, reached: 'goal' };
  if (toGoal?.status === 'start-blocked') return toGoal;

  const fallback = findReachableChoice(queryContext, startPoses);
  const missed: PoseChoice[] = [];
  const maxGoalDistance = fallback?.goalDistance ?? Infinity;
  const nearer = yield* planToNearerChoice(queryContext, startPoses, maxGoalDistance, missed);
  if (nearer) return createClosestResult(queryContext, nearer);
  // Without a choice the start is invalid, and the planner reports why.
  const result = yield* queryContext.planDirect(
    queryContext.start,
    fallback?.poses ?? toPose(queryContext.start),
    NO_TOLERANCE,
  );
  if (result.status !== 'solved') return result;
  let best = result;
  for (const { poses } of missed) {
    const path = yield* catchTimeout(extendPath(queryContext, result.path, poses[0]));
    if (path && !isAsNear(queryContext, best.path.end, computeGoalDistance(queryContext.query.goals, path.end)))
      best = { ...result, path, guarantee: EXTENDED_PATH_GUARANTEE };
  }
  return createClosestResult(queryContext, best);
}

function isAsNear({ query, size }: QueryContext, end: Pose, goalDistance: number): boolean {
  return computeGoalDistance(query.goals, end) <= goalDistance + 2 * DISTANCE_TIE_RATIO * size;
}

/** The start, or the free poses within its tolerance. */
export function findStartPoses(queryContext: QueryContext): Pose[] {
  const { start, startTolerance } = queryContext.query;
  const checker = queryContext.createEndpointChecker(start);
  const isFree = ({ x, y, theta }: Pose): boolean => checker.isPoseFree(x, y, theta);
  return isFree(start) ? [start] : findFreePosesNear(start, startTolerance, isFree);
}

/** Returns undefined if the goal is provably unreachable and the search could take long. */
function* planToGoal(queryContext: QueryContext, startPoses: readonly Pose[]): Steps<PlanResult | undefined> {
  const { start, goal, query, queryRobot } = queryContext;
  if (
    queryContext.isSlowToFail &&
    startPoses.length > 0 &&
    (yield* isProvablyUnreachable(queryContext, startPoses, query.goals))
  )
    return undefined;
  const exact = yield* queryContext.planWithGrowth(start, goal, { goalTolerance: 0 }, GROWTH_TIME_RATIO);
  const { turnsInPlace } = queryRobot.rules;
  if (query.goalTolerance === 0 || turnsInPlace || (exact.status !== 'solved' && exact.status !== 'no-path'))
    return exact;
  // A car that just misses the goal would have to loop. Accept the tolerance if nothing lies between it and the goal.
  const withinTolerance = yield* catchTimeout(queryContext.planDirect(start, goal));
  if (withinTolerance?.status !== 'solved') return exact;
  const { end, cost } = withinTolerance.path;
  const { x, y } = query.goals.find(({ index }) => index === withinTolerance.goalIndex)!;
  const saving = exact.status === 'solved' ? exact.path.cost - cost : Infinity;
  const isGoalVisible = queryContext
    .createEndpointChecker(end)
    .isSegmentFree(slideSegment(end, { x, y, theta: end.theta }));
  return isGoalVisible && saving > 2 * (query.goalTolerance + queryContext.turnLength) ? withinTolerance : exact;
}

/** The nearest pose that the planner is known to reach. */
function findReachableChoice(queryContext: QueryContext, startPoses: readonly Pose[]): PoseChoice | undefined {
  const { planner, start, query } = queryContext;
  const poses: PoseInput[] = [];
  for (const goal of query.goals) {
    const [first] = planner.iterateReachablePoses?.(start, goal, { ...queryContext.options, ...NO_TOLERANCE }) ?? [];
    if (first) poses.push(first);
  }
  const goalDistances = poses.map((pose) => computeGoalDistance(query.goals, pose));
  const goalDistance = Math.min(...goalDistances);
  if (startPoses.length > 0 && (poses.length === 0 || canStay(queryContext, startPoses[0], goalDistance)))
    return { poses: [startPoses[0]], goalDistance: computeGoalDistance(query.goals, startPoses[0]) };
  return poses.length === 0
    ? undefined
    : {
        poses: poses.filter((_, index) => goalDistances[index] <= goalDistance + queryContext.distanceEpsilon),
        goalDistance,
      };
}

/** A robot at rest that is already about as near does not move. */
function canStay(queryContext: QueryContext, origin: Pose, goalDistance: number): boolean {
  return queryContext.query.motion.speed === 0 && isAsNear(queryContext, origin, goalDistance);
}

/** Searches, best first, the choices that rival a known pose at `maxGoalDistance`. Adds the failures to `missed`. */
function* planToNearerChoice(
  queryContext: QueryContext,
  startPoses: readonly Pose[],
  maxGoalDistance: number,
  missed: PoseChoice[],
): Steps<Solved | undefined> {
  const { size } = queryContext;
  if (!queryContext.exactEnds || startPoses.length === 0) return undefined;
  const tried: PoseChoice[] = [];
  const isNew = ({ poses, goalDistance }: PoseChoice): boolean =>
    !tried.some(
      (other) =>
        Math.abs(other.goalDistance - goalDistance) < DISTANCE_TIE_RATIO * size &&
        other.poses[0].theta === poses[0].theta &&
        computeGoalDistance(other.poses, poses[0]) < queryContext.turnLength,
    );
  for (const isOptimistic of [true, false]) {
    const choices = yield* findNearestChoices(queryContext, getRobotWidthGrid(queryContext, isOptimistic), startPoses);
    for (const choice of choices
      .filter(({ goalDistance }) => goalDistance <= maxGoalDistance + 2 * DISTANCE_TIE_RATIO * size)
      .slice(0, MAX_ATTEMPTS)) {
      if (!isNew(choice)) continue;
      tried.push(choice);
      const { theta } = choice.poses[0];
      const mustTurn = choice.hasGoalHeading && isCorner(startPoses[0].theta, theta!);
      const target =
        canStay(queryContext, startPoses[0], choice.goalDistance) && !mustTurn
          ? { ...choice, poses: [startPoses[0]] }
          : choice;
      const result = yield* catchTimeout(queryContext.planDirect(queryContext.start, target.poses, NO_TOLERANCE));
      if (result === undefined) return undefined;
      if (result.status === 'solved' && isAsNear(queryContext, result.path.end, target.goalDistance)) return result;
      missed.push(target);
    }
  }
  return undefined;
}

/** Restates `result` relative to the goal nearest to its end pose. */
function createClosestResult(queryContext: QueryContext, result: Solved): Solved {
  const { query } = queryContext;
  const { path } = result;
  const met = findSatisfiedGoal({ ...query, goalTolerance: 0 }, path.end);
  const { goalIndex, goalOffset } = createSolvedResult(
    query,
    path,
    path.start,
    path.end,
    met ?? findNearestGoal(query.goals, path.end),
    0,
  );
  return { ...result, goalIndex, goalOffset, expanded: queryContext.expanded, reached: met ? 'goal' : 'closest' };
}
