// A fixed number of (landmark, distance) entries for each vertex.
// A landmark is a vertex that detours go through: a base in `wss`, a root in `directed`.
import { ensureCapacity } from '../../../structures/arrays.js';

/**
 * Vertices get rows in the order of their first kept edge, so gaps in their numbers cost little. A landmark is named
 * by its row. Row 0 stays empty and stands for every vertex without a row.
 */
export class LandmarkRows {
  rowCount = 1;
  landmarks: Int32Array;
  /** The length of a path of kept edges between the row's vertex and the landmark; `Infinity` in an empty entry. */
  distances: Float64Array;
  private rows = new Int32Array(0);

  /** Row r is the `width` entries from r × `width`. */
  constructor(private readonly width: number) {
    this.landmarks = new Int32Array(width);
    this.distances = new Float64Array(width).fill(Infinity);
  }

  grow(vertexCount: number): void {
    this.rows = ensureCapacity(this.rows, vertexCount);
  }

  getRow(vertex: number): number {
    return this.rows[vertex];
  }

  /** Gives `vertex` an empty row. This may replace `landmarks` and `distances`. */
  addRow(vertex: number): number {
    const row = this.rowCount++;
    const end = this.rowCount * this.width;
    this.landmarks = ensureCapacity(this.landmarks, end);
    // Filled row by row, because spare pages cost no memory until they are written.
    this.distances = ensureCapacity(this.distances, end);
    this.distances.fill(Infinity, end - this.width, end);
    this.rows[vertex] = row;
    return row;
  }
}
