// The expensive steps of a subgoal build, split into jobs whose results do not depend on execution order or thread.
import { runSteps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { Random } from '../../../core/random.js';
import { CanonicalTrees, type TreeSections } from './canonical-trees.js';
import { CoverSearch } from './shortest-path-cover.js';
import { Lattice, type LatticeLayout, type LatticeSections } from '../lattice.js';
import type { ReachabilityKind } from '../options.js';
import { createReachability, type Reachability } from './reachability.js';
import { addStateAtomically, createStateSet, hasState, type StateSet } from '../state-set.js';
import { findChainToNearest, selectWaypoints } from './connecting-subgoals.js';
import type { StateEdges } from './subgoal-graph.js';
import { CostList } from '../../../structures/cost-list.js';

export const ROOTS_PER_JOB = 64;

/** Read-only input of all jobs of a build. It is plain data, so it can be posted to a worker. */
export interface JobContext {
  readonly layout: LatticeLayout;
  readonly sections: LatticeSections & TreeSections & { readonly cores: Uint8Array };
  readonly reach: ReachabilityKind;
  readonly bound: number;
}

/** A task to run for each state of `roots`. With workers, its state sets are in shared memory. */
export type Job = { readonly roots: Int32Array; readonly backward: boolean } & Task;

export type Task =
  /**
   * Places a subgoal that the root reaches (or is reached by), and marks the states that it covers. With a `seed` the
   * subgoal is sampled at random; otherwise it is the root.
   */
  | {
      readonly kind: 'access';
      readonly seed: number | undefined;
      readonly coveredStates: readonly [StateSet, StateSet];
    }
  /** Finds the waypoints of the path to the nearest other subgoal. */
  | { readonly kind: 'nearest'; readonly subgoals: StateSet }
  /**
   * Finds the edges between the root and the subgoals in `endpoints` that it reaches without passing another subgoal.
   */
  | { readonly kind: 'edges'; readonly subgoals: StateSet; readonly endpoints: StateSet }
  /** Finds the edges from the root to subgoals to which no shortest path passes another subgoal. */
  | { readonly kind: 'direct-edges'; readonly subgoals: StateSet };

/** A build that yields batches of jobs, and is resumed with their results in the same order. */
export type BuildSteps<Result> = Generator<{ context: JobContext; jobs: Job[] }, Result, StateEdges[]>;

export function runBuildSynchronously<Result>(steps: BuildSteps<Result>): Result {
  let runner: JobRunner | undefined;
  let step = steps.next();
  while (!step.done) {
    const { context, jobs } = step.value;
    step = steps.next(jobs.map((job) => (runner ??= new JobRunner(context)).runJob(job)));
  }
  return step.value;
}

export function createContextReachability({ layout, sections, reach, bound }: JobContext): Reachability {
  const lattice = new Lattice(layout, sections);
  return createReachability(reach, lattice, new CanonicalTrees(lattice, sections), bound);
}

export class JobRunner {
  readonly reachability: Reachability;
  private readonly cores: Uint8Array;
  private readonly noStops: StateSet;
  private readonly visits = new CostList();
  private readonly found = new CostList();
  private cover: CoverSearch | undefined;

  /** `work` counts the exploration of states, so that a repair can yield between jobs. */
  constructor(
    context: JobContext,
    readonly work = new WorkCounter(),
  ) {
    this.reachability = createContextReachability(context);
    this.cores = context.sections.cores;
    this.noStops = createStateSet(this.cores.length);
  }

  /** Returns each state found as an edge from its root (or to it, for a backward `edges` job). */
  runJob(job: Job): StateEdges {
    const { found } = this;
    found.count = 0;
    const endOffsets = job.roots.map((root) => {
      this.processRoot(root, job);
      return found.count;
    });
    const rootStates = new Int32Array(found.count);
    job.roots.forEach((root, index) => rootStates.fill(root, endOffsets[index - 1] ?? 0, endOffsets[index]));
    const foundStates = found.items.slice(0, found.count);
    const [sources, targets] =
      job.kind === 'edges' && job.backward ? [foundStates, rootStates] : [rootStates, foundStates];
    return { sources, targets, costs: found.costs.slice(0, found.count) };
  }

  private processRoot(root: number, job: Job): void {
    const { reachability, found, visits } = this;
    if (job.kind === 'access') {
      const subgoal = job.seed === undefined ? root : this.sampleReachableState(root, job.backward, job.seed);
      found.add(subgoal, 0);
      for (const backward of [false, true]) this.markCovered(subgoal, !backward, job.coveredStates[+backward]);
    } else if (job.kind === 'nearest') {
      const chain = runSteps(findChainToNearest(reachability, this.cores, root, job.backward, job.subgoals, this.work));
      if (chain !== undefined) for (const state of selectWaypoints(reachability, chain)) found.add(state, 0);
    } else if (job.kind === 'edges') {
      this.exploreStates(root, job.backward, job.subgoals, false);
      for (let index = 0; index < visits.count; index++) {
        if (hasState(job.endpoints, visits.items[index])) found.add(visits.items[index], visits.costs[index]);
      }
    } else (this.cover ??= new CoverSearch(reachability)).findDirectSubgoals(root, job.subgoals, found);
  }

  private exploreStates(root: number, backward: boolean, stops: StateSet, recordAll: boolean): void {
    this.visits.count = 0;
    this.work.add(
      this.reachability.exploreStates(root, backward, stops, recordAll, this.visits) + (this.visits.count >> 3),
    );
  }

  /**
   * Samples a state of the same core that `root` reaches. Uncovered states usually have low clearance, and the states
   * that they reach have more, so a subgoal there covers more states and is closer to good paths.
   */
  private sampleReachableState(root: number, backward: boolean, seed: number): number {
    const { visits, cores } = this;
    this.exploreStates(root, backward, this.noStops, true);
    const first = new Random(seed, root).nextInt(visits.count);
    for (let step = 0; step < visits.count; step++) {
      const state = visits.items[(first + step) % visits.count];
      if (cores[state] === cores[root]) return state;
    }
    return root;
  }

  markCovered(subgoal: number, backward: boolean, coveredStates: StateSet): void {
    const { visits, cores } = this;
    this.exploreStates(subgoal, backward, this.noStops, true);
    visits.add(subgoal, 0);
    for (let index = 0; index < visits.count; index++) {
      const state = visits.items[index];
      if (!hasState(coveredStates, state) && cores[state] === cores[subgoal]) addStateAtomically(coveredStates, state);
    }
  }
}
