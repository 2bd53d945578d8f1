// Stopping on the path, before the trajectory ends.
import type { MotionLimits } from '../../robot/motion-limits.js';
import { AT_REST, type Motion } from './dynamics.js';

/** A `gentle` stop respects every limit. A `hard` one respects only `maxBraking`. */
export type Braking = 'gentle' | 'hard';

/** Returns the stopping distance at `maxBraking`. */
export function computeBrakingDistance(
  speed: number,
  { maxAcceleration, maxBraking = maxAcceleration }: MotionLimits,
): number {
  return speed ** 2 / (2 * maxBraking);
}

/** Returns an upper bound on a gentle stop along a line. In the worst case it begins at `maxAcceleration`. */
export function computeGentleStopDistance(speed: number, limits: MotionLimits): number {
  const { maxAcceleration, maxBraking = maxAcceleration, maxJerk = Infinity } = limits;
  const peakSpeed = Math.abs(speed) + maxAcceleration ** 2 / (2 * maxJerk);
  return computeBrakingDistance(peakSpeed, limits) + (peakSpeed * (maxAcceleration + maxBraking)) / maxJerk;
}

/** Returns the steering of `target` with the speed after `dt` seconds of braking from `current` and `acceleration`. */
export function applyBraking(
  target: Motion,
  current: Motion,
  acceleration: number,
  braking: Braking,
  dt: number,
  limits: MotionLimits,
): Motion {
  const { maxAcceleration, maxBraking = maxAcceleration, maxJerk = Infinity } = limits;
  const speed = Math.abs(current.speed);
  if (speed === 0) return { ...AT_REST, curvature: current.curvature };
  if (target.speed === 0) return target;
  let deceleration = maxBraking;
  if (braking === 'gentle') {
    // In a turn, omega must fall in proportion to the speed, or the curvature would rise.
    const turnLimit = (limits.maxAngularAcceleration ?? Infinity) / Math.abs(current.omega / speed);
    deceleration = Math.min(deceleration, turnLimit, maxJerk * dt - acceleration, Math.sqrt(2 * maxJerk * speed));
  }
  const ratio = Math.min(1, Math.max(0, speed - deceleration * dt) / Math.abs(target.speed));
  return { ...target, speed: ratio * target.speed, omega: ratio * target.omega };
}
