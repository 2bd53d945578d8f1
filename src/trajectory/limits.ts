// Options and motion limits for time parameterization.
import { RoadspanError } from '../core/errors.js';
import { validateOptions, validateFinite, validatePositive } from '../core/options.js';
import { motionLimitSchema, type MotionLimits } from '../robot/motion-limits.js';
import { pickMotionLimits, validateVehicleOption, type Vehicle } from '../robot/vehicle.js';
import { checkPlanarWorld, type PlanarWorld } from '../world/world.js';
import type { StartOptions } from './timing/subpaths.js';

export interface TimingContext extends StartOptions {
  /** The path's world. The trajectory respects its speed zones. */
  readonly world?: PlanarWorld;
  /** Supplies the limits. Its shape and `margin` determine where the trajectory slows down near obstacles. */
  readonly vehicle?: Vehicle;
}

/** Explicit limits, or a `vehicle` that has them. An explicit limit overrides the vehicle's. */
export type TimingOptions = TimingContext & (MotionLimits | (Partial<MotionLimits> & { readonly vehicle: Vehicle }));

const contextSchema = { startSpeed: validateFinite, startCurvature: validateFinite, world: checkPlanarWorld };

/** Whether the steering rate, the angular acceleration or the jerk is limited. */
export function hasRateLimits({ maxSteeringRate, maxAngularAcceleration, maxJerk }: MotionLimits): boolean {
  return (maxSteeringRate ?? maxAngularAcceleration ?? maxJerk) !== undefined;
}

export function resolveLimits(options: TimingOptions): MotionLimits {
  const input = options as Partial<MotionLimits> & { readonly vehicle?: Vehicle };
  validateOptions('a trajectory', input, { ...motionLimitSchema, ...contextSchema, vehicle: validateVehicleOption });
  const limits = { ...(input.vehicle && pickMotionLimits(input.vehicle)), ...pickMotionLimits(input) };
  if (input.vehicle !== undefined && (limits.maxSpeed === undefined || limits.maxAcceleration === undefined)) {
    throw new RoadspanError('invalid-argument', 'to time a path, `vehicle` needs `maxSpeed` and `maxAcceleration`');
  }
  validatePositive(limits.maxSpeed, 'maxSpeed');
  validatePositive(limits.maxAcceleration, 'maxAcceleration');
  if (limits.maxSteeringRate !== undefined && limits.wheelbase === undefined) {
    throw new RoadspanError('invalid-argument', '`maxSteeringRate` needs `wheelbase`');
  }
  return Object.freeze(limits as MotionLimits);
}
