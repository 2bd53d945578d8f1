// Keeps the heuristic of state-landmarks.ts consistent after a lattice change.
//
// It is consistent as long as no move decreases a landmark cost by more than the move's cost. Removing a move cannot
// violate that, so no cost is increased. If a new move violates it, the decrease is propagated by a Dijkstra search.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { countBits, findLowestBit } from '../../../structures/bits.js';
import { MinHeap } from '../../../structures/heap.js';
import type { CellWindow } from '../../../world/cells/cell-window.js';
import type { Lattice } from '../lattice.js';
import { WORK_PER_EXPANSION } from '../search/labeled-search.js';
import { getRank, computeRanks, type StateSet } from '../state-set.js';
import { MAX_POTENTIAL } from '../subgoals/landmarks.js';
import type { StateLandmarkSections } from '../subgoals/state-landmarks.js';
import { diffMoves } from './windows.js';

export function* repairStateLandmarks(
  { statePotentials: oldPotentials, statePotentialUnit }: StateLandmarkSections,
  old: Lattice,
  lattice: Lattice,
  windows: readonly CellWindow[],
  work: WorkCounter,
): Steps<StateLandmarkSections> {
  const { freeStates } = lattice.sections;
  const ranks = computeRanks(freeStates);
  const rowSize = oldPotentials.length / Math.max(1, computeRanks(old.sections.freeStates).at(-1)!);
  const potentials = new Uint16Array(rowSize * ranks.at(-1)!);
  yield* copyRows(oldPotentials, old.sections.freeStates, potentials, freeStates, rowSize, work);

  const { deltas, incoming, headingCount } = lattice;
  const units = Float64Array.from(lattice.stepCosts, (cost) => Math.floor(cost / statePotentialUnit[0]));
  const addedMoves = yield* diffMoves(lattice, old, windows, work);
  const open = new MinHeap();
  for (let column = 0; column < rowSize; column++) {
    // Costs to a landmark propagate backward. Costs from it are stored as `MAX_POTENTIAL` minus the cost.
    const backward = column % 2 === 0;
    const flip = backward ? 0 : MAX_POTENTIAL;
    const first = backward ? lattice.firstIn : lattice.firstOut;
    const getOffset = (state: number): number => getRank(freeStates, ranks, state) * rowSize + column;
    const getCost = (state: number): number => potentials[getOffset(state)] ^ flip;
    const relaxState = (state: number, cost: number): void => {
      const offset = getOffset(state);
      if (!(cost < (potentials[offset] ^ flip))) return;
      potentials[offset] = cost ^ flip;
      open.push(state, cost);
    };
    const [sourceStates, relaxedStates] = backward
      ? [addedMoves.targetStates, addedMoves.sourceStates]
      : [addedMoves.sourceStates, addedMoves.targetStates];
    yield* processInBatches(sourceStates.length, 1, work, (firstMove, endMove) => {
      for (let move = firstMove; move < endMove; move++)
        relaxState(relaxedStates[move], getCost(sourceStates[move]) + units[addedMoves.primitives[move]]);
    });
    const propagateBatch = (): boolean => {
      for (; open.size > 0 && !work.isDue; work.add(WORK_PER_EXPANSION)) {
        const cost = open.minKey;
        const state = open.pop();
        if (cost > getCost(state)) continue;
        for (let index = first[state % headingCount], end = first[(state % headingCount) + 1]; index < end; index++) {
          const primitive = backward ? incoming[index] : index;
          const next = backward ? state - deltas[primitive] : state + deltas[primitive];
          if (lattice.isMoveFree(backward ? next : state, primitive)) relaxState(next, cost + units[primitive]);
        }
      }
      return open.size === 0;
    };
    while (!propagateBatch()) yield work.take();
  }
  return { statePotentials: potentials, statePotentialUnit };
}

/**
 * Copies the row of each state that stays free. A newly free state starts at the maximum cost to and from every
 * landmark.
 */
function* copyRows(
  from: Uint16Array,
  oldFree: StateSet,
  to: Uint16Array,
  free: StateSet,
  rowSize: number,
  work: WorkCounter,
): Steps<void> {
  const unreachableRow = Uint16Array.from({ length: rowSize }, (_, column) => (column % 2 === 0 ? MAX_POTENTIAL : 0));
  let [readOffset, writeOffset, runLength] = [0, 0, 0];
  const copyRun = (): void => {
    to.set(from.subarray(readOffset, readOffset + runLength), writeOffset);
    [readOffset, writeOffset, runLength] = [readOffset + runLength, writeOffset + runLength, 0];
  };
  yield* processInBatches(free.length, 1 + rowSize / 8, work, (first, end) => {
    for (let word = first; word < end; word++) {
      if (free[word] === oldFree[word]) {
        runLength += rowSize * countBits(free[word]);
        continue;
      }
      for (let bits = free[word] | oldFree[word]; bits !== 0; bits &= bits - 1) {
        const bit = 1 << findLowestBit(bits);
        if (free[word] & oldFree[word] & bit) {
          runLength += rowSize;
          continue;
        }
        copyRun();
        if (oldFree[word] & bit) readOffset += rowSize;
        else {
          to.set(unreachableRow, writeOffset);
          writeOffset += rowSize;
        }
      }
    }
    copyRun();
  });
}
