// Single-query planning, without choosing or keeping a planner.
import { RoadspanError } from '../core/errors.js';
import { validateOptions } from '../core/options.js';
import type { Steps } from '../core/steps.js';
import type { Planner, PlanOptions } from '../core/planner.js';
import { buildControlSchema, type BuildControl } from '../core/progress.js';
import type { PlanResult } from '../core/result.js';
import type { PoseInput } from '../geometry/pose.js';
import { runPipeline } from '../query/pipeline.js';
import { Query } from '../query/query.js';
import type { QueryPlanner } from '../query/query-context.js';
import type { World } from '../world/any-world.js';
import { getCollisionSceneInSteps } from '../collision/collision-scene.js';
import type { PlanarMeshWorld, SpatialMeshWorld } from '../world/mesh/mesh-world.js';
import { checkPlanarWorld, type PlanarWorld } from '../world/world.js';
import { isMeshWorld } from './spaces/mesh-hook.js';
import {
  createHybridAstar,
  hybridAstarQuerySchema,
  hybridAstarSettingSchema,
  type HybridAstarPlanOptions,
  type HybridAstarSettings,
} from './tree/hybrid/hybrid-astar.js';
import { rrtConnectOptionSchema, type AnyRrtConnectOptions, type RrtConnectOptions } from './tree/rrt/options.js';
import { createRrtConnect, type Se3RrtConnectPlanner } from './tree/rrt/rrt-connect.js';

export interface PlanPathOptions
  extends HybridAstarSettings, Omit<RrtConnectOptions, keyof BuildControl>, HybridAstarPlanOptions {}

type Se3Input = Parameters<Se3RrtConnectPlanner['plan']>[0];

// Nothing is built, so there is no progress to report.
const planPathSchema = Object.fromEntries(
  Object.entries({ ...rrtConnectOptionSchema, ...hybridAstarSettingSchema, ...hybridAstarQuerySchema }).filter(
    ([name]) => !(name in buildControlSchema),
  ),
);

/** Per world, so that a few vehicles can alternate without eviction. */
const MAX_CACHED_PLANNERS = 4;

/** An LRU cache, keyed by the world's private copy (replaced when the world is mutated) and then by options. */
const plannerCache = new WeakMap<PlanarWorld, Map<string, Planner>>();

/**
 * Plans one path with a planner that suits the world and the robot. Data derived from `world` is cached between calls.
 * @param goal One goal, or a list of alternatives.
 * @param options Planner settings and query options.
 * @returns The path, or the status and reason of the failure.
 * @throws RoadspanError if an argument or option is invalid.
 */
export function planPath(
  world: PlanarWorld | PlanarMeshWorld,
  start: PoseInput,
  goal: PoseInput | readonly PoseInput[],
  options?: PlanPathOptions,
): PlanResult;
export function planPath(
  world: SpatialMeshWorld,
  start: Se3Input,
  goal: Se3Input | readonly Se3Input[],
  options?: Omit<AnyRrtConnectOptions<'se3'>, keyof BuildControl> & PlanOptions,
): ReturnType<Se3RrtConnectPlanner['plan']>;
export function planPath(
  world: World,
  start: PoseInput,
  goal: PoseInput | readonly PoseInput[],
  options: object = {},
): object {
  if (!isMeshWorld(world)) checkPlanarWorld(world);
  validateOptions('planPath', options, planPathSchema);
  const entries = Object.entries(options);
  const isQueryOption = ([name]: [string, unknown]): boolean => name in hybridAstarQuerySchema;
  const settings = Object.fromEntries(entries.filter((entry) => !isQueryOption(entry) && entry[1] !== undefined));
  const queryOptions: PlanOptions = Object.fromEntries(entries.filter(isQueryOption));
  return new Query(queryOptions.timeLimit, function* (deadline) {
    // A mesh caches its own bounding volume hierarchy.
    const planner = isMeshWorld(world) ? createRrtConnect(world, settings) : yield* getCachedPlanner(world, settings);
    return yield* runPipeline(planner as QueryPlanner, start, goal, queryOptions, deadline);
  }).step(Infinity)!;
}

/** Hybrid A* plans for a `vehicle` or a car, and RRT-Connect for a robot that is described by a `space` or by nothing. */
function createSingleQueryPlanner(world: PlanarWorld, settings: PlanPathOptions): Planner {
  const { vehicle, space, turningRadius, reverse } = settings;
  const isCar = space === undefined && (turningRadius ?? reverse) !== undefined;
  if (vehicle === undefined && !isCar) return createRrtConnect(world, settings);
  // The search is deterministic, so a seed has no effect.
  const entries = Object.entries(settings).filter(([name]) => name !== 'seed');
  const [unsupported] = entries.find(([name]) => !(name in hybridAstarSettingSchema)) ?? [];
  if (unsupported === undefined) return createHybridAstar(world, Object.fromEntries(entries));
  throw new RoadspanError(
    'unknown-option',
    `planPath uses hybrid-astar for a ${vehicle ? '`vehicle`' : 'car'}, which does not take \`${unsupported}\`; omit it, or call createPlanner('rrt-connect', world, options)`,
  );
}

function* getCachedPlanner(world: PlanarWorld, settings: PlanPathOptions): Steps<Planner> {
  const copy = (yield* getCollisionSceneInSteps(world)).world;
  const planners = plannerCache.get(copy) ?? new Map<string, Planner>();
  plannerCache.set(copy, planners);
  const key = JSON.stringify([settings, world.robot]);
  const planner = planners.get(key) ?? createSingleQueryPlanner(world, settings);
  planners.delete(key);
  planners.set(key, planner);
  if (planners.size > MAX_CACHED_PLANNERS) planners.delete(planners.keys().next().value!);
  return planner;
}
