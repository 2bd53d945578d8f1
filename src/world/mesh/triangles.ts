// Meshes as flat lists of triangles.
import type { Bounds } from '../../geometry/pose.js';

/** Nine numbers a triangle: x, y and z of each corner. */
export type Triangles = Float64Array;

export interface Bounds3 extends Bounds {
  readonly minZ: number;
  readonly maxZ: number;
}

export function norm3(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** Returns the bounding box of points given as x, y, z, x, y, z, …. */
export function computePointBounds(points: ArrayLike<number>): Bounds3 {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let offset = 0; offset < points.length; offset++) {
    low[offset % 3] = Math.min(low[offset % 3], points[offset]);
    high[offset % 3] = Math.max(high[offset % 3], points[offset]);
  }
  return { minX: low[0], minY: low[1], minZ: low[2], maxX: high[0], maxY: high[1], maxZ: high[2] };
}

/** The distance from the origin to the farthest corner. */
export function computeMeshRadius(triangles: Triangles): number {
  let radius = 0;
  for (let offset = 0; offset < triangles.length; offset += 3) {
    radius = Math.max(radius, norm3(triangles[offset], triangles[offset + 1], triangles[offset + 2]));
  }
  return radius;
}

/** Returns the normal of the triangle at `offset`. Its length is twice the area. */
export function computeNormal(triangles: ArrayLike<number>, offset: number): [number, number, number] {
  const getEdgeComponent = (corner: number, axis: number): number =>
    triangles[offset + 3 * corner + axis] - triangles[offset + axis];
  return [
    getEdgeComponent(1, 1) * getEdgeComponent(2, 2) - getEdgeComponent(1, 2) * getEdgeComponent(2, 1),
    getEdgeComponent(1, 2) * getEdgeComponent(2, 0) - getEdgeComponent(1, 0) * getEdgeComponent(2, 2),
    getEdgeComponent(1, 0) * getEdgeComponent(2, 1) - getEdgeComponent(1, 1) * getEdgeComponent(2, 0),
  ];
}

export function hasArea(triangles: Triangles): boolean {
  for (let offset = 0; offset < triangles.length; offset += 9)
    if (norm3(...computeNormal(triangles, offset)) > 0) return true;
  return false;
}

/** Returns an id per vertex. Coincident vertices share an id. */
export function weldVertices(triangles: Triangles): Int32Array {
  const compareVertices = (a: number, b: number): number =>
    triangles[3 * a] - triangles[3 * b] ||
    triangles[3 * a + 1] - triangles[3 * b + 1] ||
    triangles[3 * a + 2] - triangles[3 * b + 2];
  const order = Array.from({ length: triangles.length / 3 }, (_, corner) => corner).sort(compareVertices);
  const vertexIds = new Int32Array(order.length);
  for (let rank = 1; rank < order.length; rank++) {
    vertexIds[order[rank]] = vertexIds[order[rank - 1]] + +(compareVertices(order[rank - 1], order[rank]) !== 0);
  }
  return vertexIds;
}

/** The first of each set of triangles that have the same corners. */
export function deduplicateTriangles(triangles: Triangles): Triangles {
  const vertexIds = weldVertices(triangles);
  const seen = new Set<string>();
  const kept = new Float64Array(triangles.length);
  for (let first = 0; first < vertexIds.length; first += 3) {
    const offset = 9 * seen.size;
    seen.add(
      vertexIds
        .subarray(first, first + 3)
        .sort()
        .join(),
    );
    if (9 * seen.size > offset) kept.set(triangles.subarray(3 * first, 3 * first + 9), offset);
  }
  return kept.slice(0, 9 * seen.size);
}
