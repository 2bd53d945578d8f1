// A* and weighted A* over a lattice.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import { findLowestBit } from '../../../structures/bits.js';
import type { MoveCostFactors } from './cell-costs.js';
import { LabeledSearch, SOURCE_LABEL, WORK_PER_EXPANSION } from './labeled-search.js';
import type { SearchMemory } from './search-memory.js';
import type { PrimitiveChain, Lattice } from '../lattice.js';

export interface Heuristic {
  /**
   * Returns the cost-to-go in cells from `state`, which is at (`column`, `row`). It is 0 for a goal. NaN means that a
   * yield became due first; the search repeats the call after it.
   */
  estimateCost(column: number, row: number, state: number): number;
  /**
   * For a lazy heuristic, whose `estimateCost` may be too low: returns the final value, or a lower bound above
   * `threshold`. It may return early if a yield is due; the search repeats the call after it.
   */
  refineEstimate?(column: number, row: number, state: number, threshold: number): number;
}

/** Called before each expansion. It can terminate the search. */
export interface ExpansionObserver {
  shouldStop(state: number, cost: number, estimate: number): boolean;
}

export interface AStarQuery {
  readonly starts: readonly number[];
  readonly goal: { includes(state: number): boolean };
  readonly heuristic: Heuristic;
  readonly weight: number;
  readonly work: WorkCounter;
  /** The result is `no-path` as soon as no path can cost less than this divided by `weight`. */
  readonly costUpperBound?: number;
  readonly maxExpansions?: number;
  readonly observer?: ExpansionObserver;
}

export type AStarResult = PrimitiveChain | 'no-path' | 'gave-up';

export class AStar extends LabeledSearch {
  expanded = 0;
  /** The popped state whose expansion a yield interrupted, or −1. Pushing it again would change the order of ties. */
  private pendingState = -1;
  private pendingKey = UNSET_FLOAT;

  constructor(
    lattice: Lattice,
    memory: SearchMemory,
    private readonly cellCosts?: MoveCostFactors,
  ) {
    super(lattice, memory);
  }

  /** Never re-expands a state. With a consistent heuristic, the cost is still at most `weight` times the optimum. */
  *findChain(query: AStarQuery): Steps<AStarResult> {
    const { starts, work } = query;
    while (!this.memory.clearBatch(work)) yield work.take();
    this.resetSearch(false);
    this.expanded = 0;
    this.pendingState = -1;
    for (const start of starts) {
      this.memory.markReached(start);
      this.labels[start] = SOURCE_LABEL;
      this.open.push(start, 0);
    }
    let result: AStarResult | undefined;
    while ((result = this.expandBatch(query)) === undefined) yield work.take();
    return result;
  }

  /** Returns undefined if a yield is due before the search ends. */
  private expandBatch(query: AStarQuery): AStarResult | undefined {
    const { goal, heuristic, weight, work, costUpperBound = Infinity, maxExpansions = Infinity, observer } = query;
    const { lattice, memory, labels, open, cellCosts } = this;
    const { width, headingCount, bytesPerState, moves, firstOut, deltas, dx, dy, stepCosts } = lattice;
    const keyLimit = costUpperBound + SOURCE_LABEL;
    // Until the goal is reached, the minimum key is at most `weight` times the optimal cost.
    while (this.pendingState >= 0 || (open.size > 0 && open.minKey < keyLimit)) {
      if (work.isDue) return undefined;
      const key = this.pendingState >= 0 ? this.pendingKey : open.minKey;
      const state = this.pendingState >= 0 ? this.pendingState : open.pop();
      this.pendingState = -1;
      work.add(1);
      const label = labels[state];
      if (label < 0) continue;
      const cell = (state / headingCount) | 0;
      const row = (cell / width) | 0;
      const column = cell - row * width;
      if (heuristic.refineEstimate !== undefined) {
        const refinedKey =
          label + weight * heuristic.refineEstimate(column, row, state, Math.max(0, key - label) / weight);
        if (work.isDue) return this.deferExpansion(state, key);
        if (refinedKey > key) {
          open.push(state, refinedKey);
          continue;
        }
      }
      // Only a state whose estimate is 0 can be a goal.
      if (key <= label && goal.includes(state)) return this.reconstructChain(state);
      if (this.expanded >= maxExpansions) return 'gave-up';
      if (observer?.shouldStop(state, label - SOURCE_LABEL, (key - label) / weight)) return 'gave-up';
      this.expanded++;
      work.add(WORK_PER_EXPANSION);
      labels[state] = -label;

      for (let byte = 0, first = firstOut[state - cell * headingCount]; byte < bytesPerState; byte++, first += 8) {
        for (let bits = moves[state * bytesPerState + byte]; bits !== 0; bits &= bits - 1) {
          const primitive = first + findLowestBit(bits);
          const next = state + deltas[primitive];
          const oldLabel = labels[next];
          let newLabel = label + stepCosts[primitive];
          // A corrupt move may lead to an out-of-range state, whose undefined label fails this test.
          if (oldLabel !== 0 && !(oldLabel > newLabel)) continue;
          if (cellCosts !== undefined) {
            newLabel = label + this.getMoveCost(state, primitive);
            if (oldLabel !== 0 && oldLabel <= newLabel) continue;
          }
          const nextKey = newLabel + weight * heuristic.estimateCost(column + dx[primitive], row + dy[primitive], next);
          if (Number.isNaN(nextKey) && work.isDue) {
            // Reopens the state. Expanding it again skips the successors that are already relaxed.
            labels[state] = label;
            this.expanded--;
            return this.deferExpansion(state, key);
          }
          if (oldLabel === 0) memory.markReached(next);
          labels[next] = newLabel;
          if (nextKey < keyLimit) open.push(next, nextKey);
        }
      }
    }
    return 'no-path';
  }

  private deferExpansion(state: number, key: number): undefined {
    this.pendingState = state;
    this.pendingKey = key;
    return undefined;
  }

  protected override getMoveCost(from: number, primitive: number): number {
    return this.lattice.stepCosts[primitive] * (this.cellCosts?.getMoveFactor(from, primitive) ?? 1);
  }
}
