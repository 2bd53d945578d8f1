// Debounces `setGoal`. Replanning for every repetition or jitter of a goal would keep a car from ever stopping at it.
import type { Itinerary } from './itinerary.js';
import type { NavigationConfig } from './options.js';

/** As ratios of `stopTolerance`: the shift that is always ignored, and the shift that is ignored after arrival. */
const IGNORED_SHIFT_RATIO = 0.25;
const ARRIVAL_SHIFT_RATIO = 0.75;
/** Radians: the heading change that is always ignored, and the largest that is deferred. */
const IGNORED_ROTATION = 0.01;
const MAX_DEFERRED_ROTATION = 0.1;

export class GoalFilter {
  /** The latest request, if it differs slightly from the current itinerary. */
  deferred: Itinerary | undefined;
  private isRepeated = false;

  constructor(private readonly config: NavigationConfig) {}

  /** Returns whether `requested` must replace `current` at once. `phase` is the progress of the drive. */
  submitRequest(requested: Itinerary, current: Itinerary, phase: 'idle' | 'driving' | 'arrived'): boolean {
    const { maxError, stopTolerance } = this.config;
    // After arrival, the same waypoints request another lap, unless the caller has been repeating them all along.
    const isNewLap = phase === 'arrived' && requested.waypoints.length > 0 && !this.isRepeated;
    this.isRepeated =
      phase !== 'idle' && !isNewLap && current.isEquivalentTo(requested, maxError, MAX_DEFERRED_ROTATION);
    const isIgnored = current.isEquivalentTo(requested, IGNORED_SHIFT_RATIO * stopTolerance, IGNORED_ROTATION);
    this.deferred = this.isRepeated && !isIgnored ? requested : undefined;
    return !this.isRepeated;
  }

  /** Whether a robot at the goal of `current` is also at the goal that was last requested. */
  isSatisfiedBy(current: Itinerary): boolean {
    const tolerance = ARRIVAL_SHIFT_RATIO * this.config.stopTolerance;
    return this.deferred === undefined || current.isEquivalentTo(this.deferred, tolerance, MAX_DEFERRED_ROTATION);
  }

  /** Removes and returns the deferred request, without the waypoints that `current` has passed. */
  takeDeferred(current: Itinerary): Itinerary {
    const itinerary = this.deferred!;
    this.deferred = undefined;
    itinerary.copyProgressFrom(current);
    return itinerary;
  }
}
