// Builds a lattice subgoal graph on several threads.
import { availableParallelism } from 'node:os';
import { JobRunner, type BuildSteps, type JobContext } from '../planners/lattice/subgoals/jobs.js';
import type { StateEdges } from '../planners/lattice/subgoals/subgoal-graph.js';
import type { WorldPlanner } from '../world/world-planner.js';
import { shareSections, WorkerPool } from './worker-pool.js';

/** With a smaller `moves` section, thread startup costs more than it saves. */
const MIN_THREADED_BYTES = 2 ** 22;
/** Each thread needs its own scratch memory, and more threads give little speedup. */
const MAX_DEFAULT_THREADS = 8;

/**
 * Runs the build `steps`. By default a large lattice uses one thread per core, and a small one only the calling thread.
 */
export async function runOnThreads(
  steps: BuildSteps<WorldPlanner>,
  threads: number | undefined,
): Promise<WorldPlanner> {
  let step = steps.next();
  if (step.done) return step.value;
  const { context } = step.value;
  const isLarge = context.sections.moves.length >= MIN_THREADED_BYTES;
  const threadCount = threads ?? (isLarge ? Math.min(availableParallelism(), MAX_DEFAULT_THREADS) : 1);
  const localRunner = threadCount === 1 ? new JobRunner(context) : undefined;
  const pool = new WorkerPool<JobContext, StateEdges>(new URL('./lattice-threads-worker.js', import.meta.url));
  try {
    if (localRunner === undefined) pool.start(threadCount, shareSections(context));
    while (!step.done) {
      const { jobs } = step.value;
      step = steps.next(await (localRunner ? jobs.map((job) => localRunner.runJob(job)) : pool.runJobs(jobs)));
    }
    return step.value;
  } finally {
    await pool.stop();
  }
}
