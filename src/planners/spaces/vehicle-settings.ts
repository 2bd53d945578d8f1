// Validates and resolves the options of a planner with a vehicle or costs.
import { DRIVES } from '../../robot/drives.js';
import { resolveObjective, COST_NAMES } from '../../robot/objective.js';
import { resolveVehicle, toDrivingOptions, type RobotSettings } from '../../robot/driving-options.js';
import type { NamedSpace } from '../../state-space/named-spaces.js';
import type { Vehicle } from '../../robot/vehicle.js';
import type { PlanarWorld } from '../../world/world.js';
import { createSpaceModel, throwInvalidArgument, resolveNamedSpace, type PlanarSettings } from './planar-settings.js';
import type { AnySpaceOptions } from './options.js';

/** `settings` has only effective options, so that passing it as options gives the same planner. */
export function resolveVehicleSettings(
  world: PlanarWorld,
  options: AnySpaceOptions,
): RobotSettings & { readonly settings: PlanarSettings } {
  const { vehicle } = options;
  if (vehicle !== undefined) {
    const named = resolveVehicleSpace(vehicle, options);
    const carKinematics = named.turningRadius === undefined ? undefined : createSpaceModel(world, named).kinematics;
    const resolved = resolveVehicle(world, vehicle, options, carKinematics);
    return { ...resolved, settings: { ...named, ...toDrivingOptions(resolved) } };
  }
  const named = resolveCostSpace(options);
  const model = createSpaceModel(world, named, options.robot);
  const objective = resolveObjective(options, {
    inflationProfile: 'quadratic',
    isPostProcessed: !model.kinematics.turnsInPlace,
    rotationWeight: named.rotationWeight,
  });
  const effectiveOptions = Object.entries(toDrivingOptions({ model, objective })).filter(([name]) =>
    hasEffect(name, named),
  );
  return { model, objective, settings: { ...named, robot: model.shape, ...Object.fromEntries(effectiveOptions) } };
}

/** Without a vehicle, gear costs need a space that reverses, and `steeringCost` needs one that steers. */
function hasEffect(optionName: string, { space, turningRadius }: NamedSpace): boolean {
  if (optionName === 'reverseCost' || optionName === 'cuspCost') return space === 'reeds-shepp';
  return optionName !== 'steeringCost' || turningRadius !== undefined;
}

function resolveCostSpace(options: AnySpaceOptions): NamedSpace {
  const named = resolveNamedSpace(options);
  const { space } = named;
  const ineffectiveOption = COST_NAMES.find((name) => options[name] !== undefined && !hasEffect(name, named));
  if (ineffectiveOption) {
    const spaces = ineffectiveOption === 'steeringCost' ? 'dubins or reeds-shepp' : 'reeds-shepp';
    throwInvalidArgument(
      `\`${ineffectiveOption}\` has no effect in ${space}; give a \`vehicle\`, or set \`space\` to ${spaces}`,
    );
  }
  return named;
}

/** A robot that turns in place plans in `se2`, with the motions that it has. */
function resolveVehicleSpace(vehicle: Vehicle, options: AnySpaceOptions): NamedSpace {
  const { drive, reverse } = vehicle;
  const { turnsInPlace } = DRIVES[drive];
  const space =
    (options.space as NamedSpace['space'] | undefined) ?? (turnsInPlace ? 'se2' : reverse ? 'reeds-shepp' : 'dubins');
  if (options.rotationWeight !== undefined)
    throwInvalidArgument('`rotationWeight` has no effect with a `vehicle`; give `steeringCost`');
  if (space === 'r2' || space === 'se2') {
    if (!turnsInPlace)
      throwInvalidArgument(`\`vehicle\` has the "drive" ${drive}, which cannot follow the paths of \`space\` ${space}`);
    if (options.turningRadius !== undefined) {
      throwInvalidArgument(
        `\`turningRadius\` is for a car, but \`vehicle\` has the "drive" ${drive}; set \`space\` to dubins to drive it as one`,
      );
    }
    return { space };
  }
  if (space === 'reeds-shepp' && reverse === false)
    throwInvalidArgument('`space` reeds-shepp reverses, but "reverse" is false in `vehicle`');
  const turningRadius = options.turningRadius ?? vehicle.turningRadius;
  if (turningRadius === undefined)
    throwInvalidArgument(
      `\`space\` ${space} needs a \`turningRadius\`, and a \`vehicle\` with the "drive" ${drive} has none`,
    );
  return { space, turningRadius };
}
