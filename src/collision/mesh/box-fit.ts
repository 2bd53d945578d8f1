// Fits an oriented bounding box to triangles.
import { mat3, vec3 } from 'gl-matrix';
import { computeNormal, norm3, type Triangles } from '../../world/mesh/triangles.js';

// Box layout: center, three unit axes, three half extents, and the bounding sphere's radius.
export const AXES = 3;
export const HALF_EXTENTS = 12;
export const RADIUS = 15;
export const BOX_STRIDE = 16;

const JACOBI_ROTATIONS = 12;
const WORLD_AXES = mat3.identity(new Float64Array(9)) as Float64Array;

/** Writes the candidate box with the smallest surface area to `box`. `members` are triangle indices. */
export function fitBox(triangles: Triangles, members: Int32Array, box: Float64Array): void {
  // Faceted shapes fit best along a large face, and round ones along their principal axes.
  const candidates = [WORLD_AXES, ...computeFaceAxes(triangles, members)];
  if (members.length > 1) candidates.push(computePrincipalAxes(triangles, members));
  let minSurface = Infinity;
  for (const axes of candidates) {
    const spans = [0, 3, 6].map((axis) =>
      projectTriangles(triangles, members, axes[axis], axes[axis + 1], axes[axis + 2]),
    );
    const [a, b, c] = spans.map(([low, high]) => (high - low) / 2);
    const surface = a * b + b * c + c * a;
    if (!(surface < minSurface)) continue;
    minSurface = surface;
    const [x, y, z] = spans.map(([low, high]) => (low + high) / 2);
    vec3.transformMat3(box, [x, y, z], axes);
    box.set(axes, AXES);
    box.set([a, b, c, norm3(a, b, c)], HALF_EXTENTS);
  }
}

function projectTriangles(
  triangles: Triangles,
  members: Int32Array,
  x: number,
  y: number,
  z: number,
): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let member = 0; member < members.length; member++) {
    for (let index = 9 * members[member], end = index + 9; index < end; index += 3) {
      const along = x * triangles[index] + y * triangles[index + 1] + z * triangles[index + 2];
      if (along < low) low = along;
      if (along > high) high = along;
    }
  }
  return [low, high];
}

/** Axes along each side of the largest triangle, or only along the longest for a triangle alone. */
function computeFaceAxes(triangles: Triangles, members: Int32Array): Float64Array[] {
  let largest = 0;
  let area = -1;
  // A sample suffices to find a large triangle.
  for (let member = 0; member < members.length; member += 1 + (members.length >> 5)) {
    const size = norm3(...computeNormal(triangles, 9 * members[member]));
    if (size > area) [largest, area] = [9 * members[member], size];
  }
  const getVertex = (index: number): Float64Array => triangles.subarray(largest + 3 * (index % 3));
  const edges = [0, 1, 2].map((index) => vec3.subtract([0, 0, 0], getVertex(index + 1), getVertex(index)));
  edges.sort((a, b) => vec3.length(b) - vec3.length(a));
  const normal = computeNormal(triangles, largest);
  return edges.slice(0, members.length === 1 ? 1 : 3).flatMap((edge) => {
    const along = vec3.normalize([0, 0, 0], edge);
    const across = vec3.cross([0, 0, 0], normal, along);
    // A sliver's axes would not be orthogonal.
    if (!(vec3.length(across) > 1e-6 * vec3.squaredLength(edges[0]))) return [];
    vec3.normalize(across, across);
    return [Float64Array.of(...along, ...across, ...vec3.cross([0, 0, 0], along, across))];
  });
}

/** The eigenvectors of the corners' covariance, by Jacobi's rotations. They are orthonormal at every stage. */
function computePrincipalAxes(triangles: Triangles, members: Int32Array): Float64Array {
  const origin = 9 * members[0];
  const sums = [0, 0, 0];
  const covariance = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let member = 0; member < members.length; member++) {
    for (let index = 9 * members[member], end = index + 9; index < end; index += 3) {
      for (let i = 0; i < 3; i++) {
        const offset = triangles[index + i] - triangles[origin + i];
        sums[i] += offset;
        for (let j = 0; j < 3; j++) covariance[3 * i + j] += offset * (triangles[index + j] - triangles[origin + j]);
      }
    }
  }
  for (let i = 0; i < 9; i++) covariance[i] -= (sums[i % 3] * sums[(i / 3) | 0]) / (3 * members.length);
  const axes = WORLD_AXES.slice();
  for (let iteration = 0; iteration < JACOBI_ROTATIONS; iteration++) {
    const p = iteration % 3;
    const q = (p + 1) % 3;
    const angle = Math.atan2(2 * covariance[3 * p + q], covariance[4 * p] - covariance[4 * q]) / 2;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const applyRotation = (matrix: number[] | Float64Array, i: number, j: number): void => {
      const first = matrix[i];
      matrix[i] = cos * first + sin * matrix[j];
      matrix[j] = cos * matrix[j] - sin * first;
    };
    for (let k = 0; k < 3; k++) applyRotation(covariance, 3 * p + k, 3 * q + k);
    for (let k = 0; k < 3; k++) applyRotation(covariance, 3 * k + p, 3 * k + q);
    for (let k = 0; k < 3; k++) applyRotation(axes, 3 * p + k, 3 * q + k);
  }
  // The tests between boxes take them to be right-handed, which rotations keep.
  return axes;
}
