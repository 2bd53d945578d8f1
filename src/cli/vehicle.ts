// Builds one vehicle from --vehicle and the flags that override its keys.
import { validateTurningRadius } from '../core/curves.js';
import { validateOptions } from '../core/options.js';
import { warnAboutFrontAxle, type VehicleWithFilters } from '../io/vehicles/parse-vehicle.js';
import { loadVehicleWithFilters } from '../node/load-vehicle.js';
import { motionLimitSchema, type MotionLimits } from '../robot/motion-limits.js';
import { pickMotionLimits, type Vehicle } from '../robot/vehicle.js';
import { createWarningHandler, type Terminal } from './terminal.js';

export interface VehicleFlags extends Partial<MotionLimits> {
  /** One file or shipped name, or a list to merge in order. */
  readonly vehicle?: string | readonly string[];
  /** A costmap filter in Nav2's parameters gives a warning unless its mask is set here. */
  readonly keepout?: unknown;
  readonly speedMask?: unknown;
}

/** Returns the vehicle with the limit flags applied, and the costmap filters that its parameter files configure. */
export async function loadVehicleFromFlags(
  flags: VehicleFlags,
  terminal: Terminal,
): Promise<VehicleWithFilters | undefined> {
  if (flags.vehicle === undefined) return undefined;
  validateOptions('plan', pickMotionLimits(flags), motionLimitSchema);
  // The limits are merged into the vehicle because its default costs are derived from them.
  const { maxReverseSpeed, wheelbase, ...limits } = pickMotionLimits(flags);
  const { vehicle, filters } = await loadVehicleWithFilters(flags.vehicle, {
    onWarning: createWarningHandler(terminal),
    appliedMasks: (['keepout', 'speedMask'] as const).filter((name) => flags[name] !== undefined),
  });
  if (vehicle.drive === 'car' && wheelbase !== undefined && wheelbase !== vehicle.wheelbase)
    warnAboutFrontAxle({ ...vehicle, wheelbase }, { onWarning: createWarningHandler(terminal) });
  return {
    vehicle: {
      ...vehicle,
      ...limits,
      ...(vehicle.reverse && maxReverseSpeed !== undefined && { maxReverseSpeed }),
      ...(vehicle.drive === 'car' && wheelbase !== undefined && { wheelbase }),
    },
    filters,
  };
}

/** Moves `turningRadius` and `reverse` into the vehicle, so that they override its keys with every planner. */
export function resolveVehicleOptions(options: Record<string, unknown>): Record<string, unknown> {
  const { vehicle, turningRadius, reverse } = options as {
    vehicle?: Vehicle;
    turningRadius?: number;
    reverse?: boolean;
  };
  if (vehicle === undefined) return options;
  const isCar = vehicle.drive === 'car';
  if (turningRadius !== undefined) validateTurningRadius(turningRadius, 'turningRadius');
  return {
    ...options,
    vehicle: {
      ...vehicle,
      ...(isCar && turningRadius !== undefined && { turningRadius }),
      ...(reverse !== undefined && { reverse }),
    },
    turningRadius: isCar ? undefined : turningRadius,
    reverse: undefined,
  };
}
