// The raster on which moves are collision-checked, and its mapping to lattice cells.
import type { Bounds } from '../../../geometry/pose.js';
import type { CellFrame } from '../../../world/cell-box.js';
import { padWindow, type CellWindow } from '../../../world/cells/cell-window.js';
import { getRasterBounds, getFullRasterWindow } from '../../../world/cells/raster.js';
import type { PlanarWorld } from '../../../world/world.js';

export interface RasterFrame extends CellFrame {
  readonly bounds: Bounds;
  /** Raster cells per side of a lattice cell. */
  readonly subdivision: number;
}

/** `resolution` is the raster's. */
export function createRasterFrame(world: PlanarWorld, resolution: number, subdivision: number): RasterFrame {
  const { width, height } = getFullRasterWindow(world, resolution);
  const { minX: x, minY: y } = world.bounds;
  const origin = world.kind === 'occupancy' ? { ...world.origin } : { x, y, theta: 0 };
  return { width, height, resolution, origin, bounds: { ...getRasterBounds(world, resolution) }, subdivision };
}

/** The raster's cells under a window of the lattice, and `pad` more on every side. */
export function toRasterWindow(
  raster: RasterFrame,
  { column, row, width, height }: CellWindow,
  padding = 0,
): CellWindow {
  const side = raster.subdivision;
  return padWindow(
    { column: side * column, row: side * row, width: side * width, height: side * height },
    padding,
    raster,
  );
}

/** The lattice's cells over a window of the raster. */
export function toLatticeWindow({ subdivision: side }: RasterFrame, window: CellWindow): CellWindow {
  const [column, row] = [Math.floor(window.column / side), Math.floor(window.row / side)];
  const width = Math.ceil((window.column + window.width) / side) - column;
  return { column, row, width, height: Math.ceil((window.row + window.height) / side) - row };
}
