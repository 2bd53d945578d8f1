// A subgoal graph query: connects both endpoints, searches the graph, and refines its edges into primitives.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { WORK_PER_EXPANSION } from '../search/labeled-search.js';
import type { SearchResult, StateQuery } from '../query/state-query.js';
import { EuclideanHeuristic } from '../search/heuristics.js';
import type { LandmarkSections } from './landmarks.js';
import type { PrimitiveChain } from '../lattice.js';
import { SubgoalConnector } from './subgoal-connector.js';
import { CanonicalReachability, type Reachability } from './reachability.js';
import { ChainShortcutter } from './chain-shortcutter.js';
import { addState, createStateSet, hasState, removeState, type StateSet } from '../state-set.js';
import type { SubgoalIndex } from './subgoal-graph.js';
import type { CostList } from '../../../structures/cost-list.js';
import { SubgoalSearch } from './subgoal-search.js';

export interface SubgoalQueryDependencies {
  readonly reachability: Reachability;
  readonly subgoals: SubgoalIndex;
  readonly graph: Adjacency;
  readonly landmarks: LandmarkSections;
  readonly weight: number;
  /** Defined only for a strongly connected subgoal graph. */
  readonly cores: Uint8Array | undefined;
}

/** A state that both the start and the goal are connected to. */
interface MeetingState {
  readonly state: number;
  readonly fromStart: number;
  readonly toGoal: number;
}

const NO_MEETING: MeetingState = { state: -1, fromStart: Infinity, toGoal: Infinity };

/** The scratch memory of one query at a time. `dependencies.reachability` must be its own. */
export class SubgoalQuery {
  private readonly startConnector: SubgoalConnector;
  private readonly goalConnector: SubgoalConnector;
  private readonly search: SubgoalSearch;
  private readonly shortcutter: ChainShortcutter;
  private readonly nearGoal: StateSet;
  /** Maximum endpoint distance at which a path without subgoals is searched for. */
  private readonly meetingRange: number;

  constructor(private readonly dependencies: SubgoalQueryDependencies) {
    const { reachability, subgoals, graph, landmarks, weight, cores } = dependencies;
    this.startConnector = new SubgoalConnector(reachability, subgoals, cores, false);
    this.goalConnector = new SubgoalConnector(reachability, subgoals, cores, true);
    this.search = new SubgoalSearch(reachability.lattice, subgoals, graph, landmarks, weight);
    this.shortcutter = new ChainShortcutter(reachability.lattice, reachability.trees, reachability.bound);
    this.nearGoal = createStateSet(reachability.lattice.stateCount);
    const longestLink = reachability.lattice.stepCosts.reduce((max, cost) => Math.max(max, cost), reachability.bound);
    // With canonical reachability, `findDirectChain` covers directly reachable goals. A strongly connected graph has no
    // cost bound, and other paths without a subgoal save too little at long range.
    this.meetingRange =
      cores !== undefined && reachability instanceof CanonicalReachability ? longestLink / 4 : longestLink;
  }

  /** Call it when the query ends. */
  releaseMemory(): void {
    this.startConnector.releaseMemory();
    this.goalConnector.releaseMemory();
  }

  *findChain({ starts, goals, work, smooth, clock }: StateQuery): Steps<SearchResult> {
    const { startConnector, goalConnector, search } = this;
    const { lattice } = this.dependencies.reachability;
    const firstGoals: number[] = [];
    yield* goals.visitStates(work, (state) => firstGoals.push(state) > 1);
    const onlyStart = starts.length === 1 ? starts[0] : undefined;
    const onlyGoal = firstGoals.length === 1 ? firstGoals[0] : undefined;
    const direct =
      onlyStart === undefined || onlyGoal === undefined ? undefined : this.findDirectChain(onlyStart, onlyGoal);
    if (direct !== undefined) {
      clock.endPhase('connectMs');
      return { chain: direct, expanded: 0 };
    }
    const heuristic = new EuclideanHeuristic(lattice, goals.discs);
    // The best path between close endpoints may have no subgoal. Finding it requires every state that each endpoint
    // reaches.
    const isNear = starts.some(
      (start) => heuristic.estimateCost(lattice.getColumn(start), lattice.getRow(start)) <= this.meetingRange,
    );
    yield* startConnector.connectStates(starts, onlyStart, work, isNear);
    yield* goalConnector.connectStates(goals, onlyGoal, work, isNear);
    const meeting = this.findBestMeeting();
    work.add((startConnector.visits.count + goalConnector.visits.count) >> 4);
    clock.endPhase('connectMs');

    const costUpperBound = meeting.fromStart + meeting.toGoal;
    const vertices = yield* search.findVertexPath({
      startLinks: startConnector.links,
      goalLinks: goalConnector.links,
      costUpperBound,
      heuristic,
      work,
    });
    clock.endPhase('searchMs');
    if (vertices.length === 0 && meeting === NO_MEETING) return 'no-path';

    const chain =
      vertices.length > 0
        ? yield* this.refineVertexPath(vertices, work)
        : yield* this.buildChainViaMeeting(meeting, work);
    return { chain: smooth ? yield* this.shortcutter.shortcutChain(chain, work) : chain, expanded: search.expanded };
  }

  /** Returns the canonical path to a single goal state if it is collision-free. That path is optimal. */
  private findDirectChain(start: number, goal: number): PrimitiveChain | undefined {
    const { trees } = this.dependencies.reachability;
    const node = trees.getNodeForStates(start, goal);
    if (node === 0 || !trees.isFree(start, node)) return undefined;
    const primitives: number[] = [];
    trees.appendPath(node, primitives);
    return { start, primitives };
  }

  private findBestMeeting(): MeetingState {
    const { nearGoal } = this;
    const [forwardVisits, backwardVisits] = [this.startConnector.visits, this.goalConnector.visits];
    for (let index = 0; index < backwardVisits.count; index++) addState(nearGoal, backwardVisits.items[index]);
    const shared = new Map<number, number>();
    for (let index = 0; index < forwardVisits.count; index++) {
      const state = forwardVisits.items[index];
      if (hasState(nearGoal, state))
        shared.set(state, Math.min(forwardVisits.costs[index], shared.get(state) ?? Infinity));
    }
    for (let index = 0; index < backwardVisits.count; index++) removeState(nearGoal, backwardVisits.items[index]);

    let best = NO_MEETING;
    if (shared.size === 0) return best;
    for (const state of shared.keys()) addState(nearGoal, state);
    for (let index = 0; index < backwardVisits.count; index++) {
      const state = backwardVisits.items[index];
      if (!hasState(nearGoal, state)) continue;
      const fromStart = shared.get(state) as number;
      if (fromStart + backwardVisits.costs[index] < best.fromStart + best.toGoal)
        best = { state, fromStart, toGoal: backwardVisits.costs[index] };
    }
    for (const state of shared.keys()) removeState(nearGoal, state);
    return best;
  }

  private *buildChainViaMeeting({ state, fromStart, toGoal }: MeetingState, work: WorkCounter): Steps<PrimitiveChain> {
    const primitives: number[] = [];
    const start = yield* this.startConnector.appendLink(state, fromStart, primitives, work);
    yield* this.goalConnector.appendLink(state, toGoal, primitives, work);
    return { start, primitives };
  }

  private *refineVertexPath(vertices: readonly number[], work: WorkCounter): Steps<PrimitiveChain> {
    const { reachability, subgoals, graph } = this.dependencies;
    const { states } = subgoals;
    const [first, last] = [vertices[0], vertices[vertices.length - 1]];
    const primitives: number[] = [];
    const start = yield* this.startConnector.appendLink(
      states[first],
      getLinkCost(this.startConnector.links, first),
      primitives,
      work,
    );
    for (let index = 1; index < vertices.length; index++) {
      const [from, to] = [vertices[index - 1], vertices[index]];
      const cost = getEdgeCost(graph, from, to);
      // Most routes need no search, and this saves a generator for each.
      if (!reachability.tryAppendKnownRoute(states[from], states[to], cost, primitives))
        yield* reachability.appendRoute(states[from], states[to], cost, primitives, work);
      work.add(WORK_PER_EXPANSION);
      if (work.isDue) yield work.take();
    }
    yield* this.goalConnector.appendLink(states[last], this.search.getGoalLinkCost(last), primitives, work);
    return { start, primitives };
  }
}

function getEdgeCost({ offsets, targets, lengths }: Adjacency, from: number, to: number): number {
  let minCost = Infinity;
  for (let edge = offsets[from]; edge < offsets[from + 1]; edge++) {
    if (targets[edge] === to && lengths[edge] < minCost) minCost = lengths[edge];
  }
  return minCost;
}

function getLinkCost({ items, costs, count }: CostList, vertex: number): number {
  let minCost = Infinity;
  for (let link = 0; link < count; link++) if (items[link] === vertex && costs[link] < minCost) minCost = costs[link];
  return minCost;
}
