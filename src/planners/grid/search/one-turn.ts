// The two obstacle-free shortest routes with at most one turn.
import type { Grid } from '../grid.js';
import type { Route } from '../route.js';

export interface LineTest {
  /** Whether the moves between two cells of one row, column or diagonal are all legal. */
  isOpen(from: number, to: number): boolean;
}

/** Writes one of the two to `route`. Returns false if both are blocked. */
export function tryOneTurn(grid: Grid, lines: LineTest, start: number, goal: number, route: Route): boolean {
  let turnCell = grid.findTurnCell(start, goal);
  if (!lines.isOpen(start, turnCell) || !lines.isOpen(turnCell, goal)) {
    turnCell = grid.findTurnCell(goal, start);
    if (!lines.isOpen(goal, turnCell) || !lines.isOpen(turnCell, start)) return false;
  }
  route.add(start);
  route.add(turnCell);
  route.add(goal);
  return true;
}
