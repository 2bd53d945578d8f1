// A path under optimization. A change is accepted only if it lowers the score and is collision-free.
import { findUpperBound, computePrefixSums } from '../core/path.js';
import { computeNorm, type Pose } from '../geometry/pose.js';
import {
  getTravelDirection,
  sliceSegment,
  poseAlong,
  slideSegment,
  getAbsoluteRotation,
  type Segment,
} from '../geometry/segment.js';
import { getDrivableKink } from '../trajectory/stops.js';
import { estimateSweepWork, type PostProcessingContext } from './context.js';

/** A move in one gear is penalized below this many robot half widths. */
export const MIN_MOVE_RATIO = 0.35;
/** Approximate fraction of a curvature jump's steering time that remains after smoothing. */
const UNSMOOTHED_JUMP_RATIO = 0.3;
/** Segments are not split closer to an endpoint than this fraction. */
const MIN_FRACTION = 1e-6;
/** Maximum angle between heading and course that a moving robot tolerates, in radians. */
const MAX_SLIP_ANGLE = 0.02;

interface CostedSegment {
  readonly segment: Segment;
  readonly cost: number;
}

/** A position on the path. */
export interface PathPosition {
  readonly index: number;
  readonly fraction: number;
  readonly pose: Pose;
}

export class CandidatePath {
  /** The path's cost, plus penalties for stops other than cusps and for very short moves. */
  score = Infinity;
  readonly minMoveLength: number;
  /** About the length of a turn: the scale of the changes that are worth trying. */
  readonly turnLength: number;
  private legs: CostedSegment[] = [];
  /**
   * Cumulative offset at the end of each leg. It combines length and rotation, so turns in place have nonzero extent.
   */
  private endOffsets: Float64Array = new Float64Array(0);

  /** `path` is another candidate, or at least one collision-free segment, which may be a zero rotation. */
  constructor(
    readonly context: PostProcessingContext,
    path: readonly Segment[] | CandidatePath,
  ) {
    this.minMoveLength = MIN_MOVE_RATIO * context.cost.poseCost.scale;
    this.turnLength = Math.max(context.maneuvers.kinematics.turningRadius, 2 * context.cost.poseCost.scale);
    this.setLegs(path instanceof CandidatePath ? path.legs : path.map((segment) => this.createLeg(segment)));
  }

  get start(): PathPosition {
    return this.getSegmentStart(0);
  }

  get end(): PathPosition {
    return this.getSegmentEnd(this.legs.length - 1);
  }

  getSegmentStart(index: number): PathPosition {
    return { index, fraction: 0, pose: this.legs[index].segment.from };
  }

  getSegmentEnd(index: number): PathPosition {
    return { index, fraction: 1, pose: this.legs[index].segment.to };
  }

  get segments(): Segment[] {
    return this.legs.map(({ segment }) => segment);
  }

  get cost(): number {
    return this.context.cost.computeCost(this.segments) + this.computeJumpCost(this.legs);
  }

  /** The offset of the path's end. */
  get extent(): number {
    return this.endOffsets[this.endOffsets.length - 1];
  }

  getSegmentOffset(index: number): number {
    return index === 0 ? 0 : this.endOffsets[index - 1];
  }

  /** Returns the offsets of intermediate stops. */
  findStopOffsets(): number[] {
    const offsets: number[] = [];
    forEachStop(this.legs, (index) => offsets.push(this.getSegmentOffset(index)));
    return offsets;
  }

  getPosition(offset: number): PathPosition {
    if (offset <= 0) return this.start;
    if (offset >= this.extent) return this.end;
    const index = findUpperBound(this.endOffsets, offset);
    const begin = this.getSegmentOffset(index);
    const rawFraction = (offset - begin) / (this.endOffsets[index] - begin);
    const fraction = rawFraction > 1 - MIN_FRACTION ? 1 : rawFraction > MIN_FRACTION ? rawFraction : 0;
    return { index, fraction, pose: poseAlong(this.legs[index].segment, fraction) };
  }

  /**
   * Replaces the subpath between `from` and `to` with the best collision-free one of `motions`, if that lowers the
   * score by `minGain`. A motion's endpoints may differ from the subpath's only at the ends of the path.
   */
  tryReplace(from: PathPosition, to: PathPosition, motions: readonly (readonly Segment[])[], minGain: number): boolean {
    const { cost, checker, workCounter } = this.context;
    const before = this.legs.slice(0, from.index);
    const after = this.legs.slice(to.index + 1);
    const head = sliceLeg(this.legs[from.index], 0, from.fraction);
    const tail = sliceLeg(this.legs[to.index], to.fraction, 1);
    const scoreReplacement = (middle: CostedSegment[]): number => this.computeScore(before.concat(middle, after));
    const candidates = motions
      .map((motion) => {
        const legs = motion.map((segment) => ({ segment, cost: cost.computeEffort(segment) }));
        return { motion, bound: scoreReplacement([...head, ...legs, ...tail]) };
      })
      .filter(({ bound }) => bound < this.score - minGain)
      .sort((a, b) => a.bound - b.bound);

    let best: CostedSegment[] | undefined;
    let bestScore = this.score - minGain;
    for (const { motion, bound } of candidates) {
      if (bound >= bestScore) break;
      workCounter.add(estimateSweepWork(cost, motion));
      if (!checker.areSegmentsFree(motion)) continue;
      const replacement = [...head.map(({ segment }) => segment), ...motion, ...tail.map(({ segment }) => segment)]
        // Drop the zero rotation that represents an empty path, or the optimizer would deform it.
        .filter(({ length, rotation }) => length > 0 || rotation !== 0);
      if (before.length + replacement.length + after.length === 0) replacement.push(slideSegment(to.pose, to.pose));
      const middle = replacement.map((segment) => this.createLeg(segment));
      const score = scoreReplacement(middle);
      if (score < bestScore) [best, bestScore] = [middle, score];
    }
    if (best !== undefined) this.setLegs(before.concat(best, after));
    return best !== undefined;
  }

  private setLegs(legs: CostedSegment[]): void {
    const { scale } = this.context.cost.poseCost;
    this.legs = legs;
    this.endOffsets = computePrefixSums(
      legs.map(({ segment }) => computeNorm(segment.length, scale * getAbsoluteRotation(segment))),
    );
    this.score = this.computeScore(legs);
  }

  private createLeg(segment: Segment): CostedSegment {
    const { cost, workCounter } = this.context;
    workCounter.add(estimateSweepWork(cost, [segment]));
    return { segment, cost: cost.computeSegmentCost(segment) };
  }

  private computeJumpCost(legs: readonly CostedSegment[]): number {
    const { cost, steeringState } = this.context;
    if (steeringState === undefined) return 0;
    const segments = legs.map(({ segment }) => segment);
    if (steeringState.isUnsmoothed)
      return (
        UNSMOOTHED_JUMP_RATIO *
        cost.computeCurvatureJumpCost(segments, steeringState.curvature, steeringState.atRest, 0)
      );
    return cost.computeCurvatureJumpCost(segments, steeringState.curvature, steeringState.atRest);
  }

  private computeScore(legs: readonly CostedSegment[]): number {
    const { cuspCost } = this.context.cost.weights;
    this.context.workCounter.add(5 + legs.length);
    let score = this.computeJumpCost(legs) + (this.context.computePenalty?.(legs.map(({ segment }) => segment)) ?? 0);
    for (const { cost } of legs) score += cost;
    const first = legs[0]?.segment;
    const continuesMotion = first?.length > 0 && first.direction === this.context.startGear && isStartAligned(first);
    // A moving robot must brake first and overshoots, which is worse than a planned stop.
    if (this.context.startGear !== 0 && !continuesMotion) score += 2 * cuspCost;
    let stopCount = 0;
    const computeShortMovePenalty = (move: number): number => (move < this.minMoveLength ? cuspCost * 0.9 : 0);
    const lastMove = forEachStop(legs, (_, move) => {
      stopCount++;
      score += cuspCost + computeShortMovePenalty(move);
    });
    return stopCount === 0 ? score : score + computeShortMovePenalty(lastMove);
  }
}

/** Whether `segment` starts along the robot's heading. A moving robot cannot switch to a slide instantly. */
export function isStartAligned(segment: Segment): boolean {
  return Math.abs(Math.sin(getTravelDirection(segment, 0) - segment.from.theta)) <= MAX_SLIP_ANGLE;
}

/** Visits each leg that follows a stop, with the length of the preceding move. Returns the last move's length. */
function forEachStop(legs: readonly CostedSegment[], visit: (index: number, move: number) => void): number {
  let move = 0;
  let last = -1;
  for (let index = 0; index < legs.length; index++) {
    const { segment } = legs[index];
    if (segment.length === 0) continue;
    if (last >= 0 && (last < index - 1 || getDrivableKink(legs[last].segment, segment) === Infinity)) {
      visit(index, move);
      move = 0;
    }
    move += segment.length;
    last = index;
  }
  return move;
}

/** Returns the part of a leg between two fractions, if nonempty. Its cost is prorated, not recomputed. */
function sliceLeg({ segment, cost }: CostedSegment, begin: number, end: number): CostedSegment[] {
  return begin === end ? [] : [{ segment: sliceSegment(segment, begin, end), cost: cost * (end - begin) }];
}
