// The straight-line heuristic.
import { computeNorm } from '../../../geometry/pose.js';
import type { Disc } from '../../../state-space/endpoints/cell-endpoints.js';
import type { Heuristic } from './a-star.js';
import type { Lattice } from '../lattice.js';

/** Consistent heuristic: the Euclidean distance to the nearest of the discs that contain the goals. */
export class EuclideanHeuristic implements Heuristic {
  private readonly discs: Float64Array;
  private readonly scale: number;

  constructor(lattice: Lattice, discs: readonly Disc[]) {
    this.discs = new Float64Array(3 * discs.length);
    discs.forEach(({ x, y, radius }, index) => this.discs.set([x, y, radius], 3 * index));
    this.scale = lattice.minCostPerCell;
  }

  estimateCost(column: number, row: number): number {
    const { discs } = this;
    let nearest = computeNorm(column - discs[0], row - discs[1]) - discs[2];
    for (let offset = 3; offset < discs.length; offset += 3) {
      nearest = Math.min(nearest, computeNorm(column - discs[offset], row - discs[offset + 1]) - discs[offset + 2]);
    }
    return nearest > 0 ? this.scale * nearest : 0;
  }
}
