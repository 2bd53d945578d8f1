// Driving cost: length weighted by gear, steering and pose cost, plus a penalty per cusp.
import { computeNorm } from '../geometry/pose.js';
import { getCurvature, poseAlong, getAbsoluteRotation, type Segment } from '../geometry/segment.js';
import type { CostModel } from './cost-model.js';
import type { PoseCost } from './pose-cost.js';

export interface DrivingWeights {
  readonly reverseCost: number;
  readonly cuspCost: number;
  /** Equivalent length of one radian of turning. It combines with the length in quadrature. */
  readonly turnWeight: number;
  /** Equivalent length of a unit curvature change: the distance the robot could travel while steering. Default 0. */
  readonly steeringWeight?: number;
  /** False for a robot without steered wheels, which can start at any curvature. */
  readonly steersAtRest?: boolean;
}

/** Returns the `turnWeight` at which an arc of `fullLockRadius` costs `steeringCost` times its length. */
export function computeTurnWeight(steeringCost: number, fullLockRadius: number): number {
  return fullLockRadius * Math.sqrt(steeringCost ** 2 - 1);
}

function computeWeightedLength(
  { reverseCost, turnWeight, steeringWeight = 0 }: DrivingWeights,
  segment: Segment,
): number {
  const turning = turnWeight * getAbsoluteRotation(segment);
  const steering = steeringWeight && steeringWeight * (getCurvature(segment, 1) - getCurvature(segment, 0));
  return (segment.direction < 0 ? reverseCost : 1) * Math.sqrt(segment.length ** 2 + turning ** 2 + steering ** 2);
}

/** Returns the cost of `segments` with a pose cost factor of 1. */
export function computeBaseCost(weights: DrivingWeights, segments: readonly Segment[]): number {
  let cost = weights.cuspCost * countCusps(segments);
  for (const segment of segments) cost += computeWeightedLength(weights, segment);
  return cost;
}

export class DrivingCost implements CostModel {
  readonly dependsOnPose: boolean;

  constructor(
    readonly weights: DrivingWeights,
    readonly poseCost: PoseCost,
  ) {
    this.dependsOnPose = !poseCost.isUniform;
  }

  computeCost(segments: readonly Segment[]): number {
    let cost = this.weights.cuspCost * countCusps(segments);
    for (const segment of segments) cost += this.computeSegmentCost(segment);
    return cost;
  }

  computeLowerBound(segments: readonly Segment[]): number {
    return computeBaseCost(this.weights, segments);
  }

  computeEffort(segment: Segment): number {
    return computeWeightedLength(this.weights, segment);
  }

  /**
   * Returns the cost of curvature discontinuities under a finite steering rate: the steering time, plus `computeCuspCost`
   * unless the robot stops anyway. An intermediate turn in place counts as such a stop. Searches omit this term, since
   * post-processing removes the discontinuities.
   */
  computeCurvatureJumpCost(
    segments: readonly Segment[],
    startCurvature: number,
    startsAtRest: boolean,
    stopCost = this.weights.cuspCost,
  ): number {
    const { steeringWeight = 0, steersAtRest } = this.weights;
    if (steeringWeight === 0) return 0;
    let cost = 0;
    segments.forEach((segment, index) => {
      const before = segments[index - 1];
      if (segment.length === 0) {
        if (before?.length > 0 && index + 1 < segments.length) cost += stopCost;
        return;
      }
      const atRest = before ? before.length === 0 || before.direction !== segment.direction : startsAtRest;
      const steering =
        steeringWeight * Math.abs(getCurvature(segment, 0) - (before ? getCurvature(before, 1) : startCurvature));
      if (steering > 1e-9 * this.poseCost.scale) cost += atRest ? (steersAtRest ? steering : 0) : steering + stopCost;
    });
    return cost;
  }

  /** Returns the effort times the mean pose cost factor, plus the speed-zone cost. */
  computeSegmentCost(segment: Segment): number {
    return this.applyPoseCost(segment, this.computeEffort(segment));
  }

  /** Returns a cost model that weights another model's lower bound by this pose cost. */
  wrapCostModel({ computeLowerBound }: CostModel): CostModel {
    const computeCost = (segments: readonly Segment[]): number =>
      segments.reduce((sum, segment) => sum + this.applyPoseCost(segment, computeLowerBound([segment])), 0);
    return { computeCost, computeLowerBound, dependsOnPose: this.dependsOnPose };
  }

  private applyPoseCost(segment: Segment, effort: number): number {
    if (this.poseCost.isUniform) return effort;
    const cost = effort * this.computeMeanFactor(segment, 0, 1);
    const added = this.poseCost.settings.speedZoneCost?.computeAddedCost(segment, (begin, end) =>
      end - begin === 1 ? cost : (end - begin) * effort * this.computeMeanFactor(segment, begin, end),
    );
    return cost + (added ?? 0);
  }

  /** Between two fractions of a segment, without speed zones. */
  private computeMeanFactor(segment: Segment, begin: number, end: number): number {
    const fraction = end - begin;
    const samples = this.countSamples(fraction * segment.length, fraction * getAbsoluteRotation(segment));
    let sum = 0;
    for (let sample = 0; sample < samples; sample++) {
      const { x, y, theta } = poseAlong(segment, begin + (fraction * (sample + 0.5)) / samples);
      sum += this.poseCost.computeFactorWithoutZones(x, y, theta);
    }
    return sum / samples;
  }

  /** Returns the number of cost samples needed so that no corner of the robot passes an obstacle between samples. */
  countSamples(length: number, rotation: number): number {
    const { circumscribedRadius, scale } = this.poseCost;
    return Math.max(1, Math.ceil(computeNorm(length, circumscribedRadius * rotation) / (0.7 * scale)));
  }
}

/** Counts gear changes. A turn in place has no gear. */
export function countCusps(segments: readonly Segment[]): number {
  let cusps = 0;
  let gear = 0;
  for (const { length, direction } of segments) {
    if (length === 0) continue;
    if (direction === -gear) cusps++;
    gear = direction;
  }
  return cusps;
}
