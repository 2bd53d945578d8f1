// The cells within a tolerance of a point.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { computeNorm, type Point } from '../../../geometry/pose.js';
import { BOUNDARY_EPSILON, iterateRunsInDisc, type Disc } from '../../../state-space/endpoints/cell-endpoints.js';
import { findLowestBit } from '../../../structures/bits.js';
import type { Grid } from '../grid.js';

/** The free cells whose centres are within `tolerance` world units of a point. */
export function* findFreeCellsNear(grid: Grid, point: Point, tolerance: number, work: WorkCounter): Steps<number[]> {
  const cells: number[] = [];
  for (const run of iterateRunsInDisc(grid.shape, createCellDisc(grid, point, tolerance))) {
    const first = toGridCell(grid, run[0]);
    for (let cell = first; cell <= first + run[1] - run[0]; cell++) if (grid.isFree(cell)) cells.push(cell);
    work.add(1 + ((run[1] - run[0]) >> 3));
    if (work.isDue) yield work.take();
  }
  return cells;
}

/** Returns the nearest free cell within `tolerance`, or else the blocked cell 0. The search radius doubles. */
export function* findNearestFreeCell(grid: Grid, point: Point, tolerance: number, work: WorkCounter): Steps<number> {
  const { width, height, resolution } = grid.shape;
  const maxRange = Math.min(tolerance, (width + height) * resolution);
  let [nearest, minDistance] = [0, Infinity];
  for (let range = resolution; ; range *= 2) {
    const cells = yield* findFreeCellsNear(grid, point, Math.min(range, maxRange), work);
    for (let index = 0; index < cells.length; index++) {
      const distance = computeDistanceToCenter(grid, cells[index], point);
      if (distance < minDistance) [nearest, minDistance] = [cells[index], distance];
      work.add(1);
      if (work.isDue) yield work.take();
    }
    if (nearest !== 0 || range >= maxRange) return nearest;
  }
}

/** A grid has a border of one cell round the map, so the centre of the map's first cell is at 1.5 along each axis. */
function createCellDisc(grid: Grid, point: Point, radius: number): Disc {
  const { x, y } = grid.toCellCoordinates(point);
  return { x: x - 1.5, y: y - 1.5, radius: radius / grid.shape.resolution + BOUNDARY_EPSILON };
}

function toGridCell({ shape, stride }: Grid, mapCell: number): number {
  const row = (mapCell / shape.width) | 0;
  return (row + 1) * stride + (mapCell - row * shape.width) + 1;
}

export function computeDistanceToCenter(grid: Grid, cell: number, point: Point): number {
  const { x, y } = grid.getCenter(cell);
  return computeNorm(x - point.x, y - point.y);
}

/** Returns those of the free `cells` that are in `component` and have a move to a cell outside the set. */
export function* findBoundaryCells(
  { components, moves, steps, size }: Grid,
  cells: readonly number[],
  component: number,
  work: WorkCounter,
): Steps<number[]> {
  const first = cells.reduce((min, cell) => Math.min(min, cell), size);
  const last = cells.reduce((max, cell) => Math.max(max, cell), 0);
  const inside = new Uint8Array(Math.max(0, last - first + 1));
  cells.forEach((cell) => (inside[cell - first] = 1));
  work.add(cells.length >> 5);
  const isBoundary = (cell: number): boolean => {
    for (let remainingMoves = moves[cell]; remainingMoves !== 0; remainingMoves &= remainingMoves - 1)
      if (inside[cell + steps[findLowestBit(remainingMoves)] - first] !== 1) return true;
    return false;
  };
  const boundaryCells: number[] = [];
  for (let index = 0; index < cells.length; index++) {
    if (components[cells[index]] === component && isBoundary(cells[index])) boundaryCells.push(cells[index]);
    work.add(1);
    if (work.isDue) yield work.take();
  }
  return boundaryCells;
}
