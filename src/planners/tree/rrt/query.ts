// One query: try the direct motion, grow two trees, shorten the path, and go on improving it if asked to.
import type { Steps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { PhaseTimer } from '../../../core/phase-timer.js';
import type { PlanOptions } from '../../../core/planner.js';
import { Random } from '../../../core/random.js';
import type { NoPath, PlanResult, Solved } from '../../../core/result.js';
import { shortenPath } from '../../../postprocessing/shorten.js';
import { getMotionWork, type Endpoints, type Space } from '../../../state-space/space.js';
import type { QuerySetup } from '../../spaces/setup.js';
import { createExactEndpoints, improvePath, type TreeContext } from './improve.js';
import type { TreeSettings } from './options.js';
import { InformedSampler, type SearchEndpoints } from './informed-sampler.js';
import { TreeSearch } from './search.js';

/**
 * Informed sampling starts with a bound of this ratio of the minimum length. Each sample increases the bound slightly.
 */
const INITIAL_BOUND_RATIO = 1.1;
const BOUND_GROWTH_RATIO = 0.01;
/** Samples spent on a cheaper goal if only a costlier one is directly reachable. */
const OCCLUDED_GOAL_SAMPLES = 200;
/** If post-processing follows, shortcutting only needs to remove the trees' detours. */
const ROUNDS_BEFORE_POST_PROCESSING = 1;
/** With so few dimensions, later rounds take longer than the search and gain little. */
const PLANAR_ROUNDS = 3;

export interface TreeQuery<PathType> extends QuerySetup<unknown, PathType> {
  readonly treeSpace: Space;
  readonly endpoints: Endpoints<PathType>;
  /** If set, receives the searches for the initial path. */
  readonly searches?: TreeSearch[];
}

export function* runTreeQuery<PathType>(
  query: TreeQuery<PathType>,
  settings: TreeSettings,
  options: PlanOptions,
): Steps<PlanResult<PathType>> {
  const { space, treeSpace, endpoints, getEndpointPairSpace, postProcess, searches } = query;
  const work = new WorkCounter();
  const smooth = options.smooth ?? settings.smooth;
  const clock = new PhaseTimer(options.profile);
  const sampler = new InformedSampler(space, treeSpace, new Random(settings.seed));
  const rounds = postProcess ? ROUNDS_BEFORE_POST_PROCESSING : space.dimension > 3 ? undefined : PLANAR_ROUNDS;
  const createContext = (checkSpace: Space, growthSpace: Space): TreeContext => ({
    space: checkSpace,
    treeSpace: growthSpace,
    sampler,
    work,
    *shortcutPath(path, subEndpoints) {
      return smooth ? yield* shortenPath(checkSpace, path, subEndpoints, rounds) : [...path];
    },
  });
  const context = createContext(space, treeSpace);
  const { direct, isCheaperBlocked } = yield* findDirectMotion(space, endpoints, work);
  clock.endPhase('connectMs');

  const found = direct ?? (yield* findInitialPath(context, endpoints, settings.samples, searches));
  clock.endPhase('searchMs');
  if ('status' in found) return found;

  const first = yield* context.shortcutPath(found, endpoints);
  const improvementSamples = smooth
    ? Math.max(settings.improveSamples, isCheaperBlocked ? OCCLUDED_GOAL_SAMPLES : 0)
    : 0;
  const best = yield* improvePath(context, first, endpoints, improvementSamples);
  // Post-processing may give a better result from the first path than from a cheaper one.
  let paths = best === first ? [first] : postProcess || getEndpointPairSpace ? [best, first] : [best];
  if (getEndpointPairSpace) {
    // The margin was relaxed around every candidate endpoint, but a path may use that only around its own.
    const getPathSpace = (path: Float64Array[]): Space => getEndpointPairSpace(path[0], path.at(-1)!);
    paths = paths.filter((path) => isPathFree(getPathSpace(path), path));
    if (paths.length === 0) {
      const pathSpace = getPathSpace(found);
      const [strict, exact] = [
        createContext(pathSpace, pathSpace),
        createExactEndpoints(pathSpace, found[0], found.at(-1)!),
      ];
      const retryResult = isPathFree(pathSpace, found)
        ? found
        : yield* findInitialPath(strict, exact, settings.samples, searches);
      // Shortcutting may end the path at a goal that needs no relaxation, so `smooth: false` retries with it before
      // failing.
      if ('status' in retryResult)
        return smooth ? retryResult : yield* runTreeQuery(query, settings, { ...options, smooth: true });
      paths = [yield* strict.shortcutPath(retryResult, exact)];
    }
  }
  const results: Solved<PathType>[] = [];
  for (const path of paths) {
    const result = endpoints.createResult(path, sampler.count);
    results.push(postProcess ? yield* postProcess(result, smooth) : result);
  }
  clock.endPhase('refineMs');
  return results.reduce((a, b) => (getCost(b) < getCost(a) ? b : a));
}

function* findInitialPath(
  { treeSpace, sampler, work }: TreeContext,
  endpoints: SearchEndpoints,
  samples: number,
  searches: TreeSearch[] | undefined,
): Steps<Float64Array[] | NoPath> {
  const minLength = endpoints.estimateCostToGo(endpoints.starts[0], 0);
  const widening = BOUND_GROWTH_RATIO * Math.max(minLength, BOUND_GROWTH_RATIO * sampler.extent);
  const drawSample = (iteration: number): Float64Array =>
    sampler.sampleInformed(endpoints, INITIAL_BOUND_RATIO * minLength + (iteration + 1) * widening);
  const trees = new TreeSearch(treeSpace, endpoints, sampler, drawSample, work);
  searches?.push(trees);
  yield work.take();
  const path = yield* trees.findPath(samples);
  yield* work.flush();
  return path ?? createNoPathResult(treeSpace, trees, samples);
}

function isPathFree(space: Space, path: readonly Float64Array[]): boolean {
  return path
    .slice(1)
    .every((to, edgeIndex) => space.isMotionFree(path[edgeIndex], 0, to, 0, space.distance(path[edgeIndex], 0, to, 0)));
}

function getCost({ path }: Solved<unknown>): number {
  return (path as { cost: number }).cost;
}

/** The cheapest free motion from the start straight into a goal, and whether a cheaper one is blocked. */
function* findDirectMotion(
  space: Space,
  endpoints: Endpoints,
  work: WorkCounter,
): Steps<{ direct?: Float64Array[]; isCheaperBlocked: boolean }> {
  const [start] = endpoints.starts;
  const motions = [...endpoints.targets, ...endpoints.getApproachStates(start)]
    .map((end) => ({ end, distance: space.distance(start, 0, end, 0) }))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance);
  for (const [rank, { end, distance }] of motions.entries()) {
    if (work.isDue) yield work.take();
    work.add(getMotionWork(space));
    if (space.isMotionFree(start, 0, end, 0, distance)) return { direct: [start, end], isCheaperBlocked: rank > 0 };
  }
  return { isCheaperBlocked: false };
}

function createNoPathResult(space: Space, trees: TreeSearch, samples: number): NoPath {
  const [fromStart, toGoal] = trees.addedVertexCounts;
  const stuck = fromStart === 0 ? 'leads away from the start' : toGoal === 0 ? 'leads into the goal' : undefined;
  const cause = stuck ? `no free motion was found that ${stuck}` : 'the trees of the start and the goal did not meet';
  const turning = space.name === 'dubins' ? ', a smaller `turningRadius`, or a robot that can reverse' : '';
  return { status: 'no-path', reason: `in ${samples} samples ${cause}; try more \`samples\`${turning}`, proven: false };
}
