// The search of `lattice` with the heuristic `walls`: cheap searches first, and the obstacle heuristic only if they
// fail.
import type { Steps } from '../../../core/steps.js';
import type { Lattice } from '../lattice.js';
import type { SearchSolution, SearchResult, StateQuery } from '../query/state-query.js';
import type { AStar } from './a-star.js';
import { CoarseGridHeuristic, type CoarseGrid } from './coarse-grid-heuristic.js';
import type { MoveCostFactors } from './cell-costs.js';
import { EuclideanHeuristic } from './heuristics.js';
import { AnalyticExpansionObserver } from './analytic-expansion.js';
import { ObstacleHeuristic } from './obstacle-heuristic.js';
import type { GridSearchMemory } from './search-memory.js';

/**
 * The perimeter's state count grows with the squared distance, like the other work. The Euclidean search gets about a
 * quarter as many expansions.
 */
const PERIMETER_SIZE = { min: 500, perSquaredCell: 1 / 50, max: 100_000 };
/** Expansion limit of a vehicle's coarse search: `min`, plus `perCell` for each cell of distance. */
const COARSE_SEARCH_EXPANSIONS = { min: 20_000, perCell: 50 };

/** Use one instance per search. */
export class StagedSearch {
  /** With `coarseGrid`, the first search is guided by it, and may end with an analytic expansion. */
  constructor(
    private readonly search: AStar,
    private readonly gridMemory: GridSearchMemory,
    private readonly cellCosts: MoveCostFactors | undefined,
    private readonly weight: number,
    private readonly coarseGrid?: CoarseGrid,
  ) {}

  *findChain(query: StateQuery): Steps<SearchResult> {
    const { search, cellCosts, weight } = this;
    const { lattice } = search;
    const { starts, goals, work } = query;
    const euclidean = new EuclideanHeuristic(lattice, goals.discs);
    const distance = euclidean.estimateCost(lattice.getColumn(starts[0]), lattice.getRow(starts[0]));
    const perimeterSize = Math.min(
      PERIMETER_SIZE.max,
      PERIMETER_SIZE.min + PERIMETER_SIZE.perSquaredCell * distance ** 2,
    );
    const coarseResult = yield* this.runCoarseSearch(query, distance);
    let expanded = coarseResult ? search.expanded : 0;
    const incumbent = coarseResult?.found;
    // The incumbent is returned unless unweighted A* finds a path cheaper than its cost divided by `weight`.
    const searchParameters = incumbent ? { weight: 1, costUpperBound: coarseResult.cost / weight } : { weight };
    const shared = { starts, goal: goals, work, ...searchParameters };

    const maxExpansions = incumbent
      ? starts.length
      : PERIMETER_SIZE.min + perimeterSize / 4 + estimateGoalCellCount(query, lattice);
    let chain = yield* search.findChain({ ...shared, heuristic: euclidean, maxExpansions });
    expanded += search.expanded;
    if (chain === 'gave-up') {
      const heuristic = new ObstacleHeuristic(lattice, cellCosts, this.gridMemory, work);
      // A small perimeter usually suffices to prove the incumbent's bound.
      yield* heuristic.setGoals(goals, starts[0], incumbent ? PERIMETER_SIZE.min : perimeterSize);
      chain = yield* search.findChain({ ...shared, heuristic });
      expanded += search.expanded;
    }
    if (typeof chain !== 'string') return { chain, expanded };
    return incumbent ? { ...incumbent, expanded } : 'no-path';
  }

  /** Finds an incumbent path, whose cost is unbounded until the later searches fail to improve on it. */
  private *runCoarseSearch(
    query: StateQuery,
    distance: number,
  ): Steps<{ found?: Omit<SearchSolution, 'expanded'>; cost: number } | undefined> {
    const { search, cellCosts, coarseGrid, weight } = this;
    const { starts, goals, work, expander } = query;
    if (coarseGrid === undefined || cellCosts === undefined || weight === 1) return undefined;
    const { lattice } = search;
    const heuristic = new CoarseGridHeuristic(lattice, cellCosts, coarseGrid, this.gridMemory, work);
    yield* heuristic.setGoals(goals, starts[0]);
    const expansion = expander && new AnalyticExpansionObserver(expander);
    const maxExpansions = COARSE_SEARCH_EXPANSIONS.min + COARSE_SEARCH_EXPANSIONS.perCell * distance;
    const chain = yield* search.findChain({
      starts,
      goal: goals,
      heuristic,
      weight,
      work,
      maxExpansions,
      observer: expansion,
    });
    if (typeof chain !== 'string') return { found: { chain }, cost: search.getCost(lattice.getEndState(chain)) };
    const best = expansion?.best;
    return best
      ? { found: { chain: search.reconstructChain(best.goalLink.state), goalLink: best.goalLink }, cost: best.cost }
      : { cost: Infinity };
  }
}

/**
 * Returns the approximate number of goal cells. The obstacle heuristic must enumerate them, unlike the Euclidean one.
 */
function estimateGoalCellCount({ goals }: StateQuery, { width, height }: Lattice): number {
  return Math.min(
    width * height,
    goals.discs.reduce((sum, { radius }) => sum + Math.PI * radius ** 2, 0),
  );
}
