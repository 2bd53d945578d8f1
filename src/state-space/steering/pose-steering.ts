// Steering between poses: free movement in SE(2), the Dubins car and the Reeds–Shepp car.
import type { Random } from '../../core/random.js';
import { DubinsSolver } from '../../geometry/dubins.js';
import { readPose, wrapAngle, type Pose } from '../../geometry/pose.js';
import { ReedsSheppSolver } from '../../geometry/reeds-shepp.js';
import { createDriveSegment, reverseSegment, slideSegment, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { getCarApproachPoses, findNearestGoalHeading, findNearestPointWithin } from '../endpoints/goal-approach.js';
import type { Goal, PlanarQuery } from '../endpoints/query.js';
import type { Steering } from './steering.js';
import { getEuclideanDistance } from './straight.js';

abstract class PoseSteering {
  readonly dimension = 3;
  readonly stride = 3;
  readonly isMetric = true;
  abstract readonly directed: boolean;

  protected abstract steer(from: Pose, to: Pose): Segment[];

  computeMotion(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): Segment[] {
    const a = readPose(from, fromOffset);
    const b = readPose(to, toOffset);
    return this.isSolvedBackward(a, b) ? this.steer(b, a).map(reverseSegment).reverse() : this.steer(a, b);
  }

  isSweepFree(
    validity: ValidityChecker,
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
  ): boolean {
    const a = readPose(from, fromOffset);
    const b = readPose(to, toOffset);
    return validity.areSegmentsFree(this.isSolvedBackward(a, b) ? this.steer(b, a) : this.steer(a, b));
  }

  /**
   * Two poses may have several shortest motions. An undirected edge is checked once and traversed in both directions,
   * so it is always solved from the same endpoint.
   */
  private isSolvedBackward(from: Pose, to: Pose): boolean {
    return !this.directed && (from.x - to.x || from.y - to.y || from.theta - to.theta) > 0;
  }
}

/** Translates and rotates simultaneously. The distance is the length plus `rotationWeight` × the rotation. */
export class SlideSteering extends PoseSteering implements Steering {
  readonly name = 'se2';
  readonly directed = false;

  constructor(private readonly rotationWeight: number) {
    super();
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    const turn = Math.abs(wrapAngle(to[toOffset + 2] - from[fromOffset + 2]));
    return getEuclideanDistance(from, fromOffset, to, toOffset) + this.rotationWeight * turn;
  }

  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.distance(from, fromOffset, to, toOffset);
  }

  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    return [
      {
        ...findNearestPointWithin(from, goal, query.goalTolerance),
        theta: findNearestGoalHeading(from.theta, goal, query),
      },
    ];
  }

  getDistancePerRadian({ circumscribedRadius }: ValidityChecker): number {
    return circumscribedRadius || this.rotationWeight;
  }

  sampleMotion(random: Random, from: Pose, _inward: boolean, { circumscribedRadius, scene }: ValidityChecker): Segment {
    const distance = random.next() * (2 * circumscribedRadius + scene.maxUnsplitLength / 4);
    // Narrow passages mostly run along the robot's axis, so half of the moves follow it.
    const bearing =
      random.next() < 0.5 ? from.theta + Math.PI * random.nextInt(2) : random.nextInRange(-Math.PI, Math.PI);
    // The cube keeps most turns small.
    const theta = wrapAngle(from.theta + random.nextInRange(-1, 1) ** 3 * (Math.PI / 2));
    return slideSegment(from, {
      x: from.x + distance * Math.cos(bearing),
      y: from.y + distance * Math.sin(bearing),
      theta,
    });
  }

  protected steer(from: Pose, to: Pose): Segment[] {
    const slide = slideSegment(from, to);
    return slide.length === 0 && Math.abs(slide.rotation) < 1e-12 ? [] : [slide];
  }
}

/** The shortest curve of a car. */
export class CarSteering extends PoseSteering implements Steering {
  readonly directed: boolean;
  readonly estimateDistance = getEuclideanDistance;
  private readonly solver: DubinsSolver | ReedsSheppSolver;

  constructor(
    readonly name: 'dubins' | 'reeds-shepp',
    readonly turningRadius: number,
  ) {
    super();
    this.directed = name === 'dubins';
    this.solver = this.directed ? new DubinsSolver() : new ReedsSheppSolver();
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.solver.computeLength(readPose(from, fromOffset), readPose(to, toOffset), this.turningRadius);
  }

  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    return getCarApproachPoses(from, goal, query, this.turningRadius, !this.directed);
  }

  getDistancePerRadian(): number {
    return this.turningRadius;
  }

  sampleMotion(random: Random, from: Pose, inward: boolean): Segment {
    return sampleDriveSegment(random, from, this.turningRadius, this.directed ? inward : random.next() < 0.5);
  }

  protected steer(from: Pose, to: Pose): Segment[] {
    return this.solver.computeSegments(from, to, this.turningRadius);
  }
}

/** A line, or an arc of this radius, that is up to a quarter circle long. */
export function sampleDriveSegment(random: Random, from: Pose, radius: number, backward: boolean): Segment {
  const distance = radius * random.nextInRange(0.5, Math.PI / 2);
  return createDriveSegment(from, backward ? -distance : distance, (random.nextInt(3) - 1) / radius);
}
