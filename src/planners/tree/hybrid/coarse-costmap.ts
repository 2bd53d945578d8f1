// Where a disc can pass on a coarse grid, and at what cost. Cells are evaluated lazily.
import { computeInflationPenalty, type PoseCostSettings } from '../../../cost/pose-cost.js';
import { inflateBounds } from '../../../geometry/bounds.js';
import { type Bounds } from '../../../geometry/pose.js';
import { forEachSquare } from '../../../collision/tile-cache.js';
import type { CollisionScene } from '../../../collision/collision-scene.js';
import { EAST, NORTH, SOUTH, WEST, type CoarseGrid } from '../../../search/coarse-grid.js';
import type { LazyCostmap } from '../../../search/obstacle-heuristic.js';

const ALL_SIDES = 15;
/** The bisection depth in the search for a free point on a cell side. An undecided side counts as open. */
const BISECTION_COUNT = 3;
/** The minimum cost factor of a cell whose center is blocked, so that an uncertain passage is a last resort. */
const NARROW_CELL_FACTOR = 4;
/** Cells along the side of a block. */
const BLOCK_SIZE = 4;

/** A side is closed only if the disc's center cannot cross it anywhere, so unreachability on the grid is a proof. */
export class CoarseCostmap implements LazyCostmap {
  readonly factors: Float32Array;
  readonly openSides: Uint8Array;
  /** Marked at a block's first cell. */
  private readonly checkedBlocks: Uint8Array;

  /** `radius` includes the margin. */
  constructor(
    private readonly grid: CoarseGrid,
    private readonly scene: CollisionScene,
    private readonly radius: number,
    private readonly poseCostSettings: PoseCostSettings,
  ) {
    this.factors = new Float32Array(grid.columns * grid.rows);
    this.checkedBlocks = new Uint8Array(this.factors.length);
    this.openSides = new Uint8Array(this.factors.length);
  }

  /** Copies the evaluated cells of `previous`, which has the same grid, except those near `changedBounds`. */
  copyUnchangedCells(previous: CoarseCostmap, changedBounds: readonly Bounds[]): this {
    const { grid, factors, checkedBlocks } = this;
    factors.set(previous.factors);
    checkedBlocks.set(previous.checkedBlocks);
    this.openSides.set(previous.openSides);
    // The map's costs are blended over one of its cells.
    const { world } = this.scene;
    const influenceRadius =
      this.radius +
      this.poseCostSettings.inflation +
      3 * grid.size +
      (world.kind === 'occupancy' ? world.resolution : 0);
    for (const box of changedBounds) {
      forEachSquare(grid, inflateBounds(box, influenceRadius), (column, row) => {
        factors[row * grid.columns + column] = checkedBlocks[row * grid.columns + column] = 0;
      });
    }
    return this;
  }

  evaluateCell(cell: number): void {
    if (this.tryFillBlock(cell)) return;
    const { grid, radius } = this;
    const { inflation, costmap } = this.poseCostSettings;
    const half = grid.size / 2;
    const x = grid.getCenterX(cell);
    const y = grid.getCenterY(cell);
    const clearance = this.getSignedClearance(x, y, radius + Math.max(inflation, 2 * half)) - radius;
    // The best path through a cell has more clearance than its center.
    const band = 1 + computeInflationPenalty(clearance + half / 2, inflation);
    const isNarrow = clearance < (radius < half ? half - radius : -half / 2);
    this.factors[cell] = Math.max(band, isNarrow ? NARROW_CELL_FACTOR : 1) + (costmap?.(x, y) ?? 0);
    let sides = ALL_SIDES;
    if (clearance < half) {
      if (!this.canCross(x + half, y, 0, half, BISECTION_COUNT)) sides -= EAST;
      if (!this.canCross(x, y + half, half, 0, BISECTION_COUNT)) sides -= NORTH;
      if (!this.canCross(x - half, y, 0, half, BISECTION_COUNT)) sides -= WEST;
      if (!this.canCross(x, y - half, half, 0, BISECTION_COUNT)) sides -= SOUTH;
    }
    const column = cell % grid.columns;
    const row = (cell - column) / grid.columns;
    if (column >= grid.columns - 2) sides &= ~EAST;
    if (row >= grid.rows - 2) sides &= ~NORTH;
    if (column <= 1) sides &= ~WEST;
    if (row <= 1) sides &= ~SOUTH;
    this.openSides[cell] = sides;
  }

  /** Most of a map is open space, where one clearance query evaluates an entire block of cells. */
  private tryFillBlock(cell: number): boolean {
    const { grid, factors, openSides } = this;
    const { columns, size } = grid;
    const row = (cell / columns) | 0;
    const left = cell - row * columns - ((cell - row * columns) % BLOCK_SIZE);
    const bottom = row - (row % BLOCK_SIZE);
    if (left === 0 || bottom === 0 || left + BLOCK_SIZE > columns - 2 || bottom + BLOCK_SIZE > grid.rows - 2)
      return false;
    const first = bottom * columns + left;
    if (this.checkedBlocks[first] !== 0 || this.poseCostSettings.costmap !== undefined) return false;
    this.checkedBlocks[first] = 1;
    const toMiddle = ((BLOCK_SIZE - 1) * size) / 2;
    const needed = this.radius + Math.max(this.poseCostSettings.inflation, size) + Math.SQRT2 * toMiddle;
    if (this.getSignedClearance(grid.getCenterX(first) + toMiddle, grid.getCenterY(first) + toMiddle, needed) < needed)
      return false;
    for (let rowStart = first; rowStart < first + BLOCK_SIZE * columns; rowStart += columns) {
      for (let blockCell = rowStart; blockCell < rowStart + BLOCK_SIZE; blockCell++) {
        factors[blockCell] = 1;
        openSides[blockCell] = ALL_SIDES;
      }
    }
    return true;
  }

  /** Whether the disc may fit anywhere on the axis-aligned segment (x ± `halfX`, y ± `halfY`). */
  private canCross(x: number, y: number, halfX: number, halfY: number, bisections: number): boolean {
    const { radius, scene } = this;
    const deficit = radius - this.getSignedClearance(x, y, radius + halfX + halfY + 2 * scene.margin);
    if (deficit > halfX + halfY + scene.margin) return false;
    if (deficit <= 0 || bisections === 0) return true;
    return (
      this.canCross(x - halfX / 2, y - halfY / 2, halfX / 2, halfY / 2, bisections - 1) ||
      this.canCross(x + halfX / 2, y + halfY / 2, halfX / 2, halfY / 2, bisections - 1)
    );
  }

  /** Negative inside an obstacle. */
  private getSignedClearance(x: number, y: number, limit: number): number {
    const distance = this.scene.computeWallDistance(x, y, limit);
    return distance > 0 && this.scene.isSolid(x, y) ? -distance : distance;
  }
}
