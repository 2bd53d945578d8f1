// Change detection between two versions of a world, for planners that repair themselves.
import { haveSameGradedKeepouts, haveSameLayout } from '../world/world-copy.js';
import { computeWorldChange, type WorldChange } from '../world/world-diff.js';
import { checkPlanarWorld, type PlanarWorld } from '../world/world.js';
import { getWorldCopy, linkScenes } from './collision-scene.js';

/**
 * Returns the changed regions, or undefined if the worlds differ in kind, bounds, cell layout or `gradedKeepouts`. The
 * scene of `world` will be derived from that of `builtFor`.
 */
export function diffWorlds(builtFor: PlanarWorld, world: PlanarWorld): WorldChange | undefined {
  checkPlanarWorld(world);
  const [before, after] = [getWorldCopy(builtFor), getWorldCopy(world)];
  if (!haveSameLayout(before, after) || !haveSameGradedKeepouts(before, after)) return undefined;
  linkScenes(before, after);
  return computeWorldChange(before, after);
}
