// The steering function: the motion between two planar states, ignoring obstacles.
import type { Steps } from '../../core/steps.js';
import type { Random } from '../../core/random.js';
import type { Pose } from '../../geometry/pose.js';
import type { Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import type { Goal, PlanarQuery } from '../endpoints/query.js';

/** A state is x and y, then the heading unless `dimension` is 2, then anything else that the steering needs. */
export interface Steering {
  readonly name: string;
  readonly dimension: 2 | 3;
  readonly stride: number;
  /** Whether the motion from a to b differs from the one from b to a. */
  readonly directed: boolean;
  /** Whether `distance` satisfies the triangle inequality. */
  readonly isMetric: boolean;

  /** The cost of the motion without position-dependent terms. */
  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number;
  /** A quick lower bound on `distance`. */
  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number;
  computeMotion(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): Segment[];
  /** Whether the result of `computeMotion` is collision-free. */
  isSweepFree(
    validity: ValidityChecker,
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
  ): boolean;
  /** Returns poses at or near `goal` that are cheap to reach from `from`. They may collide or miss the goal. */
  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[];

  /** With headings: samples a simple motion from `from`. If `inward`, it is to be traversed in reverse. */
  sampleMotion?(random: Random, from: Pose, inward: boolean, validity: ValidityChecker, gear: number): Segment;
  /**
   * Returns free, reversible segments that leave a confined space. Each is the steering's motion between its endpoints.
   */
  findEscape?(from: Pose, validity: ValidityChecker): Steps<Segment[]>;
  /** With headings: the distance equivalent to one radian of rotation. */
  getDistancePerRadian?(validity: ValidityChecker): number;
  /** The gears that a vertex may have, if states include one. Query endpoints have gear 0, which matches any. */
  readonly gears?: readonly number[];
  sampleGear?(random: Random): number;
}
