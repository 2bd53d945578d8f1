// Nearest neighbors by Dubins or Reeds–Shepp curve length. Cheap lower bounds avoid most solver calls.
import { computeCurveTolerance, type CurveSolver } from '../../geometry/curve-solver.js';
import { DubinsSolver } from '../../geometry/dubins.js';
import { TWO_PI, wrapAngle } from '../../geometry/pose.js';
import { ReedsSheppSolver } from '../../geometry/reeds-shepp.js';
import { UNSET_FLOAT } from '../../geometry/unset-float.js';
import { getIntervalDistance, KdIndex } from './kd-index.js';
import type { Neighbors } from './neighbors.js';
import { getHeadingIntervalDistance } from './pose-index.js';
import { LEAF_SIZE } from './stored-tree.js';

/** A point is x, y, the heading, its cosine and its sine. */
const STRIDE = 5;

abstract class CarIndex extends KdIndex {
  /** The unit vector of the query's direction of travel. An inward query is an outward query reversed. */
  protected forwardX = UNSET_FLOAT;
  protected forwardY = UNSET_FLOAT;
  /** −1 for an inward query. */
  private directionSign = 1;
  private readonly candidateSlots = new Int32Array(LEAF_SIZE);

  constructor(
    protected readonly solver: CurveSolver,
    protected readonly radius: number,
  ) {
    super([1, 1, radius], STRIDE);
  }

  /** Whether the goal set in the solver may be nearer than `limit`, in turning radii. */
  protected abstract canBeNearer(limit: number): boolean;

  /**
   * Returns the minimum advance, in world units, of a curve shorter than `limit` along the heading of either endpoint.
   */
  protected abstract getMinAdvance(limit: number): number;

  protected setQuery(states: Float64Array, offset: number, inward: boolean): void {
    const { query } = this;
    query[0] = states[offset];
    query[1] = states[offset + 1];
    query[2] = wrapAngle(states[offset + 2]);
    query[3] = Math.cos(query[2]);
    query[4] = Math.sin(query[2]);
    this.directionSign = inward ? -1 : 1;
    this.forwardX = inward ? -query[3] : query[3];
    this.forwardY = inward ? -query[4] : query[4];
    this.solver.tolerance = computeCurveTolerance(Math.max(Math.abs(query[0]), Math.abs(query[1])), this.radius);
  }

  /** No curve is shorter than the straight line, or than the arc that turns through the change of heading. */
  protected canContainNearer(box: number, { limit }: Neighbors): boolean {
    const { boxes, query } = this;
    const dx = getIntervalDistance(query[0], boxes[box], boxes[box + 3]);
    const dy = getIntervalDistance(query[1], boxes[box + 1], boxes[box + 4]);
    return (
      dx * dx + dy * dy < limit * limit &&
      this.radius * getHeadingIntervalDistance(query[2], boxes[box + 2], boxes[box + 5]) < limit
    );
  }

  protected scanLeaf(first: number, end: number, result: Neighbors): void {
    const { points, query, solver, radius } = this;
    const forwardX = this.forwardX / radius;
    const forwardY = this.forwardY / radius;
    let limit = result.limit / radius;
    for (let rank = 0, count = this.#filterSlots(first, end, result.limit); rank < count; rank++) {
      const slot = this.candidateSlots[rank];
      const offset = STRIDE * slot;
      const dx = points[offset] - query[0];
      const dy = points[offset + 1] - query[1];
      const x = dx * forwardX + dy * forwardY;
      const y = dy * forwardX - dx * forwardY;
      solver.x = x;
      solver.y = y;
      solver.cos = points[offset + 3] * query[3] + points[offset + 4] * query[4];
      solver.sin = points[offset + 4] * query[3] - points[offset + 3] * query[4];
      solver.phi = wrapAngle(points[offset + 2] - query[2]);
      if (Math.abs(solver.phi) >= limit || !this.canBeNearer(limit)) continue;
      solver.length = limit;
      solver.solve();
      if (solver.length === limit) continue;
      result.insert(this.ids[slot], solver.length * radius);
      limit = result.limit / radius;
    }
  }

  /**
   * Fills `candidateSlots` with the slots that pass the cheapest bounds, and returns the count. Branchless, since the
   * tests are unpredictable.
   */
  #filterSlots(first: number, end: number, limit: number): number {
    const { points, query, candidateSlots, forwardX, forwardY, directionSign } = this;
    const x = query[0];
    const y = query[1];
    const theta = query[2];
    const minAdvance = this.getMinAdvance(limit);
    const minAngleFromOpposite = Math.PI - limit / this.radius;
    let count = 0;
    for (let slot = first; slot < end; slot++) {
      const offset = STRIDE * slot;
      const dx = points[offset] - x;
      const dy = points[offset + 1] - y;
      candidateSlots[count] = slot;
      count +=
        +(dx * dx + dy * dy < limit * limit) &
        +(Math.abs(Math.abs(points[offset + 2] - theta) - Math.PI) >= minAngleFromOpposite) &
        +(dx * forwardX + dy * forwardY >= minAdvance) &
        +(directionSign * (dx * points[offset + 3] + dy * points[offset + 4]) >= minAdvance);
    }
    return count;
  }
}

/** Lengths here are in turning radii. docs/internals/roadmaps.md lists the bounds. */
export class DubinsIndex extends CarIndex {
  /** The limit for which `minProgress` is cached. */
  private progressLimit = UNSET_FLOAT;
  private minProgress = UNSET_FLOAT;

  constructor(radius: number) {
    super(new DubinsSolver(), radius);
  }

  /** A curve can get behind its start only by its length in excess of a half circle. */
  protected getMinAdvance(limit: number): number {
    return Math.min(0, Math.PI * this.radius - limit) - 8 * this.solver.tolerance * this.radius;
  }

  protected override canContainNearer(box: number, result: Neighbors): boolean {
    if (!super.canContainNearer(box, result)) return false;
    const { boxes, query, forwardX, forwardY } = this;
    const dx = boxes[forwardX > 0 ? box + 3 : box] - query[0];
    const dy = boxes[forwardY > 0 ? box + 4 : box + 1] - query[1];
    return dx * forwardX + dy * forwardY >= this.getMinAdvance(result.limit);
  }

  protected canBeNearer(limit: number): boolean {
    const { x, y, cos, sin, phi } = this.solver;
    const tolerance = 8 * this.solver.tolerance;
    // Under half a circle, a curve ends ahead of its start and starts behind its end, and neither end's left turning
    // circle overlaps the other's right one. Their squared gaps, less 4, are `shared` plus and minus `differing`.
    const shared = x * x + y * y + 2 * cos - 2;
    const differing = 2 * (x * sin - y * (cos + 1));
    // One branch in place of three, since none of them can be predicted.
    const mayBeShort =
      +(shared + tolerance >= Math.abs(differing)) & +(x >= -tolerance) & +(x * cos + y * sin >= -tolerance);
    if (!mayBeShort && limit <= Math.PI) return false;
    if (limit >= TWO_PI) return true;

    // A curve turns to the goal heading through the smaller or the larger angle. Either takes an arc, and the remaining
    // length must cover the distance from that arc's end to the goal.
    const turn = Math.abs(phi);
    const lateral = phi < 0 ? -y : y;
    const arcX = Math.abs(sin);
    const remaining = limit - turn + tolerance;
    const longTurnRemaining = limit + turn - TWO_PI + tolerance;
    const shortTurnFits = (x - arcX) ** 2 + (lateral + cos - 1) ** 2 < remaining * remaining;
    if (shortTurnFits && mayBeShort) return true;
    const longTurnFits =
      longTurnRemaining > 0 && (x + arcX) ** 2 + (lateral - cos + 1) ** 2 < longTurnRemaining * longTurnRemaining;
    if (!shortTurnFits && !longTurnFits) return false;

    // Along the heading halfway through its turn, a curve gains no less than the chord of an arc of its length.
    if (limit !== this.progressLimit) {
      this.progressLimit = limit;
      this.minProgress = 2 * Math.sin(limit / 2);
    }
    const progress = x * Math.sqrt(Math.abs(1 + cos) / 2) + lateral * Math.sqrt(Math.abs(1 - cos) / 2);
    const progressBound = this.minProgress - Math.sqrt(tolerance);
    return (shortTurnFits && progress >= progressBound) || (longTurnFits && -progress >= progressBound);
  }
}

/** A curve of length L shifts sideways, across the mean of its end headings, by at most L² / 4. */
export class ReedsSheppIndex extends CarIndex {
  constructor(radius: number) {
    super(new ReedsSheppSolver(), radius);
  }

  protected getMinAdvance(): number {
    return -Infinity;
  }

  protected canBeNearer(limit: number): boolean {
    const { x, y, cos, sin } = this.solver;
    // (1 + cos, sin) points along the mean heading, and its squared length is 2 + 2 cos.
    const lateral = y * (1 + cos) - x * sin;
    const maxLateral = (limit * limit) / 4 + this.solver.tolerance;
    return cos < -0.99 || lateral * lateral <= maxLateral * maxLateral * (2 + 2 * cos);
  }
}
