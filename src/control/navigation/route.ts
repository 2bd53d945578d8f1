// A planner's result while it is driven, and the effect of a world change on its remainder.
import { Path } from '../../core/path.js';
import type { Solved } from '../../core/result.js';
import type { Bounds } from '../../geometry/pose.js';
import { sumSegmentLengths, type Segment } from '../../geometry/segment.js';
import { computeBrakingDistance } from '../tracking/braking.js';
import type { TrackingState } from '../tracking/tracker.js';
import { timePath, type Trajectory } from '../../trajectory/trajectory.js';
import type { PlanarWorld } from '../../world/world.js';
import { generateDepartures, timeDeparture } from './departure.js';
import type { NavigationConfig } from './options.js';
import type { SearchOutcome } from './search.js';
import { findChangedSpeedZones } from './world-state.js';
import { computeClearDistance } from './path-checks.js';

/** Another path must take at most this ratio of the remaining time to justify a switch. */
const MAX_DURATION_RATIO = 0.9;

export class Route {
  /** `checkedIn` is a snapshot of the world in which the path was found collision-free. An escape has no `result`. */
  constructor(
    readonly result: Solved | undefined,
    readonly trajectory: Trajectory,
    private readonly checkedIn: PlanarWorld,
    private readonly config: NavigationConfig,
  ) {}

  /** Returns `Infinity` if all of `remaining` is free. New obstacles are looked for in `boxes`, by default everywhere. */
  computeClearDistance(remaining: readonly Segment[], world: PlanarWorld, boxes?: readonly Bounds[]): number {
    return world === this.checkedIn
      ? Infinity
      : computeClearDistance(remaining, this.checkedIn, world, boxes, this.config);
  }

  hasOtherSpeedZonesThan(world: PlanarWorld): boolean {
    return findChangedSpeedZones({ before: this.checkedIn, after: world }).length > 0;
  }

  /** Scales the path's cost by the fraction of its length that remains. */
  estimateRemainingCost(remaining: readonly Segment[]): number {
    const { cost, length } = this.result?.path ?? this.trajectory.path;
    return length === 0 ? cost : (cost * sumSegmentLengths(remaining)) / length;
  }

  /** Returns an upper bound: the part already driven cost at least its length. */
  computeMaxRemainingCost(remaining: readonly Segment[]): number {
    const { cost, length } = this.result?.path ?? this.trajectory.path;
    return cost - (length - sumSegmentLengths(remaining));
  }

  /** Returns the remainder, timed for the current speed zones. */
  retimeRemainder(state: TrackingState, world: PlanarWorld): Route {
    const { config } = this;
    const [departure] = generateDepartures(state, world, config);
    const remainder = Path.fromSegments(state.remaining[0].from, state.remaining);
    // A robot that is too fast brakes until it meets a trajectory that begins at rest.
    const trajectory =
      (departure.isOnPath && timeDeparture(departure, remainder, world, config)) ||
      timePath(remainder, { vehicle: config.vehicle, world });
    return new Route(this.result, trajectory, this.checkedIn, config);
  }

  /** Whether `outcome` is clearly better than the remainder. */
  isWorseThan({ result, trajectory }: SearchOutcome, hasCostChanged: boolean, state: TrackingState): boolean {
    if (result.status !== 'solved') return false;
    if (this.result?.reached !== 'closest')
      return result.previous === 'replaced' && (hasCostChanged || this.isSlowerThan(result.path, trajectory, state));
    return (
      result.reached === 'goal' || result.goalOffset.distance < this.result.goalOffset.distance - this.config.maxError
    );
  }

  /** Whether the remainder takes clearly longer than `path`. Without a `trajectory`, the robot must stop first. */
  private isSlowerThan(
    path: Path,
    trajectory: Trajectory | undefined,
    { remaining, prediction }: TrackingState,
  ): boolean {
    const { pieces, duration, world } = this.trajectory;
    const driven = this.trajectory.path.length - sumSegmentLengths(remaining);
    const piece =
      pieces.find(({ startDistance, segment }) => startDistance + segment.length >= driven) ?? pieces.at(-1)!;
    const ratio = (driven - piece.startDistance) / (piece.segment.length || Infinity);
    const remainingTime = duration - piece.startTime - piece.getTime(ratio);
    if (trajectory !== undefined) return trajectory.duration < MAX_DURATION_RATIO * remainingTime;
    // The braking time, plus 50% for the return.
    const stop = (3 * computeBrakingDistance(prediction.speed, this.config.limits)) / Math.abs(prediction.speed);
    return stop + timePath(path, { vehicle: this.config.vehicle, world }).duration < MAX_DURATION_RATIO * remainingTime;
  }
}
