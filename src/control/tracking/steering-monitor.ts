// A car's steering angle cannot be inferred at rest. Where someone else may have changed it, the car starts at a crawl.
import { computePointDistance, type Pose } from '../../geometry/pose.js';
import type { TrackedDynamics } from './dynamics.js';
import { DISTURBANCE_TIMEOUT, type Estimate } from './estimator.js';

/** As ratios of `maxError`: the length of the crawl, and the commanded travel that shows a stall. */
const CRAWL_RATIO = 0.25;
const STALL_RATIO = 1.5;
/** Radians: the smallest steering angle whose loss matters. */
const MIN_ANGLE = 0.1;
/** Seconds at `maxAcceleration`. A pose jump at a higher speed is a relocalization. */
const MAX_NUDGE_SPEED_TIME = 0.75;

export class SteeringMonitor {
  /** The pose at which the steering angle became unknown, until the crawl from there is complete. */
  private crawlStart: Pose | undefined;
  /** The last pose at which the robot was seen to move, and the travel that has been commanded since. */
  private progress: { readonly pose: Pose; commandedTravel: number } | undefined;

  constructor(private readonly maxError: number) {}

  /**
   * Returns the speed limit for a step whose measurement has no curvature. At that speed, the steering reaches its
   * lock within the crawl. `isIdle`: the robot has no path to drive, so another node may be commanding it.
   */
  updateSpeedLimit(estimate: Estimate, isIdle: boolean, dt: number, dynamics: TrackedDynamics): number {
    const { wheelbase = 0, turningRadius = wheelbase, maxSteeringRate, maxAcceleration } = dynamics;
    if (maxSteeringRate === undefined) return Infinity;
    const { current, measuredPose, previousCommand, hasJumped, timeSinceDisturbance } = estimate;
    const crawlLength = CRAWL_RATIO * this.maxError;
    if (this.progress === undefined || computePointDistance(measuredPose, this.progress.pose) > crawlLength)
      this.progress = { pose: measuredPose, commandedTravel: 0 };
    const speed = Math.abs(previousCommand.speed);
    this.progress.commandedTravel += speed * dt;

    const isStalled = this.progress.commandedTravel > STALL_RATIO * this.maxError + speed * dt;
    const isNudged = hasJumped && speed <= MAX_NUDGE_SPEED_TIME * maxAcceleration;
    const wasStopped = speed === 0 && timeSinceDisturbance < DISTURBANCE_TIMEOUT;
    const mayBeCentered = isIdle && speed === 0 && Math.abs(wheelbase * previousCommand.curvature) > MIN_ANGLE;
    if (isStalled || isNudged || wasStopped || mayBeCentered) this.crawlStart = current.pose;
    else if (this.crawlStart && computePointDistance(current.pose, this.crawlStart) >= crawlLength)
      this.crawlStart = undefined;
    return this.crawlStart ? (crawlLength * maxSteeringRate) / Math.atan(wheelbase / turningRadius) : Infinity;
  }
}
