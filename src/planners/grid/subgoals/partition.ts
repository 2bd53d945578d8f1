// Partitions subgoals into levels, so that a shortest route never needs to descend and then ascend.
//
// Each round splits the top level. A subgoal stays global, and is promoted, if a shortest route between two of its
// neighbors needs it. Otherwise it is local. A witness is a route between them that avoids it and is no longer.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { MinHeap } from '../../../structures/heap.js';
import type { Subgoals } from './subgoals.js';

/** Maximum vertices settled per witness search. A missed witness costs an edge or a level, but never a route. */
const WITNESS_LIMIT = 400;
/** A subgoal with more neighbors stays global, or open space with scattered obstacles would gain too many edges. */
const DEGREE_LIMIT = 96;

export class Partition {
  /** From 1. The subgoals at `topLevel` are the core. */
  readonly levels: Uint8Array;
  topLevel = 1;
  /** Each subgoal's neighbours at its own level or above. */
  readonly neighbors: number[][];
  /** For each neighbour, the subgoal that an extra edge bypasses, or −1 for an edge of the simple graph. */
  readonly bypassed: number[][];

  private readonly columns: Int32Array;
  private readonly rows: Int32Array;
  // Scratch of the witness search. Entries count only where the stamp is the current search's.
  private readonly costs: Float64Array;
  private readonly costStamps: Int32Array;
  /** For each neighbor, the length via the subgoal, which a witness must not exceed. */
  private readonly budgets: Float64Array;
  private readonly budgetStamps: Int32Array;
  private readonly open = new MinHeap();
  private searchId = 0;

  constructor(
    private readonly subgoals: Subgoals,
    { offsets, targets }: Adjacency,
  ) {
    const { cells, grid } = subgoals;
    this.levels = new Uint8Array(cells.length).fill(1);
    this.neighbors = Array.from(cells, (_, v) => Array.from(targets.subarray(offsets[v], offsets[v + 1])));
    this.bypassed = this.neighbors.map((list) => list.map(() => -1));
    this.columns = cells.map((cell) => grid.getColumn(cell));
    this.rows = cells.map((cell) => grid.getRow(cell));
    this.costs = new Float64Array(cells.length);
    this.costStamps = new Int32Array(cells.length);
    this.budgets = new Float64Array(cells.length);
    this.budgetStamps = new Int32Array(cells.length);
  }

  /** Splits the core into local subgoals and a new core. False, with nothing changed, if none can be local. */
  splitCore(control: BuildControl): boolean {
    const { levels, neighbors } = this;
    const core = Array.from(levels.keys()).filter((subgoal) => levels[subgoal] === this.topLevel);
    core.sort((a, b) => neighbors[a].length - neighbors[b].length);
    this.topLevel++;
    for (const subgoal of core) levels[subgoal] = this.topLevel;
    for (const [done, subgoal] of core.entries()) {
      if (done % 512 === 0) reportProgress(control, `choosing subgoals for level ${this.topLevel}`, done, core.length);
      if (this.tryBypassSubgoal(subgoal)) levels[subgoal]--;
    }
    const kept = core.filter((subgoal) => levels[subgoal] === this.topLevel);
    if (kept.length === core.length) {
      for (const subgoal of core) levels[subgoal]--;
      this.topLevel--;
      return false;
    }
    for (const subgoal of kept) {
      const list = neighbors[subgoal];
      this.bypassed[subgoal] = this.bypassed[subgoal].filter((_, i) => levels[list[i]] === this.topLevel);
      neighbors[subgoal] = list.filter((other) => levels[other] === this.topLevel);
    }
    return true;
  }

  /** Every edge is h-reachable, so the obstacle-free distance is its length. */
  computeDistance(a: number, b: number): number {
    return this.subgoals.grid.computeOffsetDistance(this.columns[a] - this.columns[b], this.rows[a] - this.rows[b]);
  }

  /** Adds the edges that let every route avoid `subgoal`, if all of them have obstacle-free length. */
  private tryBypassSubgoal(subgoal: number): boolean {
    const adjacent = this.neighbors[subgoal];
    if (adjacent.length > DEGREE_LIMIT) return false;
    const extraEdges: number[] = [];
    for (let i = 0; i + 1 < adjacent.length; i++) {
      const from = adjacent[i];
      if (this.findWitnesses(subgoal, i) === 0) continue;
      for (let j = i + 1; j < adjacent.length; j++) {
        const to = adjacent[j];
        if (this.budgetStamps[to] !== this.searchId) continue;
        if (this.budgets[to] !== this.computeDistance(from, to)) return false;
        extraEdges.push(from, to);
      }
    }
    // `extraEdges` holds pairs, and `i ^ 1` is the other vertex of the same pair.
    for (let i = 0; i < extraEdges.length; i++) {
      this.neighbors[extraEdges[i]].push(extraEdges[i ^ 1]);
      this.bypassed[extraEdges[i]].push(subgoal);
    }
    return true;
  }

  /**
   * From one neighbor of `subgoal` to each later one, searches for a route through other global subgoals that is no
   * longer than via `subgoal`. Returns the number without a witness, which keep their budget stamp.
   */
  private findWitnesses(subgoal: number, first: number): number {
    const { neighbors, levels, topLevel, costs, costStamps, budgets, budgetStamps, open } = this;
    const adjacent = neighbors[subgoal];
    const from = adjacent[first];
    const searchId = ++this.searchId;
    for (let j = first + 1; j < adjacent.length; j++) {
      budgets[adjacent[j]] = this.computeDistance(from, subgoal) + this.computeDistance(subgoal, adjacent[j]);
      budgetStamps[adjacent[j]] = searchId;
    }
    let missing = adjacent.length - first - 1;
    open.clear();
    open.push(from, 0);
    costs[from] = 0;
    costStamps[from] = searchId;
    for (let settled = 0; open.size > 0 && missing > 0 && settled < WITNESS_LIMIT;) {
      const cost = open.minKey;
      const vertex = open.pop();
      if (cost > costs[vertex] || !this.canReachTarget(vertex, adjacent, first + 1)) continue;
      settled++;
      for (const next of neighbors[vertex]) {
        const isTarget = budgetStamps[next] === searchId;
        const isGlobal = levels[next] === topLevel && next !== subgoal;
        if (!isTarget && !isGlobal) continue;
        const newCost = cost + this.computeDistance(vertex, next);
        if (isTarget && newCost <= budgets[next]) {
          budgetStamps[next] = 0;
          missing--;
        }
        if (!isGlobal || (costStamps[next] === searchId && newCost >= costs[next])) continue;
        costs[next] = newCost;
        costStamps[next] = searchId;
        open.push(next, newCost);
      }
    }
    return missing;
  }

  /** Whether a route through a vertex can still be within the budget of a neighbour that has no witness. */
  private canReachTarget(vertex: number, adjacent: readonly number[], first: number): boolean {
    for (let j = first; j < adjacent.length; j++) {
      const to = adjacent[j];
      if (
        this.budgetStamps[to] === this.searchId &&
        this.costs[vertex] + this.computeDistance(vertex, to) <= this.budgets[to]
      ) {
        return true;
      }
    }
    return false;
  }
}
