// The grid of the obstacle heuristic.
import { computeNorm, type Point } from '../geometry/pose.js';
import type { CollisionScene } from '../collision/collision-scene.js';

export type Disc = Point & { readonly radius: number };

/** A cell's sides, as bits. */
export const [EAST, NORTH, WEST, SOUTH] = [1, 2, 4, 8];
const MAX_CELLS_ACROSS = 1400;

/** Square cells over all free space, with a border of cells that are never entered. */
export class CoarseGrid {
  readonly size: number;
  readonly columns: number;
  readonly rows: number;
  readonly minX: number;
  readonly minY: number;

  /** Cells are as wide as the disc's radius, so that none has free positions on both sides of a wall. */
  constructor({ freeBounds, world }: CollisionScene, radius: number) {
    const [width, height] = [freeBounds.maxX - freeBounds.minX, freeBounds.maxY - freeBounds.minY];
    const diagonal = computeNorm(width, height);
    const minCellSize = Math.min(diagonal / 200, world.kind === 'occupancy' ? world.resolution / 2 : Infinity);
    this.size = Math.max(Math.min(radius || minCellSize, diagonal / 60), minCellSize / 2, diagonal / MAX_CELLS_ACROSS);
    this.minX = freeBounds.minX - 1.5 * this.size;
    this.minY = freeBounds.minY - 1.5 * this.size;
    this.columns = Math.floor(width / this.size) + 4;
    this.rows = Math.floor(height / this.size) + 4;
  }

  /** Returns the nearest cell inside the border. */
  getCell(x: number, y: number): number {
    const column = Math.max(1, Math.min(this.columns - 2, (x - this.minX) / this.size));
    const row = Math.max(1, Math.min(this.rows - 2, (y - this.minY) / this.size));
    return (row | 0) * this.columns + (column | 0);
  }

  /** At least the cells that a disc touches. */
  getCellsInDisc({ x, y, radius }: Disc): number[] {
    const { columns } = this;
    const [first, last] = [this.getCell(x - radius, y - radius), this.getCell(x + radius, y + radius)];
    const cells: number[] = [];
    for (let rowStart = first - (first % columns); rowStart <= last; rowStart += columns) {
      for (let cell = rowStart + (first % columns); cell <= rowStart + (last % columns); cell++) {
        if (computeNorm(this.getCenterX(cell) - x, this.getCenterY(cell) - y) <= radius + 0.71 * this.size)
          cells.push(cell);
      }
    }
    return cells;
  }

  getCenterX(cell: number): number {
    return this.minX + ((cell % this.columns) + 0.5) * this.size;
  }

  getCenterY(cell: number): number {
    return this.minY + (((cell / this.columns) | 0) + 0.5) * this.size;
  }
}
