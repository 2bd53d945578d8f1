// Base class of the lattice planners: everything except the search.
import { runSteps, throwIfExpired, yieldWork, type Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { PhaseTimer } from '../../core/phase-timer.js';
import type { Guarantee } from '../../core/guarantee.js';
import { validateOptions, type Schema } from '../../core/options.js';
import { computeDeadline, type BuildControl } from '../../core/progress.js';
import { planOptionSchema, type PlannerGraph, type PlannerStats, type PlanOptions } from '../../core/planner.js';
import { isInside } from '../../state-space/endpoints/endpoint-resolution.js';
import { parseQuery, type PlanarQuery } from '../../state-space/endpoints/query.js';
import type { PlanResult } from '../../core/result.js';
import type { Snapshot } from '../../core/snapshot.js';
import type { Pose, PoseInput } from '../../geometry/pose.js';
import type { Segment } from '../../geometry/segment.js';
import type { RobotModel } from '../../robot/robot-model.js';
import type { Objective } from '../../robot/objective.js';
import type { SearchResolution } from '../../query/query-robot.js';
import { readLatticeRobotSettings } from './robot-settings.js';
import type { SharedSettings } from './stored-lattice.js';
import { MotionRates } from '../../cost/lattice-cost.js';
import { computeTurnWeight } from '../../cost/driving-cost.js';
import type { Robot } from '../../robot/robot.js';
import { getWorldCopy } from '../../collision/collision-scene.js';
import { diffWorlds } from '../../collision/world-change.js';
import { type WorldChange } from '../../world/world-diff.js';
import { validateExtraObstacles, createExtraObstacleWorld } from '../../world/extra-obstacles.js';
import type { Obstacle, PlanarWorld } from '../../world/world.js';
import type { QueryPlanner } from '../../query/query-context.js';
import { MarginFallback } from '../../query/margin-fallback.js';
import { planQuery } from '../../query/query.js';
import { recordUpdateStats, type UpdatablePlanner } from '../../world/world-planner.js';
import type { MoveCostFactors } from './search/cell-costs.js';
import { findReachableStates } from './search/reachable-states.js';
import { iterateNearestPoses } from './query/nearest-poses.js';
import { toSegments } from './query/chain-path.js';
import { sampleQueries, type Components } from './components.js';
import { LatticeQuery } from './query/lattice-query.js';
import type { SearchResult, StateQuery } from './query/state-query.js';
import type { Lattice } from './lattice.js';
import { toRebuildOptions, type Resolved, type SharedLatticeOptions } from './options.js';
import {
  createQueryDependencies,
  addExtraObstacles,
  type QueryDependencies,
  type SearchBackend,
} from './query/query-dependencies.js';
import { createObstacleChange } from './repair/obstacle-change.js';

export interface LatticeStats extends PlannerStats {
  /** The number of collision-free states. */
  readonly states: number;
  /** The number of collision-free moves. */
  readonly moves: number;
  /** The number of states in the largest strongly connected component. */
  readonly largestComponent: number;
}

export interface LatticePlanOptions extends PlanOptions {
  /** Additional obstacles for this query. `lattice-sg` does not support them. */
  readonly obstacles?: readonly Obstacle[];
}

const querySchema: Schema<LatticePlanOptions> = { ...planOptionSchema, obstacles: validateExtraObstacles };

/** Work units of validating a query and snapping its endpoints. */
const SETUP_WORK = 20;

export abstract class BaseLatticePlanner implements UpdatablePlanner {
  abstract readonly name: string;
  abstract readonly guarantee: Guarantee;
  abstract readonly stats: LatticeStats;
  abstract readonly options: Resolved<SharedLatticeOptions>;
  readonly world: PlanarWorld;
  /** @internal */
  readonly builtFor: PlanarWorld;
  /** @internal */
  protected readonly lattice: Lattice;
  /** @internal */
  protected cellCosts: MoveCostFactors | undefined;
  /** @internal */
  readonly model: RobotModel;
  /** @internal */
  readonly objective: Objective;
  #dependencies: QueryDependencies | undefined;
  #marginFallback: MarginFallback<QueryPlanner> | undefined;
  /** Cached for the last query with `obstacles`, since the next query often has the same. */
  #extraObstacleCache: { readonly obstacles: string; readonly dependencies: QueryDependencies } | undefined;

  /** @internal */
  constructor(world: PlanarWorld, lattice: Lattice, settings: SharedSettings) {
    this.world = world;
    this.builtFor = getWorldCopy(world);
    this.lattice = lattice;
    ({ model: this.model, objective: this.objective } = readLatticeRobotSettings(this.builtFor, settings));
  }

  get robot(): Robot {
    return this.options.robot;
  }

  plan(start: PoseInput, goal: PoseInput | readonly PoseInput[], options: LatticePlanOptions = {}): PlanResult {
    return planQuery(this, start, goal, options);
  }

  /** @internal */
  get marginFallback(): MarginFallback<QueryPlanner> | undefined {
    return (this.#marginFallback ??= MarginFallback.create<QueryPlanner>(this, (overrides) =>
      this.createFallback({ ...toRebuildOptions(this.options, this.builtFor), ...overrides }),
    ));
  }

  /** @internal */
  *planDirect(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: LatticePlanOptions,
  ): Steps<PlanResult> {
    const query = this.readQuery(start, goal, options);
    const { exactEnds = this.options.exactEnds, smooth = this.options.smooth } = options;
    const work = new WorkCounter();
    const clock = new PhaseTimer(options.profile);
    // This yield lets a timeout end a series of queries that are each too short to yield.
    yield SETUP_WORK;
    const dependencies = options.obstacles?.length
      ? yield* this.getDependenciesWithObstacles(options.obstacles, work, computeDeadline(options.timeLimit))
      : this.getDependencies();
    const result = yield* new LatticeQuery(dependencies, query, exactEnds, smooth, work, clock).solveQuery();
    yield* yieldWork(work.take());
    return result;
  }

  updated(world: PlanarWorld): this {
    return runSteps(this.updateInSteps(world));
  }

  /**
   * A repair can pause, but a rebuild is one step.
   * @internal
   */
  *updateInSteps(world: PlanarWorld): Steps<this> {
    const startTime = performance.now();
    const change = diffWorlds(this.builtFor, world);
    const repaired = change && (yield* this.repairPlanner(world, change, new WorkCounter()));
    return recordUpdateStats(repaired ? 'repaired' : 'rebuilt', startTime, repaired ?? this.rebuildPlanner(world, {}));
  }

  /** @internal */
  getSearchResolution(): SearchResolution {
    const { controlSet, turnInPlaceCost } = this.lattice.layout;
    const turnWeight = computeTurnWeight(this.objective.steeringCost, this.model.kinematics.turningRadius);
    const rates = new MotionRates(controlSet.primitives, turnInPlaceCost, turnWeight);
    return {
      resolution: this.lattice.resolution,
      headingCount: controlSet.headings.length,
      computeMotionCost: (segments) => rates.computeCost(segments),
    };
  }

  abstract graph(): PlannerGraph;

  /** @internal */
  abstract createSnapshot(): Snapshot;

  /**
   * Yields the poses of the states reachable from `start`, by ascending distance from `goal`.
   * @internal
   */
  *iterateReachablePoses(start: PoseInput, goal: PoseInput, options: LatticePlanOptions): Iterable<PoseInput> {
    const query = this.readQuery(start, goal, options);
    const { exactEnds = this.options.exactEnds } = options;
    const work = new WorkCounter();
    const dependencies = options.obstacles?.length
      ? runSteps(this.getDependenciesWithObstacles(options.obstacles, work, Infinity))
      : this.getDependencies();
    const starts = runSteps(
      new LatticeQuery(dependencies, query, exactEnds, false, work, new PhaseTimer(undefined)).listStartStates(),
    );
    if (starts.length === 0) return;
    const { theta = Math.atan2(goal.y - start.y, goal.x - start.x) } = goal;
    for (const pose of iterateNearestPoses(
      dependencies.lattice,
      runSteps(findReachableStates(dependencies.lattice, starts, false, work)),
      goal,
      theta,
    )) {
      if (isInside(dependencies.world, pose)) yield pose;
    }
  }

  /** @internal */
  decodeRecord([start, ...primitives]: Int32Array): readonly Segment[] {
    return toSegments(this.lattice, { start, primitives });
  }

  /**
   * Queries between states of the largest component.
   * @internal
   */
  sampleRandomQueries(count: number, seed: number): { start: Pose; goal: Pose }[] {
    return sampleQueries(this.lattice, this.getComponents(), count, seed);
  }

  /** @internal */
  protected abstract getComponents(): Components;

  /** @internal */
  protected abstract findChain(query: StateQuery): Steps<SearchResult>;

  /**
   * Returns the planner repaired for `change`, or undefined if it must be rebuilt.
   * @internal
   */
  protected abstract repairPlanner(world: PlanarWorld, change: WorldChange, work: WorkCounter): Steps<this | undefined>;

  /** @internal */
  protected abstract buildPlanner(world: PlanarWorld, options: SharedLatticeOptions): this;

  /**
   * Creates the planner for a reduced margin. It is always a `lattice`, whose build is short enough for a query.
   * @internal
   */
  protected abstract createFallback(options: SharedLatticeOptions): QueryPlanner;

  private rebuildPlanner(world: PlanarWorld, control: BuildControl): this {
    return this.buildPlanner(world, { ...toRebuildOptions(this.options, world), ...control });
  }

  private readQuery(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: LatticePlanOptions,
  ): PlanarQuery {
    if (this.name === 'lattice-sg') return parseQuery(start, goal, options, true);
    validateOptions('plan', options, querySchema);
    const baseOptions = { ...options };
    delete baseOptions.obstacles;
    return parseQuery(start, goal, baseOptions, true);
  }

  private getDependencies(): QueryDependencies {
    return (this.#dependencies ??= createQueryDependencies(this.builtFor, this, this.createSearchBackend()));
  }

  /**
   * The search uses a planner repaired for `extraObstacles`. All other steps check against their exact shapes. A
   * rebuild cannot pause, so it checks `deadline` itself.
   */
  private *getDependenciesWithObstacles(
    extraObstacles: readonly Obstacle[],
    work: WorkCounter,
    deadline: number,
  ): Steps<QueryDependencies> {
    const extraWorld = createExtraObstacleWorld(this.builtFor, extraObstacles);
    const obstacles = JSON.stringify(extraWorld.obstacles);
    if (this.#extraObstacleCache?.obstacles === obstacles) return this.#extraObstacleCache.dependencies;
    const change = createObstacleChange(this.builtFor, extraWorld.obstacles);
    const control = { onProgress: () => throwIfExpired(deadline) };
    const repaired =
      (yield* this.repairPlanner(change.after, change, work)) ?? this.rebuildPlanner(change.after, control);
    this.#extraObstacleCache = {
      obstacles,
      dependencies: addExtraObstacles(this.getDependencies(), extraWorld, repaired.createSearchBackend()),
    };
    return this.#extraObstacleCache.dependencies;
  }

  private createSearchBackend(): SearchBackend {
    return { lattice: this.lattice, cellCosts: this.cellCosts, findChain: (query) => this.findChain(query) };
  }
}

/**
 * `stretch` is `Infinity` for a complete planner without a cost bound. `caveat` qualifies the cost that the guarantee
 * refers to.
 * @internal
 */
export function createLatticeGuarantee(stretch: number, caveat?: string): Guarantee {
  const against = `the paths of the lattice${caveat ? `, ${caveat}` : ''}`;
  if (stretch === Infinity) return { kind: 'complete', against };
  return stretch === 1 ? { kind: 'optimal', against } : { kind: 'stretch', stretch, against };
}
