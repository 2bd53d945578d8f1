// Layered graph of candidate states at each waypoint, with search-free cost estimates for the legs between them.
import type { Steps } from '../../core/steps.js';
import { computePointDistance, TWO_PI, wrapAngle, type Point, type Pose, type PoseInput } from '../../geometry/pose.js';
import { createLineSegment } from '../../geometry/segment.js';
import type { Goal } from '../../state-space/endpoints/query.js';
import type { QueryContext } from '../query-context.js';
import type { Gears } from '../leg-transitions.js';
import { LegHeuristic } from './leg-heuristic.js';
import { findFreeHeadings, type Waypoint } from './waypoints.js';

/** The start, the goal, or one heading and gear at a waypoint. */
export interface WaypointState {
  /** Without exact endpoints, it is replaced by its discrete state once a leg has ended there. */
  pose: Pose;
  /** 0 where the robot may stand still. */
  readonly gear: number;
  /** Estimated cost of the adjacent legs beyond their heuristic route lengths. */
  readonly excessCost: Readonly<ArrivalDepartureCosts>;
  /** Penalty for low clearance, plus corrections learned from searches. */
  readonly penalty: ArrivalDepartureCosts;
}

export interface ArrivalDepartureCosts {
  arriving: number;
  leaving: number;
}

const createCosts = (arriving = 0, leaving = 0): ArrivalDepartureCosts => ({ arriving, leaving });

const HEADING_COUNT = 16;
/**
 * In turn lengths. Both ends of a shorter leg are estimated jointly. The limit doubles if they are mutually visible.
 */
const SHORT_LEG_LENGTH = 6;

export class WaypointGraph {
  /** The start, then one layer per waypoint, then the goal. */
  readonly layers: WaypointState[][];
  private readonly heuristics: LegHeuristic[] = [];
  private readonly directCosts = new Map<Pose, Map<Pose, (gears: Gears) => number>>();

  constructor(
    private readonly queryContext: QueryContext,
    private readonly waypoints: readonly Waypoint[],
    private readonly goals: readonly Goal[],
  ) {
    const { start } = queryContext.query;
    const createDefaultLayer = ({ x, y, theta = 0 }: PoseInput): WaypointState[] => [
      { pose: { x, y, theta }, gear: 0, excessCost: createCosts(), penalty: createCosts() },
    ];
    this.layers = [start, ...waypoints, goals[0]].map(createDefaultLayer);
  }

  /** Replaces the single state of each layer with sampled headings and gears, if the planner plans headings. */
  *sampleStates(): Steps<void> {
    const { queryContext, waypoints, goals } = this;
    const { start, motion } = queryContext.query;
    if (!queryContext.queryRobot.hasHeadings) return;

    const legStarts = [start, ...waypoints];
    for (const [leg, from] of legStarts.entries())
      this.heuristics.push(
        yield* LegHeuristic.create(queryContext, from, leg < waypoints.length ? [waypoints[leg]] : goals),
      );
    const last = this.heuristics[waypoints.length];
    const goalsWithHeading = goals.filter(
      (goal) => goal.theta !== undefined && computePointDistance(goal, last.end) === 0,
    ) as Pose[];
    for (const [index, waypoint] of waypoints.entries()) {
      const neighbors = [
        legStarts[index],
        ...(index + 1 < waypoints.length ? [waypoints[index + 1]] : goalsWithHeading),
      ];
      this.layers[index + 1] = [];
      for (const theta of this.sampleHeadings(waypoint, index + 1, neighbors)) {
        yield* queryContext.workCounter.checkpointOrThrow();
        this.layers[index + 1].push(...this.createStates({ x: waypoint.x, y: waypoint.y, theta }, index + 1));
      }
    }
    const gear = Math.sign(motion.speed);
    const leaving = this.heuristics[0].createExcessCost(start, false)(gear);
    const arriving =
      goalsWithHeading.length > 0
        ? Math.min(...goalsWithHeading.map((goal) => last.createExcessCost(goal, true)(0)))
        : 0;
    this.layers[0] = [{ ...this.layers[0][0], gear, excessCost: createCosts(0, leaving) }];
    this.layers[waypoints.length + 1] = [
      { ...this.layers[waypoints.length + 1][0], excessCost: createCosts(arriving) },
    ];
  }

  /** Returns one state per gear of the robot. */
  createStates(pose: Pose, layer: number): WaypointState[] {
    const arriving = this.heuristics[layer - 1].createExcessCost(pose, true);
    const leaving = this.heuristics[layer].createExcessCost(pose, false);
    const gears = this.queryContext.queryRobot.rules.reverses ? [1, -1] : [1];
    const computeClearancePenalty = (gear: number): number =>
      this.heuristics[layer].computeClearancePenalty(pose, gear);
    return gears.map((gear): WaypointState => ({
      pose,
      gear,
      excessCost: createCosts(arriving(gear), leaving(gear)),
      penalty: createCosts(computeClearancePenalty(-gear), computeClearancePenalty(gear)),
    }));
  }

  /** Returns a leg's estimated base cost. */
  estimateLegCost(leg: number, from: WaypointState, to: WaypointState): number {
    const heuristic = this.heuristics[leg];
    if (heuristic === undefined) return 0;
    const penalty = from.penalty.leaving + to.penalty.arriving;
    const separateEstimate = heuristic.length + from.excessCost.leaving + to.excessCost.arriving;
    if (heuristic.length > (heuristic.isStraight ? 2 : 1) * SHORT_LEG_LENGTH * this.queryContext.turnLength)
      return separateEstimate + penalty;
    const cache = this.directCosts.get(from.pose) ?? new Map<Pose, (gears: Gears) => number>();
    this.directCosts.set(from.pose, cache);
    if (!cache.has(to.pose)) {
      const endPoses = leg === this.heuristics.length - 1 ? this.findEndPoses(from.pose) : [to.pose];
      cache.set(to.pose, heuristic.createDirectCost(from.pose, endPoses));
    }
    const jointEstimate = cache.get(to.pose)!({ first: from.gear, last: to.gear });
    return (heuristic.isStraight ? jointEstimate : Math.max(separateEstimate, jointEstimate)) + penalty;
  }

  private findEndPoses(from: Pose): Pose[] {
    const { query, queryRobot, distanceEpsilon } = this.queryContext;
    return this.goals.flatMap((goal) =>
      goal.theta === undefined
        ? queryRobot.postProcessor.maneuvers
            .getApproachPoses(from, goal, query)
            .filter((pose) => computePointDistance(pose, goal) <= query.goalTolerance + distanceEpsilon)
        : [goal as Pose],
    );
  }

  /**
   * Returns free headings: uniform samples from the bisector of the route's turn, and those reachable from a neighbor
   * by one arc.
   */
  private sampleHeadings(waypoint: Waypoint, layer: number, neighbors: readonly PoseInput[]): number[] {
    if (waypoint.theta !== undefined) return [waypoint.theta];
    const [before, after] = [this.heuristics[layer - 1], this.heuristics[layer]];
    const arrival = before.getCourse(true);
    const middle = after.length === 0 ? arrival : arrival + wrapAngle(after.getCourse(false) - arrival) / 2;
    const computeSingleArcHeading = (other: Point, theta: number): number =>
      computePointDistance(other, waypoint) === 0 ? theta : 2 * createLineSegment(other, waypoint).to.theta - theta;
    const checker = this.queryContext.createEndpointChecker();
    const headings = [
      ...Array.from({ length: HEADING_COUNT }, (_, step) => middle + (TWO_PI * step) / HEADING_COUNT),
      ...neighbors.flatMap((other) => (other.theta === undefined ? [] : [computeSingleArcHeading(other, other.theta)])),
      // Aisles most often run along an axis.
      ...[0, 1, 2, 3].map((quarter) => (quarter * Math.PI) / 2),
    ]
      .map(wrapAngle)
      .filter((theta) => checker.isPoseFree(waypoint.x, waypoint.y, theta));
    return headings.length > 0 ? [...new Set(headings)] : findFreeHeadings(checker, waypoint);
  }
}
