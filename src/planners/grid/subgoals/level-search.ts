// The query on a subgoal graph. A shortest route climbs the levels, crosses the core or one flat edge, and descends.
// The core is the top level. A flat edge joins two subgoals of the same lower level.
import { createCorruptionError } from '../../../core/corruption-error.js';
import { CostList } from '../../../structures/cost-list.js';
import { MinHeap } from '../../../structures/heap.js';
import { createCellGraphView } from '../free-cells.js';
import type { GridMethod, RouteSearch } from '../method.js';
import { PivotBound } from '../search/pivots.js';
import { computeExpansionWork, type Route } from '../route.js';
import { CORE, countLevelEdges, iterateLevelEdges, type LevelGraph } from './level-graph.js';
import { type Subgoals } from './subgoals.js';

/** Breaks ties toward the smaller heuristic. Distinct lengths differ by far more. */
const TIE_BREAK = 1 + 2 ** -40;
const NONE = -1;
const FORWARD = 0;
const BACKWARD = 1;

/** The search from one query endpoint toward the other. */
class SearchFrontier {
  readonly links = new CostList();
  /** `Infinity` but for the subgoals in `reached`. */
  readonly costs: Float64Array;
  readonly reached: Int32Array;
  reachedCount = 0;
  /** A lower bound on the remaining distance. */
  readonly heuristics: Float64Array;
  /** The next subgoal toward this frontier's endpoint, or `NONE` at a link, and the arc from it. */
  readonly parents: Int32Array;
  readonly arcs: Int32Array;
  targetColumn = 0;
  targetRow = 0;

  constructor(
    readonly direction: number,
    count: number,
    readonly pivots: PivotBound,
  ) {
    this.costs = new Float64Array(count).fill(Infinity);
    this.reached = new Int32Array(count);
    this.heuristics = new Float64Array(count);
    this.parents = new Int32Array(count);
    this.arcs = new Int32Array(count);
  }
}

export function createLevelMethod(
  subgoals: Subgoals,
  levelGraph: LevelGraph,
  pivotDistances: Float64Array,
  pivotCount: number,
): GridMethod {
  const { grid, cells } = subgoals;
  const createFrontier = (direction: number): SearchFrontier =>
    new SearchFrontier(direction, cells.length, new PivotBound(pivotDistances, pivotCount));
  return {
    createSearch: (route) =>
      new LevelSearch(subgoals, levelGraph, route, createFrontier(FORWARD), createFrontier(BACKWARD)),
    getGraph: () => createCellGraphView(grid, cells, countLevelEdges(levelGraph), () => iterateLevelEdges(levelGraph)),
  };
}

/** Bidirectional upward A* with one queue. Only the forward search continues through the core. */
class LevelSearch implements RouteSearch {
  /** Its items are 2 × subgoal + direction. */
  private readonly open = new MinHeap();
  private start = 0;
  private goal = 0;
  /** The best route so far: its length, and the subgoal at which the frontiers meet. */
  private bestLength = Infinity;
  private meetingSubgoal = NONE;

  constructor(
    private readonly subgoals: Subgoals,
    private readonly levelGraph: LevelGraph,
    private readonly route: Route,
    private readonly forward: SearchFrontier,
    private readonly backward: SearchFrontier,
  ) {}

  begin(start: number, goal: number): boolean {
    const { subgoals, route, forward, backward } = this;
    if (subgoals.tryDirectRoute(start, goal, route)) return true;
    subgoals.connectCell((this.start = start), forward.links);
    subgoals.connectCell((this.goal = goal), backward.links);
    this.resetFrontier(forward, goal, backward.links);
    this.resetFrontier(backward, start, forward.links);
    route.work.add(forward.links.count + backward.links.count);
    route.timer.endPhase('connectMs');
    this.open.clear();
    this.bestLength = Infinity;
    this.seedFrontier(backward, forward);
    this.seedFrontier(forward, backward);
    return false;
  }

  advance(budget: number): boolean {
    const { route } = this;
    const work = this.expandSubgoals(budget);
    route.work.add(work);
    if (work >= budget) return false;
    if (this.bestLength === Infinity) throw createCorruptionError();
    route.timer.endPhase('searchMs');
    this.traceRoute(this.forward, this.start, route);
    route.reverseSuffix(0);
    route.count--;
    this.traceRoute(this.backward, this.goal, route);
    return true;
  }

  /** Clears `frontier` and sets its target to the opposite endpoint, whose `links` are passed. */
  private resetFrontier(frontier: SearchFrontier, end: number, links: CostList): void {
    const { costs, reached, pivots } = frontier;
    for (let i = 0; i < frontier.reachedCount; i++) costs[reached[i]] = Infinity;
    frontier.reachedCount = 0;
    frontier.targetColumn = this.subgoals.grid.getColumn(end);
    frontier.targetRow = this.subgoals.grid.getRow(end);
    pivots.clearGoal();
    for (let i = 0; i < links.count; i++) pivots.linkGoal(links.items[i], links.costs[i]);
  }

  /** Returns the work done, which is below `budget` only if no open subgoal can improve on `bestLength`. */
  private expandSubgoals(budget: number): number {
    const { open, route, forward, backward } = this;
    const { offsets, targets, lengths } = this.levelGraph;
    let work = 0;
    while (open.size > 0 && work < budget) {
      const key = open.minKey;
      if (key >= this.bestLength) break;
      const item = open.pop();
      const subgoal = item >> 1;
      const frontier = (item & 1) === FORWARD ? forward : backward;
      const other = (item & 1) === FORWARD ? backward : forward;
      const { costs } = frontier;
      const cost = costs[subgoal];
      if (key > cost + frontier.heuristics[subgoal]) continue;
      route.expanded++;
      let arc = offsets[2 * subgoal];
      work += computeExpansionWork(offsets[2 * subgoal + 2] - arc);
      for (const end = offsets[2 * subgoal + 1]; arc < end; arc++) {
        const newCost = cost + lengths[arc];
        if (newCost < costs[targets[arc]]) this.relaxSubgoal(frontier, other, targets[arc], newCost, subgoal, arc);
      }
      // A flat edge is the highest of its route. Whichever endpoint is expanded later finds the other's cost final.
      const otherCosts = other.costs;
      for (const end = offsets[2 * subgoal + 2]; arc < end; arc++) {
        const next = targets[arc];
        const newCost = cost + lengths[arc];
        if (newCost + otherCosts[next] < this.bestLength)
          this.relaxSubgoal(frontier, other, next, newCost, subgoal, arc);
      }
    }
    return work;
  }

  private seedFrontier(frontier: SearchFrontier, other: SearchFrontier): void {
    const { count, items: subgoals, costs: lengths } = frontier.links;
    for (let i = 0; i < count; i++) this.relaxSubgoal(frontier, other, subgoals[i], lengths[i], NONE, NONE);
  }

  /** Records a cheaper path to `subgoal`. */
  private relaxSubgoal(
    frontier: SearchFrontier,
    other: SearchFrontier,
    subgoal: number,
    cost: number,
    parent: number,
    arc: number,
  ): void {
    const { costs, heuristics } = frontier;
    const isExpandable = frontier.direction === FORWARD || this.levelGraph.levels[subgoal] !== CORE;
    if (costs[subgoal] === Infinity) {
      frontier.reached[frontier.reachedCount++] = subgoal;
      if (isExpandable) {
        const { grid, cells } = this.subgoals;
        const row = grid.getRow(cells[subgoal]);
        const gridDistance = grid.computeOffsetDistance(
          cells[subgoal] - row * grid.stride - frontier.targetColumn,
          row - frontier.targetRow,
        );
        heuristics[subgoal] = frontier.pivots.computeHeuristic(subgoal, gridDistance) * TIE_BREAK;
      }
    }
    costs[subgoal] = cost;
    frontier.parents[subgoal] = parent;
    frontier.arcs[subgoal] = arc;
    if (cost + other.costs[subgoal] < this.bestLength) {
      this.bestLength = cost + other.costs[subgoal];
      this.meetingSubgoal = subgoal;
    }
    const key = cost + heuristics[subgoal];
    if (isExpandable && key < this.bestLength) this.open.push(2 * subgoal + frontier.direction, key);
  }

  /** Appends the waypoints from `meetingSubgoal` to one endpoint. */
  private traceRoute({ parents, arcs }: SearchFrontier, end: number, route: Route): void {
    const { subgoals } = this;
    const { bendOffsets, bends } = this.levelGraph;
    route.add(subgoals.cells[this.meetingSubgoal]);
    for (let subgoal = this.meetingSubgoal; parents[subgoal] !== NONE; subgoal = parents[subgoal]) {
      if (bends.length > 0) {
        const arc = arcs[subgoal];
        for (let bend = bendOffsets[arc]; bend < bendOffsets[arc + 1]; bend++) route.add(bends[bend]);
      }
      subgoals.followEdge(route, subgoals.cells[parents[subgoal]]);
    }
    subgoals.followEdge(route, end);
  }
}
