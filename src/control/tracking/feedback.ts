// The control law on one leg: the trajectory's feedforward motion, plus feedback on the tracking error.
import { computeNorm, toFrame, wrapAngle, type Pose } from '../../geometry/pose.js';
import type { Leg } from '../legs.js';
import { DEFAULT_SPIN_RATE, computeSpeedLimit } from '../../trajectory/speed-limit.js';
import { AT_REST, clampMagnitude, type Motion, type State, type TrackedDynamics } from './dynamics.js';

/** The robot's position relative to a leg. */
export interface Projection {
  /** The arc length of `nearest`. It never decreases, so a path that crosses itself is followed in order. */
  readonly progress: number;
  readonly nearest: Pose;
  /** The robot's own arc length: negative before the leg's start, and above the leg's length after its end. */
  readonly distance: number;
  /** Positive to the left of the direction of travel. */
  readonly offset: number;
}

/** The ratio of the commanded speed to the trajectory's. A robot at its limits would have no authority for feedback. */
const SPEED_RATIO = 0.98;
/** An error decays over the distance driven in this many seconds, but over at least this ratio of the turning radius. */
const SETTLING_TIME = 0.6;
const SETTLING_RADII = 0.4;
/** Radians between the robot and the path while it converges. */
const MAX_APPROACH_ANGLE = 0.6;
/** Seconds. The speed falls linearly with the steering lag, and is 0 at this value. */
const MAX_STEERING_LAG = 0.3;
/** An omni robot steers with its velocity, so a lag never reduces its speed below this ratio. */
const MIN_COURSE_SPEED_RATIO = 0.1;

/** Advances from `progress` to the foot of the perpendicular from `pose`, in steps of at most `maxStep`. */
export function projectOntoLeg(leg: Leg, progress: number, pose: Pose, maxStep: number): Projection {
  for (let step = 0; ; step++) {
    const nearest = leg.getPose(progress);
    const { x, y } = toFrame({ ...nearest, theta: leg.getCourse(progress) }, pose.x, pose.y);
    if (x <= 1e-4 * maxStep || progress === leg.length || step === 32)
      return { progress, nearest, distance: progress + x, offset: y };
    progress = Math.min(leg.length, progress + Math.min(x, maxStep));
  }
}

/** With `isStarting`, the robot is at rest and stays so until its steering has reached the target. */
export function computeDriveMotion(
  leg: Leg,
  { progress, nearest, distance, offset }: Projection,
  { pose, motion }: State,
  dt: number,
  dynamics: TrackedDynamics,
  isStarting: boolean,
): Motion {
  const { direction } = leg;
  const currentSpeed = Math.abs(motion.speed);
  const plannedSpeed = Math.min(
    computePlannedSpeed(leg, distance, dt, dynamics),
    computeStoppableSpeed(leg.length - distance, currentSpeed, dt, dynamics),
  );
  const nextSpeed = Math.min(plannedSpeed, currentSpeed + dynamics.maxAcceleration * dt);
  const travel = Math.min((currentSpeed + nextSpeed) / 2, plannedSpeed) * dt;
  const radius = dynamics.turningRadius ?? dynamics.wheelbase ?? dynamics.maxSpeed * SETTLING_TIME * 0.5;
  const settlingDistance = Math.max(SETTLING_RADII * radius, SETTLING_TIME * currentSpeed);
  // With the heading gain below, this damps the offset critically.
  const approachAngle = -clampMagnitude(Math.atan(offset / (2 * settlingDistance)), MAX_APPROACH_ANGLE);
  const headingError = wrapAngle(pose.theta - nearest.theta);
  const feedforward = computePlannedCurvature(leg, progress, travel, currentSpeed, dt, dynamics);
  if (dynamics.drive === 'omni') {
    const course = leg.getCourse(Math.min(leg.length, progress + travel / 2)) + 2 * approachAngle;
    const omega = direction * nextSpeed * feedforward - headingError / Math.max(SETTLING_TIME / 2, 2 * dt);
    const slip = wrapAngle(course - pose.theta - (omega * dt) / 2);
    // At `maxLateralAcceleration`, only a lower speed lets the course catch up.
    const courseTime =
      (currentSpeed * Math.abs(wrapAngle(slip - motion.slip))) / (dynamics.maxLateralAcceleration ?? Infinity);
    const ratio = Math.max(MIN_COURSE_SPEED_RATIO, 1 - Math.max(0, courseTime - 2 * dt) / MAX_STEERING_LAG);
    return { speed: ratio * plannedSpeed, slip, omega, curvature: 0 };
  }
  const feedback = (direction * 2 * (approachAngle - headingError)) / Math.max(settlingDistance, 4 * travel);
  const curvature = clampMagnitude(feedforward + feedback, 1 / (dynamics.turningRadius ?? 0));
  const currentCurvature =
    dynamics.drive === 'car' ? motion.curvature : currentSpeed === 0 ? 0 : motion.omega / motion.speed;
  const steeringTime = computeSteeringTime(currentCurvature, curvature, currentSpeed, dynamics);
  const lag = Math.max(0, steeringTime - 2 * dt);
  const ratio = isStarting && steeringTime > dt / 4 ? 0 : Math.max(0, 1 - lag / MAX_STEERING_LAG);
  // The turning limits apply to the current curvature as well as to the target.
  const maxSpeed = computeSpeedLimit(direction, Math.max(Math.abs(currentCurvature), Math.abs(curvature)), dynamics);
  const speed = direction * Math.min(ratio * plannedSpeed, maxSpeed);
  return { speed, slip: 0, omega: speed * curvature, curvature };
}

/** Returns the fastest turn in place that can still stop after `angle` radians. */
export function computeSpinMotion(angle: number, { omega }: Motion, dt: number, dynamics: TrackedDynamics): Motion {
  const { maxTurnRate = DEFAULT_SPIN_RATE, maxAngularAcceleration } = dynamics;
  // A rotation of π in one step would be indistinguishable from one in the opposite direction.
  let rate = Math.min(maxTurnRate, Math.min(Math.abs(angle), Math.PI / 2) / dt);
  if (maxAngularAcceleration !== undefined) {
    const remaining = Math.max(Math.abs(angle) / 4, Math.abs(angle) - Math.abs(omega) * dt);
    const maxRateChange = maxAngularAcceleration * dt;
    rate = Math.min(rate, SPEED_RATIO * Math.sqrt(2 * maxAngularAcceleration * remaining) - maxRateChange / 4);
    rate = Math.max(rate, Math.min(Math.abs(angle) / (2 * dt), maxRateChange / 2, maxTurnRate));
  }
  return { ...AT_REST, omega: Math.sign(angle) * rate };
}

/** Returns the trajectory's speed by arc length and not by time, so a delayed robot does not have to catch up. */
function computePlannedSpeed(leg: Leg, distance: number, dt: number, dynamics: TrackedDynamics): number {
  const { maxAcceleration, maxBraking = maxAcceleration } = dynamics;
  const start = Math.max(0, Math.min(leg.length, distance));
  const startTime = leg.getTime(start);
  const endTime = startTime + SPEED_RATIO * dt;
  const mean = Math.max(0, leg.getDistance(endTime) - start) / dt;
  const change = SPEED_RATIO * (leg.getSpeed(endTime) - leg.getSpeed(startTime));
  const speed = Math.max(
    mean / 2,
    mean + (change / 2) * computeRampRatio(change, dt * (change > 0 ? maxAcceleration : maxBraking)),
  );
  const distanceToStart = Math.max(0, -distance);
  return Math.min(computeNorm(speed, Math.sqrt(maxBraking * distanceToStart)), speed + distanceToStart / dt);
}

/**
 * Returns the highest speed command that, held for `dt` and followed by full braking, stops the robot within
 * `remaining`. Without this bound, a long step overshoots a cusp by millimetres, which a parking bay may not have.
 */
function computeStoppableSpeed(remaining: number, speed: number, dt: number, dynamics: TrackedDynamics): number {
  const { maxAcceleration, maxBraking = maxAcceleration } = dynamics;
  // The distance for the command v is v × dt + v² / (2 × maxBraking), less the ramp's (v − speed)² / (2 × rate).
  const canHoldSpeed = speed * dt + speed ** 2 / (2 * maxBraking) <= remaining;
  const rate = canHoldSpeed ? maxAcceleration : -maxBraking;
  const quadratic = 1 / (2 * maxBraking) - 1 / (2 * rate);
  const linear = dt + speed / rate;
  const constant = remaining + speed ** 2 / (2 * rate);
  const discriminant = linear ** 2 + 4 * quadratic * constant;
  if (discriminant < 0) return canHoldSpeed ? Infinity : 0;
  const root = Math.sqrt(discriminant);
  return Math.max(0, canHoldSpeed ? (2 * constant) / (linear + root) : (root - linear) / (2 * quadratic));
}

function computePlannedCurvature(
  leg: Leg,
  progress: number,
  travel: number,
  speed: number,
  dt: number,
  dynamics: TrackedDynamics,
): number {
  const end = Math.min(leg.length, progress + travel);
  const first = leg.getCurvature(progress);
  if (end - progress <= 1e-6 * dynamics.maxSpeed * dt) return first;
  const last = leg.getCurvature(end);
  const mean = wrapAngle(leg.getPose(end).theta - leg.getPose(progress).theta) / (leg.direction * (end - progress));
  return mean + (last - mean) * computeRampRatio(computeSteeringTime(first, last, speed, dynamics), dt);
}

/** Returns the ratio of a step that the actuators need for `change`. A command leads the step's mean by as much. */
function computeRampRatio(change: number, maxChange: number): number {
  return Math.min(1, Math.abs(change) / maxChange);
}

function computeSteeringTime(from: number, to: number, speed: number, dynamics: TrackedDynamics): number {
  const { wheelbase = 0, maxSteeringRate = Infinity, maxAngularAcceleration = Infinity } = dynamics;
  const angle = Math.abs(Math.atan(wheelbase * to) - Math.atan(wheelbase * from));
  return Math.max(angle / maxSteeringRate, (speed * Math.abs(to - from)) / maxAngularAcceleration);
}
