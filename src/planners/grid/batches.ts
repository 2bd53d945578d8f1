// Splits passes over arrays and cell boxes into steps of bounded work.
import type { Steps } from '../../core/steps.js';
import type { CellBox } from '../../world/cell-box.js';

/** Work units between two yields. */
export const BATCH_WORK = 2000;
/** Work units for one element of a typed array that is copied, filled or scanned. */
export const SCAN_WORK = 1 / 128;
/** Work units for one cell of a distance transform, or of another pass that reads its neighbors. */
export const CELL_PASS_WORK = 1 / 4;

/** Calls `processRange` on consecutive index ranges up to `count`. Each index costs `itemWork` units. */
export function* processInBatches(
  count: number,
  itemWork: number,
  processRange: (first: number, end: number) => void,
): Steps<void> {
  const batchSize = Math.ceil(BATCH_WORK / itemWork);
  for (let first = 0; first < count; first += batchSize) {
    const end = Math.min(count, first + batchSize);
    processRange(first, end);
    yield Math.ceil((end - first) * itemWork);
  }
}

/**
 * Calls `processTile` on tiles that partition `box`. Each cell costs `cellWork` units.
 * @param padding Cells around a tile that `processTile` also reads. Tiles grow with it, to limit the repeated work.
 */
export function* processInTiles(
  box: CellBox,
  cellWork: number,
  processTile: (tile: CellBox) => void,
  padding = 0,
): Steps<void> {
  const side = Math.ceil(Math.max(Math.sqrt(BATCH_WORK / cellWork), 12 * padding));
  for (let y = 0; y < box.height; y += side) {
    for (let x = 0; x < box.width; x += side) {
      const [width, height] = [Math.min(side, box.width - x), Math.min(side, box.height - y)];
      processTile({ column: box.column + x, row: box.row + y, width, height });
      yield Math.ceil(width * height * cellWork);
    }
  }
}

/** Copies `source` into `target`, and returns `target`. */
export function* copyInBatches<Values extends Uint8Array | Int32Array | Float32Array>(
  source: Values,
  target: Values,
): Steps<Values> {
  yield* processInBatches(source.length, SCAN_WORK, (first, end) => target.set(source.subarray(first, end), first));
  return target;
}
