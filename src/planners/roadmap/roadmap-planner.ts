// A k-PRM* roadmap as a `Planner`, in any space.
import { WorkCounter } from '../../core/work-counter.js';
import { runSteps, TIMEOUT_ERROR, type Steps } from '../../core/steps.js';
import type { Path } from '../../core/path.js';
import { RoadspanError } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { validateOptions, createIntegerValidator, validatePositive } from '../../core/options.js';
import type { Guarantee } from '../../core/guarantee.js';
import { PhaseTimer } from '../../core/phase-timer.js';
import type { Planner, PlannerGraph } from '../../core/planner.js';
import type { PlanResult } from '../../core/result.js';
import type { Snapshot } from '../../core/snapshot.js';
import type { Point, PoseInput } from '../../geometry/pose.js';
import type { QueryPlanner } from '../../query/query-context.js';
import { MarginFallback } from '../../query/margin-fallback.js';
import { growQuery, planQuery } from '../../query/query.js';
import type { PlanarWorld } from '../../world/world.js';
import type { PlanarSpace } from '../../state-space/planar-space.js';
import { getCollisionSceneInSteps } from '../../collision/collision-scene.js';
import { diffWorlds } from '../../collision/world-change.js';
import { isMeshWorld } from '../spaces/mesh-hook.js';
import { createPlanarSetup } from '../spaces/planar-setup.js';
import { createPrmSetup } from './prm-setup.js';
import { iterateReachablePoses } from './reachable.js';
import { repairRoadmap } from './repair/repair.js';
import { createRoadmapBuilder, rebuildWithMoreSamples } from './initial-build.js';
import { FocusedSampler } from './focused-sampler.js';
import { createGraphView } from './graph-view.js';
import { resolveRoadmapSettings, type RoadmapOptions, type RoadmapSettings, type RoadmapStats } from './prm-options.js';
import {
  growSchema,
  growUntilSolvedSchema,
  querySchema,
  type GrowOptions,
  type GrowUntilSolvedOptions,
  type RoadmapPlanOptions,
} from './query-options.js';
import { RoadmapQuery } from './query.js';
import type { Growth } from './growth.js';
import type { Roadmap, RoadmapCounts } from './roadmap.js';
import { RoadmapSearch } from './search.js';
import type { Endpoints, Space } from '../../state-space/space.js';
import type { SpaceSetup } from '../spaces/setup.js';
import type { RobotModel } from '../../robot/robot-model.js';
import type { Objective } from '../../robot/objective.js';

/** A roadmap's stored form. Its options are all that is needed to make its space again. */
export type RoadmapSnapshot<Settings = object> = Snapshot<
  { readonly options: Settings & RoadmapSettings } & RoadmapCounts
>;

/** Samples that one query adds to a roadmap before it tries the one for the minimum margin. */
const MAX_GROWTH_WITH_FALLBACK = 4000;

const EXTRA_OBSTACLES_GUARANTEE: Guarantee = {
  kind: 'none',
  against: 'any other path: the spanner was built without the extra obstacles',
};

export class RoadmapPlanner<State, PathType, Settings = object, World = undefined, Body = undefined> implements Planner<
  State,
  PathType
> {
  readonly name = 'prm';
  readonly guarantee: Guarantee;
  /** The resolved options, including defaults. */
  readonly options: Readonly<Settings & RoadmapSettings>;
  readonly world: World;
  readonly robot: Body;
  /** @internal */
  marginFallback: MarginFallback<QueryPlanner> | undefined;
  readonly #setup: SpaceSetup<State, PathType, Settings, World, Body>;
  readonly #search = new RoadmapSearch();
  #roadmap: Roadmap;
  #buildMs = 0;
  #update: RoadmapStats['update'];

  /** @internal */
  constructor(
    setup: SpaceSetup<State, PathType, Settings, World, Body>,
    options: RoadmapOptions,
    createRoadmap: (space: Space, settings: RoadmapSettings) => Roadmap,
    isRestored = false,
  ) {
    const started = performance.now();
    const { space } = setup;
    this.#setup = setup;
    this.world = setup.world;
    this.robot = setup.robot;
    const settings = resolveRoadmapSettings(options, space.directed);
    const { spanner, stretch } = settings;
    const against = `the full k-PRM* roadmap of the same samples${setup.measure ? `, ${setup.measure}` : ''}${space.caveat ? `; ${space.caveat}` : ''}`;
    this.guarantee = spanner === 'none' ? { kind: 'optimal', against } : { kind: 'stretch', stretch, against };
    this.#roadmap = createRoadmap(space, settings);
    this.#roadmap.dropSpanner();
    const samples = this.#roadmap.fittedVertices || settings.samples;
    this.options = Object.freeze({ ...setup.settings, ...settings, samples });
    this.marginFallback = this.#createFallback();
    if (!isRestored) this.#buildMs = performance.now() - started;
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

  get stats(): RoadmapStats {
    const { liveCount: vertices, edgeCount: edges, bytes, candidateEdges, collisionChecks } = this.#roadmap;
    const update = this.#update && { update: this.#update };
    return { vertices, edges, buildMs: this.#buildMs, bytes, candidateEdges, collisionChecks, ...update };
  }

  plan(start: State, goal: State | readonly State[], options: RoadmapPlanOptions = {}): PlanResult<PathType> {
    validateOptions('plan', options, querySchema);
    return planQuery(this as never, start as never, goal as never, options) as PlanResult<PathType>;
  }

  /** @internal */
  *planDirect(start: State, goal: State | readonly State[], options: RoadmapPlanOptions): Steps<PlanResult<PathType>> {
    return yield* (yield* this.#prepareQuery(start, goal, options)).runQuery();
  }

  /** A build takes too long to repeat for intermediate margins, so the fallback has only the minimum one. */
  #createFallback(): MarginFallback<QueryPlanner> | undefined {
    const buildFallback = (overrides: object): QueryPlanner => {
      const { world } = this.#roadmap.space as PlanarSpace;
      return this.#rebuild(world, overrides) as unknown as QueryPlanner;
    };
    return MarginFallback.create(this as never, buildFallback, false);
  }

  /**
   * Returns a planner with the same options and guarantee for another planar world. This planner is unchanged.
   * @throws RoadspanError if this planner is not in a planar world of polygons or cells.
   */
  updated(world: World): this {
    return runSteps(this.updateInSteps(world));
  }

  /** @internal */
  *updateInSteps(world: World): Steps<this> {
    const started = performance.now();
    if (this.world === undefined || isMeshWorld(this.world)) {
      throw new RoadspanError('invalid-argument', '`updated` is for a roadmap in a planar world of polygons or cells');
    }
    const repaired = yield* this.#repair(world as PlanarWorld);
    const next = repaired ?? this.#rebuild(world as PlanarWorld);
    next.#update = repaired ? 'repaired' : 'rebuilt';
    next.#buildMs = performance.now() - started;
    return next;
  }

  /** Returns undefined if the change needs a rebuild. */
  *#repair(world: PlanarWorld): Steps<this | undefined> {
    const change = diffWorlds((this.#roadmap.space as PlanarSpace).validity.scene.world, world);
    if (change === undefined) return undefined;
    yield* getCollisionSceneInSteps(change.after);
    // `change.after` is a private copy, which saves a second comparison with `world`.
    const setup = { ...createPlanarSetup(change.after, this.options as object), world };
    const old = this.#roadmap;
    const roadmap = yield* old.restartOnGrowth(() =>
      repairRoadmap(old, setup.space as PlanarSpace, setup.settings, change),
    );
    return roadmap && (new RoadmapPlanner(setup, this.options, () => roadmap) as unknown as this);
  }

  /** Builds a planner from the resolved options, and adds as many samples as this roadmap has grown by. */
  #rebuild(world: PlanarWorld, overrides?: object): this {
    const { isAdaptive, vertexCount, addedVertices, fittedVertices } = this.#roadmap;
    const { samples } = this.options;
    const options: RoadmapOptions = { ...this.options, ...overrides, samples: isAdaptive ? undefined : samples };
    const setup = createPrmSetup(world, options);
    const planner = new RoadmapPlanner(setup, options, createRoadmapBuilder(setup, options));
    const growthCount = vertexCount - addedVertices - (isAdaptive ? fittedVertices : samples);
    if (growthCount > 0) planner.grow(growthCount, { onProgress: options.onProgress });
    return planner as unknown as this;
  }

  /** @internal */
  iterateReachablePoses(start: PoseInput, goal: Point, options: RoadmapPlanOptions): Iterable<PoseInput> {
    return iterateReachablePoses(this.#roadmap, this.#setup as never, start, goal, options);
  }

  /** @internal */
  createSnapshot(): RoadmapSnapshot<Settings> {
    const { settings, sections } = this.#roadmap.createSnapshot();
    return { settings: { options: this.options, ...settings }, sections };
  }

  /** @internal */
  createStatePath(waypoints: readonly unknown[]): PathType | undefined {
    return this.#setup.space.createPathFromWaypoints?.(waypoints as readonly State[]);
  }

  graph(): PlannerGraph {
    return createGraphView(this.#roadmap);
  }

  /**
   * Adds samples to the roadmap. The guarantee holds throughout, even after an abort.
   * @param samples The number of samples to add.
   * @throws RoadspanError if an argument is invalid or the total exceeds `LIMITS.samples`.
   */
  grow(samples: number, options: GrowOptions = {}): void {
    createIntegerValidator(0, LIMITS.samples)(samples, 'samples');
    validateOptions('grow', options, growSchema);
    checkLimit('samples', this.#roadmap.vertexCount + samples, LIMITS.samples);
    this.marginFallback = this.#createFallback();
    runSteps(this.#extendRoadmap(samples, options.mode, options));
  }

  /**
   * Alternates planning and growth until there is a path. Except in `iterative` mode, most new samples lie around the
   * start, the goal and narrow passages. They remain for later queries.
   * @returns The path, or a failure such as `timeout` after `options.timeLimit` seconds.
   * @throws RoadspanError if `options.timeLimit` is missing or an argument is invalid.
   */
  growUntilSolved(start: State, goal: State | readonly State[], options: GrowUntilSolvedOptions): PlanResult<PathType> {
    validateOptions('growUntilSolved', options, growUntilSolvedSchema);
    validatePositive(options.timeLimit, 'timeLimit');
    return growQuery(this as never, start as never, goal as never, options) as PlanResult<PathType>;
  }

  /** @internal */
  *growDirect(
    start: State,
    goal: State | readonly State[],
    options: GrowUntilSolvedOptions,
  ): Steps<PlanResult<PathType>> {
    const { mode, onProgress, signal, ...planOptions } = options;
    const work = new WorkCounter();
    const { space, endpoints, runQuery } = yield* this.#prepareQuery(start, goal, planOptions);
    const changedSpace = space.isEdgeStillFree && space;
    let focusedSampler: FocusedSampler | undefined;
    for (let added = 0; ;) {
      const result = yield* runQuery();
      if (result.status !== 'no-path' || endpoints === undefined) return result;
      const size = this.#roadmap.vertexCount;
      // Geometric growth keeps the total cost of the failed queries proportional to the roadmap size.
      const requestedStep = mode === 'iterative' ? size : (added >> 2) + (size >> 5);
      const step = Math.min(Math.max(256, requestedStep), LIMITS.samples - size);
      if (step === 0 || (this.marginFallback && added >= MAX_GROWTH_WITH_FALLBACK)) return result;
      // Growth in `iterative` mode may replace the roadmap while this query is paused.
      while (mode !== 'iterative') {
        if (focusedSampler?.roadmap !== this.#roadmap) {
          focusedSampler = new FocusedSampler(this.#roadmap, space, work);
          yield* focusedSampler.addSeeds(endpoints);
        }
        yield* focusedSampler.updateReachableSets();
        if (focusedSampler.roadmap === this.#roadmap) break;
      }
      yield* this.#extendRoadmap(step, mode, { onProgress, signal, work, sampler: focusedSampler, changedSpace });
      added += step;
    }
  }

  /** Validates a query once. `endpoints` is absent if the result does not depend on the roadmap. */
  *#prepareQuery(
    start: State,
    goal: State | readonly State[],
    { obstacles, ...options }: RoadmapPlanOptions,
  ): Steps<{
    space: Space<State, PathType>;
    endpoints?: Endpoints<PathType>;
    runQuery: () => Steps<PlanResult<PathType>>;
  }> {
    const changed = obstacles !== undefined && obstacles.length > 0;
    const setup = this.#setup;
    if (changed && setup.createQuerySetup === undefined) {
      throw new RoadspanError('unknown-option', '`obstacles` is for planar worlds of polygons or cells');
    }
    const { space, postProcess, skipsDirectMotion } = setup.createQuerySetup?.(
      start,
      goal,
      options,
      obstacles ?? [],
    ) ?? {
      space: setup.space,
    };
    const smooth = options.smooth ?? this.options.smooth;
    function* completeResult(found: PlanResult<PathType>): Steps<PlanResult<PathType>> {
      if (found.status !== 'solved') return found;
      const clock = new PhaseTimer(options.profile);
      const result = postProcess ? yield* postProcess(found, smooth) : found;
      clock.endPhase('refineMs');
      return changed ? { ...result, guarantee: EXTRA_OBSTACLES_GUARANTEE } : result;
    }
    const endpoints = yield* space.resolveEndpoints(start, goal, options);
    if ('status' in endpoints) return { space, runQuery: () => completeResult(endpoints) };
    const toPose = ([x, y, theta]: Float64Array): State => ({ x, y, theta }) as State;
    const getEndpointPairSpace = (from: Float64Array, to: Float64Array): Space<State, PathType> =>
      setup.createQuerySetup!(toPose(from), toPose(to), {}, obstacles ?? []).space;
    const isMarginRelaxed = space !== setup.space && (this.options as { margin?: number }).margin;
    const createRoadmapQuery = (skipsDirect: boolean): RoadmapQuery<State, PathType> =>
      new RoadmapQuery(
        space,
        this.#search,
        postProcess === undefined,
        isMarginRelaxed ? getEndpointPairSpace : undefined,
        skipsDirect,
      );
    const query = createRoadmapQuery(false);
    const detourQuery = smooth && skipsDirectMotion ? createRoadmapQuery(true) : undefined;
    const getRoadmap = (): Roadmap => this.#roadmap;
    return {
      space,
      endpoints,
      *runQuery() {
        const found = yield* query.runQuery(getRoadmap(), endpoints, { ...options, smooth });
        const result = yield* completeResult(found);
        if (detourQuery === undefined || result.status !== 'solved') return result;
        try {
          const detour = yield* detourQuery.runQuery(getRoadmap(), endpoints, { ...options, smooth });
          if (getCost(detour) === getCost(found)) return result;
          const completed = yield* completeResult(detour);
          return getCost(completed) < getCost(result) ? completed : result;
        } catch (error) {
          if (error !== TIMEOUT_ERROR) throw error;
          return result;
        }
      },
    };
  }

  *#extendRoadmap(samples: number, mode: GrowOptions['mode'], growth: Growth): Steps<void> {
    const started = performance.now();
    try {
      const roadmap = this.#roadmap;
      if (mode === 'iterative') this.#roadmap = yield* rebuildWithMoreSamples(roadmap, samples, growth);
      else {
        // Later samples will depend on the passage samples that repairs added, so these become permanent.
        roadmap.repairState &&= { ...roadmap.repairState, gapSamples: new Float64Array(0) };
        yield* roadmap.addVerticesInSteps(samples, growth);
      }
    } finally {
      this.#buildMs += performance.now() - started;
    }
  }
}

/** Only for planar paths. */
function getCost(result: PlanResult<unknown>): number {
  return result.status === 'solved' ? (result.path as Path).cost : Infinity;
}
