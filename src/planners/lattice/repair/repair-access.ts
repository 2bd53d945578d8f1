// Ensures that the given states reach a subgoal and are reached by one, as the build does for all states.
import type { Steps } from '../../../core/steps.js';
import { Random } from '../../../core/random.js';
import { createStateSet, hasState, shuffleStates } from '../state-set.js';
import { findChainToNearest, selectWaypoints } from '../subgoals/connecting-subgoals.js';
import type { JobRunner } from '../subgoals/jobs.js';
import type { ResolvedSubgoalOptions } from '../subgoals/settings.js';
import type { SubgoalRegistry } from './subgoal-registry.js';

/**
 * All `states` must be in cores. A subgoal that covers a state covers most of its neighbors, so few states need a
 * search.
 */
export function* repairAccess(
  states: Int32Array,
  registry: SubgoalRegistry,
  runner: JobRunner,
  cores: Uint8Array,
  { seed, placement }: ResolvedSubgoalOptions,
): Steps<void> {
  const { reachability, work } = runner;
  const { set: subgoals } = registry;
  const random = new Random(seed);
  const samplingSeed = placement === 'outward' ? random.nextInt(2 ** 30) : undefined;
  const coveredStates = [createStateSet(cores.length), createStateSet(cores.length)] as const;
  const placed: [subgoal: number, anchor: number][] = [];
  const coverState = (state: number): void => {
    for (let side = 0; side < 2; side++) {
      if (hasState(coveredStates[side], state) || hasState(subgoals, state)) continue;
      const job = { roots: Int32Array.of(state), backward: side === 1 };
      const { sources, targets, costs } = runner.runJob({ ...job, kind: 'edges', subgoals, endpoints: subgoals });
      const reached = job.backward ? sources : targets;
      let nearest = -1;
      reached.forEach((subgoal, offset) => {
        if (cores[subgoal] === cores[state] && !(costs[nearest] <= costs[offset])) nearest = offset;
      });
      if (nearest >= 0) {
        runner.markCovered(reached[nearest], !job.backward, coveredStates[side]);
        continue;
      }
      const [subgoal] = runner.runJob({ ...job, kind: 'access', seed: samplingSeed, coveredStates }).targets;
      if (registry.addSubgoal(subgoal, state)) placed.push([subgoal, state]);
    }
  };
  shuffleStates(states, random);
  let index = 0;
  const coverBatch = (): boolean => {
    for (; index < states.length && !work.isDue; work.add(1)) coverState(states[index++]);
    return index === states.length;
  };
  while (!coverBatch()) yield work.take();
  for (const [subgoal, anchor] of placed) {
    for (const backward of [false, true]) {
      const chain = yield* findChainToNearest(reachability, cores, subgoal, backward, subgoals, work);
      for (const waypoint of chain ? selectWaypoints(reachability, chain) : []) registry.addSubgoal(waypoint, anchor);
    }
  }
}
