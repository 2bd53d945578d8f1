// Post-processing of a raw path in a world with speed zones.
import { TIMEOUT_ERROR, yieldWork, type Steps } from '../core/steps.js';
import type { Solved } from '../core/result.js';
import type { SpeedZoneCost } from '../cost/speed-zone-cost.js';

/** The factor on zone costs while a detour around the zones is smoothed. */
const ZONE_PENALTY_FACTOR = 20;

/**
 * A sampled path costs about 50% more than after post-processing, so a shortcut through a zone can appear cheaper even
 * if the detour is faster. If such a shortcut was taken, also post-process the detour and return the cheaper result.
 */
export function* postProcessWithSpeedZones(
  found: Solved,
  speedZoneCost: SpeedZoneCost,
  postProcess: (rawResult: Solved) => Steps<Solved>,
): Steps<Solved> {
  const processed = yield* postProcess(found);
  if (
    speedZoneCost.computeAddedLength(processed.path.segments) <= speedZoneCost.computeAddedLength(found.path.segments)
  )
    return processed;
  const detour = yield* postProcess(yield* penalizeZones(speedZoneCost, postProcess(found)));
  return detour.path.cost < processed.path.cost ? detour : processed;
}

/** Other queries share `speedZoneCost`, so its weight is raised only between two yields of `steps`. */
function* penalizeZones<Value>(speedZoneCost: SpeedZoneCost, steps: Steps<Value>): Steps<Value> {
  for (let isExpired = false; ;) {
    const step = speedZoneCost.runWithWeight(ZONE_PENALTY_FACTOR, () =>
      isExpired ? steps.throw(TIMEOUT_ERROR) : steps.next(),
    );
    if (step.done) return step.value;
    isExpired = yield* yieldWork(step.value);
  }
}
