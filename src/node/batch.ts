// Runs many queries on one planner, on threads that share its memory.
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { RoadspanError } from '../core/errors.js';
import { validateOptions, validatePosition, isRecord, createValidator, type Schema } from '../core/options.js';
import { planOptionSchema, type Planner } from '../core/planner.js';
import { buildControlSchema, reportProgress, type BuildControl } from '../core/progress.js';
import { toGoalList } from '../state-space/endpoints/query.js';
import type { PlanResult } from '../core/result.js';
import type { RoadmapPlanOptions } from '../planners/roadmap/query-options.js';
import { validateExtraObstacles } from '../world/extra-obstacles.js';
import { attachClearanceTest } from '../query/pipeline.js';
import type { World } from '../world/any-world.js';
import type { WorldPlanner } from '../world/world-planner.js';
import { streamBatch } from './batch-stream.js';
import type { BatchQuery } from './batch-work.js';
import { validateThreads } from './worker-pool.js';

export interface BatchOptions extends Omit<RoadmapPlanOptions, 'profile'>, BuildControl {
  /** Thread count, including the calling thread. Default: one per core. */
  readonly threads?: number;
}

const batchOptionSchema = {
  ...Object.fromEntries(Object.entries(planOptionSchema).filter(([name]) => name !== 'profile')),
  ...buildControlSchema,
  obstacles: validateExtraObstacles,
  threads: validateThreads,
} as Schema<BatchOptions>;

const validatePlanner = createValidator(
  "a planner that was built for a world (a space of one's own cannot be batched)",
  (value) => isRecord(value) && typeof value.plan === 'function' && value.world !== undefined,
);

/**
 * Runs `queries` on several threads.
 * @param options `threads`, `onProgress`, `signal`, and the options of `plan`.
 * @returns The same results as `planner.plan`, in the order of `queries`.
 * @throws RoadspanError `invalid-argument` if a query is malformed or `planner` was built for a custom space.
 */
export async function planBatch<State, Route>(
  planner: Planner<State, Route> & { readonly world: World },
  queries: readonly BatchQuery<NoInfer<State>>[],
  options?: BatchOptions,
): Promise<PlanResult<Route>[]>;
export async function planBatch(
  planner: object,
  queries: readonly BatchQuery[],
  options: BatchOptions = {},
): Promise<PlanResult<unknown>[]> {
  validatePlanner(planner, 'planner');
  checkQueries(queries);
  validateOptions('planBatch', options, batchOptionSchema);
  const { threads = availableParallelism(), onProgress, signal, ...planOptions } = options;
  const results: PlanResult<unknown>[] = [];
  const reportBatchProgress = (): void =>
    reportProgress({ onProgress, signal }, 'answering queries', results.length, queries.length);
  reportBatchProgress();
  for (const chunk of streamBatch(planner as WorldPlanner, queries, planOptions, threads)) {
    for (const result of chunk.results) {
      attachClearanceTest(planner as WorldPlanner, result as PlanResult, planOptions);
      results.push(result);
    }
    reportBatchProgress();
    await nextTurn();
  }
  return results;
}

function checkQueries(queries: readonly BatchQuery[]): void {
  createValidator('a list of { start, goal }', Array.isArray)(queries, 'queries');
  for (let index = 0; index < queries.length; index++) {
    try {
      validatePosition(queries[index]?.start, 'start');
      for (const goal of toGoalList(queries[index].goal)) validatePosition(goal, 'goal');
    } catch (error) {
      throw new RoadspanError('invalid-argument', `in query ${index}, ${(error as Error).message}`);
    }
  }
}
