// Exact Euclidean distance transform in linear time, from cell centers to the nearest blocked square.
import type { OccupancyWorld } from '../world.js';

/** Returns squared distances in half cells, which are integers. The map's edge counts as blocked. */
export function computeDistanceTransform({
  width,
  height,
  blocked,
}: Pick<OccupancyWorld, 'width' | 'height' | 'blocked'>): Int32Array {
  // First, the number of rows from each cell to the nearest blocked cell of its column.
  const distances = new Int32Array(blocked.length);
  for (let cell = 0; cell < distances.length; cell++) {
    if (blocked[cell] === 0) distances[cell] = cell < width ? 1 : distances[cell - width] + 1;
  }
  for (let cell = distances.length - 1; cell >= 0; cell--) {
    distances[cell] = Math.min(distances[cell], cell + width < distances.length ? distances[cell + width] + 1 : 1);
  }
  const envelope = new RowEnvelope(width);
  for (let row = 0; row < height; row++) envelope.transformRow(distances.subarray(row * width, (row + 1) * width));
  return distances;
}

const toSquaredHalfCells = (rows: number): number => (rows === 0 ? 0 : (2 * rows - 1) ** 2);

/**
 * A square in another column is nearest on one of its sides, so each line between two columns gives a parabola, and
 * their lower envelope gives the distances (Felzenszwalb and Huttenlocher). Line i lies at 2i, centre i at 2i + 1.
 */
class RowEnvelope {
  private readonly heights: Float64Array;
  private readonly lines: Int32Array;
  /** Where each of `lines` becomes the lowest. */
  private readonly breakpoints: Float64Array;

  constructor(width: number) {
    this.heights = new Float64Array(width + 1);
    this.lines = new Int32Array(width + 1);
    this.breakpoints = new Float64Array(width + 1).fill(-Infinity);
  }

  /** Converts a row of vertical distances to squared Euclidean distances, in place. */
  transformRow(row: Int32Array): void {
    const { heights, lines, breakpoints } = this;
    for (let line = 1; line < row.length; line++)
      heights[line] = toSquaredHalfCells(Math.min(row[line - 1], row[line]));
    let last = 0;
    for (let line = 1; line <= row.length; line++) {
      let crossing;
      do {
        const other = lines[last];
        crossing = line + other + (heights[line] - heights[other]) / (4 * (line - other));
      } while (crossing <= breakpoints[last] && last-- > 0);
      lines[++last] = line;
      breakpoints[last] = crossing;
    }
    for (let column = 0, lowest = 0; column < row.length; column++) {
      while (lowest < last && breakpoints[lowest + 1] < 2 * column + 1) lowest++;
      const line = lines[lowest];
      row[column] = Math.min(toSquaredHalfCells(row[column]), (2 * (column - line) + 1) ** 2 + heights[line]);
    }
  }
}
