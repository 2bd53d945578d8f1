// The heading at the end of a path whose planner plans none.
import type { Path, PathSample } from '../../core/path.js';
import type { PlanOptions } from '../../core/planner.js';
import { wrapAngle, type PoseInput } from '../../geometry/pose.js';
import { slideSegment } from '../../geometry/segment.js';

/**
 * Returns the required final heading, or undefined if there is none. `getArrivalHeading` is lazy because it unpacks the
 * path.
 */
export function resolveGoalHeading(
  { theta }: PoseInput,
  getArrivalHeading: () => number,
  goalHeading: PlanOptions['goalHeading'],
): number | undefined {
  if (theta === undefined || goalHeading === 'any') return undefined;
  const useOpposite = goalHeading === 'either' && Math.abs(wrapAngle(theta - getArrivalHeading())) > Math.PI / 2;
  return wrapAngle(useOpposite ? theta + Math.PI : theta);
}

/** Returns `path` followed by an in-place rotation to `theta`. */
export function appendFinalTurn(path: Path, theta: number | undefined): Path {
  if (theta === undefined || theta === path.end.theta) return path;
  const turn = slideSegment(path.end, { x: path.end.x, y: path.end.y, theta });
  return path.withSegments([...path.segments, turn], path.cost);
}

/**
 * Samples `path` and sets the last heading to `theta`. The heading is discontinuous there, as at the path's other
 * corners.
 */
export function sampleWithFinalHeading(path: Path, step: number, theta: number | undefined): PathSample[] {
  const samples = path.sample(step);
  if (theta !== undefined) samples.push({ ...samples.pop()!, theta });
  return samples;
}
