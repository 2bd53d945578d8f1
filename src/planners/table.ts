// The table of planners by name, used by storage, the CLI, the benchmarks, the playground and the fuzzer.
import { describeValue, findClosestWord, RoadspanError } from '../core/errors.js';
import { astarDhOptionSchema, createAstarDh, restoreAstarDh } from './grid/search/astar-dh.js';
import { astarOptionSchema, createAstar, restoreAstar } from './grid/search/astar.js';
import { chOptionSchema, createCh, restoreCh } from './grid/hierarchies/ch.js';
import { convexChOptionSchema, createConvexCh, restoreConvexCh } from './grid/hierarchies/convex-ch.js';
import {
  createHubLabels,
  restoreHubLabels,
  createSubgoalCh,
  restoreSubgoalCh,
  hubLabelsOptionSchema,
  subgoalChOptionSchema,
} from './grid/hierarchies/subgoal-hierarchies.js';
import {
  createNlevel,
  restoreNlevel,
  createSsg,
  restoreSsg,
  createTsg,
  restoreTsg,
  nlevelOptionSchema,
  subgoalOptionSchema,
} from './grid/subgoals/subgoal-planners.js';
import { createTreeCache, restoreTreeCache, treeCacheOptionSchema } from './grid/trees/tree-cache.js';
import {
  createLatticeScsg,
  restoreLatticeScsg,
  createLatticeSg,
  restoreLatticeSg,
  createSubgoalBuildSteps,
} from './lattice/subgoals/create.js';
import { createLattice, restoreLattice } from './lattice/lattice-planner.js';
import { latticeOptionSchema, latticeScsgOptionSchema, latticeSgOptionSchema } from './lattice/options.js';
import type { LatticeScsgOptions, LatticeSgOptions } from './lattice/options.js';
import { isMeshWorld } from './spaces/mesh-hook.js';
import { prmOptionSchema, type AnyPrmOptions, type PrmOptions, type SpaceName } from './roadmap/prm-options.js';
import { createPrmWithPrecomputer, createPrm, restorePrm, type PrmPlanner, type PrmPlannerFor } from './roadmap/prm.js';
import { rrtConnectOptionSchema, type AnyRrtConnectOptions, type RrtConnectOptions } from './tree/rrt/options.js';
import { createRrtConnect, restoreRrtConnect } from './tree/rrt/rrt-connect.js';
import type { RrtConnectPlanner, RrtConnectPlannerFor } from './tree/rrt/rrt-connect.js';
import type { PlannerFacts, PlannerDescriptor } from './descriptor.js';
import { createHybridAstar, hybridAstarOptionSchema, restoreHybridAstar } from './tree/hybrid/hybrid-astar.js';
import type { World } from '../world/any-world.js';
import type { PlanarWorld } from '../world/world.js';

const LATTICE = { family: 'lattice', headings: 'always' } as const;
const GRID = { family: 'grid', headings: 'never' } as const;

const PLANNERS = {
  prm: {
    family: 'roadmap',
    headings: 'by-space',
    title: 'Roadmap',
    summary: 'Cars, footprints and 3-D bodies, within a stretch bound',
    builds: 'roadmap',
    meshes: true,
    grows: true,
    extraObstacles: true,
    rules: prmOptionSchema,
    build: createPrm as (world: PlanarWorld, options?: PrmOptions) => PrmPlanner,
    open: restorePrm<PlanarWorld>,
    buildWithHelp: createPrmWithPrecomputer as PlannerDescriptor['buildWithHelp'],
  },
  'hybrid-astar': {
    family: 'tree',
    headings: 'always',
    title: 'Hybrid A*',
    summary: 'Single queries for a vehicle, without preprocessing',
    extraObstacles: true,
    rules: hybridAstarOptionSchema,
    build: createHybridAstar,
    open: restoreHybridAstar,
  },
  lattice: {
    ...LATTICE,
    title: 'Lattice A*',
    summary: 'The best chain of motion primitives, with little to build',
    extraObstacles: true,
    rules: latticeOptionSchema,
    build: createLattice,
    open: restoreLattice,
  },
  'lattice-sg': {
    ...LATTICE,
    title: 'Optimal lattice subgoal graph',
    summary: 'The same costs as A* on the lattice, over subgoals',
    builds: 'subgoals',
    studyOnly: true,
    rules: latticeSgOptionSchema,
    build: createLatticeSg,
    open: restoreLatticeSg,
    buildInJobs: (world: PlanarWorld, options: LatticeSgOptions) =>
      createSubgoalBuildSteps('lattice-sg', world, options, true),
  },
  'lattice-scsg': {
    ...LATTICE,
    title: 'Lattice subgoal graph',
    summary: 'Many queries on a lattice, for dearer paths, within a stretch if asked',
    extraObstacles: true,
    builds: 'subgoals',
    rules: latticeScsgOptionSchema,
    build: createLatticeScsg,
    open: restoreLatticeScsg,
    buildInJobs: (world: PlanarWorld, options: LatticeScsgOptions) =>
      createSubgoalBuildSteps('lattice-scsg', world, options, true),
  },
  astar: {
    ...GRID,
    title: 'Grid A*',
    summary: 'A few queries on a grid, with little to build',
    extraObstacles: true,
    rules: astarOptionSchema,
    build: createAstar,
    open: restoreAstar,
  },
  'astar-dh': {
    ...GRID,
    title: 'Grid A* with pivots',
    summary: 'A* guided by stored distances to a few cells',
    rules: astarDhOptionSchema,
    build: createAstarDh,
    open: restoreAstarDh,
  },
  ssg: {
    ...GRID,
    title: 'Grid subgoal graph',
    summary: 'Shortest grid paths over corners, quick to repair',
    extraObstacles: true,
    builds: 'subgoals',
    rules: subgoalOptionSchema,
    build: createSsg,
    open: restoreSsg,
  },
  tsg: {
    ...GRID,
    title: 'Two-level subgoal graph',
    summary: 'Searches only the corners that long paths need',
    builds: 'subgoals',
    rules: subgoalOptionSchema,
    build: createTsg,
    open: restoreTsg,
  },
  nlevel: {
    ...GRID,
    title: 'N-level subgoal graph',
    summary: 'Subgoals in as many levels as make queries quicker',
    builds: 'subgoals',
    rules: nlevelOptionSchema,
    build: createNlevel,
    open: restoreNlevel,
  },
  'tree-cache': {
    ...GRID,
    title: 'Tree Cache',
    summary: 'Any grid path at once, read from stored trees',
    builds: 'trees',
    rules: treeCacheOptionSchema,
    build: createTreeCache,
    open: restoreTreeCache,
  },
  ch: {
    ...GRID,
    title: 'Contraction hierarchy',
    summary: 'Shortest grid paths over shortcuts between all cells',
    builds: 'shortcuts',
    studyOnly: true,
    rules: chOptionSchema,
    build: createCh,
    open: restoreCh,
  },
  'convex-ch': {
    ...GRID,
    title: 'Convex hierarchy',
    summary: 'A hierarchy whose order comes from convex cuts of the map',
    builds: 'decomposition',
    studyOnly: true,
    rules: convexChOptionSchema,
    build: createConvexCh,
    open: restoreConvexCh,
  },
  'subgoal-ch': {
    ...GRID,
    title: 'Subgoal hierarchy',
    summary: 'Many shortest grid paths, over shortcuts between corners',
    builds: 'subgoals',
    rules: subgoalChOptionSchema,
    build: createSubgoalCh,
    open: restoreSubgoalCh,
  },
  'hub-labels': {
    ...GRID,
    title: 'Hub labels',
    summary: 'The quickest shortest grid paths, from labels on the corners',
    builds: 'subgoals',
    rules: hubLabelsOptionSchema,
    build: createHubLabels,
    open: restoreHubLabels,
  },
  'rrt-connect': {
    family: 'tree',
    headings: 'by-space',
    title: 'RRT-Connect',
    summary: 'Single queries in any space, without preprocessing',
    meshes: true,
    extraObstacles: true,
    rules: rrtConnectOptionSchema,
    build: createRrtConnect as (world: PlanarWorld, options?: RrtConnectOptions) => RrtConnectPlanner,
    open: restoreRrtConnect,
  },
} satisfies Record<string, PlannerDescriptor>;

export type PlannerName = keyof typeof PLANNERS;
/** The options that the named planner takes. */
export type OptionsOf<Name extends PlannerName> = NonNullable<Parameters<(typeof PLANNERS)[Name]['build']>[1]>;
/** What `createPlanner` returns for a name. */
export type PlannerOf<Name extends PlannerName> = ReturnType<(typeof PLANNERS)[Name]['build']>;

/** The result of restoring a stored planner. */
export type OpenedPlanner = ReturnType<(typeof PLANNERS)[PlannerName]['open']>;

/** What is known of a planner before it is built. */
export interface PlannerInfo extends PlannerFacts {
  readonly name: PlannerName;
  /** The names of the options that it takes. */
  readonly options: readonly string[];
}

/** The planner that the command uses unless another is named. */
export const DEFAULT_PLANNER: PlannerName = 'prm';

export const PLANNER_NAMES = Object.freeze(Object.keys(PLANNERS)) as readonly PlannerName[];

/** Builds a roadmap. Its type follows from the world and the space. */
export function createPlanner(name: 'prm', world: PlanarWorld, options?: PrmOptions): PrmPlanner;
export function createPlanner<In extends World, Space extends SpaceName = SpaceName>(
  name: 'prm',
  world: In,
  options?: AnyPrmOptions<Space>,
): PrmPlannerFor<In, Space>;
export function createPlanner(name: 'rrt-connect', world: PlanarWorld, options?: RrtConnectOptions): RrtConnectPlanner;
export function createPlanner<In extends World, Space extends SpaceName = SpaceName>(
  name: 'rrt-connect',
  world: In,
  options?: AnyRrtConnectOptions<Space>,
): RrtConnectPlannerFor<In, Space>;
/**
 * Builds the named planner for a world. Each planner's own factory is equivalent, and gives a smaller bundle.
 * @param name One of `PLANNER_NAMES`.
 * @param options The options of that planner.
 * @throws RoadspanError if `name` is unknown, an option is invalid, or the planner does not support `world`.
 */
export function createPlanner<Name extends PlannerName>(
  name: Name,
  world: World,
  options?: OptionsOf<Name>,
): PlannerOf<Name>;
export function createPlanner(name: PlannerName, world: World, options?: object): object {
  const { build, meshes } = getPlannerDescriptor(name);
  if (isMeshWorld(world) && !meshes) {
    const meshPlanners = filterPlannerNames((descriptor) => descriptor.meshes).join(' or ');
    throw new RoadspanError(
      'invalid-argument',
      `${name} cannot plan in a world of meshes; use the planner ${meshPlanners}`,
    );
  }
  return build(world as PlanarWorld, options as never);
}

/**
 * Returns the purpose, capabilities and option names of a planner, as plain data.
 * @throws RoadspanError if `name` is unknown.
 */
export function plannerInfo(name: PlannerName): PlannerInfo {
  const descriptor = getPlannerDescriptor(name);
  const facts = Object.entries(descriptor).filter(([key, value]) => key !== 'rules' && typeof value !== 'function');
  return { name, ...(Object.fromEntries(facts) as PlannerFacts), options: Object.keys(descriptor.rules) };
}

export function filterPlannerNames(predicate: (descriptor: PlannerDescriptor) => unknown): PlannerName[] {
  return PLANNER_NAMES.filter((name) => predicate(PLANNERS[name]));
}

export function isPlannerName(name: unknown): name is PlannerName {
  return typeof name === 'string' && Object.hasOwn(PLANNERS, name);
}

export function getPlannerDescriptor(name: string): PlannerDescriptor {
  if (isPlannerName(name)) return PLANNERS[name];
  const suggestion = findClosestWord(String(name), PLANNER_NAMES);
  const hint = suggestion === undefined ? `choose from ${PLANNER_NAMES.join(', ')}` : `did you mean ${suggestion}?`;
  throw new RoadspanError('invalid-argument', `there is no planner named ${describeValue(name)}; ${hint}`);
}

/** Whether the planner plans headings. If not, the robot is its circumscribed disc, and can turn in place anywhere. */
export function plansHeadings({ name, options }: { readonly name: string; readonly options: object }): boolean {
  const { headings } = getPlannerDescriptor(name);
  const { space, vehicle } = options as { space?: string; vehicle?: object };
  return headings === 'by-space' ? space !== 'r2' : headings === 'always' || vehicle !== undefined;
}
