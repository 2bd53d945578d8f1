// Per-query obstacles that are not part of the world.
import type { Validator } from '../core/options.js';
import { Entry } from './entry.js';
import { readObstacles } from './polygon-world.js';
import type { Obstacle, PlanarWorld, PolygonWorld } from './world.js';

export const validateExtraObstacles: Validator = (value, name) => {
  readObstacles(Entry.createRoot({ [name]: value }, { name: 'the options' }).get(name));
};

/** Returns a validated copy of `obstacles`. */
export function readExtraObstacles(obstacles: readonly Obstacle[]): Obstacle[] {
  return readObstacles(Entry.createRoot(obstacles, { name: '`obstacles`' }));
}

/**
 * Returns a world containing only `obstacles`. A motion is valid if it is free both there and in the original world.
 */
export function createExtraObstacleWorld({ bounds }: PlanarWorld, obstacles: readonly Obstacle[]): PolygonWorld {
  // A world that shares `bounds` is taken for a version of the same world, and its scene for an edit.
  return { kind: 'polygons', bounds: { ...bounds }, obstacles: readExtraObstacles(obstacles) };
}
