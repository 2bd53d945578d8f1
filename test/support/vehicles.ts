// Test vehicles, small worlds, and an independent computation of path cost in free space.
import { polygonWorld } from '../../src/index.js';
import { computeOracleClearance } from './oracle.js';

export const createPose = (x, y, theta = 0) => ({ x, y, theta });

/** `rear` is how far the body extends behind the reference point. */
export const createRectangle = (length, width, rear = length / 2) => [
  [length - rear, width / 2],
  [-rear, width / 2],
  [-rear, -width / 2],
  [length - rear, -width / 2],
];

export const createBoxObstacle = (minX, minY, maxX, maxY) => ({
  polygon: [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
  ],
});

export const createBoxWorld = (maxX, maxY, obstacles = []) =>
  polygonWorld({ bounds: { minX: 0, minY: 0, maxX, maxY }, obstacles });

export const CLUTTERED_WORLD = createBoxWorld(10, 8, [
  createBoxObstacle(3, 0, 3.3, 5),
  createBoxObstacle(6, 3.5, 8, 4.5),
  { circle: [5, 6.5], radius: 0.4 },
]);

export const VEHICLES = {
  'a car': { drive: 'car', radius: 0.2, turningRadius: 0.6 },
  'a car that reverses': {
    drive: 'car',
    footprint: createRectangle(0.7, 0.4, 0.15),
    turningRadius: 0.8,
    reverse: true,
    margin: 0.05,
  },
  'a differential robot': { drive: 'differential', footprint: createRectangle(0.6, 0.4) },
  'a differential robot that reverses': { drive: 'differential', radius: 0.25, reverse: true, margin: 0.1 },
  'an omnidirectional robot': { drive: 'omni', footprint: createRectangle(0.7, 0.4), reverse: true },
};

export const computeMinClearance = (world, robot, path, maxClearance = 0.5) =>
  Math.min(...path.sample(0.02).map((sample) => computeOracleClearance(world, robot, sample, maxClearance)));

/** Returns the signed lengths of the subpaths between cusps. */
export function getSignedMoveLengths({ segments }) {
  const moves = [];
  for (const { length, direction } of segments.filter((segment) => segment.length > 0)) {
    if (Math.sign(moves.at(-1)) !== direction) moves.push(0);
    moves[moves.length - 1] += direction * length;
  }
  return moves;
}

/** From the documented meaning of each option. */
export function computeFreeSpaceCost(path, { reverseCost = 1, cuspCost = 0, steeringCost = 1, turningRadius }) {
  let cost = cuspCost * Math.max(0, getSignedMoveLengths(path).length - 1);
  for (const { length, rotation, direction } of path.segments) {
    const steeringRatio = (Math.abs(rotation) * turningRadius) / length;
    cost += length * (direction < 0 ? reverseCost : 1) * Math.sqrt(1 + (steeringCost ** 2 - 1) * steeringRatio ** 2);
  }
  return cost;
}
