// RRT-Connect in a space that the user defines.
import { validateOptions } from '../../../core/options.js';
import { Random } from '../../../core/random.js';
import type { StatePath } from '../../../core/state-path.js';
import { CustomSpaceAdapter, type Coordinates, type CustomSpace } from '../../../state-space/custom-space.js';
import { treeOptionSchema, type TreeOptions } from './options.js';
import { TreePlanner } from './tree-planner.js';

export type CustomRrtConnectPlanner = TreePlanner<Coordinates, StatePath<Coordinates>>;

/**
 * Creates a single-query RRT-Connect planner in a user-defined space.
 * @param space The sampler, distance function and motion check.
 * @throws RoadspanError if `space` or `options` is invalid.
 */
export function createCustomRrtConnect(space: CustomSpace, options: TreeOptions = {}): CustomRrtConnectPlanner {
  validateOptions('rrt-connect', options, treeOptionSchema);
  const adapter = new CustomSpaceAdapter(space, new Random(0, 1));
  return new TreePlanner({ space: adapter, settings: {}, world: undefined, robot: undefined }, options);
}
