// Finds the collision-free states and moves.
import type { Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { CellWindow } from '../../../world/cells/cell-window.js';
import { rasterizeWindow } from '../../../collision/rasterize.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { Lattice } from '../lattice.js';
import { addState } from '../state-set.js';
import { toRasterWindow } from './raster-frame.js';
import { MaskChecker } from './mask-checker.js';
import type { SweptMasks } from './swept-masks.js';

/** Work units per primitive of a cell, and per raster cell of the window. */
const WORK_PER_MASK = 1 / 4;
const WORK_PER_RASTER_CELL = 1 / 16;

/** Sets the state and move bits within `window`. They must be zero on entry. */
export function* markFreeMoves(
  lattice: Lattice,
  { raster, cells, maxExtent }: SweptMasks,
  world: PlanarWorld,
  window: CellWindow,
  work: WorkCounter,
  control: BuildControl = {},
): Steps<void> {
  const { subdivision } = raster;
  // Cells outside this window count as blocked, so it is padded until a mask leaves it only by leaving the map.
  const rasterWindow = toRasterWindow(raster, window, maxExtent);
  const tester = new MaskChecker(
    { ...rasterWindow, blocked: rasterizeWindow(world, raster.resolution, rasterWindow) },
    cells,
  );
  work.add(Math.ceil(WORK_PER_RASTER_CELL * rasterWindow.width * rasterWindow.height));
  for (let row = window.row; row < window.row + window.height; row++) {
    reportProgress(control, 'checking moves', row, lattice.height);
    yield* processInBatches(window.width, WORK_PER_MASK * lattice.deltas.length, work, (first, end) =>
      markRowRange(lattice, tester, rasterWindow, subdivision, row, window.column + first, window.column + end),
    );
  }
}

function markRowRange(
  lattice: Lattice,
  tester: MaskChecker,
  rasterWindow: CellWindow,
  subdivision: number,
  row: number,
  firstColumn: number,
  endColumn: number,
): void {
  const { width, height, headingCount, bytesPerState, firstOut, dx, dy, moves } = lattice;
  const firstFootprintMask = lattice.deltas.length;
  const centerOffset = (subdivision - 1) >> 1;
  const mapRow = row * subdivision + centerOffset - rasterWindow.row;
  let state = lattice.getState(firstColumn, row, 0);
  for (let column = firstColumn; column < endColumn; column++) {
    const mapColumn = column * subdivision + centerOffset - rasterWindow.column;
    for (let heading = 0; heading < headingCount; heading++, state++) {
      if (!tester.isMaskFree(firstFootprintMask + heading, mapColumn, mapRow)) continue;
      addState(lattice.sections.freeStates, state);
      for (let primitive = firstOut[heading], bit = 0; primitive < firstOut[heading + 1]; primitive++, bit++) {
        // A footprint that does not contain its reference point may be free while that point is outside the map.
        const x = column + dx[primitive];
        const y = row + dy[primitive];
        if (x < 0 || x >= width || y < 0 || y >= height) continue;
        if (tester.isMaskFree(primitive, mapColumn, mapRow))
          moves[state * bytesPerState + (bit >> 3)] |= 1 << (bit & 7);
      }
    }
  }
}
