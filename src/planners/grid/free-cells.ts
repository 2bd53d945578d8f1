// Dense indexing of the free cells, and the grid as a graph over them.
import type { GraphEdge, PlannerGraph } from '../../core/planner.js';
import type { Adjacency } from '../../structures/adjacency.js';
import { countBits } from '../../structures/bits.js';
import { getFullWindow } from '../../world/cells/cell-window.js';
import type { Grid } from './grid.js';

export interface FreeCells {
  /** The free cells in ascending order. */
  readonly cells: Int32Array;
  /** For each grid cell, its index in `cells`, or −1. */
  readonly indexByCell: Int32Array;
}

export function indexFreeCells({ components, size }: Grid): FreeCells {
  const indexByCell = new Int32Array(size);
  let count = 0;
  for (let cell = 0; cell < size; cell++) indexByCell[cell] = components[cell] === 0 ? -1 : count++;
  const cells = new Int32Array(count);
  for (let cell = 0; cell < size; cell++) if (indexByCell[cell] >= 0) cells[indexByCell[cell]] = cell;
  return { cells, indexByCell };
}

/** One of each pair of opposite directions. */
const FORWARD = [0, 1, 4, 5];
const FORWARD_BITS = FORWARD.reduce((bits, direction) => bits | (1 << direction), 0);

/** The numbers of free cells and of moves, a move and its reverse counting once. */
export function countVerticesAndEdges(
  grid: Grid,
  box = getFullWindow(grid.shape),
): { vertices: number; edges: number } {
  const { components, moves } = grid;
  let [vertices, edges] = [0, 0];
  for (let row = 0; row < box.height; row++) {
    for (let cell = grid.getRowStart(box, row), end = cell + box.width; cell < end; cell++) {
      if (components[cell] === 0) continue;
      vertices++;
      edges += countBits(moves[cell] & FORWARD_BITS);
    }
  }
  return { vertices, edges };
}

/** Returns the graph of all free cells and moves. */
export function createGridGraph(grid: Grid): PlannerGraph {
  const { cells, indexByCell } = indexFreeCells(grid);
  return createCellGraphView(grid, cells, countVerticesAndEdges(grid).edges, function* () {
    for (const [from, cell] of cells.entries()) {
      for (const direction of FORWARD) {
        const next = cell + grid.steps[direction];
        if (grid.moves[cell] & (1 << direction)) yield [from, indexByCell[next], grid.computeDistance(cell, next)];
      }
    }
  });
}

/** Returns a view in world units of an undirected graph whose vertices are `cells` and whose lengths are in cells. */
export function createCellGraphView(
  grid: Grid,
  cells: Int32Array,
  edgeCount: number,
  edges: () => Iterable<GraphEdge>,
): PlannerGraph {
  return {
    directed: false,
    vertexCount: cells.length,
    edgeCount,
    vertex(index) {
      const { x, y } = grid.getCenter(cells[index]);
      return [x, y];
    },
    *edges() {
      for (const [from, to, length] of edges()) yield [from, to, length * grid.shape.resolution];
    },
  };
}

/** Yields each edge once, from adjacency arrays that store both directions. */
export function* iterateUndirectedEdges({ offsets, targets, lengths }: Adjacency): Iterable<GraphEdge> {
  for (let from = 0; from + 1 < offsets.length; from++) {
    for (let arc = offsets[from]; arc < offsets[from + 1]; arc++) {
      if (from < targets[arc]) yield [from, targets[arc], lengths[arc]];
    }
  }
}
