// A growable list per vertex, allocated from one pool.
import { ensureCapacity } from './arrays.js';
import { findHighestBit } from './bits.js';

const MIN_BLOCK_SIZE = 2;

/**
 * An entry is an integer key and a value. Those of vertex v lie from `getStart(v)` up to `getEnd(v)` in `keys` and
 * `values`. A `push` may move the list and replace both arrays.
 */
export class VertexLists {
  keys = new Int32Array(0);
  values = new Float64Array(0);
  /** Start, end and block size of each list. A block's size is a power of two. */
  private headers = new Int32Array(0);
  private used = 0;
  /** Head of the free list for each log2 block size, or -1. A free block's first key links to the next. */
  private readonly freeBlocks = new Int32Array(32).fill(-1);

  reserveVertices(vertexCount: number): void {
    this.headers = ensureCapacity(this.headers, 3 * vertexCount);
  }

  getStart(vertex: number): number {
    return this.headers[3 * vertex];
  }

  getEnd(vertex: number): number {
    return this.headers[3 * vertex + 1];
  }

  push(vertex: number, key: number, value: number): void {
    if (this.getEnd(vertex) - this.getStart(vertex) === this.headers[3 * vertex + 2]) this.moveToLargerBlock(vertex);
    const entry = this.headers[3 * vertex + 1]++;
    this.keys[entry] = key;
    this.values[entry] = value;
  }

  clear(vertex: number): void {
    this.headers[3 * vertex + 1] = this.getStart(vertex);
  }

  /**
   * Reserves `counts[v]` entries for each list, so that lists are in order and rarely move. All lists must be empty.
   */
  reserve(counts: Int32Array): void {
    this.reserveVertices(counts.length);
    for (let vertex = 0; vertex < counts.length; vertex++) {
      const size = 2 << findHighestBit(counts[vertex] | 1);
      this.headers[3 * vertex] = this.headers[3 * vertex + 1] = this.used;
      this.headers[3 * vertex + 2] = size;
      this.used += size;
    }
    this.keys = ensureCapacity(this.keys, this.used + (this.used >> 3));
    this.values = ensureCapacity(this.values, this.keys.length);
  }

  private moveToLargerBlock(vertex: number): void {
    const oldStart = this.getStart(vertex);
    const count = this.getEnd(vertex) - oldStart;
    const size = Math.max(MIN_BLOCK_SIZE, 2 * count);
    const start = this.allocateBlock(size);
    const { keys, values, headers, freeBlocks } = this;
    for (let index = 0; index < count; index++) {
      keys[start + index] = keys[oldStart + index];
      values[start + index] = values[oldStart + index];
    }
    if (count > 0) {
      keys[oldStart] = freeBlocks[findHighestBit(count)];
      freeBlocks[findHighestBit(count)] = oldStart;
    }
    headers[3 * vertex] = start;
    headers[3 * vertex + 1] = start + count;
    headers[3 * vertex + 2] = size;
  }

  private allocateBlock(size: number): number {
    const sizeLog = findHighestBit(size);
    const free = this.freeBlocks[sizeLog];
    if (free >= 0) {
      this.freeBlocks[sizeLog] = this.keys[free];
      return free;
    }
    this.used += size;
    this.keys = ensureCapacity(this.keys, this.used);
    this.values = ensureCapacity(this.values, this.used);
    return this.used - size;
  }
}
