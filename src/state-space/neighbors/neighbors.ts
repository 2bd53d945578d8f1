// The result of a nearest-neighbour search, and the interface of the indexes that fill it.
import type { Snapshot } from '../../core/snapshot.js';
import { ensureCapacity } from '../../structures/arrays.js';

/** Finds exact nearest neighbours among the states added so far, which are numbered in the order added. */
export interface NeighborIndex {
  readonly bytes: number;
  add(states: Float64Array, offset: number): void;
  /** Finds the `k` states with the shortest motions from the query state, or to it if `inward`. */
  findNearest(states: Float64Array, offset: number, k: number, inward: boolean, result: Neighbors): void;
  /** Implemented by indexes of serializable spaces. `count` is the number of states. */
  createSnapshot?(): Snapshot['sections'];
  restoreSnapshot?(sections: Snapshot['sections'], count: number): void;
}

/** Collects the k nearest of the inserted states. Periodic batch sorting is cheaper than a heap. */
export class Neighbors {
  count = 0;
  ids = new Int32Array(0);
  distances = new Float64Array(0);
  /** Only a state nearer than this can be among the k nearest. */
  limit = Infinity;

  private k = 0;
  private sortedIds = new Int32Array(0);
  private sortedDistances = new Float64Array(0);
  private bucketStarts = new Int32Array(0);

  reset(k: number, limit: number): void {
    this.k = k;
    this.count = 0;
    this.limit = limit;
    if (this.ids.length >= 2 * k) return;
    this.ids = ensureCapacity(this.ids, 2 * k);
    this.distances = new Float64Array(this.ids.length);
    this.sortedIds = new Int32Array(this.ids.length);
    this.sortedDistances = new Float64Array(this.ids.length);
    this.bucketStarts = new Int32Array(this.ids.length + 2);
  }

  /** `distance` must be below `limit`. */
  insert(id: number, distance: number): void {
    this.ids[this.count] = id;
    this.distances[this.count] = distance;
    if (++this.count === 2 * this.k) this.sort();
  }

  /** Keeps the k nearest, nearest first. */
  sort(): void {
    const { count, ids, distances, sortedIds, sortedDistances, bucketStarts } = this;
    let maxDistance = 0;
    for (let i = 0; i < count; i++) if (distances[i] > maxDistance) maxDistance = distances[i];

    // Squared distances are about evenly spread, so one counting pass leaves little for the insertion sort to do.
    const scale = maxDistance > 1e-150 ? 1 / maxDistance : 0;
    for (let bucket = 0; bucket < count + 2; bucket++) bucketStarts[bucket] = 0;
    for (let i = 0; i < count; i++) bucketStarts[getBucket(distances[i] * scale, count) + 1]++;
    for (let bucket = 1; bucket <= count; bucket++) bucketStarts[bucket] += bucketStarts[bucket - 1];
    for (let i = 0; i < count; i++) {
      const position = bucketStarts[getBucket(distances[i] * scale, count)]++;
      sortedIds[position] = ids[i];
      sortedDistances[position] = distances[i];
    }
    for (let i = 0; i < count; i++) {
      const distance = sortedDistances[i];
      let position = i;
      for (; position > 0 && distances[position - 1] > distance; position--) {
        distances[position] = distances[position - 1];
        ids[position] = ids[position - 1];
      }
      distances[position] = distance;
      ids[position] = sortedIds[i];
    }
    if (count < this.k) return;
    this.count = this.k;
    this.limit = distances[this.k - 1];
  }
}

function getBucket(normalizedDistance: number, buckets: number): number {
  return (normalizedDistance * normalizedDistance * buckets) | 0;
}
