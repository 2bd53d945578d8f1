// Runs a query on any grid method: maps the endpoints to cells, and the best route to a result.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { Path } from '../../../core/path.js';
import type { PlanOptions } from '../../../core/planner.js';
import { createSceneChecker } from '../../../collision/checker.js';
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import { planFromShiftedStart } from '../../../state-space/endpoints/shifted-start.js';
import {
  resolveQueryInSteps,
  isInside,
  type EndpointPolicy,
} from '../../../state-space/endpoints/endpoint-resolution.js';
import { createSolvedResult, type Goal, type PlanarQuery } from '../../../state-space/endpoints/query.js';
import { type NoPath, type PlanResult, type Endpoint, type Solved, type Unsolved } from '../../../core/result.js';
import type { Point, Pose } from '../../../geometry/pose.js';
import type { PathEnd } from '../../../collision/footprint-margin.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { GridPath } from './grid-path.js';
import { createGridNoPathResult, explainBlockedEndpoint } from './grid-failures.js';
import type { Grid } from '../grid.js';
import { computeDistanceToCenter, findFreeCellsNear, findNearestFreeCell } from './nearby-cells.js';
import type { OffGridChecker } from './off-grid.js';
import type { GridSettings } from '../options.js';
import type { RouteFinder } from './route-finder.js';

/** Rounding tolerance, as a fraction of a cell. */
const EPSILON = 1e-9;

export const GRID_ENDPOINT_POLICY: EndpointPolicy = { rejectsOutOfBoundsFirst: false, reportedGoal: 'first-inside' };

/** The best route from one cell. */
interface RouteCandidate {
  readonly path: GridPath;
  readonly goal: Goal;
  /** Whether it ends at a neighboring cell that does not itself satisfy the goal. */
  readonly endsAtNeighbor: boolean;
}

/** One instance per query. */
export class GridQuery {
  private readonly grid: Grid;
  private readonly work: WorkCounter;
  private readonly exactEnds: boolean;
  private readonly smooth: boolean;
  /** Whether an endpoint without a usable cell is connected to a nearby one. A margin must not block an endpoint. */
  private readonly canUseNeighbors: boolean;
  /** Whether the line from an endpoint to the center of its cell may penetrate the margin. */
  private readonly checksEndpointCells: boolean;

  constructor(
    private readonly world: PlanarWorld,
    private readonly settings: GridSettings,
    private readonly offGrid: OffGridChecker,
    private readonly routeFinder: RouteFinder,
    private readonly query: PlanarQuery,
    private readonly options: PlanOptions,
  ) {
    this.grid = routeFinder.grid;
    this.work = routeFinder.work;
    this.exactEnds = options.exactEnds ?? settings.exactEnds;
    this.smooth = options.smooth ?? settings.smooth;
    this.canUseNeighbors = this.exactEnds || Boolean(settings.margin);
    this.checksEndpointCells = this.exactEnds && Boolean(settings.margin);
  }

  solve(): Steps<PlanResult> {
    const { world, query } = this;
    return this.exactEnds && query.startTolerance > 0 && isInside(world, query.start)
      ? this.solveWithStartShift()
      : resolveQueryInSteps(world, query, GRID_ENDPOINT_POLICY, this);
  }

  private *solveWithStartShift(): Steps<PlanResult> {
    const { world, query, settings, offGrid, routeFinder, options } = this;
    if (!offGrid.isPointFree(query.start)) {
      const checker = createSceneChecker(yield* getCollisionSceneInSteps(world), settings.robot, settings.margin ?? 0);
      const result = yield* planFromShiftedStart(
        query,
        ({ x, y }) => checker.isPoseFree(x, y, 0),
        (shifted) => new GridQuery(world, settings, offGrid, routeFinder, shifted, options).solve(),
      );
      if (result !== undefined) return result;
    }
    return yield* resolveQueryInSteps(world, query, GRID_ENDPOINT_POLICY, this);
  }

  /** Returns the components that a query from this start would search. */
  *findReachableComponents(): Steps<Set<number>> {
    const { grid, work } = this;
    const { start, startTolerance } = this.query;
    const containingCell = this.checksEndpointCells ? yield* this.findUsableCell(start, true) : grid.getCell(start);
    if (!grid.isFree(containingCell) && !isInside(this.world, start)) return new Set();
    const neighbors = this.canUseNeighbors
      ? yield* this.offGrid.findConnectableCells(createEndpoint(start, true), () => true, work)
      : [];
    const cells = [
      grid.isFree(containingCell) ? containingCell : yield* findNearestFreeCell(grid, start, startTolerance, work),
      ...neighbors,
    ];
    return new Set(cells.filter((cell) => grid.isFree(cell)).map((cell) => grid.components[cell]));
  }

  get origin(): Pose {
    return this.query.start;
  }

  allowsEmptyPath(): boolean {
    const { grid, origin } = this;
    const containingCell = grid.getCell(origin);
    if (!grid.isFree(containingCell) && !(this.canUseNeighbors && isInside(this.world, origin))) return false;
    if (
      grid.isFree(containingCell) &&
      computeDistanceToCenter(grid, containingCell, origin) <= EPSILON * grid.shape.resolution
    )
      return true;
    return this.offGrid.isPointFree(origin);
  }

  /** Tries the start's cell, then cells connected to the start by a line, then a cell within `startTolerance`. */
  *connect(): Steps<PlanResult | Endpoint> {
    const { grid, query, exactEnds, work } = this;
    const containingCell = this.checksEndpointCells
      ? yield* this.findUsableCell(query.start, true)
      : grid.getCell(query.start);
    let hasStart = grid.isFree(containingCell);
    let candidate = hasStart ? yield* this.findBestRoute(containingCell) : undefined;
    if (candidate !== undefined) return yield* this.postProcess(candidate, exactEnds);
    if (!hasStart && !isInside(this.world, query.start)) return 'start';
    if (this.canUseNeighbors) {
      const isOther = (component: number): boolean => component !== grid.components[containingCell];
      for (const cell of yield* this.offGrid.findConnectableCells(createEndpoint(query.start, true), isOther, work)) {
        hasStart = true;
        candidate = yield* this.findBestRoute(cell);
        if (candidate !== undefined) return yield* this.postProcess(candidate, true);
      }
    }
    const shiftedCell = grid.isFree(containingCell)
      ? 0
      : yield* findNearestFreeCell(grid, query.start, query.startTolerance, work);
    candidate = grid.isFree(shiftedCell) ? yield* this.findBestRoute(shiftedCell) : undefined;
    if (candidate !== undefined) return yield* this.postProcess(candidate, false);
    return hasStart || grid.isFree(shiftedCell) ? yield* this.getFailure() : 'start';
  }

  explainBlocked(endpoint: Endpoint, position: Point): Unsolved {
    const { world, settings } = this;
    return explainBlockedEndpoint(world, { ...settings, exactEnds: this.canUseNeighbors }, endpoint, position);
  }

  private *findBestRoute(start: number): Steps<RouteCandidate | undefined> {
    const { grid, routeFinder, query, canUseNeighbors, work } = this;
    const component = grid.components[start];
    let best: RouteCandidate | undefined;
    for (const goal of query.goals) {
      work.add(1);
      if (work.isDue) yield work.take();
      const bound = best?.path.cost ?? Infinity;
      const containingCell = this.checksEndpointCells
        ? yield* this.findUsableCell(goal, false)
        : this.grid.getCell(goal);
      const region = query.goalTolerance === 0 ? undefined : yield* this.findGoalCells(goal);
      let path =
        region === undefined
          ? yield* routeFinder.findPathToCell(start, containingCell, bound)
          : yield* routeFinder.findPathToRegion(start, region, bound);
      const endsAtNeighbor = path === undefined && canUseNeighbors && grid.components[containingCell] !== component;
      if (endsAtNeighbor && !region?.some((cell) => grid.components[cell] === component)) {
        const [neighborCell] = yield* this.offGrid.findConnectableCells(
          createEndpoint(goal, false),
          (other) => other === component,
          this.work,
        );
        if (neighborCell !== undefined) path = yield* routeFinder.findPathToCell(start, neighborCell, bound);
      }
      if (path !== undefined) best = { path, goal, endsAtNeighbor };
    }
    yield work.take();
    return best;
  }

  /**
   * Returns the endpoint's cell, or the blocked cell 0 if the line to its center would penetrate the margin further.
   */
  private *findUsableCell(point: Point, isStart: boolean): Steps<number> {
    const { grid, offGrid } = this;
    const cell = grid.getCell(point);
    if (!grid.isFree(cell)) return cell;
    const endpoint = createEndpoint(point, isStart);
    const postProcessor = yield* offGrid.createExactPostProcessor([endpoint], this.work);
    return !postProcessor.canReachPoint(cell, endpoint) && offGrid.isPointFree(endpoint) ? 0 : cell;
  }

  /** Returns the free cells that satisfy `goal`. The cell that contains it always does. */
  private *findGoalCells(goal: Goal): Steps<number[]> {
    const cells = yield* findFreeCellsNear(this.grid, goal, this.query.goalTolerance, this.work);
    const containingCell = this.checksEndpointCells ? yield* this.findUsableCell(goal, false) : this.grid.getCell(goal);
    if (this.grid.isFree(containingCell) && !cells.includes(containingCell)) cells.push(containingCell);
    return cells;
  }

  *postProcess(candidate: RouteCandidate, connectsStart: boolean): Steps<PlanResult> {
    const { world, grid, offGrid, work, query, exactEnds, smooth } = this;
    const { route } = this.routeFinder;
    const { path, goal } = candidate;
    const first = path.cells[0];
    if (!smooth && !exactEnds && !connectsStart && !candidate.endsAtNeighbor)
      return createCellPathResult(query, this.routeFinder, path, goal);
    const connectsGoal = candidate.endsAtNeighbor || (exactEnds && grid.getCell(goal) === path.lastCell);
    const endpoints = [
      ...(connectsStart ? [createEndpoint(query.start, true)] : []),
      ...(connectsGoal ? [createEndpoint(goal, false)] : []),
    ];
    let postProcessor =
      world.kind === 'polygons'
        ? yield* offGrid.createRasterPostProcessor(world, work)
        : yield* offGrid.createExactPostProcessor(endpoints, work);
    // An endpoint may be free among polygons yet touch their rasterized cells, which then cannot validate lines from
    // it.
    const leavesCells =
      world.kind === 'polygons' &&
      ((connectsStart && !postProcessor.canReachPoint(first, query.start)) ||
        (connectsGoal && !postProcessor.canReachPoint(path.lastCell, goal)));
    if (leavesCells) postProcessor = yield* offGrid.createExactPostProcessor(endpoints, work);
    const corners = path.getCorners();
    if (connectsStart) {
      postProcessor.connectEndpoint(corners.reverse(), query.start);
      corners.reverse();
    }
    if (connectsGoal) postProcessor.connectEndpoint(corners, goal);
    const points = smooth ? yield* postProcessor.shortenPath(corners) : corners;
    const result = createSolvedResult(
      query,
      postProcessor.toPath(points),
      points[0],
      points[points.length - 1],
      goal,
      route.expanded,
    );
    route.timer.endPhase('refineMs');
    return result;
  }

  private *getFailure(): Steps<NoPath | 'goal'> {
    const { world, settings, offGrid, work } = this;
    for (const goal of this.query.goals) {
      const isUsable =
        (yield* this.findGoalCells(goal)).length > 0 ||
        (this.canUseNeighbors &&
          (yield* offGrid.findConnectableCells(createEndpoint(goal, false), () => true, work)).length > 0);
      if (isUsable) return createGridNoPathResult(world, settings);
    }
    return 'goal';
  }
}

/** Returns the result for a path that needs no post-processing. */
export function createCellPathResult(
  query: PlanarQuery,
  { grid, route }: RouteFinder,
  path: GridPath,
  goal: Goal,
): Solved {
  const first = grid.getCenter(path.cells[0]);
  const last = grid.getCenter(path.lastCell);
  const result = createSolvedResult(query, new Path(path), first, last, goal, route.expanded);
  route.timer.endPhase('refineMs');
  return result;
}

function createEndpoint({ x, y }: Point, isStart: boolean): PathEnd {
  return { x, y, isStart };
}
