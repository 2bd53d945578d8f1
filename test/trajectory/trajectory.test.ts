import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { slideSegment } from '../../src/geometry/segment.js';
import { dubinsPath, reedsSheppPath, splitAtCusps, timePath } from '../../src/index.js';
import { expectRoadspanError, computeAngleDifference } from '../support/expect.js';

const origin = { x: 0, y: 0, theta: 0 };
const createRandomPose = (random) => ({
  x: random.nextInRange(-3, 3),
  y: random.nextInRange(-3, 3),
  theta: random.nextInRange(-3, 3),
});

function createRandomChain(random, connectPoses) {
  const poses = Array.from({ length: 4 }, () => createRandomPose(random));
  return Path.fromSegments(
    poses[0],
    poses.slice(1).flatMap((pose, i) => connectPoses(poses[i], pose)),
  );
}

const PATHS = {
  Dubins: (random) => createRandomChain(random, (a, b) => dubinsPath(a, b, 0.7).segments),
  'Reeds–Shepp': (random) => createRandomChain(random, (a, b) => reedsSheppPath(a, b, 1.5).segments),
  corners: (random) => Path.fromWaypoints(Array.from({ length: 10 }, () => random.nextInt(4))),
  slides: (random) =>
    createRandomChain(random, (a, b) => [
      slideSegment(a, { ...a, theta: a.theta + 1 }),
      slideSegment({ ...a, theta: a.theta + 1 }, b),
    ]),
};

describe.each(Object.entries(PATHS))('on paths of %s', (kind, createPath) => {
  it('respects every limit as measured from the poses, and reports the true speeds', () => {
    const random = new Random(1);
    for (let run = 0; run < 40; run++) {
      const names = [
        'maxSpeed',
        'maxReverseSpeed',
        'maxAcceleration',
        'maxBraking',
        'maxLateralAcceleration',
        'maxTurnRate',
      ];
      const limits = Object.fromEntries(names.map((name) => [name, 0.3 * 10 ** random.next()]));
      const path = createPath(random);
      const trajectory = timePath(path, limits);
      const dt = 0.02;
      const points = trajectory.sample(dt);
      const faults = new Set();
      const checkLimit = (name, value, limit) => value > limit * (1 + 1e-6) + 1e-9 && faults.add(name);
      for (let i = 1; i + 2 < points.length; i++) {
        const [a, b, c] = points.slice(i - 1, i + 2);
        const speed = Math.hypot(c.x - b.x, c.y - b.y) / dt;
        const maxRate = Math.max(limits.maxAcceleration, limits.maxBraking);
        checkLimit('speed', Math.abs(b.v), b.v < 0 ? limits.maxReverseSpeed : limits.maxSpeed);
        checkLimit('reported speed', Math.abs(speed - Math.abs(b.v)), maxRate * dt);
        checkLimit(
          'turn rate',
          Math.max(Math.abs(b.omega), Math.abs(computeAngleDifference(b.theta, c.theta)) / dt),
          limits.maxTurnRate,
        );
        checkLimit('acceleration', (Math.abs(c.v) - Math.abs(b.v)) / dt, limits.maxAcceleration);
        checkLimit('braking', (Math.abs(b.v) - Math.abs(c.v)) / dt, limits.maxBraking);
        checkLimit('lateral', Math.abs(b.v * b.omega), limits.maxLateralAcceleration);
        const total = Math.hypot(a.x - 2 * b.x + c.x, a.y - 2 * b.y + c.y) / dt ** 2;
        if (kind !== 'slides')
          checkLimit('total acceleration', total, Math.hypot(maxRate, limits.maxLateralAcceleration));
      }
      expect([...faults]).toEqual([]);
      expect([points[0], points.at(-1)]).toMatchObject([
        { ...path.start, t: 0, v: 0 },
        { ...path.end, t: trajectory.duration, v: 0 },
      ]);
      for (const { t, x, y, v } of trajectory.sampleByDistance(0.7)) {
        expect(trajectory.at(t)).toMatchObject({
          x: expect.closeTo(x, 8),
          y: expect.closeTo(y, 8),
          v: expect.closeTo(v, 8),
        });
      }
    }
  });
});

it('matches the closed-form durations of constant-acceleration motion', () => {
  const createLine = (x) => reedsSheppPath(origin, { x, y: 0 }, 1);
  const limits = { maxSpeed: 2, maxAcceleration: 1, maxBraking: 2, maxReverseSpeed: 0.5 };
  expect(timePath(createLine(10), limits).duration).toBeCloseTo(2 + 7 / 2 + 1, 12);
  expect(timePath(createLine(0.75), limits).duration).toBeCloseTo(1 + 0.5, 12);
  expect(timePath(createLine(-10), limits).at(5).v).toBe(-0.5);
  const arcTrajectory = timePath(dubinsPath(origin, { x: 0, y: 8, theta: Math.PI }, 4), {
    ...limits,
    maxLateralAcceleration: 0.25,
    wheelbase: 4,
  });
  expect(arcTrajectory.at(6)).toMatchObject({ v: 1, omega: 0.25, curvature: 0.25, steering: Math.PI / 4 });
});

it('has a pose at rest at each cusp, and splits there', () => {
  const path = reedsSheppPath(origin, { x: 0, y: 1 }, 1);
  const parts = splitAtCusps(path);
  expect(parts.map(({ segments }) => new Set(segments.map(({ direction }) => direction)).size)).toEqual([1, 1, 1]);
  expect(parts.reduce((sum, { length }) => sum + length, 0)).toBeCloseTo(path.length, 12);
  const stops = timePath(path, { maxSpeed: 1, maxAcceleration: 1 })
    .sampleByDistance(5)
    .filter(({ v }) => v === 0);
  expect(stops).toMatchObject([origin, ...parts.map(({ end }) => end)]);
});

it('stops and turns at a corner', () => {
  const trajectory = timePath(Path.fromWaypoints([0, 0, 1, 0, 1, -1]), {
    maxSpeed: 1,
    maxAcceleration: 1,
    maxTurnRate: Math.PI / 2,
  });
  expect(trajectory.duration).toBeCloseTo(2 + 1 + 2, 12);
  expect(trajectory.at(2.5)).toMatchObject({
    x: 1,
    y: 0,
    theta: expect.closeTo(-Math.PI / 4),
    v: 0,
    omega: -Math.PI / 2,
  });
});

it('returns one point for an empty path', () => {
  const trajectory = timePath(dubinsPath(origin, origin, 1), { maxSpeed: 1, maxAcceleration: 1 });
  expect([trajectory.sample(0.1), trajectory.sampleByDistance(0.1)]).toMatchObject([
    [{ t: 0, v: 0 }],
    [{ t: 0, v: 0 }],
  ]);
});

it.each([
  'maxSpeed',
  'maxReverseSpeed',
  'maxAcceleration',
  'maxBraking',
  'maxLateralAcceleration',
  'maxTurnRate',
  'wheelbase',
])('rejects an invalid %s and names it', (name) => {
  for (const value of [0, -1, NaN]) {
    expectRoadspanError(
      () => timePath(dubinsPath(origin, origin, 1), { maxSpeed: 1, maxAcceleration: 1, [name]: value }),
      'invalid-argument',
      new RegExp(`\`${name}\``),
    );
  }
});
