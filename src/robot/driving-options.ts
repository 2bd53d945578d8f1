// Converts between the `vehicle` and cost options that all planar planners take, and a robot model with its objective.
import type { Schema } from '../core/options.js';
import type { PlanarWorld } from '../world/world.js';
import { DRIVES, type Kinematics } from './drives.js';
import { COST_NAMES, createObjective, resolveVehicleWeights, type Objective } from './objective.js';
import { createVehicleModel, type RobotModel } from './robot-model.js';
import type { Robot } from './robot.js';
import { costSchema, validateVehicleOption, type CostOptions, type Vehicle } from './vehicle.js';

export interface DrivingOptions extends CostOptions {
  /** Determines the robot shape, motions, costs, exact endpoints and post-processing. Explicit options override it. */
  readonly vehicle?: Vehicle;
}

export const drivingSchema: Schema<DrivingOptions> = { ...costSchema, vehicle: validateVehicleOption };

/** What a planner's options resolve to. Every planar planner has these two members. */
export interface RobotSettings {
  readonly model: RobotModel;
  readonly objective: Objective;
}

type ShapeAndCostOptions = CostOptions & { readonly robot?: Robot };

/** Every planner family evaluates a vehicle's weights in the same way. */
const VEHICLE_OBJECTIVE_FORM = { inflationProfile: 'quadratic', isPostProcessed: true } as const;

/** Returns the name of the first driving option that is set, if any. */
export function findDrivingOption(options: DrivingOptions): keyof DrivingOptions | undefined {
  return (['vehicle', ...COST_NAMES, 'minMargin'] as const).find((name) => options[name] !== undefined);
}

/** Resolves `vehicle`. `options` and `kinematics` override its values. */
export function resolveVehicle(
  world: PlanarWorld,
  vehicle: Vehicle,
  options: ShapeAndCostOptions = {},
  kinematics?: Kinematics,
): RobotSettings {
  const model = createVehicleModel(world, vehicle, options.robot, kinematics);
  return { model, objective: createObjective(resolveVehicleWeights(world, model, options), VEHICLE_OBJECTIVE_FORM) };
}

/** Like `resolveVehicle`, for a stored planner. It applies no default, so a later change of one has no effect on it. */
export function restoreVehicle(
  world: PlanarWorld,
  vehicle: Vehicle,
  options: ShapeAndCostOptions,
  kinematics: Kinematics,
): RobotSettings {
  const model = createVehicleModel(world, vehicle, options.robot, kinematics);
  return { model, objective: createObjective(options, VEHICLE_OBJECTIVE_FORM) };
}

/** Returns the options that resolve to the settings. `reverseCost` is omitted where it would be rejected. */
export function toDrivingOptions({ model, objective }: RobotSettings): DrivingOptions & { readonly robot: Robot } {
  const { vehicle, shape, kinematics } = model;
  const names = [...COST_NAMES, 'minMargin' as const].filter(
    (name) => objective[name] !== undefined && (name !== 'reverseCost' || kinematics.reverses),
  );
  const weights = Object.fromEntries(names.map((name) => [name, objective[name]]));
  return { ...(vehicle && { vehicle }), robot: shape, ...weights };
}

/** Returns a planner's vehicle with the shape, margins and turning radius in force, or undefined if it has none. */
export function toEffectiveVehicle({ model, objective }: Partial<RobotSettings>): Vehicle | undefined {
  if (model?.vehicle === undefined || objective === undefined) return undefined;
  const { vehicle, shape, kinematics } = model;
  const { margin, minMargin } = objective;
  return {
    ...vehicle,
    ...{ footprint: undefined, radius: undefined, ...shape },
    margin,
    ...(minMargin !== undefined && { minMargin }),
    ...(DRIVES[vehicle.drive].hasSteeredWheels && { turningRadius: kinematics.turningRadius }),
  };
}
