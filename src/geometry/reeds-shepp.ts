// Shortest curves for a car that may also reverse (Reeds and Shepp, 1990).
import { CurveSolver, LEFT, RIGHT, STRAIGHT } from './curve-solver.js';
import { computeNorm, wrapAngle } from './pose.js';
import { UNSET_FLOAT } from './unset-float.js';

const HALF_PI = Math.PI / 2;

/**
 * Every optimal word is an arc, a middle part, and an arc. The middle part alone determines the distance between the
 * centers of the outer arcs, so that distance fixes it. The first arc then rotates it toward the goal's center, and the
 * last arc completes the heading change.
 *
 * The words assume a first turn to the left. The rest follow by reflection, by driving the middle part in the other
 * `gear`, and by solving from the goal back to the start.
 */
export class ReedsSheppSolver extends CurveSolver {
  private side = LEFT;
  private backward = false;
  /** The change of heading, and the vector between the outer centres, in the mirrored or swapped problem. */
  private turn = UNSET_FLOAT;
  private centerDx = UNSET_FLOAT;
  private centerDy = UNSET_FLOAT;
  private lastSide = LEFT;
  /** The right-turning arc, the line and the left-turning arc of the middle part, in that order. */
  private rightArc = UNSET_FLOAT;
  private line = UNSET_FLOAT;
  private leftArc = UNSET_FLOAT;

  solve(): void {
    for (let side = LEFT; side >= RIGHT; side -= 2) {
      this.setVariant(side, LEFT, false);
      this.tryLineToSameSide();
    }
    for (let variant = 0; variant < 4; variant++) {
      const side = variant & 1 ? RIGHT : LEFT;
      this.setVariant(side, RIGHT, variant >= 2);
      this.tryEndingOnOppositeSide();
      this.setVariant(side, LEFT, variant >= 2);
      this.tryEndingOnSameSide();
    }
  }

  /** Sets up the problem for a first turn to `side`. `lastSide` is LEFT if the last arc turns the same way. */
  private setVariant(side: number, lastSide: number, backward: boolean): void {
    const { cos } = this;
    const x = backward ? -(this.x * cos + this.y * this.sin) : this.x;
    const y = backward ? this.x * this.sin - this.y * cos : this.y;
    const sign = backward ? -side : side;
    this.side = side;
    this.lastSide = lastSide;
    this.backward = backward;
    this.turn = sign * this.phi;
    this.centerDx = x - lastSide * sign * this.sin;
    this.centerDy = side * y + lastSide * cos - 1;
  }

  /** Left, straight, left, with the line in either gear. */
  private tryLineToSameSide(): void {
    const { centerDx, centerDy, cos, tolerance } = this;
    const sin = this.side * this.sin;
    // Snap a line along either endpoint's heading: its computed direction may be dominated by rounding error.
    if (Math.abs(centerDy) <= tolerance) {
      if (this.setMiddle(0, centerDx, 0)) this.updateBestWord(0);
    } else if (Math.abs(centerDx * sin - centerDy * cos) <= tolerance) {
      if (this.setMiddle(0, centerDx * cos + centerDy * sin, 0)) this.updateBestWord(this.turn);
    } else {
      const centerDistance = computeNorm(centerDx, centerDy);
      if (this.setMiddle(0, centerDistance, 0)) this.tryAlignedWord(1, 0);
      if (this.setMiddle(0, -centerDistance, 0)) this.tryAlignedWord(-1, 0);
    }
  }

  /** Between two left arcs: one right arc, or a quarter circle to the right and a line. */
  private tryEndingOnSameSide(): void {
    const squared = this.centerDx * this.centerDx + this.centerDy * this.centerDy;
    // The numbers are squared distances between the outer centres. One middle arc spans 4 at most.
    if (!this.backward && squared <= 16) {
      const halfSin = Math.sqrt(squared) / 4;
      const halfCos = Math.sqrt(1 - halfSin * halfSin);
      const arc = 2 * halfSin < this.length ? 2 * Math.asin(halfSin) : Infinity;
      if (this.setMiddle(arc, 0, 0)) this.tryAlignedWord(halfCos, -halfSin);
      if (this.setMiddle(-arc, 0, 0)) this.tryAlignedWord(-halfCos, -halfSin);
    }
    if (squared < 8 || this.length <= HALF_PI) return;
    const line = Math.sqrt(squared - 4) - 2;
    for (let gear = 1; gear >= -1; gear -= 2) {
      if (this.setMiddle(gear * HALF_PI, gear * line, 0)) this.tryAlignedWord(2 * gear, -2 - line);
    }
  }

  /** Between a left and a right arc: a line, two equal arcs, or a line with a quarter circle at one end or both. */
  private tryEndingOnOppositeSide(): void {
    const computed = this.centerDx * this.centerDx + this.centerDy * this.centerDy;
    const squared = Math.abs(computed - 4) <= 4 * this.tolerance ? 4 : computed;
    const centerDistance = Math.sqrt(squared);
    if (!this.backward) {
      if (squared >= 4) {
        const line = Math.sqrt(squared - 4);
        if (this.setMiddle(0, line, 0)) this.tryAlignedWord(line, -2);
        if (this.setMiddle(0, -line, 0)) this.tryAlignedWord(-line, -2);
      }
      if (squared < 4) this.tryTwoEqualArcs((2 + centerDistance) / 4, -1);
      else if (squared <= 20) this.tryTwoEqualArcs((20 - squared) / 16, 1);
    }
    if (squared < 4 || this.length <= HALF_PI) return;
    for (let gear = 1; gear >= -1; gear -= 2) {
      if (this.setMiddle(gear * HALF_PI, gear * (centerDistance - 2), 0)) this.tryAlignedWord(0, -1);
      if (this.backward || squared < 20) continue;
      const line = Math.sqrt(squared - 4) - 4;
      if (this.setMiddle(gear * HALF_PI, gear * line, gear * HALF_PI)) this.tryAlignedWord(2 * gear, -4 - line);
    }
  }

  /** Two middle arcs whose angle has the cosine `cos`, in the same gear (`relativeGear` 1) or with a cusp (−1). */
  private tryTwoEqualArcs(cos: number, relativeGear: number): void {
    const sin = Math.sqrt(1 - cos * cos);
    if (2 * sin >= this.length) return;
    const arc = Math.acos(cos);
    for (let gear = 1; gear >= -1; gear -= 2) {
      if (!this.setMiddle(gear * arc, 0, relativeGear * gear * arc)) continue;
      if (relativeGear === 1) this.tryAlignedWord(gear * sin, cos - 2);
      else this.tryAlignedWord(-gear * sin, -cos);
    }
  }

  /** Returns whether a word with this middle part can improve on the best so far. If not, it must be skipped. */
  private setMiddle(rightArc: number, line: number, leftArc: number): boolean {
    const middle = Math.abs(rightArc) + Math.abs(line) + Math.abs(leftArc);
    if (middle >= this.length) return false;
    this.rightArc = rightArc;
    this.line = line;
    this.leftArc = leftArc;
    return middle + Math.abs(wrapAngle(this.turn + rightArc - leftArc)) < this.length;
  }

  /** (`x`, `y`) points from the first centre to the last, as seen at the end of the first arc. */
  private tryAlignedWord(x: number, y: number): void {
    this.updateBestWord(Math.atan2(x * this.centerDy - y * this.centerDx, x * this.centerDx + y * this.centerDy));
  }

  /** Records the word if it is the shortest so far. `first` is the first arc, which determines the last. */
  private updateBestWord(first: number): void {
    const { rightArc, line, leftArc, side } = this;
    const last = this.lastSide * wrapAngle(this.turn - first + rightArc - leftArc);
    const middle = Math.abs(rightArc) + Math.abs(line) + Math.abs(leftArc);
    const length = Math.abs(first) + middle + Math.abs(last);
    // A tie goes to the earlier and simpler word.
    if (length >= this.length - this.tolerance / 10) return;
    this.length = length;
    this.segmentCount = 5;
    this.setSegment(0, side, first);
    this.setSegment(1, -side, rightArc);
    this.setSegment(2, STRAIGHT, line);
    this.setSegment(3, side, leftArc);
    this.setSegment(4, side * this.lastSide, last);
  }

  private setSegment(index: number, steering: number, distance: number): void {
    const targetIndex = this.backward ? 4 - index : index;
    this.steering[targetIndex] = steering;
    this.distances[targetIndex] = this.backward ? -distance : distance;
  }
}
