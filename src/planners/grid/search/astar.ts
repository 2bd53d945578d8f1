// `astar`: A* on the grid itself, with no preprocessing.
import type { Schema } from '../../../core/options.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { CellCostOptions } from '../../../cost/cell-costs.js';
import type { PlanarWorld } from '../../../world/world.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { ASTAR } from './astar-method.js';

export type AstarOptions = GridOptions;
export type AstarPlanner = GridPlanner<'astar', CellCostOptions>;

export const astarOptionSchema: Schema<AstarOptions> = gridOptionSchema;

/**
 * Builds A* with the octile heuristic. It is the only grid planner whose search includes cell costs and speed zones.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function createAstar(world: PlanarWorld, options: AstarOptions = {}): AstarPlanner {
  return createGridPlanner(ASTAR, world, options);
}

export function restoreAstar(world: PlanarWorld, snapshot: Snapshot): AstarPlanner {
  return restoreGridPlanner(ASTAR, world, snapshot);
}
