// Which subgoals can be affected by a change to the moves in a window.
import type { CellWindow } from '../../../world/cells/cell-window.js';
import type { Lattice } from '../lattice.js';
import type { CanonicalTrees } from '../subgoals/canonical-trees.js';

/** The cells that the paths within the bound cover on an empty map, as one span for each heading and row. */
export class TreeExtents {
  private readonly radius: number;
  private readonly minColumns: Int32Array;
  private readonly maxColumns: Int32Array;

  constructor(
    private readonly lattice: Lattice,
    { radius, sections: { treeCells } }: CanonicalTrees,
  ) {
    const side = 2 * radius + 1;
    this.radius = radius;
    this.minColumns = new Int32Array(lattice.headingCount * side).fill(2 ** 30);
    this.maxColumns = new Int32Array(this.minColumns.length).fill(-(2 ** 30));
    for (let line = 0; line < this.minColumns.length; line++) {
      for (let x = -radius; x <= radius; x++) {
        const isRoot = x === 0 && line % side === radius;
        if (treeCells[line * side + radius + x] === 0 && !isRoot) continue;
        this.minColumns[line] = Math.min(this.minColumns[line], x);
        this.maxColumns[line] = x;
      }
    }
  }

  /**
   * If false, the states that `root` reaches do not depend on any move that starts in the window, under any
   * reachability relation.
   */
  intersectsWindow(root: number, { column, row, width, height }: CellWindow): boolean {
    const { lattice, radius, minColumns, maxColumns } = this;
    const [left, bottom] = [column - lattice.getColumn(root), row - lattice.getRow(root)];
    if (left > radius || left + width <= -radius) return false;
    const centerIndex = (root % lattice.headingCount) * (2 * radius + 1) + radius;
    for (let y = Math.max(-radius, bottom); y <= radius && y < bottom + height; y++) {
      if (minColumns[centerIndex + y] < left + width && maxColumns[centerIndex + y] >= left) return true;
    }
    return false;
  }
}
