// Converts a query's extra obstacles to a `WorldChange` for lattice repair.
import type { WorldChange } from '../../../world/world-diff.js';
import { computeObstacleBounds } from '../../../world/covered-cells.js';
import { addObstacles } from '../../../world/add-obstacles.js';
import { getWorldCopy } from '../../../collision/collision-scene.js';
import type { Obstacle, PlanarWorld } from '../../../world/world.js';

/** Unlike `updateWorld`, accepts obstacles outside the world's bounds. */
export function createObstacleChange(before: PlanarWorld, obstacles: readonly Obstacle[]): WorldChange {
  const after = getWorldCopy(addObstacles(before, obstacles));
  return { before, after, blocked: obstacles.map(computeObstacleBounds), freed: [], costChanged: [] };
}
