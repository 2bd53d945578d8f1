// How planners handle keepout and speed zones.
import { describe, expect, it } from 'vitest';
import {
  checkPath,
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  PLANNER_NAMES,
  serializePlanner,
  timePath,
  updateWorld,
} from '../../src/index.js';
import { findFirstCollision } from '../support/oracle.js';
import { createBoxObstacle, createPose, createBoxWorld } from '../support/vehicles.js';
import { isInZone, createBoxSpeedZone } from '../support/zones.js';

const keepouts = [createBoxObstacle(9, 0, 11, 11)];
const worlds = {
  polygons: updateWorld(createBoxWorld(20, 20), { keepouts }),
  map: occupancyWorld({
    width: 20,
    height: 20,
    origin: [0, 0],
    blocked: new Uint8Array(400),
    unitless: true,
    keepouts,
  }),
};
const getOptions = (name) =>
  name === 'prm' ? { samples: 200 } : name === 'hybrid-astar' ? { vehicle: { drive: 'omni', radius: 0.1 } } : {};

// Subgoal graphs are slow to build, and lie on the same lattice as `lattice`.
describe.each(PLANNER_NAMES.filter((name) => !name.startsWith('lattice-')))('%s', (name) => {
  it('avoids a keepout zone, and reports an endpoint inside it', () => {
    const planner = createPlanner(name, worlds.map, getOptions(name));
    const { path } = planner.plan(createPose(3.5, 2.5, Math.PI / 2), createPose(16.5, 2.5, -Math.PI / 2));
    expect(findFirstCollision(createBoxWorld(20, 20, keepouts), { radius: 0 }, path)).toBeUndefined();
    expect(planner.plan(createPose(3.5, 2.5), createPose(10, 5)).reason).toMatch(
      /at the goal .* touches a keepout zone/,
    );
  });
});

it.each(['prm', 'astar', 'hybrid-astar'])('%s avoids a keepout zone among polygons, and names it', (name) => {
  const planner = createPlanner(name, worlds.polygons, getOptions(name));
  const { path } = planner.plan(createPose(3, 2), createPose(17, 2));
  expect(findFirstCollision(createBoxWorld(20, 20, keepouts), { radius: 0 }, path)).toBeUndefined();
  expect(planner.plan(createPose(3, 2), createPose(10, 5)).reason).toMatch(/touches a keepout zone/);
});

describe('a speed zone across the direct path', () => {
  // Straight through costs 12 + 4 / `share`. Around its corners costs 10 + 10 + 4 = 24, so they tie at a `share` of 1 /
  // 3.
  const [start, goal] = [createPose(2, 12), createPose(18, 12)];
  const createZoneWorld = (limit) =>
    updateWorld(createBoxWorld(20, 24), { speedZones: [{ ...createBoxObstacle(8, 4, 12, 20), ...limit }] });
  const entersZone = (world, path) => path.sample(0.02).some((point) => isInZone(world.speedZones[0], point));

  it.each([
    [0.4, true, 22],
    [0.28, false, 24],
  ])('of share %f is crossed by a plain prm: %s', (ratio, isCrossed, cost) => {
    const world = createZoneWorld({ share: ratio });
    const planner = createPlanner('prm', world, { samples: 1500, stretch: 1.05 });
    const { path } = planner.plan(start, goal);
    expect(entersZone(world, path)).toBe(isCrossed);
    expect(path.cost).toBeGreaterThan(cost - 1e-6);
    expect(path.cost).toBeLessThan(1.02 * cost);
    expect(deserializePlanner(serializePlanner(planner)).plan(start, goal).path.cost).toBe(path.cost);
  });

  it.each([
    [0.5, true, []],
    [0.25, false, []],
    [0.25, false, [{ circle: [5, 12], radius: 0.1 }]],
  ])('with a speed limit of %f is crossed by a vehicle with a maximum speed of 1: %s', (maxSpeed, isCrossed, add) => {
    const vehicle = { drive: 'differential', radius: 0.2, maxSpeed: 1, maxAcceleration: 4 };
    const world = updateWorld(createZoneWorld({ maxSpeed }), { add });
    const { path } = createPlanner('prm', world, { vehicle, samples: 1000 }).plan(start, goal);
    expect(entersZone(world, path)).toBe(isCrossed);
    expect(checkPath(world, path, { vehicle }).duration).toBeLessThan(1.1 * Math.min(24, 12 + 4 / maxSpeed));
  });

  it.each(['hybrid-astar', 'rrt-connect'])('is crossed by %s only if that is faster', (name) => {
    const vehicle = { drive: 'differential', radius: 0.2, maxSpeed: 1, maxAcceleration: 4 };
    for (const maxSpeed of [0.45, 0.25]) {
      const world = createZoneWorld({ maxSpeed });
      const { path } = createPlanner(name, world, { vehicle }).plan(start, goal);
      expect(checkPath(world, path, { vehicle }).duration).toBeLessThan(1.07 * Math.min(24, 12 + 4 / maxSpeed));
    }
  });

  it('affects an updated planner that was built without it', () => {
    const world = createZoneWorld({ share: 0.1 });
    const plain = createPlanner('prm', createBoxWorld(20, 24), { samples: 300 });
    const slowed = plain.updated(world);
    expect(entersZone(world, slowed.plan(start, goal).path)).toBe(false);
    expect(slowed.updated(plain.world).plan(start, goal).path.cost).toBeCloseTo(16, 6);
  });
});

it.each([
  [0.5, false],
  [50, true],
])('counts the braking for a thin zone: at an acceleration of %f it is crossed: %s', (maxAcceleration, isCrossed) => {
  // Stopping from 2 m/s and accelerating again loses 8 m at 0.5 m/s², and 8 cm at 50 m/s². The detour is about 1 m
  // longer.
  const vehicle = { drive: 'car', radius: 0.2, turningRadius: 0.5, maxSpeed: 2, maxAcceleration };
  const world = updateWorld(createBoxWorld(24, 12), { speedZones: [createBoxSpeedZone(12, 3, 12.001, 9, 0.05)] });
  const { path } = createPlanner('prm', world, { vehicle, samples: 800 }).plan(createPose(2, 6), createPose(22, 6));
  const middle = timePath(path, { vehicle, world })
    .sample(0.001)
    .find(({ x }) => x >= 12);
  expect(middle.v < 1).toBe(isCrossed);
});

it('does not weave along the stepped edge of a zone', () => {
  const steps = Array.from({ length: 120 }, (_, step) =>
    createBoxSpeedZone(4 + step / 10, 0, 4.1 + step / 10, 4 + step / 20, 0.2),
  );
  const world = updateWorld(createBoxWorld(20, 14), { speedZones: steps });
  const vehicle = { drive: 'differential', radius: 0.2, maxSpeed: 1, maxAcceleration: 1, maxAngularAcceleration: 2 };
  const along = Math.atan(0.5);
  const { path } = createPlanner('prm', world, { vehicle, samples: 800 }).plan(
    createPose(2, 2.9, along),
    createPose(18, 10.9, along),
  );
  const { turning, duration } = checkPath(world, path, { vehicle });
  expect(turning).toBeLessThan(0.6);
  expect(duration).toBeLessThan(1.02 * (Math.hypot(16, 8) + 1));
});
