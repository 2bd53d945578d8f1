// The priority queue of the searches.
import { ensureCapacity } from './arrays.js';

/** A binary min-heap of integers. It has no decrease-key: push again, and skip the stale entry when it pops. */
export class MinHeap {
  size = 0;
  private keys = new Float64Array(256);
  private items = new Int32Array(256);

  /** The smallest key. The heap must not be empty. */
  get minKey(): number {
    return this.keys[0];
  }

  clear(): void {
    this.size = 0;
  }

  push(item: number, key: number): void {
    if (this.size === this.keys.length) {
      this.keys = ensureCapacity(this.keys, this.size + 1);
      this.items = ensureCapacity(this.items, this.size + 1);
    }
    const { keys, items } = this;
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (keys[parent] <= key) break;
      keys[hole] = keys[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  /** Removes and returns the item with the smallest key. The heap must not be empty. */
  pop(): number {
    const { keys, items } = this;
    const top = items[0];
    const size = --this.size;
    const key = keys[size];
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      // Takes the smaller child, without a branch that could not be predicted.
      // keys[size] still holds `key`, so a missing right child can win only when the loop is about to end.
      child += +(keys[child + 1] < keys[child]);
      if (keys[child] >= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = items[size];
    return top;
  }
}
