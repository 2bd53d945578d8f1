// Worker of a roadmap build: finds neighbors for one chunk of vertices at a time.
import { workerData } from 'node:worker_threads';
import type { PrmOptions } from '../planners/roadmap/prm-options.js';
import { createPlanarSetup } from '../planners/spaces/planar-setup.js';
import type { PlanarWorld } from '../world/world.js';
import { ChunkFinder, CONNECTING } from './roadmap-work.js';
import type { WorkerData } from './worker-pool.js';

export interface WorkerSetup {
  readonly world: PlanarWorld;
  readonly options: PrmOptions;
  readonly states: Float64Array;
  readonly counters: Int32Array;
}

const WAIT_TIMEOUT_MS = 20;

const { setup, port } = workerData as WorkerData<WorkerSetup>;
const { world, options, states, counters } = setup;
const finder = new ChunkFinder(createPlanarSetup(world, options).space, states, counters);
for (let chunk; (chunk = finder.processNextChunk());) {
  port.postMessage(chunk);
  while (finder.isFarAhead) Atomics.wait(counters, CONNECTING, Atomics.load(counters, CONNECTING), WAIT_TIMEOUT_MS);
}
