// The obstacle heuristic (`walls`): the cost-to-go if heading changes between moves were free.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Lattice } from '../lattice.js';
import type { GoalSet } from '../query/endpoint-states.js';
import type { Heuristic } from './a-star.js';
import type { MoveCostFactors } from './cell-costs.js';
import { ResumableGridSearch } from './resumable-grid-search.js';
import type { GridSearchMemory } from './search-memory.js';
import { SOURCE_LABEL } from './labeled-search.js';
import { Perimeter } from './perimeter.js';

/** Breaks f-value ties toward the goal. Its effect is far below the rounding of a cost. */
const TIE_BREAK_FACTOR = 1 + 2 ** -36;
/** A bound is refined this many cells beyond the threshold, so that its state is not popped again immediately. */
const OVERSHOOT = 2;

export interface DisplacementRuns {
  /** The primitives with nonzero displacement, in runs of equal displacement, each by ascending cost. */
  readonly primitives: Int32Array;
  /** Per run: its start index, its cell index offset, and its minimum cost. */
  readonly runStarts: Int32Array;
  readonly runOffsets: Int32Array;
  readonly runCosts: Float64Array;
  /** By primitive. */
  readonly startHeadings: Int32Array;
}

/**
 * Two cells are adjacent if any free move connects them, at that move's cost. Every lattice path is thus a path over
 * cells for any robot, control set and map, so the heuristic is consistent. Near the goal it uses the exact,
 * heading-aware costs of a `Perimeter`.
 */
export class ObstacleHeuristic extends ResumableGridSearch implements Heuristic {
  private readonly runs: DisplacementRuns;
  private readonly perimeter: Perimeter;

  constructor(
    private readonly lattice: Lattice,
    private readonly cellCosts: MoveCostFactors | undefined,
    memory: GridSearchMemory,
    work: WorkCounter,
  ) {
    super(lattice.width, lattice.height, lattice.minCostPerCell, memory, work);
    this.runs = lattice.resources.displacementRuns ??= groupByDisplacement(lattice);
    this.perimeter = new Perimeter(lattice, cellCosts, work);
  }

  /** Call it once. The estimates of the `perimeterSize` states nearest to `goals` are exact. */
  *setGoals(goals: GoalSet, start: number, perimeterSize: number): Steps<void> {
    const { lattice } = this;
    yield* this.resetSearch({ x: lattice.getColumn(start), y: lattice.getRow(start) });
    yield* this.perimeter.growFromGoals(goals, perimeterSize, (state, cost) => {
      this.relaxCell(lattice.getColumn(state), lattice.getRow(state), cost + SOURCE_LABEL);
    });
  }

  estimateCost(column: number, row: number, state: number): number {
    return TIE_BREAK_FACTOR * (this.perimeter.getCostToGoal(column, row, state) ?? this.getLowerBound(column, row));
  }

  refineEstimate(column: number, row: number, state: number, threshold: number): number {
    const exact = this.perimeter.getCostToGoal(column, row, state);
    if (exact === undefined) this.resumeSearch(column, row, threshold + OVERSHOOT);
    return TIE_BREAK_FACTOR * (exact ?? this.getLowerBound(column, row));
  }

  protected expandCell(column: number, row: number, label: number): void {
    const { labels } = this;
    const { runOffsets, runCosts } = this.runs;
    const cell = row * this.width + column;
    for (let run = 0; run < runOffsets.length; run++) {
      const from = cell - runOffsets[run];
      if (from < 0 || from >= labels.length) continue;
      const oldLabel = labels[from];
      if (oldLabel === 0 || oldLabel > label + runCosts[run]) this.relaxRun(run, from, label);
    }
    this.work.add(1 + (runOffsets.length >> 4));
  }

  /** If `from` wraps around the map's edge, no move of the run is free there, since it would leave the map. */
  private relaxRun(run: number, from: number, label: number): void {
    const { lattice, cellCosts, width } = this;
    const { runStarts, primitives, startHeadings } = this.runs;
    let minCost = Infinity;
    for (let index = runStarts[run]; index < runStarts[run + 1]; index++) {
      const primitive = primitives[index];
      const cost = lattice.stepCosts[primitive];
      if (cost >= minCost) break;
      const state = from * lattice.headingCount + startHeadings[primitive];
      if (!lattice.isMoveFree(state, primitive)) continue;
      minCost = cellCosts === undefined ? cost : Math.min(minCost, cost * cellCosts.getMoveFactor(state, primitive));
    }
    const row = (from / width) | 0;
    if (minCost < Infinity) this.relaxCell(from - row * width, row, label + minCost);
  }
}

function groupByDisplacement({ dx, dy, stepCosts, width, layout }: Lattice): DisplacementRuns {
  const primitives = Int32Array.from(dx.keys())
    .filter((primitive) => dx[primitive] !== 0 || dy[primitive] !== 0)
    .sort((a, b) => dy[a] - dy[b] || dx[a] - dx[b] || stepCosts[a] - stepCosts[b]);
  const starts = [...primitives.keys()].filter(
    (index) =>
      dx[primitives[index]] !== dx[primitives[index - 1]] || dy[primitives[index]] !== dy[primitives[index - 1]],
  );
  return {
    primitives,
    runStarts: Int32Array.from([...starts, primitives.length]),
    runOffsets: Int32Array.from(starts, (index) => dy[primitives[index]] * width + dx[primitives[index]]),
    runCosts: Float64Array.from(starts, (index) => stepCosts[primitives[index]]),
    startHeadings: Int32Array.from(layout.controlSet.primitives, ({ startHeading }) => startHeading),
  };
}
