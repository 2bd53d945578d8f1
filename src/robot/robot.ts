// The robot's shape.
import { describeValue, RoadspanError } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import {
  createRangeValidator,
  validateOptions,
  validateCoordinate,
  createValidator,
  type Validator,
} from '../core/options.js';
import { computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computeNorm, computeVertexBounds, type Vertex } from '../geometry/pose.js';
import { findOutlineError } from '../core/polygon-validation.js';

/** A disc (a point, at radius 0), or a polygon in the robot's own frame: x ahead, y to the left. */
export type Robot = { readonly radius: number } | { readonly footprint: readonly Vertex[] };

export const POINT_ROBOT: Robot = { radius: 0 };

const validateVertexList = createValidator(
  'a list of at least 3 corners [x, y]',
  (value) => Array.isArray(value) && value.length >= 3,
);
const validateVertex = createValidator('[x, y]', (value) => Array.isArray(value) && value.length === 2);

const validateFootprint: Validator = (value, name) => {
  validateVertexList(value, name);
  const corners = value as Vertex[];
  checkLimit('corners in the footprint', corners.length, LIMITS.footprintVertices);
  for (const [index, vertex] of corners.entries()) {
    validateVertex(vertex, `${name}[${index}]`);
    for (const axis of [0, 1]) validateCoordinate(vertex[axis], `${name}[${index}][${axis}]`);
  }
};

/** Like `validateRobot`, but without the self-intersection test, which saved planners skip. */
export const validateRobotShape: Validator = (value, name) => {
  const robot = value as { radius?: number; footprint?: Vertex[] };
  validateOptions(`\`${name}\``, robot, {
    radius: (radius) => createRangeValidator(0, LIMITS.coordinate)(radius, `${name}.radius`),
    footprint: (footprint) => validateFootprint(footprint, `${name}.footprint`),
  });
  if ((robot.radius === undefined) === (robot.footprint === undefined)) {
    const actual = robot.radius === undefined ? describeValue(value) + ' with neither' : 'both';
    throw new RoadspanError('invalid-argument', `\`${name}\` must have a radius or a footprint, not ${actual}`);
  }
};

export const validateRobot: Validator = (value, name) => {
  validateRobotShape(value, name);
  const { footprint } = value as { footprint?: Vertex[] };
  const fault = footprint && findOutlineError(footprint);
  if (fault) throw new RoadspanError('invalid-argument', `\`${name}.footprint\` ${fault}`);
};

/** Returns a copy of `requested`, else of the world's robot, else a point, with exactly one of the two keys. */
export function selectRobot(requested: Robot | undefined, world: { readonly robot?: Robot }): Robot {
  const { radius = 0, footprint } = (requested ?? world.robot ?? POINT_ROBOT) as {
    radius?: number;
    footprint?: Vertex[];
  };
  return footprint === undefined ? { radius } : { footprint: footprint.map(([x, y]) => [x, y]) };
}

/** Returns the circumscribed radius of `robot` about its reference point. */
export function computeCircumscribedRadius(robot: Robot): number {
  return 'footprint' in robot ? Math.max(...robot.footprint.map(([x, y]) => computeNorm(x, y))) : robot.radius;
}

/** Returns half of the robot's lesser extent. */
export function computeHalfWidth(robot: Robot): number {
  if ('radius' in robot) return robot.radius;
  const { minX, minY, maxX, maxY } = computeVertexBounds(robot.footprint);
  return Math.min(maxX - minX, maxY - minY) / 2;
}

/** Returns the distance from the reference point to the nearest edge of the footprint. */
export function computeOutlineDistance(robot: Robot): number {
  if ('radius' in robot) return robot.radius;
  const squaredDistances = robot.footprint.map(([ax, ay], index, corners) => {
    const [bx, by] = corners[(index + 1) % corners.length];
    return computeSquaredDistanceToSegment(0, 0, ax, ay, bx, by);
  });
  return Math.sqrt(Math.min(...squaredDistances));
}
