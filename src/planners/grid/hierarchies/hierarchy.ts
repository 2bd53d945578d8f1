// A contraction hierarchy as flat arrays, and the unpacking of its shortcuts.
import type { PlannerGraph } from '../../../core/planner.js';
import { checkSection, getSection } from '../../../core/section-validation.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { iterateUndirectedEdges, createCellGraphView } from '../free-cells.js';
import type { Grid } from '../grid.js';
import { type GridMetrics, type Sections } from '../method.js';
import type { Route } from '../route.js';
import { checkArcs } from '../stored-grid.js';

/**
 * Vertices are numbered in the order of their contraction. Each holds only its arcs to later vertices, ascending by
 * target. The names of the arrays are those of the stored sections.
 */
export interface Hierarchy extends Adjacency {
  /**
   * Three numbers an arc: the cell that it skips, then the arcs from there to this arc's lower and upper end. All are
   * NONE for an edge of the graph, and a half that is an edge of the graph is NONE too.
   */
  readonly shortcuts: Int32Array;
}

export const NONE = -1;

export function readHierarchy(sections: Sections, vertexCount: number): Hierarchy {
  const offsets = getSection(sections, 'offsets', Int32Array, vertexCount + 1);
  const arcCount = offsets[vertexCount];
  return {
    offsets,
    targets: getSection(sections, 'targets', Int32Array, arcCount),
    lengths: getSection(sections, 'lengths', Float64Array, arcCount),
    shortcuts: getSection(sections, 'shortcuts', Int32Array, 3 * arcCount),
  };
}

/**
 * Validates a stored hierarchy whose section `vertices` lists the cells. Arcs lead up and half arcs precede them, so
 * there are no cycles.
 */
export function checkHierarchy(sections: Sections, vertices: string): void {
  const vertexCount = getSection(sections, vertices, Int32Array).length;
  const hierarchy = readHierarchy(sections, vertexCount);
  const { offsets, targets, shortcuts } = hierarchy;
  checkArcs(hierarchy, vertexCount);
  for (let vertex = 0, arc = 0; vertex < vertexCount; vertex++) {
    for (let below = vertex; arc < offsets[vertex + 1]; below = targets[arc++]) {
      const lower = shortcuts[3 * arc + 1];
      const upper = shortcuts[3 * arc + 2];
      if (targets[arc] <= below) checkSection('targets', false);
      if (lower < NONE || lower >= arc || upper < NONE || upper >= arc) checkSection('shortcuts', false);
    }
  }
}

/** `edges` counts the shortcuts too. */
export function computeHierarchyMetrics({ offsets, targets, shortcuts }: Hierarchy): GridMetrics {
  let count = 0;
  for (let arc = 0; arc < targets.length; arc++) if (shortcuts[3 * arc] !== NONE) count++;
  return { vertices: offsets.length - 1, edges: targets.length, shortcuts: count };
}

export function createHierarchyGraph(grid: Grid, cells: Int32Array, hierarchy: Hierarchy): PlannerGraph {
  return createCellGraphView(grid, cells, hierarchy.targets.length, () => iterateUndirectedEdges(hierarchy));
}

export class Unpacker {
  /** Pairs of a cell to list and the half that follows it. */
  private pending = new Int32Array(128);

  constructor(private readonly shortcuts: Int32Array) {}

  /** Adds to `route` the cells that an arc skips, as they are met going up the arc or down it. */
  appendSkippedCells(arc: number, upward: boolean, route: Route): void {
    const { shortcuts } = this;
    let top = 0;
    let next = shortcuts[3 * arc] === NONE ? NONE : arc;
    // A shortcut is always walked down its first half and up its second. `climbing` is 1 or 0, and picks which of the
    // two stored halves comes first.
    for (let climbing = upward ? 1 : 0; ; climbing = 1) {
      for (; next !== NONE; climbing = 0) {
        if (top === this.pending.length) this.pending = ensureCapacity(this.pending, top + 2);
        this.pending[top++] = shortcuts[3 * next];
        this.pending[top++] = shortcuts[3 * next + 1 + climbing];
        next = shortcuts[3 * next + 2 - climbing];
      }
      if (top === 0) return;
      next = this.pending[--top];
      route.add(this.pending[--top]);
    }
  }
}
