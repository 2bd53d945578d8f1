// Labels and path reconstruction for searches over lattice states.
//
// These searches read the move bitfields directly. `LinkedSearch` needs stored adjacency lists, which take at least 32
// bits for each move instead of one.
import { createCorruptionError } from '../../../core/corruption-error.js';
import type { MinHeap } from '../../../structures/heap.js';
import type { PrimitiveChain, Lattice } from '../lattice.js';
import { SearchMemory } from './search-memory.js';

/** The label of a source. A label is a cost plus this value, so that zero-initialized memory means "not reached". */
export const SOURCE_LABEL = 1;
/** Work units of expanding one state. */
export const WORK_PER_EXPANSION = 4;

export abstract class LabeledSearch {
  /** Whether the search follows moves in reverse. */
  backward = false;
  /** Indexed by state. A search may negate the label of a closed state. */
  protected readonly labels: Float64Array;
  protected readonly open: MinHeap;

  constructor(
    readonly lattice: Lattice,
    readonly memory = new SearchMemory(lattice.stateCount),
  ) {
    this.labels = this.memory.labels;
    this.open = this.memory.open;
  }

  /** The states reached, in order, are the first `reachedCount` of these. */
  get reached(): Int32Array {
    return this.memory.reached;
  }

  get reachedCount(): number {
    return this.memory.reachedCount;
  }

  /** A query first clears `memory` in batches. */
  resetSearch(backward: boolean): void {
    this.memory.clearLabels(this.reachedCount);
    this.open.clear();
    this.backward = backward;
  }

  /** In cells. `Infinity` for a state that was not reached. */
  getCost(state: number): number {
    const label = this.labels[state];
    return label === 0 ? Infinity : Math.abs(label) - SOURCE_LABEL;
  }

  /** Returns the path between a source and the reached `state`, in driving order. */
  reconstructChain(state: number): PrimitiveChain {
    const { deltas } = this.lattice;
    const primitives: number[] = [];
    let current = state;
    while (this.getCost(current) > 0) {
      const primitive = this.findParentPrimitive(current);
      if (primitives.push(primitive) > this.reachedCount) throw createCorruptionError();
      current += this.backward ? deltas[primitive] : -deltas[primitive];
    }
    return this.backward ? { start: state, primitives } : { start: current, primitives: primitives.reverse() };
  }

  protected getMoveCost(_from: number, primitive: number): number {
    return this.lattice.stepCosts[primitive];
  }

  /** Parents are not stored, so this returns the first primitive that exactly accounts for the label of `state`. */
  findParentPrimitive(state: number): number {
    const { lattice, backward } = this;
    const heading = state % lattice.headingCount;
    const first = backward ? lattice.firstOut : lattice.firstIn;
    const label = Math.abs(this.labels[state]);
    for (let index = first[heading]; index < first[heading + 1]; index++) {
      const primitive = backward ? index : lattice.incoming[index];
      const parent = backward ? state + lattice.deltas[primitive] : state - lattice.deltas[primitive];
      const from = backward ? state : parent;
      if (!lattice.isMoveFree(from, primitive) || this.labels[parent] === 0) continue;
      if (Math.abs(this.labels[parent]) + this.getMoveCost(from, primitive) === label) return primitive;
    }
    throw createCorruptionError();
  }
}
