// Resolves a grid planner's vehicle and cost options.
import { RoadspanError } from '../../core/errors.js';
import { DRIVES, type Kinematics } from '../../robot/drives.js';
import { createHolonomicModel } from '../../robot/robot-model.js';
import { createObjective } from '../../robot/objective.js';
import { resolveVehicle, restoreVehicle, type RobotSettings } from '../../robot/driving-options.js';
import type { PlanarWorld } from '../../world/world.js';
import type { GridMethodKind } from './method.js';
import type { GridOptions, GridSettings } from './options.js';

const POSE_COST_OPTIONS = ['inflation', 'cellCosts'] as const;
const MOTION_COST_OPTIONS = ['reverseCost', 'cuspCost', 'steeringCost', 'minMargin'] as const;

/** Returns undefined without a vehicle. Throws for a car, and for cost options that would have no effect. */
export function resolveGridVehicleSettings(
  { name, searchesPoseCosts }: Pick<GridMethodKind<string>, 'name' | 'searchesPoseCosts'>,
  world: PlanarWorld,
  input: GridOptions,
): RobotSettings | undefined {
  const { vehicle } = input;
  if (vehicle !== undefined && !DRIVES[vehicle.drive].turnsInPlace) {
    const reason =
      'since a path over cells turns on the spot; use the planner hybrid-astar, prm, lattice or lattice-scsg';
    throw new RoadspanError(
      'invalid-argument',
      `${name} cannot plan for a \`vehicle\` whose "drive" is ${vehicle.drive}, ${reason}`,
    );
  }
  if (vehicle !== undefined) return resolveVehicle(world, vehicle, input);
  const unused = [...MOTION_COST_OPTIONS, ...(searchesPoseCosts ? [] : POSE_COST_OPTIONS)].find(
    (key) => input[key] !== undefined,
  );
  if (unused === undefined) return undefined;
  const alternative = POSE_COST_OPTIONS.some((key) => key === unused) ? ', or use the planner astar' : '';
  const message = `${name} does not take the option \`${unused}\` without a \`vehicle\`; give one${alternative}`;
  throw new RoadspanError('unknown-option', message);
}

/** Converts a grid planner's stored settings, in which `mobility` holds a vehicle's kinematics. */
export function readGridRobotSettings(
  world: PlanarWorld,
  { options, mobility }: { readonly options: GridSettings; readonly mobility?: Kinematics },
): RobotSettings {
  if (options.vehicle !== undefined) return restoreVehicle(world, options.vehicle, options, mobility!);
  return {
    model: createHolonomicModel(world, options.robot, false),
    objective: createObjective(options, { inflationProfile: 'linear', isPostProcessed: false }),
  };
}
