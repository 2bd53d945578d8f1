// The tracker's state machine: the current leg, the phase on it, and the next command. A clone can be simulated ahead.
import { computePointDistance, wrapAngle, type Pose } from '../../geometry/pose.js';
import { sliceSegment, type Segment } from '../../geometry/segment.js';
import { groupIntoLegs, type Leg } from '../legs.js';
import type { DriveStatus } from '../controller.js';
import type { Trajectory } from '../../trajectory/trajectory.js';
import { applyBraking, type Braking } from './braking.js';
import { applyRateLimits, AT_REST, clampMagnitude, isAtRest, type Motion, type State } from './dynamics.js';
import type { TrackedDynamics } from './dynamics.js';
import { computeDriveMotion, computeSpinMotion, projectOntoLeg } from './feedback.js';

export interface Tolerances {
  readonly maxError: number;
  readonly goalTolerance: number;
}

export interface ControlOutput {
  readonly command: Motion;
  /** The pose on the path that corresponds to the robot's. */
  readonly reference: Pose;
  readonly status: DriveStatus;
}

/** A leg is complete when less than this ratio of `goalTolerance` remains. */
const LEG_END_RATIO = 0.005;
/** Radians. A turn in place ends within this heading error. */
const ALIGNMENT_TOLERANCE = 2e-3;
/** Radians. Above this heading error, a robot that can turn in place does so before it drives. */
const MAX_START_HEADING_ERROR = 0.1;
const MAX_HEADING_ERROR = 1;
const MAX_GOAL_HEADING_ERROR = 0.2;
/** A smaller fraction of a segment is rounding error. */
const FRACTION_EPSILON = 1e-9;

export class Follower {
  /** Once set, the robot stops on the path and stays at rest. */
  braking: Braking | undefined;
  /** Applies in addition to the trajectory's speed. */
  speedLimit = Infinity;
  private readonly end: Pose;
  private readonly legs: readonly Leg[];
  private legIndex = 0;
  /** Arc length on the current leg, or radians in a turn in place. */
  private progress = 0;
  private phase: 'aligning' | 'starting' | 'moving' | 'stopping' = 'starting';
  private hasArrived = false;
  private isFinalAlignmentEnabled = true;

  constructor(
    trajectory: Trajectory,
    readonly dynamics: TrackedDynamics,
    private readonly tolerances: Tolerances,
  ) {
    this.end = trajectory.path.end;
    this.legs = groupIntoLegs(trajectory.pieces);
  }

  get isPastLastLeg(): boolean {
    return this.legIndex === this.legs.length;
  }

  clone(): Follower {
    return Object.assign(Object.create(Follower.prototype) as Follower, this);
  }

  skipFinalAlignment(): void {
    this.isFinalAlignmentEnabled = false;
  }

  /** Returns the rest of the path, from the projection of `pose`. */
  getRemainingSegments(pose: Pose): Segment[] {
    return this.legs.slice(this.legIndex).flatMap((leg, index) => {
      let progress = index === 0 ? this.progress : 0;
      if (index === 0 && leg.length > 0) ({ progress } = projectOntoLeg(leg, progress, pose, this.tolerances.maxError));
      return leg.pieces.flatMap(({ segment, startDistance }) => {
        const fraction =
          (progress - (startDistance - leg.pieces[0].startDistance)) / (segment.length || segment.rotation);
        return fraction > 1 - FRACTION_EPSILON
          ? []
          : [sliceSegment(segment, fraction > FRACTION_EPSILON ? fraction : 0, 1)];
      });
    });
  }

  /**
   * Returns the next command, within the rate limits after `state.motion`, which is the previous command.
   * `acceleration` is that command's. `restPose` is the measured pose, and is given only if the robot is at rest.
   */
  computeCommand(state: State, dt: number, acceleration = 0, restPose?: Pose): ControlOutput {
    const { command, reference, status } =
      this.followLegs(state, dt) ?? this.alignAtEnd(state, dt) ?? this.checkArrival(state, restPose);
    const { braking, dynamics } = this;
    const target = braking ? applyBraking(command, state.motion, acceleration, braking, dt, dynamics) : command;
    return { command: limitCommand(state.motion, target, dt, dynamics), reference, status };
  }

  private startLeg(legIndex: number, progress = 0): void {
    this.legIndex = legIndex;
    this.progress = progress;
    this.phase = 'starting';
  }

  /** Returns undefined after the last leg. */
  private followLegs(state: State, dt: number): ControlOutput | undefined {
    for (; !this.isPastLastLeg; this.startLeg(this.legIndex + 1)) {
      const leg = this.legs[this.legIndex];
      const output = leg.length === 0 ? this.turnInPlace(leg, state, dt) : this.driveLeg(leg, state, dt);
      if (this.phase !== 'stopping' || output.status === 'lost' || !isAtRest(state.motion)) return output;
    }
    return undefined;
  }

  /** Turns in the planned direction, which need not be the shorter one. */
  private turnInPlace(leg: Leg, { pose, motion }: State, dt: number): ControlOutput {
    const { from, rotation } = leg.pieces[0].segment;
    if (computePointDistance(pose, from) > this.tolerances.maxError) return createStop(motion, from, 'lost');
    this.progress += wrapAngle(pose.theta - from.theta - this.progress);
    const turned = Math.max(Math.min(0, rotation), Math.min(Math.max(0, rotation), this.progress));
    const reference = { x: from.x, y: from.y, theta: from.theta + turned };
    const remaining = rotation - this.progress;
    if (this.isTurnComplete(remaining, motion, dt)) this.phase = 'stopping';
    if (this.phase === 'stopping' || motion.speed !== 0) return createStop(motion, reference, 'tracking');
    return { command: computeSpinMotion(remaining, motion, dt, this.dynamics), reference, status: 'tracking' };
  }

  /** Noise may carry the heading past its target, so a turn also ends there if its overshoot will be small. */
  private isTurnComplete(remaining: number, { omega }: Motion, dt: number): boolean {
    const maxOvershoot = MAX_START_HEADING_ERROR / 4;
    const overshoot = omega ** 2 / (2 * (this.dynamics.maxAngularAcceleration ?? Infinity));
    const isPast =
      remaining * omega < 0 &&
      Math.abs(remaining) < Math.min(maxOvershoot, Math.abs(omega) * dt + 5 * ALIGNMENT_TOLERANCE);
    return (Math.abs(remaining) <= ALIGNMENT_TOLERANCE || isPast) && overshoot < maxOvershoot;
  }

  private driveLeg(leg: Leg, state: State, dt: number): ControlOutput {
    const { pose, motion } = state;
    const { dynamics } = this;
    const { maxError, goalTolerance } = this.tolerances;
    const projection = projectOntoLeg(leg, this.progress, pose, Math.max(maxError, Math.abs(motion.speed) * dt));
    const reference = projection.nearest;
    this.progress = projection.progress;
    if (computePointDistance(pose, reference) > maxError) return createStop(motion, reference, 'lost');
    const headingError = wrapAngle(reference.theta - pose.theta);
    const maxHeadingError = this.phase === 'starting' ? MAX_START_HEADING_ERROR : MAX_HEADING_ERROR;
    if (Math.abs(headingError) > maxHeadingError && dynamics.drive !== 'car' && motion.speed === 0)
      this.phase = 'aligning';
    if (this.phase === 'aligning') {
      if (!this.isTurnComplete(headingError, motion, dt))
        return { command: computeSpinMotion(headingError, motion, dt, dynamics), reference, status: 'tracking' };
      this.phase = 'starting';
    }
    if (Math.abs(headingError) > MAX_HEADING_ERROR) return createStop(motion, reference, 'lost');
    if (leg.length - projection.distance <= LEG_END_RATIO * goalTolerance) this.phase = 'stopping';
    if (this.phase === 'stopping') return createStop(motion, reference, 'tracking');
    if (motion.speed !== 0) this.phase = 'moving';
    const command = computeDriveMotion(leg, projection, state, dt, dynamics, this.phase === 'starting');
    return {
      command: { ...command, speed: clampMagnitude(command.speed, this.speedLimit) },
      reference,
      status: 'tracking',
    };
  }

  /** A robot that can turn in place removes its remaining heading error. */
  private alignAtEnd({ pose, motion }: State, dt: number): ControlOutput | undefined {
    const { end, dynamics } = this;
    if (dynamics.drive === 'car' || this.hasArrived || !this.isFinalAlignmentEnabled) return undefined;
    if (computePointDistance(pose, end) > this.tolerances.goalTolerance) return undefined;
    const headingError = wrapAngle(end.theta - pose.theta);
    if (Math.abs(headingError) > MAX_START_HEADING_ERROR / 3) this.phase = 'aligning';
    if (this.isTurnComplete(headingError, motion, dt)) this.phase = 'stopping';
    if (this.phase !== 'aligning') return undefined;
    return { command: computeSpinMotion(headingError, motion, dt, dynamics), reference: end, status: 'tracking' };
  }

  private checkArrival({ pose, motion }: State, restPose: Pose | undefined): ControlOutput {
    const { end } = this;
    const { maxError, goalTolerance } = this.tolerances;
    if (restPose === undefined || !isAtRest(motion)) return createStop(motion, end, 'tracking');
    const isAtEnd = (each: Pose): boolean =>
      computePointDistance(each, end) <= goalTolerance &&
      Math.abs(wrapAngle(each.theta - end.theta)) <= MAX_GOAL_HEADING_ERROR;
    const leg = this.legs.at(-1);
    // A robot that has stopped short drives the rest. One that has arrived does not restart by itself.
    if (leg?.length && !this.hasArrived) {
      const shortfall = leg.length - projectOntoLeg(leg, leg.length, pose, maxError).distance;
      if (shortfall > goalTolerance / 2) {
        this.startLeg(this.legs.length - 1, leg.length);
        return createStop(motion, end, 'tracking');
      }
    }
    if (!isAtEnd(pose)) return createStop(motion, end, 'lost');
    this.hasArrived ||= isAtEnd(restPose);
    return createStop(motion, end, isAtEnd(restPose) ? 'arrived' : 'tracking');
  }
}

/** Brakes along the current arc. */
function createStop({ slip, curvature }: Motion, reference: Pose, status: DriveStatus): ControlOutput {
  return { command: { ...AT_REST, slip, curvature }, reference, status };
}

/** Returns the command nearest to `target` that the limits allow after `previous`. */
export function limitCommand(previous: Motion, target: Motion, dt: number, dynamics: TrackedDynamics): Motion {
  const { drive, maxLateralAcceleration = Infinity, maxTurnRate = Infinity } = dynamics;
  if (drive === 'omni') return applyRateLimits(previous, target, dt, dynamics);
  const { speed } = applyRateLimits(previous, target, dt, dynamics);
  const maxOmega = Math.min(maxTurnRate, maxLateralAcceleration / Math.abs(speed));
  if (drive === 'car') {
    const curvature = clampMagnitude(target.curvature, maxOmega / Math.abs(speed));
    return applyRateLimits(previous, { ...target, curvature }, dt, dynamics);
  }
  // Omega is scaled with the rate-limited speed, so the curvature holds while the speed changes.
  const isBraking = isAtRest(target) && target.curvature === 0 && speed !== 0 && previous.speed !== 0;
  const curvature = isBraking ? previous.omega / previous.speed : target.curvature;
  const omega = speed === 0 ? target.omega : clampMagnitude(speed * curvature, maxOmega);
  return applyRateLimits(previous, { ...target, omega }, dt, dynamics);
}
