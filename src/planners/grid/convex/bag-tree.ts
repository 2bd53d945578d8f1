// Recursively splits a grid into a tree of separators. A separator is a set of cells whose removal disconnects a
// region. A bag is a tree node: a separator, with the bags of its parts as children, or a part that is not split
// further.
import { findUpperBound } from '../../../core/path.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { checkRange, checkSection, getSection } from '../../../core/section-validation.js';
import type { Grid } from '../grid.js';
import { type Sections } from '../method.js';
import { createRegion, splitRegion, extractSubregions, type Region, type Split } from './region.js';
import { findSeparator } from './separator.js';

/** How a bag was produced. The indices of this list are stored: append only. */
export const BAG_KINDS = [
  'leaf',
  'unsplit',
  'flow',
  'shortest-path',
  'two-paths',
  'line',
  'mended',
  'hole-cutting',
] as const;

export type BagKind = (typeof BAG_KINDS)[number];

export const NO_BAG = -1;

/**
 * A forest with one tree for each component. Bags are in post-order, so each follows all that lie below it. The names
 * of the arrays are those of the stored sections.
 */
export interface BagTree {
  /** The free cells, bag after bag. */
  readonly cells: Int32Array;
  /** Where each bag ends in `cells`. */
  readonly bagEnds: Int32Array;
  /** NO_BAG for a root. */
  readonly bagParents: Int32Array;
  readonly bagKinds: Uint8Array;
}

export function readBagTree(sections: Sections): BagTree {
  const bagEnds = getSection(sections, 'bagEnds', Int32Array);
  return {
    cells: getSection(sections, 'cells', Int32Array, bagEnds.at(-1) ?? 0),
    bagEnds,
    bagParents: getSection(sections, 'bagParents', Int32Array, bagEnds.length),
    bagKinds: getSection(sections, 'bagKinds', Uint8Array, bagEnds.length),
  };
}

/** Validates a stored bag tree. */
export function checkBagTree({ bagEnds, bagParents, bagKinds }: BagTree): void {
  checkSection(
    'bagEnds',
    bagEnds.every((end, bag) => end >= (bag === 0 ? 0 : bagEnds[bag - 1])),
  );
  checkSection(
    'bagParents',
    bagParents.every((parent, bag) => parent === NO_BAG || (parent > bag && parent < bagEnds.length)),
  );
  checkRange('bagKinds', bagKinds, 0, BAG_KINDS.length - 1);
}

/** Returns the bag of an index into `cells`. */
export function findBag({ bagEnds }: BagTree, cellIndex: number): number {
  return findUpperBound(bagEnds, cellIndex);
}

export function buildBagTree(
  grid: Grid,
  { balance, leafSize }: { balance: number; leafSize: number },
  control: BuildControl,
): BagTree {
  const getCell = (x: number, y: number): number => (y + 1) * grid.stride + x + 1;
  const { width, height } = grid.shape;
  const fullRegion = createRegion(width, height, grid.connectivity, (x, y) => grid.isFree(getCell(x, y)));
  const cells = new Int32Array(fullRegion.size);
  const [ends, parents, kinds]: number[][] = [[], [], []];
  let cellCount = 0;
  // Each tree level costs about the same, so progress counts each vertex once per level.
  const estimateWork = (size: number): number => Math.ceil(size * Math.log2(size + 1));
  const total = estimateWork(fullRegion.size);
  let done = 0;
  const emitProgress = (): void => reportProgress(control, 'decomposing', done, total);

  /** Returns the root bag of each part. */
  const addParts = (region: Region, { labels, sizes }: Split): number[] => {
    done += sizes.reduce((work, size) => work - estimateWork(size), estimateWork(region.size));
    return extractSubregions(region, labels, sizes).map((part) => addTree(part.region));
  };
  const addTree = (region: Region): number => {
    const isLeaf = region.size <= leafSize;
    const found = isLeaf ? undefined : findSeparator(region, balance, emitProgress);
    if (found === undefined) done += estimateWork(region.size);
    else for (const child of addParts(region, found.split)) parents[child] = ends.length;
    for (const v of found?.split.separator ?? region.xs.keys())
      cells[cellCount++] = getCell(region.xs[v], region.ys[v]);
    kinds.push(BAG_KINDS.indexOf(found?.method ?? (isLeaf ? 'leaf' : 'unsplit')));
    parents.push(NO_BAG);
    return ends.push(cellCount) - 1;
  };

  emitProgress();
  addParts(fullRegion, splitRegion(fullRegion, []));
  return {
    cells,
    bagEnds: Int32Array.from(ends),
    bagParents: Int32Array.from(parents),
    bagKinds: Uint8Array.from(kinds),
  };
}
