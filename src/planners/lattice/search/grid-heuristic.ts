// The heuristic `2d`.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Lattice } from '../lattice.js';
import type { GoalSet } from '../query/endpoint-states.js';
import { hasState } from '../state-set.js';
import type { Heuristic } from './a-star.js';
import type { MoveCostFactors } from './cell-costs.js';
import type { EuclideanHeuristic } from './heuristics.js';
import { ResumableGridSearch } from './resumable-grid-search.js';
import type { GridSearchMemory } from './search-memory.js';

/** Nonzero, but too small to change how a distance is rounded. */
const GOAL_LABEL = 2 ** -100;

/**
 * Distance on the 8-connected grid of cells with a free state, computed lazily by a Dijkstra search from the goals. It
 * is inadmissible, since primitives have more than eight directions.
 */
export class GridHeuristic extends ResumableGridSearch implements Heuristic {
  private maxDistance = 0;

  /**
   * @param freeCellFlags The planner's cache. Per cell: 1 if it has a free state, −1 if not, and 0 if not yet computed.
   * @param fallback Estimates the cells that the grid does not connect: a primitive may cross cells with no free state.
   */
  constructor(
    private readonly lattice: Lattice,
    private readonly cellCosts: MoveCostFactors | undefined,
    private readonly freeCellFlags: Int8Array,
    private readonly fallback: EuclideanHeuristic,
    memory: GridSearchMemory,
    work: WorkCounter,
  ) {
    super(lattice.width, lattice.height, 0, memory, work, GOAL_LABEL);
  }

  *setGoals(goals: GoalSet): Steps<void> {
    const { lattice } = this;
    yield* this.resetSearch({ x: 0, y: 0 });
    yield* goals.visitStates(this.work, (state) => {
      this.relaxCell(lattice.getColumn(state), lattice.getRow(state), GOAL_LABEL);
    });
  }

  estimateCost(column: number, row: number): number {
    const cell = row * this.width + column;
    if (this.labels[cell] >= 0) this.resumeSearch(column, row, Infinity);
    if (this.labels[cell] < 0) return -this.labels[cell] - GOAL_LABEL;
    return this.open.size > 0 ? NaN : this.maxDistance + this.fallback.estimateCost(column, row);
  }

  protected expandCell(column: number, row: number, label: number): void {
    const { width, height, freeCellFlags } = this;
    this.maxDistance = label - GOAL_LABEL;
    const factor = this.cellCosts?.getCellFactor(row * width + column) ?? 1;
    for (let y = Math.max(0, row - 1); y <= row + 1 && y < height; y++) {
      for (let x = Math.max(0, column - 1); x <= column + 1 && x < width; x++) {
        const step = x === column || y === row ? 1 : Math.SQRT2;
        if ((freeCellFlags[y * width + x] ||= this.computeFreeFlag(y * width + x)) > 0)
          this.relaxCell(x, y, label + factor * step);
      }
    }
    this.work.add(1);
  }

  private computeFreeFlag(cell: number): number {
    const { headingCount, sections } = this.lattice;
    for (let heading = 0; heading < headingCount; heading++) {
      if (hasState(sections.freeStates, cell * headingCount + heading)) return 1;
    }
    return -1;
  }
}
