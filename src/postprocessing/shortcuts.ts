// Path shortcutting: replaces loops, oscillations and unnecessary stops with direct motions.
import type { Steps } from '../core/steps.js';
import { Random } from '../core/random.js';
import type { Pose } from '../geometry/pose.js';
import { createDriveSegment, poseAlong, reverseSegment, type Segment } from '../geometry/segment.js';
import type { PathPosition, CandidatePath } from './candidate-path.js';
import { generateMotions } from './context.js';

/** Minimum saving, as a fraction of the robot's half width. Smaller gains are left to the path optimizer. */
const MIN_GAIN_RATIO = 0.05;
/** Ratio between successive spans. */
const SPAN_DECAY = 0.6;
/** Attempts per stop since the last improvement. */
const ATTEMPTS_PER_STOP = 150;
const MAX_ATTEMPTS = 6000;
const WORK_PER_FREE_MOVE = 100;

export class Shortcutter {
  private readonly minGain: number;
  private readonly turnLength: number;
  // A fixed seed makes queries deterministic.
  private readonly random = new Random(0);

  constructor(private readonly candidate: CandidatePath) {
    this.minGain = MIN_GAIN_RATIO * candidate.context.cost.poseCost.scale;
    this.turnLength = candidate.turnLength;
  }

  /** From successive offsets, tries shortcuts of decreasing span until one lowers the score. */
  *sweepShortcuts(maxSpan = Infinity): Steps<void> {
    const { candidate, turnLength } = this;
    for (let offset = 0; offset < candidate.extent;) {
      let span = Math.min(maxSpan, candidate.extent - offset);
      const from = candidate.getPosition(offset);
      for (; ; span *= SPAN_DECAY) {
        if (yield* candidate.context.workCounter.checkpoint()) return;
        if (this.tryShortcut(from, candidate.getPosition(offset + span)) || span <= 2 * turnLength) break;
      }
      offset += Math.max(turnLength, span / 2, candidate.extent / 200);
    }
  }

  /** Tries extra shortcuts at the endpoints, where a search is most constrained. */
  *shortcutEndpoints(): Steps<void> {
    const { candidate } = this;
    const { context } = candidate;
    for (let span = Math.min(candidate.extent, 30 * this.turnLength); ; span *= 0.75) {
      if (yield* context.workCounter.checkpoint()) return;
      this.tryShortcut(candidate.getPosition(0), candidate.getPosition(span));
      const [from, end] = [candidate.getPosition(candidate.extent - span), candidate.getPosition(candidate.extent)];
      const motions = [end.pose, ...context.findAlternativeEnds(from.pose)].flatMap((to) =>
        this.getMotions(from.pose, to),
      );
      candidate.tryReplace(from, end, motions, this.minGain);
      if (span < this.turnLength) return;
    }
  }

  /**
   * Tries random motions across stops, optionally with a free move before or after, which can shorten a multi-point
   * turn.
   */
  *removeStops(): Steps<void> {
    const { candidate, random, turnLength } = this;
    let stops = candidate.findStopOffsets();
    for (
      let attempts = 0, failedAttempts = 0;
      attempts < MAX_ATTEMPTS && failedAttempts < ATTEMPTS_PER_STOP * stops.length;
      attempts++, failedAttempts++
    ) {
      if (yield* candidate.context.workCounter.checkpoint()) return;
      const stop = stops[random.nextInt(stops.length)];
      const from = candidate.getPosition(this.sampleOffsetNear(stop, -1, stops));
      const to = candidate.getPosition(this.sampleOffsetNear(stop, 1, stops));
      const lead = random.nextInt(2) ? this.sampleFreeMove(from.pose) : undefined;
      const trail = random.nextInt(2) ? this.sampleFreeMove(to.pose) : undefined;
      const motions = this.getMotions(lead?.to ?? from.pose, trail?.to ?? to.pose).map((middle) => [
        ...(lead ? [lead] : []),
        ...middle,
        ...(trail ? [reverseSegment(trail)] : []),
      ]);
      const before = candidate.score;
      if (!candidate.tryReplace(from, to, motions, this.minGain)) continue;
      stops = candidate.findStopOffsets();
      if (before - candidate.score > turnLength / 4) failedAttempts = 0;
    }
  }

  /** Samples an offset before or after `stop`: another stop, an endpoint, or one within a few turn lengths. */
  private sampleOffsetNear(stop: number, side: -1 | 1, stops: readonly number[]): number {
    const { random, candidate } = this;
    const others = [0, ...stops, candidate.extent].filter((offset) => side * (offset - stop) > 0);
    if (side < 0) others.reverse();
    if (random.nextInt(3) === 0 && others.length > 0) return others[random.nextInt(Math.min(3, others.length))];
    return stop + side * 8 * this.turnLength * random.next() ** 2;
  }

  /** Samples a line or full-lock arc in either gear, truncated before any collision. */
  private sampleFreeMove(from: Pose): Segment | undefined {
    const { random } = this;
    const { checker, maneuvers } = this.candidate.context;
    const { turningRadius, reverses } = maneuvers.kinematics;
    if (!reverses) return undefined;
    const distance = (random.nextInt(2) ? 2 : -2) * this.turnLength * random.nextInRange(0.05, 1);
    const curvature = (random.nextInt(3) - 1) / turningRadius;
    const move = createDriveSegment(from, distance, curvature);
    this.candidate.context.workCounter.add(WORK_PER_FREE_MOVE);
    const freeFraction = checker.findFreeFraction(move, 5);
    if (freeFraction === 1) return move;
    const fraction = freeFraction * (random.nextInt(2) ? 0.97 : random.next());
    return fraction === 0
      ? undefined
      : createDriveSegment(from, fraction * distance, curvature, poseAlong(move, fraction));
  }

  private tryShortcut(from: PathPosition, to: PathPosition): boolean {
    return this.candidate.tryReplace(from, to, this.getMotions(from.pose, to.pose), this.minGain);
  }

  private getMotions(from: Pose, to: Pose): Segment[][] {
    return generateMotions(this.candidate.context, from, to);
  }
}
