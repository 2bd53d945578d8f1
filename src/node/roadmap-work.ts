// Parallel neighbor search for a roadmap: each thread claims the next chunk of vertices from an atomic counter.
import { ensureCapacity } from '../structures/arrays.js';
import { findNeighbors } from '../planners/roadmap/roadmap.js';
import { Neighbors, type NeighborIndex } from '../state-space/neighbors/neighbors.js';
import type { Space } from '../state-space/space.js';

/** Vertices per chunk. */
export const CHUNK_SIZE = 64;
/** Maximum number of chunks waiting to be connected. Bounds their memory. */
export const MAX_PENDING_CHUNKS = 64;

/** Indices into the shared counters: the number of claimed chunks, and the chunk being connected. */
export const CLAIMED = 0;
export const CONNECTING = 1;

/**
 * Neighbor lists of a chunk's vertices, alternately outgoing and incoming. List i spans `starts[i]` to `starts[i + 1]`.
 */
export interface NeighborChunk {
  readonly chunkIndex: number;
  readonly starts: Int32Array;
  readonly ids: Int32Array;
  readonly distances: Float64Array;
}

/** Finds neighbors with a thread-local index, which it extends up to each chunk that it claims. */
export class ChunkFinder {
  private readonly index: NeighborIndex;
  private indexedCount = 0;
  private readonly lists = [new Neighbors(), new Neighbors()] as const;
  private ids = new Int32Array(0);
  private distances = new Float64Array(0);

  constructor(
    private readonly space: Space,
    private readonly states: Float64Array,
    private readonly counters: Int32Array,
  ) {
    this.index = space.createIndex();
  }

  get isFarAhead(): boolean {
    return Atomics.load(this.counters, CLAIMED) > Atomics.load(this.counters, CONNECTING) + MAX_PENDING_CHUNKS;
  }

  /** Claims the next chunk and returns its neighbor lists, or undefined if all chunks are claimed. */
  processNextChunk(): NeighborChunk | undefined {
    const { space, states, index, lists } = this;
    const chunkIndex = Atomics.add(this.counters, CLAIMED, 1);
    const first = chunkIndex * CHUNK_SIZE;
    const end = Math.min(first + CHUNK_SIZE, states.length / space.stride);
    if (first >= end) return undefined;
    const starts = new Int32Array(2 * CHUNK_SIZE + 1);
    let size = 0;
    for (let vertex = first, list = 0; vertex < end; vertex++) {
      for (; this.indexedCount < vertex; this.indexedCount++) index.add(states, this.indexedCount * space.stride);
      findNeighbors(space, index, states, vertex, lists[0], lists[1]);
      for (const neighbors of lists) {
        const ids = (this.ids = ensureCapacity(this.ids, size + neighbors.count));
        const distances = (this.distances = ensureCapacity(this.distances, size + neighbors.count));
        for (let rank = 0; rank < neighbors.count; rank++, size++) {
          ids[size] = neighbors.ids[rank];
          distances[size] = neighbors.distances[rank];
        }
        starts[++list] = size;
      }
    }
    return { chunkIndex, starts, ids: this.ids.slice(0, size), distances: this.distances.slice(0, size) };
  }
}

export function readNeighborList({ starts, ids, distances }: NeighborChunk, list: number, output: Neighbors): void {
  const count = starts[list + 1] - starts[list];
  output.reset(count, Infinity);
  for (let rank = 0, offset = starts[list]; rank < count; rank++, offset++)
    output.insert(ids[offset], distances[offset]);
}
