import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import {
  createPlanner,
  createPrm,
  pathThrough,
  polygonWorld,
  PurePursuit,
  randomField,
  reedsSheppPath,
  timePath,
} from '../../src/index.js';
import { stepBicycle, stepUnicycle } from '../../src/control/kinematic-models.js';
import { simulateTracking } from '../support/tracking.js';
import { expectRoadspanError } from '../support/expect.js';

const origin = { x: 0, y: 0, theta: 0 };
// Its turning radius of 0.73 leaves steering authority for corrections on a path of radius 1.
const car = { wheelbase: 0.5, maxSteering: 0.6 };

it.each([
  ['dubins', car],
  ['dubins', undefined],
  ['reeds-shepp', car],
  ['r2', undefined],
])('drives %s paths to the goal without collision (car: %j)', (space, vehicle) => {
  for (let seed = 1; seed <= 5; seed++) {
    const world = randomField({ seed, start: [2.5, 2.5, seed], goal: [13.5, 13.5, -2 * seed], clearance: 2 });
    const { path } = createPrm(world, { space, samples: 1200, robot: { radius: 0.25 } }).plan(world.start, world.goal);
    const run = simulateTracking(world, { radius: 0.2 }, path, { car: vehicle, from: world.start });
    expect(run.collided).toBe(false);
    expect(run.crossTrack).toBeLessThan(0.025);
    expect(run.positionError).toBeLessThan(0.02);
    expect(run.headingError).toBeLessThan(0.1);
    expect(run.topSpeed).toBeLessThanOrEqual(1 + 1e-9);
    expect(run.durationRatio).toBeLessThan(1.2);
  }
});

it.each([
  ['lattice', 'unicycle', 0.25],
  ['lattice', 'urban', 0.125],
  ['lattice-scsg', 'unicycle', 0.25],
])('drives %s paths on the %s set from the true start to the true goal', (name, primitives, resolution) => {
  const world = randomField({ size: 9, obstacles: 4, maxRadius: 1, start: [2, 2], goal: [7, 7], clearance: 1.5 });
  const planner = createPlanner(name, world, { primitives, resolution, robot: { radius: 0.25 }, exactEnds: true });
  for (let turn = 1; turn <= 4; turn++) {
    const [from, to] = [
      { x: 2.03, y: 1.9, theta: 1.4 * turn },
      { x: 6.96, y: 7.07, theta: -2 * turn },
    ];
    const { path, goalOffset } = planner.plan(from, to);
    const run = simulateTracking(world, { radius: 0.2 }, path, { car, from });
    expect(goalOffset).toEqual({ distance: 0, heading: expect.closeTo(0, 12) });
    expect(run.collided).toBe(false);
    expect(run.crossTrack).toBeLessThan(0.025);
    expect(run.positionError).toBeLessThan(0.02);
    expect(run.headingError).toBeLessThan(0.1);
    expect(run.durationRatio).toBeLessThan(1.2);
  }
});

it('converges to the path from a lateral offset, forward and in reverse', () => {
  const world = polygonWorld({ bounds: { minX: -9, minY: -9, maxX: 9, maxY: 9 }, obstacles: [] });
  for (const x of [6, -6]) {
    const run = simulateTracking(world, { radius: 0 }, reedsSheppPath(origin, { x, y: 0 }, 1), {
      car,
      lookahead: 0.6,
      from: { x: 0, y: 0.2, theta: 0.1 },
    });
    expect(Math.max(run.positionError, run.headingError)).toBeLessThan(0.002);
  }
});

it('integrates exactly, and clamps the steering to `maxSteering`', () => {
  const quarter = { x: expect.closeTo(2, 12), y: expect.closeTo(2, 12), theta: expect.closeTo(Math.PI / 2, 12) };
  expect(stepUnicycle(origin, { v: 1, omega: 0.5 }, Math.PI)).toEqual(quarter);
  expect(stepBicycle(origin, { v: 1, steering: 1.2 }, Math.PI, { wheelbase: 2, maxSteering: Math.PI / 4 })).toEqual(
    quarter,
  );
  expectRoadspanError(() => stepBicycle(origin, { v: 1, omega: 0 }, 1, car), 'invalid-argument', /`command.steering`/);
});

it('rejects paths that the robot cannot follow', () => {
  const limits = { maxSpeed: 1, maxAcceleration: 1, wheelbase: 1 };
  const createConstructorCall = (path) => () => new PurePursuit(timePath(path, limits), { lookahead: 1 });
  expectRoadspanError(
    createConstructorCall(Path.fromWaypoints([0, 0, 1, 0, 1, 1])),
    'invalid-argument',
    /turns in place/,
  );
  expectRoadspanError(
    createConstructorCall(pathThrough([origin, { ...origin, y: 1 }])),
    'invalid-argument',
    /sideways/,
  );
});
