// Copies of a primitive under the grid symmetries. Lengths are copied, so they are bit-identical.
import { wrapAngle, type Pose } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import type { Primitive } from './control-set.js';
import { getEndpointPoses, type Discretization, type Move } from './primitive.js';

/** The primitive in its four rotations, and their mirror images. The headings must have the same symmetry. */
export function createSymmetricCopies(primitive: Primitive, lattice: Discretization): Primitive[] {
  const rotations = [primitive];
  while (rotations.length < 4) rotations.push(rotateQuarterTurn(rotations[rotations.length - 1], lattice));
  return [...rotations, ...rotations.map((rotation) => mirrorPrimitive(rotation, lattice))];
}

/** Returns the primitive in reverse gear with opposite steering: the same headings, and the negated displacement. */
export function toReverseGear(primitive: Primitive, lattice: Discretization): Primitive {
  const move = { ...primitive, dx: 0 - primitive.dx, dy: 0 - primitive.dy };
  const transformPose = ({ x, y, theta }: Pose): Pose => ({ x: 0 - x, y: 0 - y, theta });
  return transformPrimitive(primitive, move, lattice, transformPose, () => ({ direction: -1 }));
}

/** Scales a primitive that is defined in cells to `lattice.resolution`. */
export function scalePrimitive(primitive: Primitive, lattice: Discretization): Primitive {
  const { resolution } = lattice;
  const transformPose = ({ x, y, theta }: Pose): Pose => ({ x: x * resolution, y: y * resolution, theta });
  return transformPrimitive(primitive, primitive, lattice, transformPose, ({ length }) => ({
    length: length * resolution,
  }));
}

function rotateQuarterTurn(primitive: Primitive, lattice: Discretization): Primitive {
  const count = lattice.headings.length;
  const [startHeading, endHeading] = [primitive.startHeading, primitive.endHeading].map(
    (heading) => (heading + count / 4) % count,
  );
  const move = { startHeading, endHeading, dx: 0 - primitive.dy, dy: primitive.dx };
  return transformPrimitive(primitive, move, lattice, ({ x, y, theta }) => ({
    x: 0 - y,
    y: x,
    theta: wrapAngle(theta + Math.PI / 2),
  }));
}

function mirrorPrimitive(primitive: Primitive, lattice: Discretization): Primitive {
  const count = lattice.headings.length;
  const [startHeading, endHeading] = [primitive.startHeading, primitive.endHeading].map(
    (heading) => (count - heading) % count,
  );
  const move = { startHeading, endHeading, dx: primitive.dx, dy: 0 - primitive.dy };
  const transformPose = ({ x, y, theta }: Pose): Pose => ({ x, y: 0 - y, theta: 0 - theta });
  return transformPrimitive(primitive, move, lattice, transformPose, ({ rotation }) => ({ rotation: 0 - rotation }));
}

// `0 - x` throughout, since −0 would not survive JSON.
function transformPrimitive(
  primitive: Primitive,
  move: Move,
  lattice: Discretization,
  transformPose: (pose: Pose) => Pose,
  getOverrides?: (segment: Segment) => Partial<Segment>,
): Primitive {
  const [start, end] = getEndpointPoses(lattice, move);
  const last = primitive.segments.length - 1;
  let currentPose = start;
  const segments = primitive.segments.map((segment, index): Segment => {
    const from = currentPose;
    currentPose = index === last ? end : transformPose(segment.to);
    const {
      length = segment.length,
      rotation = segment.rotation,
      direction = segment.direction,
    } = getOverrides?.(segment) ?? segment;
    return { kind: segment.kind, from, to: currentPose, length, rotation, direction };
  });
  const { startHeading, endHeading, dx, dy } = move;
  return { startHeading, endHeading, dx, dy, multiplier: primitive.multiplier, segments };
}
