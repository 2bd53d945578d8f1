// Places subgoals at obstacle corners, and computes each cell's clearance in each direction.
import type { Steps } from '../../../core/steps.js';
import { findLowestBit } from '../../../structures/bits.js';
import type { CellBox } from '../../../world/cell-box.js';
import { padWindow, getFullWindow } from '../../../world/cells/cell-window.js';
import { CELL_PASS_WORK, processInBatches } from '../batches.js';
import { getOpenDiagonals, getOppositeDirection, type Grid } from '../grid.js';

/**
 * A run is 4 × the moves that can be made before a subgoal or an obstacle, plus these bits if it is a subgoal. The
 * table has a byte for each cell and direction. `LONG_RUN` there means that many moves, and then the next run.
 */
export const AT_SUBGOAL = 3;
export const LONG_RUN = 252;
/**
 * For a straight run in direction i: a route that arrived by diagonal 4 + i may continue from the subgoal to another.
 */
export const AFTER_OWN_DIAGONAL = 1;
/** The same for the diagonal on its other side. One of the two is always set. */
export const AFTER_OTHER_DIAGONAL = 2;

/** The sections that `Subgoals` reads. */
export type PlacedSubgoals = Record<'subgoals' | 'subgoalAt', Int32Array> & { clearances: Uint8Array };

export function placeSubgoals(grid: Grid): PlacedSubgoals {
  const subgoals = Int32Array.from(findCorners(grid, getFullWindow(grid.shape)));
  const subgoalAt = indexSubgoals(grid, subgoals);
  const clearances = new Uint8Array(8 * grid.size);
  // A run continues that of the next cell, so that one must be done first.
  computeRuns(grid, subgoalAt, clearances, 1, DESCENDING_DIRECTIONS);
  computeRuns(grid, subgoalAt, clearances, -1, ~DESCENDING_DIRECTIONS);
  return { subgoals, subgoalAt, clearances };
}

export function indexSubgoals(grid: Grid, subgoals: Int32Array): Int32Array {
  const subgoalAt = new Int32Array(grid.size).fill(-1);
  subgoals.forEach((cell, subgoal) => (subgoalAt[cell] = subgoal));
  return subgoalAt;
}

/** The cells of a box with a blocked diagonal neighbour and both cells beside it free. */
export function findCorners(grid: Grid, box: CellBox): number[] {
  const { components, moves, steps } = grid;
  const cells: number[] = [];
  for (let row = 0; row < box.height; row++) {
    for (let cell = grid.getRowStart(box, row), end = cell + box.width; cell < end; cell++) {
      let corners = getOpenDiagonals(moves[cell]) & ~(moves[cell] >> 4);
      while (corners !== 0 && components[cell + steps[4 + findLowestBit(corners)]] !== 0) corners &= corners - 1;
      if (corners !== 0) cells.push(cell);
    }
  }
  return cells;
}

/** A bit for each direction that leads to a cell with a lower number: 2, 3, 6 and 7. */
const DESCENDING_DIRECTIONS = 0b11001100;

function computeRuns(grid: Grid, subgoalAt: Int32Array, table: Uint8Array, order: 1 | -1, directions: number): void {
  const { moves, steps, size } = grid;
  for (let cell = order > 0 ? 0 : size - 1; cell >= 0 && cell < size; cell += order) {
    for (let remainingMoves = moves[cell] & directions; remainingMoves !== 0; remainingMoves &= remainingMoves - 1) {
      const direction = findLowestBit(remainingMoves);
      table[8 * cell + direction] = computeRun(grid, subgoalAt, table, cell + steps[direction], direction);
    }
  }
}

/** Recomputes the runs from and into `box`, propagating backward along each line while they change. */
export function* updateRuns(grid: Grid, subgoalAt: Int32Array, table: Uint8Array, box: CellBox): Steps<void> {
  const paddedBox = padWindow(box, 1, grid.shape);
  const { width, height } = paddedBox;
  // One item is one row in one direction.
  yield* processInBatches(grid.connectivity * height, width * CELL_PASS_WORK, (first, end) => {
    for (let item = first; item < end; item++) {
      const direction = Math.floor(item / height);
      const row = grid.steps[direction] < 0 ? item % height : height - 1 - (item % height);
      updateRowRuns(grid, subgoalAt, table, grid.getRowStart(paddedBox, row), width, direction);
    }
  });
}

function updateRowRuns(
  grid: Grid,
  subgoalAt: Int32Array,
  table: Uint8Array,
  firstCell: number,
  width: number,
  direction: number,
): void {
  const { moves } = grid;
  const step = grid.steps[direction];
  const bit = 1 << direction;
  for (let column = 0; column < width; column++) {
    let cell = firstCell + (step < 0 ? column : width - 1 - column);
    do {
      const run = moves[cell] & bit ? computeRun(grid, subgoalAt, table, cell + step, direction) : 0;
      if (table[8 * cell + direction] === run) break;
      table[8 * cell + direction] = run;
      cell -= step;
    } while (moves[cell] & bit);
  }
}

/** The run that begins with a legal move into `next`, whose own run is known. */
function computeRun(grid: Grid, subgoalAt: Int32Array, table: Uint8Array, next: number, direction: number): number {
  const nextRun = table[8 * next + direction];
  if (subgoalAt[next] < 0) return Math.min(nextRun + 4, LONG_RUN);
  const isPlain = direction >= 4 || grid.connectivity === 4 || nextRun === LONG_RUN || (nextRun & AT_SUBGOAL) !== 0;
  return isPlain ? AT_SUBGOAL : computeContinuationBits(grid.moves[next], direction);
}

/**
 * For a subgoal with `moves` and no other subgoal straight ahead. A route that can arrive both straight and diagonally
 * stays shortest only if it continues in one of those directions, or turns that way around a corner just passed.
 */
function computeContinuationBits(moves: number, direction: number): number {
  const canMove = (move: number): boolean => (moves & (1 << move)) !== 0;
  const canContinue = (diagonal: number, side: number, behind: number): boolean =>
    canMove(4 + (diagonal & 3)) || (canMove(side & 3) && !canMove(4 + (behind & 3)));
  if (!canContinue(direction + 3, direction + 3, direction + 2)) return AFTER_OWN_DIAGONAL;
  return canContinue(direction, direction + 1, direction + 1) ? AT_SUBGOAL : AFTER_OTHER_DIAGONAL;
}

/** Links every cell that has a clear run to `subgoalCell`, even if the subgoal is a dead end from there. */
export function forceLinksToSubgoal({ moves, steps }: Grid, clearances: Uint8Array, subgoalCell: number): void {
  for (let direction = 0; direction < 4; direction++) {
    for (
      let cell = subgoalCell, run = 0;
      run < LONG_RUN && moves[cell] & (1 << getOppositeDirection(direction));
      run += 4
    ) {
      cell -= steps[direction];
      if (clearances[8 * cell + direction] >> 2 !== run >> 2) break;
      clearances[8 * cell + direction] |= AT_SUBGOAL;
    }
  }
}
