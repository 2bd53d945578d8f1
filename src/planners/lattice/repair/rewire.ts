// Updates the edges of a subgoal graph after its subgoals or the lattice change.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import { EdgeList, type Adjacency } from '../../../structures/adjacency.js';
import { addState, createStateSet, hasState, type StateSet } from '../state-set.js';
import type { JobRunner } from '../subgoals/jobs.js';
import { SubgoalIndex } from '../subgoals/subgoal-graph.js';

/** Fewer than in a build, so that one job is a short step. */
const ROOTS_PER_JOB = 4;

export interface SubgoalGraph {
  readonly subgoals: SubgoalIndex;
  readonly graph: Adjacency;
}

/**
 * Returns the graph over `set`, with every edge that passes no other subgoal. A subgoal's edges are recomputed if it is
 * new, if one led to a removed subgoal, or if `isStale` is true for it. Other subgoals keep their edges, and gain those
 * to new subgoals.
 */
export function* rewireGraph(
  previous: SubgoalGraph,
  set: StateSet,
  isStale: (state: number) => boolean,
  runner: JobRunner,
): Steps<SubgoalGraph> {
  const { work } = runner;
  const subgoals = new SubgoalIndex(new Int32Array(set));
  const { offsets, targets, lengths } = previous.graph;
  const renumbered = previous.subgoals.states.map((state) => (hasState(set, state) ? subgoals.getVertex(state) : -1));
  const edges = new EdgeList(true);
  edges.reserve(targets.length);
  const kept = createStateSet(runner.reachability.lattice.stateCount);
  const keepEdges = (vertex: number): void => {
    const state = previous.subgoals.states[vertex];
    if (renumbered[vertex] < 0 || isStale(state)) return;
    const [first, end] = [offsets[vertex], offsets[vertex + 1]];
    for (let edge = first; edge < end; edge++) if (renumbered[targets[edge]] < 0) return;
    for (let edge = first; edge < end; edge++) edges.add(renumbered[vertex], renumbered[targets[edge]], lengths[edge]);
    addState(kept, state);
  };
  yield* processInBatches(renumbered.length, 4, work, (first, end) => {
    for (let vertex = first; vertex < end; vertex++) keepEdges(vertex);
  });

  function* addEdges(roots: Int32Array, backward: boolean, endpoints: StateSet): Steps<void> {
    for (let offset = 0; offset < roots.length; offset += ROOTS_PER_JOB) {
      const found = runner.runJob({
        kind: 'edges',
        subgoals: set,
        endpoints,
        backward,
        roots: roots.subarray(offset, offset + ROOTS_PER_JOB),
      });
      for (let edge = 0; edge < found.costs.length; edge++) {
        edges.add(subgoals.getVertex(found.sources[edge]), subgoals.getVertex(found.targets[edge]), found.costs[edge]);
      }
      work.add(found.costs.length >> 2);
      if (work.isDue) yield work.take();
    }
  }
  // Sort by heading for cache locality, since each heading has a large tree table.
  const { headingCount } = runner.reachability.lattice;
  const roots = subgoals.states.filter((state) => !hasState(kept, state));
  roots.sort((a, b) => (a % headingCount) - (b % headingCount) || a - b);
  yield* addEdges(roots, false, set);
  yield* addEdges(
    roots.filter((root) => !hasState(previous.subgoals.set, root)),
    true,
    kept,
  );
  return { subgoals, graph: edges.toAdjacency(subgoals.states.length) };
}
