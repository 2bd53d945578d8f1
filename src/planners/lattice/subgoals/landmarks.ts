// Landmark (ALT) heuristic for the subgoal graph. By the triangle inequality, if a vertex is 100 from a landmark and
// the goal is 30 from it, a path between them costs at least 70.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Section } from '../../../core/snapshot.js';
import { createReverseGraph, type Adjacency } from '../../../structures/adjacency.js';
import { computeShortestDistances } from '../../../search/dijkstra.js';
import { selectFarthestFirst, type FarthestFirstGraph } from '../../../structures/farthest-first.js';
import type { CostList } from '../../../structures/cost-list.js';

/**
 * Each landmark gives a vertex two potentials: the cost to the landmark, and `MAX_POTENTIAL` minus the cost from it.
 * Along an edge a potential decreases by at most the edge cost, even when clamped, so a potential difference is a lower
 * bound on path cost.
 */
export interface LandmarkSections extends Record<string, Section> {
  /** The potentials of each subgoal, in integer units. */
  readonly potentials: Uint16Array;
  /** One element: the cost of one potential unit, in cells. */
  readonly potentialUnit: Float64Array;
}

export const MAX_POTENTIAL = 2 ** 16 - 1;
/** How many potentials one query consults. */
const POTENTIALS_PER_QUERY = 8;

/** Selects `count` landmarks from `candidates` by farthest-first traversal, and computes their potentials. */
export function* computeLandmarks(
  graph: Adjacency,
  candidates: Int32Array,
  count: number,
  work: WorkCounter,
  control: BuildControl = {},
): Steps<LandmarkSections> {
  if (count === 0 || candidates.length === 0)
    return { potentials: new Uint16Array(0), potentialUnit: Float64Array.of(1) };
  const reverseGraph = createReverseGraph(graph);
  const traversalGraph: FarthestFirstGraph<number> = {
    findFarthest: (distances) =>
      candidates.reduce((best, vertex) => (distances[vertex] > distances[best] ? vertex : best)),
    computeDistances: (landmark) => computeShortestDistances(graph, landmark),
  };
  const searchWork = graph.offsets.length + (graph.targets.length >> 4);
  work.add(searchWork);
  if (work.isDue) yield work.take();
  const initialCosts = computeShortestDistances(graph, candidates[0]);
  work.add(searchWork);
  if (work.isDue) yield work.take();
  // Few costs exceed three times the maximum from one vertex. Clamping those only weakens the bound.
  const unit = (3 * initialCosts[traversalGraph.findFarthest(initialCosts)] + 1) / MAX_POTENTIAL;
  const potentials = new Uint16Array(initialCosts.length * 2 * count);
  let index = 0;
  for (const { chosen: landmark, distances: from } of selectFarthestFirst(traversalGraph, initialCosts, count)) {
    reportProgress(control, 'measuring from landmarks', index, count);
    work.add(searchWork);
    if (work.isDue) yield work.take();
    const to = computeShortestDistances(reverseGraph, landmark);
    storePotentials(potentials, 2 * index, 2 * count, to, from, unit);
    work.add(searchWork);
    if (work.isDue) yield work.take();
    index++;
  }
  return { potentials, potentialUnit: Float64Array.of(unit) };
}

/** Writes one landmark's two columns, from `column` on, given the costs `to` and `from` it. */
function storePotentials(
  potentials: Uint16Array,
  column: number,
  rowSize: number,
  to: Float64Array,
  from: Float64Array,
  unit: number,
): void {
  for (let vertex = 0, offset = column; vertex < from.length; vertex++, offset += rowSize) {
    potentials[offset] = Math.min(MAX_POTENTIAL, to[vertex] / unit);
    potentials[offset + 1] = MAX_POTENTIAL - Math.min(MAX_POTENTIAL, from[vertex] / unit);
  }
}

export class LandmarkHeuristic {
  private readonly potentials: Uint16Array;
  private readonly unit: number;
  private readonly rowSize: number;
  /** Bounds on each potential at the start and at the goal, derived from their links. */
  private readonly startPotentials: Int32Array;
  private readonly goalPotentials: Int32Array;
  private readonly active: Int32Array;

  constructor({ potentials, potentialUnit }: LandmarkSections, vertexCount: number) {
    this.potentials = potentials;
    this.unit = potentialUnit[0];
    this.rowSize = vertexCount === 0 ? 0 : potentials.length / vertexCount;
    this.startPotentials = new Int32Array(this.rowSize);
    this.goalPotentials = new Int32Array(this.rowSize);
    this.active = new Int32Array(Math.min(POTENTIALS_PER_QUERY, this.rowSize));
  }

  /**
   * Activates the potentials with the largest difference from start to goal. Both lists hold vertices, and must be
   * nonempty.
   */
  selectPotentials(startLinks: CostList, goalLinks: CostList): void {
    const { potentials, rowSize, startPotentials, goalPotentials, active } = this;
    startPotentials.fill(2 * MAX_POTENTIAL);
    for (let link = 0; link < startLinks.count; link++) {
      const row = startLinks.items[link] * rowSize;
      const cost = Math.min(MAX_POTENTIAL, startLinks.costs[link] / this.unit) | 0;
      for (let offset = 0; offset < rowSize; offset++)
        startPotentials[offset] = Math.min(startPotentials[offset], potentials[row + offset] + cost);
    }
    goalPotentials.fill(-MAX_POTENTIAL);
    for (let link = 0; link < goalLinks.count; link++) {
      const row = goalLinks.items[link] * rowSize;
      // Subtracting one unit compensates for the rounding of the potentials.
      const cost = (Math.min(MAX_POTENTIAL, goalLinks.costs[link] / this.unit) | 0) - 1;
      for (let offset = 0; offset < rowSize; offset++)
        goalPotentials[offset] = Math.max(goalPotentials[offset], potentials[row + offset] - cost);
    }
    for (let index = 0; index < active.length; index++) {
      let best = 0;
      for (let offset = 1; offset < rowSize; offset++)
        if (startPotentials[offset] - goalPotentials[offset] > startPotentials[best] - goalPotentials[best])
          best = offset;
      active[index] = best;
      // Excludes this potential from later iterations.
      startPotentials[best] = -4 * MAX_POTENTIAL;
    }
  }

  /** Returns a lower bound on the cost from `vertex` to the goal last passed to `selectPotentials`. */
  estimateCost(vertex: number): number {
    const { potentials, active, goalPotentials } = this;
    const row = vertex * this.rowSize;
    let maxDifference = 0;
    for (let index = 0; index < active.length; index++) {
      // Branchless `maxDifference = max(maxDifference, potential - goalPotential)`, since the branch is unpredictable:
      // `gain >> 31` is all ones if `gain` is negative, and 0 otherwise.
      const gain = potentials[row + active[index]] - goalPotentials[active[index]] - maxDifference;
      maxDifference += gain & ~(gain >> 31);
    }
    return maxDifference * this.unit;
  }
}
