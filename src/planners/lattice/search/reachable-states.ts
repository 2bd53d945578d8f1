// Forward and backward reachability, ignoring cost.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { findLowestBit } from '../../../structures/bits.js';
import type { Lattice } from '../lattice.js';
import { addState, createStateSet, hasState, type StateSet } from '../state-set.js';

/**
 * Breadth-first search that adds `sources` and every state found to `reached`. It skips states already in `reached`.
 */
export function* findReachableStates(
  lattice: Lattice,
  sources: readonly number[],
  backward: boolean,
  work: WorkCounter,
  reached = createStateSet(lattice.stateCount),
): Steps<StateSet> {
  for (const source of sources) addState(reached, source);
  const maxDegree = lattice.deltas.length;
  const addNeighbors = backward ? addPredecessors : addSuccessors;
  let level = Int32Array.from(sources);
  let next = new Int32Array(0);
  for (let size = level.length; size > 0; [level, next] = [next, level]) {
    let count = 0;
    yield* processInBatches(size, 1, work, (first, end) => {
      for (let index = first; index < end; index++) {
        if (count + maxDegree > next.length) next = ensureCapacity(next, count + maxDegree);
        count = addNeighbors(lattice, level[index], reached, next, count);
      }
    });
    size = count;
  }
  return reached;
}

function addSuccessors(lattice: Lattice, state: number, reached: StateSet, list: Int32Array, count: number): number {
  const { moves, bytesPerState, deltas, stateCount } = lattice;
  for (let byte = 0, first = lattice.firstOut[state % lattice.headingCount]; byte < bytesPerState; byte++, first += 8) {
    for (let bits = moves[state * bytesPerState + byte]; bits !== 0; bits &= bits - 1) {
      const to = state + deltas[first + findLowestBit(bits)];
      // A corrupt move may lead out of range.
      if (!(to >= 0 && to < stateCount) || hasState(reached, to)) continue;
      addState(reached, to);
      list[count++] = to;
    }
  }
  return count;
}

function addPredecessors(lattice: Lattice, state: number, reached: StateSet, list: Int32Array, count: number): number {
  const { firstIn, incoming, deltas, stateCount } = lattice;
  const heading = state % lattice.headingCount;
  for (let index = firstIn[heading], end = firstIn[heading + 1]; index < end; index++) {
    const from = state - deltas[incoming[index]];
    if (from < 0 || from >= stateCount || hasState(reached, from) || !lattice.isMoveFree(from, incoming[index]))
      continue;
    addState(reached, from);
    list[count++] = from;
  }
  return count;
}

/** Calls `isMatch` for each successor of `state` (each predecessor if `backward`), until it returns true. */
export function hasMatchingNeighbor(
  lattice: Lattice,
  state: number,
  backward: boolean,
  isMatch: (other: number) => boolean,
): boolean {
  const first = backward ? lattice.firstIn : lattice.firstOut;
  const heading = state % lattice.headingCount;
  for (let index = first[heading]; index < first[heading + 1]; index++) {
    const primitive = backward ? lattice.incoming[index] : index;
    const other = backward ? state - lattice.deltas[primitive] : state + lattice.deltas[primitive];
    if (lattice.isMoveFree(backward ? other : state, primitive) && isMatch(other)) return true;
  }
  return false;
}
