// Turns a query into searches: selects their endpoints and heuristics, and reports their failures.
import { TIMEOUT_ERROR, type Steps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { ScratchPool } from '../../../structures/scratch-pool.js';
import { Path } from '../../../core/path.js';
import type { NoPath, PlanResult, Endpoint } from '../../../core/result.js';
import type { Disc } from '../../../cost/body-discs.js';
import type { PostProcessor } from '../../../postprocessing/post-processor.js';
import { inflateBounds } from '../../../geometry/bounds.js';
import { fromFrame, computeNorm, type Pose } from '../../../geometry/pose.js';
import { computeMarginRelaxationRange } from '../../../robot/robot-model.js';
import { resolveQueryInSteps } from '../../../state-space/endpoints/endpoint-resolution.js';
import {
  findSatisfiedGoal,
  satisfiesGoal,
  createSolvedResult,
  type Goal,
  type PlanarQuery,
} from '../../../state-space/endpoints/query.js';
import { findFreePosesNear, sampleGoalRegions } from '../../../state-space/endpoints/tolerances.js';
import type { WorldChange } from '../../../world/world-diff.js';
import { haveSameFreeBounds, type CollisionScene } from '../../../collision/collision-scene.js';
import { createSceneChecker } from '../../../collision/checker.js';
import { diagnoseBlockedEndpoint } from '../../../collision/obstruction.js';
import { findInscribedDisc } from './inscribed-disc.js';
import { createHeuristic } from './heuristic.js';
import { CoarseCostmap } from './coarse-costmap.js';
import { CoarseGrid } from '../../../search/coarse-grid.js';
import { ObstacleHeuristic, type CostmapLookup } from '../../../search/obstacle-heuristic.js';
import { createResolutionLevels, type ResolutionLevel } from './motion-primitives.js';
import { HybridSearch, type FailureCause, type Solution, type SearchEndpoints } from './search.js';

/** The maximum number of poses tried at a goal whose poses are all inside the margin. */
const MAX_IN_MARGIN_ATTEMPTS = 3;
/** Cells that the goal heuristic expands per cell of the start heuristic, which detects an enclosed start. */
const GOAL_EXPANSION_RATIO = 16;
const START_EXPANSIONS_PER_ROUND = 128;

const REASONS: Record<FailureCause | 'disconnected', string> = {
  disconnected: 'every passage between the start and the goal is blocked, or too narrow for the robot and its `margin`',
  start: 'no path was found out of the region around the start',
  goal: 'no path was found into the region around the goal',
  'expansion-limit':
    'the search reached its expansion limit; set a `timeLimit`, which raises it, or try the planner prm',
};

/** Goals that one search may end at, with free poses that meet them. */
interface Attempt {
  readonly query: PlanarQuery;
  readonly targets: readonly Pose[];
}

/** The scratch memory of one query. */
interface ObstacleHeuristics {
  readonly goalHeuristic: ObstacleHeuristic;
  readonly startHeuristic: ObstacleHeuristic;
}

export interface SolveOptions extends Pick<SearchEndpoints, 'avoidsSpeedZones'> {
  /** The scene of the query's extra obstacles. */
  readonly extraScene?: CollisionScene;
  /** A query with a time limit may expand more nodes. */
  readonly hasTimeLimit: boolean;
  /** If set, receives the searches that are created. */
  readonly searches?: HybridSearch[];
}

export class QuerySolver {
  private readonly inscribedDisc: Disc;
  private readonly grid: CoarseGrid;
  private readonly levels: ResolutionLevel[];
  private readonly heuristicPool: ScratchPool<ObstacleHeuristics>;
  /** Per scene: the costmaps with and without the margin. */
  private readonly costmaps = new WeakMap<CollisionScene, CoarseCostmap[]>();

  constructor(private readonly postProcessor: PostProcessor) {
    const robot = postProcessor.model.shape;
    const { margin } = postProcessor.objective;
    this.inscribedDisc = findInscribedDisc(robot);
    const grid = (this.grid = new CoarseGrid(postProcessor.checker.scene, this.inscribedDisc.radius + margin));
    const extent = grid.size * computeNorm(grid.columns, grid.rows);
    this.levels = createResolutionLevels(
      postProcessor.maneuvers,
      Math.max(grid.size, Math.min(this.inscribedDisc.radius, extent / 40)),
      extent,
    );
    this.heuristicPool = new ScratchPool(() => ({
      goalHeuristic: new ObstacleHeuristic(grid),
      startHeuristic: new ObstacleHeuristic(grid),
    }));
  }

  /** Initializes the costmaps from the solver of a previous world, except near the change. */
  copyUnchangedCells(previous: QuerySolver, { blocked, freed, costChanged }: WorldChange): void {
    const [{ scene: old }, { scene }] = [previous.postProcessor.checker, this.postProcessor.checker];
    if (!haveSameFreeBounds(old, scene)) return;
    // Speed zones affect costs slightly beyond their bounds.
    const changedBounds = [
      ...blocked,
      ...freed,
      ...costChanged.map((box) => inflateBounds(box, this.postProcessor.cost.poseCost.scale)),
    ];
    previous.costmaps.get(old)?.forEach((costmap, index) => {
      const marginSize = index === 0 ? this.postProcessor.objective.margin : 0;
      this.getCostmap(scene, marginSize).copyUnchangedCells(costmap, changedBounds);
    });
  }

  /** Finds a free path, not yet post-processed. After a timeout, returns the best so far if there is one. */
  findPath(query: PlanarQuery, options: SolveOptions): Steps<PlanResult> {
    const { extraScene } = options;
    const { world } = this.postProcessor.checker.scene;
    const isFree = this.createRelaxedPredicate({ ...query, goals: [] }, extraScene);
    // The margin is relaxed around a free start, but not around one that either the world or the extra obstacles block.
    const starts = isFree(query.start)
      ? [query.start]
      : findFreePosesNear(query.start, query.startTolerance, this.createMarginPredicate(extraScene));
    return resolveQueryInSteps<PlanResult>(
      world,
      query,
      { rejectsOutOfBoundsFirst: false, reportedGoal: 'first' },
      {
        origin: starts[0] ?? query.start,
        allowsEmptyPath: () => starts.length > 0,
        connect: () => this.solveFromFirstFeasibleStart(query, starts, options),
        explainBlocked: (end, position) =>
          diagnoseBlockedEndpoint(world, this.postProcessor.model.shape, end, position),
      },
    );
  }

  /** A search from all starts at once would take the one nearest to the goal, which is shifted the farthest. */
  private *solveFromFirstFeasibleStart(
    query: PlanarQuery,
    starts: Pose[],
    options: SolveOptions,
  ): Steps<PlanResult | Endpoint> {
    if (starts.length === 0) return 'start';
    for (let index = 0; ; index++) {
      const result = yield* this.solveAllGoals(query, starts[index], options);
      if (typeof result === 'string' || result.status !== 'no-path' || index === starts.length - 1) return result;
      // Another start cannot help if the search ended for the goal or for its limit on expansions.
      if (![REASONS.start, REASONS.disconnected].some((reason) => result.reason.startsWith(reason))) return result;
    }
  }

  /**
   * The margin may be relaxed only around a path's own endpoints. One search therefore covers all poses that keep the
   * margin, and each other pose gets its own search.
   */
  private *solveAllGoals(query: PlanarQuery, start: Pose, options: SolveOptions): Steps<PlanResult | Endpoint> {
    const { extraScene, searches, hasTimeLimit } = options;
    const { margin, minMargin } = this.postProcessor.objective;
    const work = new WorkCounter();
    const fullMarginPoses = yield* sampleGoalRegions(query, this.createMarginPredicate(extraScene), work);
    let best = undefined as Solution | undefined;
    let failure: NoPath | undefined;
    let expanded = 0;
    const heuristics = this.heuristicPool.acquire();
    const trySolve = function* (this: QuerySolver, attempt: Attempt): Steps<boolean> {
      const search = yield* this.createSearch(attempt, start, options, heuristics, work);
      if (search) searches?.push(search);
      try {
        const outcome = search
          ? yield* search.findSolution(expanded, minMargin !== undefined, hasTimeLimit)
          : 'disconnected';
        if (typeof outcome === 'string' && failure?.proven !== false) failure = this.createNoPathResult(outcome, query);
        return typeof outcome !== 'string';
      } finally {
        expanded += search?.expanded ?? 0;
        if (search?.solution && search.solution.cost < (best?.cost ?? Infinity)) best = search.solution;
      }
    }.bind(this);
    try {
      const goals = query.goals.filter((_, index) => fullMarginPoses[index].length > 0);
      const isSolved =
        goals.length > 0 && (yield* trySolve({ query: { ...query, goals }, targets: fullMarginPoses.flat() }));
      for (const [index, goal] of query.goals.entries()) {
        if (margin === 0 || (isSolved && fullMarginPoses[index].length > 0)) continue;
        const costLowerBound = computeNorm(goal.x - start.x, goal.y - start.y) - query.goalTolerance;
        if (costLowerBound >= (best?.cost ?? Infinity)) continue;
        for (const attempt of yield* this.findInMarginAttempts({ ...query, goals: [goal] }, extraScene, work))
          if (yield* trySolve(attempt)) break;
      }
    } catch (error) {
      if (error !== TIMEOUT_ERROR || best === undefined) throw error;
    } finally {
      this.heuristicPool.release(heuristics);
    }
    yield* work.flush();
    if (best === undefined) return failure ?? 'goal';
    const path = Path.fromSegments(best.start, best.segments, best.cost);
    return createSolvedResult(query, path, best.start, best.end, findSatisfiedGoal(query, best.end)!, expanded);
  }

  /** `query` has one goal. */
  private *findInMarginAttempts(
    query: PlanarQuery,
    extraScene: CollisionScene | undefined,
    work: WorkCounter,
  ): Steps<Attempt[]> {
    const [goal] = query.goals;
    const hasFullMargin = this.createMarginPredicate(extraScene);
    const isFree = this.createRelaxedPredicate(query, extraScene);
    const [poses] = yield* sampleGoalRegions(query, (pose) => !hasFullMargin(pose) && isFree(pose), work);
    return poses.slice(0, MAX_IN_MARGIN_ATTEMPTS).map((pose) => ({
      query: { ...query, goals: [{ ...pose, index: goal.index }], goalTolerance: 0, headingTolerance: 0 },
      targets: [pose],
    }));
  }

  /** Returns undefined if even the inscribed disc has no path. */
  private *createSearch(
    { query, targets }: Attempt,
    start: Pose,
    { extraScene, avoidsSpeedZones }: SolveOptions,
    { goalHeuristic, startHeuristic }: ObstacleHeuristics,
    work: WorkCounter,
  ): Steps<HybridSearch | undefined> {
    const { postProcessor, inscribedDisc } = this;
    const hasFullMargin = this.createMarginPredicate(extraScene);
    const inMarginPoses = [start, ...targets].filter((pose) => !hasFullMargin(pose));
    const inMarginGoals = targets.some((pose) => inMarginPoses.includes(pose)) ? query.goals : [];
    const context = postProcessor.createContext({ ...query, start, goals: inMarginGoals }, query.goals[0], extraScene);
    const hasGoalRegion =
      query.goalTolerance > 0 || query.headingTolerance > 0 || query.goals.some(({ theta }) => theta === undefined);

    const getDiscCenter = (pose: Pose): Disc => ({
      ...fromFrame(pose, inscribedDisc.x, inscribedDisc.y),
      radius: postProcessor.checker.scene.margin,
    });
    const [from, to] = [getDiscCenter(start), targets.map(getDiscCenter)];
    const regions = query.goals.map(({ x, y }) => ({
      x,
      y,
      radius: query.goalTolerance + computeNorm(inscribedDisc.x, inscribedDisc.y),
    }));
    const getCostmaps = this.createCostmapLookup(extraScene, inMarginPoses);
    yield* goalHeuristic.startQuery(hasGoalRegion ? regions : to, from, getCostmaps, work);
    yield* startHeuristic.startQuery([from], to[0], getCostmaps, work);
    // Interleave both searches, so that an enclosed endpoint is detected early on either side.
    while (
      (yield* goalHeuristic.checkReachable(from, GOAL_EXPANSION_RATIO * START_EXPANSIONS_PER_ROUND)) === undefined
    ) {
      yield* startHeuristic.checkReachable(to[0], START_EXPANSIONS_PER_ROUND);
      if (startHeuristic.isDisconnectedFrom(hasGoalRegion ? regions : to)) return undefined;
    }
    if (!(yield* goalHeuristic.checkReachable(from, 0))) return undefined;

    const endpoints: SearchEndpoints = {
      starts: [start],
      targets,
      avoidsSpeedZones,
      region: hasGoalRegion
        ? {
            contains: (pose) => findSatisfiedGoal(query, pose) !== undefined,
            getApproachPoses(pose) {
              const getDistance = ({ x, y }: Goal): number => computeNorm(x - pose.x, y - pose.y);
              const goal = query.goals.reduce((best, item) => (getDistance(item) < getDistance(best) ? item : best));
              const poses = postProcessor.maneuvers.getApproachPoses(pose, goal, query);
              return poses.filter((end) => satisfiesGoal(query, goal, end) && hasFullMargin(end));
            },
          }
        : undefined,
      createHeuristic: (searchDirection) =>
        searchDirection > 0
          ? createHeuristic(
              context,
              goalHeuristic,
              inscribedDisc,
              searchDirection,
              hasGoalRegion || targets.length > 1 ? undefined : targets[0],
            )
          : createHeuristic(context, startHeuristic, inscribedDisc, searchDirection, start),
    };
    return new HybridSearch(context, this.levels, endpoints, work);
  }

  /** The zero-margin costmaps apply around an endpoint that is inside the margin. */
  private createCostmapLookup(extraScene: CollisionScene | undefined, inMarginPoses: readonly Pose[]): CostmapLookup {
    const { grid, inscribedDisc, postProcessor } = this;
    const { shape: robot, kinematics } = postProcessor.model;
    const { margin } = postProcessor.objective;
    const getCostmapsForMargin = (marginSize: number): CoarseCostmap[] =>
      this.getScenes(extraScene).map((scene) => this.getCostmap(scene, marginSize));
    const fullMarginCostmaps = getCostmapsForMargin(margin);
    if (inMarginPoses.length === 0) return () => fullMarginCostmaps;
    const zeroMarginCostmaps = getCostmapsForMargin(0);
    const range =
      computeMarginRelaxationRange(robot, kinematics.turningRadius, margin) +
      computeNorm(inscribedDisc.x, inscribedDisc.y) +
      grid.size;
    return (cell) =>
      inMarginPoses.some(({ x, y }) => computeNorm(grid.getCenterX(cell) - x, grid.getCenterY(cell) - y) <= range)
        ? zeroMarginCostmaps
        : fullMarginCostmaps;
  }

  private getCostmap(scene: CollisionScene, marginSize: number): CoarseCostmap {
    const { grid, inscribedDisc, postProcessor } = this;
    if (!this.costmaps.has(scene)) this.costmaps.set(scene, []);
    const index = marginSize === postProcessor.objective.margin ? 0 : 1;
    return (this.costmaps.get(scene)![index] ??= new CoarseCostmap(
      grid,
      scene,
      inscribedDisc.radius + marginSize,
      postProcessor.cost.poseCost.settings,
    ));
  }

  private getScenes(extraScene: CollisionScene | undefined): CollisionScene[] {
    return extraScene ? [this.postProcessor.checker.scene, extraScene] : [this.postProcessor.checker.scene];
  }

  /** Returns a collision predicate whose margin is relaxed around the query's endpoints. */
  private createRelaxedPredicate(query: PlanarQuery, extraScene: CollisionScene | undefined): (pose: Pose) => boolean {
    const checkers = this.getScenes(extraScene).map((scene) => this.postProcessor.createQueryChecker(query, scene));
    return ({ x, y, theta }) => checkers.every((checker) => checker.isPoseFree(x, y, theta));
  }

  private createMarginPredicate(extraScene: CollisionScene | undefined): (pose: Pose) => boolean {
    const { checker, model, objective } = this.postProcessor;
    const checkers = extraScene ? [checker, createSceneChecker(extraScene, model.shape, objective.margin)] : [checker];
    return ({ x, y, theta }) => checkers.every((item) => item.isPoseFree(x, y, theta));
  }

  private createNoPathResult(cause: FailureCause | 'disconnected', query: PlanarQuery): NoPath {
    const { reverses, turnsInPlace } = this.postProcessor.model.kinematics;
    const goalHints =
      cause === 'goal' && query.goalTolerance === 0 ? ['a `goalTolerance` or another `goalHeading`'] : [];
    const hints = [
      ...(reverses || turnsInPlace || cause === 'disconnected' ? [] : ['letting the car `reverse`']),
      ...goalHints,
    ];
    const reason = REASONS[cause] + (hints.length > 0 ? `; try ${hints.join(', or ')}` : '');
    return { status: 'no-path', reason, proven: cause === 'disconnected' };
  }
}
