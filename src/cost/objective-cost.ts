// Assembles the terms of an objective into the cost of arbitrary segments.
import type { CollisionScene } from '../collision/collision-scene.js';
import { computeHalfWidth } from '../robot/robot.js';
import { computeSteeringLength } from '../robot/robot-model.js';
import type { RobotSettings } from '../robot/driving-options.js';
import type { PlanarWorld } from '../world/world.js';
import { computeLinearInflationPenalty, getLinearInflationWidth } from './cell-costs.js';
import { createCostmap } from './costmap.js';
import { computeTurnWeight, DrivingCost } from './driving-cost.js';
import { PoseCost } from './pose-cost.js';
import { createSpeedZoneCost } from './speed-zone-cost.js';

/** Creates the cost that post-processing minimizes. Its inflation is quadratic, since the optimizer needs that shape. */
export function createObjectiveCost(
  world: PlanarWorld,
  scene: CollisionScene,
  { model, objective }: RobotSettings,
): DrivingCost {
  const { reverseCost, cuspCost, steeringCost, inflation, cellCosts, margin } = objective;
  const weights = {
    reverseCost,
    cuspCost,
    turnWeight: computeTurnWeight(steeringCost, model.kinematics.turningRadius),
    steeringWeight: computeSteeringLength(model),
    steersAtRest: model.hasSteeredWheels,
  };
  const costmap = cellCosts ? createCostmap(world) : undefined;
  const speedZoneCost = createSpeedZoneCost(world, model.limits?.maxSpeed, model.limits);
  return new DrivingCost(weights, new PoseCost([scene], model.shape, { inflation, margin, costmap, speedZoneCost }));
}

/** Returns `cost` with the `linear` inflation profile, as a search over cells of `resolution` applies it. */
export function applyLinearInflation(
  cost: DrivingCost,
  scene: CollisionScene,
  { model, objective }: RobotSettings,
  resolution: number,
): DrivingCost {
  const costmap = objective.cellCosts ? createCostmap(scene.world) : undefined;
  const band = getLinearInflationWidth(scene.world, resolution, objective);
  if (band === 0) return cost;
  const radius = computeHalfWidth(model.shape);
  const computeAddedCost = (x: number, y: number): number => {
    const clearance = scene.computeWallDistance(x, y, radius + band) - radius;
    return Math.max(costmap?.(x, y) ?? 0, computeLinearInflationPenalty(clearance, band));
  };
  const settings = { ...cost.poseCost.settings, inflation: 0, costmap: computeAddedCost };
  return new DrivingCost(cost.weights, new PoseCost([scene], model.shape, settings));
}
