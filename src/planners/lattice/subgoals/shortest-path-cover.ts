// Shortest-path cover: if one state is not directly reachable from another, a shortest path between them passes a
// subgoal. A state is "covered" if that holds for all paths from it.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Random } from '../../../core/random.js';
import type { Reachability } from './reachability.js';
import {
  addState,
  createStateSet,
  hasState,
  listStates,
  removeState,
  shuffleStates,
  type StateSet,
} from '../state-set.js';
import { CostList } from '../../../structures/cost-list.js';

// Values of `marks`. A state is direct if no shortest path from the source to it passes a subgoal.
/** An unsettled successor of a passable state. */
const PENDING = 1;
/** Direct, and not a subgoal. */
const PASSABLE = 2;
const SETTLED = 3;

/** Search horizon, as a multiple of `bound`. A larger value costs much time and saves few subgoals. */
const HORIZON_IN_BOUNDS = 1.5;

export class CoverSearch {
  private readonly marks: Uint8Array;
  private pendingCount = 0;

  constructor(private readonly reachability: Reachability) {
    this.marks = new Uint8Array(reachability.lattice.stateCount);
  }

  /** Whether `source` reaches every state that is direct from it. */
  isCovered(source: number, subgoals: StateSet): boolean {
    return (
      this.searchCover(source, subgoals, 0) ||
      this.searchCover(source, subgoals, HORIZON_IN_BOUNDS * this.reachability.bound)
    );
  }

  /** Adds to `subgoals` until `source` is covered. */
  repairCover(source: number, subgoals: StateSet): void {
    if (!this.searchCover(source, subgoals, 0))
      this.searchCover(source, subgoals, HORIZON_IN_BOUNDS * this.reachability.bound, true);
  }

  /** Adds to `found` the subgoals that are direct from `source`, which must be covered. */
  findDirectSubgoals(source: number, subgoals: StateSet, found: CostList): void {
    this.searchCover(source, subgoals, this.reachability.bound, false, found);
  }

  /**
   * Dijkstra search that ends once no unsettled state can be direct. Paths through a subgoal are followed only up to
   * `horizon`. Beyond it a state may be misclassified as direct, which is conservative.
   */
  private searchCover(
    source: number,
    subgoals: StateSet,
    horizon: number,
    shouldRepair = false,
    found?: CostList,
  ): boolean {
    const { reachability, marks } = this;
    const { dijkstra } = reachability;
    let covered = true;
    this.pendingCount = 0;
    dijkstra.resetToSource(source, false);
    dijkstra.expandState(dijkstra.popNearest());
    this.markPassable(source);
    while (this.pendingCount > 0 && (covered || shouldRepair || found !== undefined)) {
      const state = dijkstra.popNearest();
      const wasPending = marks[state] === PENDING;
      marks[state] = SETTLED;
      if (wasPending) this.pendingCount--;
      const parent = wasPending ? this.findDirectParent(state) : -1;
      if (parent >= 0) {
        if (parent !== source && !reachability.canReach(source, state, dijkstra.cost)) {
          covered = false;
          if (shouldRepair && !this.hasSubgoalOnPath(source, parent, subgoals)) addState(subgoals, parent);
        } else if (hasState(subgoals, state)) found?.add(state, dijkstra.cost);
        else this.markPassable(state);
      }
      dijkstra.expandState(state, marks[state] === PASSABLE ? Infinity : horizon);
    }
    for (let index = 0; index < dijkstra.reachedCount; index++) marks[dijkstra.reached[index]] = 0;
    return covered;
  }

  private markPassable(state: number): void {
    const { marks } = this;
    const { lattice } = this.reachability;
    const heading = state % lattice.headingCount;
    marks[state] = PASSABLE;
    for (let primitive = lattice.firstOut[heading]; primitive < lattice.firstOut[heading + 1]; primitive++) {
      if (!lattice.isMoveFree(state, primitive) || marks[state + lattice.deltas[primitive]] !== 0) continue;
      marks[state + lattice.deltas[primitive]] = PENDING;
      this.pendingCount++;
    }
  }

  /** Returns the predecessor of `state` on a shortest path, or −1 if any shortest path passes a subgoal. */
  private findDirectParent(state: number): number {
    const { lattice, dijkstra } = this.reachability;
    const heading = state % lattice.headingCount;
    const cost = dijkstra.getCost(state);
    let parent = -1;
    for (let index = lattice.firstIn[heading]; index < lattice.firstIn[heading + 1]; index++) {
      const primitive = lattice.incoming[index];
      const from = state - lattice.deltas[primitive];
      if (!lattice.isMoveFree(from, primitive) || dijkstra.getCost(from) + lattice.stepCosts[primitive] !== cost)
        continue;
      if (this.marks[from] !== PASSABLE) return -1;
      // Use the source only if it is the sole parent, so that every other direct state is tested by `canReach`.
      if (parent < 0 || dijkstra.getCost(parent) === 0) parent = from;
    }
    return parent;
  }

  /** Whether this search has already added a subgoal on the path to the passable `state`. */
  private hasSubgoalOnPath(source: number, state: number, subgoals: StateSet): boolean {
    for (let ancestor = state; ancestor !== source; ancestor = this.findDirectParent(ancestor))
      if (hasState(subgoals, ancestor)) return true;
    return false;
  }
}

/** Starts with no subgoals, and repairs the cover from each state in random order. */
export function growSubgoals(reachability: Reachability, random: Random, control: BuildControl): StateSet {
  const { stateCount, sections } = reachability.lattice;
  const search = new CoverSearch(reachability);
  const subgoals = createStateSet(stateCount);
  const sources = shuffleStates(listStates(sections.freeStates), random);
  sources.forEach((source, index) => {
    if (index % 256 === 0) reportProgress(control, 'growing subgoals', index, sources.length);
    search.repairCover(source, subgoals);
  });
  return subgoals;
}

/** Starts with every state as a subgoal, and removes each that the cover does not need. */
export function pruneSubgoals(reachability: Reachability, random: Random, control: BuildControl): StateSet {
  const subgoals = reachability.lattice.sections.freeStates.slice();
  const search = new CoverSearch(reachability);
  const sources = new CostList();
  const order = shuffleStates(listStates(subgoals), random);
  order.forEach((state, index) => {
    if (index % 16 === 0) reportProgress(control, 'pruning subgoals', index, order.length);
    removeState(subgoals, state);
    // Only paths from states that directly reach `state` can have lost their last subgoal.
    sources.count = 0;
    reachability.exploreStates(state, true, subgoals, true, sources);
    const isRequired = sources.items
      .subarray(0, sources.count)
      .reverse()
      .some((source) => !search.isCovered(source, subgoals));
    if (isRequired) addState(subgoals, state);
  });
  return subgoals;
}
