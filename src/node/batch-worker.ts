// Worker thread of a query batch.
import { workerData } from 'node:worker_threads';
import { RoadspanError } from '../core/errors.js';
import { packResults } from '../core/packed-results.js';
import type { StoredPlanner } from '../io/storage/container.js';
import {
  runClaimedChunks,
  CHUNK_MS,
  DELIVERED,
  deserializeOptions,
  type SerializedOptions,
  type BatchWork,
} from './batch-work.js';
import { loadRestorer } from './storage.js';
import type { WorkerData } from './worker-pool.js';

export interface WorkerSetup {
  readonly stored: StoredPlanner;
  readonly work: BatchWork<SerializedOptions>;
}

/** Maximum number of results by which a worker may lead a slow consumer. Bounds their memory. */
const MAX_PENDING_RESULTS = 2 ** 15;

const { setup, port } = workerData as WorkerData<WorkerSetup>;
const { stored, work } = setup;
const planner = (await loadRestorer(stored))(stored);
try {
  for (const chunk of runClaimedChunks(planner, { ...work, options: deserializeOptions(work.options) })) {
    port.postMessage({ ...chunk, results: packResults(chunk.results) });
    for (let delivered; chunk.first > (delivered = Atomics.load(work.counters, DELIVERED)) + MAX_PENDING_RESULTS;) {
      Atomics.wait(work.counters, DELIVERED, delivered, CHUNK_MS);
    }
  }
} catch (error) {
  // The main thread runs any query that this worker abandons, and so throws the error itself.
  if (!(error instanceof RoadspanError)) throw error;
}
