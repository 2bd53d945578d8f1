// The connecting subgoals of a strongly connected subgoal graph.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { createReverseGraph, type Adjacency } from '../../../structures/adjacency.js';
import { listChainStates } from '../query/chain-path.js';
import { LARGEST_CORE } from '../components.js';
import type { PrimitiveChain } from '../lattice.js';
import { hasMatchingNeighbor } from '../search/reachable-states.js';
import type { Reachability } from './reachability.js';
import { addState, createStateSet, hasState, WORK_PER_SCANNED_STATE, type StateSet } from '../state-set.js';
import type { SubgoalIndex } from './subgoal-graph.js';

/**
 * Returns the endpoints of `chain` and the fewest intermediate states such that each is directly reachable from the
 * previous one.
 */
export function selectWaypoints(reachability: Reachability, chain: PrimitiveChain): number[] {
  const states = listChainStates(reachability.lattice, chain);
  const waypoints = [states[0]];
  for (let first = 0, cost = 0, step = 0; step < chain.primitives.length; step++) {
    const stepCost = reachability.lattice.stepCosts[chain.primitives[step]];
    cost += stepCost;
    if (step === first || reachability.canReach(states[first], states[step + 1], cost)) continue;
    waypoints.push(states[step]);
    first = step;
    cost = stepCost;
  }
  return [...waypoints, states[states.length - 1]];
}

/**
 * Returns the shortest path within a core from `source` to another state of `targetStates` (reversed if `backward`), if
 * any.
 */
export function* findChainToNearest(
  { dijkstra }: Reachability,
  cores: Uint8Array,
  source: number,
  backward: boolean,
  targetStates: StateSet,
  work: WorkCounter,
): Steps<PrimitiveChain | undefined> {
  while (!dijkstra.memory.clearBatch(work)) yield work.take();
  dijkstra.resetToSource(source, backward);
  const nearest = yield* dijkstra.findState(work, (state) => {
    if (cores[state] !== cores[source]) return false;
    if (state !== source && hasState(targetStates, state)) return true;
    dijkstra.expandState(state);
    return false;
  });
  return nearest < 0 ? undefined : dijkstra.reconstructChain(nearest);
}

/** Returns the waypoints of one path from each core to every core that it reaches through small components only. */
export function* findCoreBridges(reachability: Reachability, cores: Uint8Array, work: WorkCounter): Steps<number[]> {
  const chains = yield* findChainsBetweenCores(reachability, cores, false, LARGEST_CORE, work);
  return chains.flatMap((chain) => selectWaypoints(reachability, chain));
}

/**
 * Like `findCoreBridges`, but avoids the costly search from the largest core's boundary: the other cores search
 * backward to it.
 */
export function* findMinorCoreBridges(
  reachability: Reachability,
  cores: Uint8Array,
  work: WorkCounter,
): Steps<number[]> {
  const outgoing = yield* findChainsBetweenCores(reachability, cores, false, LARGEST_CORE + 1, work);
  const incoming = yield* findChainsBetweenCores(reachability, cores, true, LARGEST_CORE + 1, work);
  return [...outgoing, ...incoming.filter(({ start }) => cores[start] === LARGEST_CORE)].flatMap((chain) =>
    selectWaypoints(reachability, chain),
  );
}

/** Searches from each core from `firstCore` on, and returns one path to every other core that it finds. */
function* findChainsBetweenCores(
  reachability: Reachability,
  cores: Uint8Array,
  backward: boolean,
  firstCore: number,
  work: WorkCounter,
): Steps<PrimitiveChain[]> {
  const chains: PrimitiveChain[] = [];
  if (!cores.includes(LARGEST_CORE + 1)) return chains;
  const { dijkstra } = reachability;
  for (const [core, boundary] of yield* findCoreBoundaries(reachability, cores, backward, firstCore, work)) {
    const connectedCores = new Set([core]);
    while (!dijkstra.memory.clearBatch(work)) yield work.take();
    dijkstra.resetSearch(backward);
    for (const source of boundary) dijkstra.addSource(source);
    yield* dijkstra.findState(work, (state) => {
      if (cores[state] === 0 || dijkstra.cost === 0) dijkstra.expandState(state);
      else if (!connectedCores.has(cores[state])) {
        connectedCores.add(cores[state]);
        chains.push(dijkstra.reconstructChain(state));
      }
      return false;
    });
  }
  return chains;
}

/** Returns, for each core from `firstCore` on, its states with a move out of the core (into it if `backward`). */
function* findCoreBoundaries(
  { lattice }: Reachability,
  cores: Uint8Array,
  backward: boolean,
  firstCore: number,
  work: WorkCounter,
): Steps<Map<number, number[]>> {
  const boundaries = new Map<number, number[]>();
  const isOnBoundary = (state: number): boolean =>
    hasMatchingNeighbor(lattice, state, backward, (other) => cores[other] !== cores[state]);
  yield* processInBatches(cores.length, 4 * WORK_PER_SCANNED_STATE, work, (first, end) => {
    for (let state = first; state < end; state++) {
      const core = cores[state];
      if (core < firstCore || !isOnBoundary(state)) continue;
      if (!boundaries.has(core)) boundaries.set(core, []);
      boundaries.get(core)?.push(state);
    }
  });
  return boundaries;
}

/**
 * Returns the waypoints needed for one root per core to reach all subgoals of the core (out-tree) and be reached by all
 * (in-tree), which makes them strongly connected.
 *
 * Each tree grows along existing edges. Every remaining subgoal then searches for the tree, which keeps the lattice
 * searches local.
 */
export function* connectToRoots(
  reachability: Reachability,
  cores: Uint8Array,
  { states }: SubgoalIndex,
  graph: Adjacency,
  work: WorkCounter,
  control: BuildControl = {},
): Steps<number[]> {
  const waypoints: number[] = [];
  const roots = selectRoots(cores, states, graph);
  for (const outward of [true, false]) {
    const { offsets, targets } = outward ? graph : createReverseGraph(graph);
    const inTree = createStateSet(cores.length);
    const growTree = (root: number): void => {
      addState(inTree, states[root]);
      for (const open = [root]; open.length > 0;) {
        const vertex = open.pop() as number;
        for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
          const state = states[targets[edge]];
          if (hasState(inTree, state) || cores[state] !== cores[states[root]]) continue;
          addState(inTree, state);
          open.push(targets[edge]);
        }
      }
    };
    roots.forEach(growTree);
    work.add(targets.length >> 3);
    if (work.isDue) yield work.take();
    for (const [vertex, state] of states.entries()) {
      if (cores[state] === 0 || hasState(inTree, state)) continue;
      reportProgress(control, 'joining subgoals', vertex + (outward ? 0 : states.length), 2 * states.length);
      const chain = yield* findChainToNearest(reachability, cores, state, outward, inTree, work);
      waypoints.push(...selectWaypoints(reachability, chain!));
      growTree(vertex);
    }
  }
  return waypoints;
}

/** Returns the vertex of maximum out-degree in each core. */
function selectRoots(cores: Uint8Array, states: Int32Array, { offsets }: Adjacency): number[] {
  const getDegree = (vertex: number): number => offsets[vertex + 1] - offsets[vertex];
  const roots = new Map<number, number>();
  states.forEach((state, vertex) => {
    const root = roots.get(cores[state]);
    if (cores[state] !== 0 && (root === undefined || getDegree(vertex) > getDegree(root)))
      roots.set(cores[state], vertex);
  });
  return [...roots.values()];
}
