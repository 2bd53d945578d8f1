// The free cells of some components, nearest to a point first.
import { computeNorm, type Point } from '../../../geometry/pose.js';
import { MinHeap } from '../../../structures/heap.js';
import type { Grid } from '../grid.js';

/** Yields cell centers by distance from `point`. Each row is scanned lazily outward in both directions. */
export function* iterateNearestCenters(
  grid: Grid,
  componentLabels: ReadonlySet<number>,
  point: Point,
): Generator<Point> {
  if (componentLabels.size === 0) return;
  const { components, stride, shape } = grid;
  const { x, y } = grid.toCellCoordinates(point);
  const middle = Math.max(1, Math.min(shape.width, Math.floor(x)));
  const open = new MinHeap();
  const pushCell = (column: number, row: number): void => {
    if (column >= 1 && column <= shape.width)
      open.push(row * stride + column, computeNorm(column + 0.5 - x, row + 0.5 - y));
  };
  for (let row = 1; row <= shape.height; row++) {
    pushCell(middle, row);
    pushCell(middle + 1, row);
  }
  while (open.size > 0) {
    const cell = open.pop();
    if (componentLabels.has(components[cell])) yield grid.getCenter(cell);
    const row = grid.getRow(cell);
    const step = cell - row * stride > middle ? 1 : -1;
    let column = cell - row * stride + step;
    for (let skippedLabel = 0; column >= 1 && column <= shape.width; column += step) {
      const label = components[row * stride + column];
      if (label !== skippedLabel && componentLabels.has(label)) break;
      skippedLabel = label;
    }
    pushCell(column, row);
  }
}
