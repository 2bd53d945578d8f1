// A binary min-heap with decrease-key, for searches that relax each item many times.
import { ensureCapacity } from '../../../structures/arrays.js';

/** Items are slots: 0, 1, 2 and so on, in the order in which they were added. */
export class IndexedMinHeap {
  size = 0;
  private slotCount = 0;
  private keys = new Float64Array(256);
  private slots = new Int32Array(256);
  /** Heap index of each slot. */
  private positions = new Int32Array(256);

  /** The heap must not be empty. */
  get minKey(): number {
    return this.keys[0];
  }

  clear(): void {
    this.size = this.slotCount = 0;
  }

  /** Returns the new slot. */
  push(key: number): number {
    if (this.slotCount === this.positions.length) this.positions = ensureCapacity(this.positions, this.slotCount + 1);
    if (this.size === this.keys.length) {
      this.keys = ensureCapacity(this.keys, this.size + 1);
      this.slots = ensureCapacity(this.slots, this.size + 1);
    }
    this.siftUp(this.size++, this.slotCount, key);
    return this.slotCount++;
  }

  /** The slot must not have been popped. */
  decreaseKey(slot: number, key: number): void {
    this.siftUp(this.positions[slot], slot, key);
  }

  pop(): number {
    const { keys, slots, positions } = this;
    const top = slots[0];
    const size = --this.size;
    let hole = 0;
    // Bottom-up deletion: the last item nearly always belongs at a leaf, so move the hole to a leaf and sift up from
    // there.
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size) child += +(keys[child + 1] < keys[child]);
      keys[hole] = keys[child];
      positions[(slots[hole] = slots[child])] = hole;
      hole = child;
    }
    this.siftUp(hole, slots[size], keys[size]);
    return top;
  }

  private siftUp(hole: number, slot: number, key: number): void {
    const { keys, slots, positions } = this;
    for (let parent = (hole - 1) >> 1; hole > 0 && keys[parent] > key; parent = (hole - 1) >> 1) {
      keys[hole] = keys[parent];
      positions[(slots[hole] = slots[parent])] = hole;
      hole = parent;
    }
    keys[hole] = key;
    positions[(slots[hole] = slot)] = hole;
  }
}
