// Requests routes between cells from a grid method. An instance is the scratch memory of one query at a time.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { PhaseTimer } from '../../../core/phase-timer.js';
import type { PlanOptions } from '../../../core/planner.js';
import { createCorruptionError } from '../../../core/corruption-error.js';
import { MinHeap } from '../../../structures/heap.js';
import { BATCH_WORK } from '../batches.js';
import { Grid } from '../grid.js';
import type { GridMethod, RouteSearch } from '../method.js';
import { Route } from '../route.js';
import { GridPath } from './grid-path.js';
import { findBoundaryCells } from './nearby-cells.js';

/** Work units for a route, in addition to its search and one for every few waypoints. */
const ROUTE_WORK = 8;

export class RouteFinder {
  /** Also holds the query's timer and expansion count. */
  readonly route: Route;
  readonly work: WorkCounter;
  private readonly search: RouteSearch;
  private goalQueue: MinHeap | undefined;
  /** Grid geometry without cell data, so that a retained path does not keep an outdated world's arrays alive. */
  private readonly layout: Grid;

  constructor(
    readonly grid: Grid,
    private readonly method: GridMethod,
  ) {
    this.route = new Route(grid.size);
    this.work = this.route.work;
    this.search = method.createSearch(this.route);
    this.layout = new Grid(grid.shape, grid.connectivity, new Int32Array(0), new Uint8Array(0));
  }

  beginQuery(profile: PlanOptions['profile']): void {
    const { route } = this;
    route.expanded = 0;
    // Discards the work that the previous query did not yield.
    this.work.take();
    route.timer = new PhaseTimer(profile);
  }

  /** The path to a cell, if there is one that costs less than `bound`. */
  *findPathToCell(start: number, goal: number, bound: number): Steps<GridPath | undefined> {
    const { grid, work } = this;
    if (grid.components[start] !== grid.components[goal]) return undefined;
    if (bound !== Infinity && grid.computeDistance(start, goal) * grid.shape.resolution >= bound) return undefined;
    if (work.isDue) yield work.take();
    if (!this.beginSearch(start, goal)) while (!this.advanceSearch()) yield work.take();
    const path = this.createPath(start, goal);
    return path.cost < bound ? path : undefined;
  }

  /** Like `findPathToCell`, to the cheapest of the free `cells`. */
  *findPathToRegion(start: number, cells: readonly number[], bound: number): Steps<GridPath | undefined> {
    const { grid, search, route, work } = this;
    if (cells.includes(start)) return yield* this.findPathToCell(start, start, bound);
    const goals = yield* findBoundaryCells(grid, cells, grid.components[start], work);
    if (goals.length <= 1 || search.beginToAny === undefined) return yield* this.findCheapestPath(start, goals, bound);
    route.count = 0;
    search.beginToAny(start, goals);
    while (!this.advanceSearch()) yield work.take();
    const path = this.createPath(start, route.last);
    return path.cost < bound ? path : undefined;
  }

  /** Searches to each of `goals`, nearest first and otherwise in order, until the rest are too distant to be cheaper. */
  private *findCheapestPath(start: number, goals: readonly number[], bound: number): Steps<GridPath | undefined> {
    const { grid, work } = this;
    const open = (this.goalQueue ??= new MinHeap());
    open.clear();
    for (let index = 0; index < goals.length; index++) {
      open.push(index, grid.computeDistance(start, goals[index]));
      work.add(1);
      if (work.isDue) yield work.take();
    }
    let best: GridPath | undefined;
    while (open.size > 0 && open.minKey * grid.shape.resolution < (best?.cost ?? bound)) {
      const indices = [];
      for (const distance = open.minKey; open.size > 0 && open.minKey === distance;) indices.push(open.pop());
      for (const index of indices.sort((a, b) => a - b))
        best = (yield* this.findPathToCell(start, goals[index], best?.cost ?? bound)) ?? best;
    }
    return best;
  }

  /** Begins a search between two cells of one component. Returns whether the route is already complete. */
  beginSearch(start: number, goal: number): boolean {
    this.route.count = 0;
    if (start !== goal) return this.search.begin(start, goal);
    this.route.add(start);
    return true;
  }

  /** Continues the search for one batch. Returns whether the route is complete. */
  advanceSearch(): boolean {
    return this.search.advance(BATCH_WORK);
  }

  /** Converts the complete route to a path. */
  createPath(start: number, goal: number): GridPath {
    const { route } = this;
    if (route.count === 0 || route.cells[0] !== start || route.last !== goal) throw createCorruptionError();
    const path = new GridPath(this.layout, route, this.method.costFactors);
    this.work.add(ROUTE_WORK + (route.count >> 3));
    route.timer.endPhase('refineMs');
    return path;
  }
}
