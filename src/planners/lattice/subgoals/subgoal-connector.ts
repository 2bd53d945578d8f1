// Connects one query endpoint to nearby subgoals.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { DijkstraSearch } from '../search/dijkstra.js';
import type { GoalSet } from '../query/endpoint-states.js';
import type { Reachability } from './reachability.js';
import { hasState } from '../state-set.js';
import type { SubgoalIndex } from './subgoal-graph.js';
import { CostList } from '../../../structures/cost-list.js';

/** A strongly connected graph has no cost bound, so the Dijkstra search can stop at this many links. */
const TARGET_LINK_COUNT = 24;

type StateSource = readonly number[] | GoalSet;

export class SubgoalConnector {
  /** Vertices, each with its cost from the start or to the goal. */
  readonly links = new CostList();
  /** Visited states with their costs. Complete only if `recordAll` was set. */
  readonly visits = new CostList();
  /** The state that was connected through the reachability relation, or −1 if `dijkstra` was used. */
  private root = -1;
  private dijkstra: DijkstraSearch | undefined;

  /** `cores` is defined for a graph that guarantees access only for states in large components. */
  constructor(
    private readonly reachability: Reachability,
    private readonly subgoals: SubgoalIndex,
    private readonly cores: Uint8Array | undefined,
    private readonly backward: boolean,
  ) {}

  /**
   * Connects `sources` to the subgoals. Each link uses the cheapest source state. `onlySource` is the state of
   * `sources` if it has exactly one.
   */
  *connectStates(
    sources: StateSource,
    onlySource: number | undefined,
    work: WorkCounter,
    recordAll: boolean,
  ): Steps<void> {
    if (onlySource !== undefined && this.cores?.[onlySource] !== 0) {
      const { visits, backward } = this;
      this.links.count = visits.count = 0;
      this.root = onlySource;
      const exploration = { root: onlySource, backward, stops: this.subgoals.set, recordAll, visits, cursor: 0 };
      while (!this.reachability.exploreBatch(exploration, work)) if (work.isDue) yield work.take();
      // A repair restores access only near the change, so a state occluded by a new obstacle may have no access subgoal.
      if (this.linkVisitedSubgoals()) return;
    }
    yield* this.connectByDijkstra(sources, work);
  }

  /** Returns the memory of the last connection to its pool. Call it when the query ends. */
  releaseMemory(): void {
    if (this.dijkstra !== undefined) this.reachability.lattice.resources.stateMemoryPool.release(this.dijkstra.memory);
    this.dijkstra = undefined;
  }

  /** Returns whether the links give `root` access to the graph. */
  private linkVisitedSubgoals(): boolean {
    const { set } = this.subgoals;
    const { visits, cores, root } = this;
    visits.add(root, 0);
    let hasAccess = cores === undefined;
    for (let index = 0; index < visits.count; index++) {
      const state = visits.items[index];
      if (!hasState(set, state)) continue;
      this.links.add(this.subgoals.getVertex(state), visits.costs[index]);
      hasAccess ||= cores![state] === cores![root];
    }
    return hasAccess;
  }

  /** Appends the moves between this endpoint and `state`, which is linked at `cost`. Returns their start state. */
  *appendLink(state: number, cost: number, primitives: number[], work: WorkCounter): Steps<number> {
    if (this.root < 0) {
      const chain = (this.dijkstra as DijkstraSearch).reconstructChain(state);
      for (const primitive of chain.primitives) primitives.push(primitive);
      return chain.start;
    }
    const [from, to] = this.backward ? [state, this.root] : [this.root, state];
    yield* this.reachability.appendRoute(from, to, cost, primitives, work);
    return from;
  }

  /**
   * Searches up to `bound`. For completeness it continues beyond `bound` through small components, and through each
   * core until it finds a subgoal of that core.
   */
  private *connectByDijkstra(sources: StateSource, work: WorkCounter): Steps<void> {
    const { cores, subgoals, reachability } = this;
    const { lattice } = reachability;
    const dijkstra = (this.dijkstra = new DijkstraSearch(lattice, lattice.resources.stateMemoryPool.acquire()));
    this.links.count = this.visits.count = 0;
    this.root = -1;
    const linkedCores = new Set<number>();
    while (!dijkstra.memory.clearBatch(work)) yield work.take();
    dijkstra.resetSearch(this.backward);
    if ('visitStates' in sources) yield* sources.visitStates(work, (state) => dijkstra.addSource(state));
    else for (const state of sources) dijkstra.addSource(state);
    yield* dijkstra.findState(work, (state) => {
      this.visits.add(state, dijkstra.cost);
      const core = cores === undefined ? -1 : cores[state];
      if (hasState(subgoals.set, state)) {
        this.links.add(subgoals.getVertex(state), dijkstra.cost);
        if (core !== 0) {
          linkedCores.add(core);
          return false;
        }
      }
      if (cores === undefined) dijkstra.expandState(state, dijkstra.cost === 0 ? Infinity : reachability.bound);
      else if (!linkedCores.has(core)) dijkstra.expandState(state);
      else if (this.links.count < TARGET_LINK_COUNT) dijkstra.expandState(state, reachability.bound);
      return false;
    });
  }
}
