// Planners of every family, with and without a vehicle, and the checks that every query result must pass.
import { expect } from 'vitest';
import { checkPath, createPlanner } from '../../src/index.js';
import { findFirstCollision } from './oracle.js';
import { createRectangle, VEHICLES } from './vehicles.js';

const SPEEDS = { maxSpeed: 1, maxAcceleration: 0.8, maxLateralAcceleration: 0.8 };
export const SLOW_CAR = {
  drive: 'car',
  footprint: createRectangle(0.7, 0.4, 0.15),
  turningRadius: 0.8,
  wheelbase: 0.45,
  maxSteeringRate: 0.8,
  reverse: true,
  margin: 0.05,
  ...SPEEDS,
};
export const FORWARD_CAR = { ...VEHICLES['a car'], ...SPEEDS };
export const DIFFERENTIAL = { ...VEHICLES['a differential robot'], ...SPEEDS };
export const OMNI = { ...VEHICLES['an omnidirectional robot'], ...SPEEDS };

const robot = { radius: 0.2 };

/** Title, planner name, options, and the `checkPath` options for its paths. */
export const PLANNER_CASES = [
  ['prm in the plane', 'prm', { robot, samples: 300 }, { robot }],
  ['prm in se2', 'prm', { robot: { footprint: createRectangle(0.6, 0.3) }, space: 'se2', samples: 400 }, {}],
  [
    'prm in dubins',
    'prm',
    { robot, space: 'dubins', turningRadius: 0.6, samples: 600 },
    { turningRadius: 0.6, reverse: false },
  ],
  ['rrt-connect in reeds-shepp', 'rrt-connect', { robot, space: 'reeds-shepp' }, { turningRadius: 1 }],
  ['rrt-connect in the plane', 'rrt-connect', { robot }, {}],
  ['astar', 'astar', { robot, resolution: 0.2 }, {}],
  [
    'ssg with exact ends',
    'ssg',
    { robot, resolution: 0.2, exactEnds: true, smooth: true, margin: 0.05 },
    { margin: 0.05 },
  ],
  ['lattice', 'lattice', { robot, resolution: 0.2 }, {}],
  ['lattice with exact ends', 'lattice', { robot, resolution: 0.2, exactEnds: true }, {}],
  ['hybrid-astar for a car that steers slowly', 'hybrid-astar', { vehicle: SLOW_CAR }],
  ['prm for a car that cannot reverse', 'prm', { vehicle: FORWARD_CAR, samples: 500 }],
  ['lattice for a car', 'lattice', { vehicle: SLOW_CAR, resolution: 0.2 }],
  ['astar for a differential robot', 'astar', { vehicle: DIFFERENTIAL, resolution: 0.1 }],
  ['hybrid-astar for an omnidirectional robot', 'hybrid-astar', { vehicle: OMNI }],
].map(([title, name, options, rules]) => ({
  title,
  build: (world) => createPlanner(name, world, options),
  vehicle: options.vehicle,
  hasHeadings: Boolean(options.vehicle ?? options.space ?? name === 'lattice'),
  isExact: options.resolution === undefined || Boolean(options.exactEnds ?? options.vehicle),
  rules: { vehicle: options.vehicle, robot: options.robot, ...rules },
}));

/** Expects `result` to be solved, collision-free according to the oracle, and feasible with its margin. */
export function expectValidResult(result, world, planner, checkOptions) {
  expect(result.reason ?? result.status).toBe('solved');
  expect(findFirstCollision(world, planner.robot, result.path)).toBeUndefined();
  expect(checkPath(world, result.path, checkOptions).firstFault).toBeUndefined();
}

export const computeDistance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
export const computeTotalTurning = (path) => path.segments.reduce((sum, { rotation }) => sum + Math.abs(rotation), 0);
