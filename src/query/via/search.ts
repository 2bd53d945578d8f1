// Lazy shortest-path search over waypoint states: plan the best estimated legs, correct the estimates, and repeat.
import { catchTimeout, type Steps } from '../../core/steps.js';
import type { PlanOptions } from '../../core/planner.js';
import type { Failure } from '../../core/result.js';
import { wrapAngle } from '../../geometry/pose.js';
import { parseQuery } from '../../state-space/endpoints/query.js';
import { NO_TOLERANCE, type Goals, type QueryContext } from '../query-context.js';
import { createGearPenalty, computeStopCost } from '../leg-transitions.js';
import { getLegEnd } from '../segment-list.js';
import { findCheapestLayeredPath } from './layered-graph.js';
import { planLegVariants, planLeg, type PlannedLeg, type LegQuery } from './legs.js';
import { WaypointGraph, type WaypointState, type ArrivalDepartureCosts } from './waypoint-graph.js';
import type { Waypoint } from './waypoints.js';

/** Where the last leg goes. */
export interface Destination {
  readonly goal: Goals;
  readonly overrides: PlanOptions;
}

/** The variants of each leg. */
export type LegSequence = readonly (readonly PlannedLeg[])[];

export interface LegFailure {
  readonly leg: number;
  readonly failure: Failure;
}

interface PlannedEdge {
  readonly legs: PlannedLeg[];
  /** Base cost, comparable with the estimates. Infinite if there are no legs. */
  readonly cost: number;
}

const MAX_SEQUENCES = 4;
const MAX_FAILURES_PER_LEG = 6;
/** A leg matches its estimate if it costs at most this factor times the estimate, plus one turn length. */
const MAX_ESTIMATE_RATIO = 1.1;
/** A state's penalty also applies to states within this many radians. */
const SIMILAR_HEADING_RANGE = 0.6;

export class WaypointSearch {
  private readonly graph: WaypointGraph;
  private readonly planned = new Map<WaypointState, Map<WaypointState, PlannedEdge>>();
  /** Per pose: whether the next waypoint is reachable at any heading. */
  private readonly canReachNext = new Map<WaypointState['pose'], boolean>();
  private readonly failures: number[];
  private lastFailure: LegFailure | undefined;
  private wasUnderestimated = false;

  constructor(
    private readonly queryContext: QueryContext,
    private readonly waypoints: readonly Waypoint[],
    private readonly destination: Destination,
  ) {
    const { goal, overrides } = destination;
    const { goalHeading, headingTolerance } = { ...queryContext.options, ...overrides };
    const { goals } = parseQuery(
      queryContext.start,
      goal,
      { goalHeading, headingTolerance },
      queryContext.queryRobot.hasHeadings,
    );
    this.graph = new WaypointGraph(queryContext, waypoints, goals);
    this.failures = this.graph.layers.map(() => 0);
  }

  /** Returns at least one sequence, or the last failure. */
  *findSequences(): Steps<LegSequence[] | LegFailure> {
    const sequences: LegSequence[] = [];
    const seen = new Set<string>();
    const { layers } = this.graph;
    const { workCounter } = this.queryContext;
    yield* this.graph.sampleStates();
    for (let remaining = MAX_SEQUENCES; remaining > 0; remaining -= +(sequences.length > 0)) {
      const { items, cost } = yield* findCheapestLayeredPath(
        layers,
        (from, to, leg) => this.getEdgeCost(leg, from, to),
        workCounter,
      );
      const key = items.map((state, layer) => layers[layer].indexOf(state)).join();
      if (cost === Infinity || seen.has(key)) break;
      this.wasUnderestimated = false;
      const steps = this.planSequence(items);
      const sequence = yield* sequences.length > 0 ? catchTimeout(steps) : steps;
      if (sequence === undefined) break;
      if (!('failure' in sequence)) {
        sequences.push(sequence);
        seen.add(key);
        if (!this.wasUnderestimated || (yield* workCounter.flush())) break;
      } else if (this.shouldAbort(sequence)) break;
    }
    return sequences.length > 0 ? sequences : this.lastFailure!;
  }

  private shouldAbort({ leg, failure }: LegFailure): boolean {
    const isGoalFailure =
      leg === this.waypoints.length && failure.status !== 'no-path' && failure.status !== 'start-blocked';
    return isGoalFailure || this.failures[leg] >= MAX_FAILURES_PER_LEG;
  }

  private getEdgeCost(leg: number, from: WaypointState, to: WaypointState): number {
    if (this.canReachNext.get(from.pose) === false) return Infinity;
    return this.planned.get(from)?.get(to)?.cost ?? this.graph.estimateLegCost(leg, from, to);
  }

  private *planSequence(items: readonly WaypointState[]): Steps<LegSequence | LegFailure> {
    const sequence: PlannedLeg[][] = [];
    for (let leg = 0; leg + 1 < items.length; leg++) {
      const [from, to] = items.slice(leg);
      const { legs } = this.planned.get(from)?.get(to) ?? (yield* this.planEdge(leg, from, to));
      if (legs.length === 0) return this.lastFailure!;
      sequence.push(legs);
    }
    return sequence;
  }

  private *planEdge(leg: number, from: WaypointState, to: WaypointState): Steps<PlannedEdge> {
    const { queryContext, graph } = this;
    yield* queryContext.workCounter.checkpointOrThrow();
    const query = this.createLegQuery(leg, from, to);
    const estimate = graph.estimateLegCost(leg, from, to);
    const found = yield* planLegVariants(queryContext, query);
    const legs = 'status' in found ? [] : found;
    const surcharge = createGearPenalty(queryContext, query.gears);
    const { cost: model } = queryContext.queryRobot.postProcessor;
    const cost = Math.min(...legs.map(({ segments }) => model.computeLowerBound(segments) + surcharge(segments)));
    this.planned.set(from, (this.planned.get(from) ?? new Map<WaypointState, PlannedEdge>()).set(to, { legs, cost }));
    if ('status' in found) yield* this.recordFailure(found, leg, from, to);
    else {
      if (query.isToWaypoint && !queryContext.isSamePose(to.pose, getLegEnd(legs[0]))) to.pose = getLegEnd(legs[0]);
      if (cost > MAX_ESTIMATE_RATIO * estimate + queryContext.turnLength && queryContext.queryRobot.hasHeadings) {
        this.wasUnderestimated = true;
        // Split the error between the two ends, except the start and the goal, which are fixed.
        const ratio = leg === 0 || !query.isToWaypoint ? 1 : 0.5;
        this.addPenalty(leg, from, 'leaving', leg === 0 ? 0 : ratio * (cost - estimate));
        this.addPenalty(leg + 1, to, 'arriving', query.isToWaypoint ? ratio * (cost - estimate) : 0);
      }
    }
    return { legs, cost };
  }

  private createLegQuery(leg: number, from: WaypointState, to: WaypointState): LegQuery {
    const { queryContext, waypoints, destination } = this;
    const isToWaypoint = leg < waypoints.length;
    const { x, y } = to.pose;
    const hasFreeHeading = isToWaypoint && queryContext.queryRobot.hasHeadings && waypoints[leg].theta === undefined;
    return {
      from: leg === 0 ? undefined : from.pose,
      to: !isToWaypoint ? destination.goal : queryContext.queryRobot.hasHeadings ? to.pose : { x, y },
      overrides: isToWaypoint ? NO_TOLERANCE : destination.overrides,
      gears: { first: from.gear, last: to.gear },
      isToWaypoint,
      // Another heading is quicker to try than a larger roadmap.
      growthTimeRatio: hasFreeHeading ? 0 : 0.5,
    };
  }

  /** Determines whether the heading at the leg's end or the one at its start caused the failure. */
  private *recordFailure(failure: Failure, leg: number, from: WaypointState, to: WaypointState): Steps<void> {
    const { queryContext, graph } = this;
    const query = this.createLegQuery(leg, from, to);
    const hasFreeHeading = query.growthTimeRatio === 0;
    this.failures[leg]++;
    if (hasFreeHeading && !this.canReachNext.has(from.pose)) {
      const anyHeading = { ...query, to: { x: to.pose.x, y: to.pose.y }, growthTimeRatio: 0.5 };
      const found = yield* planLeg(queryContext, anyHeading, query.from ?? queryContext.start);
      this.canReachNext.set(from.pose, !('status' in found));
      if ('status' in found) failure = found;
      else {
        // This heading is known to work, so it is the first to try.
        const added = graph.createStates(getLegEnd(found), leg + 1);
        for (const state of graph.layers[leg + 1]) state.penalty.arriving += computeStopCost(queryContext);
        graph.layers[leg + 1].push(...added);
      }
    }
    if (!hasFreeHeading) this.canReachNext.set(from.pose, false);
    if (this.canReachNext.get(from.pose)) this.addPenalty(leg + 1, to, 'arriving', 4 * computeStopCost(queryContext));
    else this.addPenalty(leg, from, 'leaving', 4 * computeStopCost(queryContext));
    // A failure is proven only if it holds for every state at the preceding waypoints.
    const wasChosen = leg > 0 && queryContext.queryRobot.hasHeadings && this.waypoints[leg - 1].theta === undefined;
    this.lastFailure = {
      leg,
      failure: failure.status === 'no-path' && wasChosen ? { ...failure, proven: false } : failure,
    };
  }

  private addPenalty(layer: number, state: WaypointState, side: keyof ArrivalDepartureCosts, cost: number): void {
    for (const other of this.graph.layers[layer]) {
      if (other.gear === state.gear && Math.abs(wrapAngle(other.pose.theta - state.pose.theta)) < SIMILAR_HEADING_RANGE)
        other.penalty[side] += cost;
    }
  }
}
