// Base of the disc and footprint checkers: subdivides a segment into subsegments that can be checked exactly.
import { computeRotationDeviation } from '../geometry/clothoid.js';
import { ContactTest } from '../geometry/contact.js';
import type { Pose } from '../geometry/pose.js';
import { getCurvature, poseAlong, getSharpness, type Segment } from '../geometry/segment.js';
import { UNSET_FLOAT } from '../geometry/unset-float.js';
import type { CollisionScene } from './collision-scene.js';
import type { Robot } from '../robot/robot.js';

/** Below this many radians the center of rotation is numerically too distant, and a subsegment counts as straight. */
const STRAIGHT_ROTATION = 1e-7;
/** A clothoid may be rejected if its clearance is below this fraction of its length plus the circumscribed radius. */
const CLOTHOID_MARGIN = 1e-6;

/**
 * Continuous collision checking. A robot that starts free can only collide by touching a wall, so sweeps are tested
 * against walls alone. Each subsegment is a rigid translation or rotation, and is not sampled. Part of a slide or
 * clothoid is checked as the rigid motion between its endpoints, padded by the deviation, and is bisected while the
 * result is inconclusive.
 */
export abstract class SweepChecker {
  protected readonly test = new ContactTest();
  // Center of the rotation that `isRotationFree` checks, relative to the subsegment's first pose.
  protected centerX = UNSET_FLOAT;
  protected centerY = UNSET_FLOAT;

  /** A wall within this distance is a contact: the requested margin plus the scene's rounding tolerance. */
  protected readonly contactDistance: number;

  /** `circumscribedRadius` is the distance from the reference point to the robot's farthest point. */
  constructor(
    readonly scene: CollisionScene,
    readonly circumscribedRadius: number,
    margin = 0,
  ) {
    this.contactDistance = scene.margin + margin;
  }

  /** The shape that is checked, or else a disc that holds it. */
  get robot(): Robot {
    return { radius: this.circumscribedRadius };
  }

  abstract isPoseFree(x: number, y: number, theta: number): boolean;

  /** Whether the whole sweep is free, given that its first pose is. */
  isSegmentFree(segment: Segment): boolean {
    return this.isSubsegmentFree(segment, 0, segment.from, 1, segment.to);
  }

  /** Like `isSegmentFree`, for consecutive segments. */
  areSegmentsFree(segments: readonly Segment[]): boolean {
    for (const segment of segments) if (!this.isSegmentFree(segment)) return false;
    return true;
  }

  /** Returns the free fraction of `segment` from its start, underestimated by at most 2^−`bisections`. */
  findFreeFraction(segment: Segment, bisections: number): number {
    if (this.isSegmentFree(segment)) return 1;
    let fraction = 0;
    let pose = segment.from;
    for (let step = 0.5; step >= 2 ** -bisections; step /= 2) {
      const next = poseAlong(segment, fraction + step);
      if (!this.isSubsegmentFree(segment, fraction, pose, fraction + step, next)) continue;
      fraction += step;
      pose = next;
    }
    return fraction;
  }

  /** Fast sufficient test that every motion of `length` between two points is free. False is inconclusive. */
  isConservativelyFree(fromX: number, fromY: number, toX: number, toY: number, length: number): boolean {
    // Every point of the motion is within s of one end and within length − s of the other.
    const clearances = this.scene.getClearanceBound(fromX, fromY) + this.scene.getClearanceBound(toX, toY);
    return clearances > length + 2 * (this.circumscribedRadius + this.contactDistance + this.scene.margin);
  }

  /** Whether the robot stays `clearance` away from every wall while it moves straight, at the first heading. */
  protected abstract isTranslationFree(from: Pose, to: Pose, clearance: number): boolean;

  /** Like `isTranslationFree`, for a rotation about (`centerX`, `centerY`) of at most a quarter circle. */
  protected abstract isRotationFree(from: Pose, to: Pose, rotation: number, clearance: number): boolean;

  /** Checks a straight subsegment along which the heading changes. */
  protected abstract isSlideFree(from: Pose, to: Pose, length: number, rotation: number): boolean | 'undecided';

  /** Checks the rigid rotation from `from` to `to`, requiring `extraClearance` in addition to the margin. */
  protected isRigidMotionFree(from: Pose, to: Pose, length: number, rotation: number, extraClearance: number): boolean {
    const clearance = this.contactDistance + extraClearance;
    const angle = Math.abs(rotation);
    if (angle < STRAIGHT_ROTATION)
      return this.isTranslationFree(from, to, clearance + angle * (length + this.circumscribedRadius));
    // The center lies on the chord's perpendicular bisector. Rounding error grows with its distance.
    const halfX = (to.x - from.x) / 2;
    const halfY = (to.y - from.y) / 2;
    const cotangent = 1 / Math.tan(rotation / 2);
    this.centerX = halfX - halfY * cotangent;
    this.centerY = halfY + halfX * cotangent;
    return this.isRotationFree(from, to, rotation, clearance + (16 * Number.EPSILON * length) / angle);
  }

  private isSubsegmentFree(segment: Segment, start: number, from: Pose, end: number, to: Pose): boolean {
    const length = segment.length * (end - start);
    if (this.isConservativelyFree(from.x, from.y, to.x, to.y, length)) return true;
    if (length <= this.scene.maxUnsplitLength + this.circumscribedRadius) {
      const free = this.isShortSubsegmentFree(segment, start, from, end, to);
      if (free !== 'undecided') return free;
    }
    const half = (start + end) / 2;
    const middle = poseAlong(segment, half);
    return (
      this.isSubsegmentFree(segment, start, from, half, middle) && this.isSubsegmentFree(segment, half, middle, end, to)
    );
  }

  /** Returns `undecided` if the subsegment must be bisected. */
  private isShortSubsegmentFree(
    segment: Segment,
    start: number,
    from: Pose,
    end: number,
    to: Pose,
  ): boolean | 'undecided' {
    const length = segment.length * (end - start);
    const rotation = segment.rotation * (end - start);
    if (Math.abs(rotation) > Math.PI / 2) return 'undecided';
    switch (segment.kind) {
      case 'line':
      case 'arc':
      case 'turn':
        return this.isRigidMotionFree(from, to, length, rotation, 0);
      case 'slide':
        return this.isSlideFree(from, to, length, rotation);
      case 'clothoid':
        return this.isClothoidFree(segment, (start + end) / 2, from, to, length);
    }
  }

  /** Checks the rigid rotation between a subsegment's endpoints, padded by the clothoid's deviation from it. */
  private isClothoidFree(
    clothoid: Segment,
    middle: number,
    from: Pose,
    to: Pose,
    length: number,
  ): boolean | 'undecided' {
    const rotation = clothoid.direction * length * getCurvature(clothoid, middle);
    if (Math.abs(rotation) > Math.PI / 2) return 'undecided';
    const deviation = computeRotationDeviation(length, getSharpness(clothoid), this.circumscribedRadius);
    if (this.isRigidMotionFree(from, to, length, rotation, deviation)) return true;
    if (4 * deviation <= CLOTHOID_MARGIN * (this.circumscribedRadius + clothoid.length)) return false;
    return this.isPoseFree(to.x, to.y, to.theta) && 'undecided';
  }
}
