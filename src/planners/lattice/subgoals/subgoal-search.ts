// A* over a subgoal graph, between the subgoals that are linked to the start and those linked to the goal.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { LinkedSearch, type SearchProblem } from '../../../search/linked-search.js';
import { WORK_PER_EXPANSION } from '../search/labeled-search.js';
import type { EuclideanHeuristic } from '../search/heuristics.js';
import { LandmarkHeuristic, type LandmarkSections } from './landmarks.js';
import type { Lattice } from '../lattice.js';
import type { SubgoalIndex } from './subgoal-graph.js';
import type { CostList } from '../../../structures/cost-list.js';

export interface LinkedQuery {
  /** Vertices, each with its cost from the start. */
  readonly startLinks: CostList;
  /** Vertices, each with its cost to the goal. */
  readonly goalLinks: CostList;
  /** The cost of the best known path, or `Infinity`. */
  readonly costUpperBound: number;
  readonly heuristic: EuclideanHeuristic;
  readonly work: WorkCounter;
}

export class SubgoalSearch implements SearchProblem {
  /** Vertices that the last search expanded. */
  expanded = 0;
  readonly getArcLength = undefined;
  readonly isOpen = undefined;
  private readonly linkedSearch: LinkedSearch;
  private readonly landmarks: LandmarkHeuristic;
  /** Cost of each vertex's link to the goal: `Infinity` except for those in `linkedToGoal`. */
  private readonly goalLinkCosts: Float64Array;
  private linkedToGoal = new Int32Array(0);
  private heuristic: EuclideanHeuristic | undefined;

  /**
   * `weight` multiplies the heuristic. Above 1 the search is faster, and its path costs up to `weight` times the
   * optimum.
   */
  constructor(
    private readonly lattice: Lattice,
    private readonly subgoals: SubgoalIndex,
    private readonly graph: Adjacency,
    landmarks: LandmarkSections,
    private readonly weight: number,
  ) {
    const count = subgoals.states.length;
    this.linkedSearch = new LinkedSearch({ expandsOnce: weight > 1, stepsPerExpansion: WORK_PER_EXPANSION });
    this.goalLinkCosts = new Float64Array(count).fill(Infinity);
    this.landmarks = new LandmarkHeuristic(landmarks, count);
  }

  /** Returns the vertices of the best path, or an empty array if no path costs less than `costUpperBound`. */
  *findVertexPath({ startLinks, goalLinks, costUpperBound, heuristic, work }: LinkedQuery): Steps<number[]> {
    this.expanded = 0;
    if (startLinks.count === 0 || goalLinks.count === 0) return [];
    this.heuristic = heuristic;
    this.landmarks.selectPotentials(startLinks, goalLinks);
    this.setGoalLinks(goalLinks);
    const vertices = yield* this.linkedSearch.findPath(this.graph, startLinks, this, costUpperBound, work);
    this.expanded = this.linkedSearch.expanded;
    return vertices;
  }

  computeHeuristic(vertex: number): number {
    const { lattice } = this;
    const state = this.subgoals.states[vertex];
    const euclideanCost = this.heuristic!.estimateCost(lattice.getColumn(state), lattice.getRow(state));
    return this.weight * Math.max(euclideanCost, this.landmarks.estimateCost(vertex));
  }

  getGoalLinkCost(vertex: number): number {
    return this.goalLinkCosts[vertex];
  }

  private setGoalLinks({ items, costs, count }: CostList): void {
    const { goalLinkCosts } = this;
    for (const vertex of this.linkedToGoal) goalLinkCosts[vertex] = Infinity;
    this.linkedToGoal = items.slice(0, count);
    for (let link = 0; link < count; link++) {
      goalLinkCosts[items[link]] = Math.min(goalLinkCosts[items[link]], costs[link]);
    }
  }
}
