// A reusable list of vertices or states, each with a cost.
import { ensureCapacity } from './arrays.js';

/** The entries are the first `count` of both arrays, which `add` may replace. */
export class CostList {
  count = 0;
  items = new Int32Array(64);
  costs = new Float64Array(64);

  add(item: number, cost: number): void {
    if (this.count === this.items.length) {
      this.items = ensureCapacity(this.items, this.count + 1);
      this.costs = ensureCapacity(this.costs, this.count + 1);
    }
    this.items[this.count] = item;
    this.costs[this.count++] = cost;
  }
}
