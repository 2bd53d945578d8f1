// Streams the results of a batch in query order, from the main thread and its workers.
import { unpackResults, type PackedResults, type PathDecoder } from '../core/packed-results.js';
import type { PlanOptions } from '../core/planner.js';
import { toStoredPlanner } from '../io/storage/stored-planner.js';
import type { MeshPlanner } from '../planners/roadmap/mesh-planners.js';
import type { WorldPlanner } from '../world/world-planner.js';
import {
  runChunk,
  runClaimedChunks,
  DELIVERED,
  serializeOptions,
  shareQueries,
  type BatchQuery,
  type Chunk,
  type BatchWork,
} from './batch-work.js';
import type { WorkerSetup } from './batch-worker.js';
import { shareSections, WorkerPool } from './worker-pool.js';

/**
 * Yields consecutive, possibly empty chunks. The main thread never blocks. It also runs queries, since its code is
 * already JIT-compiled and its paths need no copying, and finally runs any queries that a worker has not delivered.
 */
export function* streamBatch(
  planner: WorldPlanner | MeshPlanner,
  queries: readonly BatchQuery[],
  options: PlanOptions,
  threads: number,
): Generator<Chunk, void> {
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const work: BatchWork = { queries, options, threads: Math.min(threads, queries.length), counters };
  const pool = new WorkerPool<WorkerSetup, Chunk<PackedResults>>(new URL('./batch-worker.js', import.meta.url));
  const receiveChunk = (): Chunk | undefined => {
    const chunk = pool.pollResult();
    return chunk && { ...chunk, results: unpackResults(chunk.results, planner as PathDecoder) };
  };
  const localChunks = runClaimedChunks(planner, work);
  let pending: Chunk[] = [];
  try {
    if (work.threads > 1) pool.start(work.threads - 1, createWorkerSetup(planner, work));
    for (let next = 0; next < queries.length;) {
      pending = pending.filter(({ first, results }) => first + results.length > next);
      let nextChunk = pending.find(({ first }) => first <= next);
      if (nextChunk === undefined) {
        const chunk = receiveChunk() ?? localChunks.next().value ?? runChunk(planner, work, next, 1);
        pending.push(chunk);
        if (chunk.first === next) nextChunk = chunk;
      }
      const from = next - (nextChunk?.first ?? next);
      const results = nextChunk?.results.slice(from) ?? [];
      yield { first: next, results, timesMs: nextChunk?.timesMs.subarray(from) ?? new Float64Array(0) };
      Atomics.store(counters, DELIVERED, (next += results.length));
    }
  } finally {
    void pool.stop();
  }
}

function createWorkerSetup(planner: WorldPlanner | MeshPlanner, work: BatchWork): WorkerSetup {
  const { world, built, ...rest } = toStoredPlanner(planner);
  return {
    stored: { ...rest, world: shareSections(world), built: shareSections(built) },
    work: {
      ...work,
      queries: shareQueries(work.queries as readonly BatchQuery[]),
      options: serializeOptions(work.options),
    },
  };
}
