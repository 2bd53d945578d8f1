// Handles a blocked start for cell-based planners with `exactEnds`, where the nearest free cell may be a cell too far.
import type { PlanResult } from '../../core/result.js';
import type { Steps } from '../../core/steps.js';
import { computePointDistance, type Pose } from '../../geometry/pose.js';
import { TOLERANCE_SHRINK_FACTOR } from './goal-approach.js';
import type { PlanarQuery } from './query.js';
import { findSmallestShift, shiftPose } from './minimum-translation.js';

/** Plans `query` from the nearest free pose. Returns undefined if there is none, or if no path starts there. */
export function* planFromShiftedStart(
  query: PlanarQuery,
  isFree: (pose: Pose) => boolean,
  runQuery: (query: PlanarQuery) => Steps<PlanResult>,
): Steps<PlanResult | undefined> {
  const shift = findSmallestShift(query.start, TOLERANCE_SHRINK_FACTOR * query.startTolerance, isFree);
  if (shift === undefined) return undefined;
  const start = shiftPose(query.start, shift);
  const result = yield* runQuery({ ...query, start, startTolerance: 0 });
  if (
    result.status !== 'solved' ||
    computePointDistance(result.path.start, start) > (1 - TOLERANCE_SHRINK_FACTOR) * shift.range
  )
    return undefined;
  return { ...result, startOffset: { ...result.startOffset, distance: shift.range } };
}
