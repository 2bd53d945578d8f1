// The speed limits that depend only on the gear and the curvature.
import type { MotionLimits } from '../robot/motion-limits.js';

/** The turn rate in place if `maxTurnRate` is omitted, in rad/s. */
export const DEFAULT_SPIN_RATE = 1;

/** Returns the maximum speed in the gear `direction` at the absolute `curvature`. */
export function computeSpeedLimit(direction: number, curvature: number, limits: MotionLimits): number {
  const { maxSpeed, maxReverseSpeed = maxSpeed, maxLateralAcceleration = Infinity, maxTurnRate = Infinity } = limits;
  return Math.min(
    direction === 1 ? maxSpeed : maxReverseSpeed,
    Math.sqrt(maxLateralAcceleration / curvature),
    maxTurnRate / curvature,
  );
}
