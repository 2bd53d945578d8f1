// Connects a cell to its direct-h-reachable subgoals, and follows such an edge (Uras and Koenig).
//
// Subgoals are the cells at obstacle corners, the only cells where a shortest route has to turn. A subgoal is
// direct-h-reachable from a cell if every route of obstacle-free length between them is free and passes no other
// subgoal.
import type { CostList } from '../../../structures/cost-list.js';
import { DIAGONAL_LENGTH, getMoveLength, type Grid } from '../grid.js';
import { getSection } from '../../../core/section-validation.js';
import { type Sections } from '../method.js';
import { tryOneTurn } from '../search/one-turn.js';
import type { Route } from '../route.js';
import { AFTER_OTHER_DIAGONAL, AFTER_OWN_DIAGONAL, AT_SUBGOAL, LONG_RUN } from './clearances.js';

const MAX_RUN = 2 ** 30 - 1;

/**
 * A query first calls `tryDirectRoute`. If that fails, a shortest route runs from a link of the start, along edges of
 * the simple subgoal graph, to a link of the goal, and `followEdge` converts each hop into waypoints.
 */
export class Subgoals {
  /** The cell of each subgoal. */
  readonly cells: Int32Array;
  /** The subgoal at each cell, or −1. */
  readonly subgoalAt: Int32Array;
  private readonly clearances: Uint8Array;

  /** `sections` holds what `placeSubgoals` made. */
  constructor(
    readonly grid: Grid,
    sections: Sections,
  ) {
    this.cells = getSection(sections, 'subgoals', Int32Array);
    this.subgoalAt = getSection(sections, 'subgoalAt', Int32Array, grid.size);
    this.clearances = getSection(sections, 'clearances', Uint8Array, 8 * grid.size);
  }

  /**
   * Fills `links` with the connections from a free cell to the graph: only itself, if it is a subgoal. Dead ends, from
   * which no shortest route reaches another subgoal, are omitted. A route that needs one has a single turn.
   */
  connectCell(cell: number, links: CostList): void {
    links.count = 0;
    if (this.subgoalAt[cell] >= 0) links.add(this.subgoalAt[cell], 0);
    else this.scanLinks(cell, links, false);
  }

  /** Appends every direct-h-reachable subgoal to `links`. */
  scanLinks(cell: number, links: CostList, withDeadEnds = true): void {
    const { connectivity, steps } = this.grid;
    for (let direction = 0; direction < connectivity; direction++) {
      const run = this.getRun(cell, direction);
      const moves = (run >> 2) + 1;
      if (run & AT_SUBGOAL)
        links.add(this.subgoalAt[cell + moves * steps[direction]], moves * getMoveLength(direction));
    }
    // With both bits, any run that ends at a subgoal passes the tests in `sweepLines`.
    const deadEndBits = withDeadEnds ? AT_SUBGOAL : 0;
    if (connectivity === 8) {
      for (let i = 0; i < 4; i++) this.sweepLines(cell, 4 + i, i, (i + 1) & 3, deadEndBits, links);
    } else {
      this.sweepLines(cell, 1, 0, 2, deadEndBits, links);
      this.sweepLines(cell, 3, 0, 2, deadEndBits, links);
    }
  }

  /** Writes the route if one with a single turn is free and shortest. */
  tryDirectRoute(start: number, goal: number, route: Route): boolean {
    return tryOneTurn(this.grid, this, start, goal, route);
  }

  /** Extends a route along a link or an edge of the simple subgoal graph, in either direction. */
  followEdge(route: Route, to: number): void {
    const from = route.last;
    const turnCell = this.grid.findTurnCell(from, to);
    if (turnCell !== from && turnCell !== to) route.add(turnCell);
    route.add(to);
  }

  /** Whether the moves between two cells of one row, column or diagonal are legal, subgoals or not. */
  isOpen(from: number, to: number): boolean {
    if (from === to) return true;
    const direction = this.grid.getDirection(from, to);
    const step = this.grid.steps[direction];
    for (let cell = from, left = (to - from) / step; left > 0;) {
      const run = this.getRun(cell, direction);
      const moves = (run >> 2) + (run & AT_SUBGOAL ? 1 : 0);
      if (moves === 0) return false;
      cell += moves * step;
      left -= moves;
    }
    return true;
  }

  /**
   * Casts lines to both sides from each cell along `sweepDirection`. No line extends past the free cells of the
   * previous one.
   */
  private sweepLines(
    origin: number,
    sweepDirection: number,
    left: number,
    right: number,
    deadEndBits: number,
    links: CostList,
  ): void {
    const { steps } = this.grid;
    const sweepLength = this.getRun(origin, sweepDirection) >> 2;
    const moveLength = sweepDirection < 4 ? 1 : DIAGONAL_LENGTH;
    let leftLimit = this.getRun(origin, left) & ~AT_SUBGOAL;
    let rightLimit = this.getRun(origin, right) & ~AT_SUBGOAL;
    for (let i = 1, cell = origin; i <= sweepLength && leftLimit + rightLimit > 0; i++) {
      cell += steps[sweepDirection];
      let run = this.getRun(cell, left, leftLimit);
      if (run < leftLimit) {
        leftLimit = run & ~AT_SUBGOAL;
        const moves = (run >> 2) + 1;
        const isLink = run & (AFTER_OWN_DIAGONAL | deadEndBits);
        if (isLink) links.add(this.subgoalAt[cell + moves * steps[left]], i * moveLength + moves);
      }
      run = this.getRun(cell, right, rightLimit);
      if (run < rightLimit) {
        rightLimit = run & ~AT_SUBGOAL;
        const moves = (run >> 2) + 1;
        const isLink = run & (AFTER_OTHER_DIAGONAL | deadEndBits);
        if (isLink) links.add(this.subgoalAt[cell + moves * steps[right]], i * moveLength + moves);
      }
    }
  }

  /** Returns the run from `cell` (see `AT_SUBGOAL`). A value of `limit` or more may be truncated. */
  getRun(cell: number, direction: number, limit = MAX_RUN): number {
    let run = this.clearances[8 * cell + direction];
    for (let part = run; part === LONG_RUN && run < limit; run += part) {
      cell += (LONG_RUN >> 2) * this.grid.steps[direction];
      part = this.clearances[8 * cell + direction];
    }
    return run;
  }
}
