// Resumable A* between a start and a goal that are not vertices of the graph, but are linked to some of them.
import type { Steps } from '../core/steps.js';
import { WorkCounter } from '../core/work-counter.js';
import type { Adjacency } from '../structures/adjacency.js';
import { ensureCapacity } from '../structures/arrays.js';
import type { CostList } from '../structures/cost-list.js';
import { MinHeap } from '../structures/heap.js';

/** Per-query inputs of a search, besides the graph. */
export interface SearchProblem {
  /** Heuristic cost from `vertex` to the goal. If it is admissible, the path found is optimal. */
  computeHeuristic(vertex: number): number;
  /** The cost of the link from a vertex to the goal, or `Infinity` if it has none. */
  getGoalLinkCost(vertex: number): number;
  /** For a graph that stores no lengths. */
  readonly getArcLength: ((from: number, arc: number) => number) | undefined;
  /** Lazy check of arcs that may have been blocked since the build. Called only for arcs that improve a cost. */
  readonly isOpen: ((from: number, to: number, length: number) => boolean) | undefined;
}

export interface SearchSettings {
  /** Disables re-expansion, which an inflated heuristic would cause repeatedly. */
  readonly expandsOnce: boolean;
  /** The work units of one expansion. */
  readonly stepsPerExpansion: number;
}

const NO_VERTEX = -1;
/** Sentinel cost of a closed vertex. No path is cheaper, so it is never relaxed. */
const CLOSED = -1;

/** The scratch memory of one search at a time. It grows with the graph. */
export class LinkedSearch {
  /** Vertices expanded by the last search, even if it timed out. */
  expanded = 0;
  /** The cost of the path that the last search found, links included. */
  cost = Infinity;
  /** Cost from the start by vertex: `Infinity` except for the vertices in `reached`. */
  private costs = new Float64Array(0);
  private heuristics = new Float64Array(0);
  private parents = new Int32Array(0);
  private reached = new Int32Array(0);
  private reachedCount = 0;
  /** The cost of the best path so far, or the initial bound, and that path's last vertex. */
  private bestCost = Infinity;
  private lastVertex = NO_VERTEX;
  private readonly open = new MinHeap();

  constructor(private readonly settings: SearchSettings) {}

  /**
   * Returns the vertices of the cheapest path from start to goal, or an empty array if no path costs less than
   * `costBound`.
   * @param startLinks Vertices with their costs from the start.
   * @param work The caller's counter, which keeps the work done after the last yield.
   */
  *findPath(
    graph: Adjacency,
    startLinks: CostList,
    problem: SearchProblem,
    costBound = Infinity,
    work = new WorkCounter(),
  ): Steps<number[]> {
    this.reset(graph.offsets.length - 1);
    this.bestCost = costBound;
    this.lastVertex = NO_VERTEX;
    for (let link = 0; link < startLinks.count; link++) {
      const vertex = startLinks.items[link];
      if (startLinks.costs[link] < this.costs[vertex])
        this.relaxVertex(vertex, NO_VERTEX, startLinks.costs[link], problem);
    }
    while (!this.expandBatch(graph, problem, work)) yield work.take();
    if (this.lastVertex !== NO_VERTEX) this.cost = this.bestCost;
    const vertices: number[] = [];
    for (let vertex = this.lastVertex; vertex !== NO_VERTEX; vertex = this.parents[vertex]) vertices.push(vertex);
    return vertices.reverse();
  }

  /** Expands vertices until a yield is due. Returns whether the search has ended. */
  private expandBatch({ offsets, targets, lengths }: Adjacency, problem: SearchProblem, work: WorkCounter): boolean {
    const { costs, heuristics, open } = this;
    const { expandsOnce, stepsPerExpansion } = this.settings;
    const { getArcLength, isOpen } = problem;
    while (open.size > 0 && open.minKey < this.bestCost) {
      if (work.isDue) return false;
      const key = open.minKey;
      const vertex = open.pop();
      const cost = costs[vertex];
      const isStale = key > cost + heuristics[vertex] || cost === CLOSED;
      if (isStale) continue;
      this.expanded++;
      work.add(stepsPerExpansion);
      if (expandsOnce) costs[vertex] = CLOSED;
      const total = cost + problem.getGoalLinkCost(vertex);
      if (total < this.bestCost) {
        this.bestCost = total;
        this.lastVertex = vertex;
      }
      for (let arc = offsets[vertex], end = offsets[vertex + 1]; arc < end; arc++) {
        const next = targets[arc];
        const length = getArcLength === undefined ? lengths[arc] : getArcLength(vertex, arc);
        if (cost + length >= costs[next]) continue;
        if (isOpen === undefined || isOpen(vertex, next, length))
          this.relaxVertex(next, vertex, cost + length, problem);
      }
    }
    return true;
  }

  private relaxVertex(vertex: number, parent: number, cost: number, problem: SearchProblem): void {
    if (this.costs[vertex] === Infinity) {
      this.heuristics[vertex] = problem.computeHeuristic(vertex);
      this.reached[this.reachedCount++] = vertex;
    }
    this.costs[vertex] = cost;
    this.parents[vertex] = parent;
    this.open.push(vertex, cost + this.heuristics[vertex]);
  }

  private reset(vertexCount: number): void {
    const { costs, reached } = this;
    for (let index = 0; index < this.reachedCount; index++) costs[reached[index]] = Infinity;
    this.reachedCount = this.expanded = 0;
    this.cost = Infinity;
    this.open.clear();
    if (vertexCount <= costs.length) return;
    this.costs = ensureCapacity(costs, vertexCount, Infinity);
    this.reached = ensureCapacity(reached, vertexCount);
    this.heuristics = ensureCapacity(this.heuristics, vertexCount);
    this.parents = ensureCapacity(this.parents, vertexCount);
  }
}
