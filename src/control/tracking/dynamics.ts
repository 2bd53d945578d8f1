// The robot's response to commands: latency and rate limits. The simulator and the tracker share this model.
import { integrateArc, wrapAngle, type Pose } from '../../geometry/pose.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import type { Vehicle } from '../../robot/vehicle.js';

/** An omitted limit is infinite. */
export interface Dynamics extends Partial<MotionLimits> {
  readonly drive: Vehicle['drive'];
  readonly turningRadius?: number;
}

export type TrackedDynamics = Dynamics & MotionLimits;

/** The actual or commanded state of the actuators. */
export interface Motion {
  /** Negative in reverse, but never for an omni robot, which reverses with a `slip` of π. */
  readonly speed: number;
  /** The angle from the heading to the velocity of an omni robot. */
  readonly slip: number;
  readonly omega: number;
  /** The curvature that a car's steering angle gives. */
  readonly curvature: number;
}

export interface State {
  readonly pose: Pose;
  readonly motion: Motion;
}

export const AT_REST: Motion = { speed: 0, slip: 0, omega: 0, curvature: 0 };
/** Seconds. */
const MAX_INTEGRATION_STEP = 0.01;

export function clampMagnitude(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}

export function moveToward(current: number, target: number, maxChange: number): number {
  return Math.abs(target - current) <= maxChange ? target : current + Math.sign(target - current) * maxChange;
}

export function isAtRest({ speed, omega }: Motion): boolean {
  return speed === 0 && omega === 0;
}

/** Returns the motion of a robot whose velocity is along its heading. */
export function createRollingMotion(speed: number, curvature: number, { drive }: Dynamics): Motion {
  const omega = speed * curvature;
  if (drive === 'omni' && speed < 0) return { speed: -speed, slip: Math.PI, omega, curvature };
  return { speed, slip: 0, omega, curvature };
}

/** Returns the motion nearest to `target` that the limits allow `dt` seconds after `current`. */
export function applyRateLimits(current: Motion, target: Motion, dt: number, dynamics: Dynamics): Motion {
  const { drive, maxTurnRate = Infinity, maxAngularAcceleration = Infinity } = dynamics;
  if (drive === 'car') return applyCarRateLimits(current, target, dt, dynamics);
  const omega = moveToward(current.omega, clampMagnitude(target.omega, maxTurnRate), maxAngularAcceleration * dt);
  if (drive === 'differential')
    return { speed: limitSpeed(current.speed, target.speed, dt, dynamics), slip: 0, omega, curvature: 0 };
  // A zero velocity has no direction, so braking to it keeps the slip.
  const slipChange = current.speed === 0 || target.speed === 0 ? 0 : wrapAngle(target.slip - current.slip);
  const isReversal = Math.abs(slipChange) > Math.PI / 2;
  const speed = limitSpeed(current.speed, isReversal ? 0 : target.speed, dt, dynamics);
  if (current.speed === 0) return { ...target, speed, omega };
  // The course changes by the sum of the body's rotation and the change of slip.
  const maxCourseChange = ((dynamics.maxLateralAcceleration ?? Infinity) * dt) / Math.max(speed, current.speed);
  const courseChange = isReversal ? 0 : clampMagnitude(slipChange + omega * dt, maxCourseChange);
  return { speed, slip: wrapAngle(current.slip + courseChange - omega * dt), omega, curvature: 0 };
}

function applyCarRateLimits(current: Motion, target: Motion, dt: number, dynamics: Dynamics): Motion {
  const { turningRadius = 0, maxAngularAcceleration = Infinity } = dynamics;
  const maxOmegaChange = maxAngularAcceleration * dt;
  const targetSpeed = limitSpeed(current.speed, target.speed, dt, dynamics);
  const speed = moveToward(current.speed, targetSpeed, maxOmegaChange / Math.abs(current.curvature));
  let curvature = clampMagnitude(target.curvature, 1 / turningRadius);
  if (speed !== 0 && maxOmegaChange < Infinity)
    curvature = moveToward(current.omega, speed * curvature, maxOmegaChange) / speed;
  curvature = limitSteering(current.curvature, curvature, dt, dynamics);
  return { speed, slip: 0, omega: speed * curvature, curvature };
}

/** Returns the curvature nearest to `target` that `maxSteeringRate` allows `dt` seconds after `current`. */
export function limitSteering(current: number, target: number, dt: number, dynamics: Dynamics): number {
  const { wheelbase = 0, maxSteeringRate } = dynamics;
  if (maxSteeringRate === undefined) return target;
  const angle = moveToward(Math.atan(wheelbase * current), Math.atan(wheelbase * target), maxSteeringRate * dt);
  return Math.tan(angle) / wheelbase;
}

function limitSpeed(current: number, target: number, dt: number, dynamics: Dynamics): number {
  const { maxSpeed = Infinity, maxReverseSpeed = maxSpeed } = dynamics;
  const { maxAcceleration = Infinity, maxBraking = maxAcceleration } = dynamics;
  const allowed = Math.max(-maxReverseSpeed, Math.min(maxSpeed, target));
  if (current * allowed >= 0)
    return moveToward(current, allowed, dt * (Math.abs(allowed) > Math.abs(current) ? maxAcceleration : maxBraking));
  const timeAfterStop = dt - Math.abs(current) / maxBraking;
  return timeAfterStop > 0
    ? moveToward(0, allowed, timeAfterStop * maxAcceleration)
    : moveToward(current, 0, dt * maxBraking);
}

/** Returns the state after `command` has been held for `duration` seconds. */
export function integrateCommand(
  { pose, motion }: State,
  command: Motion,
  duration: number,
  dynamics: Dynamics,
  maxStep = MAX_INTEGRATION_STEP,
): State {
  const stepCount = Math.ceil(duration / maxStep - 1e-9);
  const dt = duration / stepCount;
  for (let step = 0; step < stepCount; step++) {
    const { speed, slip, omega } = applyRateLimits(motion, command, dt / 2, dynamics);
    const { x, y } = integrateArc({ x: pose.x, y: pose.y, theta: pose.theta + slip }, speed * dt, omega * dt);
    pose = { x, y, theta: wrapAngle(pose.theta + omega * dt) };
    motion = applyRateLimits(motion, command, dt, dynamics);
  }
  return { pose, motion };
}

/** The commands that have been sent and have not yet taken effect. Their durations sum to the latency. */
export class CommandQueue {
  private readonly queue: { readonly command: Motion; duration: number }[];

  constructor(
    private readonly dynamics: Dynamics,
    latency: number,
    initialMotion: Motion,
  ) {
    this.queue = latency > 0 ? [{ command: initialMotion, duration: latency }] : [];
  }

  get isIdle(): boolean {
    return this.queue.every(({ command }) => isAtRest(command));
  }

  /** Sends a command for `dt` seconds, and returns the state after that time. */
  sendCommand(state: State, command: Motion, dt: number): State {
    const { queue } = this;
    queue.push({ command, duration: dt });
    for (let remaining = dt; remaining > 0 && queue.length > 0;) {
      const duration = Math.min(remaining, queue[0].duration);
      state = integrateCommand(state, queue[0].command, duration, this.dynamics);
      remaining -= duration;
      queue[0].duration -= duration;
      if (queue[0].duration === 0) queue.shift();
    }
    return state;
  }

  /** Returns the state at the time when the next command takes effect. */
  predictState(state: State): State {
    for (const { command, duration } of this.queue) state = integrateCommand(state, command, duration, this.dynamics);
    return state;
  }
}
