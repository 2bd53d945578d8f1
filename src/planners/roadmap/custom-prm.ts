// k-PRM* in a space that the user defines.
import { validateOptions } from '../../core/options.js';
import { Random } from '../../core/random.js';
import type { StatePath } from '../../core/state-path.js';
import { buildRoadmap } from './initial-build.js';
import { roadmapOptionSchema, type RoadmapOptions } from './prm-options.js';
import { RoadmapPlanner } from './roadmap-planner.js';
import { CustomSpaceAdapter, type Coordinates, type CustomSpace } from '../../state-space/custom-space.js';

export type CustomPrmPlanner = RoadmapPlanner<Coordinates, StatePath<Coordinates>>;

/**
 * Builds a k-PRM* roadmap, sparsified by a spanner, in a user-defined space.
 * @param space The sampler, distance function and motion check.
 * @throws RoadspanError if `space` or `options` is invalid.
 */
export function createCustomPrm(space: CustomSpace, options: RoadmapOptions = {}): CustomPrmPlanner {
  validateOptions('prm', options, roadmapOptionSchema);
  const adapter = new CustomSpaceAdapter(space, new Random(0, 1));
  return new RoadmapPlanner(
    { space: adapter, settings: {}, world: undefined, robot: undefined },
    options,
    (_, settings) => buildRoadmap(adapter, settings, options),
  );
}
