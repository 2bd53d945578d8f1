// A route as a path source: length and cost are computed eagerly, and world-frame segments lazily.
import { Path, type PathSource } from '../../../core/path.js';
import { createCorruptionError } from '../../../core/corruption-error.js';
import { toPose, type Point, type Pose } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import { computePolylineCost } from './line-cost.js';
import type { Grid } from '../grid.js';
import type { Route } from '../route.js';

export class GridPath implements PathSource {
  readonly length: number;
  readonly cost: number;
  readonly cells: number[];

  constructor(
    private readonly grid: Grid,
    route: Route,
    costFactors: Float32Array | undefined,
  ) {
    // A plain array is much faster to allocate than a typed one.
    const cells = (this.cells = new Array<number>(route.count));
    const { stride, size } = grid;
    const waypoints = route.cells;
    // A straight move adds 1 to both sums. A diagonal adds 1 to the moves and 2 to the axis steps.
    let moves = 0;
    let axisSteps = 0;
    let previous = (cells[0] = waypoints[0]);
    let previousRow = grid.getRow(previous);
    for (let i = 1; i < cells.length; i++) {
      const cell = (cells[i] = waypoints[i]);
      if (cell < 0 || cell >= size) throw createCorruptionError();
      const row = grid.getRow(cell);
      const rows = Math.abs(row - previousRow);
      const columns = Math.abs(cell - previous - (row - previousRow) * stride);
      // The two are equal, or one is 0.
      moves += rows | columns;
      axisSteps += rows + columns;
      previous = cell;
      previousRow = row;
    }
    const diagonals = axisSteps - moves;
    this.length = (moves - diagonals + Math.SQRT2 * diagonals) * grid.shape.resolution;
    this.cost = costFactors === undefined ? this.length : computePolylineCost(grid, costFactors, this.getCorners());
  }

  get start(): Pose {
    return toPose(this.grid.getCenter(this.cells[0]));
  }

  get lastCell(): number {
    return this.cells[this.cells.length - 1];
  }

  getCorners(): Point[] {
    return extractCorners(this.grid, this.cells);
  }

  toRecord(): number[] {
    return this.cells;
  }

  toSegments(): readonly Segment[] {
    return createPolylinePath(this.getCorners()).segments;
  }
}

/** Returns the endpoints of a route, and the cell centers at which its direction changes. */
export function extractCorners(grid: Grid, cells: ArrayLike<number>): Point[] {
  const corners = [cells[0]];
  let heading = 0;
  for (let i = 1; i < cells.length; i++) {
    if (cells[i] === cells[i - 1]) continue;
    const dx = Math.sign(grid.getColumn(cells[i]) - grid.getColumn(cells[i - 1]));
    const next = dx + 3 * Math.sign(grid.getRow(cells[i]) - grid.getRow(cells[i - 1]));
    if (next === heading) corners.pop();
    corners.push(cells[i]);
    heading = next;
  }
  return corners.map((cell) => grid.getCenter(cell));
}

export function createPolylinePath(points: readonly Point[], cost?: number): Path {
  const coordinates: number[] = [];
  for (const { x, y } of points) coordinates.push(x, y);
  return Path.fromWaypoints(coordinates, cost);
}
