// The lattice states at which a query may start and end.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { satisfiesGoal, findNearestGoal, type Goal, type PlanarQuery } from '../../../state-space/endpoints/query.js';
import { computeNorm, type Point } from '../../../geometry/pose.js';
import { BOUNDARY_EPSILON, iterateCellsInDisc, type Disc } from '../../../state-space/endpoints/cell-endpoints.js';
import type { Lattice } from '../lattice.js';
import { hasState } from '../state-set.js';

/** In cells. Keeps rounding error from excluding a state on the boundary of a tolerance. */
const EPSILON = 1e-6;

/** The state of the start's cell and nearest heading, or −1 if that is not free. */
export function snapStartState(lattice: Lattice, { start }: PlanarQuery): number {
  const state = getFirstStateInCell(lattice, lattice.toCells(start)) + lattice.findNearestHeading(start.theta);
  return hasState(lattice.sections.freeStates, state) ? state : -1;
}

/** Returns the nearest free state at the snapped start heading within `startTolerance`, or −1. */
export function* findNearestFreeStartState(
  lattice: Lattice,
  { start, startTolerance }: PlanarQuery,
  work: WorkCounter,
): Steps<number> {
  const { freeStates } = lattice.sections;
  const center = lattice.toCells(start);
  const heading = lattice.findNearestHeading(start.theta);
  // Unlike for goals, no exact test follows, so the epsilon covers only rounding error.
  const rounding = 1e-12 + 4 * Number.EPSILON * computeNorm(start.x, start.y);
  const toState = (cell: number): number => cell * lattice.headingCount + heading;
  const getDistance = (state: number): number =>
    hasState(freeStates, state)
      ? computeNorm(lattice.getColumn(state) - center.x, lattice.getRow(state) - center.y)
      : Infinity;
  const maxRadius = Math.min((startTolerance + rounding) / lattice.resolution, lattice.width + lattice.height);
  let [nearest, minDistance] = [-1, Infinity];
  // The radius doubles, so a large tolerance costs nothing if a free state is near.
  for (let radius = 1; nearest < 0; radius *= 2) {
    for (const cell of iterateCellsInDisc(lattice, {
      ...center,
      radius: Math.min(radius + BOUNDARY_EPSILON, maxRadius),
    })) {
      const distance = getDistance(toState(cell));
      if (distance < minDistance) [nearest, minDistance] = [cell, distance];
      work.add(1);
      if (work.isDue) yield work.take();
    }
    if (radius >= maxRadius) break;
  }
  return nearest < 0 ? -1 : toState(nearest);
}

/** The states at which a search may end. */
export interface GoalSet {
  /** Discs that contain the center of every cell with a goal state. */
  readonly discs: readonly Disc[];
  includes(state: number): boolean;
  /** Calls `visitState` for each state, once for each goal that it satisfies, until that returns true. */
  visitStates(work: WorkCounter, visitState: StateVisitor): Steps<void>;
}

export type StateVisitor = (state: number) => boolean | void;

interface GoalRegion {
  readonly goal: Goal;
  /** The states from `first` to `last` are the snapped goal, and satisfy it regardless of the tolerances. */
  readonly first: number;
  readonly last: number;
  /** Contains the center of every cell with a state that satisfies `goal`. */
  readonly disc: Disc;
}

/** The free states that satisfy one of a query's goals. */
export class GoalStates implements GoalSet {
  private readonly regions: GoalRegion[] = [];

  constructor(
    private readonly lattice: Lattice,
    private readonly query: PlanarQuery,
  ) {}

  /** Adds those of `goals` that a free state satisfies. They must lie within the world. */
  *addGoals(goals: readonly Goal[], work: WorkCounter): Steps<this> {
    for (const goal of goals) {
      const region = this.createRegion(goal);
      yield* this.visitRegions([region], work, () => this.regions.push(region) > 0);
    }
    return this;
  }

  get isEmpty(): boolean {
    return this.regions.length === 0;
  }

  get discs(): Disc[] {
    return this.regions.map(({ disc }) => disc);
  }

  /** The goals that at least one free state satisfies. */
  get satisfiableGoals(): Goal[] {
    return this.regions.map(({ goal }) => goal);
  }

  includes(state: number): boolean {
    return this.regions.some((region) => this.isInRegion(region, state));
  }

  /** Returns the nearest of the goals that `state` satisfies. */
  findSatisfiedGoal(state: number): Goal {
    const satisfiedGoals = this.regions.filter((region) => this.isInRegion(region, state)).map(({ goal }) => goal);
    return findNearestGoal(satisfiedGoals, this.lattice.getPose(state));
  }

  visitStates(work: WorkCounter, visitState: StateVisitor): Steps<void> {
    return this.visitRegions(this.regions, work, visitState);
  }

  private createRegion(goal: Goal): GoalRegion {
    const { lattice } = this;
    const center = lattice.toCells(goal);
    const cell = getFirstStateInCell(lattice, center);
    const first = goal.theta === undefined ? cell : cell + lattice.findNearestHeading(goal.theta);
    const last = goal.theta === undefined ? cell + lattice.headingCount - 1 : first;
    const [x, y] = [lattice.getColumn(cell), lattice.getRow(cell)];
    const radius = this.query.goalTolerance / lattice.resolution + EPSILON;
    // No cell center is nearer to the goal than that of its own cell.
    const disc = radius < computeNorm(x - center.x, y - center.y) ? { x, y, radius: 0 } : { ...center, radius };
    return { goal, first, last, disc };
  }

  private *visitRegions(regions: readonly GoalRegion[], work: WorkCounter, visitState: StateVisitor): Steps<void> {
    for (const region of regions) {
      // Most goals have one cell, for which the generators of a disc take longer than the visit.
      const cells =
        region.disc.radius === 0 ? [this.lattice.getCell(region.first)] : iterateCellsInDisc(this.lattice, region.disc);
      for (const cell of cells) {
        if (this.visitCell(region, cell, visitState)) return;
        work.add(this.lattice.headingCount);
        if (work.isDue) yield work.take();
      }
    }
  }

  private visitCell(region: GoalRegion, cell: number, visitState: StateVisitor): boolean {
    const { headingCount } = this.lattice;
    for (let state = cell * headingCount, end = state + headingCount; state < end; state++) {
      if (this.isInRegion(region, state) && visitState(state)) return true;
    }
    return false;
  }

  private isInRegion({ goal, first, last }: GoalRegion, state: number): boolean {
    const { lattice, query } = this;
    if (!hasState(lattice.sections.freeStates, state)) return false;
    const forwardState = lattice.getStateInGear(state, 0);
    if (forwardState >= first && forwardState <= last) return true;
    if (query.goalTolerance === 0 && query.headingTolerance === 0) return false;
    // Treat the goal's cell as its exact position, and the nearest lattice heading as its exact heading.
    const pose = lattice.getPose(state);
    const { x, y } = lattice.getCell(state) === lattice.getCell(first) ? goal : pose;
    const isGoalHeading = (forwardState - first) % lattice.headingCount === 0;
    return satisfiesGoal(query, goal, { x, y, theta: isGoalHeading ? (goal.theta ?? 0) : pose.theta });
  }
}

export function getCellIndex(lattice: Lattice, point: Point): number {
  return lattice.getCell(getFirstStateInCell(lattice, lattice.toCells(point)));
}

/** A point on the far edge of a polygon world belongs to the last cell. */
function getFirstStateInCell(lattice: Lattice, { x, y }: Point): number {
  const clampIndex = (value: number, size: number): number => Math.max(0, Math.min(size - 1, Math.floor(value + 0.5)));
  return lattice.getState(clampIndex(x, lattice.width), clampIndex(y, lattice.height), 0);
}
