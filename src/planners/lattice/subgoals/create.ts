// Building and restoring the subgoal planners.
import { runSteps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { validateOptions } from '../../../core/options.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { checkPlanarWorld, type PlanarWorld } from '../../../world/world.js';
import { forbidGradedKeepouts } from '../../../world/zones/graded-keepouts.js';
import { buildLattice, type BuiltLattice } from '../build/build-lattice.js';
import { SubgoalGraphBuilder } from './build-subgoals.js';
import { computeBoundForTreeSize, buildTrees } from './build-trees.js';
import { findComponents } from '../components.js';
import { computeLatticeSize } from '../graph-views.js';
import { runBuildSynchronously, type BuildSteps } from './jobs.js';
import { computeLandmarks } from './landmarks.js';
import {
  latticeScsgOptionSchema,
  latticeSgOptionSchema,
  rejectCellCostOptions,
  resolveSharedOptions,
  type LatticeScsgOptions,
  type LatticeSgOptions,
} from '../options.js';
import type { ResolvedSubgoalOptions, SubgoalPlannerName } from './settings.js';
import { computeStateLandmarks } from './state-landmarks.js';
import { validateStoredSubgoals } from './stored-subgoals.js';
import { listLargestCoreVertices, toGraphSections } from './subgoal-graph.js';
import { SubgoalPlanner, type LatticeScsgPlanner, type LatticeSgPlanner } from './subgoal-planner.js';

/** Memory for the component search and for the labels of a query. */
const WORKING_BYTES_PER_STATE = 24;
/** The default `bound` is the cost within which this many states are reachable on an empty map. */
const TREE_SIZES = { 'lattice-sg': 200, 'lattice-scsg': 45_000 };

/**
 * Builds an optimal subgoal graph over a state lattice.
 * @param world The occupancy grid or polygon world to plan in.
 * @param options The control set, robot and subgoal graph parameters.
 * @returns A planner whose paths are optimal on the lattice, or within `options.stretch` of optimal.
 * @throws RoadspanError if an option is unknown or invalid, a size limit is exceeded, or the build is aborted.
 */
export function createLatticeSg(world: PlanarWorld, options: LatticeSgOptions = {}): LatticeSgPlanner {
  return buildSubgoalPlanner('lattice-sg', world, options);
}

/**
 * Builds a strongly connected subgoal graph, which has by far the fastest queries of the lattice planners.
 * @param world The occupancy grid or polygon world to plan in.
 * @param options The control set, robot and subgoal graph parameters.
 * @returns A planner that is complete on the lattice. Path cost is bounded only if `options.stretch` is set.
 * @throws RoadspanError if an option is unknown or invalid, a size limit is exceeded, or the build is aborted.
 */
export function createLatticeScsg(world: PlanarWorld, options: LatticeScsgOptions = {}): LatticeScsgPlanner {
  return buildSubgoalPlanner('lattice-scsg', world, options);
}

export function restoreLatticeSg(world: PlanarWorld, snapshot: Snapshot): LatticeSgPlanner {
  return new SubgoalPlanner(
    'lattice-sg',
    world,
    validateStoredSubgoals('lattice-sg', world, snapshot),
    performance.now(),
    buildSubgoalPlanner,
  );
}

export function restoreLatticeScsg(world: PlanarWorld, snapshot: Snapshot): LatticeScsgPlanner {
  return new SubgoalPlanner(
    'lattice-scsg',
    world,
    validateStoredSubgoals('lattice-scsg', world, snapshot),
    performance.now(),
    buildSubgoalPlanner,
  );
}

function buildSubgoalPlanner<Name extends SubgoalPlannerName>(
  name: Name,
  world: PlanarWorld,
  options: LatticeSgOptions & LatticeScsgOptions,
): SubgoalPlanner<Name> {
  return runBuildSynchronously(createSubgoalBuildSteps(name, world, options, false));
}

/** Yields the build's job batches. With `usesSharedMemory`, the jobs can run on worker threads. */
export function* createSubgoalBuildSteps<Name extends SubgoalPlannerName>(
  name: Name,
  inputWorld: PlanarWorld,
  inputOptions: LatticeSgOptions & LatticeScsgOptions,
  usesSharedMemory: boolean,
): BuildSteps<SubgoalPlanner<Name>> {
  const startTime = performance.now();
  const isOptimal = name === 'lattice-sg';
  checkPlanarWorld(inputWorld);
  const world = forbidGradedKeepouts(inputWorld);
  rejectCellCostOptions(name, inputOptions);
  if (isOptimal) validateOptions<LatticeSgOptions>(name, inputOptions, latticeSgOptionSchema);
  else validateOptions<LatticeScsgOptions>(name, inputOptions, latticeScsgOptionSchema);
  const built = buildLattice(world, inputOptions, { workingBytes: WORKING_BYTES_PER_STATE });
  const { lattice, driving } = built;
  const options = resolveSubgoalOptions(name, inputOptions, built);
  const { layout } = lattice;
  const tables = { ...lattice.sections, ...buildTrees(lattice, options.bound, inputOptions) };
  const { cores, largest } = runSteps(findComponents(lattice, new WorkCounter(), inputOptions));

  const context = { layout, sections: { ...tables, cores }, reach: options.reach, bound: options.bound };
  const builder = new SubgoalGraphBuilder(context, options.seed, inputOptions, usesSharedMemory);
  const { subgoals, graph, ...metrics } = yield* isOptimal
    ? builder.buildOptimal(options)
    : builder.buildStronglyConnected(options);
  const sections = {
    ...tables,
    ...(!isOptimal && { cores }),
    ...toGraphSections(subgoals, graph),
    ...runSteps(
      computeLandmarks(
        graph,
        listLargestCoreVertices(subgoals, cores),
        options.landmarks,
        new WorkCounter(),
        inputOptions,
      ),
    ),
    ...(!isOptimal && options.stretch && computeStateLandmarks(lattice, cores, options.landmarks, inputOptions)),
  };
  const settings = {
    options,
    layout,
    ...(driving && { driving }),
    ...computeLatticeSize(lattice),
    largestComponent: largest,
    ...metrics,
  };
  return new SubgoalPlanner(name, world, { settings, sections }, startTime, buildSubgoalPlanner, lattice.resources);
}

function resolveSubgoalOptions(
  name: SubgoalPlannerName,
  inputOptions: LatticeSgOptions & LatticeScsgOptions,
  built: BuiltLattice,
): ResolvedSubgoalOptions {
  const isOptimal = name === 'lattice-sg';
  const { construction = 'grow', stretch = 1, placement = 'outward', landmarks = 16, seed = 1 } = inputOptions;
  // Where post-processing dominates query time, a weighted search would gain nothing.
  const { weight = built.objective.isPostProcessed ? 1 : 1.1 } = inputOptions;
  return {
    ...resolveSharedOptions(inputOptions, built, !isOptimal),
    reach: inputOptions.reach ?? (isOptimal ? 'freespace' : 'canonical'),
    bound: inputOptions.bound ?? computeBoundForTreeSize(built.lattice, TREE_SIZES[name]),
    landmarks,
    seed,
    ...(isOptimal ? { construction, stretch } : { placement, weight, ...(inputOptions.stretch && { stretch }) }),
  };
}
