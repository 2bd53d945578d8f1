// Legs, the subpaths between stops that a tracker follows, and the robot's progress along each.
import { describeNumber, RoadspanError } from '../core/errors.js';
import { findUpperBound } from '../core/path.js';
import { computeNorm, toFrame, type Pose } from '../geometry/pose.js';
import { getTravelDirection, getCurvature, poseAfterDrive, poseAlong } from '../geometry/segment.js';
import { isDrivable } from '../trajectory/stops.js';
import type { Piece } from '../trajectory/timing/pieces.js';

export function groupIntoLegs(allPieces: readonly Piece[]): Leg[] {
  const legs: Leg[] = [];
  let pieces: Piece[] = [];
  for (const piece of allPieces) {
    pieces.push(piece);
    if (piece.segment.length > 0 && piece.exitSpeed > 0) continue;
    legs.push(new Leg(pieces));
    pieces = [];
  }
  return legs;
}

/** Throws if a segment moves sideways, or if it turns in place and `isCar` is true. */
export function validateFollowable(pieces: readonly Piece[], isCar: boolean, slideMessage: string): void {
  for (const { segment, startDistance } of pieces) {
    if (isDrivable(segment) && (segment.length > 0 || !isCar)) continue;
    const fault =
      segment.length === 0
        ? 'turns in place, which a robot with a `wheelbase` cannot'
        : `slides sideways, which ${slideMessage}`;
    throw new RoadspanError('invalid-argument', `at ${describeNumber(startDistance, 4)} along, the path ${fault}`);
  }
}

/**
 * A subpath that is driven in one direction without a stop, or one turn in place. Distances are relative to its start.
 */
export class Leg {
  readonly length: number;
  readonly direction: number;
  /** The arc length reached. It never decreases, so a self-intersecting path is followed in order. */
  progress = 0;
  private readonly endDistances: number[];
  private readonly endTimes: number[];

  constructor(readonly pieces: readonly Piece[]) {
    this.endDistances = pieces.map(
      ({ startDistance, segment }) => startDistance - pieces[0].startDistance + segment.length,
    );
    this.endTimes = pieces.map(({ startTime, duration }) => startTime + duration);
    this.length = this.endDistances[pieces.length - 1];
    this.direction = pieces[0].segment.direction;
  }

  /** Beyond `length`, the last segment is extrapolated, so that the robot arrives with the correct heading. */
  getPose(distance: number): Pose {
    const [{ segment }, fraction] = this.locatePiece(distance);
    if (distance <= this.length) return poseAlong(segment, fraction);
    const overshoot = this.direction * (distance - this.length);
    return poseAfterDrive(segment.to, overshoot, overshoot * getCurvature(segment, 1));
  }

  /** Advances `progress` to the projection of `pose`, in steps of at most `maxStep`, and returns the pose there. */
  advanceProgress(pose: Pose, maxStep: number): Pose {
    let nearest = this.getPose(this.progress);
    for (let step = 0; step < 16 && this.progress < this.length; step++) {
      const ahead = this.direction * toFrame(nearest, pose.x, pose.y).x;
      if (ahead <= 1e-9 * maxStep) break;
      const progress = Math.min(this.length, this.progress + Math.min(ahead, maxStep));
      const next = this.getPose(progress);
      if (computeNorm(next.x - pose.x, next.y - pose.y) > computeNorm(nearest.x - pose.x, nearest.y - pose.y) + ahead)
        break;
      [this.progress, nearest] = [progress, next];
    }
    return nearest;
  }

  /**
   * Returns the distance that the robot may travel from `progress` in `dt` seconds and still brake for all later
   * limits.
   */
  computeMaxTravel(dt: number): number {
    return this.getDistance(this.getTime(this.progress) + dt) - this.progress;
  }

  getTime(distance: number): number {
    const [piece, fraction] = this.locatePiece(distance);
    return piece.startTime + piece.getTime(fraction);
  }

  getDistance(time: number): number {
    const index = findUpperBound(this.endTimes, time);
    const piece = this.pieces[index];
    return this.endDistances[index] - (1 - piece.getFraction(time - piece.startTime)) * piece.segment.length;
  }

  getSpeed(time: number): number {
    const piece = this.pieces[findUpperBound(this.endTimes, time)];
    return piece.getRate(time - piece.startTime);
  }

  getCurvature(distance: number): number {
    const [{ segment }, fraction] = this.locatePiece(distance);
    return getCurvature(segment, fraction);
  }

  /** Returns the direction of travel at `distance`. */
  getCourse(distance: number): number {
    const [{ segment }, fraction] = this.locatePiece(distance);
    return getTravelDirection(segment, fraction);
  }

  private locatePiece(distance: number): [Piece, fraction: number] {
    const index = findUpperBound(this.endDistances, distance);
    const piece = this.pieces[index];
    return [piece, 1 - (this.endDistances[index] - distance) / piece.segment.length];
  }
}
