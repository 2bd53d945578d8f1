// Checks the limits at kinks between slides, from sampled positions alone.
import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { wrapAngle } from '../../src/geometry/pose.js';
import { createDriveSegment, sliceSegment, slideSegment } from '../../src/geometry/segment.js';
import { pathThrough, checkPath, planPath, polygonWorld, timePath } from '../../src/index.js';

const openWorld = polygonWorld({ bounds: { minX: -99, minY: -99, maxX: 99, maxY: 99 }, obstacles: [] });
const motionLimits = { maxSpeed: 1.5, maxAcceleration: 1 };
const limits = { ...motionLimits, world: openWorld };

function createSlidePath(poses) {
  return Path.fromSegments(
    poses[0],
    poses.slice(1).map((to, i) => slideSegment(poses[i], to)),
  );
}

/** Returns the maximum absolute velocity and acceleration components, from finite differences of poses. */
function measureMaxima(trajectory, dt) {
  const maxima = { speed: 0, along: 0, across: 0, total: 0, turnRate: 0, angularAcceleration: 0 };
  const stride = Math.max(dt, trajectory.duration / 1500);
  // The times of the joints are added, since a short blend may lie between two other samples.
  const times = trajectory.pieces.map(({ startTime }) => startTime);
  for (let t = dt; t < trajectory.duration; t += stride) times.push(t);
  for (const t of times.filter((time) => time >= dt && time <= trajectory.duration - dt)) {
    const [a, b, c] = [t - dt, t, t + dt].map((time) => trajectory.at(time));
    const [ax, ay] = ['x', 'y'].map((axis) => (a[axis] - 2 * b[axis] + c[axis]) / dt ** 2);
    const [first, second] = [wrapAngle(b.theta - a.theta), wrapAngle(c.theta - b.theta)];
    const course = Math.atan2(c.y - a.y, c.x - a.x);
    const values = {
      speed: Math.hypot(c.x - b.x, c.y - b.y) / dt,
      along: ax * Math.cos(course) + ay * Math.sin(course),
      across: ay * Math.cos(course) - ax * Math.sin(course),
      total: Math.hypot(ax, ay),
      turnRate: second / dt,
      angularAcceleration: (second - first) / dt ** 2,
    };
    for (const name in values) maxima[name] = Math.max(maxima[name], Math.abs(values[name]));
  }
  return maxima;
}

/** Two slides of one length that meet at (length, 0). Both turn the heading at the same rate. */
function createKink(length, kink) {
  return createSlidePath([
    { x: 0, y: 0, theta: -kink / 2 },
    { x: length, y: 0, theta: kink / 2 },
    { x: length + length * Math.cos(kink), y: length * Math.sin(kink), theta: 1.5 * kink },
  ]);
}

function createRandomChain(random, direction, arcRatio) {
  const [scale, side] = [10 ** random.nextInRange(-2, 0.5), random.nextInt(3) - 1];
  const segments = [];
  for (let from = { x: 0, y: 0, theta: 0 }; segments.length < 12; from = segments.at(-1).to) {
    const length = direction * scale * 10 ** random.nextInRange(-1.5, 0);
    const turn = (side || random.nextInRange(-1, 1)) * random.nextInRange(0, 0.4);
    const course = from.theta + turn * random.next() + random.nextInRange(-0.05, 0.05);
    const to = {
      x: from.x + length * Math.cos(course),
      y: from.y + length * Math.sin(course),
      theta: from.theta + turn,
    };
    segments.push(random.next() < arcRatio ? createDriveSegment(from, length, turn / length) : slideSegment(from, to));
  }
  return Path.fromSegments(segments[0].from, segments);
}

it.each([0.05, 0.005, 0.0002])('respects the limits on slides and arcs, sampled every %f s', (dt) => {
  const random = new Random(4);
  for (let run = 0; run < 24; run++) {
    const path = createRandomChain(random, run % 2 ? 1 : -1, 0.25);
    const [maxAcceleration, maxLateralAcceleration, maxTurnRate] = [0, 1, 2].map(() => 0.3 * 10 ** random.next());
    const maxJerk = run % 3 === 0 ? 2 : undefined;
    const trajectory = timePath(path, { ...limits, maxAcceleration, maxLateralAcceleration, maxTurnRate, maxJerk });
    const { speed, along, across, total, turnRate } = measureMaxima(trajectory, dt);
    expect(speed / limits.maxSpeed).toBeLessThan(1.0001);
    expect(turnRate / maxTurnRate).toBeLessThan(1.0001);
    expect(total / Math.hypot(maxAcceleration, maxLateralAcceleration)).toBeLessThan(1.001);
    // A long step mixes the two components, since the course changes within it.
    if (dt > 0.001) continue;
    expect(along / maxAcceleration).toBeLessThan(1.01);
    expect(across / maxLateralAcceleration).toBeLessThan(1.01);
  }
});

it('limits the whole acceleration of slides to `maxAcceleration` without a lateral limit', () => {
  const random = new Random(5);
  for (let run = 0; run < 15; run++) {
    const trajectory = timePath(createRandomChain(random, 1, 0), limits);
    expect(measureMaxima(trajectory, 0.001).total).toBeLessThan(1.0001);
  }
});

it('respects the limits on a path that is planned for an omni vehicle', () => {
  const footprint = [
    [-0.3, -0.2],
    [0.3, -0.2],
    [0.3, 0.2],
    [-0.3, 0.2],
  ];
  const vehicle = { drive: 'omni', footprint, ...motionLimits, maxLateralAcceleration: 1 };
  const world = polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 10, maxY: 6 },
    obstacles: [{ circle: [5, 2], radius: 1.9 }],
  });
  const { path } = planPath(world, { x: 1, y: 1, theta: 0.5 }, { x: 9, y: 1, theta: -0.5 }, { vehicle });
  const trajectory = timePath(path, { vehicle, world });
  expect(measureMaxima(trajectory, 0.005).total).toBeLessThan(Math.SQRT2 * 1.001);
  expect(checkPath(world, trajectory.sample(0.02), { vehicle }).free).toBe(true);
});

it('passes a kink without stopping, and reports rates that match its poses', () => {
  const trajectory = timePath(createKink(0.2, 0.45), { ...limits, maxAngularAcceleration: 0.5 });
  const { startTime } = trajectory.pieces[1];
  expect(trajectory.at(startTime).v).toBeGreaterThan(0.04);
  expect(measureMaxima(trajectory, 0.0005).angularAcceleration).toBeLessThan(0.5 * 1.001);
  const dt = 1e-4;
  for (const t of [startTime - 0.02, startTime + 0.01]) {
    const [a, b, c] = [t - dt, t, t + dt].map((time) => trajectory.at(time));
    expect(Math.hypot(c.x - a.x, c.y - a.y) / (2 * dt)).toBeCloseTo(b.v, 6);
    expect((c.theta - a.theta) / (2 * dt)).toBeCloseTo(b.omega, 6);
    expect((c.omega - a.omega) / (2 * dt)).toBeCloseTo(b.angularAcceleration, 4);
  }
});

it('stops at a kink of over 0.5 rad', () => {
  expect(timePath(createKink(5, 1), limits).duration).toBeCloseTo(2 * (5 / 1.5 + 1.5), 9);
});

it.each([1e-2, 1e-4, 1e-5, 1e-8])('does not cut into an obstacle %f inside a kink', (clearance) => {
  const [kink, radius] = [0.4, 0.1];
  // The circle has the same clearance from both slides, and is so small that a full blend would hit it.
  const range = (radius + 1e-4 + clearance) / Math.cos(kink / 2);
  const center = { x: 1 - range * Math.sin(kink / 2), y: range * Math.cos(kink / 2) };
  const world = polygonWorld({
    bounds: { minX: -1, minY: -1, maxX: 3, maxY: 2 },
    obstacles: [{ circle: [center.x, center.y], radius: 1e-4 }],
  });
  const vehicle = { drive: 'omni', radius, ...motionLimits, maxAcceleration: 20, maxSpeed: 5 };
  const getClearance = (options) =>
    Math.min(
      ...timePath(createKink(1, kink), options)
        .sample(2e-4)
        .map(({ x, y }) => Math.hypot(x - center.x, y - center.y)),
    ) -
    radius -
    1e-4;
  expect(getClearance({ vehicle, world })).toBeGreaterThan(0);
  expect(getClearance({ vehicle: { ...vehicle, margin: clearance } })).toBeGreaterThan(0);
  expect(getClearance({ vehicle })).toBeGreaterThan(0);
  if (clearance < 1e-3) expect(getClearance({ vehicle, world: openWorld })).toBeLessThan(0);
});

it('stops at a kink whose clearance is unknown', () => {
  expect(timePath(createKink(5, 0.2), motionLimits).duration).toBeCloseTo(2 * (5 / 1.5 + 1.5), 9);
});

it('checks a blend against the obstacles that a path without a vehicle was planned among', () => {
  const getKinkSpeed = (obstacles) => {
    const options = { space: 'se2', robot: { radius: 0.1 } };
    const world = polygonWorld({ bounds: openWorld.bounds, obstacles });
    const { path } = planPath(world, { x: 5, y: 5, theta: 0 }, { x: 6, y: 5, theta: 0 }, options);
    return timePath(path.withSegments(createKink(1, 0.4).segments), motionLimits).pieces[0].exitSpeed;
  };
  expect(getKinkSpeed([])).toBeGreaterThan(0.04);
  expect(getKinkSpeed([{ circle: [1, -0.2], radius: 0.1 - 1e-8 }])).toBe(0);
});

it("accepts the trajectory's speed as `startSpeed` of any suffix", () => {
  const random = new Random(6);
  for (let run = 0; run < 15; run++) {
    const path = createRandomChain(random, 1, 0);
    const options = { ...limits, maxLateralAcceleration: 0.7 };
    for (const [index, piece] of timePath(path, options).pieces.entries()) {
      for (const fraction of [0.1, 0.6, 0.99]) {
        const suffix = [sliceSegment(piece.segment, fraction, 1), ...path.segments.slice(index + 1)];
        const startSpeed = piece.getRate(piece.getTime(fraction));
        const start = timePath(Path.fromSegments(suffix[0].from, suffix), { ...options, startSpeed }).at(0);
        expect(start).toMatchObject(suffix[0].from);
        expect(start.v).toBeCloseTo(startSpeed, 2);
      }
    }
  }
});

it.each([3, 0.6])('times a circle of short slides like the exact circle (lateral limit %s)', (lateral) => {
  const circle = createDriveSegment({ x: 0, y: 0, theta: 0 }, 6, 1);
  const exact = Path.fromSegments(circle.from, [circle]);
  const [smooth, chained] = [exact, createSlidePath(exact.sample(0.03))].map((path) =>
    timePath(path, { ...limits, maxLateralAcceleration: lateral }),
  );
  expect(chained.duration / smooth.duration).toBeCloseTo(1, 2);
});

it('drives a list of poses without a stop, although it has no world', () => {
  const poses = Array.from({ length: 20 }, (_, i) => ({ x: 0.2 * i, y: 0.002 * i * i, theta: 0.021 * i }));
  const points = timePath(pathThrough(poses), motionLimits).sampleByDistance(1);
  expect(points.filter(({ v }) => v === 0)).toHaveLength(2);
});
