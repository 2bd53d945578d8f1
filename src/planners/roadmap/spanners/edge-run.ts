// The latest kept edges that share their higher vertex: in a roadmap, those of the newest sample.
// That vertex is the run's anchor. What depends on all its edges is put off until the run ends.
import { CostList } from '../../../structures/cost-list.js';

/** An item is what the owner needs to find the other end of an edge, and its cost is the edge's length. */
export class EdgeRun extends CostList {
  /** The row of the shared vertex, or -1 before the first edge. */
  anchor = -1;

  restartRun(anchor: number): void {
    this.anchor = anchor;
    this.count = 0;
  }

  getTotalLength(): number {
    let total = 0;
    for (let edge = 0; edge < this.count; edge++) total += this.costs[edge];
    return total;
  }
}
