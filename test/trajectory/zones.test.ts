// Speed zones in trajectories and in the controllers that follow them.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { checkPath, polygonWorld, PurePursuit, Simulator, timePath, Tracker } from '../../src/index.js';
import { stepUnicycle } from '../../src/control/kinematic-models.js';
import { simulateDrive } from '../../src/control/tracking/simulated-drive.js';
import { computeMaxStartSpeed } from '../../src/trajectory/timing/subpaths.js';
import { createSegmentPath, createRandomSegmentPath } from '../support/segment-paths.js';
import { expectRoadspanError } from '../support/expect.js';
import { createBoxObstacle } from '../support/vehicles.js';
import { getSpeedLimit, createRandomSpeedZones, createBoxSpeedZone } from '../support/zones.js';

const createZonedWorld = (...speedZones) =>
  polygonWorld({ bounds: { minX: -60, minY: -60, maxX: 60, maxY: 60 }, obstacles: [], speedZones });
const limits = { maxSpeed: 2, maxAcceleration: 1 };
const createStripZone = (from, to, ratio) => createBoxSpeedZone(from, -1, to, 1, ratio);

function findSpeedAtX(trajectory, x) {
  let [low, high] = [0, trajectory.duration];
  for (let iteration = 0; iteration < 60; iteration++) {
    const middle = (low + high) / 2;
    if (trajectory.at(middle).x < x) low = middle;
    else high = middle;
  }
  return trajectory.at(high).v;
}

function createRandomCase(random, kind) {
  const path = createRandomSegmentPath(random, { count: 6, turns: true });
  const positions = [0, 0.3, 0.35, 0.8].map((ratio) => path.at(ratio * path.length));
  return {
    path,
    world: createZonedWorld(...createRandomSpeedZones(random, positions)),
    own: {
      ...{
        maxSpeed: 2,
        maxReverseSpeed: 1,
        maxAcceleration: random.nextInRange(0.5, 2),
        maxBraking: random.nextInRange(0.5, 3),
      },
      ...(kind & 1 && { wheelbase: 1, maxSteeringRate: 2 }),
      ...(kind & 2 && { maxAngularAcceleration: 3 }),
      ...(kind & 4 && { maxJerk: random.nextInRange(1, 10) }),
    },
  };
}

describe('timePath', () => {
  it('returns the closed-form duration, as checkPath does', () => {
    const world = createZonedWorld(createStripZone(8, 12, 0.25), { ...createBoxObstacle(10, -1, 12, 1), maxSpeed: 1 });
    // Two ramps of 2 s and 2 m, two of 1.5 s and 1.875 m, 4 m at 0.5, and the rest at 2.
    const duration = 4 + 3 + 8 + (20 - 4 - 3.75 - 4) / 2;
    expect(timePath(createSegmentPath([[20]]), { ...limits, world }).duration).toBeCloseTo(duration, 9);
    const vehicle = { drive: 'differential', radius: 0.2, ...limits };
    expect(checkPath(world, createSegmentPath([[20]]), { vehicle }).duration).toBeCloseTo(duration, 9);
  });

  it.each([undefined, 2])('slows for a zone one micrometer thick, with a jerk limit of %s', (maxJerk) => {
    const world = createZonedWorld(createStripZone(5, 5 + 1e-6, 0.1));
    for (const curvature of [0, 0.03]) {
      const trajectory = timePath(createSegmentPath([[10, 0, curvature]]), { ...limits, maxJerk, world });
      expect(findSpeedAtX(trajectory, 5)).toBeCloseTo(0.2, 6);
    }
  });

  it('slows for an arc that touches a zone only between its endpoints', () => {
    const world = createZonedWorld(createBoxSpeedZone(3 - 1e-6, 0, 4, 6, 0.1));
    const points = timePath(createSegmentPath([[3 * Math.PI, 1 / 3]]), { ...limits, world }).sample(0.001);
    expect(points.find(({ y }) => y >= 3).v).toBeCloseTo(0.2, 9);
  });

  it("applies a zone's ratio to `maxReverseSpeed` in reverse", () => {
    const trajectory = timePath(createSegmentPath([[-10]]), {
      ...limits,
      maxReverseSpeed: 1,
      world: createZonedWorld(createStripZone(-20, 20, 0.5)),
    });
    expect(trajectory.at(5).v).toBe(-0.5);
  });

  it('respects every zone on random paths, under every kind of limit', () => {
    const random = new Random(2);
    let limitedCount = 0;
    for (let iteration = 0; iteration < 64; iteration++) {
      const { path, world, own: caseLimits } = createRandomCase(random, iteration);
      for (const point of timePath(path, { ...caseLimits, world }).sample(0.05)) {
        const topSpeed = point.direction === 1 ? 2 : 1;
        const limit = getSpeedLimit(world, point, topSpeed);
        if (Math.abs(point.v) > limit + 1e-7) expect.fail(`round ${iteration}: ${point.v} at ${point.t}`);
        if (limit < topSpeed && Math.abs(point.v) > limit - 1e-7) limitedCount++;
      }
    }
    expect(limitedCount).toBeGreaterThan(1000);
  });
});

describe('a start that is too fast for a zone', () => {
  const timeMovingStart = (world, overrides = {}) =>
    timePath(createSegmentPath([[20]]), { ...limits, startSpeed: 2, world, ...overrides });

  it.each([
    ['inside it', createStripZone(-1, 6, 0.25), 1.875],
    ['just before it', createStripZone(0.5, 6, 0.25), 1.875],
    ['before a thin one', createStripZone(1, 1.001, 0.25), 1.001],
  ])('brakes at the limit %s', (_, zone, brakingDistance) => {
    const trajectory = timeMovingStart(createZonedWorld(zone));
    for (const x of [0, brakingDistance / 2, brakingDistance])
      expect(findSpeedAtX(trajectory, x)).toBeCloseTo(Math.sqrt(4 - 2 * x), 4);
    expect(findSpeedAtX(trajectory, brakingDistance + 0.1)).toBeGreaterThan(Math.sqrt(4 - 2 * brakingDistance) - 1e-9);
  });

  it('still respects the zones that are feasible', () => {
    const world = createZonedWorld(createStripZone(0, 1, 0.5), createStripZone(2.5, 4, 0.1));
    expect(findSpeedAtX(timeMovingStart(world), 2.5)).toBeCloseTo(0.2, 9);
    const smooth = timeMovingStart(world, { maxJerk: 4 });
    expect([smooth.at(0).v, smooth.at(0.01).acceleration]).toEqual([2, -1]);
    expect(findSpeedAtX(smooth, 2.5)).toBeLessThan(0.2 + 1e-9);
  });

  it('is rejected only if the path itself is too short', () => {
    const world = createZonedWorld(createStripZone(0, 1, 0.5));
    expectRoadspanError(
      () => timePath(createSegmentPath([[0.5]]), { ...limits, startSpeed: 2, world }),
      'cannot-brake',
      /at most 1 /,
    );
  });

  it('is never rejected on random paths, and does not accelerate while above the limit', () => {
    const random = new Random(3);
    let overspeedCount = 0;
    for (let iteration = 0; iteration < 64; iteration++) {
      const { path, world, own: caseLimits } = createRandomCase(random, iteration);
      const startSpeed = 0.999 * path.segments[0].direction * computeMaxStartSpeed(path.segments, caseLimits);
      const points = timePath(path, { ...caseLimits, startSpeed, world }).sample(0.02);
      expect(Math.abs(points[0].v - startSpeed)).toBeLessThan(0.0021);
      points.slice(1).forEach((point, index) => {
        const speedChange = Math.abs(point.v) - Math.abs(points[index].v);
        if (speedChange < -0.02 * caseLimits.maxBraking - 1e-9)
          expect.fail(`round ${iteration} brakes too hard at ${point.t}`);
        if (Math.abs(point.v) <= getSpeedLimit(world, point, point.direction === 1 ? 2 : 1) + 1e-7) return;
        overspeedCount++;
        if (speedChange >= 0 || point.t > 6) expect.fail(`round ${iteration} does not brake at ${point.t}`);
      });
    }
    expect(overspeedCount).toBeGreaterThan(200);
  });
});

describe.each([1, -1])('a robot that follows the trajectory in gear %i', (gear) => {
  const world = createZonedWorld(
    ...[createStripZone(4, 7, 0.25), createStripZone(10, 10.2, 0.1)].flatMap((zone) => [
      zone,
      { ...zone, polygon: zone.polygon.map(([x, y]) => [-x, y]) },
    ]),
  );
  const trajectory = timePath(createSegmentPath([[gear * 15, 0.005]]), { ...limits, world });
  const computeMaxOverspeed = (samples) =>
    Math.max(...samples.map((each) => Math.abs(each.v) - getSpeedLimit(world, each, 2)));

  it.each([0.02, 0.1])('respects the zone limits with PurePursuit, at steps of %f s', (dt) => {
    const pursuit = new PurePursuit(trajectory, { lookahead: 0.3 });
    const samples = [];
    let [pose, time, previousSpeed] = [trajectory.path.start, 0, 0];
    for (let command; !(command = pursuit.update(pose, dt)).done && time < 60; time += dt) {
      expect(previousSpeed - Math.abs(command.v)).toBeLessThan(1.01 * dt);
      for (const ratio of [0, 0.5, 1])
        samples.push({ ...stepUnicycle(pose, command, ratio * dt || 1e-9), v: command.v });
      [pose, previousSpeed] = [stepUnicycle(pose, command, dt), Math.abs(command.v)];
    }
    expect(computeMaxOverspeed(samples)).toBeLessThan(1e-3);
    expect(time / trajectory.duration).toBeCloseTo(1, 1);
  });

  it.each([0.02, 0.1])('respects the zone limits with Tracker, at steps of %f s', (dt) => {
    const vehicle = { drive: 'differential', radius: 0.2, reverse: true, ...limits };
    const robot = new Simulator(trajectory.path.start, { vehicle });
    const run = simulateDrive(trajectory, new Tracker(trajectory, { vehicle }), robot, dt);
    expect(run.status).toBe('arrived');
    expect(computeMaxOverspeed(run.samples)).toBeLessThan(1e-3);
  });
});
