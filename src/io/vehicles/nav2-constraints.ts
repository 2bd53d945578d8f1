// The constraints that the components of Nav2 put on a robot's motion, and their intersection.
import type { Entry } from '../../world/entry.js';

/** Reports a warning, at the location of `entry` if there is one. */
export type WarningReporter = (message: string, entry?: Entry) => void;

export const LIMIT_NAMES = [
  'maxSpeed',
  'maxReverseSpeed',
  'maxAcceleration',
  'maxBraking',
  'maxLateralAcceleration',
  'maxTurnRate',
  'maxAngularAcceleration',
  // These two apply along the robot's y axis.
  'maxSidewaysSpeed',
  'maxSidewaysAcceleration',
] as const;

/** Magnitudes. An undefined limit does not constrain the robot. */
export type Limits = Partial<Record<(typeof LIMIT_NAMES)[number], number>>;

/** What one component allows. It has no value for what it does not constrain. */
export interface Constraints extends Limits {
  readonly drive?: 'car' | 'differential' | 'omni';
  readonly turningRadius?: number;
  /** The component needs a car's turning radius that the files do not contain. */
  readonly isTurningRadiusUnknown?: boolean;
  readonly reverse?: boolean;
  readonly reverseCost?: number;
}

/** Returns the smallest of the defined `values`. */
export function findMin(values: readonly (number | undefined)[]): number | undefined {
  const defined = values.filter((value) => value !== undefined);
  return defined.length === 0 ? undefined : defined.reduce((a, b) => Math.min(a, b));
}

/** Returns the largest of the defined `values`. */
export function findMax(values: readonly (number | undefined)[]): number | undefined {
  const defined = values.filter((value) => value !== undefined);
  return defined.length === 0 ? undefined : defined.reduce((a, b) => Math.max(a, b));
}

/** Returns the constraints that allow only the motions that all of `components` allow. */
export function intersectConstraints(components: readonly Constraints[]): Constraints {
  const collectValues = <Key extends keyof Constraints>(key: Key): Constraints[Key][] =>
    components.map((component) => component[key]);
  return {
    drive: (['car', 'differential', 'omni'] as const).find((drive) => collectValues('drive').includes(drive)),
    turningRadius: findMax(collectValues('turningRadius')),
    isTurningRadiusUnknown: collectValues('isTurningRadiusUnknown').includes(true),
    reverse: [false, true].find((reverse) => collectValues('reverse').includes(reverse)),
    reverseCost: findMax(collectValues('reverseCost')),
    ...Object.fromEntries(LIMIT_NAMES.map((name) => [name, findMin(collectValues(name))])),
  };
}

/** Maps a motion model's name, such as `mppi::OmniMotionModel` or `diff`, to a drive. */
export function parseMotionModel(name: string): Constraints['drive'] {
  if (/ackermann/i.test(name)) return 'car';
  return /omni/i.test(name) ? 'omni' : /diff/i.test(name) ? 'differential' : undefined;
}

/** A turning radius of 0 is how Nav2's car models are configured for skid steering. */
export function createCarConstraints(turningRadius: number): Constraints {
  return turningRadius > 0 ? { drive: 'car', turningRadius } : { drive: 'differential' };
}
