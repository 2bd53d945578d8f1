// The plane: positions joined by straight lines.
import { computeNorm, type Pose } from '../../geometry/pose.js';
import { createLineSegment, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { findNearestPointWithin } from '../endpoints/goal-approach.js';
import type { Goal, PlanarQuery } from '../endpoints/query.js';
import type { Steering } from './steering.js';

export function getEuclideanDistance(
  from: Float64Array,
  fromOffset: number,
  to: Float64Array,
  toOffset: number,
): number {
  return computeNorm(to[toOffset] - from[fromOffset], to[toOffset + 1] - from[fromOffset + 1]);
}

export class StraightSteering implements Steering {
  readonly name = 'r2';
  readonly dimension = 2;
  readonly stride = 2;
  readonly directed = false;
  readonly isMetric = true;
  readonly distance = getEuclideanDistance;
  readonly estimateDistance = getEuclideanDistance;

  computeMotion(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): Segment[] {
    return [
      createLineSegment({ x: from[fromOffset], y: from[fromOffset + 1] }, { x: to[toOffset], y: to[toOffset + 1] }),
    ];
  }

  isSweepFree(
    validity: ValidityChecker,
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
  ): boolean {
    return (
      validity.isLineFree?.(from[fromOffset], from[fromOffset + 1], to[toOffset], to[toOffset + 1]) ??
      validity.areSegmentsFree(this.computeMotion(from, fromOffset, to, toOffset))
    );
  }

  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    return [{ ...findNearestPointWithin(from, goal, query.goalTolerance), theta: 0 }];
  }
}
