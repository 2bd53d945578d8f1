// Lazily computed cost-to-go on a grid.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { computeNorm, type Point } from '../../../geometry/pose.js';
import type { GridSearchMemory } from './search-memory.js';
import type { IndexedMinHeap } from './indexed-heap.js';
import { SOURCE_LABEL } from './labeled-search.js';

/**
 * Reverse resumable A*, from the goal toward the start. Subclasses define cell adjacency. An instance belongs to one
 * query.
 */
export abstract class ResumableGridSearch {
  /** By cell: 0 until it is reached, then its cost plus `sourceLabel`, which is negated once that is final. */
  protected readonly labels: Float64Array;
  protected readonly open: IndexedMinHeap;
  private startColumn = 0;
  private startRow = 0;

  /** No step may cost less than `costPerCell` times its length. With 0, this is Dijkstra's search. */
  constructor(
    protected readonly width: number,
    protected readonly height: number,
    private readonly costPerCell: number,
    private readonly memory: GridSearchMemory,
    protected readonly work: WorkCounter,
    private readonly sourceLabel = SOURCE_LABEL,
  ) {
    this.labels = memory.labels;
    this.open = memory.open;
  }

  protected *resetSearch(start: Point): Steps<void> {
    while (!this.memory.clearBatch(this.work)) yield this.work.take();
    this.open.clear();
    this.startColumn = start.x;
    this.startRow = start.y;
  }

  /** Returns the cell's cost-to-go if it is final, and otherwise a lower bound on it. */
  protected getLowerBound(column: number, row: number): number {
    const label = this.labels[row * this.width + column];
    if (label < 0) return -label - this.sourceLabel;
    return this.open.size === 0
      ? Infinity
      : Math.max(0, this.open.minKey - this.sourceLabel - this.estimateCostToStart(column, row));
  }

  /** Resumes the search until the cell's cost is final or is known to exceed `threshold`, or a yield is due. */
  protected resumeSearch(column: number, row: number, threshold: number): void {
    const { labels, open, width, memory, work } = this;
    const targetCell = row * width + column;
    if (labels[targetCell] < 0) return;
    const maxKey = threshold + this.sourceLabel + this.estimateCostToStart(column, row);
    while (labels[targetCell] >= 0 && open.size > 0 && open.minKey <= maxKey && !work.isDue) {
      const cell = memory.reached[open.pop()];
      const label = labels[cell];
      labels[cell] = -label;
      const y = (cell / width) | 0;
      this.expandCell(cell - y * width, y, label);
    }
  }

  /** Relaxes each predecessor of the cell. */
  protected abstract expandCell(column: number, row: number, label: number): void;

  /** Returns whether `label` improved the cell's label. */
  protected relaxCell(column: number, row: number, label: number): boolean {
    const cell = row * this.width + column;
    const oldLabel = this.labels[cell];
    if (oldLabel !== 0 && !(oldLabel > label)) return false;
    this.labels[cell] = label;
    const key = label + this.estimateCostToStart(column, row);
    if (oldLabel === 0) {
      this.memory.slots[cell] = this.open.push(key);
      this.memory.markReached(cell);
    } else this.open.decreaseKey(this.memory.slots[cell], key);
    return true;
  }

  private estimateCostToStart(column: number, row: number): number {
    return this.costPerCell * computeNorm(column - this.startColumn, row - this.startRow);
  }
}
