// Readers that validate and copy the fields common to world specifications.
import { describeNumber } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import {
  createRangeValidator,
  validateCoordinate,
  validateFinite,
  isFiniteNumber,
  createValidator,
} from '../core/options.js';
import type { Bounds, PoseInput, Vertex } from '../geometry/pose.js';
import type { Entry } from './entry.js';
import { readFrame } from './frame.js';
import { findOutlineError } from '../core/polygon-validation.js';
import type { Robot } from '../robot/robot.js';
import type { WorldDefaults } from './world.js';

export type PoseSpec = PoseInput | readonly [x: number, y: number, theta?: number];

export interface DefaultsSpec {
  /** The ROS frame of the world's coordinates. Default `map`. */
  readonly frame?: string;
  readonly robot?: Robot;
  readonly start?: PoseSpec;
  readonly goal?: PoseSpec;
}

export const DEFAULTS_KEYS = ['frame', 'robot', 'start', 'goal'];
export const CORNER_LIST = 'a list of at least 3 corners [x, y]';

/** Accepts a positive length within the coordinate limit. */
export const validateLength = createValidator(
  `a number above 0 and at most ${LIMITS.coordinate.toExponential()}`,
  (value) => isFiniteNumber(value) && value > 0 && value <= LIMITS.coordinate,
);

export function readDefaults(spec: Entry, readRing = readOutline): WorldDefaults {
  const robot = spec.get('robot').readOptional((entry) => readRobot(entry, readRing));
  const start = spec.get('start').readOptional(readPose);
  const goal = spec.get('goal').readOptional(readPose);
  return { ...readFrame(spec.get('frame')), ...(robot && { robot }), ...(start && { start }), ...(goal && { goal }) };
}

export function readPose(pose: Entry): PoseInput {
  const expected = '[x, y], [x, y, theta] or { x, y, theta }';
  const named = ['x', 'y', 'theta'];
  const isList = Array.isArray(pose.value);
  if (isList) pose.readListLength(expected, 2, 3);
  else pose.validateKeys(named, expected);
  const [x, y, theta] = named.map((name, index) => pose.get(isList ? index : name));
  const point = { x: x.validate(validateCoordinate), y: y.validate(validateCoordinate) };
  return theta.value === undefined ? point : { ...point, theta: theta.validate(validateFinite) };
}

export function readVertex(vertex: Entry): Vertex {
  vertex.readListLength('[x, y]', 2, 2);
  return [vertex.get(0).validate(validateCoordinate), vertex.get(1).validate(validateCoordinate)];
}

export type RingReader = (ring: Entry) => Vertex[];

export const readCorners: RingReader = (ring) => ring.mapItems(CORNER_LIST, readVertex);

/** Reads a ring and rejects it if it self-intersects. */
export const readOutline: RingReader = (ring) => {
  const corners = readCorners(ring);
  const fault = findOutlineError(corners);
  return fault === undefined ? corners : ring.throwInvalid(fault);
};

export function readBounds(bounds: Entry): Bounds {
  const sides = ['minX', 'minY', 'maxX', 'maxY'];
  bounds.validateKeys(sides);
  const [minX, minY, maxX, maxY] = sides.map((side) => bounds.get(side).validate(validateCoordinate));
  if (maxX <= minX) bounds.get('maxX').throwExpected(`above minX (${describeNumber(minX)})`);
  if (maxY <= minY) bounds.get('maxY').throwExpected(`above minY (${describeNumber(minY)})`);
  return { minX, minY, maxX, maxY };
}

function readRobot(robot: Entry, readRing: RingReader): Robot {
  robot.validateKeys(['radius', 'footprint'], '{ radius } or { footprint }');
  const radius = robot.get('radius');
  const footprint = robot.get('footprint');
  if ((radius.value === undefined) === (footprint.value === undefined)) {
    robot.throwInvalid('must have a radius or a footprint, and not both');
  }
  if (footprint.value === undefined) return { radius: radius.validate(createRangeValidator(0, LIMITS.coordinate)) };
  const corners = footprint.readListLength(CORNER_LIST, 3);
  if (corners > LIMITS.footprintVertices) {
    checkLimit('corners in the footprint', corners, LIMITS.footprintVertices, footprint.source);
  }
  return { footprint: readRing(footprint) };
}
