// Timing with limits on steering rate, angular acceleration and jerk, and from a moving start.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { polygonWorld, timePath } from '../../src/index.js';
import { stepBicycle } from '../../src/control/kinematic-models.js';
import { computeMaxStartSpeed } from '../../src/trajectory/timing/subpaths.js';
import { Trajectory } from '../../src/trajectory/trajectory.js';
import { createSegmentPath, createRandomSegmentPath, getRemainingPath } from '../support/segment-paths.js';
import { computeAngleDifference } from '../support/expect.js';

const base = { maxSpeed: 1.5, maxAcceleration: 1 };
const car = { ...base, wheelbase: 1, maxSteeringRate: 0.5 };

function createRandomLimits(random, kind) {
  return {
    maxSpeed: random.nextInRange(0.5, 4),
    maxReverseSpeed: random.nextInRange(0.3, 1),
    maxAcceleration: random.nextInRange(0.5, 2),
    maxBraking: random.nextInRange(0.5, 3),
    ...(random.nextInt(2) && { maxLateralAcceleration: random.nextInRange(0.3, 2) }),
    ...(random.nextInt(2) && { maxTurnRate: random.nextInRange(0.3, 1) }),
    ...(kind & 1 && { wheelbase: random.nextInRange(0.3, 2), maxSteeringRate: random.nextInRange(0.3, 2) }),
    ...(kind & 2 && { maxAngularAcceleration: random.nextInRange(0.3, 3) }),
    ...(kind & 4 && { maxJerk: random.nextInRange(0.5, 10) }),
  };
}

/** Returns the maximum used ratio of each limit, computed from the poses alone. */
function measureLimitUsage(trajectory, dt = 0.02) {
  const { limits } = trajectory;
  const poses = trajectory.sample(dt).slice(0, -1);
  const steps = poses.slice(1).map((to, i) => {
    const from = poses[i];
    const turn = computeAngleDifference(from.theta, to.theta);
    const middle = from.theta + turn / 2;
    const chord = (to.x - from.x) * Math.cos(middle) + (to.y - from.y) * Math.sin(middle);
    return { v: (turn === 0 ? chord : (chord * turn) / 2 / Math.sin(turn / 2)) / dt, omega: turn / dt };
  });
  const usageRatios = {};
  const recordUsage = (name, value) => {
    if (limits[name] !== undefined) usageRatios[name] = Math.max(usageRatios[name] ?? 0, value / limits[name]);
  };
  let lastSteering;
  steps.forEach(({ v, omega }, i) => {
    recordUsage('maxSpeed', v);
    recordUsage('maxReverseSpeed', -v);
    recordUsage('maxTurnRate', Math.abs(omega));
    recordUsage('maxLateralAcceleration', Math.abs(v * omega));
    if (i < 2 || i + 1 === steps.length) return;
    const [earlier, before, after] = [steps[i - 2], steps[i - 1], steps[i + 1]];
    recordUsage('maxAngularAcceleration', Math.abs(omega - before.omega) / dt);
    recordUsage('maxJerk', Math.abs(v - 2 * before.v + earlier.v) / dt ** 2);
    // A step that contains a cusp determines neither the speed nor the curvature.
    if (earlier.v * after.v < 0 || before.v * v < 0 || v * after.v < 0) return;
    recordUsage('maxAcceleration', (Math.abs(v) - Math.abs(before.v)) / dt);
    recordUsage('maxBraking', (Math.abs(before.v) - Math.abs(v)) / dt);
    if (Math.abs(v) < 1e-5) return;
    // Each angle occurs at an unknown time within its step, so the rate is measured over several steps.
    const steering = Math.atan((limits.wheelbase * omega) / v);
    if (lastSteering && i - lastSteering.i < 10) return;
    if (lastSteering)
      recordUsage('maxSteeringRate', Math.abs(steering - lastSteering.steering) / ((i - lastSteering.i + 0.5) * dt));
    lastSteering = { i, steering };
  });
  return usageRatios;
}

const expectWithinLimits = (trajectory) => {
  const usageRatios = measureLimitUsage(trajectory);
  expect(Object.entries(usageRatios).filter(([, ratio]) => !(ratio < 1.01))).toEqual([]);
  return usageRatios;
};

describe.each([0, 1, 2, 3, 4, 5, 6, 7])('random paths, with the set of limits %d', (kind) => {
  const cases = Array.from({ length: 8 }, (_, seed) => {
    const random = new Random(seed, kind);
    return {
      random,
      limits: createRandomLimits(random, kind),
      path: createRandomSegmentPath(random, { turns: !(kind & 1) }),
    };
  });

  it('respect and use every limit, from rest and from the maximum start speed', () => {
    const maxUsage = {};
    for (const { path, limits } of cases) {
      const startSpeed = path.segments[0].direction * computeMaxStartSpeed(path.segments, limits);
      const moving = timePath(path, { ...limits, startSpeed });
      expect(moving.at(0).v).toBeCloseTo(startSpeed, 9);
      for (const trajectory of [timePath(path, limits), moving]) {
        const usageRatios = expectWithinLimits(trajectory);
        for (const name in usageRatios) maxUsage[name] = Math.max(maxUsage[name] ?? 0, usageRatios[name]);
        expect(trajectory.at(Infinity)).toMatchObject({ ...path.end, v: 0, omega: 0 });
      }
    }
    expect(Object.entries(maxUsage).filter(([, ratio]) => ratio < 0.6)).toEqual([]);
  });

  // Jerk and angular acceleration together use a conservative bound, which may reject a start during braking.
  if (kind >= 6) return;
  it('can be retimed from the state at any time', () => {
    for (const { random, path, limits } of cases) {
      const full = timePath(path, limits);
      for (let trial = 0; trial < 10; trial++) {
        const t = random.nextInRange(0, full.duration);
        const { v, curvature } = full.at(t);
        const suffix = timePath(getRemainingPath(full, t), {
          ...limits,
          startSpeed: +v.toFixed(4),
          startCurvature: curvature,
        });
        expect(Math.abs(suffix.at(0).v - v)).toBeLessThan(0.005);
        if (kind < 4 && v !== 0) expect(Math.abs(t + suffix.duration - full.duration)).toBeLessThan(0.05);
        if (trial === 0) expectWithinLimits(suffix);
      }
    }
  });
});

it('steers at rest at the start and at curvature discontinuities', () => {
  const path = createSegmentPath([[1, 1], [1, -1]]); // prettier-ignore
  const trajectory = timePath(path, car);
  // Each metre takes 2 s, and each 45° of steering π/2 s.
  expect(trajectory.duration).toBeCloseTo(4 + 1.5 * Math.PI, 9);
  expect(trajectory.at(1)).toMatchObject({ x: 0, v: 0, steering: 0.5, steeringRate: 0.5, curvature: Math.tan(0.5) });
  expect(timePath(path, { ...car, startCurvature: 1 }).duration).toBeCloseTo(4 + Math.PI, 9);
  const stops = trajectory.sampleByDistance(10).filter(({ v }) => v === 0);
  expect(stops.map(({ steering }) => Math.round((4 * steering) / Math.PI))).toEqual([0, 1, 1, -1, -1]);
});

it('matches the closed forms of a turn in place and of an S-curve', () => {
  expect(timePath(createSegmentPath([[0, 3]]), { ...base, maxAngularAcceleration: 2 }).duration).toBeCloseTo(
    3 + 0.5,
    9,
  );
  expect(timePath(createSegmentPath([[9]]), { ...base, maxJerk: 2 }).duration).toBeCloseTo(6 + 1.5 + 0.5, 9);
});

it.each([
  [{ ...car, maxLateralAcceleration: 0.8 }, 1.03],
  [{ ...base, maxAngularAcceleration: 1, maxTurnRate: 1 }, 1.06],
])('is close to the optimum of a fine discretization: %o', (limits, maxRatio) => {
  const moves = [[2], [1, 0, 0.8], [0.5, 0.8], [0.6, 0.8, -0.5], [2, -0.5, 0.2], [0.01, 0.2, 0.7], [1, 0.7, 0], [1]];
  const path = createSegmentPath(moves);
  const { maxSteeringRate = Infinity, maxAngularAcceleration = Infinity } = limits;
  const { maxTurnRate = Infinity, maxLateralAcceleration = Infinity } = limits;
  const count = 16000;
  const ds = path.length / count;
  const samples = Array.from({ length: count + 1 }, (_, i) => path.at(i * ds));
  const squaredSpeeds = samples.map(({ curvature, sharpness = 0 }) => {
    const [k, s] = [Math.abs(curvature), Math.abs(sharpness)];
    const speed = Math.min(1.5, maxTurnRate / k, (maxSteeringRate * (1 + k * k)) / s);
    return Math.min(speed ** 2, maxLateralAcceleration / k, (maxAngularAcceleration + k) / s);
  });
  squaredSpeeds[0] = squaredSpeeds[count] = 0;
  for (const sign of [1, -1]) {
    for (let i = sign === 1 ? 0 : count; samples[i + sign]; i += sign) {
      const { curvature, sharpness = 0 } = samples[i];
      const available = maxAngularAcceleration - sign * Math.sign(curvature) * sharpness * squaredSpeeds[i];
      const rate = Math.max(-1, Math.min(1, available / Math.abs(curvature)));
      squaredSpeeds[i + sign] = Math.min(squaredSpeeds[i + sign], squaredSpeeds[i] + 2 * ds * rate);
    }
  }
  const best = squaredSpeeds
    .slice(1)
    .reduce((sum, x, i) => sum + (2 * ds) / (Math.sqrt(x) + Math.sqrt(squaredSpeeds[i])), 0);
  expect(timePath(path, limits).duration / best).toBeGreaterThan(0.995);
  expect(timePath(path, limits).duration / best).toBeLessThan(maxRatio);
});

it.each([undefined, 2])('has commands and rates that integrate to its poses over 50 m, with maxJerk %s', (maxJerk) => {
  const path = createRandomSegmentPath(new Random(5), { count: 60, tightest: 0.8 });
  expect(path.length).toBeGreaterThan(50);
  const trajectory = timePath(path, { ...car, maxJerk });
  const dt = 0.002;
  let pose = path.start;
  let [error, mismatchCount, steps] = [0, 0, 0];
  for (let t = 0; t < trajectory.duration; t += dt, steps++) {
    const [point, next, after] = [dt / 2, dt / 2 + 1e-7, dt].map((ahead) => trajectory.at(t + ahead));
    pose = stepBicycle(pose, point, dt, { wheelbase: 1 });
    error = Math.max(error, Math.hypot(pose.x - after.x, pose.y - after.y));
    const rates = { v: 'acceleration', omega: 'angularAcceleration', steering: 'steeringRate' };
    mismatchCount += +Object.entries(rates).some(
      ([key, rate]) => !(Math.abs((next[key] - point[key]) / 1e-7 - point[rate]) < 1e-3),
    );
  }
  expect(error).toBeLessThan(0.01);
  // A rate may change between the two instants.
  expect(mismatchCount / steps).toBeLessThan(1e-4);
});

it.each([
  [[[0.5]], { startSpeed: 1.2 }, 'allows at most 1 at its start'],
  [[[0.5]], { startSpeed: 1, maxJerk: 1 }, 'allows at most 0.9'],
  [[[9]], { startSpeed: 2 }, 'allows at most 1.5'],
  [[[9]], { startSpeed: -1 }, 'begins forward'],
  [[[-9]], { startSpeed: 1 }, 'begins in reverse'],
  [[[0, 1], [9]], { startSpeed: 1 }, 'turn in place'],
  [[[9]], { startSpeed: 1, startCurvature: 0.3 }, 'takes a stop'],
  [[], { startSpeed: 1 }, 'ends where it begins'],
])('throws cannot-brake: %j, %j', (moves, start, reason) => {
  const message = expect.stringMatching(`cannot brake in time: .*${reason}`);
  expect(() => timePath(createSegmentPath(moves), { ...car, ...start })).toThrow(
    expect.objectContaining({ code: 'cannot-brake', message }),
  );
});

it('rejects inconsistent limits, and stores the world', () => {
  const path = createSegmentPath([[1]]);
  const vehicle = { ...base, radius: 1, maxSteeringRate: 1 };
  expect(() => timePath(path, { ...base, maxSteeringRate: 1 })).toThrow('`maxSteeringRate` needs `wheelbase`');
  expect(() => timePath(path, { vehicle: { ...vehicle, drive: 'omni' } })).toThrow('"maxSteeringRate" is for a car');
  expect(() => timePath(path, { vehicle: { ...vehicle, drive: 'car', turningRadius: 1 } })).toThrow(
    'needs "wheelbase"',
  );
  expect(() => timePath(path, { ...base, startSpeed: NaN })).toThrow('`startSpeed`');
  expect(() => timePath(path, { ...base, world: {} })).toThrow('the world must');
  const world = polygonWorld({ bounds: { minX: -5, minY: -5, maxX: 5, maxY: 5 }, obstacles: [] });
  expect(timePath(path, { ...base, world }).world).toBe(world);
});

it.each([undefined, 1])('brakes in time for a local speed limit, with maxJerk %s', (maxJerk) => {
  const trajectory = new Trajectory(createSegmentPath([[20]]), { ...base, maxJerk }, {}, () => [
    { begin: 0.4, end: 0.5, speed: 0.3 },
  ]);
  const getMaxSpeed = (from, to) =>
    Math.max(...trajectory.sample(0.01).map(({ x, v }) => (x >= from && x <= to ? v : 0)));
  expect([getMaxSpeed(0, 8), getMaxSpeed(8, 10), getMaxSpeed(10, 20)]).toEqual(
    [1.5, 0.3, 1.5].map((v) => expect.closeTo(v, 9)),
  );
});
