// Converts between a vehicle and the string values of its form.
import { parseVehicle, type Vehicle, type Vertex } from 'roadspan';
import { computeRobotBox, createBoxCorners, roundToPrecision } from '../shapes.js';

export type FormValues = Record<string, string>;

export interface Field {
  /** A key of the vehicle, or a part of its shape. */
  readonly name: string;
  readonly label: string;
  /** Default: a number. */
  readonly kind?: 'flag' | 'text' | Readonly<Record<string, string>>;
  /** The meaning of an empty field. Without it, the field is required. */
  readonly placeholder?: string;
  readonly isApplicable?: (formValues: FormValues) => boolean;
}

const isCar = ({ drive }: FormValues): boolean => drive === 'car';
const isBox = ({ shape }: FormValues): boolean => shape === 'box';

export const FIELDS: readonly Field[] = [
  { name: 'drive', label: 'Drive', kind: { car: 'Car', differential: 'Differential', omni: 'Omni' } },
  { name: 'shape', label: 'Shape', kind: { box: 'Box', disc: 'Disc', polygon: 'Polygon' } },
  { name: 'length', label: 'Length', isApplicable: isBox },
  { name: 'width', label: 'Width', isApplicable: isBox },
  { name: 'rear', label: 'Length behind axle', isApplicable: isBox },
  { name: 'radius', label: 'Radius', isApplicable: ({ shape }) => shape === 'disc' },
  { name: 'footprint', label: 'Corners', kind: 'text', isApplicable: ({ shape }) => shape === 'polygon' },
  { name: 'margin', label: 'Margin', placeholder: '0' },
  { name: 'turningRadius', label: 'Turning radius', isApplicable: isCar },
  { name: 'wheelbase', label: 'Wheelbase', placeholder: 'not given', isApplicable: isCar },
  { name: 'maxSpeed', label: 'Top speed' },
  { name: 'maxAcceleration', label: 'Acceleration' },
  { name: 'maxLateralAcceleration', label: 'Side acceleration', placeholder: 'no limit' },
  { name: 'maxSteeringRate', label: 'Steering rate', placeholder: 'no limit', isApplicable: isCar },
  {
    name: 'maxTurnRate',
    label: 'Turn rate',
    placeholder: 'default',
    isApplicable: (formValues) => !isCar(formValues) || formValues.maxTurnRate !== '',
  },
  { name: 'reverse', label: 'May reverse', kind: 'flag' },
  {
    name: 'maxReverseSpeed',
    label: 'Reverse speed',
    placeholder: 'top speed',
    isApplicable: ({ reverse }) => reverse === 'true',
  },
];

/** Inapplicable fields get plausible values, for use when the drive or the shape is changed. */
export function toFormValues(vehicle: Vehicle): FormValues {
  const { length, width, center } = computeRobotBox(vehicle);
  const rear = length / 2 - center.x;
  const box = createBoxFootprint(length, width, rear);
  const { footprint = box } = vehicle;
  const isBoxCorner = ([x, y]: Vertex): boolean =>
    box.some((corner) => Math.hypot(corner[0] - x, corner[1] - y) < 1e-9);
  const shape =
    vehicle.footprint === undefined
      ? 'disc'
      : footprint.length === 4 && footprint.every(isBoxCorner)
        ? 'box'
        : 'polygon';
  const values: Record<string, unknown> = {
    ...{ radius: width / 2, turningRadius: length || 1, ...vehicle, shape, length, width, rear },
    footprint: footprint.map((corner) => corner.map(roundValue).join()).join(' '),
  };
  const formatValue = (value: unknown): string => String(typeof value === 'number' ? roundValue(value) : (value ?? ''));
  return Object.fromEntries(FIELDS.map(({ name }) => [name, formatValue(values[name])]));
}

/** Preserves the keys of `original` that have no field. Throws an error that names a field by its quoted label. */
export function parseVehicleForm(formValues: FormValues, original: Vehicle): Vehicle {
  const values = Object.fromEntries(
    FIELDS.map((field) => [
      field.name,
      field.isApplicable?.(formValues) === false ? undefined : parseField(field, formValues[field.name].trim()),
    ]),
  );
  const { shape, length, width, rear, ...keys } = values;
  if (shape === 'box') {
    for (const name of ['length', 'width'])
      if (!((values[name] as number) > 0)) throw new Error(`"${getLabel(name)}" must be above 0`);
    keys.footprint = createBoxFootprint(length as number, width as number, rear as number);
  }
  try {
    return parseVehicle(JSON.stringify({ ...original, ...keys, ...(!keys.reverse && { reverseCost: undefined }) }));
  } catch (cause) {
    const message = (cause as Error).message.replace(/^line \d+: /, '');
    throw new Error(
      message.replace(/"(\w+)[^"]*"/g, (match, name: string) => (getLabel(name) ? `"${getLabel(name)}"` : match)),
      { cause },
    );
  }
}

function parseField({ label, kind, placeholder }: Field, text: string): unknown {
  if (kind === 'flag') return text === 'true';
  if (typeof kind === 'object') return text;
  if (kind === 'text') {
    const numbers = text
      .split(/[\s,;[\]]+/)
      .filter(Boolean)
      .map(Number);
    if (numbers.length < 6 || numbers.length % 2 === 1 || !numbers.every(Number.isFinite))
      throw new Error(`"${label}" must be three or more pairs x,y, with x ahead and y to the left`);
    return numbers.flatMap((x, index) => (index % 2 === 0 ? [[x, numbers[index + 1]]] : []));
  }
  if (text === '' && placeholder !== undefined) return undefined;
  const value = parseNumber(text);
  if (value === undefined) throw new Error(`"${label}" must be a number`);
  return value;
}

/** Accepts a decimal comma, which is all that many phone keypads have. */
export function parseNumber(text: string): number | undefined {
  const value = text.trim() === '' ? NaN : Number(text.replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}

function createBoxFootprint(length: number, width: number, rear: number): Vertex[] {
  return createBoxCorners(-rear, -width / 2, roundValue(length - rear), width / 2);
}

function getLabel(name: string): string | undefined {
  return FIELDS.find((field) => field.name === name)?.label;
}

function roundValue(value: number): number {
  return roundToPrecision(value, 12);
}
