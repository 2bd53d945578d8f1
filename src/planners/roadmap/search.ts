// A* over a roadmap, between states that are linked to it but not part of it.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';
import type { Adjacency } from '../../structures/adjacency.js';
import { CostList } from '../../structures/cost-list.js';
import { ScratchPool } from '../../structures/scratch-pool.js';
import { LinkedSearch, type SearchProblem } from '../../search/linked-search.js';
import type { Roadmap } from './roadmap.js';
import { getMotionWork, type Endpoints, type Space } from '../../state-space/space.js';

/** A free motion between a query's end and a vertex. */
export interface Link {
  readonly vertex: number;
  readonly length: number;
}

export interface SearchResult {
  /** From the start's side to the goal's. Undefined if there is no path. */
  readonly vertices: number[] | undefined;
  readonly length: number;
  readonly expanded: number;
}

/** For each vertex that is linked to a goal, the length of that link. */
type GoalLinks = ReadonlyMap<number, { readonly length: number }>;

/** Pools the scratch memory of a planner's searches. */
export class RoadmapSearch {
  private readonly pool = new ScratchPool(() => ({
    search: new LinkedSearch({ expandsOnce: false, stepsPerExpansion: 5 }),
    startLinks: new CostList(),
  }));

  /** Searches the edges that exist at its first step. Growth only adds to them, so the path remains valid. */
  *findPath(
    roadmap: Roadmap,
    space: Space,
    starts: readonly Link[],
    goalLinks: GoalLinks,
    endpoints: Endpoints,
    work: WorkCounter,
  ): Steps<SearchResult> {
    const scratch = this.pool.acquire();
    try {
      const { search, startLinks } = scratch;
      const { adjacency } = roadmap;
      startLinks.count = 0;
      for (const { vertex, length } of starts) startLinks.add(vertex, length);
      const problem = new RoadmapSearchProblem(roadmap, adjacency, space, goalLinks, endpoints, work);
      const vertices = yield* search.findPath(adjacency, startLinks, problem, Infinity, work);
      return { vertices: vertices.length > 0 ? vertices : undefined, length: search.cost, expanded: search.expanded };
    } finally {
      this.pool.release(scratch);
    }
  }
}

class RoadmapSearchProblem implements SearchProblem {
  readonly getArcLength: SearchProblem['getArcLength'];
  readonly isOpen: SearchProblem['isOpen'];
  private readonly states: Float64Array;
  private readonly stride: number;

  constructor(
    roadmap: Roadmap,
    adjacency: Adjacency,
    space: Space,
    private readonly goalLinks: GoalLinks,
    private readonly endpoints: Endpoints,
    work: WorkCounter,
  ) {
    const states = (this.states = roadmap.states);
    const stride = (this.stride = space.stride);
    this.getArcLength = space.storesLengths ? undefined : (from, arc) => roadmap.getArcLength(from, arc, adjacency);
    this.isOpen =
      space.isEdgeStillFree &&
      ((from, to, length) => {
        work.add(getMotionWork(space) >> 2);
        return space.isEdgeStillFree!(states, from * stride, states, to * stride, length);
      });
  }

  computeHeuristic(vertex: number): number {
    return this.endpoints.estimateCostToGo(this.states, vertex * this.stride);
  }

  getGoalLinkCost(vertex: number): number {
    if (this.endpoints.isGoal(this.states, vertex * this.stride)) return 0;
    return this.goalLinks.get(vertex)?.length ?? Infinity;
  }
}
