// Recomputes the cost factors of the cells near a change.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { pasteValues, getFullWindow } from '../../../world/cells/cell-window.js';
import type { WorldChange } from '../../../world/world-diff.js';
import type { RasterFrame } from '../build/raster-frame.js';
import type { Lattice } from '../lattice.js';
import type { CostRaster } from '../../../cost/cost-raster.js';
import { computeAffectedWindows } from './windows.js';

/** `factorSource` must be for the new world. */
export function* repairFactors(
  old: Float32Array,
  lattice: Lattice,
  raster: RasterFrame,
  factorSource: CostRaster,
  { blocked, freed, costChanged }: WorldChange,
  work: WorkCounter,
): Steps<Float32Array> {
  const factors = new Float32Array(old);
  // The center of a cell in the last row or column may lie outside the map.
  const range = Math.max(factorSource.range, lattice.resolution);
  for (const window of computeAffectedWindows(raster, [...blocked, ...freed, ...costChanged], range)) {
    pasteValues(factorSource.computeFactors(window), window, factors, getFullWindow(lattice));
    work.add(window.width * window.height);
    if (work.isDue) yield work.take();
  }
  return factors;
}
