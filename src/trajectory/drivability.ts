// Kinematic feasibility of a segment.
import { getPeakRotation, isCurved, type Segment } from '../geometry/segment.js';
import type { Vehicle } from '../robot/vehicle.js';
import { DRIVES, type Kinematics } from '../robot/drives.js';
import { isCorner, isDrivable, RADIUS_TOLERANCE_RATIO } from './stops.js';

/** `turningRadius` is a hard limit here, and 0 allows any curvature. */
export type KinematicConstraints = Kinematics;

/** Without `vehicle`, a `turningRadius` implies car kinematics. With neither, the robot is omnidirectional. */
export function resolveKinematicConstraints(options: {
  vehicle?: Vehicle;
  turningRadius?: number;
  reverse?: boolean;
}): KinematicConstraints {
  const { vehicle, turningRadius = vehicle?.turningRadius } = options;
  const { turnsInPlace, slides } = DRIVES[vehicle?.drive ?? (turningRadius === undefined ? 'omni' : 'car')];
  return {
    turningRadius: turningRadius ?? 0,
    reverses: options.reverse ?? (vehicle === undefined || vehicle.reverse === true),
    turnsInPlace,
    slides,
  };
}

export function findDrivingFault(
  segment: Segment,
  { turningRadius, reverses, turnsInPlace, slides }: KinematicConstraints,
): 'reverse' | 'corner' | 'turning-radius' | 'sideways' | undefined {
  const { length, rotation, from } = segment;
  // Far from the origin, coordinate rounding can give a very short step an arbitrary direction.
  const roundingError = 16 * Number.EPSILON * (Math.abs(from.x) + Math.abs(from.y));
  if (!reverses && segment.direction === -1 && length > roundingError + 1e-9 * turningRadius) return 'reverse';
  if (segment.kind === 'turn') return !turnsInPlace && isCorner(0, rotation) ? 'corner' : undefined;
  if (slides && !isCurved(segment)) return undefined;
  const minLength = computeMinTurnLength(segment, turningRadius);
  if (minLength > length * (1 + RADIUS_TOLERANCE_RATIO) + roundingError + 1e-9 * turningRadius) return 'turning-radius';
  return isDrivable(segment) || length <= 10 * roundingError + 1e-9 * turningRadius ? undefined : 'sideways';
}

/** Returns the minimum length in which `segment` can make its heading change at `turningRadius`. */
function computeMinTurnLength(segment: Segment, turningRadius: number): number {
  if (isCurved(segment)) return turningRadius * getPeakRotation(segment);
  // A straight segment with a heading change is treated as the chord of an arc.
  return turningRadius * 2 * Math.sin(Math.abs(segment.rotation) / 2);
}
