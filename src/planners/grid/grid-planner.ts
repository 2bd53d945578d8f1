// The planner class of the grid family, which wraps any grid method.
import { runSteps, type Steps } from '../../core/steps.js';
import { RoadspanError } from '../../core/errors.js';
import { isRecord, validateOptions } from '../../core/options.js';
import type { Guarantee } from '../../core/guarantee.js';
import { isCompositeQuery, type PlannerGraph, type PlannerStats, type PlanOptions } from '../../core/planner.js';
import type { PlanResult } from '../../core/result.js';
import type { Snapshot } from '../../core/snapshot.js';
import type { Point, PoseInput } from '../../geometry/pose.js';
import type { Segment } from '../../geometry/segment.js';
import { sumByteLengths } from '../../structures/arrays.js';
import { wrapAllocationError } from '../../world/cells/out-of-memory.js';
import { validateExtraObstacles, createExtraObstacleWorld } from '../../world/extra-obstacles.js';
import type { Robot } from '../../robot/robot.js';
import { getWorldCopy } from '../../collision/collision-scene.js';
import type { QueryPlanner } from '../../query/query-context.js';
import { MarginFallback } from '../../query/margin-fallback.js';
import { planQuery } from '../../query/query.js';
import { recordUpdateStats, type UpdatablePlanner } from '../../world/world-planner.js';
import { checkPlanarWorld, type Obstacle, type PlanarWorld } from '../../world/world.js';
import { enableMaskCosts, forbidGradedKeepouts } from '../../world/zones/graded-keepouts.js';
import { extractCorners, createPolylinePath } from './query/grid-path.js';
import { QueryRunner } from './query/query-runner.js';
import { iterateNearestCenters } from './query/reachable.js';
import { addObstacles } from '../../world/add-obstacles.js';
import { readGridRobotSettings } from './vehicle-settings.js';
import { buildSnapshot, repairSnapshot } from './grid-snapshot.js';
import { Grid } from './grid.js';
import { createGridGuarantee } from './guarantee.js';
import { getSection } from '../../core/section-validation.js';
import type { RobotModel } from '../../robot/robot-model.js';
import type { Objective } from '../../robot/objective.js';
import type { SearchResolution } from '../../query/query-robot.js';
import { type GridMetrics, type GridMethod, type GridMethodKind } from './method.js';
import { gridOptionSchema, type GridOptions, type GridSettings } from './options.js';
import { ASTAR } from './search/astar-method.js';
import { validateGridSnapshot, type StoredSettings } from './stored-grid.js';

export type GridStats = PlannerStats & GridMetrics;

export interface GridPlanOptions extends PlanOptions {
  /** `astar` and `ssg`: extra obstacles for this query only. */
  readonly obstacles?: readonly Obstacle[];
}

const NO_OPTIONS: PlanOptions = {};

/** Plans between cell centers. `MethodOptions` holds the options specific to its method. */
export class GridPlanner<
  Name extends string = string,
  MethodOptions extends object = object,
> implements UpdatablePlanner {
  readonly name: Name;
  readonly options: GridSettings & MethodOptions;
  readonly robot: Robot;
  readonly guarantee: Guarantee;
  readonly stats: GridStats;
  /** @internal */
  readonly model: RobotModel;
  /** @internal */
  readonly objective: Objective;
  /** @internal */
  readonly grid: Grid;
  /** @internal */
  readonly method: GridMethod;
  readonly world: PlanarWorld;
  /** @internal */
  readonly builtFor: PlanarWorld;
  /** @internal */
  readonly marginFallback: MarginFallback<QueryPlanner> | undefined;
  readonly #kind: GridMethodKind<Name, MethodOptions>;
  readonly #snapshot: Snapshot<StoredSettings<MethodOptions>>;
  readonly #queries: QueryRunner;
  /** The planner repaired for the latest query's `obstacles`, cached since the next query often has the same. */
  #obstaclePlannerCache: { readonly key: string; readonly planner: GridPlanner<Name, MethodOptions> } | undefined;

  /** @internal */
  constructor(
    kind: GridMethodKind<Name, MethodOptions>,
    world: PlanarWorld,
    stored: Snapshot<StoredSettings<MethodOptions>>,
    startTime: number,
  ) {
    const { sections, settings } = stored;
    const { options, shape, figures } = settings;
    const size = (shape.width + 2) * (shape.height + 2);
    const components = getSection(sections, 'components', Int32Array, size);
    this.grid = new Grid(shape, options.connectivity, components, getSection(sections, 'moves', Uint8Array, size));
    this.name = kind.name;
    this.world = world;
    this.builtFor = getWorldCopy(world);
    ({ model: this.model, objective: this.objective } = readGridRobotSettings(this.builtFor, settings));
    this.method = kind.createMethod(this.grid, sections, options, this.builtFor, this);
    this.guarantee = createGridGuarantee(this.grid, this.method, this, this.builtFor);
    this.options = Object.freeze(options);
    this.robot = options.robot;
    this.#kind = kind;
    this.#snapshot = stored;
    const vehicleSettings = this.objective.isPostProcessed ? this : undefined;
    this.#queries = new QueryRunner(this.builtFor, this.grid, this.method, options, vehicleSettings);
    // `astar` searches the same grid, and builds fast enough to do so within a query.
    this.marginFallback = MarginFallback.create<QueryPlanner>(this, (overrides) => {
      const shared = Object.entries(this.options).filter(([name]) => name in gridOptionSchema);
      return createGridPlanner(ASTAR, this.builtFor, { ...Object.fromEntries(shared), ...overrides });
    });
    this.stats = { ...figures, buildMs: performance.now() - startTime, bytes: sumByteLengths(Object.values(sections)) };
  }

  /** @internal */
  get plansPolylines(): boolean {
    return true;
  }

  plan(start: PoseInput, goal: PoseInput | readonly PoseInput[], options: GridPlanOptions = NO_OPTIONS): PlanResult {
    const isSingleSearch =
      isRecord(options) &&
      options.timeLimit === undefined &&
      options.obstacles === undefined &&
      !isCompositeQuery(options);
    const result = isSingleSearch ? this.#queries.solveWithoutPause(start, goal, options) : undefined;
    return result ?? planQuery(this, start, goal, options);
  }

  /** @internal */
  planDirect(start: PoseInput, goal: PoseInput | readonly PoseInput[], options: GridPlanOptions): Steps<PlanResult> {
    return options?.obstacles === undefined
      ? this.#queries.solve(start, goal, options)
      : this.#solveWithObstacles(start, goal, options);
  }

  *#solveWithObstacles(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    { obstacles, ...options }: GridPlanOptions,
  ): Steps<PlanResult> {
    // Reject an invalid query before the repair.
    this.#queries.parseQuery(start, goal, options);
    const planner = yield* this.#getPlannerWithObstacles(obstacles!);
    return yield* planner.#queries.solve(start, goal, options);
  }

  /** @internal */
  iterateReachablePoses(
    start: PoseInput,
    goal: Point,
    { obstacles, ...options }: GridPlanOptions,
  ): Iterable<PoseInput> {
    const planner = obstacles === undefined ? this : runSteps(this.#getPlannerWithObstacles(obstacles));
    const components = runSteps(planner.#queries.findReachableComponents(start, goal, options));
    return iterateNearestCenters(planner.grid, components, goal);
  }

  updated(world: PlanarWorld): GridPlanner<Name, MethodOptions> {
    return runSteps(this.updateInSteps(world));
  }

  /** @internal A rebuild is one long step. */
  *updateInSteps(inputWorld: PlanarWorld): Steps<GridPlanner<Name, MethodOptions>> {
    const startTime = performance.now();
    const kind = this.#kind;
    const world = kind.searchesPoseCosts ? inputWorld : forbidGradedKeepouts(inputWorld);
    try {
      const repaired = yield* repairSnapshot(kind, this, this.#snapshot, world);
      if (repaired !== undefined)
        return recordUpdateStats('repaired', startTime, new GridPlanner(kind, world, repaired, startTime));
    } catch (error) {
      throw wrapAllocationError(error, kind.name, world);
    }
    checkPlanarWorld(world);
    // An occupancy map has its own resolution, which may differ from the previous one.
    const options = world.kind === 'occupancy' ? { ...this.options, resolution: undefined } : this.options;
    return recordUpdateStats('rebuilt', startTime, createGridPlanner(kind, world, options));
  }

  *#getPlannerWithObstacles(obstacles: readonly Obstacle[]): Steps<GridPlanner<Name, MethodOptions>> {
    if (this.#kind.repairSections === undefined) {
      const remedy = 'use astar or ssg, or add them with updateWorld and call `updated`';
      throw new RoadspanError('unknown-option', `${this.name} does not take the option \`obstacles\`; ${remedy}`);
    }
    validateExtraObstacles(obstacles, 'obstacles');
    if (obstacles.length === 0) return this;
    const extraObstacles = createExtraObstacleWorld(this.builtFor, obstacles).obstacles;
    const key = JSON.stringify(extraObstacles);
    if (this.#obstaclePlannerCache?.key === key) return this.#obstaclePlannerCache.planner;
    const planner = yield* this.updateInSteps(addObstacles(this.builtFor, extraObstacles));
    this.#obstaclePlannerCache = { key, planner };
    return planner;
  }

  /** @internal */
  getSearchResolution(): SearchResolution {
    return { resolution: this.options.resolution };
  }

  graph(): PlannerGraph {
    return this.method.getGraph();
  }

  /** @internal */
  createSnapshot(): Snapshot {
    return this.#snapshot;
  }

  /** @internal */
  decodeRecord(cells: Int32Array): readonly Segment[] {
    return createPolylinePath(extractCorners(this.grid, cells)).segments;
  }
}

/** @internal */
export function createGridPlanner<Name extends string, MethodOptions extends object>(
  kind: GridMethodKind<Name, MethodOptions>,
  world: PlanarWorld,
  input: GridOptions & Partial<MethodOptions>,
): GridPlanner<Name, MethodOptions> {
  const startTime = performance.now();
  checkPlanarWorld(world);
  validateOptions(kind.name, input, kind.schema);
  try {
    const [map, options] = kind.searchesPoseCosts
      ? [world, enableMaskCosts(world, input)]
      : [forbidGradedKeepouts(world), input];
    return new GridPlanner(kind, map, buildSnapshot(kind, map, options), startTime);
  } catch (error) {
    throw wrapAllocationError(error, kind.name, world);
  }
}

/** @internal */
export function restoreGridPlanner<Name extends string, MethodOptions extends object>(
  kind: GridMethodKind<Name, MethodOptions>,
  world: PlanarWorld,
  snapshot: Snapshot,
): GridPlanner<Name, MethodOptions> {
  const startTime = performance.now();
  return new GridPlanner(kind, world, validateGridSnapshot(kind, world, snapshot), startTime);
}
