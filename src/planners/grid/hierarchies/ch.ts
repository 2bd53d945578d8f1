// `ch`: the classic contraction hierarchy over every free cell.
import type { Schema } from '../../../core/options.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { PlanarWorld } from '../../../world/world.js';
import { indexFreeCells } from '../free-cells.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import type { GridMethodKind } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { CellHierarchy, contractCells } from './cell-hierarchy.js';
import { checkHierarchy } from './hierarchy.js';
import { checkCellMemory } from './memory.js';

export type ChPlanner = GridPlanner<'ch'>;

export const chOptionSchema: Schema<GridOptions> = gridOptionSchema;

const CH: GridMethodKind<'ch'> = {
  name: 'ch',
  schema: chOptionSchema,
  resolveOptions: () => ({}),
  buildSections(grid, _options, control) {
    checkCellMemory('ch', grid);
    return contractCells(grid, indexFreeCells(grid).cells, control);
  },
  validateSections: (sections) => checkHierarchy(sections, 'cells'),
  createMethod: (grid, sections) => new CellHierarchy(grid, sections),
};

/**
 * Builds a contraction hierarchy over every free cell, ordered by edge difference.
 * @throws RoadspanError if `world` or an option is invalid, or the build would exceed the memory limit.
 */
export function createCh(world: PlanarWorld, options: GridOptions = {}): ChPlanner {
  return createGridPlanner(CH, world, options);
}

export function restoreCh(world: PlanarWorld, snapshot: Snapshot): ChPlanner {
  return restoreGridPlanner(CH, world, snapshot);
}
