// The per-cell cost factors that the planner `lattice` stores if cost depends on position.
import { createCostRaster, type CostRaster } from '../../../cost/cost-raster.js';
import type { Point } from '../../../geometry/pose.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { Lattice } from '../lattice.js';
import type { RasterFrame } from './raster-frame.js';

/** `map` is `world` rasterized, if the caller has that. */
export function createLatticeCostRaster(
  lattice: Lattice,
  { resolution, subdivision }: RasterFrame,
  world: PlanarWorld,
  settings: RobotSettings,
  map = world,
): CostRaster {
  const getCenter = (column: number, row: number): Point => lattice.getPose(lattice.getState(column, row, 0));
  return createCostRaster(world, { resolution, subdivision, getCenter }, settings, map);
}
