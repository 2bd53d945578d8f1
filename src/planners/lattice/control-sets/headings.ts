// Headings that point from one cell center to another, so that a straight move ends on the lattice.
import { computeNorm, toPositiveAngle, wrapAngle, type Vertex } from '../../../geometry/pose.js';

/** `count` (4, or a multiple of 8) short cell vectors, in order of angle from (1, 0), with the symmetry of the grid. */
export function createHeadingVectors(count: number): Vertex[] {
  const octant: Vertex[] = [
    [1, 0],
    [1, 1],
  ];
  while (octant.length <= count / 8) {
    // The sum of two adjacent vectors is the shortest vector between them. Insert it into the widest angular interval.
    const splits = octant.slice(1).map((upper, index) => {
      const lower = octant[index];
      const sum: Vertex = [lower[0] + upper[0], lower[1] + upper[1]];
      return { index, sum, score: getVectorAngle(upper) - getVectorAngle(lower) - 1e-9 * computeNorm(...sum) };
    });
    const { index, sum } = splits.reduce((best, split) => (split.score > best.score ? split : best));
    octant.splice(index + 1, 0, sum);
  }
  const mirrored = octant.slice(1, -1).map(([x, y]): Vertex => [y, x]);
  const vectors = count === 4 ? [octant[0]] : [...octant, ...mirrored.reverse()];
  for (let index = 0; vectors.length < count; index++) vectors.push([0 - vectors[index][1], vectors[index][0]]);
  return vectors;
}

export function getVectorAngle([x, y]: Vertex): number {
  return toPositiveAngle(Math.atan2(y, x));
}

/** Returns the exact angle of a short integer vector within 1e-6 radians of `angle`, or else `angle`. */
export function snapHeading(angle: number): number {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let extent = 1; extent <= 12; extent++) {
    const scale = extent / Math.max(Math.abs(cos), Math.abs(sin));
    const exact = getVectorAngle([Math.round(scale * cos), Math.round(scale * sin)]);
    if (Math.abs(wrapAngle(exact - angle)) < 1e-6) return exact + 0;
  }
  return angle;
}
