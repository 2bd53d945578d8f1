// The simple subgoal graph: an edge between every two direct-h-reachable subgoals.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { CostList } from '../../../structures/cost-list.js';
import { type Subgoals } from './subgoals.js';

/** It holds each edge in both directions. Lengths are in cells, and their sums are exact. */
export function buildSimpleSubgoalGraph(subgoals: Subgoals, control: BuildControl): Adjacency {
  const { cells } = subgoals;
  const offsets = new Int32Array(cells.length + 1);
  const arcs = new CostList();
  for (let subgoal = 0; subgoal < cells.length; subgoal++) {
    if (subgoal % 8192 === 0) reportProgress(control, 'joining subgoals', subgoal, cells.length);
    subgoals.scanLinks(cells[subgoal], arcs);
    offsets[subgoal + 1] = arcs.count;
  }
  return { offsets, targets: arcs.items.slice(0, arcs.count), lengths: arcs.costs.slice(0, arcs.count) };
}
