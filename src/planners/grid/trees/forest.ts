// One shortest-path tree per component, with its cells numbered in preorder.
import { findLowestBit } from '../../../structures/bits.js';
import type { FreeCells } from '../free-cells.js';
import { Grid, getMoveLength, getOppositeDirection } from '../grid.js';

/** Each array has an entry for every free cell. */
export interface Forest {
  /** The preorder index of each free cell, which indexes the other arrays. */
  readonly numbers: Int32Array;
  readonly cells: Int32Array;
  /** A root is its own parent. */
  readonly parents: Int32Array;
  /** The ancestor at which the path to the root next turns, or else the root. */
  readonly turns: Int32Array;
  /** The distance to the root. It only ranks forests, so float32 suffices. */
  readonly depths: Float32Array;
}

/** One root per component, and each cell's distance from it. Both use free-cell indices. */
export interface Roots {
  readonly pivots: readonly number[];
  readonly distances: Float64Array;
}

const NO_PARENT = 8;

export function buildForest(grid: Grid, free: FreeCells, roots: Roots, forest: Forest): void {
  const { steps, moves } = grid;
  const { numbers, cells, parents, turns, depths } = forest;
  const parentDirections = computeParentDirections(grid, free, roots.distances);
  const stack = roots.pivots.map((root) => free.cells[root]);
  for (let preorderIndex = 0; stack.length > 0; preorderIndex++) {
    const cell = stack.pop()!;
    numbers[free.indexByCell[cell]] = preorderIndex;
    cells[preorderIndex] = cell;
    depths[preorderIndex] = roots.distances[free.indexByCell[cell]];
    if (parentDirections[cell] === NO_PARENT) parents[preorderIndex] = turns[preorderIndex] = preorderIndex;
    else {
      const parentCell = cell + steps[parentDirections[cell]];
      const parent = (parents[preorderIndex] = numbers[free.indexByCell[parentCell]]);
      turns[preorderIndex] = parentDirections[parentCell] === parentDirections[cell] ? turns[parent] : parent;
    }
    for (let remainingMoves = moves[cell]; remainingMoves !== 0; remainingMoves &= remainingMoves - 1) {
      const direction = findLowestBit(remainingMoves);
      if (parentDirections[cell + steps[direction]] === getOppositeDirection(direction))
        stack.push(cell + steps[direction]);
    }
  }
}

/** Among equally short paths to the root, prefers straight moves first, which gives few turns. */
function computeParentDirections({ moves, steps, size }: Grid, free: FreeCells, distances: Float64Array): Uint8Array {
  const parentDirections = new Uint8Array(size).fill(NO_PARENT);
  for (let index = 0; index < free.cells.length; index++) {
    const cell = free.cells[index];
    for (
      let remainingMoves = moves[cell];
      remainingMoves !== 0 && parentDirections[cell] === NO_PARENT;
      remainingMoves &= remainingMoves - 1
    ) {
      const direction = findLowestBit(remainingMoves);
      const pathLength = distances[free.indexByCell[cell + steps[direction]]] + getMoveLength(direction);
      if (pathLength === distances[index]) parentDirections[cell] = direction;
    }
  }
  return parentDirections;
}

/** Returns the grid restricted to the edges of `forests`. */
export function createTreeGrid(grid: Grid, forests: readonly Forest[]): Grid {
  const moves = new Uint8Array(grid.size);
  // The direction of each step, at the step plus that of +x +y, which is the largest.
  const largest = grid.steps[4];
  const directions = new Uint8Array(2 * largest + 1);
  grid.steps.forEach((step, direction) => (directions[step + largest] = direction));
  for (const { cells, parents } of forests) {
    for (let child = 0; child < cells.length; child++) {
      if (parents[child] === child) continue;
      const direction = directions[cells[parents[child]] - cells[child] + largest];
      moves[cells[child]] |= 1 << direction;
      moves[cells[parents[child]]] |= 1 << getOppositeDirection(direction);
    }
  }
  return new Grid(grid.shape, grid.connectivity, grid.components, moves);
}
