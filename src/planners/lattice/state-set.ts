// A bitset of lattice states.
import type { Random } from '../../core/random.js';
import { countBits, findLowestBit } from '../../structures/bits.js';

export type StateSet = Int32Array;

/** Work units per state in a sequential pass over an array. */
export const WORK_PER_SCANNED_STATE = 1 / 32;

export function createStateSet(stateCount: number): StateSet {
  return new Int32Array((stateCount + 31) >>> 5);
}

export function hasState(set: StateSet, state: number): boolean {
  return (set[state >>> 5] & (1 << (state & 31))) !== 0;
}

export function addState(set: StateSet, state: number): void {
  set[state >>> 5] |= 1 << (state & 31);
}

/** For a set that several threads add to at once. */
export function addStateAtomically(set: StateSet, state: number): void {
  Atomics.or(set, state >>> 5, 1 << (state & 31));
}

export function removeState(set: StateSet, state: number): void {
  set[state >>> 5] &= ~(1 << (state & 31));
}

export function computeComplement(set: StateSet): StateSet {
  const complement = new Int32Array(set.length);
  for (let word = 0; word < set.length; word++) complement[word] = ~set[word];
  return complement;
}

/** Leaves in `set` only what `other` has too, and returns it. */
export function intersectInPlace(set: StateSet, other: StateSet): StateSet {
  for (let word = 0; word < set.length; word++) set[word] &= other[word];
  return set;
}

/** Returns the number of members before each word of `set`, followed by the total count. */
export function computeRanks(set: StateSet): Int32Array {
  const ranks = new Int32Array(set.length + 1);
  for (let word = 0; word < set.length; word++) ranks[word + 1] = ranks[word] + countBits(set[word]);
  return ranks;
}

/** The number of members below `state`. */
export function getRank(set: StateSet, ranks: Int32Array, state: number): number {
  return ranks[state >>> 5] + countBits(set[state >>> 5] & ~(-1 << (state & 31)));
}

/** The members in ascending order. */
export function listStates(set: StateSet): Int32Array {
  const states = new Int32Array(computeRanks(set)[set.length]);
  for (let word = 0, count = 0; word < set.length; word++) {
    for (let bits = set[word]; bits !== 0; bits &= bits - 1) states[count++] = 32 * word + findLowestBit(bits);
  }
  return states;
}

/** Shuffles `states` in place (Fisher–Yates), and returns it. */
export function shuffleStates(states: Int32Array, random: Random): Int32Array {
  for (let last = states.length - 1; last > 0; last--) {
    const other = random.nextInt(last + 1);
    const state = states[other];
    states[other] = states[last];
    states[last] = state;
  }
  return states;
}
