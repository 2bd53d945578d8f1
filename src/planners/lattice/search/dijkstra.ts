// Forward or backward Dijkstra search over a lattice. The caller decides which states to expand.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import { findLowestBit } from '../../../structures/bits.js';
import { LabeledSearch, SOURCE_LABEL, WORK_PER_EXPANSION } from './labeled-search.js';

export class DijkstraSearch extends LabeledSearch {
  /** The cost of the state that `popNearest` returned last. */
  cost = UNSET_FLOAT;

  resetToSource(state: number, backward: boolean): void {
    this.resetSearch(backward);
    this.addSource(state);
  }

  addSource(state: number): void {
    this.relaxState(state, SOURCE_LABEL);
  }

  /** The nearest state not yet returned, or −1. */
  popNearest(): number {
    const { open, labels } = this;
    while (open.size > 0) {
      const label = open.minKey;
      const state = open.pop();
      if (label !== labels[state]) continue;
      this.cost = label - SOURCE_LABEL;
      return state;
    }
    return -1;
  }

  /**
   * Calls `visitState`, which may expand it, for each state by ascending cost. Returns the first state for which that
   * returns true, or −1.
   */
  *findState(work: WorkCounter, visitState: (state: number) => boolean): Steps<number> {
    let state: number | undefined;
    while ((state = this.visitBatch(work, visitState)) === undefined) yield work.take();
    return state;
  }

  /** Like `findState`, but returns undefined if a yield is due first. */
  visitBatch(work: WorkCounter, visitState: (state: number) => boolean): number | undefined {
    while (!work.isDue) {
      const state = this.popNearest();
      if (state < 0 || visitState(state)) return state;
      work.add(WORK_PER_EXPANSION);
    }
    return undefined;
  }

  /** Relaxes the neighbors of `state` whose total cost is at most `limit`. */
  expandState(state: number, limit = Infinity): void {
    const { lattice } = this;
    const { deltas, stepCosts, moves, bytesPerState } = lattice;
    const heading = state % lattice.headingCount;
    const label = this.labels[state];
    const maxStepCost = limit + SOURCE_LABEL - label;
    if (this.backward) {
      for (let index = lattice.firstIn[heading], end = lattice.firstIn[heading + 1]; index < end; index++) {
        const primitive = lattice.incoming[index];
        const from = state - deltas[primitive];
        if (stepCosts[primitive] <= maxStepCost && lattice.isMoveFree(from, primitive))
          this.relaxState(from, label + stepCosts[primitive]);
      }
      return;
    }
    for (let byte = 0, first = lattice.firstOut[heading]; byte < bytesPerState; byte++, first += 8) {
      for (let bits = moves[state * bytesPerState + byte]; bits !== 0; bits &= bits - 1) {
        const primitive = first + findLowestBit(bits);
        if (stepCosts[primitive] <= maxStepCost)
          this.relaxState(state + deltas[primitive], label + stepCosts[primitive]);
      }
    }
  }

  private relaxState(state: number, label: number): void {
    const oldLabel = this.labels[state];
    if (oldLabel === 0) this.memory.markReached(state);
    // A corrupt move may lead to an out-of-range state, whose undefined label fails this test.
    else if (!(oldLabel > label)) return;
    this.labels[state] = label;
    this.open.push(state, label);
  }
}
