// The state space of a vehicle with costs.
import type { DrivingCost } from '../cost/driving-cost.js';
import type { ValidityChecker } from '../collision/validity-checker.js';
import { VehicleIndex } from './neighbors/vehicle-index.js';
import { PlanarSpace } from './planar-space.js';
import { VehicleSteering } from './steering/vehicle-steering.js';
import type { Maneuvers } from './steering/maneuvers.js';

export function createVehicleSpace(
  name: string,
  maneuvers: Maneuvers,
  costs: DrivingCost,
  validity: ValidityChecker,
): PlanarSpace {
  const steering = new VehicleSteering(name, maneuvers, costs);
  // A disc cannot collide by turning in place, so its heading has little weight in the neighbor metric.
  const distancePerRadian = Math.max(validity.circumscribedRadius - costs.poseCost.scale, costs.poseCost.scale / 4);
  const createIndex = (): VehicleIndex => new VehicleIndex(steering, maneuvers.kinematics, distancePerRadian);
  return new PlanarSpace({ steering, validity, createIndex, costs });
}
