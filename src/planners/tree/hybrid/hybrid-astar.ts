// Hybrid A* as a `Planner`. There is no build step: world data is computed lazily and cached across queries.
import { validateTurningRadius } from '../../../core/curves.js';
import { RoadspanError } from '../../../core/errors.js';
import type { Guarantee } from '../../../core/guarantee.js';
import { validateOptions, validateBoolean, type Schema } from '../../../core/options.js';
import { catchTimeout, runSteps, type Steps } from '../../../core/steps.js';
import { PhaseTimer } from '../../../core/phase-timer.js';
import { planOptionSchema, type PlannerGraph, type PlannerStats, type PlanOptions } from '../../../core/planner.js';
import { buildControlSchema, reportProgress, type BuildControl } from '../../../core/progress.js';
import type { PlanResult } from '../../../core/result.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { PostProcessor } from '../../../postprocessing/post-processor.js';
import type { PoseInput } from '../../../geometry/pose.js';
import {
  drivingSchema,
  resolveVehicle,
  toDrivingOptions,
  type DrivingOptions,
  type RobotSettings,
} from '../../../robot/driving-options.js';
import { DRIVES } from '../../../robot/drives.js';
import { createCarModel, type RobotModel } from '../../../robot/robot-model.js';
import { resolveObjective, type Objective } from '../../../robot/objective.js';
import { parseQuery } from '../../../state-space/endpoints/query.js';
import { diffWorlds } from '../../../collision/world-change.js';
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import { validateExtraObstacles, createExtraObstacleWorld } from '../../../world/extra-obstacles.js';
import { validateRobot, validateRobotShape, selectRobot, type Robot } from '../../../robot/robot.js';
import { MarginFallback } from '../../../query/margin-fallback.js';
import { planQuery } from '../../../query/query.js';
import { recordUpdateStats, type UpdatablePlanner } from '../../../world/world-planner.js';
import { checkPlanarWorld, type Obstacle, type PlanarWorld } from '../../../world/world.js';
import { enableMaskCosts } from '../../../world/zones/graded-keepouts.js';
import { exploreSchema, recordSearches, type Exploration, type ExploreOptions } from '../exploration.js';
import { createSearchGraph } from './search-graph.js';
import { QuerySolver } from './query-solver.js';
import type { HybridSearch } from './search.js';

export interface HybridAstarSettings extends DrivingOptions {
  /** Default: the vehicle's shape, or the world's robot, or else a point. */
  readonly robot?: Robot;
  /** A car's minimum turning radius. Default: the vehicle's, or else 1. */
  readonly turningRadius?: number;
  /** Whether it may move backward. Default: the vehicle's, or else false. */
  readonly reverse?: boolean;
  /** Whether to post-process the path. Default true. */
  readonly smooth?: boolean;
}

export interface HybridAstarOptions extends HybridAstarSettings, BuildControl {}

export interface HybridAstarPlanOptions extends PlanOptions {
  /** Obstacles besides the world's, for this query. */
  readonly obstacles?: readonly Obstacle[];
}

export const hybridAstarSettingSchema: Schema<HybridAstarSettings> = {
  ...drivingSchema,
  robot: validateRobot,
  turningRadius: validateTurningRadius,
  reverse: validateBoolean,
  smooth: validateBoolean,
};

export const hybridAstarOptionSchema: Schema<HybridAstarOptions> = {
  ...hybridAstarSettingSchema,
  ...buildControlSchema,
};

export const hybridAstarQuerySchema: Schema<HybridAstarPlanOptions> = {
  ...planOptionSchema,
  obstacles: validateExtraObstacles,
};

export class HybridAstarPlanner implements UpdatablePlanner {
  readonly name = 'hybrid-astar';
  readonly guarantee: Guarantee = {
    kind: 'none',
    against: 'any other path: the search keeps one pose per position and heading bin',
  };
  /** The resolved options, including defaults. */
  readonly options: Readonly<HybridAstarSettings>;
  readonly robot: Robot;
  readonly stats: PlannerStats;
  /** @internal */
  readonly model: RobotModel;
  /** @internal */
  readonly objective: Objective;
  /** @internal */
  readonly builtFor: PlanarWorld;
  /** @internal */
  readonly marginFallback: MarginFallback<HybridAstarPlanner> | undefined;
  readonly #postProcessor: PostProcessor;
  readonly #solver: QuerySolver;

  /** @internal */
  constructor(
    readonly world: PlanarWorld,
    options: HybridAstarOptions,
  ) {
    const started = performance.now();
    const settings = resolveHybridSettings(world, enableMaskCosts(world, options));
    const { shape, kinematics } = settings.model;
    reportProgress(options, 'indexing walls', 0, 1);
    this.#postProcessor = new PostProcessor(world, settings);
    this.#solver = new QuerySolver(this.#postProcessor);
    reportProgress(options, 'indexing walls', 1, 1);
    this.model = settings.model;
    this.objective = settings.objective;
    this.robot = shape;
    this.builtFor = this.#postProcessor.checker.scene.world;
    this.options = Object.freeze({
      ...toDrivingOptions(settings),
      ...(!kinematics.turnsInPlace && { turningRadius: kinematics.turningRadius }),
      reverse: kinematics.reverses,
      smooth: options.smooth ?? true,
    });
    this.marginFallback = MarginFallback.create<HybridAstarPlanner>(
      this,
      (overrides) => new HybridAstarPlanner(this.builtFor, { ...this.options, ...overrides }),
    );
    this.stats = { vertices: 0, edges: 0, buildMs: performance.now() - started, bytes: 0 };
  }

  plan(start: PoseInput, goal: PoseInput | readonly PoseInput[], options: HybridAstarPlanOptions = {}): PlanResult {
    validateOptions('plan', options, hybridAstarQuerySchema);
    return planQuery(this, start, goal, options);
  }

  /** @internal */
  *planDirect(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: HybridAstarPlanOptions,
    searches?: HybridSearch[],
  ): Steps<PlanResult> {
    const { obstacles = [], ...planOptions } = options;
    const query = parseQuery(start, goal, planOptions, true);
    const clock = new PhaseTimer(options.profile);
    const extraScene =
      obstacles.length > 0
        ? yield* getCollisionSceneInSteps(createExtraObstacleWorld(this.builtFor, obstacles))
        : undefined;
    clock.endPhase('connectMs');
    const { speedZoneCost } = this.#postProcessor.cost.poseCost.settings;
    const smooth = options.smooth ?? this.options.smooth;
    const hasTimeLimit = options.timeLimit !== undefined;
    const [solver, postProcessor] = [this.#solver, this.#postProcessor];
    function* runAttempt(avoidsSpeedZones: boolean): Steps<PlanResult> {
      let found: PlanResult;
      try {
        found = yield* solver.findPath(query, { extraScene, searches, avoidsSpeedZones, hasTimeLimit });
      } finally {
        clock.endPhase('searchMs');
      }
      if (found.status !== 'solved') return found;
      const result = yield* postProcessor.postProcessResult(found, query, { smooth, extraScene });
      clock.endPhase('refineMs');
      return result;
    }
    const first = yield* runAttempt(false);
    if (first.status !== 'solved' || !speedZoneCost?.computeAddedLength(first.path.segments)) return first;
    // The search accepts the first analytic expansion of acceptable cost, and one through a speed zone is always
    // collision-free.
    const second = yield* catchTimeout(runAttempt(true));
    return second?.status === 'solved' && second.path.cost < first.path.cost ? second : first;
  }

  /**
   * Plans like `plan`, and also returns the expanded poses.
   * @returns The result, and the search trees from the start and from the goal.
   * @throws RoadspanError if an argument is invalid.
   */
  explore(start: PoseInput, goal: PoseInput | readonly PoseInput[], options: ExploreOptions = {}): Exploration {
    validateOptions('explore', options, exploreSchema);
    const { result, searches } = recordSearches<HybridSearch>((record) =>
      planQuery(this, start, goal, options, {
        search: (candidate: this, candidateOptions) =>
          record((list) => candidate.planDirect(start, goal, candidateOptions, list)),
      }),
    );
    return { result, fromStart: createSearchGraph(searches, 1), toGoal: createSearchGraph(searches, -1) };
  }

  /** Returns a planner with the same options for `world`, which reuses the cached data of unchanged regions. */
  updated(world: PlanarWorld): HybridAstarPlanner {
    return runSteps(this.updateInSteps(world));
  }

  /** @internal */
  *updateInSteps(world: PlanarWorld): Steps<HybridAstarPlanner> {
    const startTime = performance.now();
    const change = diffWorlds(this.builtFor, world);
    if (change) yield* getCollisionSceneInSteps(change.after);
    const planner = new HybridAstarPlanner(world, this.options);
    // `change` is stale if `world` was mutated during a pause.
    if (change?.after === planner.builtFor) planner.#solver.copyUnchangedCells(this.#solver, change);
    return recordUpdateStats(change ? 'repaired' : 'rebuilt', startTime, planner);
  }

  /** It keeps no graph between queries. `explore` shows that of one. */
  graph(): PlannerGraph {
    return { directed: true, vertexCount: 0, edgeCount: 0, vertex: () => [], edges: () => [] };
  }

  /** @internal */
  createSnapshot(): Snapshot {
    return { settings: { options: this.options }, sections: {} };
  }
}

/**
 * Creates a single-query planner for a vehicle, or for a car with a `turningRadius`.
 * @throws RoadspanError if `world` or `options` is invalid.
 */
export function createHybridAstar(world: PlanarWorld, options: HybridAstarOptions = {}): HybridAstarPlanner {
  checkPlanarWorld(world);
  validateOptions('hybrid-astar', options, hybridAstarOptionSchema);
  return new HybridAstarPlanner(world, options);
}

export function restoreHybridAstar(world: PlanarWorld, { settings }: Snapshot): HybridAstarPlanner {
  const { options } = settings as { options: HybridAstarOptions };
  validateOptions('hybrid-astar', options, { ...hybridAstarOptionSchema, robot: validateRobotShape });
  return new HybridAstarPlanner(world, options);
}

function resolveHybridSettings(world: PlanarWorld, options: HybridAstarOptions): RobotSettings {
  const { vehicle, turningRadius, reverse, reverseCost } = options;
  if (vehicle === undefined) {
    if (reverseCost !== undefined && !reverse) throwInvalidArgument('`reverseCost` has no effect without `reverse`');
    return {
      model: createCarModel(selectRobot(options.robot, world), turningRadius ?? 1, reverse ?? false),
      objective: resolveObjective(options, { inflationProfile: 'quadratic', isPostProcessed: true }),
    };
  }
  if (turningRadius !== undefined && !DRIVES[vehicle.drive].hasSteeredWheels)
    throwInvalidArgument(`\`turningRadius\` is for a car, but \`vehicle\` has the "drive" ${vehicle.drive}`);
  const changed = {
    ...vehicle,
    ...(turningRadius !== undefined && { turningRadius }),
    ...(reverse === true && { reverse }),
    ...(reverse === false && vehicle.reverse && { reverse, reverseCost: undefined, maxReverseSpeed: undefined }),
  };
  return resolveVehicle(world, changed, options);
}

function throwInvalidArgument(message: string): never {
  throw new RoadspanError('invalid-argument', message);
}
