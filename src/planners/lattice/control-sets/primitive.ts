// Primitive utilities, and control set limits.
import { wrapAngle, type Pose } from '../../../geometry/pose.js';
import { isCurved, slideSegment, type Segment, type SegmentKind } from '../../../geometry/segment.js';
import { SEGMENT_KINDS } from '../../../geometry/segment-kinds.js';
import type { ControlSet, Primitive } from './control-set.js';

export const CONTROL_SET_LIMITS = Object.freeze({
  headings: 360,
  primitives: 65_536,
  /** Cells from a primitive's start to any of its poses, along either axis. */
  reach: 1024,
  /** Poses or segments of one primitive. */
  poses: 10_000,
  multiplier: 1e6,
  minResolution: 1e-6,
  maxResolution: 1e6,
});

/**
 * Whether a primitive may contain each segment kind. The code that parses, scales, mirrors and serializes control sets
 * assumes a straight or circular track with a constant turn rate, and must be extended before another kind is allowed.
 */
const IS_PRIMITIVE_KIND: Readonly<Record<SegmentKind, boolean>> = {
  line: true,
  arc: true,
  turn: true,
  slide: true,
  clothoid: false,
};
export const PRIMITIVE_KINDS = SEGMENT_KINDS.filter((kind) => IS_PRIMITIVE_KIND[kind]);

/** The cell size and headings of a control set. */
export type Discretization = Pick<ControlSet, 'resolution' | 'headings'>;

/** A primitive's start and end states, without its geometry. */
export type Move = Pick<Primitive, 'startHeading' | 'endHeading' | 'dx' | 'dy'>;

export function getEndpointPoses({ resolution, headings }: Discretization, move: Move): [Pose, Pose] {
  return [
    { x: 0, y: 0, theta: wrapAngle(headings[move.startHeading]) },
    { x: move.dx * resolution, y: move.dy * resolution, theta: wrapAngle(headings[move.endHeading]) },
  ];
}

/** Returns a key that is equal for primitives that connect the same two states. */
export function getMoveKey({ startHeading, endHeading, dx, dy }: Move): string {
  return `${startHeading} ${endHeading} ${dx} ${dy}`;
}

/** The radius of the tightest arc, or Infinity if there is no arc. */
export function computeMinRadius(segments: readonly Segment[]): number {
  return segments.reduce(
    (min, segment) => (isCurved(segment) ? Math.min(min, segment.length / Math.abs(segment.rotation)) : min),
    Infinity,
  );
}

/** Returns the gear of the first segment with nonzero length. */
export function getGear({ segments }: Primitive): 'forward' | 'reverse' | 'in place' {
  const moving = segments.find(({ length }) => length > 0);
  return moving === undefined ? 'in place' : moving.direction === 1 ? 'forward' : 'reverse';
}

/** The primitives that start at each heading. */
export function groupByStartHeading({
  headings,
  primitives,
}: Pick<ControlSet, 'headings' | 'primitives'>): Primitive[][] {
  const groups = headings.map((): Primitive[] => []);
  for (const primitive of primitives) groups[primitive.startHeading].push(primitive);
  return groups;
}

/**
 * Returns the same motion for a robot rotated by π. `startHeading` and `endHeading` are opposite to the primitive's.
 */
export function flipPrimitiveHeading(
  primitive: Primitive,
  startHeading: number,
  endHeading: number,
  lattice: Discretization,
): Primitive {
  const [start, end] = getEndpointPoses(lattice, { ...primitive, startHeading, endHeading });
  const flipHeading = (pose: Pose): Pose => ({ ...pose, theta: wrapAngle(pose.theta + Math.PI) });
  const last = primitive.segments.length - 1;
  const segments = primitive.segments.map((segment, index): Segment => {
    const from = index === 0 ? start : flipHeading(segment.from);
    const to = index === last ? end : flipHeading(segment.to);
    if (segment.kind === 'slide' || segment.kind === 'turn') {
      return { ...slideSegment(from, to), rotation: segment.rotation };
    }
    return { ...segment, from, to, direction: segment.direction === 1 ? -1 : 1 };
  });
  return { ...primitive, startHeading, endHeading, segments };
}
