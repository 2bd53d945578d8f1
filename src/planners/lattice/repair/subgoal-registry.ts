// Tracks the origin of each subgoal of a repaired planner, so that repairs do not accumulate subgoals.
//
// Subgoals of the initial build are permanent: one that an obstacle covers is restored when the obstacle is removed. A
// subgoal that a repair adds has an anchor, the state that required it, and is removed when the world changes there
// again.
import type { Section } from '../../../core/snapshot.js';
import { addState, createStateSet, hasState, listStates, type StateSet } from '../state-set.js';

export interface RegistrySections extends Record<string, Section> {
  /** The states of the first build's subgoals. */
  readonly builtSubgoals: Int32Array;
  /** For each subgoal that a repair added, its state and its anchor. */
  readonly addedSubgoals: Int32Array;
}

export class SubgoalRegistry {
  readonly set: StateSet;
  /** Unchanged anchors whose added subgoals were lost. */
  readonly orphanedAnchors: number[] = [];
  private readonly built: Int32Array;
  private readonly added: number[] = [];

  /** Starts with the subgoals that are in one of the new `cores`, except those whose anchor satisfies `isTouched`. */
  constructor(
    old: Partial<RegistrySections> & { readonly subgoals: StateSet },
    cores: Uint8Array,
    isTouched: (state: number) => boolean,
  ) {
    this.set = createStateSet(cores.length);
    this.built = old.builtSubgoals ?? listStates(old.subgoals);
    for (const state of this.built) if (cores[state] !== 0) addState(this.set, state);
    const pairs = old.addedSubgoals ?? [];
    for (let offset = 0; offset < pairs.length; offset += 2) {
      const [state, anchor] = [pairs[offset], pairs[offset + 1]];
      if (isTouched(anchor)) continue;
      if (cores[state] !== 0) this.addSubgoal(state, anchor);
      else this.orphanedAnchors.push(anchor);
    }
  }

  /** Returns whether `state` was not yet a subgoal. */
  addSubgoal(state: number, anchor: number): boolean {
    if (hasState(this.set, state)) return false;
    addState(this.set, state);
    this.added.push(state, anchor);
    return true;
  }

  toSections(): RegistrySections {
    return { builtSubgoals: this.built, addedSubgoals: Int32Array.from(this.added) };
  }
}
