// `convex-ch`: a contraction hierarchy that follows a convex decomposition (Blum, Li and Storandt, 2023).
import type { Schema } from '../../../core/options.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { PlanarWorld } from '../../../world/world.js';
import { findBag, readBagTree, buildBagTree, checkBagTree, type BagTree } from '../convex/bag-tree.js';
import { ConvexDecomposition, resolveSplitSettings, splitSchema, type SplitSettings } from '../convex/decomposition.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import type { GridMethodKind } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { CellHierarchy, contractCells } from './cell-hierarchy.js';
import { checkHierarchy } from './hierarchy.js';
import { checkCellMemory } from './memory.js';

export interface ConvexChOptions extends GridOptions, Partial<SplitSettings> {}
export type ConvexChPlanner = GridPlanner<'convex-ch', SplitSettings> & { readonly decomposition: ConvexDecomposition };

export const convexChOptionSchema: Schema<ConvexChOptions> = { ...gridOptionSchema, ...splitSchema };

const CONVEX_CH: GridMethodKind<'convex-ch', SplitSettings> = {
  name: 'convex-ch',
  schema: convexChOptionSchema,
  resolveOptions: resolveSplitSettings,
  buildSections(grid, options, control) {
    checkCellMemory('convex-ch', grid);
    const tree = buildBagTree(grid, options, control);
    // Contraction reorders cells only within their bags, so its list of cells serves the tree as well.
    const { sections, figures } = contractCells(grid, tree.cells, control, tree.bagEnds);
    return { sections: { ...tree, ...sections }, figures: { ...figures, bags: tree.bagEnds.length } };
  },
  validateSections(sections) {
    checkBagTree(readBagTree(sections));
    checkHierarchy(sections, 'cells');
  },
  createMethod(grid, sections) {
    const tree = readBagTree(sections);
    return new CellHierarchy(grid, sections, (start, goal) => findCommonSubgraphEnd(tree, start, goal));
  },
};

/**
 * Builds a contraction hierarchy whose queries are restricted to the smallest convex subgraph that contains both
 * endpoints.
 * @throws RoadspanError if `world` or an option is invalid, or the build would exceed the memory limit.
 */
export function createConvexCh(world: PlanarWorld, options: ConvexChOptions = {}): ConvexChPlanner {
  return attachDecomposition(createGridPlanner(CONVEX_CH, world, options));
}

export function restoreConvexCh(world: PlanarWorld, snapshot: Snapshot): ConvexChPlanner {
  return attachDecomposition(restoreGridPlanner(CONVEX_CH, world, snapshot));
}

function attachDecomposition(planner: GridPlanner<'convex-ch', SplitSettings>): ConvexChPlanner {
  const tree = readBagTree(planner.createSnapshot().sections);
  return Object.assign(planner, { decomposition: new ConvexDecomposition(planner.grid, tree, planner.options) });
}

/** In post-order, the first ancestor of the lower vertex's bag that reaches past the higher one holds both. */
function findCommonSubgraphEnd(tree: BagTree, a: number, b: number): number {
  let bag = findBag(tree, Math.min(a, b));
  while (tree.bagEnds[bag] <= Math.max(a, b)) bag = tree.bagParents[bag];
  return tree.bagEnds[bag];
}
