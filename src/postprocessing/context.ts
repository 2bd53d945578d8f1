// The per-query inputs of post-processing.
import type { WorkCounter } from '../core/work-counter.js';
import type { DrivingCost } from '../cost/driving-cost.js';
import { computeNorm, type Pose } from '../geometry/pose.js';
import type { Segment } from '../geometry/segment.js';
import type { Maneuvers } from '../state-space/steering/maneuvers.js';
import type { ValidityChecker } from '../collision/validity-checker.js';

/** Work units for the candidate motions between two poses. */
export const WORK_PER_STEERING_CALL = 100;

/** The steering state at the start of a path. */
export interface SteeringState {
  readonly curvature: number;
  readonly atRest: boolean;
  /** Whether curvature jumps will be smoothed later. They then cost part of the steering time, and no stop. */
  readonly isUnsmoothed?: boolean;
  /** Required curvature at the path's end, if the robot continues without stopping. */
  readonly endCurvature?: number;
}

export interface PostProcessingContext {
  /** Set if the steering rate is finite, so that curvature must be continuous between stops. */
  readonly steeringState?: SteeringState;
  /** The gear that the robot is moving in where the path begins, or 0 if it stands still. */
  readonly startGear: number;
  readonly cost: DrivingCost;
  readonly maneuvers: Maneuvers;
  /** The exact checks, with the vehicle's margin. */
  readonly checker: ValidityChecker;
  /** For a goal region, returns free poses in it that are cheap to reach from `from`. */
  findAlternativeEnds(from: Pose): Pose[];
  /** Whether the path may end at any heading. */
  readonly anyEndHeading: boolean;
  /** Counts the query's work, and reports its timeout. */
  readonly workCounter: WorkCounter;
  /** Returns the score penalty for how a path joins the preceding and following paths. */
  computePenalty?(segments: readonly Segment[]): number;
}

/** The direct motions that are worth trying between two poses. */
export function generateMotions(
  { maneuvers, cost, workCounter }: PostProcessingContext,
  from: Pose,
  to: Pose,
): Segment[][] {
  workCounter.add(WORK_PER_STEERING_CALL);
  const motions = maneuvers.getCandidateMotions(from, to);
  // An arc with a radius of about `turnWeight` is the cheapest way around a corner.
  const wideRadius = Math.min(cost.weights.turnWeight, computeNorm(to.x - from.x, to.y - from.y) / 4);
  if (wideRadius > 1.5 * maneuvers.kinematics.turningRadius)
    motions.push(maneuvers.createCurve(from, to, wideRadius, 1));
  return motions;
}

/** Returns the work units for checking or costing `segments`, which grow with the distance that the robot sweeps. */
export function estimateSweepWork(cost: DrivingCost, segments: readonly Segment[]): number {
  let work = 0;
  for (const segment of segments) work += 10 + cost.countSamples(segment.length, segment.rotation);
  return work;
}

/** Returns the context for the passes that run before the path optimizer. */
export function createUnsmoothedContext(context: PostProcessingContext): PostProcessingContext {
  return { ...context, steeringState: context.steeringState && { ...context.steeringState, isUnsmoothed: true } };
}
