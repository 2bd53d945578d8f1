// Kinematic and dynamic limits, in world units, radians and seconds.
import { validatePositive, type Schema } from '../core/options.js';

export interface MotionLimits {
  readonly maxSpeed: number;
  /** Positive. Default: `maxSpeed`. */
  readonly maxReverseSpeed?: number;
  readonly maxAcceleration: number;
  /** Positive. Default: `maxAcceleration`. */
  readonly maxBraking?: number;
  /** Speed² × curvature. Default: no limit. */
  readonly maxLateralAcceleration?: number;
  /** Default: no limit while driving, and 1 for turns in place. */
  readonly maxTurnRate?: number;
  /** From the rear axle, which is the reference point, to the front one. With it, points have a steering angle. */
  readonly wheelbase?: number;
  /** How fast a car's front wheels turn, in radians a second. It needs `wheelbase`. Default: no limit. */
  readonly maxSteeringRate?: number;
  /** How fast the turn rate changes, in turns in place too. Default: no limit. */
  readonly maxAngularAcceleration?: number;
  /** How fast the acceleration along the path changes. Default: no limit. */
  readonly maxJerk?: number;
}

export const motionLimitSchema: Schema<MotionLimits> = {
  maxSpeed: validatePositive,
  maxReverseSpeed: validatePositive,
  maxAcceleration: validatePositive,
  maxBraking: validatePositive,
  maxLateralAcceleration: validatePositive,
  maxTurnRate: validatePositive,
  wheelbase: validatePositive,
  maxSteeringRate: validatePositive,
  maxAngularAcceleration: validatePositive,
  maxJerk: validatePositive,
};
