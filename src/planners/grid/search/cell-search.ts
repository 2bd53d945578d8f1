// A* from cell to cell, with optional cell costs and an optional stronger heuristic.
import { createCorruptionError } from '../../../core/corruption-error.js';
import { findLowestBit } from '../../../structures/bits.js';
import { ScratchPool } from '../../../structures/scratch-pool.js';
import { BucketQueue } from './bucket-queue.js';
import { createGridGraph } from '../free-cells.js';
import { DIAGONAL_LENGTH, getOppositeDirection, STEP_X, STEP_Y, type Grid, type GridShape } from '../grid.js';
import type { GridMethod, RouteSearch } from '../method.js';
import type { Route } from '../route.js';

/** A consistent heuristic: a lower bound on the distance to a goal, which no move changes by more than its length. */
export interface Heuristic {
  setGoal(goal: number): void;
  /** Returns at least `computeLowerBound`, which the caller has already computed. */
  computeHeuristic(cell: number, lowerBound: number): number;
}

export interface CellMethodOptions {
  readonly costFactors?: Float32Array;
  /** Upper bound on `costFactors`. */
  readonly maxFactor?: number;
  /** A heuristic holds its goal, so each search has its own. */
  readonly createHeuristic?: () => Heuristic;
}

// A cell's mark holds, above these bits, the ID of the search that reached it. The lowest 3 are the incoming direction.
const CLOSED = 8;
const SEARCH_ID_INCREMENT = 16;
/** More expansions per cell than this indicate a corrupted heuristic. */
const MAX_EXPANSIONS_PER_CELL = 64;

/** Per-cell search state, valid only during a search. */
interface Scratch {
  readonly costs: Float64Array;
  readonly marks: Int32Array;
  searchId: number;
}

/**
 * A repaired grid keeps its `shape` object, so all its versions share one pool and avoid an allocation in their first
 * query.
 */
const scratchPools = new WeakMap<GridShape, ScratchPool<Scratch>>();

export function createCellMethod(
  grid: Grid,
  { costFactors, maxFactor = 1, createHeuristic }: CellMethodOptions,
): GridMethod {
  const { shape, size } = grid;
  const pool = scratchPools.get(shape) ?? createScratchPool(size);
  scratchPools.set(shape, pool);
  return {
    costFactors,
    createSearch: (route) => new CellSearch(grid, route, pool, costFactors, maxFactor, createHeuristic?.()),
    getGraph: () => createGridGraph(grid),
  };
}

/** A separate function, so that the pool's closure retains no grid. */
function createScratchPool(size: number): ScratchPool<Scratch> {
  return new ScratchPool(() => ({ costs: new Float64Array(size), marks: new Int32Array(size), searchId: 0 }));
}

class CellSearch implements RouteSearch {
  private readonly open: BucketQueue;
  /** Held from the start of a search until one completes. */
  private scratch: Scratch | undefined;
  private start = 0;
  /** The cell that the heuristic leads to. It is the only goal if `goals` is undefined. */
  private target = 0;
  private goals: Set<number> | undefined;
  /** No goal's heuristic exceeds it, so a key minus it bounds the cost of any goal through that cell. */
  private maxGoalHeuristic = 0;
  private maxExpanded = 0;
  private bestGoal = -1;
  private bestCost = Infinity;

  constructor(
    private readonly grid: Grid,
    private readonly route: Route,
    private readonly pool: ScratchPool<Scratch>,
    private readonly costFactors: Float32Array | undefined,
    maxFactor: number,
    private readonly heuristic: Heuristic | undefined,
  ) {
    // A move raises a key by its cost, and by its length again if it leads away from the goal.
    this.open = new BucketQueue((maxFactor + 1) * DIAGONAL_LENGTH);
  }

  begin(start: number, goal: number): boolean {
    const scratch = (this.scratch ??= this.pool.acquire());
    if (scratch.searchId >= 2 ** 30) scratch.marks.fill((scratch.searchId = 0));
    scratch.costs[start] = 0;
    scratch.marks[start] = scratch.searchId += SEARCH_ID_INCREMENT;
    this.start = start;
    this.target = goal;
    this.goals = undefined;
    this.maxGoalHeuristic = 0;
    this.maxExpanded = this.route.expanded + MAX_EXPANSIONS_PER_CELL * this.grid.size;
    this.bestGoal = -1;
    this.bestCost = Infinity;
    this.heuristic?.setGoal(goal);
    this.open.restart(start, this.computeHeuristic(start, goal));
    return false;
  }

  beginToAny(start: number, goals: readonly number[]): void {
    const { grid } = this;
    const target = goals.reduce((a, b) => (grid.computeDistance(start, b) < grid.computeDistance(start, a) ? b : a));
    this.begin(start, target);
    this.goals = new Set(goals);
    this.maxGoalHeuristic = goals.reduce((max, goal) => Math.max(max, this.computeHeuristic(goal, target)), 0);
    this.route.work.add(goals.length);
  }

  advance(budget: number): boolean {
    const { route } = this;
    const scratch = this.scratch!;
    const expandedCount = this.expandCells(scratch, budget);
    route.work.add(expandedCount);
    if ((route.expanded += expandedCount) > this.maxExpanded) throw createCorruptionError();
    if (expandedCount >= budget) return false;
    if (this.bestGoal < 0) throw createCorruptionError();
    route.timer.endPhase('searchMs');
    this.traceRoute(scratch.marks, this.start, this.bestGoal, route);
    this.pool.release(scratch);
    this.scratch = undefined;
    return true;
  }

  /**
   * Returns the number of cells expanded, which is below `maxCount` only if the search has ended. The queue is only
   * approximately ordered, so a closed cell may be reopened, and the last bucket is drained.
   */
  private expandCells({ costs, marks, searchId }: Scratch, maxCount: number): number {
    const { grid, open, costFactors, heuristic, target, goals, maxGoalHeuristic } = this;
    const { moves, steps, stride } = grid;
    const targetColumn = grid.getColumn(target);
    const targetRow = grid.getRow(target);
    let { bestCost } = this;
    let count = 0;
    while (open.size > 0 && count < maxCount) {
      const cell = open.pop();
      if (open.key - maxGoalHeuristic >= bestCost) {
        if (open.minKeyBound - maxGoalHeuristic >= bestCost) break;
        continue;
      }
      const mark = marks[cell];
      if (mark & CLOSED) continue;
      marks[cell] = mark | CLOSED;
      const cost = costs[cell];
      if (goals === undefined ? cell === target : goals.has(cell)) {
        if (cost < bestCost) {
          this.bestGoal = cell;
          this.bestCost = bestCost = cost;
        }
        continue;
      }
      count++;

      const row = grid.getRow(cell);
      const dx = cell - row * stride - targetColumn;
      const dy = row - targetRow;
      for (let remainingMoves = moves[cell]; remainingMoves !== 0; remainingMoves &= remainingMoves - 1) {
        const direction = findLowestBit(remainingMoves);
        const next = cell + steps[direction];
        let length = direction < 4 ? 1 : DIAGONAL_LENGTH;
        if (costFactors !== undefined) length *= (costFactors[cell] + costFactors[next]) / 2;
        const newCost = cost + length;
        if (marks[next] >= searchId && newCost >= costs[next]) continue;
        costs[next] = newCost;
        marks[next] = searchId | direction;
        const gridDistance = grid.computeOffsetDistance(dx + STEP_X[direction], dy + STEP_Y[direction]);
        open.push(
          next,
          newCost + (heuristic === undefined ? gridDistance : heuristic.computeHeuristic(next, gridDistance)),
        );
      }
    }
    return count;
  }

  private computeHeuristic(cell: number, target: number): number {
    const gridDistance = this.grid.computeDistance(cell, target);
    return this.heuristic?.computeHeuristic(cell, gridDistance) ?? gridDistance;
  }

  private traceRoute(marks: Int32Array, start: number, goal: number, route: Route): void {
    for (let cell = goal, heading = -1; cell !== start; cell += this.grid.steps[getOppositeDirection(heading)]) {
      const direction = marks[cell] & 7;
      if (direction !== heading) route.add(cell);
      heading = direction;
    }
    route.add(start);
    route.reverseSuffix(0);
  }
}
