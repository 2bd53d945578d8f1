// Estimates the robot's state from its measurements and from the commands that were sent.
import { validatePose, validateFinite } from '../../core/options.js';
import {
  computePointDistance,
  computeNorm,
  toPose,
  wrapAngle,
  type Pose,
  type PoseInput,
} from '../../geometry/pose.js';
import { clampMagnitude, CommandQueue, createRollingMotion, limitSteering, moveToward } from './dynamics.js';
import type { Dynamics, Motion, State, TrackedDynamics } from './dynamics.js';
import { ResidualMonitor, SPEED_TOLERANCE, type Disturbance, type Residual } from './residuals.js';

export interface EstimatorOptions {
  /** The model of the robot itself, whose limits may exceed the trajectory's. */
  readonly plant: Dynamics;
  readonly latency: number;
  readonly poseSmoothing: number;
  readonly maxError: number;
}

export interface Estimate {
  readonly measuredPose: Pose;
  /** At the time of the measurement. */
  readonly current: State;
  /** At the time when the next command takes effect. */
  readonly predicted: State;
  /** The previous command, moved to within reach of `predicted.motion`. The next one is rate-limited from it. */
  readonly previousCommand: Motion;
  readonly commandQueue: CommandQueue;
  readonly residual?: Residual;
  readonly isDisturbed: boolean;
  /** Seconds since the last disturbance before this step. */
  readonly timeSinceDisturbance: number;
  /** Whether the pose has jumped by more than the commanded motion explains. */
  readonly hasJumped: boolean;
  /** The number of measurements since the pose filter was reset. */
  readonly sampleCount: number;
}

/** Radians. A larger innovation resets the pose filter. */
const MAX_HEADING_INNOVATION = 0.2;
/** As a ratio of `maxSpeed`. */
const MAX_VELOCITY_ERROR_RATIO = 1.5;
/** The smallest jump: in position as a ratio of `maxError`, and in heading in radians. */
const MIN_JUMP_RATIO = 0.2;
const MIN_JUMP_ANGLE = 0.1;
/** Seconds after a disturbance for which the robot may still be ignoring its commands. */
export const DISTURBANCE_TIMEOUT = 1.5;
/** Odometry drifts with distance, so the filter's time constant grows as the speed falls, up to this factor. */
const MAX_SMOOTHING_FACTOR = 3;
/** Seconds at the rate limits by which a command may lead the actual motion. It leaves room for actuator lag. */
const MAX_COMMAND_LEAD = 0.15;
/** The same while braking. It is longer, because raising the commanded speed weakens the braking of such an actuator. */
const MAX_BRAKING_LEAD = 0.5;

export function validateMeasurement(measurement: unknown): asserts measurement is PoseInput {
  validatePose(measurement, 'pose');
  if (measurement.speed !== undefined) validateFinite(measurement.speed, 'pose.speed');
  if (measurement.curvature !== undefined) validateFinite(measurement.curvature, 'pose.curvature');
}

export class StateEstimator {
  private readonly residuals = new ResidualMonitor();
  /** The last step: its estimate, command and duration, and the state that the model expects after it. */
  private step: { estimate: Estimate; command: Motion; dt: number; expected: State } | undefined;

  constructor(
    private readonly initialMotion: Motion,
    private readonly options: EstimatorOptions,
  ) {}

  /** Changes nothing. `recordCommand` commits the result. */
  estimateState(measurement: PoseInput, dynamics: TrackedDynamics): Estimate {
    validateMeasurement(measurement);
    const measuredPose = toPose(measurement);
    if (this.step === undefined) return this.createFirstEstimate(measurement, dynamics);
    const { estimate: last, command, dt, expected } = this.step;
    const residual = computeResidual(last, expected.pose, measuredPose, dt);
    const disturbance = this.residuals.findDisturbance(residual, dynamics);
    // An isolated one-step residual is a displacement or a relocalization, and says nothing about the velocity.
    const isMotionWrong = disturbance !== undefined && (disturbance.stepCount > 1 || last.isDisturbed);
    const inferred = isMotionWrong ? inferMotion(expected, disturbance, dynamics) : expected.motion;
    const { maxError, poseSmoothing } = this.options;
    const timeSinceDisturbance = dt + (last.isDisturbed ? 0 : last.timeSinceDisturbance);
    const hasJumped =
      disturbance !== undefined &&
      (computeNorm(residual.x, residual.y) > MIN_JUMP_RATIO * maxError + residual.travel ||
        Math.abs(residual.theta) > MIN_JUMP_ANGLE + residual.rotation);
    // A jump just after a disturbance suggests a robot that was stopped and then moved, so commands restart from rest.
    const isRestart = hasJumped && timeSinceDisturbance < DISTURBANCE_TIMEOUT && measurement.speed === undefined;
    const motion = applyMeasuredMotion(inferred, measurement, dynamics);

    const headingInnovation = wrapAngle(measuredPose.theta - expected.pose.theta);
    const isReset =
      disturbance !== undefined ||
      computePointDistance(measuredPose, expected.pose) > maxError ||
      Math.abs(headingInnovation) > MAX_HEADING_INNOVATION;
    const sampleCount = isReset ? 1 : last.sampleCount + 1;
    const smoothingFactor = Math.min(MAX_SMOOTHING_FACTOR, dynamics.maxSpeed / Math.abs(motion.speed));
    const gain = Math.max(1 / sampleCount, 1 - Math.exp(-dt / (poseSmoothing * smoothingFactor)));
    const { x, y, theta } = expected.pose;
    const pose = {
      x: x + gain * (measuredPose.x - x),
      y: y + gain * (measuredPose.y - y),
      theta: wrapAngle(theta + gain * headingInnovation),
    };
    const { commandQueue } = last;
    const current = { pose, motion };
    const predicted = commandQueue.predictState(current);
    const sent = isRestart ? { ...command, speed: 0, omega: 0 } : command;
    const previousCommand = limitCommandLead(sent, predicted.motion, measurement.speed !== undefined, dynamics);
    const isDisturbed = disturbance !== undefined;
    return {
      measuredPose,
      current,
      predicted,
      previousCommand,
      commandQueue,
      residual,
      isDisturbed,
      timeSinceDisturbance,
      hasJumped,
      sampleCount,
    };
  }

  recordCommand(estimate: Estimate, command: Motion, dt: number): void {
    if (estimate.residual) this.residuals.recordResidual(estimate.residual, estimate.isDisturbed);
    this.step = { estimate, command, dt, expected: estimate.commandQueue.sendCommand(estimate.current, command, dt) };
  }

  private createFirstEstimate(measurement: PoseInput, dynamics: TrackedDynamics): Estimate {
    const motion = applyMeasuredMotion(this.initialMotion, measurement, dynamics);
    const commandQueue = new CommandQueue(this.options.plant, this.options.latency, motion);
    const current = { pose: toPose(measurement), motion };
    const predicted = commandQueue.predictState(current);
    const measuredPose = current.pose;
    return {
      measuredPose,
      current,
      predicted,
      previousCommand: motion,
      commandQueue,
      isDisturbed: false,
      timeSinceDisturbance: Infinity,
      hasJumped: false,
      sampleCount: 1,
    };
  }
}

function computeResidual(last: Estimate, expected: Pose, measured: Pose, duration: number): Residual {
  const start = last.current.pose;
  const rotation = wrapAngle(expected.theta - start.theta);
  return {
    x: measured.x - last.measuredPose.x - (expected.x - start.x),
    y: measured.y - last.measuredPose.y - (expected.y - start.y),
    theta: wrapAngle(measured.theta - last.measuredPose.theta - rotation),
    duration,
    travel: computePointDistance(start, expected),
    rotation: Math.abs(rotation),
  };
}

/** Corrects the model's motion by the mean velocity error over the window of `disturbance`. */
function inferMotion({ pose, motion }: State, disturbance: Disturbance, dynamics: TrackedDynamics): Motion {
  const { drive, maxSpeed, turningRadius = 0 } = dynamics;
  const { x, y, theta, duration, isInPosition, isInHeading } = disturbance;
  // No velocity explains a jump that is this large.
  if (computeNorm(x, y) > MAX_VELOCITY_ERROR_RATIO * maxSpeed * duration) return motion;
  const [cos, sin] = [Math.cos(pose.theta), Math.sin(pose.theta)];
  const [forwardError, lateralError] = isInPosition ? [x * cos + y * sin, y * cos - x * sin] : [0, 0];
  const forward = motion.speed * Math.cos(motion.slip) + forwardError / duration;
  const omega = clampMagnitude(motion.omega + (isInHeading ? theta / duration : 0), dynamics.maxTurnRate ?? Infinity);
  if (drive === 'omni') {
    const lateral = motion.speed * Math.sin(motion.slip) + lateralError / duration;
    return {
      speed: Math.min(maxSpeed, computeNorm(forward, lateral)),
      slip: Math.atan2(lateral, forward),
      omega,
      curvature: 0,
    };
  }
  const speed = clampMagnitude(forward, maxSpeed);
  if (drive === 'differential') return { ...motion, speed, omega };
  // The steering angle is observable only while the car moves.
  const isObservable = isInHeading && Math.abs(speed) > SPEED_TOLERANCE * maxSpeed;
  return createRollingMotion(
    speed,
    isObservable ? clampMagnitude(omega / speed, 1 / turningRadius) : motion.curvature,
    dynamics,
  );
}

/** Replaces the values of `motion` that were measured. A speed within the sensor's likely noise is ignored. */
function applyMeasuredMotion(motion: Motion, measurement: PoseInput, dynamics: TrackedDynamics): Motion {
  const { drive, maxSpeed } = dynamics;
  const tolerance = SPEED_TOLERANCE * maxSpeed;
  let { speed, slip, omega } = motion;
  if (measurement.speed !== undefined) {
    const measured = drive === 'omni' ? Math.abs(measurement.speed) : measurement.speed;
    if (Math.abs(measured - speed) > tolerance) {
      if (drive === 'omni' && speed === 0) slip = measurement.speed < 0 ? Math.PI : 0;
      speed = measured;
    }
  }
  if (drive === 'car') return createRollingMotion(speed, measurement.curvature ?? motion.curvature, dynamics);
  // Near zero speed, a curvature does not determine omega.
  const signedSpeed = measurement.speed ?? speed * Math.sign(Math.cos(slip));
  if (measurement.curvature !== undefined && Math.abs(signedSpeed) > tolerance)
    omega = signedSpeed * measurement.curvature;
  return { ...motion, speed, slip, omega };
}

/**
 * Anti-windup: after an emergency stop, commands ramp up again from the motion that the robot really has.
 * Unless `isMeasured`, `actual` may be a misread nudge, so it can only reduce the speed and the turn rate.
 */
function limitCommandLead(command: Motion, actual: Motion, isMeasured: boolean, dynamics: TrackedDynamics): Motion {
  const { drive, maxAcceleration, maxBraking = maxAcceleration, maxAngularAcceleration = Infinity } = dynamics;
  const isBraking = Math.abs(command.speed) < Math.abs(actual.speed);
  const maxSpeedLead = isBraking ? MAX_BRAKING_LEAD * maxBraking : MAX_COMMAND_LEAD * maxAcceleration;
  const reachableSpeed = moveToward(actual.speed, command.speed, maxSpeedLead);
  const speed = isMeasured ? reachableSpeed : clampToCommand(reachableSpeed, command.speed);
  if (drive === 'car') {
    const curvature = limitSteering(actual.curvature, command.curvature, MAX_COMMAND_LEAD, dynamics);
    return createRollingMotion(speed, curvature, dynamics);
  }
  // Scaling omega with the speed preserves the commanded curvature.
  const scaledOmega = command.speed === 0 || isBraking ? command.omega : (command.omega * speed) / command.speed;
  const omega = moveToward(actual.omega, scaledOmega, MAX_COMMAND_LEAD * maxAngularAcceleration);
  const slip = command.speed === 0 && speed !== 0 ? actual.slip : command.slip;
  return { ...command, speed, slip, omega: clampToCommand(omega, command.omega) };
}

/** Clamps `value` to the interval between 0 and `commanded`. */
function clampToCommand(value: number, commanded: number): number {
  return Math.max(Math.min(0, commanded), Math.min(Math.max(0, commanded), value));
}
