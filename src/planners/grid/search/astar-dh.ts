// `astar-dh`: A* on the grid guided by distances to pivots (a "differential heuristic").
import { createIntegerValidator, validateSeed, type Schema } from '../../../core/options.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { runSteps } from '../../../core/steps.js';
import type { PlanarWorld } from '../../../world/world.js';
import { createCellMethod, type Heuristic } from './cell-search.js';
import { createFreeCellGraph } from './grid-dijkstra.js';
import { countVerticesAndEdges, indexFreeCells } from '../free-cells.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import { getSection } from '../../../core/section-validation.js';
import { type GridMethodKind } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { MAX_PIVOTS, PivotBound, buildPivotTable } from './pivots.js';

interface AstarDhSettings {
  /** Pivots in each component. Each takes 8 bytes for each free cell. Default 8. */
  readonly pivots: number;
  /** Seed for selecting the first pivot. Default 1. */
  readonly seed: number;
}

export interface AstarDhOptions extends GridOptions, Partial<AstarDhSettings> {}
export type AstarDhPlanner = GridPlanner<'astar-dh', AstarDhSettings>;

export const astarDhOptionSchema: Schema<AstarDhOptions> = {
  ...gridOptionSchema,
  pivots: createIntegerValidator(1, MAX_PIVOTS),
  seed: validateSeed,
};

const ASTAR_DH: GridMethodKind<'astar-dh', AstarDhSettings> = {
  name: 'astar-dh',
  schema: astarDhOptionSchema,
  resolveOptions: ({ pivots = 8, seed = 1 }) => ({ pivots, seed }),
  buildSections(grid, { pivots, seed }, control) {
    const { cells, indexByCell } = indexFreeCells(grid);
    const pivotDistances = runSteps(buildPivotTable(createFreeCellGraph(grid, cells), pivots, seed, control));
    return { sections: { freeIndex: indexByCell, pivotDistances }, figures: countVerticesAndEdges(grid) };
  },
  createMethod(grid, sections, { pivots }) {
    const freeIndex = getSection(sections, 'freeIndex', Int32Array, grid.size);
    const table = getSection(sections, 'pivotDistances', Float64Array);
    return createCellMethod(grid, {
      createHeuristic: () => new DifferentialHeuristic(new PivotBound(table, pivots), freeIndex),
    });
  },
};

/**
 * Builds A* with a differential heuristic: stored distances to a few pivots, selected farthest first.
 * @throws RoadspanError if `world` or an option is invalid, or the pivot table exceeds its size limit.
 */
export function createAstarDh(world: PlanarWorld, options: AstarDhOptions = {}): AstarDhPlanner {
  return createGridPlanner(ASTAR_DH, world, options);
}

export function restoreAstarDh(world: PlanarWorld, snapshot: Snapshot): AstarDhPlanner {
  return restoreGridPlanner(ASTAR_DH, world, snapshot);
}

class DifferentialHeuristic implements Heuristic {
  constructor(
    private readonly bound: PivotBound,
    private readonly freeIndex: Int32Array,
  ) {}

  setGoal(goal: number): void {
    this.bound.clearGoal();
    this.bound.linkGoal(this.freeIndex[goal], 0);
  }

  computeHeuristic(cell: number, lowerBound: number): number {
    return this.bound.computeHeuristic(this.freeIndex[cell], lowerBound);
  }
}
