// Steering for a vehicle with costs: the cheapest of its simple motions, between poses that each have a gear.
import type { Steps } from '../../core/steps.js';
import type { Random } from '../../core/random.js';
import { countCusps, type DrivingCost } from '../../cost/driving-cost.js';
import { DubinsSolver } from '../../geometry/dubins.js';
import { computeNorm, readPose, wrapAngle, type Pose } from '../../geometry/pose.js';
import { slideSegment, type Direction, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import type { Goal, PlanarQuery } from '../endpoints/query.js';
import type { Maneuvers } from './maneuvers.js';
import { sampleDriveSegment } from './pose-steering.js';
import { findEscapeManeuver } from './multi-point-turn.js';
import type { Steering } from './steering.js';
import { getEuclideanDistance } from './straight.js';

/** The offset of the gear within a state. */
export const GEAR_OFFSET = 3;
/** The fraction of samples in reverse gear, if the robot reverses. Reversing is for short moves, so it needs fewer. */
const REVERSE_SAMPLE_RATIO = 0.25;

/**
 * A state's gear is the arrival gear. A motion ends in its target's gear, and incurs the cusp cost if it starts in a
 * gear other than its source's. Motion costs therefore sum to the path cost.
 */
export class VehicleSteering implements Steering {
  readonly dimension = 3;
  readonly stride = 4;
  readonly directed = true;
  readonly isMetric = false;
  readonly estimateDistance = getEuclideanDistance;
  readonly gears: readonly number[];
  private readonly dubins = new DubinsSolver();

  constructor(
    readonly name: string,
    private readonly maneuvers: Maneuvers,
    private readonly cost: DrivingCost,
  ) {
    this.gears = maneuvers.kinematics.reverses ? [1, -1] : [1];
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    const forward = this.getOptimalForwardCost(from, fromOffset, to, toOffset);
    return forward < Infinity ? forward : this.findCheapestMotion(from, fromOffset, to, toOffset).cost;
  }

  computeMotion(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): Segment[] {
    if (this.getOptimalForwardCost(from, fromOffset, to, toOffset) === Infinity)
      return this.findCheapestMotion(from, fromOffset, to, toOffset).motion;
    return this.maneuvers.createCurve(
      readPose(from, fromOffset),
      readPose(to, toOffset),
      this.maneuvers.kinematics.turningRadius,
      1,
    );
  }

  isSweepFree(
    validity: ValidityChecker,
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
  ): boolean {
    return validity.areSegmentsFree(this.computeMotion(from, fromOffset, to, toOffset));
  }

  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    return this.maneuvers.getApproachPoses(from, goal, query);
  }

  getDistancePerRadian({ circumscribedRadius }: ValidityChecker): number {
    const { turningRadius, turnsInPlace } = this.maneuvers.kinematics;
    return turnsInPlace ? Math.max(circumscribedRadius, turningRadius) : turningRadius;
  }

  *findEscape(from: Pose, validity: ValidityChecker): Steps<Segment[]> {
    const { turningRadius, reverses, turnsInPlace } = this.maneuvers.kinematics;
    return reverses && !turnsInPlace ? yield* findEscapeManeuver(from, validity, turningRadius) : [];
  }

  sampleGear(random: Random): number {
    return this.maneuvers.kinematics.reverses && random.next() < REVERSE_SAMPLE_RATIO ? -1 : 1;
  }

  /** If `inward`, the reversed motion must arrive in `gear`. */
  sampleMotion(random: Random, from: Pose, inward: boolean, validity: ValidityChecker, gear: number): Segment {
    const { turningRadius, reverses, turnsInPlace, slides } = this.maneuvers.kinematics;
    const backward = inward ? gear >= 0 : reverses && random.next() < 0.5;
    if (!turnsInPlace) return sampleDriveSegment(random, from, turningRadius, backward);
    const kind = random.nextInt(slides ? 4 : 3);
    if (kind === 0) return slideSegment(from, { ...from, theta: wrapAngle(from.theta + random.nextInRange(-2, 2)) });
    const size = 2 * this.getDistancePerRadian(validity);
    if (kind < 3) return sampleDriveSegment(random, from, size, backward);
    const bearing = from.theta + random.nextInRange(-0.5, 0.5) * Math.PI + (backward ? Math.PI : 0);
    return slideSegment(from, { ...from, x: from.x + size * Math.cos(bearing), y: from.y + size * Math.sin(bearing) });
  }

  /**
   * Returns the cost of the forward Dubins curve if no other motion can be cheaper, otherwise `Infinity`. Allocates no
   * segments.
   */
  private getOptimalForwardCost(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    const { turningRadius, reverses, turnsInPlace } = this.maneuvers.kinematics;
    if (turnsInPlace || from[fromOffset + GEAR_OFFSET] < 0 || to[toOffset + GEAR_OFFSET] <= (reverses ? 0 : -1))
      return Infinity;
    const { turnWeight, cuspCost } = this.cost.weights;
    const length = this.dubins.computeLength(readPose(from, fromOffset), readPose(to, toOffset), turningRadius);
    const line = this.dubins.straightLength * turningRadius;
    const cost = line + (length - line) * computeNorm(1, turnWeight / turningRadius);
    return !reverses || cost <= cuspCost + getEuclideanDistance(from, fromOffset, to, toOffset) ? cost : Infinity;
  }

  private findCheapestMotion(
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
  ): { motion: Segment[]; cost: number } {
    const { cuspCost } = this.cost.weights;
    const [fromGear, toGear] = [from[fromOffset + GEAR_OFFSET], to[toOffset + GEAR_OFFSET] as Direction | 0];
    let best = { motion: [] as Segment[], cost: Infinity };
    for (const motion of this.maneuvers.getCandidateMotions(
      readPose(from, fromOffset),
      readPose(to, toOffset),
      toGear,
    )) {
      const first = motion.find(({ length }) => length > 0)?.direction;
      if (first !== undefined && first * (-1) ** countCusps(motion) === -toGear) continue;
      const cost = this.cost.computeLowerBound(motion) + (fromGear * (first ?? toGear) < 0 ? cuspCost : 0);
      if (cost < best.cost) best = { motion, cost };
    }
    return best;
  }
}
