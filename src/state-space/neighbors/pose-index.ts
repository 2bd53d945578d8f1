// Nearest neighbors among poses, with heading wraparound.
import { computeNorm, TWO_PI, wrapAngle } from '../../geometry/pose.js';
import { getIntervalDistance, KdIndex } from './kd-index.js';
import type { Neighbors } from './neighbors.js';

/** Returns the angular distance from `theta` to the interval [`low`, `high`]. All are in [−π, π]. */
export function getHeadingIntervalDistance(theta: number, low: number, high: number): number {
  if (theta < low) return Math.min(low - theta, theta + TWO_PI - high);
  return theta > high ? Math.min(theta - high, low + TWO_PI - theta) : 0;
}

/** The distance is the straight-line distance plus `rotationWeight` times the change of heading. */
export class PoseIndex extends KdIndex {
  constructor(private readonly rotationWeight: number) {
    super([1, 1, rotationWeight], 3);
  }

  protected setQuery(states: Float64Array, offset: number): void {
    this.query[0] = states[offset];
    this.query[1] = states[offset + 1];
    this.query[2] = wrapAngle(states[offset + 2]);
  }

  protected canContainNearer(box: number, { limit }: Neighbors): boolean {
    const { boxes, query } = this;
    const translation = computeNorm(
      getIntervalDistance(query[0], boxes[box], boxes[box + 3]),
      getIntervalDistance(query[1], boxes[box + 1], boxes[box + 4]),
    );
    return (
      translation + this.rotationWeight * getHeadingIntervalDistance(query[2], boxes[box + 2], boxes[box + 5]) < limit
    );
  }

  protected scanLeaf(first: number, end: number, result: Neighbors): void {
    const { points, ids, query, rotationWeight } = this;
    for (let slot = first; slot < end; slot++) {
      const turn = Math.abs(points[3 * slot + 2] - query[2]);
      const translation = computeNorm(points[3 * slot] - query[0], points[3 * slot + 1] - query[1]);
      const distance = translation + rotationWeight * Math.min(turn, TWO_PI - turn);
      if (distance < result.limit) result.insert(ids[slot], distance);
    }
  }
}
