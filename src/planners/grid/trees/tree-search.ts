// The Tree Cache query: selects the best tree, and concatenates both endpoints' paths toward its root.
import type { Guarantee } from '../../../core/guarantee.js';
import type { PlannerGraph } from '../../../core/planner.js';
import { findLcaByRmq, findLcaByWalking } from '../../../structures/lowest-common-ancestor.js';
import { createGridGraph } from '../free-cells.js';
import { describeGridPaths, type Grid } from '../grid.js';
import type { GridMethod, RouteSearch } from '../method.js';
import { tryOneTurn } from '../search/one-turn.js';
import type { Route } from '../route.js';
import { createTreeGrid, type Forest } from './forest.js';

/** Lowest common ancestor methods. `rmq` is a range minimum query. */
export const LCA_METHODS = ['none', 'walk', 'rmq'] as const;
export type LcaMethod = (typeof LCA_METHODS)[number];

export interface IndexedForest extends Forest {
  /** Empty unless the method is `rmq`. */
  readonly minima: Int32Array;
}

export class TreeSearch implements GridMethod {
  readonly guarantee: Guarantee;

  constructor(
    private readonly grid: Grid,
    private readonly freeIndex: Int32Array,
    private readonly forests: readonly IndexedForest[],
    private readonly lca: LcaMethod,
  ) {
    this.guarantee = { kind: 'complete', against: describeGridPaths(grid) };
  }

  /** A lookup needs neither scratch memory nor a pause, so `begin` completes it. */
  createSearch(route: Route): RouteSearch {
    return { begin: (start, goal) => this.lookUpRoute(start, goal, route), advance: () => true };
  }

  private lookUpRoute(start: number, goal: number, route: Route): true {
    // In open space, branches run in parallel, so nearby endpoints can have a distant common ancestor in every tree.
    if (this.lca !== 'none' && tryOneTurn(this.grid, this, start, goal, route)) return true;
    const { forests } = this;
    const from = this.freeIndex[start];
    const to = this.freeIndex[goal];
    let best = forests[0];
    let bestLength = Infinity;
    let bestAncestor = 0;
    for (const forest of forests) {
      const { numbers, depths } = forest;
      const ancestor = this.findAncestor(forest, numbers[from], numbers[to]);
      const length = depths[numbers[from]] + depths[numbers[to]] - (ancestor < 0 ? 0 : 2 * depths[ancestor]);
      if (length >= bestLength) continue;
      best = forest;
      bestLength = length;
      bestAncestor = ancestor;
    }
    route.work.add(forests.length);
    route.timer.endPhase('searchMs');
    appendAncestors(best, best.numbers[from], bestAncestor, route);
    if (bestAncestor >= 0) route.add(best.cells[bestAncestor]);
    const splitIndex = route.count;
    appendAncestors(best, best.numbers[to], bestAncestor, route);
    route.reverseSuffix(splitIndex);
    return true;
  }

  getGraph(): PlannerGraph {
    return createGridGraph(createTreeGrid(this.grid, this.forests));
  }

  isOpen(from: number, to: number): boolean {
    const { moves, steps } = this.grid;
    const direction = this.grid.getDirection(from, to);
    let cell = from;
    while (cell !== to && moves[cell] & (1 << direction)) cell += steps[direction];
    return cell === to;
  }

  /** −1 denotes the root. */
  private findAncestor({ parents, minima }: IndexedForest, a: number, b: number): number {
    if (this.lca === 'rmq') return findLcaByRmq(parents, minima, a, b);
    return this.lca === 'walk' ? findLcaByWalking(parents, a, b) : -1;
  }
}

/** Adds a vertex and the turns above it that are below `ancestor`, or all up to the root. */
function appendAncestors({ cells, turns }: Forest, from: number, ancestor: number, route: Route): void {
  for (let vertex = from, previous = -1; vertex > ancestor && vertex !== previous; vertex = turns[vertex]) {
    route.add(cells[vertex]);
    previous = vertex;
  }
}
