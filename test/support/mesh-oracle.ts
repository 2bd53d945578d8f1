// An independent brute-force collision oracle for meshes, and test shapes.
import type { Pose } from '../../src/index.js';
import type { Pose3 } from '../../src/mesh.js';

type Vector = readonly number[];
type Triangle = readonly Vector[];
/** Nine numbers a triangle. */
type Mesh = Float64Array | Vector;
type Meshes = { obstacles: Mesh; robot: Mesh };
type RandomNumbers = { next(): number; nextInRange(low: number, high: number): number };

const subtractVectors = (a: Vector, b: Vector) => a.map((value, i) => value - b[i]);
const computeDot = (a: Vector, b: Vector) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const computeCross = (a: Vector, b: Vector) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const computeSignedVolume = (a: Vector, b: Vector, c: Vector, d: Vector) =>
  computeDot(computeCross(subtractVectors(b, a), subtractVectors(c, a)), subtractVectors(d, a));
const toTriangles = (mesh: Mesh) =>
  Array.from({ length: mesh.length / 9 }, (_, t) =>
    [0, 3, 6].map((offset) => [...mesh.slice(9 * t + offset, 9 * t + offset + 3)]),
  );

export const getQuaternion = ({ qx, qy, qz, qw }: Pose3) => [qx, qy, qz, qw];
export const liftToPose3 = ({ x, y, theta }: Pose) => ({
  x,
  y,
  z: 0,
  qx: 0,
  qy: 0,
  qz: Math.sin(theta / 2),
  qw: Math.cos(theta / 2),
});

export function transformPoint(point: Vector, pose: Pose3) {
  const axis = [pose.qx, pose.qy, pose.qz];
  const once = computeCross(axis, point);
  const twice = computeCross(axis, once);
  return point.map((value, i) => value + 2 * (pose.qw * once[i] + twice[i]) + [pose.x, pose.y, pose.z][i]);
}

function intersectsTriangle(p: Vector, q: Vector, [a, b, c]: Triangle) {
  if (computeSignedVolume(a, b, c, p) * computeSignedVolume(a, b, c, q) >= 0) return false;
  const volumes = [computeSignedVolume(p, q, a, b), computeSignedVolume(p, q, b, c), computeSignedVolume(p, q, c, a)];
  return volumes.every((signedVolume) => signedVolume >= 0) || volumes.every((turn) => turn <= 0);
}

/** Whether an edge of one mesh passes through a face of the other. Faces that only touch are not detected. */
export function hasMeshCollision({ obstacles, robot }: Meshes, pose: Pose3) {
  const moved = toTriangles(robot).map((triangle) => triangle.map((corner) => transformPoint(corner, pose)));
  const overlapsBounds = (a: Triangle, b: Triangle) =>
    [0, 1, 2].every(
      (i) =>
        Math.max(a[0][i], a[1][i], a[2][i]) >= Math.min(b[0][i], b[1][i], b[2][i]) &&
        Math.max(b[0][i], b[1][i], b[2][i]) >= Math.min(a[0][i], a[1][i], a[2][i]),
    );
  const hasEdgeIntersection = (a: Triangle, b: Triangle) =>
    a.some((corner, i) => intersectsTriangle(corner, a[(i + 1) % 3], b));
  return toTriangles(obstacles).some((a) =>
    moved.some((b) => overlapsBounds(a, b) && (hasEdgeIntersection(a, b) || hasEdgeIntersection(b, a))),
  );
}

export function computeOmplDistance(a: Pose3, b: Pose3, weight = 1) {
  const cosine = Math.min(1, Math.abs(computeDot(getQuaternion(a), getQuaternion(b))));
  return Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z) + weight * Math.acos(cosine);
}

/** Returns `count` + 1 poses from `a` to `b`, inclusive. */
export function interpolatePoses(a: Pose3, b: Pose3, count: number) {
  const cosine = computeDot(getQuaternion(a), getQuaternion(b));
  const angle = Math.max(1e-9, Math.acos(Math.min(1, Math.abs(cosine))));
  return Array.from({ length: count + 1 }, (_, step) => {
    const t = step / count;
    const [p, q] = [1 - t, t].map((fraction) => Math.sin(fraction * angle) / Math.sin(angle));
    const interpolateComponent = (key: keyof Pose3) =>
      key[0] === 'q' ? p * a[key] + (cosine < 0 ? -q : q) * b[key] : a[key] + t * (b[key] - a[key]);
    return Object.fromEntries(
      (['x', 'y', 'z', 'qx', 'qy', 'qz', 'qw'] as const).map((key) => [key, interpolateComponent(key)]),
    ) as Record<keyof Pose3, number>;
  });
}

export function hasPathCollision(world: Meshes, waypoints: readonly Pose3[], count: number) {
  return waypoints
    .slice(1)
    .some((to, index) => interpolatePoses(waypoints[index], to, count).some((pose) => hasMeshCollision(world, pose)));
}

export function samplePose(random: RandomNumbers, range: number) {
  const sampleGaussian = () => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const turn = [sampleGaussian(), sampleGaussian(), sampleGaussian(), sampleGaussian()];
  const [qx, qy, qz, qw] = turn.map((value) => value / Math.hypot(...turn));
  const [x, y, z] = [0, 1, 2].map(() => random.nextInRange(-range, range));
  return { x, y, z, qx, qy, qz, qw };
}

export function createBoxMesh(low: Vector, high: Vector) {
  const getCorner = (bits: string) => [0, 1, 2].map((axis) => ((Number(bits) >> axis) & 1 ? high : low)[axis]);
  return [...'046062137175015054267273023031457476'].flatMap(getCorner);
}

export function formatObj(mesh: Mesh) {
  return toTriangles(mesh)
    .map((corners) => `${corners.map((corner) => `v ${corner.join(' ')}\n`).join('')}f -3 -2 -1\n`)
    .join('');
}
