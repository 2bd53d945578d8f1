// Construction of the two kinds of subgoal graph.
//
// Subgoals are a subset of the lattice states. An edge connects two subgoals if one is directly reachable from the
// other (reachability.ts). A query connects its endpoints to nearby subgoals, and searches only that graph. A core is a
// large strongly connected component of the lattice; `cores` holds each state's core, or 0 for none.
import { runSteps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { Random } from '../../../core/random.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { growSubgoals, pruneSubgoals } from './shortest-path-cover.js';
import {
  createContextReachability,
  ROOTS_PER_JOB,
  type BuildSteps,
  type Job,
  type JobContext,
  type Task,
} from './jobs.js';
import type { LatticeScsgOptions, LatticeSgOptions } from '../options.js';
import type { Reachability } from './reachability.js';
import { addState, createStateSet, hasState, listStates, shuffleStates, type StateSet } from '../state-set.js';
import { findCoreBridges, connectToRoots } from './connecting-subgoals.js';
import { buildAdjacency, SubgoalIndex, buildGreedySpanner, type StateEdges } from './subgoal-graph.js';

const JOBS_PER_BATCH = 64;
/** Placements in one batch are independent of each other, so a batch has at most one per this many states. */
const STATES_PER_PLACEMENT = 2 ** 15;
const PLACEMENTS_PER_JOB = 8;

export interface BuiltGraph {
  readonly subgoals: SubgoalIndex;
  readonly graph: Adjacency;
  readonly accessSubgoals?: number;
}

export class SubgoalGraphBuilder {
  private readonly reachability: Reachability;
  private readonly random: Random;

  /** With `usesSharedMemory`, the state sets that jobs use are allocated in a `SharedArrayBuffer`. */
  constructor(
    private readonly context: JobContext,
    seed: number,
    private readonly control: BuildControl,
    private readonly usesSharedMemory: boolean,
  ) {
    this.reachability = createContextReachability(context);
    this.random = new Random(seed);
  }

  /** Builds a graph that contains a shortest path between any two states. */
  *buildOptimal({ construction, stretch = 1 }: LatticeSgOptions): BuildSteps<BuiltGraph> {
    const set = this.createStateSet();
    set.set((construction === 'prune' ? pruneSubgoals : growSubgoals)(this.reachability, this.random, this.control));
    const subgoals = new SubgoalIndex(new Int32Array(set));
    const edges = yield* this.runTask('finding edges', subgoals.states, false, { kind: 'direct-edges', subgoals: set });
    const graph = buildAdjacency(subgoals, edges);
    return { subgoals, graph: stretch > 1 ? buildGreedySpanner(graph, stretch, this.control) : graph };
  }

  /**
   * Builds a graph that contains some path between any two connected states. Adds the access subgoals, then the
   * waypoints from each to its nearest neighbor, then the subgoals that make each core strongly connected.
   */
  *buildStronglyConnected({ placement }: LatticeScsgOptions): BuildSteps<BuiltGraph> {
    const { reachability } = this;
    const { cores } = this.context.sections;
    const initialSubgoals = yield* this.placeAccessSubgoals(placement === 'outward');
    const accessStates = listStates(initialSubgoals);
    const links: StateEdges[] = [];
    for (const backward of [false, true]) {
      const phase = `linking subgoals ${backward ? 'backward' : 'forward'}`;
      links.push(
        ...(yield* this.runTask(phase, accessStates, backward, { kind: 'nearest', subgoals: initialSubgoals })),
      );
    }
    for (const { targets } of links) for (const state of targets) addState(initialSubgoals, state);
    for (const state of runSteps(findCoreBridges(reachability, cores, new WorkCounter())))
      addState(initialSubgoals, state);

    const initialIndex = new SubgoalIndex(initialSubgoals);
    const edges = yield* this.runTask('finding edges', initialIndex.states, false, {
      kind: 'edges',
      subgoals: initialSubgoals,
      endpoints: initialSubgoals,
    });
    const allSubgoals = this.createStateSet();
    allSubgoals.set(initialSubgoals);
    const initialGraph = buildAdjacency(initialIndex, edges);
    for (const state of runSteps(
      connectToRoots(reachability, cores, initialIndex, initialGraph, new WorkCounter(), this.control),
    ))
      addState(allSubgoals, state);
    const addedStates = listStates(allSubgoals).filter((state) => !hasState(initialSubgoals, state));
    for (const backward of [false, true]) {
      const task = {
        kind: 'edges',
        subgoals: allSubgoals,
        endpoints: backward ? initialSubgoals : allSubgoals,
      } as const;
      edges.push(...(yield* this.runTask('finding the last edges', addedStates, backward, task)));
    }
    const subgoals = new SubgoalIndex(new Int32Array(allSubgoals));
    return { subgoals, graph: buildAdjacency(subgoals, edges), accessSubgoals: accessStates.length };
  }

  /**
   * Places subgoals until every state of a core directly reaches a subgoal of that core, and is directly reachable from
   * one.
   */
  private *placeAccessSubgoals(outward: boolean): BuildSteps<StateSet> {
    const { cores, freeStates } = this.context.sections;
    const subgoals = this.createStateSet();
    // The states that reach a subgoal, and those that a subgoal reaches.
    const coveredStates = [this.createStateSet(), this.createStateSet()] as const;
    const order = shuffleStates(listStates(freeStates), this.random);
    const task = { kind: 'access', seed: outward ? this.random.nextInt(2 ** 30) : undefined, coveredStates } as const;
    const batchSize = Math.ceil(order.length / STATES_PER_PLACEMENT);
    // A state that is uncovered in both directions gets one subgoal in the first pass and, if needed, another in the
    // second.
    for (let next = 0; next < 2 * order.length;) {
      reportProgress(this.control, 'placing subgoals', Math.min(next, order.length), order.length);
      const uncovered: number[][] = [[], []];
      while (next < 2 * order.length && uncovered[0].length + uncovered[1].length < batchSize) {
        const state = order[next++ % order.length];
        const side = !hasState(coveredStates[0], state) ? 0 : !hasState(coveredStates[1], state) ? 1 : -1;
        if (side >= 0 && cores[state] !== 0) uncovered[side].push(state);
        if (next === order.length) break;
      }
      const jobs = uncovered.flatMap((roots, side) =>
        createJobs(Int32Array.from(roots), PLACEMENTS_PER_JOB, side === 1, task),
      );
      for (const { targets } of yield { context: this.context, jobs })
        for (const state of targets) addState(subgoals, state);
    }
    return subgoals;
  }

  /** Runs a task for each of `roots`, in batches of jobs. */
  private *runTask(phase: string, roots: Int32Array, backward: boolean, task: Task): BuildSteps<StateEdges[]> {
    const jobs = createJobs(roots, ROOTS_PER_JOB, backward, task);
    const results: StateEdges[] = [];
    for (let jobIndex = 0; jobIndex < jobs.length; jobIndex += JOBS_PER_BATCH) {
      reportProgress(this.control, phase, jobIndex * ROOTS_PER_JOB, roots.length);
      results.push(...(yield { context: this.context, jobs: jobs.slice(jobIndex, jobIndex + JOBS_PER_BATCH) }));
    }
    return results;
  }

  private createStateSet(): StateSet {
    const set = createStateSet(this.reachability.lattice.stateCount);
    return this.usesSharedMemory ? new Int32Array(new SharedArrayBuffer(set.byteLength)) : set;
  }
}

function createJobs(roots: Int32Array, rootsPerJob: number, backward: boolean, task: Task): Job[] {
  return Array.from({ length: Math.ceil(roots.length / rootsPerJob) }, (_, job) => ({
    ...task,
    backward,
    roots: roots.slice(job * rootsPerJob, (job + 1) * rootsPerJob),
  }));
}
