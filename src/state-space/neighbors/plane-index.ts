// Nearest neighbours in the plane.
import { getIntervalDistance, KdIndex } from './kd-index.js';
import type { Neighbors } from './neighbors.js';

export class PlaneIndex extends KdIndex {
  constructor() {
    super([1, 1], 2);
  }

  protected setQuery(states: Float64Array, offset: number): void {
    this.query[0] = states[offset];
    this.query[1] = states[offset + 1];
  }

  protected canContainNearer(box: number, { limit }: Neighbors): boolean {
    const { boxes, query } = this;
    const dx = getIntervalDistance(query[0], boxes[box], boxes[box + 2]);
    const dy = getIntervalDistance(query[1], boxes[box + 1], boxes[box + 3]);
    return dx * dx + dy * dy < limit * limit;
  }

  protected scanLeaf(first: number, end: number, result: Neighbors): void {
    const { points, ids } = this;
    const x = this.query[0];
    const y = this.query[1];
    for (let slot = first; slot < end; slot++) {
      const dx = points[2 * slot] - x;
      const dy = points[2 * slot + 1] - y;
      const squared = dx * dx + dy * dy;
      if (squared < result.limit * result.limit) result.insert(ids[slot], Math.sqrt(squared));
    }
  }
}
