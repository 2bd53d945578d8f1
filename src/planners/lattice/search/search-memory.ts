// Reusable search buffers. Page faults in a new buffer take as long as a short search.
import type { WorkCounter } from '../../../core/work-counter.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { MinHeap } from '../../../structures/heap.js';
import { IndexedMinHeap } from './indexed-heap.js';

const CLEAR_BATCH_SIZE = 4096;

class LabelMemory {
  /** By state or cell. 0 means not reached. */
  readonly labels: Float64Array;
  /** The first `reachedCount` entries are the indices with a label, in the order in which they were reached. */
  reached = new Int32Array(1024);
  reachedCount = 0;

  constructor(size: number) {
    this.labels = new Float64Array(size);
  }

  markReached(index: number): void {
    if (this.reachedCount === this.reached.length) this.reached = ensureCapacity(this.reached, this.reachedCount + 1);
    this.reached[this.reachedCount++] = index;
  }

  /**
   * Clears labels until a yield is due, and returns whether all are clear. Clearing counts as work, since the previous
   * search may have been far longer than this query's time limit.
   */
  clearBatch(work: WorkCounter): boolean {
    while (this.reachedCount > 0 && !work.isDue) {
      const count = Math.min(this.reachedCount, CLEAR_BATCH_SIZE);
      this.clearLabels(count);
      work.add(count >> 3);
    }
    return this.reachedCount === 0;
  }

  /** Clears the `count` labels that were reached last. */
  clearLabels(count: number): void {
    const { labels, reached, reachedCount } = this;
    for (let index = reachedCount - count; index < reachedCount; index++) labels[reached[index]] = 0;
    this.reachedCount -= count;
  }
}

/** For a search over states. */
export class SearchMemory extends LabelMemory {
  readonly open = new MinHeap();
}

/** For a search over cells. `reached` maps a slot of `open` to its cell, and `slots` is the inverse. */
export class GridSearchMemory extends LabelMemory {
  readonly slots = new Int32Array(this.labels.length);
  readonly open = new IndexedMinHeap();
  /** Allocated by the first `CoarseGridHeuristic` that uses this memory. */
  arrivalSteps: Uint8Array | undefined;
}
