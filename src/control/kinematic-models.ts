// Unicycle and bicycle models for simulation scripts. A step holds the command constant and is exact for any `dt`.
import {
  createMinValidator,
  createRangeValidator,
  validateOptions,
  validatePose,
  validateFinite,
  isFiniteNumber,
  validatePositive,
  createValidator,
} from '../core/options.js';
import { toPose, type Pose, type PoseInput } from '../geometry/pose.js';
import { poseAfterDrive } from '../geometry/segment.js';

export interface Bicycle {
  /** The distance from the rear axle, which is the reference point, to the front axle. */
  readonly wheelbase: number;
  /** Radians. A larger steering command is clamped to it. */
  readonly maxSteering?: number;
}

const validateSteering = createValidator(
  'a finite number (a trajectory has one if its limits have a wheelbase)',
  isFiniteNumber,
);
const validateDuration = createMinValidator(0);
/** Just under π/2, at which the turning radius of a bicycle model is 0. */
const MAX_STEERING_ANGLE = 1.57;

/**
 * Integrates the unicycle model of a differential-drive robot.
 * @param command The speed `v` and the turn rate `omega`, in rad/s.
 * @param dt Seconds, at least 0.
 * @returns The pose after `dt`.
 * @throws RoadspanError if an argument is invalid.
 */
export function stepUnicycle(
  pose: PoseInput,
  command: { readonly v: number; readonly omega: number },
  dt: number,
): Pose {
  validatePose(pose, 'pose');
  validateFinite(command?.v, 'command.v');
  validateFinite(command.omega, 'command.omega');
  validateDuration(dt, 'dt');
  return poseAfterDrive(toPose(pose), command.v * dt, command.omega * dt);
}

/**
 * Integrates the kinematic bicycle model of a car.
 * @param command The speed `v` and the front wheel angle `steering`, in radians.
 * @param dt Seconds, at least 0.
 * @returns The pose of the rear axle after `dt`.
 * @throws RoadspanError if an argument is invalid, or `command.steering` is missing.
 */
export function stepBicycle(
  pose: PoseInput,
  command: { readonly v: number; readonly steering?: number },
  dt: number,
  car: Bicycle,
): Pose {
  validateOptions('a bicycle', car, {
    wheelbase: validatePositive,
    maxSteering: createRangeValidator(1e-9, MAX_STEERING_ANGLE),
  });
  const { wheelbase, maxSteering = MAX_STEERING_ANGLE } = car;
  validatePositive(wheelbase, 'wheelbase');
  validateSteering(command?.steering, 'command.steering');
  const steering = Math.max(-maxSteering, Math.min(maxSteering, command.steering!));
  return stepUnicycle(pose, { v: command.v, omega: (command.v * Math.tan(steering)) / wheelbase }, dt);
}
