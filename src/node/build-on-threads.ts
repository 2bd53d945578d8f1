// Builds a planner on several threads, using the method that the planner table specifies.
import { isRecord, createEnumValidator, createValidator } from '../core/options.js';
import type { SubgoalPlannerName } from '../planners/lattice/subgoals/subgoal-planner.js';
import { filterPlannerNames, getPlannerDescriptor, type OptionsOf, type PlannerOf } from '../planners/table.js';
import type { WorldPlanner } from '../world/world-planner.js';
import { checkPlanarWorld, type PlanarWorld } from '../world/world.js';
import { runOnThreads } from './lattice-threads.js';
import { ParallelNeighborSearch } from './roadmap-threads.js';
import { validateThreads } from './worker-pool.js';

/**
 * Builds a planner on several threads.
 * @param options The planner's options, and `threads`. By default only a large build uses more than one thread.
 * @returns The same planner, byte for byte, as `createPlanner` returns.
 * @throws RoadspanError if planner `name` has no parallel build, or an option is invalid.
 */
export async function buildOnThreads<Name extends 'prm' | SubgoalPlannerName>(
  name: Name,
  world: PlanarWorld,
  options?: OptionsOf<Name> & { readonly threads?: number },
): Promise<PlannerOf<Name>> {
  return (await buildNamedOnThreads(name, world, options)) as PlannerOf<Name>;
}

export async function buildNamedOnThreads(
  name: string,
  world: PlanarWorld,
  options: { readonly threads?: number } = {},
): Promise<WorldPlanner> {
  createEnumValidator(filterPlannerNames((row) => row.buildInJobs ?? row.buildWithHelp))(name, 'name');
  createValidator('an object', isRecord)(options, 'options');
  const { threads, ...plannerOptions } = options;
  if (threads !== undefined) validateThreads(threads, 'threads');
  const { buildInJobs, buildWithHelp } = getPlannerDescriptor(name);
  if (buildInJobs) return runOnThreads(buildInJobs(world, plannerOptions as never), threads);
  checkPlanarWorld(world);
  const search = new ParallelNeighborSearch(world, plannerOptions, threads);
  try {
    return buildWithHelp!(world, plannerOptions as never, (roadmap, samples) => search.start(roadmap, samples));
  } finally {
    await search.stop();
  }
}
