// The regions of a lattice that a world change may affect.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Bounds } from '../../../geometry/pose.js';
import { findLowestBit } from '../../../structures/bits.js';
import { computeCellBox } from '../../../world/cell-box.js';
import type { CellWindow } from '../../../world/cells/cell-window.js';
import { toLatticeWindow, type RasterFrame } from '../build/raster-frame.js';
import type { Lattice } from '../lattice.js';
import { WORK_PER_SCANNED_STATE } from '../state-set.js';

/** Returns windows that contain the lattice cells within `range` of `boxes`. They may overlap slightly. */
export function computeAffectedWindows(raster: RasterFrame, boxes: readonly Bounds[], range: number): CellWindow[] {
  const windows: CellWindow[] = [];
  for (const box of boxes) {
    const cells = computeCellBox(raster, box, range + raster.resolution);
    if (countCells(cells) === 0) continue;
    let window = toLatticeWindow(raster, cells);
    const shouldMerge = (other: CellWindow): boolean =>
      countCells(mergeWindows(window, other)) <= countCells(window) + countCells(other);
    for (let index; (index = windows.findIndex(shouldMerge)) >= 0;)
      window = mergeWindows(window, windows.splice(index, 1)[0]);
    windows.push(window);
  }
  return windows;
}

function countCells({ width, height }: CellWindow): number {
  return width * height;
}

export function containsState(lattice: Lattice, { column, row, width, height }: CellWindow, state: number): boolean {
  const [x, y] = [lattice.getColumn(state), lattice.getRow(state)];
  return x >= column && x < column + width && y >= row && y < row + height;
}

/** Calls `visitRange` with the half-open state range of each row of each window. */
export function* visitStateRanges(
  lattice: Lattice,
  windows: readonly CellWindow[],
  work: WorkCounter,
  visitRange: (first: number, end: number) => void,
): Steps<void> {
  for (const { column, row, width, height } of windows) {
    const rowWork = Math.ceil(WORK_PER_SCANNED_STATE * width * lattice.headingCount);
    for (let y = row; y < row + height; y++) {
      visitRange(lattice.getState(column, y, 0), lattice.getState(column + width, y, 0));
      work.add(rowWork);
      if (work.isDue) yield work.take();
    }
  }
}

/** Parallel arrays: the source state, target state and primitive of each move. */
export interface MoveList {
  readonly sourceStates: number[];
  readonly targetStates: number[];
  readonly primitives: number[];
}

/** Returns the moves that start in `windows` and are free in `lattice` but not in `other`. */
export function* diffMoves(
  lattice: Lattice,
  other: Lattice,
  windows: readonly CellWindow[],
  work: WorkCounter,
): Steps<MoveList> {
  const { moves, bytesPerState, firstOut, headingCount, deltas } = lattice;
  const difference: MoveList = { sourceStates: [], targetStates: [], primitives: [] };
  yield* visitStateRanges(lattice, windows, work, (first, end) => {
    for (let byte = first * bytesPerState; byte < end * bytesPerState; byte++) {
      for (let bits = moves[byte] & ~other.moves[byte]; bits !== 0; bits &= bits - 1) {
        const from = (byte / bytesPerState) | 0;
        const primitive = firstOut[from % headingCount] + 8 * (byte % bytesPerState) + findLowestBit(bits);
        difference.sourceStates.push(from);
        difference.targetStates.push(from + deltas[primitive]);
        difference.primitives.push(primitive);
      }
    }
  });
  return difference;
}

function mergeWindows(a: CellWindow, b: CellWindow): CellWindow {
  const [column, row] = [Math.min(a.column, b.column), Math.min(a.row, b.row)];
  const width = Math.max(a.column + a.width, b.column + b.width) - column;
  return { column, row, width, height: Math.max(a.row + a.height, b.row + b.height) - row };
}
