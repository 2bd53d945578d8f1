// Enforces the `stretch` bound of `lattice-scsg`.
import type { Steps } from '../../../core/steps.js';
import type { Lattice } from '../lattice.js';
import type { SearchSolution, StateQuery } from '../query/state-query.js';
import { AStar } from '../search/a-star.js';
import { EuclideanHeuristic } from '../search/heuristics.js';
import { StateLandmarkHeuristic, type StateLandmarkSections } from './state-landmarks.js';
import { SubgoalIndex } from './subgoal-graph.js';

export class StretchEnforcer {
  private readonly freeStateIndex: SubgoalIndex;

  constructor(
    private readonly lattice: Lattice,
    private readonly sections: StateLandmarkSections,
    private readonly stretch: number,
  ) {
    this.freeStateIndex = new SubgoalIndex(lattice.sections.freeStates);
  }

  /**
   * Runs A* on the lattice for a path cheaper than the cost of `candidate` divided by `stretch`. Returns that optimal
   * path if it exists, and `candidate` otherwise. The heuristic at the start often ends the search immediately.
   */
  *enforceStretch(candidate: SearchSolution, { starts, goals, work }: StateQuery): Steps<SearchSolution> {
    const { lattice, stretch } = this;
    const cost = candidate.chain.primitives.reduce((sum, primitive) => sum + lattice.stepCosts[primitive], 0);
    const heuristic = new StateLandmarkHeuristic(
      this.freeStateIndex,
      this.sections,
      new EuclideanHeuristic(lattice, goals.discs),
    );
    yield* heuristic.addGoals(goals, work);
    const search = new AStar(lattice, lattice.resources.stateMemoryPool.acquire());
    try {
      const best = yield* search.findChain({
        starts,
        goal: goals,
        heuristic,
        weight: 1,
        work,
        costUpperBound: cost / stretch,
      });
      return {
        chain: typeof best === 'string' ? candidate.chain : best,
        expanded: candidate.expanded + search.expanded,
      };
    } finally {
      lattice.resources.stateMemoryPool.release(search.memory);
    }
  }
}
