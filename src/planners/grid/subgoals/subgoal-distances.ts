// Distances over the simple subgoal graph, for placing its pivots.
import type { Steps } from '../../../core/steps.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { findHighestBit } from '../../../structures/bits.js';
import { BATCH_WORK } from '../batches.js';
import type { PivotGraph } from '../search/pivots.js';
import type { Subgoals } from './subgoals.js';

const NONE = -1;
/** Queue entries popped per work unit. */
const POPS_PER_UNIT = 2;

/**
 * Dijkstra's algorithm with a circular bucket queue. No edge is shorter than a cell, so subgoals whose distances have
 * the same floor cannot improve each other, and may be settled in any order. It is specialized because
 * `computeShortestDistances` takes 1.8 times as long, and every repair of `ssg` runs it for each pivot.
 */
export class SubgoalDistances implements PivotGraph {
  readonly components: Int32Array;
  private readonly heads: Int32Array;
  // Linked entries. Each arc adds at most one, and so does each source.
  private readonly links: Int32Array;
  private readonly items: Int32Array;
  private readonly isSettled: Uint8Array;
  private bucket = 0;
  private pushedCount = 0;

  constructor(
    { grid, cells }: Subgoals,
    private readonly graph: Adjacency,
  ) {
    this.components = cells.map((cell) => grid.components[cell]);
    const longestEdge = grid.shape.width + grid.shape.height;
    this.heads = new Int32Array(2 << findHighestBit(longestEdge)).fill(NONE);
    this.links = new Int32Array(graph.targets.length + cells.length);
    this.items = new Int32Array(this.links.length);
    this.isSettled = new Uint8Array(cells.length);
  }

  /** Run one at a time. */
  *computeDistances(sources: readonly number[]): Steps<Float64Array> {
    const { heads, links, items, isSettled } = this;
    const distances = new Float64Array(isSettled.length).fill(Infinity);
    isSettled.fill(0);
    this.bucket = this.pushedCount = 0;
    for (const source of sources) {
      distances[source] = 0;
      items[this.pushedCount] = source;
      links[this.pushedCount] = heads[0];
      heads[0] = this.pushedCount++;
    }
    for (let poppedCount = 0; poppedCount < this.pushedCount;) {
      const first = poppedCount;
      poppedCount = this.settleSubgoals(distances, first, first + POPS_PER_UNIT * BATCH_WORK);
      yield Math.ceil((poppedCount - first) / POPS_PER_UNIT);
    }
    return distances;
  }

  /** Continues after `popped` entries, until `maxPopped` or an empty queue. Returns the total number popped. */
  private settleSubgoals(distances: Float64Array, popped: number, maxPopped: number): number {
    const { heads, links, items, isSettled } = this;
    const { offsets, targets, lengths } = this.graph;
    const mask = heads.length - 1;
    let { bucket, pushedCount: pushed } = this;
    for (; popped < pushed && popped < maxPopped; popped++) {
      while (heads[bucket] === NONE) bucket = (bucket + 1) & mask;
      const subgoal = items[heads[bucket]];
      heads[bucket] = links[heads[bucket]];
      if (isSettled[subgoal] === 1) continue;
      isSettled[subgoal] = 1;
      const distance = distances[subgoal];
      for (let arc = offsets[subgoal], end = offsets[subgoal + 1]; arc < end; arc++) {
        const next = targets[arc];
        const newDistance = distance + lengths[arc];
        if (newDistance >= distances[next]) continue;
        distances[next] = newDistance;
        items[pushed] = next;
        links[pushed] = heads[newDistance & mask];
        heads[newDistance & mask] = pushed++;
      }
    }
    this.bucket = bucket;
    this.pushedCount = pushed;
    return popped;
  }
}
