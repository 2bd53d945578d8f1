// Incremental update of a grid for a changed world. The result is byte-identical to a rebuild.
import type { Steps } from '../../core/steps.js';
import type { Bounds } from '../../geometry/pose.js';
import { computeCellBox, type CellBox } from '../../world/cell-box.js';
import { padWindow } from '../../world/cells/cell-window.js';
import type { WorldChange } from '../../world/world-diff.js';
import { CELL_PASS_WORK, copyInBatches, processInTiles } from './batches.js';
import { labelComponents } from './components.js';
import { countVerticesAndEdges } from './free-cells.js';
import { computeMoves, Grid, markFreeCells, type GridShape } from './grid.js';

export interface GridRepair {
  readonly change: WorldChange;
  readonly grid: Grid;
  /** Outside these boxes, every cell's moves and free neighbors are unchanged. */
  readonly dirtyBoxes: readonly CellBox[];
  /** Change in the result of `countVerticesAndEdges`. */
  readonly countDelta: { readonly vertices: number; readonly edges: number };
}

/** Repairing more than this fraction of the map takes about as long as a rebuild. */
const MAX_REPAIR_AREA_RATIO = 0.5;

/** Returns the cell boxes within `range` of `changedBounds`, or undefined if a rebuild is faster. */
export function computeRepairWindows(
  shape: GridShape,
  changedBounds: readonly Bounds[],
  range: number,
): CellBox[] | undefined {
  // An obstacle blocks every cell that it touches, so its effect extends up to one cell farther.
  const windows = changedBounds.map((bounds) => computeCellBox(shape, bounds, range + shape.resolution));
  const cells = windows.reduce((sum, { width, height }) => sum + width * height, 0);
  if (cells > MAX_REPAIR_AREA_RATIO * shape.width * shape.height) return undefined;
  return windows.filter(({ width, height }) => width * height > 0);
}

/** Returns undefined if a rebuild is faster. Does not modify `oldGrid`. */
export function* repairGrid(oldGrid: Grid, change: WorldChange, radius: number): Steps<GridRepair | undefined> {
  const { shape } = oldGrid;
  const windows = computeRepairWindows(shape, [...change.blocked, ...change.freed], radius);
  if (windows === undefined) return undefined;
  const countDelta = { vertices: 0, edges: 0 };
  if (windows.length === 0) return { change, grid: oldGrid, dirtyBoxes: [], countDelta };

  const components = yield* copyInBatches(oldGrid.components, new Int32Array(oldGrid.size));
  const moves = yield* copyInBatches(oldGrid.moves, new Uint8Array(oldGrid.size));
  const grid = new Grid(shape, oldGrid.connectivity, components, moves);
  const addCounts = (tile: CellBox, sign: number): void => {
    const { vertices, edges } = countVerticesAndEdges(grid, tile);
    countDelta.vertices += sign * vertices;
    countDelta.edges += sign * edges;
  };
  const markTile = (tile: CellBox): void => markFreeCells(grid, change.after, radius, tile);
  const dirtyBoxes = windows.map((window) => padWindow(window, 1, shape));
  for (const [index, dirtyBox] of dirtyBoxes.entries()) {
    yield* processInTiles(dirtyBox, CELL_PASS_WORK / 4, (tile) => addCounts(tile, -1));
    yield* processInTiles(windows[index], CELL_PASS_WORK, markTile, radius / shape.resolution);
    yield* processInTiles(dirtyBox, CELL_PASS_WORK, (tile) => {
      computeMoves(grid, tile);
      addCounts(tile, 1);
    });
  }
  // A local change may disconnect distant cells, so relabel the entire grid.
  yield* labelComponents(grid.components, grid.stride);
  return { change, grid, dirtyBoxes, countDelta };
}
