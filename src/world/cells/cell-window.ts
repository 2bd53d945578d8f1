// Rectangles of cells, so that a repair can work on a part of a map.
import type { NumberArray } from '../../structures/arrays.js';
import type { CellBox } from '../cell-box.js';

type CellCounts = Pick<CellBox, 'width' | 'height'>;

/** Values for a window are listed row by row, as a map's are. */
export type CellWindow = CellBox;

export function getFullWindow({ width, height }: CellCounts): CellWindow {
  return { column: 0, row: 0, width, height };
}

/** Expands `window` by `padding` cells on every side, clipped to the map. */
export function padWindow(window: CellWindow, padding: number, map: CellCounts): CellWindow {
  const column = Math.max(0, window.column - padding);
  const row = Math.max(0, window.row - padding);
  const width = Math.max(0, Math.min(map.width, window.column + window.width + padding) - column);
  const height = Math.max(0, Math.min(map.height, window.row + window.height + padding) - row);
  return { column, row, width, height };
}

/** Copies the values of `window` out of `values`, which covers `outer`. */
export function cropValues<Values extends NumberArray>(values: Values, outer: CellWindow, window: CellWindow): Values {
  const { width, height } = window;
  const part = new (values.constructor as new (length: number) => Values)(width * height);
  for (let row = 0; row < height; row++) {
    const first = getRowOffset(outer, window, row);
    part.set(values.subarray(first, first + width), row * width);
  }
  return part;
}

/** Inverse of `cropValues`: writes `part`, which covers `window`, into `values`, which covers `outer`. */
export function pasteValues(part: NumberArray, window: CellWindow, values: NumberArray, outer: CellWindow): void {
  const { width, height } = window;
  for (let row = 0; row < height; row++) {
    values.set(part.subarray(row * width, (row + 1) * width), getRowOffset(outer, window, row));
  }
}

function getRowOffset(outer: CellWindow, window: CellWindow, row: number): number {
  return (window.row - outer.row + row) * outer.width + window.column - outer.column;
}
