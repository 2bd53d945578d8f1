// Builds a roadmap on several threads. Samples do not depend on edges, so workers find the neighbors of later samples
// while the main thread sparsifies and collision-checks the edges of earlier ones, in single-threaded order.
import { availableParallelism } from 'node:os';
import { createListSampler, type NeighborLookup } from '../planners/roadmap/growth.js';
import { MAX_REJECTIONS, type Roadmap } from '../planners/roadmap/roadmap.js';
import type { PrecomputedNeighbors } from '../planners/roadmap/initial-build.js';
import type { PrmOptions } from '../planners/roadmap/prm-options.js';
import type { PlanarWorld } from '../world/world.js';
import type { WorkerSetup } from './roadmap-threads-worker.js';
import { CHUNK_SIZE, ChunkFinder, CONNECTING, readNeighborList, CLAIMED, type NeighborChunk } from './roadmap-work.js';
import { WorkerPool } from './worker-pool.js';

/** With fewer samples, or without headings, thread startup costs more than it saves. */
const MIN_THREADED_SAMPLES = 15_000;
/** Sparsification is sequential, and two workers saturate it. */
const MAX_DEFAULT_THREADS = 3;

export class ParallelNeighborSearch {
  private readonly pool = new WorkerPool<WorkerSetup, NeighborChunk>(
    new URL('./roadmap-threads-worker.js', import.meta.url),
  );
  private readonly counters = new Int32Array(new SharedArrayBuffer(8));
  private readonly pending = new Map<number, NeighborChunk>();

  constructor(
    private readonly world: PlanarWorld,
    private readonly options: PrmOptions,
    private readonly threads: number | undefined,
  ) {}

  /** Starts the workers. Returns undefined for a single-threaded build. */
  start(roadmap: Roadmap, inputSamples: Float64Array | undefined): PrecomputedNeighbors | undefined {
    const { space, expectedVertices: count } = roadmap;
    const { world, counters } = this;
    const isLarge = count >= MIN_THREADED_SAMPLES && space.dimension > 2;
    const threads = this.threads ?? (isLarge ? Math.min(availableParallelism(), MAX_DEFAULT_THREADS) : 1);
    if (threads === 1) return undefined;
    const sampleStates = drawSharedSamples(roadmap, inputSamples);
    const options = { ...this.options, onProgress: undefined, signal: undefined };
    const workerCount = Math.min(threads - 1, Math.ceil(count / CHUNK_SIZE));
    this.pool.start(workerCount, { world, options, states: sampleStates, counters });
    const finder = new ChunkFinder(space, sampleStates, counters);
    let chunk: NeighborChunk | undefined;
    const readPrecomputedNeighbors: NeighborLookup = (vertex, outward, inward) => {
      const indexInChunk = vertex % CHUNK_SIZE;
      if (indexInChunk === 0) chunk = this.getChunk(vertex / CHUNK_SIZE, finder);
      if (chunk === undefined) return false;
      readNeighborList(chunk, 2 * indexInChunk, outward);
      readNeighborList(chunk, 2 * indexInChunk + 1, inward);
      return true;
    };
    return { sampleStates, neighborLookup: readPrecomputedNeighbors };
  }

  async stop(): Promise<void> {
    await this.pool.stop();
    this.pool.throwIfFailed();
  }

  /**
   * Returns chunk `chunkIndex` without blocking: while a worker is still computing it, the main thread processes later
   * chunks. Returns undefined if the caller must search the roadmap's own index, because no worker has claimed the
   * chunk or no other work remains.
   */
  private getChunk(chunkIndex: number, finder: ChunkFinder): NeighborChunk | undefined {
    const { pending, counters } = this;
    pending.delete(chunkIndex - 1);
    Atomics.store(counters, CONNECTING, chunkIndex);
    Atomics.notify(counters, CONNECTING);
    if (Atomics.compareExchange(counters, CLAIMED, chunkIndex, chunkIndex + 1) === chunkIndex) return undefined;
    while (!pending.has(chunkIndex)) {
      const chunk = this.pool.pollResult() ?? (finder.isFarAhead ? undefined : finder.processNextChunk());
      if (chunk === undefined) break;
      if (chunk.chunkIndex >= chunkIndex) pending.set(chunk.chunkIndex, chunk);
    }
    return pending.get(chunkIndex);
  }
}

/**
 * Returns the samples that the roadmap would draw, in shared memory. There are fewer if sampling hits the rejection
 * limit.
 */
function drawSharedSamples(
  { space, random, expectedVertices }: Roadmap,
  inputSamples: Float64Array | undefined,
): Float64Array {
  const states = new Float64Array(new SharedArrayBuffer(8 * space.stride * expectedVertices));
  const sampler = createListSampler(space, inputSamples);
  let offset = 0;
  for (let rejections = 0; offset < states.length && rejections < MAX_REJECTIONS; rejections++) {
    if (!sampler.drawSample(random, states, offset)) continue;
    offset += space.stride;
    rejections = -1;
  }
  return states.subarray(0, offset);
}
