// Locating, splitting and projecting onto lists of segments.
import { computePointDistance, toPositiveAngle, TWO_PI, type Pose, type PoseInput } from '../geometry/pose.js';
import { getTravelDirection, sliceSegment, poseAlong, getAbsoluteRotation, type Segment } from '../geometry/segment.js';

export interface SegmentPosition {
  readonly index: number;
  readonly fraction: number;
}

/** Smaller fractions of a segment are rounding error. */
const FRACTION_EPSILON = 1e-10;
/** Radians between the initial samples when projecting onto a curve. */
const SAMPLE_ANGLE_STEP = 0.3;
const MAX_PROJECTION_ITERATIONS = 12;

/** Returns the first position at `getArcLength`, clamped to the end. */
export function findPosition(segments: readonly Segment[], arcLength: number): SegmentPosition {
  for (const [index, { length }] of segments.entries()) {
    if (arcLength <= length) return { index, fraction: arcLength > 0 ? arcLength / length : 0 };
    arcLength -= length;
  }
  return { index: segments.length - 1, fraction: 1 };
}

export function splitSegments(
  segments: readonly Segment[],
  { index, fraction }: SegmentPosition,
): [Segment[], Segment[]] {
  if (segments.length === 0) return [[], []];
  if (fraction < FRACTION_EPSILON) return [segments.slice(0, index), segments.slice(index)];
  if (fraction > 1 - FRACTION_EPSILON) return [segments.slice(0, index + 1), segments.slice(index + 1)];
  return [
    [...segments.slice(0, index), sliceSegment(segments[index], 0, fraction)],
    [sliceSegment(segments[index], fraction, 1), ...segments.slice(index + 1)],
  ];
}

export function subdivideSegments(segments: readonly Segment[], maxLength: number): Segment[] {
  return segments.flatMap((segment) => {
    const count = Math.max(1, Math.ceil(segment.length / maxLength));
    return Array.from({ length: count }, (_, piece) => sliceSegment(segment, piece / count, (piece + 1) / count));
  });
}

/** Returns the fraction of `segment` nearest to `target`. For a turn in place, it compares headings. */
export function findNearestFraction(segment: Segment, target: PoseInput): number {
  const { length, rotation, from } = segment;
  if (length === 0) {
    if (target.theta === undefined || rotation === 0) return 0;
    const turned = toPositiveAngle(Math.sign(rotation) * (target.theta - from.theta));
    const totalRotation = Math.abs(rotation);
    return turned <= totalRotation ? turned / totalRotation : +(turned - totalRotation < TWO_PI - turned);
  }
  const computeDistance = (fraction: number): number => computePointDistance(poseAlong(segment, fraction), target);
  const sampleCount = Math.ceil(getAbsoluteRotation(segment) / SAMPLE_ANGLE_STEP);
  let best = 0;
  for (let sample = 1; sample <= sampleCount; sample++)
    if (computeDistance(sample / sampleCount) < computeDistance(best)) best = sample / sampleCount;
  for (let round = 0; round < MAX_PROJECTION_ITERATIONS; round++) {
    const { x, y } = poseAlong(segment, best);
    const course = getTravelDirection(segment, best);
    const ahead = (target.x - x) * Math.cos(course) + (target.y - y) * Math.sin(course);
    const next = Math.max(0, Math.min(1, best + ahead / length));
    if (!(computeDistance(next) < computeDistance(best))) break;
    best = next;
  }
  return best;
}

/** The part of a composite path between consecutive waypoints. It has no segments if they coincide. */
export interface Leg {
  readonly start: Pose;
  readonly segments: readonly Segment[];
}

export function getLegEnd({ start, segments }: Leg): Pose {
  return segments.at(-1)?.to ?? start;
}

export function flattenLegs(legs: readonly Leg[]): Segment[] {
  return legs.flatMap(({ segments }) => segments);
}
