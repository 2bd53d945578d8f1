// Short curves with bounded sharpness (rate of change of curvature) and zero curvature at both ends.
import { isSegmentConsistent } from '../continuity.js';
import { computeCurveTolerance } from '../curve-solver.js';
import { computeNorm, wrapAngle, type Pose } from '../pose.js';
import type { Segment } from '../segment.js';
import { ElementaryPathSearch } from './elementary-path-search.js';
import { SegmentBuffer } from './segment-buffer.js';
import { Problem } from './problem.js';
import { Turn } from './turn.js';
import { WordSearch } from './word-search.js';
import type { Cusps } from './words.js';

export type { Cusps } from './words.js';

/**
 * Maximum length of the ramp to maximum curvature, in radii. Slower steering would spiral before reaching it, so a
 * larger radius is used instead.
 */
const MAX_RAMP_LENGTH = 2;

/** A solver is specific to one car, and reuses its scratch memory for any number of curves. */
export class ContinuousCurvatureSolver {
  /** The radius of the arcs in world units, which is the searches' unit of length. */
  private readonly unit: number;
  private readonly problem = new Problem();
  private readonly segmentBuffer = new SegmentBuffer();
  private readonly turn: Turn;
  private readonly elementarySearch: ElementaryPathSearch;
  private readonly wordSearch: WordSearch;
  private isWordBest = false;

  /** `sharpness` is the maximum change of curvature per unit distance. */
  constructor(
    private readonly turningRadius: number,
    sharpness: number,
    cusps: Cusps,
  ) {
    this.unit = Math.max(turningRadius, 1 / Math.sqrt(MAX_RAMP_LENGTH * sharpness));
    this.turn = new Turn(1 / (sharpness * this.unit * this.unit));
    this.elementarySearch = new ElementaryPathSearch(this.problem, this.turn, cusps !== 'none', this.segmentBuffer);
    this.wordSearch = new WordSearch(this.problem, this.turn, cusps);
  }

  /** Returns the length of the curve that `computeSegments` returns. */
  computeLength(from: Pose, to: Pose): number {
    const { problem, unit, turningRadius } = this;
    const cos = Math.cos(from.theta);
    const sin = Math.sin(from.theta);
    problem.x = (cos * (to.x - from.x) + sin * (to.y - from.y)) / unit;
    problem.y = (cos * (to.y - from.y) - sin * (to.x - from.x)) / unit;
    problem.phi = wrapAngle(wrapAngle(to.theta) - wrapAngle(from.theta));
    problem.cos = Math.cos(problem.phi);
    problem.sin = Math.sin(problem.phi);
    const distance = computeNorm(problem.x, problem.y);
    const maxError = computeCurveTolerance(Math.max(Math.abs(from.x), Math.abs(from.y)), turningRadius) * turningRadius;
    problem.tolerance = maxError / unit + 8 * Number.EPSILON * (1 + distance);
    // A dropped heading change displaces the rest of the curve.
    this.turn.angleEpsilon = problem.tolerance / (4 + distance);
    problem.length = Infinity;
    this.isWordBest = false;
    if (!this.elementarySearch.tryStraight()) {
      this.elementarySearch.findCurve();
      this.isWordBest = this.wordSearch.findCurve();
    }
    return problem.length * unit;
  }

  /** Returns the curve as lines, arcs and clothoids. It ends exactly at `to`, and is empty if that equals `from`. */
  computeSegments(from: Pose, to: Pose): Segment[] {
    const { problem, segmentBuffer, unit } = this;
    this.computeLength(from, to);
    if (this.isWordBest) this.wordSearch.writeSegments(segmentBuffer);
    const segments = segmentBuffer.toSegments(from, to, unit);
    // The last segment's end is set to the goal, which would mask an incorrect word as a discontinuity.
    const tolerance = 1000 * problem.tolerance * (1 + problem.length);
    if (segments.length === 0 || isSegmentConsistent(segments.at(-1)!, tolerance * unit, tolerance)) return segments;
    throw new Error(`a fault in roadspan: the curve from ${JSON.stringify(from)} misses ${JSON.stringify(to)}`);
  }
}
