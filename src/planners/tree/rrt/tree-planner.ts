// RRT-Connect as a `Planner`, in any space. It builds nothing: each query grows its own trees.
import { catchTimeout, runSteps, type Steps } from '../../../core/steps.js';
import { RoadspanError } from '../../../core/errors.js';
import type { Guarantee } from '../../../core/guarantee.js';
import { validateOptions, type Schema } from '../../../core/options.js';
import { planOptionSchema, type Planner, type PlannerGraph, type PlannerStats } from '../../../core/planner.js';
import type { PlanOptions } from '../../../core/planner.js';
import { reportProgress } from '../../../core/progress.js';
import type { PlanResult } from '../../../core/result.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { Path } from '../../../core/path.js';
import { createSpeedZoneCost } from '../../../cost/speed-zone-cost.js';
import type { RobotModel } from '../../../robot/robot-model.js';
import type { Objective } from '../../../robot/objective.js';
import type { PlanarSpace } from '../../../state-space/planar-space.js';
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import { diffWorlds } from '../../../collision/world-change.js';
import { validateExtraObstacles } from '../../../world/extra-obstacles.js';
import type { QueryPlanner } from '../../../query/query-context.js';
import { MarginFallback } from '../../../query/margin-fallback.js';
import { planQuery } from '../../../query/query.js';
import { recordUpdateStats } from '../../../world/world-planner.js';
import type { Obstacle, PlanarWorld } from '../../../world/world.js';
import { forbidGradedKeepouts } from '../../../world/zones/graded-keepouts.js';
import { createPlanarSetup } from '../../spaces/planar-setup.js';
import type { QuerySetup, SpaceSetup } from '../../spaces/setup.js';
import {
  exploreSchema,
  recordSearches,
  createTreeGraph,
  type Exploration,
  type ExploreOptions,
} from '../exploration.js';
import { resolveTreeSettings, type TreeOptions, type TreeSettings } from './options.js';
import { runTreeQuery } from './query.js';
import type { TreeSearch } from './search.js';
import type { Vertex } from './tree.js';

export interface TreePlanOptions extends PlanOptions {
  /** Obstacles besides the world's, for this query. Only in a planar world. */
  readonly obstacles?: readonly Obstacle[];
}

const ZONE_DETOUR_SAMPLES = 2000;
/** The limit for a search that a reduced margin can replace. */
const MAX_SAMPLES_WITH_FALLBACK = 2000;

const querySchema: Schema<TreePlanOptions> = { ...planOptionSchema, obstacles: validateExtraObstacles };

export class TreePlanner<State, PathType, Settings = object, World = undefined, Body = undefined> implements Planner<
  State,
  PathType
> {
  readonly name = 'rrt-connect';
  readonly guarantee: Guarantee;
  /** The resolved options, including defaults. */
  readonly options: Readonly<Settings & TreeSettings>;
  readonly world: World;
  readonly robot: Body;
  readonly stats: PlannerStats = { vertices: 0, edges: 0, buildMs: 0, bytes: 0 };
  /** @internal */
  readonly marginFallback: MarginFallback<QueryPlanner> | undefined;
  readonly #setup: SpaceSetup<State, PathType, Settings, World, Body>;

  /** @internal */
  constructor(setup: SpaceSetup<State, PathType, Settings, World, Body>, options: TreeOptions) {
    const { name, caveat } = setup.space;
    this.#setup = setup;
    this.world = setup.world;
    this.robot = setup.robot;
    this.options = Object.freeze({ ...setup.settings, ...resolveTreeSettings(options, name) });
    this.guarantee = { kind: 'none', against: `any other path${caveat ? `; ${caveat}` : ''}` };
    this.marginFallback = MarginFallback.create<QueryPlanner>(
      this as never,
      ({ margin }) => new TreePlanner(createPlanarSetup(this.builtFor!, { ...this.options, margin }), this.options),
    );
    reportProgress(options, 'preparing the space', 1, 1);
  }

  /**
   * Undefined outside a planar world, as is `objective`.
   * @internal
   */
  get model(): RobotModel {
    return this.#setup.model!;
  }

  /** @internal */
  get objective(): Objective {
    return this.#setup.objective!;
  }

  /** @internal */
  get builtFor(): PlanarWorld | undefined {
    const { createQuerySetup, space } = this.#setup;
    return createQuerySetup && (space as unknown as PlanarSpace).world;
  }

  plan(start: State, goal: State | readonly State[], options: TreePlanOptions = {}): PlanResult<PathType> {
    validateOptions('plan', options, querySchema);
    return planQuery(this as never, start as never, goal as never, options) as PlanResult<PathType>;
  }

  /** @internal */
  *planDirect(
    start: State,
    goal: State | readonly State[],
    options: TreePlanOptions,
    searches?: TreeSearch[],
  ): Steps<PlanResult<PathType>> {
    const { obstacles = [], ...planOptions } = options;
    const setup = this.#setup;
    if (obstacles.length > 0 && setup.createQuerySetup === undefined) {
      throw new RoadspanError('unknown-option', '`obstacles` is for planar worlds of polygons or cells');
    }
    const querySetup: QuerySetup<State, PathType> = setup.createQuerySetup?.(start, goal, planOptions, obstacles) ?? {
      space: setup.space,
    };
    const { space, postProcess } = querySetup;
    const endpoints = yield* space.resolveEndpoints(start, goal, planOptions);
    if ('status' in endpoints) {
      return endpoints.status === 'solved' && postProcess
        ? yield* postProcess(endpoints, planOptions.smooth ?? this.options.smooth)
        : endpoints;
    }
    const samples = Math.min(this.options.samples, this.marginFallback ? MAX_SAMPLES_WITH_FALLBACK : Infinity);
    const first = yield* runTreeQuery(
      { ...querySetup, treeSpace: setup.treeSpace ?? space, endpoints, searches },
      { ...this.options, samples },
      planOptions,
    );
    const zones = first.status === 'solved' ? this.#getZoneObstacles(first.path as Path) : undefined;
    if (zones === undefined) return first;

    // The trees connect straight through a speed zone, so search for a detour with the zones as obstacles.
    const detourSetup = setup.createQuerySetup!(start, goal, planOptions, [...obstacles, ...zones]);
    const settings = { ...this.options, samples: Math.min(this.options.samples, ZONE_DETOUR_SAMPLES) };
    function* planDetour(): Steps<PlanResult<PathType>> {
      const treeSpace = detourSetup.space;
      const detourEndpoints = yield* treeSpace.resolveEndpoints(start, goal, { ...planOptions, startTolerance: 0 });
      if ('status' in detourEndpoints) return first;
      const query = { ...detourSetup, postProcess, treeSpace, endpoints: detourEndpoints, searches };
      return yield* runTreeQuery(query, settings, planOptions);
    }
    const second = (yield* catchTimeout(planDetour())) ?? first;
    const getCost = (result: PlanResult<PathType>): number =>
      result.status === 'solved' ? (result.path as Path).cost : Infinity;
    return getCost(second) < getCost(first) ? second : first;
  }

  /**
   * Plans like `plan`, and also returns the trees grown for the initial path. They are empty if the direct motion is
   * free.
   * @throws RoadspanError if an argument is invalid.
   */
  explore(start: State, goal: State | readonly State[], options: ExploreOptions = {}): Exploration<PathType> {
    validateOptions('explore', options, exploreSchema);
    const { result, searches } = recordSearches<TreeSearch>((record) =>
      planQuery(this as never, start as never, goal as never, options, {
        search: (candidate: unknown, candidateOptions) =>
          record((list) => (candidate as this).planDirect(start, goal, candidateOptions, list) as Steps<PlanResult>),
      }),
    );
    const space = this.#setup.treeSpace ?? this.#setup.space;
    const createGraph = (tree: 'fromStart' | 'toGoal'): PlannerGraph =>
      createTreeGraph<Vertex>(
        searches.flatMap((search) => search[tree].vertices),
        tree === 'toGoal',
        {
          getCoordinates: ({ state }) => [...state],
          getLength: (from, to) => space.distance(from.state, 0, to.state, 0),
          getPath: space.createCurve && ((from, to) => space.createCurve!(from.state, to.state)),
        },
      );
    return {
      result: result as PlanResult<PathType>,
      fromStart: createGraph('fromStart'),
      toGoal: createGraph('toGoal'),
    };
  }

  /** The shapes of the world's speed zones, if the path loses time in any. */
  #getZoneObstacles(path: Path): Obstacle[] | undefined {
    const { builtFor } = this;
    const speedZoneCost = builtFor && createSpeedZoneCost(builtFor, this.model.limits?.maxSpeed);
    if (!speedZoneCost?.computeAddedLength(path.segments)) return undefined;
    return builtFor!.speedZones!.map((zone) =>
      'circle' in zone ? { circle: zone.circle, radius: zone.radius } : { polygon: zone.polygon, holes: zone.holes },
    );
  }

  /**
   * Returns a planner with the same options for another planar world, reusing the clearances of unchanged regions.
   * @throws RoadspanError if this planner is not in a planar world of polygons or cells.
   */
  updated(world: World): this {
    return runSteps(this.updateInSteps(world));
  }

  /** @internal */
  *updateInSteps(world: World): Steps<this> {
    const startTime = performance.now();
    const { builtFor } = this;
    if (builtFor === undefined) {
      throw new RoadspanError(
        'invalid-argument',
        'only a planner in a planar world of polygons or cells can be updated',
      );
    }
    const next = forbidGradedKeepouts(world as PlanarWorld);
    const change = diffWorlds(builtFor, next);
    if (change) yield* getCollisionSceneInSteps(change.after);
    const planner = new TreePlanner(createPlanarSetup(next, this.options as object), this.options);
    return recordUpdateStats(change ? 'repaired' : 'rebuilt', startTime, planner) as unknown as this;
  }

  /** It is empty, since no tree outlives its query. `explore` shows those of one. */
  graph(): PlannerGraph {
    const getVertex = (index: number): never => {
      throw new RoadspanError('invalid-argument', `there is no vertex ${index}: rrt-connect keeps no graph`);
    };
    return { directed: this.#setup.space.directed, vertexCount: 0, edgeCount: 0, vertex: getVertex, edges: () => [] };
  }

  /** @internal */
  createSnapshot(): Snapshot<{ readonly options: Settings & TreeSettings }> {
    return { settings: { options: this.options }, sections: {} };
  }

  /** @internal */
  createStatePath(waypoints: readonly unknown[]): PathType | undefined {
    return this.#setup.space.createPathFromWaypoints?.(waypoints as readonly State[]);
  }
}
