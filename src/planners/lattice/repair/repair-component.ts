// Incremental update of the largest strongly connected component.
//
// Each member had a path to a chosen state, the pivot. That path is either intact or leads to a state that lost a move.
// It therefore suffices to test whether those states still reach the pivot, and then the predecessors of any that do
// not. Paths from the pivot are symmetric. New members are found from the added moves.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { padWindow, type CellWindow } from '../../../world/cells/cell-window.js';
import { LARGEST_CORE } from '../components.js';
import type { Lattice } from '../lattice.js';
import { findReachableStates, hasMatchingNeighbor } from '../search/reachable-states.js';
import {
  addState,
  computeComplement,
  createStateSet,
  hasState,
  intersectInPlace,
  listStates,
  removeState,
  WORK_PER_SCANNED_STATE,
  type StateSet,
} from '../state-set.js';
import { containsState, diffMoves, visitStateRanges, type MoveList } from './windows.js';

/** Once the searches have visited this fraction of all states, a full search is faster. */
const MAX_SEARCHED_RATIO = 1 / 32;
/** Steps added to the budget regardless of lattice size. */
const MIN_STEP_BUDGET = 2000;

export interface LatticeChange {
  readonly old: Lattice;
  readonly lattice: Lattice;
  readonly windows: readonly CellWindow[];
}

/**
 * Returns the component of one of `pivots`, which were in the largest component and are still free. Prefers the first
 * pivot near a removed move. Returns an empty set if `pivots` is empty.
 */
export function* repairComponent(
  { old, lattice, windows }: LatticeChange,
  oldCores: Uint8Array,
  pivots: readonly number[],
  work: WorkCounter,
): Steps<StateSet> {
  if (pivots.length === 0) return createStateSet(0);
  const members = yield* getLargestCoreStates(oldCores, lattice.sections.freeStates, work);
  const removedMoves = yield* diffMoves(old, lattice, windows, work);
  const near = yield* findNearbyStates(
    lattice,
    windows.filter((window) => removedMoves.sourceStates.some((state) => containsState(lattice, window, state))),
    work,
  );
  const pivot = pivots.find((state) => hasState(near, state)) ?? pivots[0];
  const candidates = yield* findJoinCandidates(lattice, members, yield* diffMoves(lattice, old, windows, work), work);

  function* findConnectedStates(backward: boolean): Steps<StateSet> {
    // The search skips states that are already marked, which confines it to `near`.
    const confirmed = intersectInPlace(
      yield* findReachableStates(lattice, [pivot], backward, work, computeComplement(near)),
      near,
    );
    addState(confirmed, pivot);
    const kept = members.slice();
    const unverified = backward ? removedMoves.sourceStates : removedMoves.targetStates;
    if (!(yield* removeDisconnected(lattice, kept, unverified, confirmed, backward, work)))
      return yield* findReachableStates(lattice, [pivot], backward, work);
    const isKept = (state: number): boolean => hasState(kept, state);
    const adjacent: number[] = [];
    yield* processInBatches(candidates.length, 1, work, (first, end) => {
      adjacent.push(
        ...candidates.slice(first, end).filter((state) => hasMatchingNeighbor(lattice, state, !backward, isKept)),
      );
    });
    return yield* findReachableStates(lattice, adjacent, backward, work, kept);
  }
  return intersectInPlace(yield* findConnectedStates(false), yield* findConnectedStates(true));
}

function* getLargestCoreStates(cores: Uint8Array, free: StateSet, work: WorkCounter): Steps<StateSet> {
  const members = createStateSet(cores.length);
  yield* processInBatches(members.length, 32 * WORK_PER_SCANNED_STATE, work, (firstWord, endWord) => {
    for (let word = firstWord; word < endWord; word++) {
      if (free[word] === 0) continue;
      let bits = 0;
      for (let state = 32 * word, end = Math.min(cores.length, state + 32); state < end; state++) {
        bits |= +(cores[state] === LARGEST_CORE) << (state & 31);
      }
      members[word] = bits & free[word];
    }
  });
  return members;
}

/** Pads each window by half its width, which contains most detours around a change. */
function* findNearbyStates(lattice: Lattice, windows: readonly CellWindow[], work: WorkCounter): Steps<StateSet> {
  const near = createStateSet(lattice.stateCount);
  const padded = windows.map((window) => padWindow(window, Math.min(window.width, window.height) >> 1, lattice));
  yield* visitStateRanges(lattice, padded, work, (first, end) => {
    for (let state = first; state < end; state++) addState(near, state);
  });
  return near;
}

/**
 * Returns the non-members before or after an added move. A state can join the component only on a path between members
 * that uses one.
 */
function* findJoinCandidates(
  lattice: Lattice,
  members: StateSet,
  addedMoves: MoveList,
  work: WorkCounter,
): Steps<number[]> {
  let candidates: number[] = [];
  for (const backward of [false, true]) {
    const endpoints = [...new Set(backward ? addedMoves.sourceStates : addedMoves.targetStates)].filter(
      (state) => !hasState(members, state),
    );
    const reached = yield* findReachableStates(lattice, endpoints, backward, work, members.slice());
    candidates = [...candidates, ...listStates(intersectInPlace(reached, computeComplement(members)))];
  }
  return candidates;
}

/**
 * Removes from `kept` the states that a search from the pivot would not reach. `confirmed` holds states known to be
 * reached; each state of `unverified` searches in the opposite direction for one. Returns false if the step budget is
 * exhausted.
 */
function* removeDisconnected(
  lattice: Lattice,
  kept: StateSet,
  unverified: number[],
  confirmed: StateSet,
  backward: boolean,
  work: WorkCounter,
): Steps<boolean> {
  const seen = createStateSet(lattice.stateCount);
  let stepsLeft = MIN_STEP_BUDGET + MAX_SEARCHED_RATIO * lattice.stateCount;
  const markUnverified = (state: number): boolean => {
    if (hasState(kept, state)) unverified.push(state);
    return false;
  };
  // The breadth-first search from the current source: the states found, and the index of the next to expand.
  let found: number[] = [];
  let next = 0;
  let sourceIndex = 0;
  const visitNeighbor = (other: number): boolean => {
    if (!hasState(seen, other)) found.push(other);
    addState(seen, other);
    return hasState(confirmed, other);
  };
  const verifyBatch = (): boolean | undefined => {
    for (; sourceIndex < unverified.length; sourceIndex++) {
      const source = unverified[sourceIndex];
      if (!hasState(kept, source) || hasState(confirmed, source)) continue;
      if (found.length === 0) found.push(source);
      addState(seen, source);
      for (; next < found.length; next++) {
        work.add(2);
        if (work.isDue) return undefined;
        if (hasMatchingNeighbor(lattice, found[next], !backward, visitNeighbor)) break;
        if (--stepsLeft < 0) return false;
      }
      if (next < found.length) {
        addState(confirmed, source);
        for (const state of found) removeState(seen, state);
      } else {
        // These stay in `seen`, since they cannot lead a later search to a confirmed state.
        for (const state of found) removeState(kept, state);
        for (const state of found) hasMatchingNeighbor(lattice, state, backward, markUnverified);
      }
      found = [];
      next = 0;
    }
    return true;
  };
  let isComplete: boolean | undefined;
  while ((isComplete = verifyBatch()) === undefined) yield work.take();
  return isComplete;
}
