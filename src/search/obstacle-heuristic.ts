// The obstacle heuristic: a disc's cost to one query endpoint on the coarse grid, and its descent direction.
import type { Steps } from '../core/steps.js';
import type { WorkCounter } from '../core/work-counter.js';
import { computeNorm, type Point } from '../geometry/pose.js';
import { MinHeap } from '../structures/heap.js';
import { EAST, NORTH, SOUTH, WEST, type CoarseGrid, type Disc } from './coarse-grid.js';

const STEP_X = Int8Array.of(1, 0, -1, 0, 1, -1, -1, 1);
const STEP_Y = Int8Array.of(0, 1, 0, -1, 1, 1, -1, -1);
/** The sides that each step crosses. */
const CROSSED_SIDES = Uint8Array.of(EAST, NORTH, WEST, SOUTH, EAST | NORTH, WEST | NORTH, WEST | SOUTH, EAST | SOUTH);
/** The descent direction is taken this many cells ahead, which smooths the grid's eight directions. */
const LOOK_AHEAD = 4;
/** An expansion may also have to evaluate the costmap. */
const WORK_PER_CELL = 3;

/** In place of a heuristic cost that is not computed yet. */
export const UNKNOWN_COST = -1;

/** Per-cell data of a `CoarseGrid`, which `evaluateCell` fills in on demand. */
export interface LazyCostmap {
  /** The approximate cost per unit length in each cell, or 0 until it is evaluated. */
  readonly factors: Float32Array;
  readonly openSides: Uint8Array;
  evaluateCell(cell: number): void;
}

/** Returns the costmaps that apply in a cell: the world's, and that of the query's extra obstacles. */
export type CostmapLookup = (cell: number) => readonly LazyCostmap[];

/** Resumable A* from one endpoint toward the other. It continues whenever a cell that is not yet closed is queried. */
export class ObstacleHeuristic {
  /** Set by `getCost`: the unnormalized descent direction, which is zero at the endpoint. */
  descentX = 0;
  descentY = 0;
  private readonly costs: Float32Array;
  private readonly factors: Float32Array;
  private readonly openSides: Uint8Array;
  private readonly next: Int32Array;
  /** By cell: `stamp` once this query has reached it, and one more once its cost is final. */
  private readonly stamps: Uint32Array;
  private stamp = 0;
  private readonly open = new MinHeap();
  private getCostmaps!: CostmapLookup;
  private work!: WorkCounter;
  private targetColumn = 0;
  private targetRow = 0;

  constructor(private readonly grid: CoarseGrid) {
    const count = grid.columns * grid.rows;
    this.costs = new Float32Array(count);
    this.factors = new Float32Array(count);
    this.openSides = new Uint8Array(count);
    this.next = new Int32Array(count);
    this.stamps = new Uint32Array(count);
  }

  /** Starts a query whose endpoint is anywhere in `regions`. */
  *startQuery(regions: readonly Disc[], toward: Point, getCostmaps: CostmapLookup, work: WorkCounter): Steps<void> {
    const { grid } = this;
    const { columns } = grid;
    this.getCostmaps = getCostmaps;
    this.work = work;
    if (this.stamp > 2 ** 30) this.stamps.fill((this.stamp = 0));
    this.stamp += 2;
    this.open.clear();
    const target = grid.getCell(toward.x, toward.y);
    this.targetColumn = target % columns;
    this.targetRow = Math.floor(target / columns);
    for (const cell of regions.flatMap((region) => grid.getCellsInDisc(region))) {
      if (this.stamps[cell] < this.stamp) this.initializeCell(cell);
      this.relaxCell(cell, cell % columns, Math.floor(cell / columns), 0, cell);
      work.add(WORK_PER_CELL);
      if (work.isDue) yield work.take();
    }
  }

  /** Whether the disc can reach the endpoint from a point. Undefined if still unknown after `maxExpansions`. */
  *checkReachable({ x, y }: Point, maxExpansions: number): Steps<boolean | undefined> {
    const cell = this.grid.getCell(x, y);
    for (let remaining = maxExpansions; this.stamps[cell] <= this.stamp;) {
      if (this.open.size === 0) return false;
      if (remaining === 0) return undefined;
      if (this.work.isDue) yield this.work.take();
      remaining -= this.expandUntilClosed(cell, remaining);
    }
    return true;
  }

  /** Whether the search is exhausted without reaching `regions`. */
  isDisconnectedFrom(regions: readonly Disc[]): boolean {
    const isReached = (cell: number): boolean => this.stamps[cell] >= this.stamp;
    return this.open.size === 0 && !regions.some((region) => this.grid.getCellsInDisc(region).some(isReached));
  }

  /** Returns `Infinity` if the endpoint is unreachable, or `UNKNOWN_COST` if a yield is due first. Then call it again. */
  getCost(x: number, y: number): number {
    const { grid, next, stamps, stamp } = this;
    const cell = grid.getCell(x, y);
    while (stamps[cell] <= stamp) {
      if (this.open.size === 0) return Infinity;
      if (this.work.isDue) return UNKNOWN_COST;
      this.expandNext();
    }
    let ahead = cell;
    for (let step = 0; step < LOOK_AHEAD; step++) ahead = next[ahead];
    if (ahead === cell) return (this.descentX = this.descentY = 0);
    const aheadX = grid.getCenterX(ahead);
    const aheadY = grid.getCenterY(ahead);
    this.descentX = aheadX - x;
    this.descentY = aheadY - y;
    // Correct for the point's offset from its cell center.
    const centerDistance = computeNorm(aheadX - grid.getCenterX(cell), aheadY - grid.getCenterY(cell));
    return Math.max(0, this.costs[cell] * grid.size + computeNorm(this.descentX, this.descentY) - centerDistance);
  }

  /** Stops early if the open list is empty or a yield is due. Returns the number of entries popped. */
  private expandUntilClosed(cell: number, maxCount: number): number {
    const { stamps, stamp, open, work } = this;
    let count = 0;
    for (; count < maxCount && stamps[cell] <= stamp && open.size > 0 && !work.isDue; count++) this.expandNext();
    return count;
  }

  private expandNext(): void {
    const { stamps, stamp, openSides, factors, costs } = this;
    const { columns } = this.grid;
    const cell = this.open.pop();
    if (stamps[cell] > stamp) return;
    this.work.add(WORK_PER_CELL);
    stamps[cell] = stamp + 1;
    const row = (cell / columns) | 0;
    const column = cell - row * columns;
    const sides = openSides[cell];
    for (let step = 0; step < 8; step++) {
      if ((sides & CROSSED_SIDES[step]) !== CROSSED_SIDES[step]) continue;
      const other = cell + STEP_Y[step] * columns + STEP_X[step];
      if (stamps[other] > stamp) continue;
      // A diagonal step must be possible as two cardinal steps. Those came first, so their cells are evaluated.
      if (step >= 4 && (openSides[cell + STEP_X[step]] & CROSSED_SIDES[step] & (NORTH | SOUTH)) === 0) continue;
      if (stamps[other] < stamp) this.initializeCell(other);
      const cost = costs[cell] + (step < 4 ? 0.5 : Math.SQRT1_2) * (factors[cell] + factors[other]);
      if (cost < costs[other] - 1e-3) this.relaxCell(other, column + STEP_X[step], row + STEP_Y[step], cost, cell);
    }
  }

  private initializeCell(cell: number): void {
    const costmaps = this.getCostmaps(cell);
    let factor = 1;
    let sides = EAST | NORTH | WEST | SOUTH;
    for (let index = 0; index < costmaps.length; index++) {
      const costmap = costmaps[index];
      if (costmap.factors[cell] === 0) costmap.evaluateCell(cell);
      factor = Math.max(factor, costmap.factors[cell]);
      sides &= costmap.openSides[cell];
    }
    this.factors[cell] = factor;
    this.openSides[cell] = sides;
    this.costs[cell] = Infinity;
    this.stamps[cell] = this.stamp;
  }

  private relaxCell(cell: number, column: number, row: number, cost: number, next: number): void {
    const dx = Math.abs(column - this.targetColumn);
    const dy = Math.abs(row - this.targetRow);
    this.costs[cell] = cost;
    this.next[cell] = next;
    this.open.push(cell, cost + Math.max(dx, dy) + (Math.SQRT2 - 1) * Math.min(dx, dy));
  }
}
