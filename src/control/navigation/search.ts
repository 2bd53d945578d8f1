// The searches for one goal, each from the robot's current state.
import { Path } from '../../core/path.js';
import type { PlanOptions } from '../../core/planner.js';
import { createBlockedResult, type Failure, type PlanResult, type Solved } from '../../core/result.js';
import { toPose, type Bounds } from '../../geometry/pose.js';
import { sumSegmentLengths, type Segment } from '../../geometry/segment.js';
import { computeBrakingDistance } from '../tracking/braking.js';
import type { TrackingState } from '../tracking/tracker.js';
import type { Trajectory } from '../../trajectory/trajectory.js';
import { subdivideSegments } from '../../query/segment-list.js';
import { planQuery } from '../../query/query.js';
import type { UpdatablePlanner } from '../../world/world-planner.js';
import {
  prependPrefix,
  generateDepartures,
  getStartTolerance,
  timeDeparture,
  addPrefix,
  type Departure,
} from './departure.js';
import type { Itinerary } from './itinerary.js';
import type { NavigationConfig } from './options.js';
import type { Route } from './route.js';
import type { WorldState } from './world-state.js';
import { isReturnToAbandonedPath, mayPassThrough, isNearAnyBox } from './path-checks.js';

/** `trajectory` is undefined if the robot is too fast for the path. */
export type SearchOutcome =
  { result: Solved; trajectory: Trajectory | undefined } | { result: Failure; trajectory?: undefined };

/** Radians. */
const MAX_START_HEADING_OFFSET = 0.1;
const PATH_HISTORY_SIZE = 8;
/** A detour around one obstacle seldom exceeds this ratio of the remaining cost. */
const MAX_COST_RATIO = 1.3;
/** In units of `turnLength` plus the braking distance. No loop adds more, so a path that does is a true detour. */
const MAX_LOOP_LENGTHS = 15;

export class Search {
  /** The most recently adopted paths. */
  private paths: Path[] = [];

  constructor(
    private readonly worldState: WorldState,
    readonly itinerary: Itinerary,
    private readonly config: NavigationConfig,
  ) {}

  /** `clearDistance` is the free length of the old path, and `remainingCost` its estimated cost. */
  findPath(
    planner: UpdatablePlanner,
    state: TrackingState,
    clearDistance: number,
    remainingCost = Infinity,
  ): SearchOutcome {
    const { worldState, config } = this;
    let first: SearchOutcome | undefined;
    for (const baseDeparture of generateDepartures(state, worldState.snapshot, config)) {
      const passed = baseDeparture.isOnPath ? this.findImminentWaypoints(baseDeparture, clearDistance) : [];
      const departure = passed.length > 0 ? addPrefix(baseDeparture, passed.at(-1)!, config) : baseDeparture;
      const result = this.planFromDeparture(planner, departure, passed.length, clearDistance < Infinity, remainingCost);
      if (result.status === 'solved') {
        const combined = prependPrefix(departure, passed, result);
        return { result: combined, trajectory: timeDeparture(departure, combined.path, worldState.world, config) };
      }
      const { viaIndex } = result;
      first ??= { result: viaIndex === undefined ? result : { ...result, viaIndex: viaIndex + passed.length } };
      // A moving robot retries at rest.
      if (result.status === 'goal-blocked' || state.motion.speed !== 0) break;
    }
    return first!;
  }

  recordAdoptedPath(result: Solved): void {
    this.itinerary.recordWaypointDistances(result);
    this.paths = [...this.paths, result.path].slice(-PATH_HISTORY_SIZE);
  }

  /** Whether a cheaper path than `route` may pass through `boxes`. It is much faster than `findPath`. */
  mayImproveThrough(boxes: readonly Bounds[], route: Route, { prediction, remaining }: TrackingState): boolean {
    const { itinerary, config } = this;
    if (route.result?.reached === 'closest') return boxes.length > 0;
    const maxLength = route.computeMaxRemainingCost(remaining) + itinerary.goalTolerance;
    if (remaining.length === 0 || !mayPassThrough(boxes, prediction, itinerary.goals, maxLength, config)) return false;
    const options = { ...itinerary.getPlanOptions(0), startTolerance: getStartTolerance(config), smooth: false };
    const unsmoothed = this.worldState.getUpdatedPlanner().plan(toPose(prediction), itinerary.goals, options);
    // A failure here may be due to the measured pose.
    return (
      unsmoothed.status !== 'solved' ||
      isNearAnyBox(subdivideSegments(unsmoothed.path.segments, config.turnLength / 2), boxes, config)
    );
  }

  private planFromDeparture(
    planner: UpdatablePlanner,
    { start, suffix }: Departure,
    skipped: number,
    isBlocked: boolean,
    remainingCost: number,
  ): PlanResult {
    const { itinerary, config } = this;
    const options: PlanOptions = {
      ...itinerary.getPlanOptions(skipped),
      startTolerance: getStartTolerance(config),
      exactEnds: true,
    };
    const planWithPrevious = (segments: readonly Segment[], fresh?: PlanResult): PlanResult => {
      const previous = segments.length > 0 ? Path.fromSegments(segments[0].from, segments) : undefined;
      const result = planQuery(planner, start, itinerary.goals, { ...options, previous }, { fresh });
      if (result.status !== 'solved' || this.isConnectedToStart(result)) return result;
      return previous
        ? (fresh ?? planWithPrevious([]))
        : createBlockedResult('start', start, ' on every motion that joins the path');
    };
    // rrt-connect returns any feasible path, so only the old path keeps its cost low.
    if (!isBlocked || suffix.length === 0 || planner.name === 'rrt-connect') return planWithPrevious(suffix);
    // Repairing the old path doubles the planning time, so it is tried only against a route flip or a loop.
    const fresh = planWithPrevious([]);
    if (fresh.status !== 'solved') return fresh;
    const { cost } = fresh.path;
    const loop = MAX_LOOP_LENGTHS * (config.turnLength + computeBrakingDistance(start.speed, config.limits));
    const shouldRepairPath =
      (cost > MAX_COST_RATIO * remainingCost && cost < remainingCost + loop) ||
      isReturnToAbandonedPath(fresh.path, suffix, this.paths.slice(0, -1), config);
    return shouldRepairPath ? planWithPrevious(suffix, fresh) : fresh;
  }

  /** A path that could not be connected to the start may begin too far away for the tracker. */
  private isConnectedToStart({ startOffset }: Solved): boolean {
    return startOffset.heading <= MAX_START_HEADING_OFFSET && startOffset.distance < this.config.maxError;
  }

  /** An imminent waypoint leaves a new path no distance to reach it, so the old path is kept up to there. */
  private findImminentWaypoints({ current, suffix }: Departure, clearDistance: number): number[] {
    const { limits, turnLength } = this.config;
    const range = Math.min(clearDistance, computeBrakingDistance(current.speed, limits) + 2 * turnLength);
    return this.itinerary.getWaypointDistances(sumSegmentLengths(suffix)).filter((along) => along < range);
  }
}
