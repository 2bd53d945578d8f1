// The shortest curve made of turns with fixed centers (Fraichard and Scheuer, 2004; Banzhaf et al., 2017).
import { computeNorm } from '../pose.js';
import { UNSET_FLOAT } from '../unset-float.js';
import type { SegmentBuffer } from './segment-buffer.js';
import type { Problem } from './problem.js';
import type { Turn } from './turn.js';
import { getWords, type Cusps, type Word, type WordTurn } from './words.js';

const HALF_PI = Math.PI / 2;
/** Maximum number of joints in a word. */
const MAX_JOINTS = 3;
/** A turn's length exceeds its deflection by at least this fraction of each full ramp. */
const MIN_RAMP_COST = 0.3;
/** Minimum of angle / (1 − cos angle). */
const MIN_ANGLE_PER_VERSINE = 1.38;
/** Sine of a deflection more negative than any shallow turn allows. */
const LOOP_SINE_THRESHOLD = -0.4;

/**
 * The start and the goal fix the centers of a word's first and last turns, which differ by (`centerDx`, `centerDy`).
 * Two turns meet at a joint. In the car's frame there, the step from one center to the next is fixed too, except for
 * the length of a line. The steps must sum to the center offset, which determines the heading at each joint, and so
 * each turn.
 */
export class WordSearch {
  private readonly words: readonly Word[];
  /** For each joint of each word, the step without its line: longitudinal, lateral, and its length. */
  private readonly stepsX: Float64Array;
  private readonly stepsY: Float64Array;
  private readonly stepLengths: Float64Array;
  /** Offset of the current word in those arrays. */
  private firstJoint = 0;
  /** An unnormalized direction, along the center offset and to its left. V8 would box them as arguments. */
  private along = UNSET_FLOAT;
  private across = UNSET_FLOAT;
  private centerDx = UNSET_FLOAT;
  private centerDy = UNSET_FLOAT;
  private centerDistanceSquared = UNSET_FLOAT;
  /** For the current word: the heading after each turn but the last, and the length of its line. */
  private readonly headings = new Float64Array(MAX_JOINTS);
  private line = UNSET_FLOAT;
  /** Cosine and sine of the line's heading. */
  private lineCos = UNSET_FLOAT;
  private lineSin = UNSET_FLOAT;

  private best: Word | undefined;
  private readonly bestHeadings = new Float64Array(MAX_JOINTS);
  private bestLine = UNSET_FLOAT;

  constructor(
    private readonly problem: Problem,
    private readonly turn: Turn,
    private readonly cusps: Cusps,
  ) {
    this.words = getWords(cusps);
    this.stepsX = new Float64Array(MAX_JOINTS * this.words.length);
    this.stepsY = this.stepsX.slice();
    this.stepLengths = this.stepsX.slice();
    this.words.forEach(({ turns }, index) => {
      for (let joint = 0, offset = MAX_JOINTS * index; joint < turns.length - 1; joint++, offset++) {
        const { centerXFactor, centerYFactor, radii } = turns[joint].step;
        this.stepsX[offset] = centerXFactor * turn.centerX;
        this.stepsY[offset] = centerYFactor * turn.centerY + radii;
        this.stepLengths[offset] = computeNorm(this.stepsX[offset], this.stepsY[offset]);
      }
    });
  }

  /** Updates `problem.length` if a word is shorter, and returns whether one was. */
  findCurve(): boolean {
    const { x, y, cos, sin } = this.problem;
    const { centerX, centerY } = this.turn;
    const { words } = this;
    this.best = undefined;
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      const { turns } = word;
      const first = turns[0];
      const last = turns[turns.length - 1];
      this.centerDx = x - last.gear * centerX * cos - last.side * centerY * sin - first.gear * centerX;
      this.centerDy = y - last.gear * centerX * sin + last.side * centerY * cos - first.side * centerY;
      this.centerDistanceSquared = this.centerDx * this.centerDx + this.centerDy * this.centerDy;
      this.firstJoint = MAX_JOINTS * index;
      this.tryWord(word);
    }
    return this.best !== undefined;
  }

  /** Requires that `findCurve` returned true. */
  writeSegments(segmentBuffer: SegmentBuffer): void {
    const { turns } = this.best!;
    segmentBuffer.clear();
    for (const [index, { side, gear, rampsIn, rampsOut, lineGear }] of turns.entries()) {
      this.fitTurn(turns, index, this.bestHeadings);
      segmentBuffer.addTurn(this.turn, side, gear, rampsIn, rampsOut);
      segmentBuffer.addLine(lineGear * this.bestLine);
    }
  }

  private tryWord(word: Word): void {
    switch (word.layout) {
      case 'line':
        return this.tryLine(word);
      case 'touching':
        return this.tryTouching(word);
      case 'triangle':
        return this.tryTriangle(word);
      case 'trapezium':
        return this.tryTrapezium(word);
    }
  }

  /** Sets a joint's heading so that its step points the way of `along` and `across`. */
  private alignStep(joint: number): void {
    const x = this.along * this.centerDx - this.across * this.centerDy;
    const y = this.along * this.centerDy + this.across * this.centerDx;
    const ahead = this.stepsX[this.firstJoint + joint];
    const aside = this.stepsY[this.firstJoint + joint];
    this.headings[joint] = Math.atan2(y * ahead - x * aside, x * ahead + y * aside);
  }

  /**
   * A word with a line. A turn between the line and a cusp is a quarter turn, as in Reeds and Shepp's words, which
   * puts that cusp's step along the line.
   */
  private tryLine(word: Word): void {
    const { turns, lineAfter } = word;
    const { centerDx, centerDy, headings, problem } = this;
    const { lineGear } = turns[lineAfter];
    const aside = this.stepsY[this.firstJoint + lineAfter];
    const spanSquared = this.centerDistanceSquared - aside * aside;
    if (spanSquared < 0 || this.centerDistanceSquared === 0) return;
    const quarters = turns.length - 2;
    let fixedSpan = lineGear * this.stepsX[this.firstJoint + lineAfter];
    if (quarters > 0) fixedSpan += quarters * this.stepLengths[this.firstJoint + 1 - lineAfter];
    const lowerBound = quarters * HALF_PI + word.ramps * this.turn.ramp * MIN_RAMP_COST;
    // Between two cusps, the ramps may overshoot so far that the line only partly compensates.
    for (let sign = fixedSpan < 0 ? -1 : 1; sign <= 1; sign += 2) {
      const span = sign * Math.sqrt(spanSquared);
      const line = span - fixedSpan;
      // A line between two cusps is required, or the car would steer at rest with no change of gear.
      if (line < (word.needsLine ? problem.tolerance : -problem.tolerance) || line + lowerBound >= problem.length)
        continue;
      const ahead = lineGear * span;
      const cos = (this.lineCos = (centerDx * ahead + centerDy * aside) / this.centerDistanceSquared);
      const sin = (this.lineSin = (centerDy * ahead - centerDx * aside) / this.centerDistanceSquared);
      if (line + lowerBound + this.computeMinOuterDeflection(word) >= problem.length) continue;
      const heading = Math.atan2(sin, cos);
      headings[lineAfter] = heading;
      if (lineAfter === 1) headings[0] = heading - turns[1].side * turns[1].gear * HALF_PI;
      const next = turns[lineAfter + 1];
      if (lineAfter < quarters) headings[lineAfter + 1] = heading + next.side * next.gear * HALF_PI;
      this.line = line < problem.tolerance ? 0 : line;
      this.updateBestWord(word);
    }
  }

  /** Lower bound on the deflections of the first and last turns of a word with a line, without trigonometric calls. */
  private computeMinOuterDeflection({ turns, lineAfter }: Word): number {
    const { lineCos, lineSin, problem } = this;
    let lowerBound = 0;
    for (let end = 0; end < 2; end++) {
      const { side, gear, ramps } = turns[end * (turns.length - 1)];
      // The turn's deflection, with that of any quarter turn between it and the line.
      const cos = end === 0 ? lineCos : problem.cos * lineCos + problem.sin * lineSin;
      const sin = side * gear * (end === 0 ? lineSin : problem.sin * lineCos - problem.cos * lineSin);
      const hasQuarter = end === 0 ? lineAfter === 1 : lineAfter < turns.length - 2;
      const needsLoop = (hasQuarter ? -cos : sin) < LOOP_SINE_THRESHOLD && (ramps < 2 || this.cusps === 'none');
      lowerBound += needsLoop ? Math.PI : MIN_ANGLE_PER_VERSINE * (1 - (hasQuarter ? sin : cos));
    }
    return lowerBound;
  }

  /** Two turns whose centers are exactly one step apart. */
  private tryTouching(word: Word): void {
    if (Math.abs(Math.sqrt(this.centerDistanceSquared) - this.stepLengths[this.firstJoint]) > this.problem.tolerance)
      return;
    this.line = this.across = 0;
    this.along = 1;
    this.alignStep(0);
    this.updateBestWord(word);
  }

  /**
   * Three turns, whose two steps form a triangle with the center offset; or four, with the last step equal to the
   * first.
   */
  private tryTriangle(word: Word): void {
    const { centerDistanceSquared } = this;
    const first = (word.turns.length - 2) * this.stepLengths[this.firstJoint];
    const second = this.stepLengths[this.firstJoint + 1];
    // The apex, scaled by the center distance.
    const along = (centerDistanceSquared + (first - second) * (first + second)) / 2;
    const acrossSquared = first * first * centerDistanceSquared - along * along;
    if (acrossSquared < 0 || centerDistanceSquared === 0) return;
    this.line = 0;
    for (let sign = -1; sign <= 1; sign += 2) {
      this.along = along;
      this.across = sign * Math.sqrt(acrossSquared);
      this.alignStep(0);
      this.along = centerDistanceSquared - along;
      this.across = -this.across;
      this.alignStep(1);
      this.headings[2] = this.headings[0];
      this.updateBestWord(word);
    }
  }

  /** Four turns, whose middle step is antiparallel to the center offset. */
  private tryTrapezium(word: Word): void {
    const outer = this.stepLengths[this.firstJoint];
    const along = (Math.sqrt(this.centerDistanceSquared) + this.stepLengths[this.firstJoint + 1]) / 2;
    if (along > outer || this.centerDistanceSquared === 0) return;
    this.line = this.across = 0;
    this.along = -1;
    this.alignStep(1);
    this.along = along;
    this.across = Math.sqrt(outer * outer - along * along);
    for (let sign = 0; sign < 2; sign++) {
      this.alignStep(0);
      this.across = -this.across;
      this.alignStep(2);
      this.updateBestWord(word);
    }
  }

  /** Records `word`, with the current headings and line, if it is the shortest so far. */
  private updateBestWord(word: Word): void {
    const { turns } = word;
    const { problem, turn, headings, bestHeadings } = this;
    const rampCost = turn.ramp * MIN_RAMP_COST;
    let length = this.line;
    let remainingRamps = word.ramps;
    for (let index = 0; index < turns.length; index++) {
      this.fitTurn(turns, index, headings);
      length += turn.length;
      remainingRamps -= turns[index].ramps;
      if (!problem.isImprovedBy(length + remainingRamps * rampCost)) return;
    }
    problem.length = length;
    this.best = word;
    this.bestLine = this.line;
    for (let index = 0; index < MAX_JOINTS; index++) bestHeadings[index] = headings[index];
  }

  private fitTurn(turns: readonly WordTurn[], index: number, headings: Float64Array): void {
    const { side, gear, ramps } = turns[index];
    const before = index === 0 ? 0 : headings[index - 1];
    const after = index === turns.length - 1 ? this.problem.phi : headings[index];
    this.turn.deflection = side * gear * (after - before);
    // An arc in the other gear would cancel the cusp at an end without a ramp, leaving a curvature discontinuity.
    this.turn.fitAboutCenter(ramps, ramps === 2 && this.cusps !== 'none');
  }
}
