// Merges a query's extra obstacles into a world.
import { findCoveredCells } from './covered-cells.js';
import { OBSTACLE } from './occupancy-world.js';
import type { Obstacle, PlanarWorld } from './world.js';

/**
 * Returns a copy of `world` with `obstacles`. They block the same cells as in `updateWorld`, but may be out of bounds.
 */
export function addObstacles(world: PlanarWorld, obstacles: readonly Obstacle[]): PlanarWorld {
  if (world.kind === 'polygons') return { ...world, obstacles: [...world.obstacles, ...obstacles] };
  const blocked = world.blocked.slice();
  for (const obstacle of obstacles) for (const cell of findCoveredCells(world, obstacle)) blocked[cell] = OBSTACLE;
  return { ...world, blocked };
}
