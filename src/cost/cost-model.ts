// The optimization objective. It is separate from a space's distance metric, which only defines neighborhoods.
import type { Segment } from '../geometry/segment.js';

export interface CostModel {
  /** Returns the cost of consecutive segments. */
  computeCost(segments: readonly Segment[]): number;
  /** Returns the cost ignoring pose-dependent terms. It is fast, and never below the length. */
  computeLowerBound(segments: readonly Segment[]): number;
  /** Whether `computeCost` can differ from `computeLowerBound`. */
  readonly dependsOnPose: boolean;
}

/** The length, plus `rotationWeight` for each radian turned. */
export function createLengthCost(rotationWeight = 0): CostModel {
  const computeCost = (segments: readonly Segment[]): number =>
    segments.reduce((sum, { length, rotation }) => sum + length + rotationWeight * Math.abs(rotation), 0);
  return { computeCost, computeLowerBound: computeCost, dependsOnPose: false };
}
