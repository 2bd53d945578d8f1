// A grid planner's guarantee, and the costs that it excludes.
import type { Guarantee } from '../../core/guarantee.js';
import { createSpeedZoneCost } from '../../cost/speed-zone-cost.js';
import type { PlanarWorld } from '../../world/world.js';
import { describeGridPaths, type Grid } from './grid.js';
import type { GridMethod } from './method.js';
import type { RobotSettings } from '../../robot/driving-options.js';

export function createGridGuarantee(
  grid: Grid,
  method: GridMethod,
  { model, objective }: RobotSettings,
  world: PlanarWorld,
): Guarantee {
  const searchesPoseCosts = method.costFactors !== undefined;
  const hasZones = createSpeedZoneCost(world, model.limits?.maxSpeed) !== undefined;
  const zoneNote = searchesPoseCosts ? 'speed zones count at the centres of cells' : 'the search ignores speed zones';
  if (!objective.isPostProcessed) {
    const baseGuarantee = method.guarantee ?? { kind: 'optimal', against: describeGridPaths(grid) };
    return hasZones ? { ...baseGuarantee, against: `${baseGuarantee.against} (${zoneNote})` } : baseGuarantee;
  }
  // No method searches a vehicle's full cost, so none guarantees an optimal path.
  const costNote = searchesPoseCosts
    ? 'position costs are searched, and gear and steering costs apply only in post-processing'
    : "the vehicle's costs apply only in post-processing";
  return {
    kind: 'complete',
    against: `${describeGridPaths(grid)} (${hasZones ? `${costNote}; ${zoneNote}` : costNote})`,
  };
}
