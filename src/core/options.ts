// Runtime validation of arguments and option objects, for callers without type checking.
import type { PoseInput } from '../geometry/pose.js';
import { describeValue, findClosestWord, RoadspanError } from './errors.js';
import { LIMITS } from './limits.js';

/** Throws unless `value` is valid for the option or argument `name`. */
export type Validator = (value: unknown, name: string) => void;

/** One validator for each option of `Options`. */
export type Schema<Options> = { readonly [Name in keyof Options]-?: Validator };

/** Creates a validator from a predicate. `expected` completes the message "must be …". */
export function createValidator(expected: string, isValid: (value: unknown) => boolean): Validator {
  return (value, name) => {
    if (isValid(value)) return;
    throw new RoadspanError('invalid-argument', `\`${name}\` must be ${expected}, not ${describeValue(value)}`);
  };
}

export function isFiniteNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const validateFinite = createValidator('a finite number', isFiniteNumber);
export const validatePositive = createValidator(
  'a finite number above 0',
  (value) => isFiniteNumber(value) && value > 0,
);
export const validateBoolean = createValidator('true or false', (value) => typeof value === 'boolean');
export const validateString = createValidator('a string', (value) => typeof value === 'string');
export const validateFunction = createValidator('a function', (value) => typeof value === 'function');
export const validateSeed = createValidator('a whole number', Number.isSafeInteger);
export const validateCoordinate = createRangeValidator(-LIMITS.coordinate, LIMITS.coordinate);

export function createMinValidator(min: number): Validator {
  return createValidator(`a finite number of at least ${min}`, (value) => isFiniteNumber(value) && value >= min);
}

export function createRangeValidator(min: number, max: number): Validator {
  const formatLimit = (limit: number): string => (Math.abs(limit) >= 1e9 ? limit.toExponential() : String(limit));
  return createValidator(
    `a number from ${formatLimit(min)} to ${formatLimit(max)}`,
    (value) => isFiniteNumber(value) && value >= min && value <= max,
  );
}

export function createIntegerValidator(min: number, max: number): Validator {
  return createValidator(
    `a whole number from ${min} to ${max}`,
    (value) => isFiniteNumber(value) && Number.isInteger(value) && value >= min && value <= max,
  );
}

export function createEnumValidator(choices: readonly (string | number)[]): Validator {
  return createValidator(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

/** Validates every option passed to `owner` against `schema`. An option set to `undefined` counts as omitted. */
export function validateOptions<Options>(owner: string, options: Options, schema: Schema<Options>): void {
  if (!isRecord(options)) {
    const message = `the options of ${owner} must be an object, not ${describeValue(options)}`;
    throw new RoadspanError('invalid-argument', message);
  }
  for (const name in options) {
    if (options[name] === undefined) continue;
    if (!Object.hasOwn(schema, name)) {
      const message = `${owner} does not take the option \`${name}\`${getOptionHint(name, Object.keys(schema))}`;
      throw new RoadspanError('unknown-option', message);
    }
    (schema as Record<string, Validator>)[name](options[name], name);
  }
}

function getOptionHint(name: string, known: readonly string[]): string {
  if (known.includes('robot') && /^(radius|robotRadius|footprint)$/.test(name)) {
    return '; give robot: { radius } or robot: { footprint }';
  }
  if (known.includes('primitives') && name === 'turningRadius') return '; generate `primitives` that have that radius';
  if (known.includes('goalTolerance') && name === 'obstacles')
    return '; use a planner that takes extra obstacles, such as prm, lattice or astar';
  if (known.includes('goalTolerance') && /^keepouts?$/.test(name))
    return '; zones belong to the world: use updateWorld(world, { keepouts })';
  const suggestion = findClosestWord(name, known);
  return suggestion === undefined ? '' : `; did you mean \`${suggestion}\`?`;
}

const HEADING_ALIASES = ['yaw', 'heading', 'angle', 'th', 'orientation', 'rotation'];

/** Returns the key, such as `yaw`, that appears to hold the heading of a pose without `theta`. */
export function findMisnamedHeadingKey(pose: PoseInput): string | undefined {
  return pose.theta === undefined ? HEADING_ALIASES.find((key) => key in pose) : undefined;
}

/** Like `validatePosition`, but also rejects a misnamed heading, which would otherwise be silently ignored. */
export function validatePose(value: unknown, name: string): asserts value is PoseInput {
  validatePosition(value, name);
  const key = findMisnamedHeadingKey(value);
  if (key === undefined) return;
  throw new RoadspanError('invalid-argument', `\`${name}\` has "${key}"; give its heading as "theta", in radians`);
}

/** Validates `{ x, y }` or `{ x, y, theta }`. It runs on every query, so valid input builds no strings. */
export function validatePosition(value: unknown, name: string): asserts value is PoseInput {
  if (!isRecord(value)) {
    throw new RoadspanError('invalid-argument', `\`${name}\` must be { x, y, theta }, not ${describeValue(value)}`);
  }
  const { x, y, theta } = value;
  if (!isFiniteNumber(x) || Math.abs(x) > LIMITS.coordinate) validateCoordinate(x, `${name}.x`);
  if (!isFiniteNumber(y) || Math.abs(y) > LIMITS.coordinate) validateCoordinate(y, `${name}.y`);
  if (theta !== undefined && !isFiniteNumber(theta)) validateFinite(theta, `${name}.theta`);
}
