// The free cells for a disc robot, the moves between them, and their connected components.
import { runSteps } from '../../core/steps.js';
import { fromFrame, toFrame, type Point, type Pose } from '../../geometry/pose.js';
import type { CellBox } from '../../world/cell-box.js';
import { computeWindowDistanceTransform, rasterizeWindow } from '../../collision/rasterize.js';
import { getFullWindow } from '../../world/cells/cell-window.js';
import { getRasterBounds } from '../../world/cells/raster.js';
import type { OccupancyWorld, PlanarWorld } from '../../world/world.js';
import { labelComponents } from './components.js';

export type Connectivity = 4 | 8;

/**
 * Length of a diagonal move in searches: √2 to 1.1e-11, with 29 fractional bits. Sums up to 2^24 are exact, so equal
 * routes compare equal, and it ranks routes as √2 does unless they differ by over 100,000 diagonal moves.
 */
export const DIAGONAL_LENGTH = 759250125 / 2 ** 29;

/** Directions 0 to 3 are +x, +y, −x and −y. Diagonal 4 + i lies between i and (i + 1) mod 4. */
export const STEP_X: readonly number[] = [1, 0, -1, 0, 1, -1, -1, 1];
export const STEP_Y: readonly number[] = [0, 1, 0, -1, 1, 1, -1, -1];

export const getOppositeDirection = (direction: number): number => direction ^ 2;
export const getMoveLength = (direction: number): number => (direction < 4 ? 1 : DIAGONAL_LENGTH);

/** Dimensions of the grid and its pose in the world. */
export interface GridShape {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  readonly origin: Pose;
}

/**
 * A border of blocked cells surrounds the map, so no step needs a bounds check: column x, row y of the map is the
 * cell (y + 1) × stride + x + 1. Lengths are in cells.
 */
export class Grid {
  readonly stride: number;
  /** The number of cells, with the border. */
  readonly size: number;
  /** Cell index offset for each of the 8 directions. */
  readonly steps: Int32Array;
  /** Extra cost of a step along both axes over a step along one. */
  readonly diagonalExtra: number;
  private readonly inverseStride: number;

  constructor(
    readonly shape: GridShape,
    readonly connectivity: Connectivity,
    /** 0 for a blocked cell. Free cells have the same label, counted from 1, if and only if they are connected. */
    readonly components: Int32Array,
    /** Bit d is set if the move in direction d is legal. A diagonal needs both cells beside it free. */
    readonly moves: Uint8Array,
  ) {
    this.stride = shape.width + 2;
    this.size = this.stride * (shape.height + 2);
    this.steps = Int32Array.from(STEP_X, (x, direction) => x + STEP_Y[direction] * this.stride);
    this.diagonalExtra = connectivity === 8 ? DIAGONAL_LENGTH - 1 : 1;
    this.inverseStride = 1 / this.stride;
  }

  isFree(cell: number): boolean {
    return this.components[cell] !== 0;
  }

  /** Rows and columns include the border, so the map's first is 1. */
  getRow(cell: number): number {
    // Multiplication is faster than division. The 0.5 keeps a row's first cell from rounding into the previous row.
    return ((cell + 0.5) * this.inverseStride) | 0;
  }

  getColumn(cell: number): number {
    return cell - this.getRow(cell) * this.stride;
  }

  /** Returns the first cell of `row` in `box`. Boxes use map columns and rows, without the border. */
  getRowStart(box: CellBox, row: number): number {
    return (box.row + row + 1) * this.stride + box.column + 1;
  }

  isInBox({ column, row, width, height }: CellBox, cell: number): boolean {
    const x = this.getColumn(cell) - 1 - column;
    const y = this.getRow(cell) - 1 - row;
    return x >= 0 && x < width && y >= 0 && y < height;
  }

  /** Returns the obstacle-free distance across `dx` columns and `dy` rows: octile or Manhattan. */
  computeOffsetDistance(dx: number, dy: number): number {
    const across = Math.abs(dx);
    const along = Math.abs(dy);
    return across > along ? across + this.diagonalExtra * along : along + this.diagonalExtra * across;
  }

  /** Returns the octile or Manhattan distance between two cells. */
  computeDistance(from: number, to: number): number {
    const dy = this.getRow(to) - this.getRow(from);
    return this.computeOffsetDistance(to - from - dy * this.stride, dy);
  }

  /**
   * Returns the cell where the obstacle-free shortest route turns, moving diagonally first or, if 4-connected, in y.
   */
  findTurnCell(from: number, to: number): number {
    const dy = this.getRow(to) - this.getRow(from);
    if (this.connectivity === 4) return from + dy * this.stride;
    const dx = to - from - dy * this.stride;
    const diagonals = Math.min(Math.abs(dx), Math.abs(dy));
    return from + (dx < 0 ? -diagonals : diagonals) + (dy < 0 ? -diagonals : diagonals) * this.stride;
  }

  /** The direction between two different cells of one row, column or diagonal. */
  getDirection(from: number, to: number): number {
    const dy = this.getRow(to) - this.getRow(from);
    const dx = to - from - dy * this.stride;
    if (dy === 0) return dx > 0 ? 0 : 2;
    if (dx === 0) return dy > 0 ? 1 : 3;
    if (dy > 0) return dx > 0 ? 4 : 5;
    return dx > 0 ? 7 : 6;
  }

  getCenter(cell: number): Point {
    const { origin, resolution } = this.shape;
    const x = (this.getColumn(cell) - 0.5) * resolution;
    const y = (this.getRow(cell) - 0.5) * resolution;
    return origin.theta === 0 ? { x: origin.x + x, y: origin.y + y } : fromFrame(origin, x, y);
  }

  /** Converts a world point to fractional column and row. Flooring both gives its cell. */
  toCellCoordinates({ x, y }: Point): Point {
    const { origin, resolution } = this.shape;
    const local = origin.theta === 0 ? { x: x - origin.x, y: y - origin.y } : toFrame(origin, x, y);
    return { x: local.x / resolution + 1, y: local.y / resolution + 1 };
  }

  /** Returns the cell that contains a world point. Outside the map it returns cell 0, which is blocked. */
  getCell(point: Point): number {
    const { x, y } = this.toCellCoordinates(point);
    const inside = x >= 1 && y >= 1 && x < this.shape.width + 1 && y < this.shape.height + 1;
    return inside ? (y | 0) * this.stride + (x | 0) : 0;
  }
}

/** Describes the baseline of grid guarantees. */
export function describeGridPaths({ connectivity }: Grid): string {
  return `paths between cell centres on the ${connectivity}-connected grid`;
}

/**
 * A cell is free if a disc of `radius` at its center touches no blocked square. That covers the moves too: within the
 * square between four centers, the distance to any cell has its minimum at one of the four.
 */
export function buildGrid(map: OccupancyWorld, radius: number, connectivity: Connectivity): Grid {
  const { width, height, resolution, origin } = map;
  const size = (width + 2) * (height + 2);
  const grid = new Grid(
    { width, height, resolution, origin },
    connectivity,
    new Int32Array(size),
    new Uint8Array(size),
  );
  markFreeCells(grid, map, radius, getFullWindow(map));
  computeMoves(grid, getFullWindow(map));
  runSteps(labelComponents(grid.components, grid.stride));
  return grid;
}

/** Sets `components` within a box to 1 for a free cell and 0 for a blocked one. */
export function markFreeCells(grid: Grid, world: PlanarWorld, radius: number, box: CellBox): void {
  const { components } = grid;
  const { resolution } = grid.shape;
  const { minX, minY, maxX, maxY } = getRasterBounds(world, resolution);
  // A tangent disc counts as colliding, with the same rounding tolerance as the exact collision checks.
  const margin = 2e-9 * Math.hypot(maxX - minX, maxY - minY) + 32 * Number.EPSILON * Math.max(-minX, -minY, maxX, maxY);
  const squaredDiameter = radius === 0 ? 0 : ((2 * (radius + margin)) / resolution) ** 2;
  const squaredClearances =
    squaredDiameter < 1 ? undefined : computeWindowDistanceTransform(world, resolution, box, radius + margin);
  const blocked = squaredClearances === undefined ? rasterizeWindow(world, resolution, box) : undefined;
  for (let row = 0, source = 0; row < box.height; row++) {
    for (let cell = grid.getRowStart(box, row), end = cell + box.width; cell < end; cell++, source++) {
      components[cell] = (
        squaredClearances === undefined ? blocked![source] === 0 : squaredClearances[source] > squaredDiameter
      )
        ? 1
        : 0;
    }
  }
}

export function computeMoves(grid: Grid, box: CellBox): void {
  const { components, moves, stride, connectivity } = grid;
  /** The sign of the negated label is 1 for a free cell. */
  const getFreeBit = (cell: number, bit: number): number => (-components[cell] >>> 31) << bit;
  for (let row = 0; row < box.height; row++) {
    for (let cell = grid.getRowStart(box, row), end = cell + box.width; cell < end; cell++) {
      if (components[cell] === 0) {
        moves[cell] = 0;
        continue;
      }
      const above = cell + stride;
      const below = cell - stride;
      const straight = getFreeBit(cell + 1, 0) | getFreeBit(above, 1) | getFreeBit(cell - 1, 2) | getFreeBit(below, 3);
      const corners =
        getFreeBit(above + 1, 0) | getFreeBit(above - 1, 1) | getFreeBit(below - 1, 2) | getFreeBit(below + 1, 3);
      moves[cell] = connectivity === 4 ? straight : straight | ((corners & getOpenDiagonals(straight)) << 4);
    }
  }
}

/** Bit i is set if both straight moves beside diagonal 4 + i are among `moves`. */
export function getOpenDiagonals(moves: number): number {
  return moves & (((moves >> 1) & 7) | ((moves & 1) << 3));
}
