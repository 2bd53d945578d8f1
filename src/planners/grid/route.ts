// The reusable output buffer of a grid method.
import { PhaseTimer } from '../../core/phase-timer.js';
import { createCorruptionError } from '../../core/corruption-error.js';
import { WorkCounter } from '../../core/work-counter.js';
import { ensureCapacity } from '../../structures/arrays.js';

const DISABLED_TIMER = new PhaseTimer(undefined);

/** Returns the work units of expanding a graph vertex that has `arcCount` arcs. */
export function computeExpansionWork(arcCount: number): number {
  return 1 + (arcCount >> 3);
}

/** Waypoints. Each shares a row, a column or a diagonal with the one before, and may even repeat it. */
export class Route {
  cells = new Int32Array(256);
  count = 0;
  /** Number of expanded vertices, incremented by the method. */
  expanded = 0;
  /** The method adds its work to that of the rest of the query. */
  readonly work = new WorkCounter();
  /** Methods end the phases `connectMs` and `searchMs` on it. The remaining time counts as `refineMs`. */
  timer = DISABLED_TIMER;

  /** A route visits a cell at most twice. A far longer one indicates a cycle in corrupted tables. */
  constructor(private readonly cellCount: number) {}

  get last(): number {
    return this.cells[this.count - 1];
  }

  add(cell: number): void {
    if (this.count === this.cells.length) {
      if (this.count > 4 * this.cellCount) throw createCorruptionError();
      this.cells = ensureCapacity(this.cells, this.count + 1);
    }
    this.cells[this.count++] = cell;
  }

  /** Reverses the waypoints from `first` on, for a part that was traced backward. */
  reverseSuffix(first: number): void {
    const { cells } = this;
    for (let low = first, high = this.count - 1; low < high; low++, high--) {
      const cell = cells[low];
      cells[low] = cells[high];
      cells[high] = cell;
    }
  }
}
