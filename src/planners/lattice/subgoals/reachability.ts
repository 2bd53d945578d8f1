// Reachability relations, which define the directly connected state pairs and the paths between them. Here "a reaches
// b" always means directly, under the relation that the option `reach` selects.
import type { Steps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { createCorruptionError } from '../../../core/corruption-error.js';
import { AStar } from '../search/a-star.js';
import { WORK_PER_EXPANSION } from '../search/labeled-search.js';
import type { CanonicalTrees, Exploration } from './canonical-trees.js';
import { DijkstraSearch } from '../search/dijkstra.js';
import { EuclideanHeuristic } from '../search/heuristics.js';
import type { Lattice } from '../lattice.js';
import type { ReachabilityKind } from '../options.js';
import { addState, createStateSet, hasState, removeState, type StateSet } from '../state-set.js';
import { CostList } from '../../../structures/cost-list.js';

/**
 * Under every relation, a state reaches its successors regardless of move cost. An instance holds scratch memory, so
 * it serves one query, repair or build at a time.
 */
export abstract class Reachability {
  #dijkstra: DijkstraSearch | undefined;

  constructor(
    readonly lattice: Lattice,
    readonly trees: CanonicalTrees,
    readonly bound: number,
  ) {}

  /** A shared scratch search. Its results are valid only until this relation is next used. */
  get dijkstra(): DijkstraSearch {
    return (this.#dijkstra ??= new DijkstraSearch(this.lattice));
  }

  /**
   * Adds to `visits` the states of `stops` that `root` reaches (or that reach it) without passing another, and with
   * `recordAll` all other such states too. A state may be listed twice. Returns the work units done.
   */
  exploreStates(root: number, backward: boolean, stops: StateSet, recordAll: boolean, visits: CostList): number {
    const exploration = { root, backward, stops, recordAll, visits, cursor: 0 };
    const work = new WorkCounter();
    let totalWork = 0;
    while (!this.exploreBatch(exploration, work)) totalWork += work.take();
    return totalWork + work.take();
  }

  /** Does a bounded part of `exploreStates`, and returns whether `exploration` is complete. */
  abstract exploreBatch(exploration: Exploration, work: WorkCounter): boolean;

  /** Whether `from` reaches `to`, given that a shortest path between them has several moves and costs `cost`. */
  abstract canReach(from: number, to: number, cost: number): boolean;

  /** Appends the moves from `from` to `to`, which `exploreStates` found to be `cost` apart. */
  *appendRoute(from: number, to: number, cost: number, primitives: number[], work: WorkCounter): Steps<void> {
    if (this.tryAppendKnownRoute(from, to, cost, primitives)) return;
    const { lattice } = this;
    const heuristic = new EuclideanHeuristic(lattice, [{ x: lattice.getColumn(to), y: lattice.getRow(to), radius: 0 }]);
    const goal = { includes: (state: number): boolean => state === to };
    const memory = lattice.resources.stateMemoryPool.acquire();
    try {
      const chain = yield* new AStar(lattice, memory).findChain({ starts: [from], goal, heuristic, weight: 1, work });
      if (typeof chain === 'string') throw createCorruptionError();
      for (const primitive of chain.primitives) primitives.push(primitive);
    } finally {
      lattice.resources.stateMemoryPool.release(memory);
    }
  }

  /** Like `appendRoute` for a route that is empty, canonical or one move. Returns false if it needs a search. */
  tryAppendKnownRoute(from: number, to: number, cost: number, primitives: number[]): boolean {
    if (from === to) return true;
    const node = this.trees.getNodeForStates(from, to);
    if (node !== 0 && this.trees.costs[node] <= cost && this.trees.isFree(from, node)) {
      this.trees.appendPath(node, primitives);
      return true;
    }
    const singlePrimitive = this.lattice.findPrimitive(from, to, cost);
    if (singlePrimitive >= 0) primitives.push(singlePrimitive);
    return singlePrimitive >= 0;
  }
}

export function createReachability(
  kind: ReachabilityKind,
  lattice: Lattice,
  trees: CanonicalTrees,
  bound: number,
): Reachability {
  const kinds = { distance: DistanceReachability, freespace: FreespaceReachability, canonical: CanonicalReachability };
  return new kinds[kind](lattice, trees, bound);
}

/** Bounded-distance reachability: some path costs at most `bound`. */
class DistanceReachability extends Reachability {
  canReach(_from: number, _to: number, cost: number): boolean {
    return cost <= this.bound;
  }

  exploreBatch(exploration: Exploration, work: WorkCounter): boolean {
    const { root, backward, stops, recordAll, visits } = exploration;
    const { dijkstra } = this;
    if (exploration.cursor === 0) {
      if (!dijkstra.memory.clearBatch(work)) return false;
      dijkstra.resetToSource(root, backward);
      dijkstra.expandState(dijkstra.popNearest());
      exploration.cursor = 1;
    }
    for (let state = dijkstra.popNearest(); state >= 0; state = dijkstra.popNearest()) {
      const isStop = hasState(stops, state);
      if (isStop || recordAll) visits.add(state, dijkstra.cost);
      if (!isStop) dijkstra.expandState(state, this.bound);
      work.add(WORK_PER_EXPANSION);
      if (work.isDue) return false;
    }
    return true;
  }
}

/** Freespace reachability: a path that is shortest on an empty map, and within `bound`, is collision-free. */
class FreespaceReachability extends Reachability {
  private readonly queue = new CostList();
  private queued: StateSet | undefined;

  canReach(from: number, to: number, cost: number): boolean {
    return this.trees.getFreespaceCost(from, to) === cost;
  }

  exploreBatch(exploration: Exploration, work: WorkCounter): boolean {
    const { root, backward, stops, recordAll, visits } = exploration;
    const { lattice, trees, queue } = this;
    const { headingCount, deltas, stepCosts, dx, dy } = lattice;
    const queued = (this.queued ??= createStateSet(lattice.stateCount));
    const first = backward ? lattice.firstIn : lattice.firstOut;
    const sign = backward ? -1 : 1;
    const rootHeading = root % headingCount;
    if (exploration.cursor === 0) {
      // Cleared at the start, because a search that times out never reaches the end.
      for (let index = 0; index < queue.count; index++) removeState(queued, queue.items[index]);
      queue.count = 0;
      queue.add(root, 0);
    }
    // Every queued state is at its freespace cost, so the order does not matter and no heap is needed.
    for (let head = exploration.cursor; head < queue.count; head++) {
      if (work.isDue && head > exploration.cursor) {
        exploration.cursor = head;
        return false;
      }
      work.add(WORK_PER_EXPANSION);
      const state = queue.items[head];
      const heading = state % headingCount;
      const x = sign * (lattice.getColumn(state) - lattice.getColumn(root));
      const y = sign * (lattice.getRow(state) - lattice.getRow(root));
      if (head > 0 && hasState(stops, state)) continue;
      for (let index = first[heading]; index < first[heading + 1]; index++) {
        const primitive = backward ? lattice.incoming[index] : index;
        const next = state + sign * deltas[primitive];
        const cost = queue.costs[head] + stepCosts[primitive];
        if (head > 0 && cost > this.bound) continue;
        if (!lattice.isMoveFree(backward ? next : state, primitive) || hasState(queued, next)) continue;
        const nextHeading = next % headingCount;
        const node = trees.getNode(
          backward ? nextHeading : rootHeading,
          x + dx[primitive],
          y + dy[primitive],
          backward ? rootHeading : nextHeading,
        );
        if (node !== 0 && trees.costs[node] === cost) {
          addState(queued, next);
          queue.add(next, cost);
        } else if (head > 0) continue;
        if (recordAll || hasState(stops, next)) visits.add(next, cost);
      }
    }
    return true;
  }
}

/** Canonical reachability: the canonical path is within `bound` and collision-free. */
export class CanonicalReachability extends Reachability {
  canReach(from: number, to: number): boolean {
    const node = this.trees.getNodeForStates(from, to);
    return node !== 0 && this.trees.isFree(from, node);
  }

  exploreBatch(exploration: Exploration, work: WorkCounter): boolean {
    return this.trees.traverseBatch(exploration, work);
  }
}
