// Creates the space of a planner in a planar world.
import { createSpeedZoneCost } from '../../cost/speed-zone-cost.js';
import { findDrivingOption } from '../../robot/driving-options.js';
import type { PlanarWorld } from '../../world/world.js';
import { enableMaskCosts } from '../../world/zones/graded-keepouts.js';
import { createBasicSetup, type PlanarSetup } from './basic-setup.js';
import type { AnySpaceOptions } from './options.js';
import { rejectMeshOptions } from './planar-settings.js';
import { createVehicleSetup } from './vehicle-setup.js';

export function createPlanarSetup(world: PlanarWorld, inputOptions: AnySpaceOptions): PlanarSetup {
  const options = enableMaskCosts(world, inputOptions);
  rejectMeshOptions(options);
  return findDrivingOption(options) === undefined
    ? createBasicSetup(world, options, createSpeedZoneCost(world, undefined))
    : createVehicleSetup(world, options);
}
