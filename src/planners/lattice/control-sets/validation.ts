// Validates a control set from a caller or from JSON. Planners trust its segments, so they must be geometrically
// consistent.
import { describeNumber } from '../../../core/errors.js';
import {
  createMinValidator,
  createRangeValidator,
  validateFinite,
  createIntegerValidator,
  isFiniteNumber,
  createEnumValidator,
  validatePositive,
  createValidator,
  type Validator,
} from '../../../core/options.js';
import { computeNorm, toFrame, TWO_PI, wrapAngle, type Pose } from '../../../geometry/pose.js';
import {
  curvatureOf,
  createDriveSegment,
  sumSegmentLengths,
  slideSegment,
  type Segment,
} from '../../../geometry/segment.js';
import { Entry } from '../../../world/entry.js';
import type { ControlSet, Primitive } from './control-set.js';
import { CONTROL_SET_LIMITS as LIMITS, getEndpointPoses, PRIMITIVE_KINDS, type Discretization } from './primitive.js';
import { getPositionTolerance } from './segment-fitting.js';

/** In cells for a position, in radians for a heading. */
const TOLERANCE = 1e-6;

export const validateResolution = createRangeValidator(LIMITS.minResolution, LIMITS.maxResolution);
export const validateMultiplier = createRangeValidator(1, LIMITS.multiplier);
const validateOffset = createIntegerValidator(-LIMITS.reach, LIMITS.reach);
const validateKind = createEnumValidator(PRIMITIVE_KINDS);
const validateDirection = createEnumValidator([1, -1]);
const validateLength = createMinValidator(0);
const validateRotation = createRangeValidator(-7, 7);

/** Validator for an option or argument of type `ControlSet`. */
export const validateControlSet: Validator = (value, name) => {
  readControlSet(Entry.createRoot({ [name]: value }, { name }).get(name));
};

/** Returns a validated copy of the control set in `entry`. */
export function readControlSet(entry: Entry): ControlSet {
  entry.validateKeys(['resolution', 'headings', 'primitives', 'turningRadius']);
  const lattice = {
    resolution: entry.get('resolution').validate(validateResolution),
    headings: readHeadings(entry.get('headings')),
  };
  const turningRadius = entry.get('turningRadius').readOptional((radius) => radius.validate(validatePositive));
  const list = entry.get('primitives');
  list.readListLength(`a list of 1 to ${LIMITS.primitives} primitives`, 1, LIMITS.primitives);
  const primitives = list.mapItems('a list', (item) => readPrimitive(item, lattice));
  const unsortedIndex = primitives.findIndex(
    ({ startHeading }, index) => startHeading < primitives[index - 1]?.startHeading,
  );
  if (unsortedIndex >= 0) list.get(unsortedIndex).throwInvalid('is out of order; sort the primitives by start heading');
  return { ...lattice, primitives, ...(turningRadius === undefined ? {} : { turningRadius }) };
}

export function readHeadings(entry: Entry): number[] {
  entry.readListLength(`a list of 1 to ${LIMITS.headings} angles`, 1, LIMITS.headings);
  let previous = -Infinity;
  const validateAscending = createValidator(
    'in radians, from 0 to below 2π, and above the heading before it',
    (angle) => isFiniteNumber(angle) && angle >= 0 && angle > previous && angle < TWO_PI,
  );
  return entry.mapItems('a list', (item) => (previous = item.validate(validateAscending)));
}

function readPrimitive(entry: Entry, lattice: Discretization): Primitive {
  entry.validateKeys(['startHeading', 'endHeading', 'dx', 'dy', 'multiplier', 'segments']);
  const validateHeading = createIntegerValidator(0, lattice.headings.length - 1);
  const list = entry.get('segments');
  list.readListLength(`a list of 1 to ${LIMITS.poses} segments`, 1, LIMITS.poses);
  const primitive = {
    startHeading: entry.get('startHeading').validate(validateHeading),
    endHeading: entry.get('endHeading').validate(validateHeading),
    dx: entry.get('dx').validate(validateOffset),
    dy: entry.get('dy').validate(validateOffset),
    multiplier: entry.get('multiplier').validate(validateMultiplier),
    segments: list.mapItems('a list', (item) => readSegment(item, lattice.resolution)),
  };
  const [start, end] = getEndpointPoses(lattice, primitive);
  let currentPose = start;
  for (const [index, { from, to }] of primitive.segments.entries()) {
    if (!isSamePose(from, currentPose, lattice.resolution))
      list.get(index).throwInvalid(`must start at ${formatPose(currentPose)}, not ${formatPose(from)}`);
    currentPose = to;
  }
  if (!isSamePose(currentPose, end, lattice.resolution))
    list.throwInvalid(`must end at ${formatPose(end)}, not ${formatPose(currentPose)}`);
  const problem = findPrimitiveError(primitive, lattice.resolution);
  return problem === undefined ? primitive : entry.throwInvalid(problem);
}

/** Returns why a primitive with valid segments is unusable, as a message suffix to follow its name, or undefined. */
export function findPrimitiveError(
  { startHeading, endHeading, dx, dy, segments }: Primitive,
  resolution: number,
): string | undefined {
  if (dx === 0 && dy === 0 && startHeading === endHeading) return 'ends in the state where it starts; remove it';
  const cells = sumSegmentLengths(segments) / resolution;
  return cells <= 2 * LIMITS.reach
    ? undefined
    : `is ${describeNumber(cells, 4)} cells long, over the limit of ${2 * LIMITS.reach}`;
}

function readSegment(entry: Entry, resolution: number): Segment {
  entry.validateKeys(['kind', 'from', 'to', 'length', 'rotation', 'direction']);
  const segment: Segment = {
    kind: entry.get('kind').validate(validateKind),
    from: readPose(entry.get('from')),
    to: readPose(entry.get('to')),
    length: entry.get('length').validate(validateLength),
    rotation: entry.get('rotation').validate(validateRotation),
    direction: entry.get('direction').validate(validateDirection),
  };
  if (!isConsistentSegment(segment, resolution)) {
    const { kind, from, to } = segment;
    entry.throwInvalid(
      `is no ${kind} from ${formatPose(from)} to ${formatPose(to)} with the length, rotation and direction that it states`,
    );
  }
  return segment;
}

function isConsistentSegment(segment: Segment, resolution: number): boolean {
  const { kind, from, to, length, rotation, direction } = segment;
  if (Math.abs(wrapAngle(from.theta + rotation - to.theta)) > TOLERANCE) return false;
  if (kind === 'arc') {
    const driven = createDriveSegment(from, direction * length, curvatureOf(segment));
    return driven.kind === 'arc' && isSamePose(driven.to, to, resolution);
  }
  const straight = slideSegment(from, to);
  if (Math.abs(straight.length - length) > TOLERANCE * resolution) return false;
  if (kind === 'turn') return length === 0;
  if (kind === 'slide') return length > 0;
  const { x, y } = toFrame(from, to.x, to.y);
  return (
    rotation === 0 &&
    x * direction >= 0 &&
    Math.abs(y) <= Math.max(getPositionTolerance(resolution), TOLERANCE * resolution)
  );
}

function readPose(entry: Entry): Pose {
  entry.validateKeys(['x', 'y', 'theta']);
  return {
    x: entry.get('x').validate(validateFinite),
    y: entry.get('y').validate(validateFinite),
    theta: entry.get('theta').validate(validateFinite),
  };
}

function isSamePose(a: Pose, b: Pose, resolution: number): boolean {
  return (
    computeNorm(a.x - b.x, a.y - b.y) <= TOLERANCE * resolution && Math.abs(wrapAngle(a.theta - b.theta)) <= TOLERANCE
  );
}

export function formatPose({ x, y, theta }: Pose): string {
  return `(${[x, y, theta].map((value) => describeNumber(value, 7)).join(', ')})`;
}
