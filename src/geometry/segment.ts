// Constructors and queries for the segments of a planar path.
import { integrateClothoid } from './clothoid.js';
import { computeNorm, integrateArc, type Point, type Pose } from './pose.js';
import { getSegmentBehavior, type Segment } from './segment-kinds.js';

export { integrateArc as poseAfterDrive } from './pose.js';
export {
  getMeanCurvature as curvatureOf,
  interpolateSegment as poseAlong,
  createSlideSegment as slideSegment,
} from './segment-kinds.js';
export type { Direction, Segment, SegmentKind } from './segment-kinds.js';

/**
 * Creates a line or arc of `distance` (negative in reverse) and `curvature` (positive when steering left). Pass `to` if
 * the end pose is known more precisely than it can be computed.
 */
export function createDriveSegment(from: Pose, distance: number, curvature: number, to?: Pose): Segment {
  const rotation = curvature === 0 ? 0 : distance * curvature;
  return {
    kind: curvature === 0 ? 'line' : 'arc',
    from,
    to: to ?? integrateArc(from, distance, rotation),
    length: Math.abs(distance),
    rotation,
    direction: distance < 0 ? -1 : 1,
  };
}

/** Like `createDriveSegment`, with linearly varying curvature. */
export function createClothoidSegment(
  from: Pose,
  distance: number,
  startCurvature: number,
  endCurvature: number,
  to?: Pose,
): Segment {
  return {
    kind: 'clothoid',
    from,
    to: to ?? integrateClothoid(from, distance, startCurvature, endCurvature),
    length: Math.abs(distance),
    // Adding 0 removes −0, which would not survive JSON.
    rotation: (distance * (startCurvature + endCurvature)) / 2 + 0,
    direction: distance < 0 ? -1 : 1,
    startCurvature,
    endCurvature,
  };
}

/** Creates the line between two points, heading along it. */
export function createLineSegment(from: Point, to: Point): Segment {
  const theta = Math.atan2(to.y - from.y, to.x - from.x);
  return {
    kind: 'line',
    from: { x: from.x, y: from.y, theta },
    to: { x: to.x, y: to.y, theta },
    length: computeNorm(to.x - from.x, to.y - from.y),
    rotation: 0,
    direction: 1,
  };
}

/** Returns the same motion, traversed from its end to its start. */
export function reverseSegment(segment: Segment): Segment {
  return getSegmentBehavior(segment.kind).reverseSegment(segment);
}

/** Returns the subsegment between two fractions, with 0 ≤ `begin` ≤ `end` ≤ 1. Adjacent subsegments meet exactly. */
export function sliceSegment(segment: Segment, begin: number, end: number): Segment {
  return begin === 0 && end === 1 ? segment : getSegmentBehavior(segment.kind).sliceSegment(segment, begin, end);
}

/** Returns whether the reference point's trace is curved. If not, it is the line between the segment's endpoints. */
export function isCurved(segment: Segment): boolean {
  return getSegmentBehavior(segment.kind).isCurved;
}

/** Whether the robot may move other than along its heading. */
export function allowsLateralMotion(segment: Segment): boolean {
  return getSegmentBehavior(segment.kind).allowsLateralMotion;
}

/** Returns whether the heading changes at a constant rate. If not, the end poses do not determine the motion. */
export function hasConstantTurnRate(segment: Segment): boolean {
  return getSegmentBehavior(segment.kind).hasConstantTurnRate;
}

/** Returns the curvature at `fraction`, with the sign convention of `getMeanCurvature`. */
export function getCurvature(segment: Segment, fraction: number): number {
  return getSegmentBehavior(segment.kind).getCurvature(segment, fraction);
}

/** Returns the maximum absolute curvature, which for every kind is at an endpoint. */
export function getPeakCurvature(segment: Segment): number {
  return Math.max(Math.abs(getCurvature(segment, 0)), Math.abs(getCurvature(segment, 1)));
}

/** Returns the change of curvature per unit distance. */
export function getSharpness(segment: Segment): number {
  return segment.length === 0 ? 0 : (getCurvature(segment, 1) - getCurvature(segment, 0)) / segment.length;
}

/** Returns the direction of travel at `fraction`, in radians, not wrapped. */
export function getTravelDirection(segment: Segment, fraction: number): number {
  return getSegmentBehavior(segment.kind).getTravelDirection(segment, fraction);
}

/** Returns the integral of the absolute heading change, in radians. */
export function getAbsoluteRotation(segment: Segment): number {
  return getSegmentBehavior(segment.kind).getAbsoluteRotation(segment);
}

/** Returns the peak turn rate multiplied by the segment's extent, in radians. */
export function getPeakRotation(segment: Segment): number {
  return getSegmentBehavior(segment.kind).getPeakRotation(segment);
}

/**
 * Bounds the deviation of any point within `radius` of the reference point from the chord of its own trace. On each of
 * n equal subsegments the bound is 1 / n² of this.
 */
export function computeChordDeviation(segment: Segment, radius: number): number {
  return getSegmentBehavior(segment.kind).computeChordDeviation(segment, radius);
}

export function sumSegmentLengths(segments: readonly Segment[]): number {
  return segments.reduce((sum, { length }) => sum + length, 0);
}

/** Returns the total absolute heading change, in radians. */
export function sumAbsoluteRotations(segments: readonly Segment[]): number {
  return segments.reduce((sum, segment) => sum + getAbsoluteRotation(segment), 0);
}
