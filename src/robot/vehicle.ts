// The vehicle: its shape, how it moves, and how fast. It is plain data, and the same as its JSON file.
import { RoadspanError } from '../core/errors.js';
import {
  createRangeValidator,
  validateOptions,
  validateBoolean,
  createEnumValidator,
  validateString,
  type Validator,
  type Schema,
} from '../core/options.js';
import { validateTurningRadius } from '../core/curves.js';
import type { Vertex } from '../geometry/pose.js';
import { DRIVES, DRIVE_NAMES, type Drive } from './drives.js';
import { motionLimitSchema, type MotionLimits } from './motion-limits.js';
import { selectRobot, validateRobot, type Robot } from './robot.js';

/** Weights of the path cost, and the required clearance. */
export interface CostOptions {
  /** The factor on length driven in reverse, at least 1. With a vehicle, the default is 2. */
  readonly reverseCost?: number;
  /** The cost of a gear change, as a length. With a vehicle, the default depends on its size and speed. */
  readonly cuspCost?: number;
  /** The factor on length driven at full lock, at least 1. It is less for a wider arc. The default is as above. */
  readonly steeringCost?: number;
  /**
   * The width of the inflation band around obstacles, beyond the robot. With a vehicle, the default is about its width.
   */
  readonly inflation?: number;
  /** Whether to respect the map's own costs. Default: true with a vehicle, and otherwise false. */
  readonly cellCosts?: boolean;
  /** The clearance that paths keep from obstacles. Default: 0.1, within 5% to 15% of a vehicle's width; 0 with none. */
  readonly margin?: number;
  /**
   * With a vehicle: how far `margin` may be reduced for a query that has no path otherwise. Default: 0 if `margin` is
   * omitted, and otherwise `margin`, which makes that a hard limit.
   */
  readonly minMargin?: number;
}

/** Only `drive`, a shape and a car's `turningRadius` are required. */
export interface Vehicle extends CostOptions, Partial<MotionLimits> {
  /** A `differential` robot may also turn in place, and an `omni` one may also slide. */
  readonly drive: Drive;
  /** The shape: a polygon with x ahead and y to the left of a car's rear axle, or a disc. */
  readonly footprint?: readonly Vertex[];
  readonly radius?: number;
  /** The tightest turn of a car's reference point. */
  readonly turningRadius?: number;
  /** Whether it may move backward. Default false. */
  readonly reverse?: boolean;
  /** Metadata; not used in planning. */
  readonly name?: string;
  readonly description?: string;
}

export const costSchema: Schema<CostOptions> = {
  reverseCost: createRangeValidator(1, 1e6),
  cuspCost: createRangeValidator(0, 1e9),
  steeringCost: createRangeValidator(1, 1e6),
  inflation: createRangeValidator(0, 1e9),
  cellCosts: validateBoolean,
  margin: createRangeValidator(0, 1e9),
  minMargin: createRangeValidator(0, 1e9),
};

const vehicleSchema: Schema<Vehicle> = {
  ...costSchema,
  ...motionLimitSchema,
  drive: createEnumValidator(DRIVE_NAMES),
  // `validateRobot` checks `footprint` and `radius` together.
  footprint: () => {},
  radius: () => {},
  turningRadius: validateTurningRadius,
  reverse: validateBoolean,
  name: validateString,
  description: validateString,
};

export const validateVehicleOption: Validator = (value, name) => {
  const vehicle = value as Vehicle;
  const validators = Object.entries(vehicleSchema).map(([key, validator]) => [
    key,
    (each: unknown) => validator(each, `${name}.${key}`),
  ]);
  validateOptions(`\`${name}\``, vehicle, Object.fromEntries(validators) as Schema<Vehicle>);
  const throwInvalid = (problem: string): never => {
    throw new RoadspanError('invalid-argument', `\`${name}\` ${problem}`);
  };
  const hasKey = (key: keyof Vehicle): boolean => vehicle[key] !== undefined;
  const { drive, footprint, radius } = vehicle;
  if (!hasKey('drive')) throwInvalid(`needs "drive": ${DRIVE_NAMES.slice(0, -1).join(', ')} or ${DRIVE_NAMES.at(-1)}`);
  if (hasKey('footprint') && hasKey('radius')) throwInvalid('has both "footprint" and "radius"; leave one out');
  if (!hasKey('footprint') && !hasKey('radius')) throwInvalid('needs a shape: "footprint" or "radius"');
  validateRobot({ footprint, radius }, name);
  const { hasSteeredWheels } = DRIVES[drive];
  if (hasSteeredWheels && !hasKey('turningRadius'))
    throwInvalid(`has the "drive" ${drive}, so it needs "turningRadius"`);
  const carOnlyKey = (['turningRadius', 'wheelbase', 'maxSteeringRate'] as const).find(hasKey);
  if (!hasSteeredWheels && carOnlyKey) throwInvalid(`has the "drive" ${drive}, but "${carOnlyKey}" is for a car`);
  if (hasKey('maxSteeringRate') && !hasKey('wheelbase')) throwInvalid('has "maxSteeringRate", so it needs "wheelbase"');
  const reverseOnlyKey = (['maxReverseSpeed', 'reverseCost'] as const).find(hasKey);
  if (reverseOnlyKey && !vehicle.reverse) throwInvalid(`has "${reverseOnlyKey}", but "reverse" is not true`);
};

/** Returns the clearance that every path keeps. A value in `options` overrides the vehicle's. */
export function getMinMargin(options: CostOptions & { readonly vehicle?: Vehicle }): number {
  const { vehicle, margin = vehicle?.margin, minMargin = vehicle?.minMargin } = options;
  return Math.min(minMargin ?? margin ?? 0, margin ?? Infinity);
}

export function getVehicleRobot({ footprint, radius }: Vehicle): Robot {
  return selectRobot({ footprint, radius } as Robot, {});
}

/** Returns undefined unless both `maxSpeed` and `maxAcceleration` are set. */
export function getMotionLimits(owner: Partial<MotionLimits> = {}): MotionLimits | undefined {
  const limits = pickMotionLimits(owner);
  return limits.maxSpeed === undefined || limits.maxAcceleration === undefined ? undefined : (limits as MotionLimits);
}

export function pickMotionLimits(owner: Partial<MotionLimits>): Partial<MotionLimits> {
  const isLimit = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && Object.hasOwn(motionLimitSchema, key);
  return Object.fromEntries(Object.entries(owner).filter(isLimit));
}
