// Plans one path through ordered waypoints, without stopping at them where possible.
import type { Steps } from '../../core/steps.js';
import { countCusps } from '../../cost/driving-cost.js';
import type { Guarantee } from '../../core/guarantee.js';
import type { Failure, PlanResult, Solved } from '../../core/result.js';
import type { Point, PoseInput } from '../../geometry/pose.js';
import { sumSegmentLengths, type Segment } from '../../geometry/segment.js';
import { findNearestGoal } from '../../state-space/endpoints/query.js';
import { findStartPoses, planClosest } from '../closest/closest.js';
import { isProvablyUnreachable } from '../reachability-grid.js';
import { AT_REST, NO_TOLERANCE, createNoGuarantee, type QueryContext } from '../query-context.js';
import { getRunThroughLength, computeStopCost, hasStopBetween } from '../leg-transitions.js';
import { getLegEnd, flattenLegs, splitSegments, findPosition } from '../segment-list.js';
import { roundCorner, matchCurvature } from './joints.js';
import { findCheapestLayeredPath, type LayeredPath } from './layered-graph.js';
import type { PlannedLeg } from './legs.js';
import { deduplicateWaypoints, createLegFailure, findWaypointFailure, type Waypoint } from './waypoints.js';
import { WaypointSearch, type LegSequence, type Destination } from './search.js';

const SAMPLED_HEADINGS_GUARANTEE = createNoGuarantee(
  'the headings at the `via` waypoints were chosen from a few samples',
);

const WORK_PER_JOINT = 200;

const UNREACHABLE: Failure = {
  status: 'no-path',
  reason: 'obstacles close every way that is wide enough for the robot',
  proven: true,
};

/** `planDirect` runs the same query without `via`. */
export function* planVia(
  queryContext: QueryContext,
  via: readonly PoseInput[],
  isClosest: boolean,
  planDirect: () => Steps<PlanResult>,
): Steps<PlanResult> {
  const startPoses = findStartPoses(queryContext);
  const { start } = queryContext.query;
  const { waypoints, counts } = deduplicateWaypoints(queryContext, startPoses[0] === start ? start : undefined, via);
  const failure = waypoints.map((waypoint) => findWaypointFailure(queryContext, waypoint)).find(Boolean);
  if (failure) return failure;
  const result =
    waypoints.length === 0
      ? yield* planDirect()
      : ((yield* findUnreachableLeg(queryContext, startPoses, waypoints, isClosest)) ??
        (yield* (isClosest ? planViaToClosest : planViaToGoal)(queryContext, waypoints)));
  if (result.status !== 'solved') return result;
  return { ...result, viaDistances: counts.map((count) => (count === 0 ? 0 : result.viaDistances![count - 1])) };
}

/** Detects an unreachable leg early, which a tree planner would take long to do. */
function* findUnreachableLeg(
  queryContext: QueryContext,
  startPoses: readonly Point[],
  waypoints: readonly Waypoint[],
  isClosest: boolean,
): Steps<Failure | undefined> {
  const { query } = queryContext;
  if (!queryContext.isSlowToFail || startPoses.length === 0) return undefined;
  const checker = queryContext.createEndpointChecker();
  const hasFreeGoal = query.goals.some(({ x, y, theta = 0 }) => checker.isPoseFree(x, y, theta));
  const endpoints = [startPoses, ...waypoints.map((waypoint) => [waypoint])];
  if (hasFreeGoal && !isClosest && query.goalTolerance === 0) endpoints.push(query.goals);
  for (let leg = 0; leg + 1 < endpoints.length; leg++) {
    if (yield* isProvablyUnreachable(queryContext, endpoints[leg], endpoints[leg + 1]))
      return createLegFailure(UNREACHABLE, waypoints, leg);
  }
  return undefined;
}

function* planViaToGoal(queryContext: QueryContext, waypoints: readonly Waypoint[]): Steps<PlanResult> {
  const legs = yield* planLegs(queryContext, waypoints, { goal: queryContext.goal, overrides: {} });
  if ('failure' in legs) return createLegFailure(legs.failure, waypoints, legs.leg);
  const { goalIndex } = legs.at(-1)!.plannerResult;
  return createViaResult(queryContext, legs, goalIndex);
}

/** The end pose is determined first, so that the heading at the last waypoint can suit it. */
function* planViaToClosest(queryContext: QueryContext, waypoints: readonly Waypoint[]): Steps<PlanResult> {
  const last = waypoints.at(-1)!;
  let nearest = yield* planClosest(queryContext);
  for (let isFromStart = true; ; isFromStart = false) {
    if (nearest.status !== 'solved') return nearest;
    const { reached, goalIndex, path } = nearest;
    const goal =
      reached === 'goal' && nearest.goalOffset.distance <= queryContext.queryRobot.snap.distance
        ? queryContext.goal
        : path.end;
    const overrides = goal === queryContext.goal ? { goalTolerance: 0 } : NO_TOLERANCE;
    const legs = yield* planLegs(queryContext, waypoints, { goal, overrides });
    if (!('failure' in legs))
      return {
        ...createViaResult(
          queryContext,
          legs,
          goal === queryContext.goal ? legs.at(-1)!.plannerResult.goalIndex : goalIndex,
        ),
        reached,
      };
    if (legs.leg < waypoints.length) return createLegFailure(legs.failure, waypoints, legs.leg);
    // A pose reachable from the start may be unreachable from the last waypoint, as for a car that cannot turn around
    // there.
    const before = yield* planLegs(queryContext, waypoints.slice(0, -1), {
      goal: { x: last.x, y: last.y, theta: last.theta },
      overrides: NO_TOLERANCE,
    });
    if ('failure' in before) return createLegFailure(before.failure, waypoints, before.leg);
    const end = getLegEnd(before.at(-1)!);
    if (isFromStart) nearest = yield* planClosest(queryContext.cloneWithStart(end));
    else {
      const stay = { ...before.at(-1)!, start: end, segments: [], isChanged: true };
      return { ...createViaResult(queryContext, [...before, stay], goalIndex), reached: 'closest' };
    }
  }
}

function* planLegs(
  queryContext: QueryContext,
  waypoints: readonly Waypoint[],
  destination: Destination,
): Steps<PlannedLeg[] | { leg: number; failure: Failure }> {
  const sequences = yield* new WaypointSearch(queryContext, waypoints, destination).findSequences();
  if ('failure' in sequences) return sequences;
  let best: PlannedLeg[] | undefined;
  for (const legs of yield* rankLegChoices(queryContext, sequences)) {
    const smoothedLegs = yield* smoothJoints(queryContext, legs);
    if (queryContext.canFollow(flattenLegs(smoothedLegs))) return smoothedLegs;
    best ??= smoothedLegs;
  }
  return best!;
}

/**
 * Ranks the best legs of each sequence for each variant of its first leg, since a moving robot may be unable to follow
 * one.
 */
function* rankLegChoices(queryContext: QueryContext, sequences: readonly LegSequence[]): Steps<PlannedLeg[][]> {
  const costs = new Map<PlannedLeg, number>();
  const getLegCost = (leg: PlannedLeg): number => {
    if (!costs.has(leg)) costs.set(leg, queryContext.computeCost(leg.segments, AT_REST));
    return costs.get(leg)!;
  };
  const choices = sequences.flatMap(([firsts, ...others]) => firsts.map((first) => [[first], ...others]));
  if (choices.length === 1 && choices[0].every(({ length }) => length === 1)) return [choices[0].flat()];
  const ranked: LayeredPath<PlannedLeg>[] = [];
  for (const layers of choices) {
    const { items, cost } = yield* findCheapestLayeredPath(
      layers,
      (from, to) => computeJointCost(queryContext, from.segments, to.segments) + getLegCost(to),
      queryContext.workCounter,
    );
    ranked.push({ items, cost: cost + getLegCost(items[0]) });
  }
  return ranked.sort((a, b) => a.cost - b.cost).map(({ items }) => items);
}

/** A stop near the waypoint costs almost as much as one at it. */
function computeJointCost(queryContext: QueryContext, before: readonly Segment[], after: readonly Segment[]): number {
  const run = getRunThroughLength(queryContext);
  const near = [
    ...splitSegments(before, findPosition(before, sumSegmentLengths(before) - run))[1],
    ...splitSegments(after, findPosition(after, run))[0],
  ];
  let arcLength = -Math.min(run, sumSegmentLengths(before));
  let nearestStop = run;
  near.forEach((segment, index) => {
    if (hasStopBetween(queryContext, near[index - 1], segment))
      nearestStop = Math.min(nearestStop, Math.abs(arcLength));
    arcLength += segment.length;
  });
  return hasStopBetween(queryContext, before.at(-1), after[0])
    ? computeStopCost(queryContext)
    : computeStopCost(queryContext) * (1 - nearestStop / run);
}

function* smoothJoints(queryContext: QueryContext, input: readonly PlannedLeg[]): Steps<PlannedLeg[]> {
  const { hasHeadings, postProcessor } = queryContext.queryRobot;
  const legs = [...input];
  // A path restricted to grid moves has corners everywhere by design.
  if (
    hasHeadings
      ? !(postProcessor.cost.weights.steeringWeight && queryContext.smooth)
      : !(queryContext.exactEnds || queryContext.smooth)
  )
    return legs;
  const moving = [...legs.keys()].filter((index) => legs[index].segments.length > 0);
  for (let joint = 1; joint < moving.length; joint++) {
    yield* queryContext.workCounter.checkpoint(WORK_PER_JOINT);
    const [earlier, before, after] = [2, 1, 0].map((back) => legs[moving[joint - back]]);
    const pair = hasHeadings
      ? yield* matchCurvature(queryContext, [before.segments, after.segments], earlier?.segments.at(-1))
      : roundCorner(queryContext, [before.segments, after.segments]);
    pair?.forEach((segments, side) => {
      const index = moving[joint - 1 + side];
      legs[index] = { ...legs[index], start: segments[0].from, segments, isChanged: true };
    });
  }
  return legs;
}

function createViaResult(queryContext: QueryContext, legs: readonly PlannedLeg[], goalIndex: number): Solved {
  const { query, queryRobot } = queryContext;
  const goal = findNearestGoal(
    query.goals.filter(({ index }) => index === goalIndex),
    getLegEnd(legs.at(-1)!),
  );
  // The planner's own costs are exact, if every leg has one.
  let cost: number | undefined;
  if (queryRobot.computePlannerCost && legs.every(({ isChanged }) => !isChanged)) {
    const cusps = countCusps(flattenLegs(legs)) - legs.reduce((sum, leg) => sum + countCusps(leg.segments), 0);
    const { cuspCost } = queryContext.planner.objective;
    cost = legs.reduce((sum, { plannerResult }) => sum + plannerResult.path.cost, cusps * cuspCost);
  }
  return queryContext.createResult(legs, goal, getViaGuarantee(queryContext, legs), cost);
}

/** Without headings the legs do not depend on one another, so what holds for each holds for their sum. */
function getViaGuarantee({ planner, queryRobot }: QueryContext, legs: readonly PlannedLeg[]): Guarantee {
  if (queryRobot.hasHeadings || legs.some(({ isChanged }) => isChanged)) return SAMPLED_HEADINGS_GUARANTEE;
  const guarantee =
    legs.find(({ plannerResult }) => plannerResult.guarantee)?.plannerResult.guarantee ?? planner.guarantee;
  return { ...guarantee, against: `${guarantee.against}, through the \`via\` waypoints` };
}
