import { expect, it } from 'vitest';
import { Simulator } from '../../src/index.js';

const start = { x: 0, y: 0, theta: 0 };
const car = {
  drive: 'car',
  radius: 1,
  turningRadius: 2,
  wheelbase: 1,
  maxSpeed: 2,
  maxAcceleration: 1,
  maxSteeringRate: 0.2,
};
const expectCloseTo = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 4)]));

it.each([0.013, 1])('applies latency and the acceleration and braking limits, in steps of %d s', (dt) => {
  const robot = new Simulator(start, { vehicle: { ...car, maxBraking: 4 }, latency: 0.25 });
  const holdSpeed = (v, seconds) => {
    for (let remaining = seconds; remaining > 0; remaining -= dt)
      robot.step({ v, steering: 0 }, Math.min(remaining, dt));
  };
  holdSpeed(9, 3.25);
  expect({ ...robot.pose, v: robot.motion.v }).toMatchObject(expectCloseTo({ x: 2 + 2, v: 2 }));
  holdSpeed(-9, 0.25 + 0.5 + 1);
  expect({ ...robot.pose, v: robot.motion.v }).toMatchObject(expectCloseTo({ x: 4 + 0.5 + 0.5 - 0.5, v: -1 }));
});

it('limits the steering rate and the steering angle', () => {
  const robot = new Simulator(start, { vehicle: car, startSpeed: 1 });
  // The heading is the integral of tan(0.2 t).
  expect(robot.step({ v: 1, steering: 2 }, 2).theta).toBeCloseTo(-5 * Math.log(Math.cos(0.4)), 5);
  robot.step({ v: 1, steering: 2 }, 2);
  expect(robot.motion).toMatchObject(expectCloseTo({ curvature: 0.5, omega: 0.5, steering: Math.atan(0.5) }));
});

it('turns in place within its angular acceleration, and slides only if it is omni', () => {
  const limits = { radius: 1, maxTurnRate: 1, maxAngularAcceleration: 2 };
  const simulateStep = (drive, command) => new Simulator(start, { vehicle: { drive, ...limits } }).step(command, 2);
  expect(simulateStep('differential', { v: 0, vy: 1, omega: 5 })).toEqual(expectCloseTo({ x: 0, y: 0, theta: 1.75 }));
  expect(simulateStep('omni', { v: -1, vy: 2, omega: 0 })).toEqual(expectCloseTo({ x: -2, y: 4, theta: 0 }));
});

it('brakes an omni robot along its course for a zero command, and measures its signed speed', () => {
  const vehicle = { drive: 'omni', radius: 1, maxAcceleration: 1, maxLateralAcceleration: 1 };
  const robot = new Simulator(start, { vehicle });
  robot.step({ v: -0.6, vy: 0.8, omega: 0 }, 1);
  expect(robot.measure()).toMatchObject(expectCloseTo({ speed: -1, curvature: 0 }));
  expect(robot.step({ v: 0, vy: 0, omega: 0 }, 2)).toEqual(expectCloseTo({ x: -0.6, y: 0.8, theta: 0 }));
});

it('adds seeded noise with the requested standard deviation', () => {
  const collectMeasurements = (seed) => {
    const robot = new Simulator(start, { vehicle: car, positionNoise: 0.02, headingNoise: 0.1, seed });
    return Array.from({ length: 2000 }, () => robot.measure());
  };
  const computeDeviation = (key) =>
    Math.sqrt(collectMeasurements(1).reduce((sum, pose) => sum + pose[key] ** 2, 0) / 2000);
  for (const ratio of [computeDeviation('x') / 0.02, computeDeviation('y') / 0.02, computeDeviation('theta') / 0.1])
    expect(ratio).toBeCloseTo(1, 1);
  expect(collectMeasurements(1)[9]).toEqual(collectMeasurements(1)[9]);
  expect(collectMeasurements(1)[9]).not.toEqual(collectMeasurements(2)[9]);
});

it('names a missing option or command field in its error', () => {
  expect(() => new Simulator(start, {})).toThrow('`vehicle`');
  expect(() => new Simulator(start, { vehicle: car }).step({ v: 1, omega: 0 }, 1)).toThrow('command.steering');
});
