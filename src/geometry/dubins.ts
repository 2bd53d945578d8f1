// Shortest curves for a car that only drives forward (Dubins, 1957).
import { CurveSolver, LEFT, RIGHT, STRAIGHT } from './curve-solver.js';
import { computeNorm, toPositiveAngle, TWO_PI } from './pose.js';

/**
 * Each word is computed from the centers of its first and last turning circles, which differ by (`centerDx`,
 * `centerDy`). The methods assume a first turn to the left; `side` = RIGHT mirrors the problem. Each returns before any
 * trigonometry once a lower bound reaches the best length so far, which makes nearest-neighbor searches fast.
 */
export class DubinsSolver extends CurveSolver {
  /** After `solve`: the length of the curve's line. */
  get straightLength(): number {
    return this.steering[1] === STRAIGHT ? this.distances[1] : 0;
  }

  solve(): void {
    this.segmentCount = 3;
    this.trySameSide(LEFT);
    this.trySameSide(RIGHT);
    this.tryOppositeSides(LEFT);
    this.tryOppositeSides(RIGHT);
    // The middle one of three arcs is more than half a circle.
    if (this.length <= Math.PI) return;
    this.tryThreeArcs(LEFT);
    this.tryThreeArcs(RIGHT);
  }

  /** Left, straight, left. With its snapping it also covers every word of one line and at most one arc. */
  private trySameSide(side: number): void {
    const { cos, tolerance } = this;
    const sin = side * this.sin;
    const phi = side * this.phi;
    const centerDx = this.x - sin;
    const centerDy = side * this.y + cos - 1;
    const centerDistance = computeNorm(centerDx, centerDy);
    const turn = phi < -tolerance ? phi + TWO_PI : Math.max(phi, 0);
    if (centerDistance + turn >= this.length) return;

    const alongGoal = centerDx * cos + centerDy * sin;
    const rightOfGoal = centerDx * sin - centerDy * cos;
    if (Math.abs(centerDy) <= tolerance && centerDx >= -tolerance) {
      return this.updateBestWord(side, STRAIGHT, side, 0, Math.max(centerDx, 0), turn);
    }
    if (Math.abs(rightOfGoal) <= tolerance && alongGoal >= -tolerance) {
      return this.updateBestWord(side, STRAIGHT, side, turn, Math.max(alongGoal, 0), 0);
    }
    // Unless the line's heading is passed on the way from the start's heading to the goal's, a whole loop is added.
    const mustLoop = turn <= Math.PI ? centerDy < 0 || rightOfGoal < 0 : centerDy < 0 && rightOfGoal < 0;
    if (mustLoop && centerDistance + turn + TWO_PI >= this.length) return;
    const first = toPositiveAngle(Math.atan2(centerDy, centerDx));
    this.updateBestWord(side, STRAIGHT, side, first, centerDistance, toPositiveAngle(turn - first));
  }

  /** Left, straight, right. */
  private tryOppositeSides(side: number): void {
    const { cos, tolerance } = this;
    const sin = side * this.sin;
    const centerDx = this.x + sin;
    const centerDy = side * this.y - cos - 1;
    const lineSquared = centerDx * centerDx + centerDy * centerDy - 4;
    if (lineSquared < -4 * tolerance) return;
    const line = lineSquared <= 4 * tolerance ? 0 : Math.sqrt(lineSquared);
    if (line + Math.abs(this.phi) >= this.length) return;

    // The line's direction, unnormalized. An arc is long if it must turn more than π to or from it.
    const headingX = centerDx * line - 2 * centerDy;
    const headingY = centerDy * line + 2 * centerDx;
    const longArcs = +(headingY < 0) + +(headingY * cos < headingX * sin);
    if (line + longArcs * Math.PI >= this.length) return;
    const first = toPositiveAngle(Math.atan2(headingY, headingX));
    this.updateBestWord(side, STRAIGHT, -side, first, line, toPositiveAngle(first - side * this.phi));
  }

  /** Left, right, left. */
  private tryThreeArcs(side: number): void {
    const centerDx = this.x - side * this.sin;
    const centerDy = side * this.y + this.cos - 1;
    const quarterDistance = computeNorm(centerDx, centerDy) / 4;
    if (quarterDistance > 1) return;
    // q + q³/6 ≤ asin(q) ≤ q + (π/2 − 1) q³ brackets the middle arc, which the outer arcs must undo.
    const cubed = quarterDistance * quarterDistance * quarterDistance;
    const minMiddleArc = TWO_PI - 2 * quarterDistance - (Math.PI - 2) * cubed;
    if (minMiddleArc >= this.length) return;
    const minOuterArcs = toPositiveAngle(side * this.phi + minMiddleArc);
    // The bracket is under 0.81 q³ wide. If that could wrap the outer arcs past a whole circle, the bound does not hold.
    if (minMiddleArc + minOuterArcs >= this.length && minOuterArcs + 0.81 * cubed < TWO_PI) return;
    const middle = TWO_PI - 2 * Math.asin(quarterDistance);
    const first = toPositiveAngle(Math.atan2(centerDy, centerDx) + middle / 2);
    this.updateBestWord(side, -side, side, first, middle, toPositiveAngle(side * this.phi - first + middle));
  }

  /** Records a word if it is the shortest so far. `first`, `middle` and `last` are its segment lengths. */
  private updateBestWord(
    side: number,
    middleSide: number,
    lastSide: number,
    first: number,
    middle: number,
    last: number,
  ): void {
    const length = first + middle + last;
    // A tie goes to the earlier and simpler word.
    if (length >= this.length - this.tolerance / 10) return;
    this.length = length;
    const { steering, distances } = this;
    steering[0] = side;
    steering[1] = middleSide;
    steering[2] = lastSide;
    distances[0] = first;
    distances[1] = middle;
    distances[2] = last;
  }
}
