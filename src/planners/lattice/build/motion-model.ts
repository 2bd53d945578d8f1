// Resolves a planner's options into the primitives, resolution and costs of its lattice.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { computeTurnWeight } from '../../../cost/driving-cost.js';
import { getDefaultTurnInPlaceCost, computeMultiplier, type FixedCosts } from '../../../cost/lattice-cost.js';
import { selectRobot } from '../../../robot/robot.js';
import type { Vehicle } from '../../../robot/vehicle.js';
import { resolveObjective } from '../../../robot/objective.js';
import { resolveVehicle, type RobotSettings } from '../../../robot/driving-options.js';
import {
  toStoredDriving,
  createControlSetModel,
  CONTROL_SET_OBJECTIVE_FORM,
  type StoredDriving,
} from '../robot-settings.js';
import { getDefaultResolution, isSameResolution } from '../../../world/cells/raster.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { ControlSet, Primitive } from '../control-sets/control-set.js';
import { createVehicleControlSet } from '../control-sets/vehicle-control-set.js';
import { validateDrivable, inferKinematics } from '../control-sets/kinematics.js';
import { namedControlSet } from '../control-sets/presets.js';
import { CONTROL_SET_LIMITS, getGear } from '../control-sets/primitive.js';
import { MOTION_OPTIONS, type SharedLatticeOptions } from '../options.js';
import { resolveCellSize } from './cell-size.js';
import { addGears } from './gears.js';
import { rescaleControlSet } from './primitives.js';

/** In cells. A turn in place must have a positive cost even if steering is free, or a search could loop forever. */
const MIN_TURN_COST = 1e-3;

export interface MotionModel extends FixedCosts, RobotSettings {
  /** Its multipliers include the reverse and steering costs. With a `cuspCost`, its headings encode the gear. */
  readonly controlSet: ControlSet;
  /** Map cells per side of a lattice cell. */
  readonly subdivision: number;
  /** For storage. Undefined without a vehicle or one of the `MOTION_OPTIONS`. */
  readonly driving?: StoredDriving;
}

export function resolveMotionModel(world: PlanarWorld, options: SharedLatticeOptions): MotionModel {
  const motions = options.vehicle
    ? createVehicleMotionModel(world, options.vehicle, options)
    : createControlSetMotionModel(world, options);
  const { controlSet, objective } = motions;
  const { length: count } = controlSet.headings;
  if (world.kind === 'occupancy' && (world.headings ?? count) !== count) {
    const message = `the map is for ${world.headings} headings, but \`primitives\` has ${count}; use a set with ${world.headings}, or take NumThetaDirs out of the map's file`;
    throw new RoadspanError('invalid-argument', message);
  }
  if (!objective.cuspCost || !inferKinematics(controlSet).reverses) return motions;
  return { ...motions, controlSet: addGears(controlSet), cuspCost: objective.cuspCost };
}

/** The vehicle's cost model replaces the multipliers of a user-supplied control set. */
function createVehicleMotionModel(world: PlanarWorld, vehicle: Vehicle, options: SharedLatticeOptions): MotionModel {
  const { primitives = 'unicycle', resolution: size } = options;
  const { model, objective } = resolveVehicle(world, vehicle, options);
  const isNamed = typeof primitives === 'string';
  const isScalable = isNamed || (world.kind === 'occupancy' && world.unitless);
  if (!isScalable && size !== undefined && !isSameResolution(size, primitives.resolution)) {
    throw createResolutionError(primitives, `\`resolution\` is ${describeNumber(size)}; leave that out`);
  }
  const requestedSize = size === undefined ? undefined : { size, option: 'resolution' };
  const controlSetSize = isNamed
    ? undefined
    : { size: isScalable ? getDefaultResolution(world) : primitives.resolution, option: 'primitives' };
  const { resolution, subdivision } = resolveCellSize(world, model, requestedSize ?? controlSetSize);
  const set = rescaleControlSet(
    isNamed ? createVehicleControlSet(primitives, model.kinematics, resolution) : primitives,
    resolution,
  );
  if (!isNamed) validateDrivable(set, model.kinematics, vehicle.drive);
  const turnWeight = computeTurnWeight(objective.steeringCost, model.kinematics.turningRadius);
  return {
    controlSet: replaceMultipliers(set, ({ segments }) => computeMultiplier({ ...objective, turnWeight }, segments)),
    turnInPlaceCost: options.turnInPlaceCost ?? Math.max(turnWeight, MIN_TURN_COST * resolution),
    subdivision,
    model,
    objective,
    driving: toStoredDriving({ model, objective }),
  };
}

/** Keeps the control set's multipliers, except those that `reverseCost` replaces. */
function createControlSetMotionModel(world: PlanarWorld, options: SharedLatticeOptions): MotionModel {
  const set = resolveControlSet(world, options);
  const turnInPlaceCost = options.turnInPlaceCost ?? getDefaultTurnInPlaceCost(set.turningRadius, set.resolution);
  const model = createControlSetModel(world, selectRobot(options.robot, world), set);
  const objective = resolveObjective(options, CONTROL_SET_OBJECTIVE_FORM);
  const baseModel = { controlSet: set, turnInPlaceCost, subdivision: 1, model, objective };
  if (MOTION_OPTIONS.every((name) => options[name] === undefined)) return baseModel;
  const kinematics = inferKinematics(set);
  const { reverseCost } = options;
  if (reverseCost !== undefined && !kinematics.reverses) {
    throw new RoadspanError(
      'invalid-argument',
      '`reverseCost` has no effect, since `primitives` has no move in reverse',
    );
  }
  const turnWeight = computeTurnWeight(objective.steeringCost, kinematics.turningRadius);
  const controlSet = replaceMultipliers(set, (primitive) => {
    const gearFactor = (getGear(primitive) === 'reverse' && reverseCost) || primitive.multiplier;
    return (
      gearFactor * computeMultiplier({ reverseCost: 1, cuspCost: objective.cuspCost, turnWeight }, primitive.segments)
    );
  });
  return { ...baseModel, controlSet, driving: toStoredDriving(baseModel, kinematics) };
}

function resolveControlSet(
  world: PlanarWorld,
  { primitives = 'unicycle', resolution }: SharedLatticeOptions,
): ControlSet {
  const nativeResolution = typeof primitives === 'string' ? getDefaultResolution(world) : primitives.resolution;
  const cellSize = world.kind === 'occupancy' ? world.resolution : (resolution ?? nativeResolution);
  if (typeof primitives === 'string') return rescaleControlSet(namedControlSet(primitives, cellSize), cellSize);
  if (isSameResolution(nativeResolution, cellSize) || (world.kind === 'occupancy' && world.unitless)) {
    return rescaleControlSet(primitives, cellSize);
  }
  throw createResolutionError(
    primitives,
    world.kind === 'occupancy'
      ? `the map's are ${describeNumber(cellSize, 7)}; generate a set for that size`
      : `\`resolution\` is ${describeNumber(cellSize)}; leave that out`,
  );
}

function createResolutionError({ resolution }: ControlSet, conflict: string): RoadspanError {
  return new RoadspanError(
    'invalid-argument',
    `the cells of \`primitives\` are ${describeNumber(resolution)} wide, but ${conflict}, or use unicycle or urban, which fit any size`,
  );
}

function replaceMultipliers(set: ControlSet, getMultiplier: (primitive: Primitive) => number): ControlSet {
  const primitives = set.primitives.map((primitive) => ({ ...primitive, multiplier: getMultiplier(primitive) }));
  if (primitives.every(({ multiplier }) => multiplier <= CONTROL_SET_LIMITS.multiplier)) return { ...set, primitives };
  throw new RoadspanError(
    'limit-exceeded',
    `\`reverseCost\` and \`steeringCost\` make a move cost over ${CONTROL_SET_LIMITS.multiplier.toLocaleString('en-US')} times its length; lower them`,
  );
}
