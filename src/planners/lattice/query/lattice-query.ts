// A query on any lattice planner: converts poses to states, and the resulting primitive chain to a result.
import { catchTimeout, yieldWork, type Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { describeNumber } from '../../../core/errors.js';
import { Path } from '../../../core/path.js';
import type { PhaseTimer } from '../../../core/phase-timer.js';
import {
  resolveQueryInSteps,
  isInside,
  type EndpointPolicy,
} from '../../../state-space/endpoints/endpoint-resolution.js';
import { createCellBlockedResult } from '../../../state-space/endpoints/cell-endpoints.js';
import {
  satisfiesGoal,
  createSolvedResult,
  type Goal,
  type PlanarQuery,
} from '../../../state-space/endpoints/query.js';
import { planFromShiftedStart } from '../../../state-space/endpoints/shifted-start.js';
import type { NoPath, PlanResult, Endpoint, Solved, Unsolved } from '../../../core/result.js';
import { countCusps } from '../../../cost/driving-cost.js';
import { createCorruptionError } from '../../../core/corruption-error.js';
import type { Pose, PoseInput } from '../../../geometry/pose.js';
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import { classifyObstruction, type Obstruction } from '../../../collision/obstruction.js';
import { combineCheckers, type ValidityChecker } from '../../../collision/validity-checker.js';
import { toPath, toSegments } from './chain-path.js';
import {
  EndpointLinker,
  LinkedGoals,
  type EndpointCheckerFactory,
  type GoalLink,
  type EndpointLink,
} from './endpoint-links.js';
import { EndpointConnector } from './endpoint-connector.js';
import { VehicleAnalyticExpander } from './vehicle-analytic-expander.js';
import { GoalStates, getCellIndex, findNearestFreeStartState, snapStartState } from './endpoint-states.js';
import type { QueryDependencies } from './query-dependencies.js';
import type { SearchResult } from './state-query.js';

const ENDPOINT_POLICY: EndpointPolicy = { rejectsOutOfBoundsFirst: true, reportedGoal: 'first-inside' };

/** Offsets up to this value count as zero. */
const OFFSET_TOLERANCE = 1e-9;

const NO_PATH: NoPath = Object.freeze({
  status: 'no-path',
  reason:
    'no chain of primitives leads from the start to the goal; try a `goalTolerance`, a `headingTolerance`, a smaller robot, or `primitives` that turn tighter or reverse; only moves between cell centres were tried, and the planner prm may find a way between them',
  proven: true,
});

const NO_PATH_FOR_VEHICLE: NoPath = Object.freeze({
  ...NO_PATH,
  reason:
    'no chain of primitives takes the vehicle from the start to the goal; try a `goalTolerance`, a `headingTolerance`, a smaller `margin`, a finer `resolution`, or `primitives` urban; only moves between cell centres were tried, and the planner prm may find a way between them',
});

/** A path that starts or ends off the vehicle's exact pose cannot be driven safely. */
const ENDPOINT_NOT_CONNECTED: NoPath = Object.freeze({
  status: 'no-path',
  proven: false,
  reason:
    'the lattice has a path, but no free motion connects it to the exact start and goal; try a `goalTolerance`, a finer `resolution` or the planner hybrid-astar, or set `exactEnds` to false to accept the nearest states',
});

/** Use one instance per query. */
export class LatticeQuery {
  private startLinks: EndpointLink[] | undefined;
  private queryChecker: ValidityChecker | undefined;
  private goalLinks: Map<Goal, GoalLink[]> | undefined;

  constructor(
    private readonly dependencies: QueryDependencies,
    private readonly query: PlanarQuery,
    private readonly exactEnds: boolean,
    private readonly smooth: boolean,
    private readonly work: WorkCounter,
    private readonly clock: PhaseTimer,
  ) {}

  get origin(): Pose {
    return this.query.start;
  }

  *solveQuery(): Steps<PlanResult> {
    // The checkers would otherwise index the obstacles in one step.
    if (this.exactEnds || this.dependencies.objective.isPostProcessed)
      yield* getCollisionSceneInSteps(this.dependencies.world);
    const shifted = this.exactEnds && this.query.startTolerance > 0 ? yield* this.solveFromShiftedStart() : undefined;
    return shifted ?? (yield* resolveQueryInSteps(this.dependencies.world, this.query, ENDPOINT_POLICY, this));
  }

  private *solveFromShiftedStart(): Steps<PlanResult | undefined> {
    const { dependencies, query, exactEnds, smooth, work, clock } = this;
    if (!isInside(dependencies.world, query.start) || this.isPoseFree(query.start)) return undefined;
    const checker = dependencies.getChecker({ ...query, goals: [] });
    return yield* planFromShiftedStart(
      query,
      ({ x, y, theta }) => checker.isPoseFree(x, y, theta),
      (shifted) => new LatticeQuery(dependencies, shifted, exactEnds, smooth, work, clock).solveQuery(),
    );
  }

  /** Returns every state from which a search for this query may start. */
  *listStartStates(): Steps<number[]> {
    const { query } = this;
    const { world, lattice } = this.dependencies;
    if (!isInside(world, query.start)) return [];
    const startState = snapStartState(lattice, query);
    const snapped = startState >= 0 ? startState : yield* findNearestFreeStartState(lattice, query, this.work);
    const linked = this.exactEnds ? (yield* this.getStartLinks()).map(({ state }) => state) : [];
    return [...(snapped < 0 ? [] : lattice.getStatesInAllGears(snapped)), ...linked];
  }

  allowsEmptyPath(): boolean {
    return this.isPoseFree(this.query.start);
  }

  *connect(): Steps<PlanResult | Endpoint> {
    const { query, exactEnds, work } = this;
    const { world, lattice } = this.dependencies;
    const inBoundsGoals = query.goals.filter((goal) => isInside(world, goal));
    const startState = snapStartState(lattice, query);
    const snapped = startState >= 0 ? startState : yield* findNearestFreeStartState(lattice, query, this.work);
    const linked = exactEnds && startState < 0 ? (yield* this.getStartLinks()).map(({ state }) => state) : [];
    if (snapped < 0 && linked.length === 0) return (yield* this.connectDirectly(inBoundsGoals)) ?? 'start';
    const states = yield* new GoalStates(lattice, query).addGoals(inBoundsGoals, work);
    const satisfiableGoals = exactEnds ? new Set(states.satisfiableGoals) : undefined;
    const goalLinkLists = satisfiableGoals
      ? yield* this.getGoalLinks(inBoundsGoals.filter((goal) => !satisfiableGoals.has(goal)))
      : [];
    if (states.isEmpty && goalLinkLists.every(({ length }) => length === 0)) {
      return (yield* this.connectDirectly(inBoundsGoals)) ?? 'goal';
    }
    const snappedStarts = snapped < 0 ? [] : lattice.getStatesInAllGears(snapped);
    const starts = linked.length > 0 ? linked : snappedStarts;
    let result = yield* this.searchLattice(starts, states, goalLinkLists);
    if (result === undefined && exactEnds) {
      // A snapped endpoint state may be free but disconnected, while nearby states are connected.
      const allStarts = new Set([...snappedStarts, ...(yield* this.getStartLinks()).map(({ state }) => state)]);
      const allGoalLinkLists = yield* this.getGoalLinks(inBoundsGoals);
      const hasMore = allStarts.size > starts.length || allGoalLinkLists.flat().length > goalLinkLists.flat().length;
      if (hasMore) result = yield* this.searchLattice([...allStarts], states, allGoalLinkLists);
    }
    const { isPostProcessed } = this.dependencies.objective;
    if (result === undefined)
      return (yield* this.connectDirectly(inBoundsGoals)) ?? (isPostProcessed ? NO_PATH_FOR_VEHICLE : NO_PATH);
    return isPostProcessed && exactEnds ? yield* this.selectVehicleResult(result, starts, inBoundsGoals) : result;
  }

  /**
   * If post-processing could not connect an endpoint, searches again between linked states. Also tries a direct motion
   * between close endpoints.
   */
  private *selectVehicleResult(
    first: Solved,
    starts: readonly number[],
    goals: readonly Goal[],
  ): Steps<Solved | NoPath> {
    const { query } = this;
    const countMissedEndpoints = ({ path, startOffset }: Solved): number =>
      +(startOffset.distance + startOffset.heading > OFFSET_TOLERANCE && this.isPoseFree(query.start)) +
      +!goals.some((goal) => satisfiesGoal(query, goal, path.end));
    const results: (Solved | undefined)[] = [first];
    if (countMissedEndpoints(first) === 0) results.push(yield* catchTimeout(this.connectDirectly(goals)));
    else {
      const direct = yield* this.connectDirectly(goals);
      const search = this.searchBetweenLinks(starts, goals);
      results.push(direct, yield* direct && countMissedEndpoints(direct) === 0 ? catchTimeout(search) : search);
    }
    const exact = results.filter(
      (result): result is Solved => result !== undefined && countMissedEndpoints(result) === 0,
    );
    // Post-processing may have missed an endpoint because it timed out. This yield then reports the timeout.
    if (exact.length === 0) yield this.work.take();
    return exact.sort((a, b) => a.path.cost - b.path.cost)[0] ?? ENDPOINT_NOT_CONNECTED;
  }

  private *searchBetweenLinks(starts: readonly number[], goals: readonly Goal[]): Steps<Solved | undefined> {
    const linked = (yield* this.getStartLinks()).map(({ state }) => state);
    const goalLinkLists = yield* this.getGoalLinks(goals);
    const goalLinkCount = goalLinkLists.flat().length;
    if (linked.length + goalLinkCount === 0) return undefined;
    const states = new GoalStates(this.dependencies.lattice, this.query);
    if (goalLinkCount === 0) yield* states.addGoals(goals, this.work);
    return yield* this.searchLattice(linked.length > 0 ? linked : starts, states, goalLinkLists);
  }

  explainBlocked(end: Endpoint, pose: PoseInput): Unsolved {
    const { lattice, objective } = this.dependencies;
    const obstruction = this.findPoseObstruction(pose);
    return createCellBlockedResult(end, pose, {
      obstruction,
      detail: obstruction === 'obstacle' ? ` (\`${end}Tolerance\` allows cells nearby)` : '',
      cause: `not once it is centred on its cell of size ${describeNumber(lattice.resolution, 7)} at a heading of the lattice${objective.margin ? ' and keeps its `margin`' : ''}`,
      exactEnds: this.exactEnds,
    });
  }

  private *searchLattice(
    starts: readonly number[],
    states: GoalStates,
    goalLinkLists: readonly GoalLink[][],
  ): Steps<Solved | undefined> {
    const { dependencies, query, work, clock, smooth } = this;
    const { lattice, cellCosts } = dependencies;
    const linkedGoals = goalLinkLists.length > 0 ? new LinkedGoals(lattice, states, goalLinkLists) : undefined;
    const goals = linkedGoals ?? states;
    const shared = starts.find((start) => goals.includes(start));
    // A vehicle's path is post-processed from the same chain regardless of `smooth`, so `smooth` never increases its
    // cost.
    const shouldShortcut = smooth || dependencies.objective.isPostProcessed;
    const usesAnalyticExpansion = this.exactEnds && dependencies.objective.isPostProcessed;
    const expander = usesAnalyticExpansion
      ? new VehicleAnalyticExpander(dependencies, this.getEndpointChecker, query, work)
      : undefined;
    const found: SearchResult =
      shared === undefined
        ? yield* dependencies.findChain({ starts, goals, work, smooth: shouldShortcut, clock, expander })
        : { chain: { start: shared, primitives: [] }, expanded: 0 };
    if (found === 'no-path') return undefined;

    const { chain, expanded } = found;
    const last = lattice.getEndState(chain);
    const goalLink = found.goalLink ?? linkedGoals?.getLink(last);
    const goal: Goal | undefined = goalLink?.goal ?? states.findSatisfiedGoal(last);
    if (goal === undefined || !starts.includes(chain.start)) throw createCorruptionError();
    const startLink = this.startLinks?.find(({ state }) => state === chain.start);
    let result: Solved;
    if (dependencies.objective.isPostProcessed) {
      const segments = [...(startLink?.segments ?? []), ...toSegments(lattice, chain), ...(goalLink?.segments ?? [])];
      result = yield* this.postProcessPath(
        Path.fromSegments(startLink?.pose ?? lattice.getPose(chain.start), segments),
        goal,
        expanded,
      );
    } else if (this.exactEnds) {
      const connector = new EndpointConnector(
        lattice,
        dependencies.getSteering(),
        this.getEndpointChecker,
        cellCosts,
        work,
      );
      const path = yield* connector.connectEndpoints(chain, query, goal, startLink, goalLink);
      result = createSolvedResult(query, path, path.start, path.end, goal, expanded);
    } else {
      const path = toPath(lattice, chain, cellCosts);
      result = createSolvedResult(query, path, lattice.getPose(chain.start), lattice.getPose(last), goal, expanded);
    }
    clock.endPhase('refineMs');
    return result;
  }

  private *postProcessPath(found: Path, goal: Goal, expanded: number): Steps<Solved> {
    const { query, smooth, exactEnds } = this;
    const postProcessor = this.dependencies.getPostProcessor();
    const extraObstacles = this.dependencies.extraObstacles?.scene;
    const singleGoalQuery = { ...query, goals: [goal] };
    let path = yield* postProcessor.postProcess(found, singleGoalQuery, goal, {
      smooth,
      exactEnds,
      extraScene: extraObstacles,
    });
    // The connection at one endpoint may have relied on the reduced margin around the other, which was then not
    // reached.
    if (
      postProcessor.objective.margin > 0 &&
      !this.getEndpointChecker(path.start, path.end).areSegmentsFree(path.segments)
    ) {
      path = yield* postProcessor.postProcess(found, singleGoalQuery, goal, {
        smooth,
        exactEnds: false,
        extraScene: extraObstacles,
      });
    }
    return createSolvedResult(query, path, path.start, path.end, goal, expanded);
  }

  /** Connects close exact endpoints with one motion, which can succeed where the lattice has no free state. */
  private *connectDirectly(goals: readonly Goal[]): Steps<Solved | undefined> {
    const { dependencies, query, work } = this;
    if (!this.exactEnds || !this.isPoseFree(query.start)) return undefined;
    const factor = dependencies.cellCosts?.getCellFactor(getCellIndex(dependencies.lattice, query.start)) ?? 1;
    let best: Solved | undefined;
    for (const goal of goals) {
      // With a path in hand, a timeout only ends the comparison of goals.
      if (work.isDue && best === undefined) yield work.take();
      else if (work.isDue && (yield* yieldWork(work.take()))) break;
      const segments = this.createLinker().findDirectMotion(goal);
      if (segments === undefined) continue;
      const cost =
        factor * dependencies.getSteering().computeCost(segments) +
        dependencies.objective.cuspCost * countCusps(segments);
      const path = Path.fromSegments(query.start, segments, cost);
      const result = dependencies.objective.isPostProcessed
        ? yield* this.postProcessPath(path, goal, 0)
        : createSolvedResult(query, path, path.start, path.end, goal, 0);
      if (result.path.cost < (best?.path.cost ?? Infinity)) best = result;
    }
    return best;
  }

  private *getStartLinks(): Steps<EndpointLink[]> {
    return (this.startLinks ??= this.isPoseFree(this.query.start) ? yield* this.createLinker().findStartLinks() : []);
  }

  /** Returns the links of each goal. */
  private *getGoalLinks(goals: readonly Goal[]): Steps<GoalLink[][]> {
    const cache = (this.goalLinks ??= new Map<Goal, GoalLink[]>());
    for (const goal of goals) if (!cache.has(goal)) cache.set(goal, yield* this.createLinker().findGoalLinks(goal));
    return goals.map((goal) => cache.get(goal)!);
  }

  private createLinker(): EndpointLinker {
    const { dependencies, work } = this;
    return new EndpointLinker(
      dependencies.lattice,
      dependencies.getSteering(),
      this.getEndpointChecker,
      this.query,
      work,
    );
  }

  private readonly getEndpointChecker: EndpointCheckerFactory = (start, end) => {
    const goals = end === undefined ? [] : [{ ...end, index: 0 }];
    const endpointChecker = this.dependencies.getChecker({ ...this.query, start, goals });
    // A goal that accepts many poses reduces the margin only as much as its highest-clearance pose requires.
    const queryChecker = (this.queryChecker ??= this.dependencies.getChecker(this.query));
    return endpointChecker === queryChecker ? endpointChecker : combineCheckers(endpointChecker, queryChecker);
  };

  private isPoseFree(pose: PoseInput): boolean {
    return this.findPoseObstruction(pose) === 'none';
  }

  private findPoseObstruction(pose: PoseInput): Obstruction {
    const { world, extraObstacles, robot } = this.dependencies;
    if (extraObstacles && classifyObstruction(extraObstacles.world, robot, pose) !== 'none') return 'obstacle';
    return classifyObstruction(world, robot, pose);
  }
}
