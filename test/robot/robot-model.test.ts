import { expect, it } from 'vitest';
import { createPlanner, deserializePlanner, polygonWorld, serializePlanner } from '../../src/index.js';
import { toEffectiveVehicle } from '../../src/robot/driving-options.js';

const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 4, maxY: 3 }, obstacles: [] });
const differential = { drive: 'differential', radius: 0.3, reverse: true, maxSpeed: 1, maxAcceleration: 2 };
const car = { drive: 'car', radius: 0.3, turningRadius: 1 };
const FAMILIES = [
  ['astar', { resolution: 0.25 }],
  ['lattice', { resolution: 0.25 }],
  ['prm', { samples: 10 }],
  ['rrt-connect', {}],
  ['hybrid-astar', {}],
];

it.each(FAMILIES)('%s resolves a vehicle to the common model and objective, and restores them', (name, options) => {
  const planner = createPlanner(name, world, { ...options, vehicle: differential, cuspCost: 3 });
  expect(planner.model).toEqual({
    shape: { radius: 0.3 },
    kinematics: { turningRadius: 0.3, reverses: true, turnsInPlace: true, slides: false },
    hasHeadings: true,
    minTurningRadius: 0,
    marginExitRadius: 0.3,
    hasSteeredWheels: false,
    limits: { maxSpeed: 1, maxAcceleration: 2 },
    vehicle: differential,
  });
  expect(planner.objective).toMatchObject({
    cuspCost: 3,
    reverseCost: 2,
    minMargin: 0,
    inflationProfile: 'quadratic',
    isPostProcessed: true,
  });
  const restored = deserializePlanner(serializePlanner(planner));
  expect([restored.model, restored.objective]).toEqual([planner.model, planner.objective]);
});

it.each([
  ['astar', { resolution: 0.25 }, false, 'linear'],
  ['lattice', { resolution: 0.25 }, true, 'linear'],
  ['rrt-connect', {}, false, 'quadratic'],
  ['rrt-connect', { space: 'se2' }, true, 'quadratic'],
])('%s with %j has a model of a point', (name, options, hasHeadings, inflationProfile) => {
  const { model, objective } = createPlanner(name, world, { ...options, inflation: 0.5 });
  expect([model.shape, model.hasHeadings, model.limits]).toEqual([{ radius: 0 }, hasHeadings, undefined]);
  expect(objective).toMatchObject({ inflation: 0.5, margin: 0, inflationProfile, isPostProcessed: false });
});

it('resolves `space` and `reverse` to the same car', () => {
  const { model } = createPlanner('rrt-connect', world, { space: 'reeds-shepp', turningRadius: 0.5 });
  expect(model.kinematics).toEqual({ turningRadius: 0.5, reverses: true, turnsInPlace: false, slides: false });
  expect(createPlanner('hybrid-astar', world, { reverse: true, turningRadius: 0.5 }).model).toEqual(model);
});

it('gives the effective vehicle the shape, margin and turning radius of the options', () => {
  const options = { vehicle: car, robot: { radius: 0.2 }, margin: 0.05, turningRadius: 0.7 };
  const expected = { drive: 'car', radius: 0.2, margin: 0.05, turningRadius: 0.7 };
  expect(toEffectiveVehicle(createPlanner('rrt-connect', world, options))).toEqual(expected);
  expect(toEffectiveVehicle(createPlanner('rrt-connect', world))).toBeUndefined();
});
