// Collision checking between cell centers, for queries that leave the grid. Obstacles are indexed on first use.
import { Lazy } from '../../../core/lazy.js';
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Point } from '../../../geometry/pose.js';
import { createLineSegment } from '../../../geometry/segment.js';
import { computeMarginRelaxationRange } from '../../../robot/robot-model.js';
import { DiscChecker } from '../../../collision/disc-checker.js';
import { createFootprintMarginChecker, type PathEnd } from '../../../collision/footprint-margin.js';
import { relaxMarginAtEndpoints } from '../../../collision/endpoint-margin.js';
import { getCollisionSceneInSteps } from '../../../collision/collision-scene.js';
import { classifyObstruction } from '../../../collision/obstruction.js';
import { rasterizeWorld } from '../../../collision/rasterize.js';
import { computeCircumscribedRadius, type Robot } from '../../../robot/robot.js';
import type { OccupancyWorld, PlanarWorld, PolygonWorld } from '../../../world/world.js';
import { PolylinePostProcessor, type LineChecker } from './polyline-post-processor.js';
import type { Grid } from '../grid.js';
import { computeDistanceToCenter, findFreeCellsNear } from './nearby-cells.js';

/** Search range for a free cell to connect an endpoint to, in cells beyond the robot's radius and margin. */
export const CONNECTION_RANGE_CELLS = 4;
/** Work units for sorting one cell by distance. */
const SORT_WORK = 2;

/** Shared by a planner's queries, so it holds no query state. */
export class OffGridChecker {
  private readonly radius: number;
  private raster: Lazy<OccupancyWorld> | undefined;
  private rasterChecker: DiscChecker | undefined;
  private exactChecker: DiscChecker | undefined;

  constructor(
    private readonly world: PlanarWorld,
    private readonly grid: Grid,
    private readonly robot: Robot,
    private readonly margin: number,
    private readonly costFactors: Float32Array | undefined,
  ) {
    this.radius = computeCircumscribedRadius(robot);
  }

  /** Ignores the margin, since an endpoint may lie within it. */
  isPointFree({ x, y }: Point): boolean {
    return classifyObstruction(this.world, { radius: this.radius }, { x, y }) === 'none';
  }

  /** Checks lines against the exact obstacles. The margin is reduced around `endpoints` that violate it. */
  *createExactPostProcessor(endpoints: readonly PathEnd[], work: WorkCounter): Steps<PolylinePostProcessor> {
    this.exactChecker ??= yield* this.createChecker(this.world);
    const checker = this.relaxMarginAtEndpoints(endpoints, this.exactChecker);
    return new PolylinePostProcessor(checker, this.grid, this.costFactors, work);
  }

  /** Checks lines against the blocked cells of a polygon world. */
  *createRasterPostProcessor(world: PolygonWorld, work: WorkCounter): Steps<PolylinePostProcessor> {
    const { grid } = this;
    if (this.rasterChecker === undefined) {
      const scene = yield* getCollisionSceneInSteps(world);
      this.raster ??= new Lazy(() => rasterizeWorld(world, scene, grid.shape.resolution));
      this.rasterChecker = yield* this.createChecker(yield* this.raster.getInSteps());
    }
    return new PolylinePostProcessor(this.rasterChecker, grid, this.costFactors, work);
  }

  /** Returns, for each accepted component, the nearest free cell with a short collision-free line to `point`. */
  *findConnectableCells(
    point: PathEnd,
    acceptsComponent: (component: number) => boolean,
    work: WorkCounter,
  ): Steps<number[]> {
    const { grid } = this;
    const range = this.radius + this.margin + CONNECTION_RANGE_CELLS * grid.shape.resolution;
    const near = (yield* findFreeCellsNear(grid, point, range, work)).filter((cell) =>
      acceptsComponent(grid.components[cell]),
    );
    if (near.length === 0 || !this.isPointFree(point)) return [];
    const postProcessor = yield* this.createExactPostProcessor([point], work);
    const cellByComponent = new Map<number, number>();
    for (const cell of near.sort(
      (a, b) => computeDistanceToCenter(grid, a, point) - computeDistanceToCenter(grid, b, point),
    )) {
      if (!cellByComponent.has(grid.components[cell]) && postProcessor.canReachPoint(cell, point))
        cellByComponent.set(grid.components[cell], cell);
      work.add(SORT_WORK);
      if (work.isDue) yield work.take();
    }
    return [...cellByComponent.values()];
  }

  private *createChecker(world: PlanarWorld): Steps<DiscChecker> {
    return new DiscChecker(yield* getCollisionSceneInSteps(world), this.radius, this.margin);
  }

  private relaxMarginAtEndpoints(endpoints: readonly PathEnd[], baseChecker: DiscChecker): LineChecker {
    const { robot, margin } = this;
    if (margin === 0) return baseChecker;
    const poses = endpoints.map(({ x, y }) => ({ x, y, theta: 0 }));
    const range = computeMarginRelaxationRange(robot, 0, margin);
    const relaxedChecker = relaxMarginAtEndpoints(baseChecker, margin, poses, range);
    if (relaxedChecker === baseChecker) return baseChecker;
    const checker = createFootprintMarginChecker(relaxedChecker, robot, margin, endpoints, range);
    return { isLineFree: (x, y, toX, toY) => checker.isSegmentFree(createLineSegment({ x, y }, { x: toX, y: toY })) };
  }
}
