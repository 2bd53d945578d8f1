// The cost of straight lines over cells that have cost factors.
import { computeNorm, type Point } from '../../../geometry/pose.js';
import type { Grid } from '../grid.js';

/** Sums, over the cells crossed, the length within each cell times its factor, in world units. */
export function computePolylineCost(grid: Grid, factors: Float32Array, points: readonly Point[]): number {
  let cost = 0;
  for (let i = 1; i < points.length; i++) {
    cost += computeLineCost(grid, factors, grid.toCellCoordinates(points[i - 1]), grid.toCellCoordinates(points[i]));
  }
  return cost * grid.shape.resolution;
}

function computeLineCost({ stride }: Grid, factors: Float32Array, from: Point, to: Point): number {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  let cell = Math.floor(from.y) * stride + Math.floor(from.x);
  // The fractions of the line at which it enters the next column and the next row.
  let nextColumn = findFirstCrossing(from.x, dx);
  let nextRow = findFirstCrossing(from.y, dy);
  let mean = 0;
  for (let fraction = 0; fraction < 1;) {
    const next = Math.min(nextColumn, nextRow, 1);
    mean += (next - fraction) * factors[cell];
    fraction = next;
    if (nextColumn < nextRow) {
      cell += Math.sign(dx);
      nextColumn += 1 / Math.abs(dx);
    } else {
      cell += Math.sign(dy) * stride;
      nextRow += 1 / Math.abs(dy);
    }
  }
  return mean * computeNorm(dx, dy);
}

function findFirstCrossing(from: number, delta: number): number {
  return delta === 0 ? Infinity : (Math.floor(from) + (delta > 0 ? 1 : 0) - from) / delta;
}
