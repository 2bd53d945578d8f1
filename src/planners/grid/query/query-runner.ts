// Runs the queries of one grid planner, each with its own scratch memory.
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import type { PlanOptions } from '../../../core/planner.js';
import type { PlanResult, Solved } from '../../../core/result.js';
import type { Steps } from '../../../core/steps.js';
import type { PoseInput } from '../../../geometry/pose.js';
import { PostProcessor } from '../../../postprocessing/post-processor.js';
import type { Goals } from '../../../query/query-context.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import { parseQuery, satisfiesGoal, type PlanarQuery } from '../../../state-space/endpoints/query.js';
import { ScratchPool } from '../../../structures/scratch-pool.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { Grid } from '../grid.js';
import type { GridMethod } from '../method.js';
import type { GridSettings } from '../options.js';
import { createCellPathResult, GridQuery } from './grid-query.js';
import { OffGridChecker } from './off-grid.js';
import { RouteFinder } from './route-finder.js';
import { VehicleQuery } from './vehicle-query.js';

export class QueryRunner {
  private readonly routeFinders: ScratchPool<RouteFinder>;
  private readonly offGrid: OffGridChecker;
  /** Created on the first query rather than in the build, because it indexes the obstacles. */
  private postProcessor: PostProcessor | undefined;
  private isPrepared = false;

  constructor(
    private readonly world: PlanarWorld,
    private readonly grid: Grid,
    method: GridMethod,
    private readonly settings: GridSettings,
    private readonly vehicleSettings: RobotSettings | undefined,
  ) {
    this.routeFinders = new ScratchPool(() => new RouteFinder(grid, method));
    this.offGrid = new OffGridChecker(world, grid, settings.robot, settings.margin ?? 0, method.costFactors);
  }

  parseQuery(start: PoseInput, goal: Goals, options: PlanOptions): PlanarQuery {
    return parseQuery(start, goal, options, this.vehicleSettings !== undefined);
  }

  *solve(start: PoseInput, goal: Goals, options: PlanOptions): Steps<PlanResult> {
    const query = this.parseQuery(start, goal, options);
    if (!this.isPrepared) yield* this.prepare();
    const routeFinder = this.routeFinders.acquire();
    try {
      if (!this.isSingleSearch(query, options)) return yield* this.beginQuery(routeFinder, query, options).solve();
      // The same result as above, without five nested generators, which add 25% to a query of `hub-labels`.
      const { world, grid, settings, offGrid } = this;
      const goal = query.goals[0];
      const startCell = grid.getCell(query.start);
      const goalCell = grid.getCell(goal);
      routeFinder.beginQuery(options.profile);
      if (!routeFinder.beginSearch(startCell, goalCell))
        while (!routeFinder.advanceSearch()) yield routeFinder.work.take();
      const path = routeFinder.createPath(startCell, goalCell);
      yield routeFinder.work.take();
      if (!this.isPostProcessed(options)) return createCellPathResult(query, routeFinder, path, goal);
      const gridQuery = new GridQuery(world, settings, offGrid, routeFinder, query, options);
      const candidate = { path, goal, endsAtNeighbor: false };
      return yield* gridQuery.postProcess(candidate, options.exactEnds ?? settings.exactEnds);
    } finally {
      this.routeFinders.release(routeFinder);
    }
  }

  /** Answers a query that is a single search, with no generator at all. Returns undefined for any other query. */
  solveWithoutPause(start: PoseInput, inputGoal: Goals, options: PlanOptions): Solved | undefined {
    if (this.isPostProcessed(options) || options.goalTolerance || Array.isArray(inputGoal)) return undefined;
    const query = this.parseQuery(start, inputGoal, options);
    if (!this.isSingleSearch(query, options)) return undefined;
    const goal = query.goals[0];
    const startCell = this.grid.getCell(query.start);
    const goalCell = this.grid.getCell(goal);
    const routeFinder = this.routeFinders.acquire();
    try {
      routeFinder.beginQuery(options.profile);
      if (!routeFinder.beginSearch(startCell, goalCell)) while (!routeFinder.advanceSearch());
      return createCellPathResult(query, routeFinder, routeFinder.createPath(startCell, goalCell), goal);
    } finally {
      this.routeFinders.release(routeFinder);
    }
  }

  /** Returns the components that a query from `start` would search. */
  *findReachableComponents(start: PoseInput, goal: Goals, options: PlanOptions): Steps<Set<number>> {
    const query = this.parseQuery(start, goal, options);
    if (!this.isPrepared) yield* this.prepare();
    const routeFinder = this.routeFinders.acquire();
    try {
      return yield* this.beginQuery(routeFinder, query, options).findReachableComponents();
    } finally {
      this.routeFinders.release(routeFinder);
    }
  }

  /** Whether `query` needs only the route between the cells that contain its endpoints, and that route exists. */
  private isSingleSearch(query: PlanarQuery, options: PlanOptions): boolean {
    const { grid, settings } = this;
    const { start, goals } = query;
    if (this.vehicleSettings || goals.length > 1 || query.goalTolerance > 0) return false;
    if ((options.exactEnds ?? settings.exactEnds) && (settings.margin || query.startTolerance > 0)) return false;
    const component = grid.components[grid.getCell(start)];
    return (
      component !== 0 && component === grid.components[grid.getCell(goals[0])] && !satisfiesGoal(query, goals[0], start)
    );
  }

  private isPostProcessed({ smooth, exactEnds }: PlanOptions): boolean {
    return (smooth ?? this.settings.smooth) || (exactEnds ?? this.settings.exactEnds);
  }

  private beginQuery(routeFinder: RouteFinder, query: PlanarQuery, options: PlanOptions): GridQuery | VehicleQuery {
    const { world, settings, postProcessor } = this;
    routeFinder.beginQuery(options.profile);
    if (postProcessor === undefined) return new GridQuery(world, settings, this.offGrid, routeFinder, query, options);
    const { smooth = settings.smooth, exactEnds = settings.exactEnds } = options;
    return new VehicleQuery(world, routeFinder, postProcessor, query, { ...settings, smooth, exactEnds });
  }

  /** Indexes the obstacles, if the checks of endpoints need that. Those checks cannot pause. */
  private *prepare(): Steps<void> {
    const { world, vehicleSettings } = this;
    if (vehicleSettings || world.kind === 'polygons') yield* getCollisionSceneInSteps(world);
    if (vehicleSettings) this.postProcessor ??= new PostProcessor(world, vehicleSettings);
    this.isPrepared = true;
  }
}
