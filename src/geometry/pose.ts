// Points, poses, boxes and angles. Lengths are in world units, angles in radians from +x toward +y.

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Pose extends Point {
  readonly theta: number;
}

/** A pose with an optional heading. */
export interface PoseInput extends Point {
  readonly theta?: number;
  /**
   * For the start pose of a planner with a vehicle: the current speed, negative in reverse. The path continues from it.
   */
  readonly speed?: number;
  /** Likewise the current curvature, positive when steering left. */
  readonly curvature?: number;
}

/** A polygon's corner as `[x, y]`. */
export type Vertex = readonly [number, number];

export interface Bounds {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

export const TWO_PI = 2 * Math.PI;

/** Returns a copy with only x, y and theta, which defaults to 0. */
export function toPose({ x, y, theta = 0 }: PoseInput): Pose {
  return { x, y, theta };
}

/** Reads x, y and theta from `numbers` at `offset`. */
export function readPose(numbers: Float64Array, offset = 0): Pose {
  return { x: numbers[offset], y: numbers[offset + 1], theta: numbers[offset + 2] };
}

/** Normalizes `angle` to [−π, π]. An angle already in range is returned unchanged. */
export function wrapAngle(angle: number): number {
  if (angle >= -Math.PI && angle <= Math.PI) return angle;
  if (Math.abs(angle) <= 3 * Math.PI) return angle > 0 ? angle - TWO_PI : angle + TWO_PI;
  return Math.atan2(Math.sin(angle), Math.cos(angle));
}

/** Normalizes `angle` to [0, 2π]. */
export function toPositiveAngle(angle: number): number {
  return angle - TWO_PI * Math.floor(angle / TWO_PI);
}

/** Euclidean norm. Several times as fast as `Math.hypot`, which guards against an overflow that cannot occur here. */
export function computeNorm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

export function computePointDistance(a: Point, b: Point): number {
  return computeNorm(a.x - b.x, a.y - b.y);
}

/** Transforms a point from the local frame of `pose` to its parent frame. */
export function fromFrame(pose: Pose, x: number, y: number): Point {
  const cos = Math.cos(pose.theta);
  const sin = Math.sin(pose.theta);
  return { x: pose.x + cos * x - sin * y, y: pose.y + sin * x + cos * y };
}

/** The inverse of `fromFrame`. */
export function toFrame(pose: Pose, x: number, y: number): Point {
  const cos = Math.cos(pose.theta);
  const sin = Math.sin(pose.theta);
  return { x: cos * (x - pose.x) + sin * (y - pose.y), y: cos * (y - pose.y) - sin * (x - pose.x) };
}

/** Returns the pose after driving `distance` (negative in reverse) while rotating uniformly by `rotation`. */
export function integrateArc(from: Pose, distance: number, rotation: number): Pose {
  // The chord formula keeps its precision on a short or nearly straight arc, unlike the center formula.
  const half = rotation / 2;
  const chord = half === 0 ? distance : (distance * Math.sin(half)) / half;
  return {
    x: from.x + chord * Math.cos(from.theta + half),
    y: from.y + chord * Math.sin(from.theta + half),
    theta: wrapAngle(from.theta + rotation),
  };
}

export function computeVertexBounds(vertices: Iterable<Vertex>): Bounds {
  const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const [x, y] of vertices) {
    bounds.minX = Math.min(bounds.minX, x);
    bounds.minY = Math.min(bounds.minY, y);
    bounds.maxX = Math.max(bounds.maxX, x);
    bounds.maxY = Math.max(bounds.maxY, y);
  }
  return bounds;
}
