// Off-grid post-processing: endpoint connection and any-angle shortening. Every new line is collision-checked exactly.
import { TIMEOUT_ERROR, type Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Path } from '../../../core/path.js';
import { computeNorm, type Point } from '../../../geometry/pose.js';
import { createPolylinePath } from './grid-path.js';
import type { Grid } from '../grid.js';
import { computePolylineCost } from './line-cost.js';

/** Rounding tolerance, as a fraction of a cell or of a cost. */
const EPSILON = 1e-9;
/** Bisection steps toward an occluded waypoint, to find the farthest visible point. */
const BISECTION_STEPS = 6;
/** Work units per line check, in addition to one for every `CELLS_PER_WORK_UNIT` along it. */
const LINE_WORK = 4;
const CELLS_PER_WORK_UNIT = 8;

export interface LineChecker {
  isLineFree(fromX: number, fromY: number, toX: number, toY: number): boolean;
}

/** One instance per query. */
export class PolylinePostProcessor {
  constructor(
    private readonly checker: LineChecker,
    private readonly grid: Grid,
    private readonly costFactors: Float32Array | undefined,
    private readonly work: WorkCounter,
  ) {}

  /** Returns whether the line from the center of a free `cell` to `point` is collision-free. */
  canReachPoint(cell: number, point: Point): boolean {
    return this.isLineFree(this.grid.getCenter(cell), point);
  }

  /** Makes `points` end at `endpoint`, which is in or beside the last point's cell, if it is reachable. */
  connectEndpoint(points: Point[], endpoint: Point): void {
    const center = points[points.length - 1];
    const before = points.at(-2);
    // Passing through the center would add a detour, so skip it if possible.
    if (before && (this.areCoincident(center, endpoint) || this.canSkip([before, center, endpoint])))
      points[points.length - 1] = endpoint;
    else if (this.isLineFree(center, endpoint)) points.push(endpoint);
  }

  /**
   * Applies string pulling in both directions. Neither length nor cost increases. After a timeout it returns the result
   * of the last complete pass.
   */
  *shortenPath(points: readonly Point[]): Steps<readonly Point[]> {
    let best = points;
    try {
      best = yield* this.pullString(best, BISECTION_STEPS);
      best = (yield* this.pullString(best.toReversed(), BISECTION_STEPS)).reverse();
      best = yield* this.pullString(best, 0);
      yield this.work.take();
    } catch (error) {
      if (error !== TIMEOUT_ERROR) throw error;
    }
    return best;
  }

  toPath(points: readonly Point[]): Path {
    return createPolylinePath(points, this.costFactors && computePolylineCost(this.grid, this.costFactors, points));
  }

  /** Repeatedly shortcuts to the farthest visible point of the path. */
  private *pullString(points: readonly Point[], bisectionSteps: number): Steps<Point[]> {
    if (points.length <= 2) return [...points];
    const result = [points[0]];
    // Invariant: the line from the last result point to `visible` is free, and `visible` is on the path before
    // points[next].
    let visible = points[1];
    for (let next = 2; next < points.length; next++) {
      const anchor = result[result.length - 1];
      if (!this.canSkip([anchor, visible, points[next]])) {
        let occluded = points[next];
        for (let iteration = 0; iteration < bisectionSteps; iteration++) {
          const middle = { x: (visible.x + occluded.x) / 2, y: (visible.y + occluded.y) / 2 };
          if (this.canSkip([anchor, visible, middle])) visible = middle;
          else occluded = middle;
        }
        result.push(visible);
      }
      visible = points[next];
      if (this.work.isDue) yield this.work.take();
    }
    result.push(visible);
    return result;
  }

  /**
   * Returns whether the line from the first point to the third is free, and costs no more than passing through the
   * second.
   */
  private canSkip(points: readonly [Point, Point, Point]): boolean {
    const [from, , to] = points;
    if (!this.isLineFree(from, to)) return false;
    const { grid, costFactors } = this;
    if (costFactors === undefined) return true;
    return (
      computePolylineCost(grid, costFactors, [from, to]) <=
      computePolylineCost(grid, costFactors, points) * (1 + EPSILON)
    );
  }

  private isLineFree(from: Point, to: Point): boolean {
    const cellCount = computeNorm(to.x - from.x, to.y - from.y) / this.grid.shape.resolution;
    this.work.add(LINE_WORK + ((cellCount / CELLS_PER_WORK_UNIT) | 0));
    return this.checker.isLineFree(from.x, from.y, to.x, to.y);
  }

  private areCoincident(a: Point, b: Point): boolean {
    return computeNorm(a.x - b.x, a.y - b.y) <= EPSILON * this.grid.shape.resolution;
  }
}
