// Landmark (ALT) lower bounds between any two lattice states. The bounds of landmarks.ts hold only for paths in the
// subgoal graph, so they cannot prove a `stretch`.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Section } from '../../../core/snapshot.js';
import { LARGEST_CORE } from '../components.js';
import { Lattice } from '../lattice.js';
import type { Heuristic } from '../search/a-star.js';
import { DijkstraSearch } from '../search/dijkstra.js';
import type { EuclideanHeuristic } from '../search/heuristics.js';
import type { GoalSet } from '../query/endpoint-states.js';
import { MAX_POTENTIAL } from './landmarks.js';
import { SubgoalIndex } from './subgoal-graph.js';

export interface StateLandmarkSections extends Record<string, Section> {
  /** For each free state, its potentials as in `LandmarkSections`. */
  readonly statePotentials: Uint16Array;
  /** One element: the cost of one potential unit, in cells. */
  readonly statePotentialUnit: Float64Array;
}

/** Size limit of the potential table. A large lattice gets fewer landmarks to stay within it. */
const MAX_TABLE_BYTES = 2 ** 28;
/**
 * Range of the potentials, as a multiple of the maximum cost from an initial state. Clamping larger costs only weakens
 * the bound.
 */
const POTENTIAL_RANGE_FACTOR = 1.5;

/**
 * Selects landmarks in the largest component by farthest-first traversal on round-trip cost, and computes their
 * potentials.
 */
export function computeStateLandmarks(
  lattice: Lattice,
  cores: Uint8Array,
  requestedCount: number,
  control: BuildControl,
): StateLandmarkSections {
  const { states } = new SubgoalIndex(lattice.sections.freeStates);
  const candidates = Int32Array.from(states.keys()).filter((rank) => cores[states[rank]] === LARGEST_CORE);
  const count =
    candidates.length === 0 ? 0 : Math.min(requestedCount, Math.floor(MAX_TABLE_BYTES / (4 * states.length)));
  const statePotentials = new Uint16Array(2 * count * states.length);
  if (count === 0) return { statePotentials, statePotentialUnit: Float64Array.of(1) };

  // All searches share one `DijkstraSearch`, whose lattice has a copy of `stepCosts` that is quantized below.
  const stepCosts = lattice.stepCosts.slice();
  const dijkstra = new DijkstraSearch(new Lattice(lattice.layout, { ...lattice.sections, stepCosts }));
  const computeCosts = (rank: number, backward: boolean): Float64Array => {
    dijkstra.resetToSource(states[rank], backward);
    for (let state = dijkstra.popNearest(); state >= 0; state = dijkstra.popNearest()) dijkstra.expandState(state);
    const costs = new Float64Array(states.length);
    for (let index = 0; index < costs.length; index++) costs[index] = dijkstra.getCost(states[index]);
    return costs;
  };
  const findFarthest = (costs: Float64Array): number => candidates.reduce((a, b) => (costs[b] > costs[a] ? b : a));
  const initialCosts = computeCosts(candidates[0], false);
  let landmark = findFarthest(initialCosts);
  // Rounding down each move cost, rather than the sums, keeps the heuristic consistent.
  const unit = (POTENTIAL_RANGE_FACTOR * initialCosts[landmark] + 1) / MAX_POTENTIAL;
  stepCosts.forEach((cost, primitive) => (stepCosts[primitive] = Math.floor(cost / unit)));

  const minRoundTripCosts = new Float64Array(states.length).fill(Infinity);
  for (let index = 0; index < count; index++, landmark = findFarthest(minRoundTripCosts)) {
    reportProgress(control, 'measuring from landmarks', index, count);
    const [to, from] = [computeCosts(landmark, true), computeCosts(landmark, false)];
    for (let rank = 0, offset = 2 * index; rank < states.length; rank++, offset += 2 * count) {
      statePotentials[offset] = Math.min(MAX_POTENTIAL, to[rank]);
      statePotentials[offset + 1] = MAX_POTENTIAL - Math.min(MAX_POTENTIAL, from[rank]);
      minRoundTripCosts[rank] = Math.min(minRoundTripCosts[rank], to[rank] + from[rank]);
    }
  }
  return { statePotentials, statePotentialUnit: Float64Array.of(unit) };
}

/** Consistent ALT heuristic: the maximum potential difference between a state and the goals. Use one per query. */
export class StateLandmarkHeuristic implements Heuristic {
  private readonly potentials: Uint16Array;
  private readonly unit: number;
  /** Maximum of each potential over the goal states. */
  private readonly goalPotentials: Int32Array;

  /** `baseHeuristic` is a lower limit on every estimate. */
  constructor(
    private readonly freeStateIndex: SubgoalIndex,
    { statePotentials, statePotentialUnit }: StateLandmarkSections,
    private readonly baseHeuristic: EuclideanHeuristic,
  ) {
    this.potentials = statePotentials;
    this.unit = statePotentialUnit[0];
    this.goalPotentials = new Int32Array(statePotentials.length / Math.max(1, freeStateIndex.states.length));
  }

  addGoals(goals: GoalSet, work: WorkCounter): Steps<void> {
    const { potentials, goalPotentials } = this;
    return goals.visitStates(work, (goal) => {
      const first = this.freeStateIndex.getVertex(goal) * goalPotentials.length;
      for (let offset = 0; offset < goalPotentials.length; offset++)
        goalPotentials[offset] = Math.max(goalPotentials[offset], potentials[first + offset]);
    });
  }

  estimateCost(column: number, row: number, state: number): number {
    const { potentials, goalPotentials } = this;
    const count = goalPotentials.length;
    const first = this.freeStateIndex.getVertex(state) * count;
    let maxDifference = 0;
    for (let offset = 0; offset < count; offset++) {
      // Branchless maximum, as in `LandmarkHeuristic`.
      const gain = (potentials[first + offset] - goalPotentials[offset] - maxDifference) | 0;
      maxDifference = (maxDifference + (gain & ~(gain >> 31))) | 0;
    }
    return Math.max(maxDifference * this.unit, this.baseHeuristic.estimateCost(column, row));
  }
}
