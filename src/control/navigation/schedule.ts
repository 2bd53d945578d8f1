// Rate limits on searches. Time is the sum of the steps, so no clock is read.
import type { PlanResult } from '../../core/result.js';
import { computePointDistance } from '../../geometry/pose.js';
import { isAtRest } from '../tracking/dynamics.js';
import type { TrackingState, Prediction } from '../tracking/tracker.js';
import { computePoseError, getStartTolerance, getToleratedError } from './departure.js';
import type { NavigationConfig } from './options.js';

/** Seconds between searches that are not urgent, however often the world changes. */
const MIN_SEARCH_INTERVAL = 0.5;
/** Seconds without improvement searches after a newly opened route has closed again. It doubles each time. */
const INITIAL_BACKOFF = 10;

/** A search that gave no trajectory. */
interface FailedSearch {
  readonly from: Prediction;
  readonly status: PlanResult['status'];
  /** Within the margin, a small pose error can decide whether a path exists. */
  readonly wasWithinMargin: boolean;
  /** The number of consecutive failures. */
  readonly count: number;
}

export class Schedule {
  private now = 0;
  private searchedAt = -Infinity;
  private failure: FailedSearch | undefined;
  /** Whether any space was freed, or any cost changed, since the last search. */
  private hasOpened = false;
  private isOnOpenedRoute = false;
  private backoff = INITIAL_BACKOFF;
  private backoffEndTime = 0;

  constructor(private readonly config: NavigationConfig) {}

  get hasIntervalElapsed(): boolean {
    return this.now >= this.searchedAt + MIN_SEARCH_INTERVAL;
  }

  /** For a robot that has a path. */
  get isImprovementSearchDue(): boolean {
    return this.isOpeningDue && this.now >= this.backoffEndTime;
  }

  get isOpeningDue(): boolean {
    return this.hasOpened && this.hasIntervalElapsed;
  }

  /** For a robot that has no path. */
  isRetryDue({ prediction, motion }: TrackingState): boolean {
    if (this.failure === undefined || this.isOpeningDue) return true;
    const { from, status, wasWithinMargin, count } = this.failure;
    if (status === 'goal-blocked') return false;
    // A robot that was too fast gets one retry at half the speed, which may avoid the stop.
    if (from.speed !== 0)
      return isAtRest(motion) || (status === 'solved' && count === 1 && Math.abs(prediction.speed / from.speed) <= 0.5);
    if (computePointDistance(prediction, from) > getStartTolerance(this.config)) return this.hasIntervalElapsed;
    const error = computePoseError(prediction, from, this.config);
    const hasShifted = error > (wasWithinMargin ? getToleratedError(this.config) / 10 : getStartTolerance(this.config));
    return hasShifted && this.now >= this.searchedAt + MIN_SEARCH_INTERVAL * 2 ** (count - 1);
  }

  advanceTime(seconds: number): void {
    this.now += seconds;
  }

  recordOpening(): void {
    this.hasOpened = true;
  }

  /** Marks the openings so far as irrelevant. */
  dismissOpenings(): void {
    this.searchedAt = this.now;
    this.hasOpened = false;
  }

  /** `failure` is passed if the search leaves the robot without a path. */
  recordSearch(failure?: Omit<FailedSearch, 'count'>): void {
    const count = this.hasOpened ? 1 : (this.failure?.count ?? 0) + 1;
    this.failure = failure && { ...failure, count };
    this.searchedAt = this.now;
    this.hasOpened = false;
  }

  recordSwitch(): void {
    this.isOnOpenedRoute = true;
  }

  /** The backoff keeps a door that opens and closes repeatedly from making the robot oscillate. */
  recordBlock(): void {
    if (!this.isOnOpenedRoute) return;
    this.isOnOpenedRoute = false;
    this.backoffEndTime = this.now + this.backoff;
    this.backoff *= 2;
  }
}
