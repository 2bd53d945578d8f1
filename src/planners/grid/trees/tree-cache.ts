// `tree-cache`: stored trees of shortest routes (Anderson), several and with lowest common ancestors (Bader).
import { checkLimit } from '../../../core/limits.js';
import { createIntegerValidator, createEnumValidator, validateSeed, type Schema } from '../../../core/options.js';
import { reportProgress } from '../../../core/progress.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { checkSection, getSection } from '../../../core/section-validation.js';
import { fillSparseTable, getSparseTableLength } from '../../../structures/lowest-common-ancestor.js';
import type { PlanarWorld } from '../../../world/world.js';
import { createFreeCellGraph } from '../search/grid-dijkstra.js';
import { countVerticesAndEdges, indexFreeCells } from '../free-cells.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import { type GridMethodKind, type Sections } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { TABLE_LIMIT } from '../search/pivots.js';
import { createTreeGrid, buildForest } from './forest.js';
import { placeRootsInRows, placeRootsByShape } from './roots.js';
import { LCA_METHODS, TreeSearch, type IndexedForest, type LcaMethod } from './tree-search.js';

interface TreeCacheSettings {
  /** Trees in each component. Default 12. */
  readonly roots: number;
  /** Lowest common ancestor method. Default `rmq`. With `none`, paths visit the root. */
  readonly lca: LcaMethod;
  /** `regular` puts the roots in even rows. `shape` (the default) follows the free space. */
  readonly placement: 'regular' | 'shape';
  /** Seed for the first root of `shape`. Default 1. */
  readonly seed: number;
}

export interface TreeCacheOptions extends GridOptions, Partial<TreeCacheSettings> {}
export type TreeCachePlanner = GridPlanner<'tree-cache', TreeCacheSettings>;

export const treeCacheOptionSchema: Schema<TreeCacheOptions> = {
  ...gridOptionSchema,
  roots: createIntegerValidator(1, 256),
  lca: createEnumValidator(LCA_METHODS),
  placement: createEnumValidator(['regular', 'shape']),
  seed: validateSeed,
};

const TREE_CACHE: GridMethodKind<'tree-cache', TreeCacheSettings> = {
  name: 'tree-cache',
  schema: treeCacheOptionSchema,
  resolveOptions: ({ roots = 12, lca = 'rmq', placement = 'shape', seed = 1 }) => ({ roots, lca, placement, seed }),
  buildSections(grid, { roots, lca, placement, seed }, control) {
    const free = indexFreeCells(grid);
    const entries = free.cells.length * roots;
    checkLimit('tree cells at this number of `roots`', entries, TABLE_LIMIT);
    const sections = {
      freeIndex: free.indexByCell,
      numbers: new Int32Array(entries),
      cells: new Int32Array(entries),
      parents: new Int32Array(entries),
      turns: new Int32Array(entries),
      depths: new Float32Array(entries),
      minima: new Int32Array(lca === 'rmq' ? getSparseTableLength(free.cells.length) * roots : 0),
    };
    const forests = readForests(sections, roots);
    const graph = createFreeCellGraph(grid, free.cells);
    const rootSets =
      placement === 'shape'
        ? placeRootsByShape(grid, free.cells, graph, roots, seed, control)
        : placeRootsInRows(grid, free.cells, graph, roots);
    let done = 0;
    for (const rootSet of rootSets) {
      buildForest(grid, free, rootSet, forests[done]);
      if (lca === 'rmq') fillSparseTable(forests[done].parents, forests[done].minima);
      reportProgress(control, 'growing trees', ++done, roots);
    }
    return { sections, figures: countVerticesAndEdges(createTreeGrid(grid, forests)) };
  },
  validateSections(sections, { roots, lca }) {
    const freeCount = getSection(sections, 'depths', Float32Array).length / roots;
    checkSection('depths', Number.isInteger(freeCount));
    if (lca === 'rmq') getSection(sections, 'minima', Int32Array, getSparseTableLength(freeCount) * roots);
  },
  createMethod: (grid, sections, { roots, lca }) =>
    new TreeSearch(grid, getSection(sections, 'freeIndex', Int32Array, grid.size), readForests(sections, roots), lca),
};

/**
 * Builds a planner that looks paths up without searching. It is complete, but not optimal.
 * @throws RoadspanError if `world` or an option is invalid, or the trees exceed their size limit.
 */
export function createTreeCache(world: PlanarWorld, options: TreeCacheOptions = {}): TreeCachePlanner {
  return createGridPlanner(TREE_CACHE, world, options);
}

export function restoreTreeCache(world: PlanarWorld, snapshot: Snapshot): TreeCachePlanner {
  return restoreGridPlanner(TREE_CACHE, world, snapshot);
}

/** Views of the sections, each of which holds one equal part for each forest. */
function readForests(sections: Sections, count: number): IndexedForest[] {
  const depths = getSection(sections, 'depths', Float32Array);
  const [numbers, cells, parents, turns] = ['numbers', 'cells', 'parents', 'turns'].map((name) =>
    getSection(sections, name, Int32Array, depths.length),
  );
  const minima = getSection(sections, 'minima', Int32Array);
  return Array.from({ length: count }, (_, forest) => {
    const sliceSection = <Numbers extends Int32Array | Float32Array>(section: Numbers): Numbers =>
      section.subarray((section.length / count) * forest, (section.length / count) * (forest + 1)) as Numbers;
    return {
      numbers: sliceSection(numbers),
      cells: sliceSection(cells),
      parents: sliceSection(parents),
      turns: sliceSection(turns),
      depths: sliceSection(depths),
      minima: sliceSection(minima),
    };
  });
}
