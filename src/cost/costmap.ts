// A map's cell costs as a continuous term of the cost factor.
import { toFrame } from '../geometry/pose.js';
import type { PlanarWorld } from '../world/world.js';
import { INFLATION_PENALTY } from './pose-cost.js';

/** A cell at this cost adds `INFLATION_PENALTY` to the factor. */
export const MAX_CELL_COST = 252;

/**
 * Interpolates bilinearly between cell centers, so that a gradient exists. Returns undefined for a world without costs.
 */
export function createCostmap(world: PlanarWorld): ((x: number, y: number) => number) | undefined {
  if (world.kind !== 'occupancy' || world.costs === undefined) return undefined;
  const { width, height, resolution } = world;
  const [costs, origin] = [world.costs.slice(), { ...world.origin }];
  return (x, y) => {
    const local = toFrame(origin, x, y);
    const u = Math.max(0, Math.min(width - 1, local.x / resolution - 0.5));
    const v = Math.max(0, Math.min(height - 1, local.y / resolution - 0.5));
    const interpolateRow = (row: number): number =>
      costs[row * width + Math.floor(u)] * (1 - (u % 1)) + costs[row * width + Math.ceil(u)] * (u % 1);
    return (
      ((interpolateRow(Math.floor(v)) * (1 - (v % 1)) + interpolateRow(Math.ceil(v)) * (v % 1)) * INFLATION_PENALTY) /
      MAX_CELL_COST
    );
  };
}
