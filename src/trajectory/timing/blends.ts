// Corner blending. Where two slides meet at a kink, the course is discontinuous, so any speed but 0 would need an
// unbounded acceleration. The trajectory therefore leaves the path there for a short parabola, as a CNC controller does.
//
// With x the path distance from the kink, and Δt the change of the unit tangent, the position is displaced by
//
//     Δt × f(x),   f(x) = c × (after − x)² − max(−x, 0),   c = before / (before + after)²,   −before ≤ x ≤ after.
//
// The corner of f cancels the kink, and what remains is the constant curvature term 2c × Δt, for which the speed is
// limited as on an arc. The heading is unchanged, and the displacement is at most `after` × |Δt| / 4. So a blend is
// collision-free if the path under it has that much clearance, which `BlendValidator` decides.
import type { Point } from '../../geometry/pose.js';
import { getTravelDirection, getPeakCurvature, isCurved, sliceSegment, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { getCourseChange } from '../stops.js';

/** The parabola that replaces one kink. */
export interface Blend {
  /** Path distance before the kink. It equals `after`, unless the robot starts or has stopped nearer to the kink. */
  readonly before: number;
  readonly after: number;
  /** Δt. */
  readonly tangentChange: Point;
  /** c. */
  readonly coefficient: number;
  /** An upper bound on the curvature of the blended track. */
  readonly maxCurvature: number;
  /** A lower bound on the arc length of the blended track per unit of path distance. It is a little under 1. */
  readonly minScale: number;
  /** An upper bound on the size of that ratio's derivative by path distance. */
  readonly maxScaleSlope: number;
}

/** Whether the robot stays collision-free on `segments` if it is displaced by up to `deviation`. */
export type BlendValidator = (segments: readonly Segment[], deviation: number) => boolean;

/** Seconds that the widest blend takes at its speed limit. It sets the deviation: 0.45 mm for 1 m/s². */
const BLEND_DURATION = 0.06;
/** Each retry divides the deviation by 4, which halves the speed. After the last, the robot stops at the kink. */
const MAX_RETRIES = 4;
/** Without `maxLateralAcceleration`, this ratio of the acceleration limit may point sideways in a blend. */
const LATERAL_RATIO = 0.9;
/** Radians that an arc beside a kink may turn within the blend. */
const MAX_ARC_ROTATION = 0.5;

/**
 * For each segment, the blend of the kink at its start. It is undefined where there is no kink, and `'stop'` where
 * `requiresStop` says so, where the kink is too sharp, or where no blend passes `isValid`.
 */
export function createBlends(
  segments: readonly Segment[],
  limits: MotionLimits,
  requiresStop: (before: Segment, after: Segment) => boolean,
  isValid: BlendValidator,
): (Blend | 'stop' | undefined)[] {
  const kinks = segments.map((segment, i) =>
    i === 0 || requiresStop(segments[i - 1], segment) ? Infinity : getCourseChange(segments[i - 1], segment),
  );
  // Blends do not overlap: two kinks divide the segment between them in proportion to their angles.
  const getAvailableLength = ({ length }: Segment, kink: number, otherKink = 0): number =>
    otherKink === Infinity ? length : (length * kink) / (kink + otherKink);
  return kinks.map((kink, i) => {
    if (kink === 0) return undefined;
    if (kink === Infinity) return 'stop';
    const [first, second] = [segments[i - 1], segments[i]];
    // The first segment does not limit the width, so the rest of a path can be started at the trajectory's own speed.
    const maxWidth = Math.min(
      kinks[i - 1] === Infinity ? Infinity : getAvailableLength(first, kink, kinks[i - 1]),
      getAvailableLength(second, kink, kinks[i + 1]),
    );
    for (let retry = 0; retry <= MAX_RETRIES; retry++) {
      const deviation = getMaxDeviation(limits) / 4 ** retry;
      const blend = createBlend(first, second, maxWidth, deviation);
      const covered = [
        sliceSegment(first, 1 - blend.before / first.length, 1),
        sliceSegment(second, 0, blend.after / second.length),
      ];
      if (isValid(covered, deviation)) return blend;
    }
    return 'stop';
  });
}

export function getBlendSpeed({ maxCurvature }: Blend, limits: MotionLimits): number {
  return Math.sqrt(getLateralLimit(limits) / maxCurvature);
}

function getLateralLimit(limits: MotionLimits): number {
  const { maxLateralAcceleration, maxAcceleration, maxBraking = maxAcceleration } = limits;
  return maxLateralAcceleration ?? LATERAL_RATIO * Math.min(maxAcceleration, maxBraking);
}

function getMaxDeviation(limits: MotionLimits): number {
  return (getLateralLimit(limits) * BLEND_DURATION ** 2) / 8;
}

function createBlend(first: Segment, second: Segment, maxWidth: number, deviation: number): Blend {
  const [entryCourse, exitCourse] = [getTravelDirection(first, 1), getTravelDirection(second, 0)];
  const tangentChange = {
    x: Math.cos(exitCourse) - Math.cos(entryCourse),
    y: Math.sin(exitCourse) - Math.sin(entryCourse),
  };
  const change = Math.hypot(tangentChange.x, tangentChange.y);
  const arcCurvature = Math.max(0, ...[first, second].filter(isCurved).map(getPeakCurvature));
  const after = Math.min(maxWidth, (4 * deviation) / change, MAX_ARC_ROTATION / arcCurvature);
  const before = Math.min(after, first.length);
  const coefficient = before / (before + after) ** 2;
  // Between straight segments the ratio has its minimum at the midpoint, where it is the cosine of half the kink.
  const minScale = Math.sqrt(1 - change ** 2 / 4) - (change * arcCurvature * after) / 2;
  return {
    before,
    after,
    tangentChange,
    coefficient,
    maxCurvature: (2 * coefficient * change + arcCurvature) / minScale ** 2,
    minScale,
    maxScaleSlope: (change * (coefficient * (change + 2 * arcCurvature * after) + arcCurvature)) / minScale,
  };
}
