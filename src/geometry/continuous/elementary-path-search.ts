// Curves of at most two elementary paths, for goals too close for turns with fixed centers. Such a turn is never much
// shorter than a ramp, so the word search would solve a small displacement with a loop or a multi-point turn.
import { LEFT, RIGHT } from '../curve-solver.js';
import { computeNorm, TWO_PI, wrapAngle } from '../pose.js';
import { UNSET_FLOAT } from '../unset-float.js';
import type { SegmentBuffer } from './segment-buffer.js';
import type { Problem } from './problem.js';
import type { Turn } from './turn.js';

/** Bisection steps in the search for the best heading at a cusp. */
const BISECTION_STEPS = 10;

/** An elementary path is a symmetric turn with zero curvature at both ends. Its chord bisects the two headings. */
export class ElementaryPathSearch {
  /** For two turns: the heading between them, their total length, and their chords, negative in reverse. */
  private heading = UNSET_FLOAT;
  private length = UNSET_FLOAT;
  private chord = UNSET_FLOAT;
  private nextChord = UNSET_FLOAT;

  constructor(
    private readonly problem: Problem,
    private readonly turn: Turn,
    private readonly canReverse: boolean,
    private readonly segmentBuffer: SegmentBuffer,
  ) {}

  /** Returns whether a line or an empty curve reaches the goal, which is optimal. */
  tryStraight(): boolean {
    const { problem, segmentBuffer } = this;
    const { x, y, phi, tolerance } = problem;
    if (Math.abs(y) > tolerance || Math.abs(phi) > tolerance || (x < -tolerance && !this.canReverse)) return false;
    const line = Math.abs(x) > tolerance ? x : 0;
    problem.length = Math.abs(line);
    segmentBuffer.clear();
    segmentBuffer.addLine(line);
    return true;
  }

  /** Updates `problem.length` and `segmentBuffer` if one of these curves is shorter. */
  findCurve(): void {
    const { x, y } = this.problem;
    // Two turns span at most two diameters of their circles. Beyond that, the word search suffices.
    if (computeNorm(x, y) > 4 * computeNorm(this.turn.centerX, this.turn.centerY)) return;
    for (let gear = 1; gear >= -1; gear -= 2) {
      this.trySingleTurn(LEFT, gear);
      this.trySingleTurn(RIGHT, gear);
      this.tryEqualChords(gear, gear);
      if (!this.canReverse) return;
      this.tryEqualChords(gear, -gear);
      this.tryUnequalChords(gear);
    }
  }

  /** A line, the sharpest turn to the goal's heading, and a line. */
  private trySingleTurn(side: number, gear: number): void {
    const { problem, turn, segmentBuffer } = this;
    const { cos, sin, tolerance } = problem;
    let deflection = side * gear * problem.phi;
    if (deflection < 0) deflection += TWO_PI;
    if (deflection <= tolerance || deflection >= problem.length) return;
    turn.deflection = deflection;
    turn.fitSharpestTurn();
    const chord = gear * turn.chord;
    const remainingX = problem.x - chord * Math.cos(deflection / 2);
    const remainingY = problem.y - chord * side * gear * Math.sin(deflection / 2);
    const rightOfGoal = remainingX * sin - remainingY * cos;
    let before = 0;
    let after = 0;
    // Try a single line first: in a U-turn the two lines are parallel, so the system is singular.
    if (Math.abs(remainingY) <= tolerance && (this.canReverse || remainingX >= -tolerance)) {
      if (Math.abs(remainingX) > tolerance) before = remainingX;
    } else if (Math.abs(rightOfGoal) <= tolerance) {
      after = remainingX * cos + remainingY * sin;
    } else {
      after = remainingY / sin;
      before = remainingX - after * cos;
    }
    const length = Math.abs(before) + turn.length + Math.abs(after);
    if (!problem.isImprovedBy(length) || (!this.canReverse && (before < 0 || after < 0))) return;
    problem.length = length;
    segmentBuffer.clear();
    segmentBuffer.addLine(before);
    segmentBuffer.addTurn(turn, side, gear);
    segmentBuffer.addLine(after);
  }

  /** Two turns with equal chords: a lane change or, with a cusp between them, a two-point turn. */
  private tryEqualChords(gear: number, nextGear: number): void {
    const { x, y, phi, length } = this.problem;
    // The chords' directions differ by half the goal's heading, so their sum or difference has a known length.
    const spread = 2 * gear * (gear === nextGear ? Math.cos(phi / 4) : Math.sin(phi / 4));
    const chord = computeNorm(x, y) / Math.abs(spread);
    if (2 * chord >= length) return;
    const bisector = gear === nextGear ? Math.atan2(y * spread, x * spread) : Math.atan2(x * spread, -y * spread);
    this.chord = gear * chord;
    this.nextChord = nextGear * chord;
    this.heading = 2 * wrapAngle(bisector - phi / 4);
    this.updateLength();
    this.updateBestCurve();
  }

  /** Two turns and a cusp whose centers are not exactly one step apart. Scaling the chords absorbs the difference. */
  private tryUnequalChords(gear: number): void {
    const { x, y, phi, cos, sin } = this.problem;
    const { centerX, centerY, ramp } = this.turn;
    if (phi === 0 || Math.abs(phi) > 2 * ramp) return;
    // Both turns rotate the car the same way. At the cusp, its heading is perpendicular to the vector between their
    // centers.
    const side = gear * Math.sign(phi);
    const centerDx = x + gear * centerX * (cos - 1) + side * centerY * sin;
    const centerDy = y + gear * centerX * sin - side * centerY * (cos + 1);
    this.heading = Math.atan2(side * centerDx, -side * centerDy);
    this.solveChords();
    if (this.length === Infinity) return;
    // Fixed-center turns are less sharp than allowed, so another heading at the cusp is often shorter.
    let { heading, length } = this;
    for (let step = Math.abs(phi) / 4, count = 0; count < BISECTION_STEPS; step /= 2, count++) {
      const middle = heading;
      for (let sign = -1; sign <= 1; sign += 2) {
        this.heading = middle + sign * step;
        this.solveChords();
        if (this.length < length) ({ heading, length } = this);
      }
    }
    this.heading = heading;
    this.solveChords();
    this.updateBestCurve();
  }

  /** Solves for the chords that reach the goal with the current `heading` between them, and updates `length`. */
  private solveChords(): void {
    const { x, y, phi, tolerance } = this.problem;
    const cos = Math.cos(this.heading / 2);
    const sin = Math.sin(this.heading / 2);
    const nextCos = Math.cos((this.heading + phi) / 2);
    const nextSin = Math.sin((this.heading + phi) / 2);
    const cross = cos * nextSin - sin * nextCos;
    const chord = (this.chord = (x * nextSin - y * nextCos) / cross);
    const nextChord = (this.nextChord = (y * cos - x * sin) / cross);
    // Nearly parallel chords are ill-conditioned, so check the residual.
    const residual = computeNorm(chord * cos + nextChord * nextCos - x, chord * sin + nextChord * nextSin - y);
    if (residual <= tolerance) this.updateLength();
    else this.length = Infinity;
  }

  /** Sets `length` to that of both turns, or to Infinity if they exceed the curvature or sharpness limit. */
  private updateLength(): void {
    this.length = 0;
    for (let turnIndex = 0; turnIndex < 2; turnIndex++)
      this.length += this.fitTurn(turnIndex) ? this.turn.length : Infinity;
  }

  private fitTurn(turnIndex: number): boolean {
    this.turn.deflection = turnIndex === 0 ? this.heading : this.problem.phi - this.heading;
    this.turn.chord = Math.abs(turnIndex === 0 ? this.chord : this.nextChord);
    return this.turn.fitChord();
  }

  private updateBestCurve(): void {
    const { problem, segmentBuffer } = this;
    if (!problem.isImprovedBy(this.length)) return;
    problem.length = this.length;
    segmentBuffer.clear();
    for (let turnIndex = 0; turnIndex < 2; turnIndex++) {
      const gear = (turnIndex === 0 ? this.chord : this.nextChord) < 0 ? -1 : 1;
      this.fitTurn(turnIndex);
      // These deflections are positive counterclockwise, which in reverse requires steering right.
      segmentBuffer.addTurn(this.turn, gear, gear);
    }
  }
}
