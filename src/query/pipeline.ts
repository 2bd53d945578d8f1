// The stages of a query, from the outermost to the innermost. Each calls the next as often as it needs:
//   margin fallback → path reuse (`previous`) → waypoints (`via`) → closest goal (`closest`) → direct query.
// The direct query is the planner's `planDirect`: validate → connect endpoints → search → post-process.
import { RoadspanError } from '../core/errors.js';
import { validateOptions, isRecord } from '../core/options.js';
import { catchTimeout, type Steps } from '../core/steps.js';
import { isCompositeQuery, planOptionSchema } from '../core/planner.js';
import type { PlanResult } from '../core/result.js';
import type { PoseInput } from '../geometry/pose.js';
import type { DrivingOptions } from '../robot/driving-options.js';
import { createClearanceTest } from '../collision/clearance-test.js';
import { getCollisionSceneInSteps } from '../collision/collision-scene.js';
import { validateExtraObstacles } from '../world/extra-obstacles.js';
import type { WorldPlanner } from '../world/world-planner.js';
import { planClosest } from './closest/closest.js';
import { QueryContext, type Goals, type GrowFunction, type QueryOptions, type QueryPlanner } from './query-context.js';
import { reuseOrReplacePath } from './previous/reuse-path.js';
import { checkVia } from './via/waypoints.js';
import { planVia } from './via/via.js';

const queryOptionsSchema = { ...planOptionSchema, obstacles: validateExtraObstacles };

/** Replacements for stages of the pipeline. */
export interface QueryStages {
  /** The result of the same query without `previous`, if the caller has it. */
  readonly fresh?: PlanResult;
  /** Answers the query on `planner`, or on one of its fallbacks, in place of `planDirect`. */
  search?(planner: QueryPlanner, options: QueryOptions): Steps<PlanResult>;
}

/**
 * Answers any query, with a reduced margin if that is allowed and needed.
 * @param deadline Only for the build of a fallback planner, which cannot yield.
 */
export function* runPipeline(
  planner: QueryPlanner,
  start: PoseInput,
  goal: Goals,
  options: QueryOptions,
  deadline: number,
  stages?: QueryStages,
): Steps<PlanResult> {
  const attempt = (candidate: QueryPlanner): Steps<PlanResult> => {
    if (stages?.search) return stages.search(candidate, options);
    if (!isCompositeQuery(options)) return candidate.planDirect(start, goal, options);
    const fresh = stages?.fresh;
    const isFreshValid = fresh?.status === 'solved' && (fresh.margin ?? getMargin(planner)) === getMargin(candidate);
    return planComposite(candidate, start, goal, options, { fresh: isFreshValid ? fresh : undefined });
  };
  const result = yield* planner.marginFallback?.solve(start, goal, options, deadline, attempt) ?? attempt(planner);
  attachClearanceTest(planner, result, options);
  return result;
}

/** Lets `timePath` slow a vehicle near obstacles, and check the blends of kinks, without being given the world. */
export function attachClearanceTest(planner: WorldPlanner, result: PlanResult, options?: QueryOptions): void {
  if (result.status !== 'solved' || !isPlanarWorld(planner.world)) return;
  // Creating the test would add 6% to a grid query of one microsecond.
  if (planner.plansPolylines && planner.model.limits === undefined) return;
  result.path.clearanceTest = createClearanceTest(planner.builtFor ?? planner.world, planner.robot, options?.obstacles);
}

function isPlanarWorld(world: unknown): boolean {
  return isRecord(world) && world.kind !== 'meshes';
}

function getMargin(planner: WorldPlanner): number | undefined {
  return (planner.options as DrivingOptions).margin;
}

/** Calls `planner.planDirect` for each subquery, and `grow` for one that requires growing the roadmap. */
export function* planComposite(
  planner: QueryPlanner,
  start: PoseInput,
  goal: Goals,
  options: QueryOptions,
  { grow, fresh }: { readonly grow?: GrowFunction; readonly fresh?: PlanResult } = {},
): Steps<PlanResult> {
  validateOptions('plan', options, queryOptionsSchema);
  const { via, closest, previous, ...directOptions } = options;
  const [compositeOption] = Object.entries({ via, closest, previous }).find(([, value]) => value) ?? [];
  if (compositeOption === undefined)
    return yield* grow?.(start, goal, directOptions, 1) ?? planner.planDirect(start, goal, directOptions);
  if (!isPlanarWorld(planner.world)) {
    throw new RoadspanError('unknown-option', `\`${compositeOption}\` is for planar worlds of polygons or cells`);
  }
  // With `previous` a path may be returned even after a timeout, and checking it needs the scene.
  const sceneSteps = getCollisionSceneInSteps(planner.builtFor ?? planner.world);
  yield* previous ? catchTimeout(sceneSteps) : sceneSteps;

  const runWithGrowth = (growFunction: GrowFunction | undefined): Steps<PlanResult> =>
    runStages(new QueryContext(planner, start, goal, directOptions, growFunction), options, fresh);
  // A roadmap need not grow while `previous` is still usable.
  const first = grow && previous ? yield* runWithGrowth(undefined) : undefined;
  const result = first?.status === 'solved' && first.reached !== 'closest' ? first : yield* runWithGrowth(grow);
  return via && result.status === 'solved' ? { viaDistances: [], ...result } : result;
}

function* runStages(
  queryContext: QueryContext,
  { via, closest = false, previous }: QueryOptions,
  fresh: PlanResult | undefined,
): Steps<PlanResult> {
  checkVia(queryContext, via ?? []);
  const planToGoal = (): Steps<PlanResult> =>
    closest ? planClosest(queryContext) : queryContext.planWithGrowth(queryContext.start, queryContext.goal, {}, 1);
  function* planFromScratch(): Steps<PlanResult> {
    return fresh ?? (yield* via ? planVia(queryContext, via, closest, planToGoal) : planToGoal());
  }
  const result = yield* previous
    ? reuseOrReplacePath(queryContext, previous, via ?? [], closest, planFromScratch)
    : planFromScratch();
  yield* queryContext.workCounter.flush();
  return result;
}
