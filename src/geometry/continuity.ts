// Checks that a segment's motion ends at its stated end pose.
import { computeNorm, wrapAngle, type Point, type Pose } from './pose.js';
import { getSegmentBehavior, type Segment } from './segment-kinds.js';

/** Allowed error of segments fitted to listed poses: in radians, and as a fraction of their length. */
const FIT_TOLERANCE = 1e-5;

/** Returns the pose reached by integrating the segment's length and rotation from `from`, regardless of `to`. */
export function integrateSegment(segment: Segment): Pose {
  return getSegmentBehavior(segment.kind).integrateSegment(segment);
}

/** Returns whether integrating `segment` ends at `to`, within `tolerance`, rounding error and `fitTolerance`. */
export function isSegmentConsistent(segment: Segment, tolerance: number, fitTolerance = FIT_TOLERANCE): boolean {
  const { to, length } = segment;
  const end = integrateSegment(segment);
  return (
    isSamePosition(end, to, tolerance + fitTolerance * length) &&
    Math.abs(wrapAngle(end.theta - to.theta)) <= fitTolerance
  );
}

/** Returns whether two points are within `tolerance` plus the rounding error of their coordinates. */
export function isSamePosition(a: Point, b: Point, tolerance: number): boolean {
  return computeNorm(a.x - b.x, a.y - b.y) <= tolerance + 64 * Number.EPSILON * (Math.abs(a.x) + Math.abs(a.y));
}
