// Informed restarts: new trees over the path or a subpath, grown only where a cheaper path could pass.
import { catchTimeout, type Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { computeMotionCost, type Space } from '../../../state-space/space.js';
import type { InformedSampler, SearchEndpoints } from './informed-sampler.js';
import { TreeSearch } from './search.js';

/** Each restart counts as this many extra samples, to account for shortcutting its result. */
const RESTART_OVERHEAD_SAMPLES = 20;
/** A restart gives up after this many samples, or twice what the first path took. */
const MIN_RESTART_SAMPLES = 200;
/** Every n-th restart covers the entire path, and may reach another goal. */
const FULL_RESTART_PERIOD = 3;

export interface TreeContext {
  readonly space: Space;
  /** The same states and motions, with the distance by which trees grow. */
  readonly treeSpace: Space;
  readonly sampler: InformedSampler;
  readonly work: WorkCounter;
  shortcutPath(waypoints: readonly Float64Array[], endpoints: SearchEndpoints): Steps<Float64Array[]>;
}

/** Returns a path that costs no more than `first`: after a timeout, the best so far. */
export function* improvePath(
  context: TreeContext,
  first: Float64Array[],
  endpoints: SearchEndpoints,
  samples: number,
): Steps<Float64Array[]> {
  const { space, treeSpace, sampler, work } = context;
  const { random } = sampler;
  const maxRestartSamples = Math.max(MIN_RESTART_SAMPLES, 2 * sampler.count);
  const limit = sampler.count + samples;
  let best = first;
  function* runRestart(restart: number): Steps<void> {
    yield work.take();
    const isFullPath = restart % FULL_RESTART_PERIOD === 0 || best.length < 4;
    const from = isFullPath ? 0 : random.nextInt(best.length - 2);
    const to = isFullPath ? best.length - 1 : from + 2 + random.nextInt(best.length - from - 2);
    const subpath = best.slice(from, to + 1);
    const bound = computePathCost(space, subpath);
    const subEndpoints = isFullPath
      ? filterGoalsByBound(space, endpoints, subpath[0], bound)
      : createExactEndpoints(space, subpath[0], best[to]);
    const drawSample = (): Float64Array => sampler.sampleInformedNearPath(subEndpoints, bound, subpath);
    const search = new TreeSearch(treeSpace, subEndpoints, sampler, drawSample, work);
    const found = yield* search.findPath(Math.min(maxRestartSamples, limit - sampler.count));
    sampler.countSamples(RESTART_OVERHEAD_SAMPLES);
    const shortened = found && (yield* context.shortcutPath(found, subEndpoints));
    if (shortened === undefined || !(computePathCost(space, shortened) < bound)) return;
    best = isFullPath
      ? shortened
      : yield* context.shortcutPath([...best.slice(0, from), ...shortened, ...best.slice(to + 1)], endpoints);
  }
  function* runRestarts(): Steps<void> {
    for (let restart = 0; sampler.count < limit; restart++) yield* runRestart(restart);
  }
  if (samples > 0) yield* catchTimeout(runRestarts());
  return best;
}

function computePathCost(space: Space, waypoints: readonly Float64Array[]): number {
  return waypoints
    .slice(1)
    .reduce((sum, state, edgeIndex) => sum + computeMotionCost(space, waypoints[edgeIndex], state), 0);
}

/** Without the goals that are too far to be reached for less than `bound`. */
function filterGoalsByBound(
  space: Space,
  endpoints: SearchEndpoints,
  start: Float64Array,
  bound: number,
): SearchEndpoints {
  return {
    ...endpoints,
    starts: [start],
    targets: endpoints.targets.filter((end) => space.estimateDistance(start, 0, end, 0) < bound),
  };
}

export function createExactEndpoints(space: Space, start: Float64Array, end: Float64Array): SearchEndpoints {
  return {
    starts: [start],
    targets: [end],
    isGoal: () => false,
    estimateCostToGo: (states, offset) => space.estimateDistance(states, offset, end, 0),
    getApproachStates: () => [],
  };
}
