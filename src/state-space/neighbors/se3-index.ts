// Nearest neighbors in SE(3), where q and −q are the same rotation.
import { computeRotationAngle } from '../../world/mesh/pose3.js';
import { norm3 } from '../../world/mesh/triangles.js';
import { getIntervalDistance, KdIndex } from './kd-index.js';
import type { Neighbors } from './neighbors.js';

const STRIDE = 7;

/** The distance is the straight-line distance plus `rotationWeight` times the angle of the rotation. */
export class Se3Index extends KdIndex {
  constructor(private readonly rotationWeight: number) {
    super([1, 1, 1, ...Array<number>(4).fill(2 * rotationWeight)], STRIDE);
  }

  protected setQuery(states: Float64Array, offset: number): void {
    // Points are stored with qw ≥ 0, which halves the volume that the tree must cover.
    const sign = states[offset + 6] < 0 ? -1 : 1;
    for (let i = 0; i < STRIDE; i++) this.query[i] = i < 3 ? states[offset + i] : sign * states[offset + i];
  }

  protected canContainNearer(box: number, { limit }: Neighbors): boolean {
    const { boxes, query } = this;
    let translation = 0;
    for (let i = 0; i < 3; i++)
      translation += getIntervalDistance(query[i], boxes[box + i], boxes[box + STRIDE + i]) ** 2;
    const remaining = limit - Math.sqrt(translation);
    if (remaining <= 0) return false;
    let squaredChord = 0;
    let squaredAntipodalChord = 0;
    for (let i = 3; i < STRIDE; i++) {
      squaredChord += getIntervalDistance(query[i], boxes[box + i], boxes[box + STRIDE + i]) ** 2;
      squaredAntipodalChord += getIntervalDistance(-query[i], boxes[box + i], boxes[box + STRIDE + i]) ** 2;
    }
    // The angle of a rotation is at least twice the chord between the quaternions.
    return 2 * this.rotationWeight * Math.sqrt(Math.min(squaredChord, squaredAntipodalChord)) < remaining;
  }

  protected scanLeaf(first: number, end: number, result: Neighbors): void {
    const { points, ids, query, rotationWeight } = this;
    for (let slot = first, offset = STRIDE * first; slot < end; slot++, offset += STRIDE) {
      const translation = norm3(
        points[offset] - query[0],
        points[offset + 1] - query[1],
        points[offset + 2] - query[2],
      );
      const remaining = result.limit - translation;
      if (remaining <= 0) continue;
      let cosine = 0;
      for (let i = 3; i < STRIDE; i++) cosine += points[offset + i] * query[i];
      // The same chord bound, squared and with a rounding tolerance, avoids most arcsines.
      if (8 * rotationWeight ** 2 * (1 - 1e-12 - Math.abs(cosine)) > remaining * remaining) continue;
      const distance = translation + rotationWeight * computeRotationAngle(points, offset, query, 0);
      if (distance < result.limit) result.insert(ids[slot], distance);
    }
  }
}
