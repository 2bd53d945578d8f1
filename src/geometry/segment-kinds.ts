// The segment kinds and their dispatch table. A new kind does not compile until it has an entry.
import { integrateClothoid } from './clothoid.js';
import { computeNorm, integrateArc, wrapAngle, type Pose } from './pose.js';

/** 1 forward, −1 in reverse. */
export type Direction = 1 | -1;

/**
 * One piece of a path. Along every kind but a clothoid, the heading changes at a steady rate.
 *
 * - `line`: straight along the heading.
 * - `arc`: along a circle, tangent to the heading.
 * - `turn`: in place.
 * - `slide`: straight in any direction, while the heading may change.
 * - `clothoid`: tangent to the heading, while the curvature changes steadily with distance. A path has them only if
 *   continuous steering was asked for.
 */
export interface Segment {
  readonly kind: 'line' | 'arc' | 'turn' | 'slide' | 'clothoid';
  readonly from: Pose;
  readonly to: Pose;
  /** Distance traveled, never negative. */
  readonly length: number;
  /** Signed change of heading in radians. It may exceed π. */
  readonly rotation: number;
  readonly direction: Direction;
  /** Clothoids only. Curvature is positive when steering left, also in reverse. */
  readonly startCurvature?: number;
  readonly endCurvature?: number;
}

export type SegmentKind = Segment['kind'];

/** Numeric fields that only some kinds have. */
export type ExtraField = Exclude<keyof Segment, 'kind' | 'from' | 'to' | 'length' | 'rotation' | 'direction'>;

/** Fractions run from 0 at a segment's start to 1 at its end. The wrappers in segment.ts document each method. */
export interface SegmentBehavior {
  /** Whether the reference point's trace is curved. If not, it is the straight line from `from` to `to`. */
  readonly isCurved: boolean;
  /** Whether the robot may move other than along its heading. */
  readonly allowsLateralMotion: boolean;
  /** Whether the heading changes at a constant rate. If not, the end poses do not determine the motion. */
  readonly hasConstantTurnRate: boolean;
  /** What is packed besides the fields of every segment. */
  readonly extraFields: readonly ExtraField[];
  interpolateSegment(segment: Segment, fraction: number): Pose;
  getCurvature(segment: Segment, fraction: number): number;
  getTravelDirection(segment: Segment, fraction: number): number;
  getAbsoluteRotation(segment: Segment): number;
  getPeakRotation(segment: Segment): number;
  integrateSegment(segment: Segment): Pose;
  reverseSegment(segment: Segment): Segment;
  sliceSegment(segment: Segment, begin: number, end: number): Segment;
  computeChordDeviation(segment: Segment, radius: number): number;
}

const line: SegmentBehavior = {
  isCurved: false,
  allowsLateralMotion: false,
  hasConstantTurnRate: true,
  extraFields: [],
  interpolateSegment: ({ from, to, rotation }, fraction) => ({
    x: from.x + (to.x - from.x) * fraction,
    y: from.y + (to.y - from.y) * fraction,
    theta: wrapAngle(from.theta + rotation * fraction),
  }),
  getCurvature: getMeanCurvature,
  getTravelDirection: (segment, fraction) =>
    interpolateSegment(segment, fraction).theta + (segment.direction === -1 ? Math.PI : 0),
  getAbsoluteRotation: ({ rotation }) => Math.abs(rotation),
  getPeakRotation: ({ rotation }) => Math.abs(rotation),
  integrateSegment: ({ from, length, rotation, direction }) => integrateArc(from, direction * length, rotation),
  reverseSegment: (segment) => swapEndpoints(segment, segment.direction === -1 ? 1 : -1),
  sliceSegment: (segment, begin, end) => ({
    kind: segment.kind,
    from: interpolateSegment(segment, begin),
    to: interpolateSegment(segment, end),
    length: segment.length * (end - begin),
    rotation: segment.rotation * (end - begin),
    direction: segment.direction,
  }),
  // A point whose acceleration is at most a, over a time of 1, stays within a / 8 of its chord.
  computeChordDeviation: ({ rotation }, radius) => (Math.abs(rotation) * (radius * Math.abs(rotation))) / 8,
};

const arc: SegmentBehavior = {
  ...line,
  isCurved: true,
  interpolateSegment: ({ from, length, rotation, direction }, fraction) =>
    integrateArc(from, direction * length * fraction, rotation * fraction),
  computeChordDeviation: ({ length, rotation }, radius) =>
    (Math.abs(rotation) * (radius * Math.abs(rotation) + length)) / 8,
};

const turn: SegmentBehavior = { ...line, reverseSegment: (segment) => swapEndpoints(segment, 1) };

const slide: SegmentBehavior = {
  ...line,
  allowsLateralMotion: true,
  getTravelDirection: ({ from, to }) => Math.atan2(to.y - from.y, to.x - from.x),
  integrateSegment: ({ from, to, length, rotation }) => {
    const ratio = length / computeNorm(to.x - from.x, to.y - from.y) || 0;
    return {
      x: from.x + (to.x - from.x) * ratio,
      y: from.y + (to.y - from.y) * ratio,
      theta: wrapAngle(from.theta + rotation),
    };
  },
  reverseSegment: ({ from, to, rotation }) => ({ ...createSlideSegment(to, from), rotation: -rotation }),
};

const clothoid: SegmentBehavior = {
  isCurved: true,
  allowsLateralMotion: false,
  hasConstantTurnRate: false,
  extraFields: ['startCurvature', 'endCurvature'],
  interpolateSegment: (segment, fraction) => {
    const distance = segment.direction * segment.length * fraction;
    return integrateClothoid(segment.from, distance, segment.startCurvature!, clothoid.getCurvature(segment, fraction));
  },
  // This form gives the stated curvatures exactly at both ends.
  getCurvature: (segment, fraction) => segment.startCurvature! * (1 - fraction) + segment.endCurvature! * fraction,
  getTravelDirection: line.getTravelDirection,
  getAbsoluteRotation: ({ length, rotation, startCurvature: first = 0, endCurvature: last = 0 }) =>
    // If the curvature changes sign, the area under it is two triangles.
    first * last < 0 ? (length * (first * first + last * last)) / (2 * Math.abs(last - first)) : Math.abs(rotation),
  getPeakRotation: ({ length, startCurvature, endCurvature }) =>
    length * Math.max(Math.abs(startCurvature!), Math.abs(endCurvature!)),
  integrateSegment: (segment) => clothoid.interpolateSegment(segment, 1),
  reverseSegment: (segment) => ({
    ...line.reverseSegment(segment),
    startCurvature: segment.endCurvature,
    endCurvature: segment.startCurvature,
  }),
  sliceSegment: (segment, begin, end) => {
    const part = line.sliceSegment(segment, begin, end);
    const startCurvature = clothoid.getCurvature(segment, begin);
    const endCurvature = clothoid.getCurvature(segment, end);
    const rotation = (part.direction * part.length * (startCurvature + endCurvature)) / 2 + 0;
    return { ...part, rotation, startCurvature, endCurvature };
  },
  computeChordDeviation: (segment, radius) => {
    const turn = clothoid.getPeakRotation(segment);
    const turnChange = segment.length * Math.abs(segment.endCurvature! - segment.startCurvature!);
    return (turn * (radius * turn + segment.length) + radius * turnChange) / 8;
  },
};

const KINDS: Readonly<Record<SegmentKind, SegmentBehavior>> = { line, arc, turn, slide, clothoid };

/** A kind is packed as its index in this list. */
export const SEGMENT_KINDS = Object.keys(KINDS) as readonly SegmentKind[];

export function getSegmentBehavior(kind: SegmentKind): SegmentBehavior {
  // Called in hot loops, where a switch is faster than a lookup with a variable key.
  switch (kind) {
    case 'line':
      return KINDS.line;
    case 'arc':
      return KINDS.arc;
    case 'turn':
      return KINDS.turn;
    case 'slide':
      return KINDS.slide;
    case 'clothoid':
      return KINDS.clothoid;
  }
}

/** Returns the pose at `fraction`, from 0 to 1. */
export function interpolateSegment(segment: Segment, fraction: number): Pose {
  if (fraction <= 0) return segment.from;
  if (fraction >= 1) return segment.to;
  // A separate call site for each kind lets V8 inline it, which sampling performance depends on.
  switch (segment.kind) {
    case 'line':
      return line.interpolateSegment(segment, fraction);
    case 'arc':
      return arc.interpolateSegment(segment, fraction);
    case 'turn':
      return turn.interpolateSegment(segment, fraction);
    case 'slide':
      return slide.interpolateSegment(segment, fraction);
    case 'clothoid':
      return clothoid.interpolateSegment(segment, fraction);
  }
}

/** Returns the mean curvature: positive when steering left, also in reverse. Zero for an in-place turn. */
export function getMeanCurvature(segment: Segment): number {
  return segment.length === 0 || segment.rotation === 0 ? 0 : segment.rotation / (segment.direction * segment.length);
}

/**
 * Creates a straight motion between two poses with the shorter rotation, or an in-place turn if the positions are
 * equal.
 */
export function createSlideSegment(from: Pose, to: Pose): Segment {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const length = computeNorm(dx, dy);
  const rotation = wrapAngle(to.theta - from.theta);
  const middle = from.theta + rotation / 2;
  // The epsilon keeps a purely lateral move from flipping direction on rounding error.
  const backward = dx * Math.cos(middle) + dy * Math.sin(middle) < -1e-9 * length;
  return { kind: length === 0 ? 'turn' : 'slide', from, to, length, rotation, direction: backward ? -1 : 1 };
}

function swapEndpoints({ kind, from, to, length, rotation }: Segment, direction: Direction): Segment {
  return { kind, from: to, to: from, length, rotation: -rotation, direction };
}
