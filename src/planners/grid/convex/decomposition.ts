// The public interface of convex decomposition.
import {
  createRangeValidator,
  validateOptions,
  validatePosition,
  createIntegerValidator,
  type Schema,
} from '../../../core/options.js';
import { buildControlSchema } from '../../../core/progress.js';
import type { Point } from '../../../geometry/pose.js';
import type { DrivingOptions } from '../../../robot/driving-options.js';
import { getRaster } from '../../../collision/rasterize.js';
import { selectRobot, computeCircumscribedRadius } from '../../../robot/robot.js';
import { checkPlanarWorld, type PlanarWorld } from '../../../world/world.js';
import { buildGrid, type Connectivity, type Grid } from '../grid.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { BAG_KINDS, buildBagTree, NO_BAG, type BagKind, type BagTree } from './bag-tree.js';

export interface SplitSettings {
  /** Maximum fraction of a subgraph in one of its parts, from 0.5 to 0.95. Default 2/3. */
  readonly balance: number;
  /** A subgraph of at most this many cells is not split. Default 10. */
  readonly leafSize: number;
}

export interface DecomposeOptions
  extends Omit<GridOptions, 'smooth' | 'exactEnds' | keyof DrivingOptions>, Partial<SplitSettings> {}

export const splitSchema: Schema<SplitSettings> = {
  balance: createRangeValidator(0.5, 0.95),
  leafSize: createIntegerValidator(1, 1e9),
};

const { connectivity, resolution, robot } = gridOptionSchema;
export const decomposeOptionSchema: Schema<DecomposeOptions> = {
  ...buildControlSchema,
  ...splitSchema,
  connectivity,
  resolution,
  robot,
};

/** @internal */
export function resolveSplitSettings({ balance = 2 / 3, leafSize = 10 }: Partial<SplitSettings>): SplitSettings {
  return { balance, leafSize };
}

/** A separator, or at the bottom of the tree a subgraph that is not split. With all below it, a bag is convex. */
export interface Bag {
  /** The step that found the separator; or `leaf`; or `unsplit` if every step failed. */
  readonly kind: BagKind;
  readonly parent: Bag | undefined;
  /** One for each connected part that is left without this bag. */
  readonly children: readonly Bag[];
  /** 0 for a root. */
  readonly depth: number;
  /** The number of its own cells. */
  readonly size: number;
  /** The number of cells in it and in all bags below it. */
  readonly subgraphSize: number;
  /** The centres of its own cells in the world, row by row. */
  cells(): Point[];
}

/** Every free cell is in exactly one bag. */
export class ConvexDecomposition {
  readonly connectivity: Connectivity;
  readonly resolution: number;
  readonly balance: number;
  readonly leafSize: number;
  /** @internal */
  readonly grid: Grid;
  readonly #tree: BagTree;
  #bags: readonly Bag[] | undefined;
  #bagOfCell: Int32Array | undefined;

  /** @internal */
  constructor(grid: Grid, tree: BagTree, { balance, leafSize }: SplitSettings) {
    this.connectivity = grid.connectivity;
    this.resolution = grid.shape.resolution;
    this.balance = balance;
    this.leafSize = leafSize;
    this.grid = grid;
    this.#tree = tree;
  }

  /** Each bag comes after all that lie below it. */
  get bags(): readonly Bag[] {
    return (this.#bags ??= listBags(this.grid, this.#tree));
  }

  /** One for each connected component of the free cells. */
  get roots(): Bag[] {
    return this.bags.filter((bag) => bag.parent === undefined);
  }

  /**
   * Returns the bag of the cell that contains `point`, or undefined if that cell is not free.
   * @throws RoadspanError if `point` is invalid.
   */
  bagAt(point: Point): Bag | undefined {
    validatePosition(point, 'point');
    return this.bags[this.bagOfCell[this.grid.getCell(point)]];
  }

  /**
   * For each grid cell, its index in `bags` or NO_BAG.
   * @internal
   */
  get bagOfCell(): Int32Array {
    if (this.#bagOfCell !== undefined) return this.#bagOfCell;
    const { cells, bagEnds } = this.#tree;
    const bagOfCell = new Int32Array(this.grid.size).fill(NO_BAG);
    for (let index = 0, bag = 0; index < cells.length; index++) {
      if (index === bagEnds[bag]) bag++;
      bagOfCell[cells[index]] = bag;
    }
    return (this.#bagOfCell = bagOfCell);
  }
}

/**
 * Recursively splits the free cells by balanced separators into convex parts: each contains a shortest path between any
 * two of its cells.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function decomposeConvex(world: PlanarWorld, options: DecomposeOptions = {}): ConvexDecomposition {
  checkPlanarWorld(world);
  validateOptions('decomposeConvex', options, decomposeOptionSchema);
  const radius = computeCircumscribedRadius(selectRobot(options.robot, world));
  const grid = buildGrid(getRaster(world, options.resolution), radius, options.connectivity ?? 8);
  const splitSettings = resolveSplitSettings(options);
  return new ConvexDecomposition(grid, buildBagTree(grid, splitSettings, options), splitSettings);
}

function listBags(grid: Grid, { cells, bagEnds, bagParents, bagKinds }: BagTree): Bag[] {
  const bags = Array.from(bagEnds, (end, index) => {
    const bagCells = cells.subarray(index === 0 ? 0 : bagEnds[index - 1], end);
    return {
      kind: BAG_KINDS[bagKinds[index]],
      parent: undefined as Bag | undefined,
      children: [] as Bag[],
      depth: 0,
      size: bagCells.length,
      subgraphSize: bagCells.length,
      cells: () => Array.from(bagCells.toSorted(), (cell) => grid.getCenter(cell)),
    };
  });
  bags.forEach((bag, index) => {
    if (bagParents[index] === NO_BAG) return;
    const parent = (bag.parent = bags[bagParents[index]]);
    parent.children.push(bag);
    parent.subgraphSize += bag.subgraphSize;
  });
  for (const bag of bags.toReversed()) if (bag.parent !== undefined) bag.depth = bag.parent.depth + 1;
  return bags;
}
