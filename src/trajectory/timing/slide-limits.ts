// The speed limit on a slide that rotates, and so may move both forward and backward in the robot's own frame.
import { getTravelDirection, allowsLateralMotion, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { computeSpeedLimit } from '../speed-limit.js';
import type { LocalSpeedLimit } from './cells.js';

/** Spans end at multiples of this slip angle, in radians, so the remainder of a slide has the spans of the whole. */
const SLIP_ANGLE_STEP = Math.PI / 64;

/**
 * A slide's `direction` holds at its midpoint. Where it moves in the opposite direction, this limits the velocity
 * component along the heading to that direction's maximum speed.
 * @returns Undefined if none of `segments` needs such a limit.
 */
export function computeSlideLimit(segments: readonly Segment[], limits: MotionLimits): LocalSpeedLimit | undefined {
  const getSpans: LocalSpeedLimit = (segment) => computeSpans(segment, limits);
  return segments.some((segment) => getSpans(segment).length > 0) ? getSpans : undefined;
}

function computeSpans(segment: Segment, limits: MotionLimits): ReturnType<LocalSpeedLimit> {
  const { direction, rotation, from } = segment;
  if (!allowsLateralMotion(segment) || segment.length === 0 || rotation === 0) return [];
  const [maxSpeed, maxOppositeSpeed] = [direction, -direction].map((each) => computeSpeedLimit(each, 0, limits));
  // The sign makes the slip angle increase along the slide.
  const startAngle = Math.sign(rotation) * (from.theta - getTravelDirection(segment, 0));
  const getFraction = (angle: number): number => Math.max(0, Math.min(1, (angle - startAngle) / Math.abs(rotation)));
  const spans = [];
  for (let index = Math.floor(startAngle / SLIP_ANGLE_STEP); getFraction(index * SLIP_ANGLE_STEP) < 1; index++) {
    const angles = [index * SLIP_ANGLE_STEP, (index + 1) * SLIP_ANGLE_STEP];
    // The cosine is monotonic within a span, so its extremes are at the bounds.
    const oppositeRatio = Math.max(...angles.map((angle) => -direction * Math.cos(angle)));
    const [begin, end] = angles.map(getFraction);
    if (oppositeRatio * maxSpeed > maxOppositeSpeed && end > begin)
      spans.push({ begin, end, speed: maxOppositeSpeed / oppositeRatio });
  }
  return spans;
}
