// Units of length and angle.
import { describeNumber, emitWarning, type ReadOptions } from '../../core/errors.js';
import { toNumber } from './numbers.js';

export interface Unit {
  readonly name: string;
  /** Cells have no size until there is a map. */
  readonly quantity: 'length' | 'angle' | 'cells';
  /** Converts to meters or radians. */
  readonly toSi: (value: number) => number;
}

function defineUnit(
  name: string,
  quantity: Unit['quantity'],
  numerator: number,
  denominator: number,
  spellings: string,
): UnitEntry {
  // Dividing gives exactly 0.09 for 90 mm, whereas 90 × 0.001 has rounding error.
  return [new RegExp(`^(?:${spellings})$`), { name, quantity, toSi: (value) => (value / denominator) * numerator }];
}

type UnitEntry = readonly [spellings: RegExp, unit: Unit];

const METER_PATTERN = 'met(?:er|re|ro)s?';
const UNITS: readonly UnitEntry[] = [
  defineUnit('metres', 'length', 1, 1, `m|${METER_PATTERN}`),
  defineUnit('millimetres', 'length', 1, 1e3, `mm|milli${METER_PATTERN}`),
  defineUnit('centimetres', 'length', 1, 100, `cm|[cz]enti${METER_PATTERN}`),
  defineUnit('decimetres', 'length', 1, 10, `dm|de[cz]i${METER_PATTERN}`),
  defineUnit('micrometres', 'length', 1, 1e6, `[uµμ]m|microns?|micro${METER_PATTERN}`),
  defineUnit('kilometres', 'length', 1e3, 1, `km|kilo${METER_PATTERN}`),
  defineUnit('inches', 'length', 0.0254, 1, 'in|inch(?:es)?|"|″'),
  defineUnit('feet', 'length', 0.3048, 1, "ft|feet|foot|'|′"),
  defineUnit('yards', 'length', 0.9144, 1, 'yds?|yards?'),
  defineUnit('miles', 'length', 1609.344, 1, 'mi|miles?'),
  defineUnit('cells', 'cells', 1, 1, 'cells?|px|pix|pixels?|tiles?'),
  defineUnit('radians', 'angle', 1, 1, 'rads?|radians?'),
  defineUnit('milliradians', 'angle', 1, 1e3, 'mrad|milliradians?'),
  defineUnit('degrees', 'angle', Math.PI, 180, 'degs?|degrees?|[°º˚]'),
];

/** Returns the unit for `spelling`, ignoring case. */
export function findUnit(spelling: string): Unit | undefined {
  const normalized = spelling.toLowerCase().replace(/\.$/, '');
  return UNITS.find(([spellings]) => spellings.test(normalized))?.[1];
}

/** Splits `90deg`, `90°` or `1.57 rad` into its number and its unit. Anything else has no unit. */
export function splitAngle(text: string): { digits: string; unit?: Unit } {
  const [, digits, spelling] = /^(.{0,60}[\d.])\s?([a-z°º˚]{1,12})$/i.exec(text) ?? [];
  const unit = spelling === undefined ? undefined : findUnit(spelling);
  return unit?.quantity === 'angle' ? { digits, unit } : { digits: text };
}

/** Parses an angle with an optional unit, and returns radians. */
export function toAngle(text: string): number | undefined {
  const { digits, unit } = splitAngle(text);
  const value = toNumber(digits);
  return value === undefined || unit === undefined ? value : unit.toSi(value);
}

/** 2π, rounded up as users write it. */
const FULL_TURN = 6.3;

/** Returns a warning if the unitless `angle` exceeds a full turn, and so is probably in degrees. */
export function formatAngleWarning(label: string, angle: number): string | undefined {
  if (!(Math.abs(angle) > FULL_TURN)) return undefined;
  return `${label} is ${describeNumber(angle)}, which is read as radians and is more than a full turn`;
}

/** Warns if `angle` is probably in degrees. For third-party formats, which cannot state a unit. */
export function warnOfDegrees(options: ReadOptions, label: string, angle: number, line?: number): void {
  const warning = formatAngleWarning(label, angle);
  if (warning === undefined) return;
  emitWarning(options, `${warning}; if it is in degrees, write ${describeNumber((angle * Math.PI) / 180, 6)}`, line);
}
