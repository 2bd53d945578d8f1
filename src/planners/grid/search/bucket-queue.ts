// The open list of A* on a grid, where a move increases the key by a bounded amount.
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { findHighestBit } from '../../../structures/bits.js';

const BUCKETS_PER_CELL = 32;
const MIN_BUCKET_COUNT = 512;
const NONE = -1;

/**
 * Pops items in bucket order, and LIFO within a bucket, which breaks ties toward the goal. A key must be between
 * `minKeyBound` and `maxKeyIncrease` above the last popped key.
 */
export class BucketQueue {
  size = 0;
  /** The key of the item last popped. */
  key = UNSET_FLOAT;
  private bucket = 0;
  /** A ring buffer, whose length is a power of two. */
  private readonly heads: Int32Array;
  private readonly mask: number;
  // Linked entries. Popped entries form `freeList`.
  private links = new Int32Array(256);
  private items = new Int32Array(256);
  private keys = new Float64Array(256);
  private freeList = NONE;
  private base = UNSET_FLOAT;

  constructor(maxKeyIncrease: number) {
    this.heads = new Int32Array(
      Math.max(MIN_BUCKET_COUNT, 2 << findHighestBit(Math.ceil(maxKeyIncrease * BUCKETS_PER_CELL) + 1)),
    );
    this.mask = this.heads.length - 1;
  }

  /** Lower bound on all keys in the queue. */
  get minKeyBound(): number {
    return this.base + this.bucket / BUCKETS_PER_CELL;
  }

  restart(item: number, key: number): void {
    this.heads.fill(NONE);
    this.size = this.bucket = 0;
    this.freeList = NONE;
    this.base = key;
    this.push(item, key);
  }

  push(item: number, key: number): void {
    let entry = this.freeList;
    if (entry !== NONE) this.freeList = this.links[entry];
    else if ((entry = this.size) === this.links.length) this.growArrays();
    // Rounding in cell costs can leave a key slightly below `minKeyBound`.
    const slot = Math.max(this.bucket, Math.floor((key - this.base) * BUCKETS_PER_CELL)) & this.mask;
    this.items[entry] = item;
    this.keys[entry] = key;
    this.links[entry] = this.heads[slot];
    this.heads[slot] = entry;
    this.size++;
  }

  /** The queue must not be empty. */
  pop(): number {
    const { heads, links, mask } = this;
    while (heads[this.bucket & mask] === NONE) this.bucket++;
    const slot = this.bucket & mask;
    const entry = heads[slot];
    heads[slot] = links[entry];
    links[entry] = this.freeList;
    this.freeList = entry;
    this.size--;
    this.key = this.keys[entry];
    return this.items[entry];
  }

  private growArrays(): void {
    this.links = ensureCapacity(this.links, this.size + 1);
    this.items = ensureCapacity(this.items, this.size + 1);
    this.keys = ensureCapacity(this.keys, this.size + 1);
  }
}
