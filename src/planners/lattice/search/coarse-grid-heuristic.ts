// Approximate cost-to-go on a coarse grid of blocks. It is fast but inadmissible, so it guides only the initial search.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { computeNorm } from '../../../geometry/pose.js';
import { createHeadingVectors } from '../control-sets/headings.js';
import type { Lattice } from '../lattice.js';
import type { GoalSet } from '../query/endpoint-states.js';
import { hasState } from '../state-set.js';
import type { Heuristic } from './a-star.js';
import type { MoveCostFactors } from './cell-costs.js';
import { ResumableGridSearch } from './resumable-grid-search.js';
import type { GridSearchMemory } from './search-memory.js';
import { SOURCE_LABEL } from './labeled-search.js';

/** The 16-connected steps in angular order, followed by the zero step that marks a goal's block. */
const STEPS = [...createHeadingVectors(16), [0, 0]];
const NO_STEP = STEPS.length - 1;
const STEP_X = Int32Array.from(STEPS, ([x]) => x);
const STEP_Y = Int32Array.from(STEPS, ([, y]) => y);
const STEP_LENGTHS = Float64Array.from(STEPS, ([x, y]) => computeNorm(x, y) || 1);
/**
 * Shortest paths in free space barely turn, so only steps within this many directions of the previous one are tried.
 */
const MAX_FREE_SPACE_TURN = 2;

/** A planner's grid of blocks, each `blockSize` cells wide. */
export class CoarseGrid {
  readonly width: number;
  readonly height: number;
  /** Per block: the minimum factor of its cells with a free state, or `Infinity`. 0 means not yet computed. */
  readonly factors: Float32Array;

  constructor(
    lattice: Lattice,
    readonly blockSize: number,
  ) {
    this.width = Math.ceil(lattice.width / blockSize);
    this.height = Math.ceil(lattice.height / blockSize);
    this.factors = new Float32Array(this.width * this.height);
  }
}

export class CoarseGridHeuristic extends ResumableGridSearch implements Heuristic {
  private readonly blockSize: number;
  private readonly factors: Float32Array;
  /** Per block: the step that reached it, which is the direction of increasing cost. */
  private readonly steps: Uint8Array;

  constructor(
    private readonly lattice: Lattice,
    private readonly cellCosts: MoveCostFactors,
    { width, height, blockSize, factors }: CoarseGrid,
    memory: GridSearchMemory,
    work: WorkCounter,
  ) {
    super(width, height, blockSize, memory, work);
    this.blockSize = blockSize;
    this.factors = factors;
    this.steps = memory.arrivalSteps ??= new Uint8Array(factors.length);
  }

  *setGoals(goals: GoalSet, start: number): Steps<void> {
    const { lattice, blockSize } = this;
    yield* this.resetSearch({
      x: (lattice.getColumn(start) / blockSize) | 0,
      y: (lattice.getRow(start) / blockSize) | 0,
    });
    yield* goals.visitStates(this.work, (goal) => {
      const [x, y] = [(lattice.getColumn(goal) / blockSize) | 0, (lattice.getRow(goal) / blockSize) | 0];
      if (this.relaxCell(x, y, SOURCE_LABEL)) this.steps[y * this.width + x] = NO_STEP;
    });
  }

  estimateCost(column: number, row: number): number {
    const { blockSize } = this;
    const x = (column / blockSize) | 0;
    const y = (row / blockSize) | 0;
    const block = y * this.width + x;
    const centerCost = this.getLowerBound(x, y);
    if (this.labels[block] >= 0) return centerCost;
    const step = this.steps[block];
    const centerOffset = (blockSize - 1) / 2;
    const along =
      (column - x * blockSize - centerOffset) * STEP_X[step] + (row - y * blockSize - centerOffset) * STEP_Y[step];
    return centerCost + along / STEP_LENGTHS[step];
  }

  refineEstimate(column: number, row: number, _state: number, threshold: number): number {
    this.resumeSearch((column / this.blockSize) | 0, (row / this.blockSize) | 0, threshold + this.blockSize);
    return this.estimateCost(column, row);
  }

  protected expandCell(column: number, row: number, label: number): void {
    const { width, height, labels, blockSize } = this;
    const factor = this.getBlockFactor(column, row);
    const arrival = this.steps[row * width + column];
    const count = factor === 1 && arrival !== NO_STEP ? 2 * MAX_FREE_SPACE_TURN + 1 : NO_STEP;
    for (let index = 0; index < count; index++) {
      const step = (arrival + NO_STEP - MAX_FREE_SPACE_TURN + index) % NO_STEP;
      const x = column + STEP_X[step];
      const y = row + STEP_Y[step];
      if (x < 0 || x >= width || y < 0 || y >= height) continue;
      const oldLabel = labels[y * width + x];
      if (oldLabel < 0) continue;
      const newLabel = label + (blockSize * STEP_LENGTHS[step] * (factor + this.getBlockFactor(x, y))) / 2;
      if (newLabel >= (oldLabel || Infinity)) continue;
      // A knight's move must not cross a blocked block.
      if (STEP_LENGTHS[step] > 2 && this.getBlockFactor((column + x) >> 1, (row + y) >> 1) === Infinity) continue;
      this.relaxCell(x, y, newLabel);
      this.steps[y * width + x] = step;
    }
    this.work.add(2);
  }

  private getBlockFactor(x: number, y: number): number {
    return (this.factors[y * this.width + x] ||= this.computeMinFactor(x, y));
  }

  private computeMinFactor(x: number, y: number): number {
    const { blockSize, cellCosts } = this;
    const { width, height, headingCount, headingsPerGear, sections } = this.lattice;
    let minFactor = Infinity;
    for (let row = y * blockSize; row < Math.min(height, (y + 1) * blockSize) && minFactor > 1; row++) {
      for (let column = x * blockSize; column < Math.min(width, (x + 1) * blockSize); column++) {
        const cell = row * width + column;
        const factor = cellCosts.getCellFactor(cell);
        for (let heading = 0; heading < headingsPerGear && factor < minFactor; heading++) {
          if (hasState(sections.freeStates, cell * headingCount + heading)) minFactor = factor;
        }
      }
    }
    this.work.add(blockSize);
    return Math.fround(minFactor);
  }
}
