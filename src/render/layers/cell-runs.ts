// Merges a grid of color indices into rectangles, as SVG path data in cell units.
import type { Pose } from '../../geometry/pose.js';
import { formatCoordinate } from '../../io/text/markup.js';
import type { Viewport } from '../svg/viewport.js';

/** About 1.3 MB of path data. A map that needs more is drawn in coarser blocks. */
const MAX_RECTANGLES = 80_000;

/** Row-major. Color index 0 is not drawn. */
export interface ColorGrid {
  readonly columns: number;
  readonly rows: number;
  readonly colorIndices: Uint8Array;
}

/** Returns the path data of each color index that occurs, or `undefined` if that exceeds `MAX_RECTANGLES`. */
export function mergeCells({ columns, rows, colorIndices }: ColorGrid): Map<number, string> | undefined {
  const pending = colorIndices.slice();
  const dataByColor = new Map<number, string>();
  let rectangleCount = 0;
  const isRun = (first: number, length: number, colorIndex: number): boolean => {
    for (let cell = first; cell < first + length; cell++) if (pending[cell] !== colorIndex) return false;
    return true;
  };
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const first = row * columns + column;
      const colorIndex = pending[first];
      if (colorIndex === 0) continue;
      if (++rectangleCount > MAX_RECTANGLES) return undefined;
      let width = 1;
      while (column + width < columns && pending[first + width] === colorIndex) width++;
      let height = 1;
      while (row + height < rows && isRun(first + height * columns, width, colorIndex)) height++;
      for (let rowOffset = 0; rowOffset < height; rowOffset++)
        pending.fill(0, first + rowOffset * columns, first + rowOffset * columns + width);
      dataByColor.set(
        colorIndex,
        `${dataByColor.get(colorIndex) ?? ''}M${column} ${row}h${width}v${height}h-${width}z`,
      );
    }
  }
  return dataByColor;
}

/** Returns the SVG transform for cells of size `pixels` in a grid whose world pose is `origin`. */
export function formatCellTransform(origin: Pose, pixels: number, view: Viewport): string {
  const [cos, sin] = [pixels * Math.cos(origin.theta), pixels * Math.sin(origin.theta)];
  const matrix = [cos, view.ySign * sin, -sin, view.ySign * cos, ...view.toPixel(origin)];
  return `matrix(${matrix.map((entry) => formatCoordinate(entry, 6)).join(' ')})`;
}
