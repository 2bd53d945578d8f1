// Query endpoints for planners on cell centers. Lengths are in cells, and cell (x, y) is centered at (x, y).
import type { Endpoint, Unsolved } from '../../core/result.js';
import { computeNorm, type Point, type PoseInput } from '../../geometry/pose.js';
import { createDiscretizationFailure, createObstructedResult, type Obstruction } from '../../collision/obstruction.js';

export interface Disc extends Point {
  readonly radius: number;
}

export interface CellArea {
  readonly width: number;
  readonly height: number;
}

/** Includes a cell center that lies exactly on the boundary of a disc. */
export const BOUNDARY_EPSILON = 1e-9;

/** Yields the cells whose centers are in `disc`, in row-major order, as row × width + column. */
export function* iterateCellsInDisc(area: CellArea, disc: Disc): Generator<number> {
  for (const [first, last] of iterateRunsInDisc(area, disc)) for (let cell = first; cell <= last; cell++) yield cell;
}

/** Yields the first and last cell of each row of the disc, which is faster than iterating over cells. */
export function* iterateRunsInDisc(area: CellArea, { x, y, radius }: Disc): Generator<[number, number]> {
  const lastRow = Math.min(area.height - 1, y + radius);
  for (let row = Math.max(0, Math.ceil(y - radius)); row <= lastRow; row++) {
    let first = Math.max(0, Math.ceil(x - radius));
    let last = Math.min(area.width - 1, Math.floor(x + radius));
    while (first <= last && computeNorm(first - x, row - y) > radius) first++;
    while (first <= last && computeNorm(last - x, row - y) > radius) last--;
    if (first <= last) yield [row * area.width + first, row * area.width + last];
  }
}

/** Describes an endpoint that has no usable cell. */
export interface CellBlockage {
  /** What the robot collides with at the exact endpoint. */
  readonly obstruction: Obstruction;
  /** Appended to the reason if there is an obstruction. */
  readonly detail: string;
  /** If there is no obstruction, why the discretization blocks the endpoint. */
  readonly cause: string;
  readonly exactEnds: boolean;
}

/** Returns a failure that distinguishes a real collision from a discretization artifact. */
export function createCellBlockedResult(end: Endpoint, position: PoseInput, blockage: CellBlockage): Unsolved {
  const { obstruction, detail, cause, exactEnds } = blockage;
  if (obstruction !== 'none') return createObstructedResult(end, position, obstruction, detail);
  return createDiscretizationFailure(end, position, cause, [
    ...(exactEnds ? [] : ['`exactEnds`']),
    `a \`${end}Tolerance\``,
  ]);
}
