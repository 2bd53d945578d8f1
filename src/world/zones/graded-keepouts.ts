// Makes a keepout mask's values from 1 to 99 count with every planner: as costs, or else as keepout zones.
import { updateWorld } from '../update.js';
import type { OccupancyWorld, PlanarWorld } from '../world.js';

/** For a planner whose search weighs cell costs. Returns `options`, with `cellCosts` on if `world` has such values. */
export function enableMaskCosts<Options extends { readonly cellCosts?: boolean }>(
  world: PlanarWorld,
  options: Options,
): Options {
  return world.kind === 'occupancy' && world.gradedKeepouts ? { ...options, cellCosts: true } : options;
}

/** For any other planner. Returns `world` with such values as keepout zones, or `world` itself if it has none. */
export function forbidGradedKeepouts<World extends { readonly kind: string }>(world: World): World {
  const { gradedKeepouts, ...map } = { ...world } as Partial<OccupancyWorld>;
  if (gradedKeepouts === undefined) return world;
  const keepouts = [...(map.keepouts ?? []), ...gradedKeepouts];
  return updateWorld(map as OccupancyWorld, { keepouts }) as { readonly kind: string } as World;
}
