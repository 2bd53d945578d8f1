// RRT-Connect in planar worlds, checked against the collision oracle and known shortest paths.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import {
  createPlanner,
  createRrtConnect,
  deserializePlanner,
  dubinsPath,
  serializePlanner,
} from '../../../src/index.js';
import { expectDrivable, expectRoadspanError, computeAngleDifference } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  computeMinClearance,
  createPose,
  createRectangle,
  VEHICLES,
  createBoxWorld,
} from '../../support/vehicles.js';

const BODY = { footprint: createRectangle(0.6, 0.3) };
const SPACES = [
  ['r2', { robot: { radius: 0.2 } }],
  ['se2', { robot: BODY }],
  ['dubins', { robot: BODY, turningRadius: 0.3 }],
  ['reeds-shepp', { robot: BODY, turningRadius: 0.8 }],
];
const WALLED = createBoxWorld(10, 6, [createBoxObstacle(4.9, 0, 5.1, 4)]);
const SPLIT = createBoxWorld(10, 6, [createBoxObstacle(4.9, -1, 5.1, 7)]);
const [LEFT, RIGHT] = [createPose(2, 1), createPose(8, 1)];

function expectSamePose(reached, expected) {
  expect(Math.hypot(reached.x - expected.x, reached.y - expected.y)).toBeLessThan(1e-9);
  expect(Math.abs(computeAngleDifference(reached.theta, expected.theta))).toBeLessThan(1e-9);
}

function sampleClearPoses(count) {
  const random = new Random(3);
  const poses = [];
  while (poses.length < count) {
    const item = createPose(random.nextInRange(0, 10), random.nextInRange(0, 8), random.nextInRange(-3, 3));
    if (computeOracleClearance(CLUTTERED_WORLD, { radius: 0 }, item, 2) > 1) poses.push(item);
  }
  return poses;
}

describe.each(SPACES)('in %s', (space, options) => {
  const createTestPlanner = (world, overrides = {}) => createRrtConnect(world, { space, ...options, ...overrides });

  it('connects the exact endpoints by a free path, whose cost shortcutting and improvement never increase', () => {
    const poses = sampleClearPoses(9);
    const planners = [{ smooth: false }, {}, { improveSamples: 100 }].map((overrides) =>
      createTestPlanner(CLUTTERED_WORLD, overrides),
    );
    poses.slice(1).forEach((goal, query) => {
      const paths = planners.map((planner) => planner.plan(poses[query], goal).path);
      for (const path of paths) {
        expect(findFirstCollision(CLUTTERED_WORLD, options.robot, path)).toBeUndefined();
        if (options.turningRadius) expectDrivable(path, options.turningRadius);
        expectSamePose(path.start, space === 'r2' ? { ...poses[query], theta: path.start.theta } : poses[query]);
        expectSamePose(path.end, space === 'r2' ? { ...goal, theta: path.end.theta } : goal);
      }
      expect(paths[1].cost).toBeLessThanOrEqual(paths[0].cost + 1e-9);
      expect(paths[2].cost).toBeLessThanOrEqual(paths[1].cost + 1e-9);
    });
  });

  it('returns the same result for a seed, regardless of earlier queries and after saving', () => {
    const planner = createTestPlanner(WALLED, { improveSamples: 60 });
    const first = JSON.stringify(planner.plan(LEFT, RIGHT));
    planner.plan(RIGHT, LEFT);
    expect(JSON.stringify(planner.plan(LEFT, RIGHT))).toBe(first);
    expect(JSON.stringify(deserializePlanner(serializePlanner(planner)).plan(LEFT, RIGHT))).toBe(first);
    expect(JSON.stringify(createTestPlanner(WALLED, { improveSamples: 60, seed: 2 }).plan(LEFT, RIGHT))).not.toBe(
      first,
    );
  });

  it('stops at its sample limit or time limit if the goal is unreachable', () => {
    const result = createTestPlanner(SPLIT, { samples: 400 }).plan(LEFT, RIGHT);
    expect(result).toMatchObject({
      status: 'no-path',
      proven: false,
      reason: expect.stringMatching(/400 samples.*`samples`/),
    });
    expect(createTestPlanner(SPLIT, { samples: 1e7 }).plan(LEFT, RIGHT, { timeLimit: 0.01 }).status).toBe('timeout');
  });

  it('handles degenerate endpoints', () => {
    const planner = createTestPlanner(WALLED);
    expect(planner.plan(LEFT, LEFT).path.length).toBe(0);
    expect(planner.plan(LEFT, createPose(2 + 1e-9, 1)).path.length).toBeLessThan(1e-6);
    expect(planner.plan(createPose(5, 1), RIGHT).status).toBe('start-blocked');
    expect(planner.plan(LEFT, createPose(5, 1)).status).toBe('goal-blocked');
    expect(planner.plan(LEFT, createPose(50, 1)).status).toBe('out-of-bounds');
  });

  it('chooses the reachable goal, and the near side of a goal region', () => {
    const planner = createTestPlanner(createBoxWorld(10, 6, [...SPLIT.obstacles, createBoxObstacle(0, 2.5, 3, 2.7)]));
    expect(planner.plan(LEFT, [RIGHT, createPose(5, 1), createPose(1.5, 4.5, 3)]).goalIndex).toBe(2);
    const near = planner.plan(createPose(1, 4.5), { x: 5.6, y: 1 }, { goalTolerance: 1.3 });
    expect(near.path.end.x).toBeLessThan(4.9);
    expect(Math.hypot(near.path.end.x - 5.6, near.path.end.y - 1)).toBeLessThanOrEqual(1.3 + 1e-9);
  });

  it('moves a blocked start within its tolerance', () => {
    const { path, startOffset } = createTestPlanner(WALLED).plan(createPose(4.95, 1, 1.5), RIGHT, {
      startTolerance: 1,
    });
    expect(findFirstCollision(WALLED, options.robot, path)).toBeUndefined();
    expect(startOffset.distance).toBeGreaterThan(0.1);
    expect(startOffset.distance).toBeLessThanOrEqual(1);
  });

  it('avoids extra obstacles, for that query alone', () => {
    const planner = createTestPlanner(createBoxWorld(10, 6));
    const { path } = planner.plan(LEFT, RIGHT, { obstacles: WALLED.obstacles });
    expect(findFirstCollision(WALLED, options.robot, path)).toBeUndefined();
    expect(planner.plan(LEFT, RIGHT).path.length).toBeCloseTo(6, 9);
  });
});

it('returns the shortest curve where it is free, with no sample drawn', () => {
  const [start, goal] = [createPose(3, 3, 1), createPose(7, 3, -2)];
  const result = createPlanner('rrt-connect', createBoxWorld(10, 6), { space: 'dubins' }).plan(start, goal);
  expect(result.path.length).toBeCloseTo(dubinsPath(start, goal, 1).length, 9);
  expect(result.expanded).toBe(0);
});

it('prefers a near, occluded goal to a far, visible one', () => {
  const planner = createRrtConnect(createBoxWorld(30, 6, [{ circle: [3, 3], radius: 0.5 }]));
  expect(planner.plan(createPose(2, 3), [createPose(0.1, 5.9), createPose(4, 3)]).goalIndex).toBe(1);
});

it('finds the short path through a slit with `improveSamples`, which the first path often misses', () => {
  const world = createBoxWorld(20, 20, [createBoxObstacle(9.9, -1, 10.1, 6.9), createBoxObstacle(9.9, 7.1, 10.1, 16)]);
  const shortest = 2 * Math.hypot(4.9, 2.9) + 0.2;
  const getPathLengths = (improveSamples) =>
    [1, 2, 3, 4, 5].map(
      (seed) =>
        createRrtConnect(world, { seed, improveSamples }).plan(createPose(5, 10), createPose(15, 10)).path.length,
    );
  expect(Math.max(...getPathLengths(0))).toBeGreaterThan(1.2 * shortest);
  for (const length of getPathLengths(3000)) {
    expect(length).toBeGreaterThanOrEqual(shortest);
    expect(length).toBeLessThan(1.005 * shortest);
  }
});

it('leaves a small room in a large world by its door', () => {
  const room = [
    createBoxObstacle(49, 49, 53, 49.1),
    createBoxObstacle(49, 52.9, 53, 53),
    createBoxObstacle(52.9, 49, 53, 53),
  ];
  const world = createBoxWorld(300, 300, [
    ...room,
    createBoxObstacle(49, 49, 49.1, 50.6),
    createBoxObstacle(49, 51.4, 49.1, 53),
  ]);
  const { path } = createRrtConnect(world, { robot: { radius: 0.3 } }).plan(createPose(52, 52), createPose(200, 60));
  expect(findFirstCollision(world, { radius: 0.3 }, path, 0.1)).toBeUndefined();
});

it('reports which endpoint is enclosed', () => {
  const planner = createRrtConnect(WALLED, { space: 'dubins', robot: { radius: 0.2 }, samples: 300 });
  expect(planner.plan(createPose(4.7 - 1e-7, 1), RIGHT).reason).toMatch(/away from the start.*`turningRadius`/);
  expect(planner.plan(LEFT, createPose(5.3 + 1e-7, 1)).reason).toMatch(/into the goal/);
});

describe('with a vehicle', () => {
  it.each(Object.entries(VEHICLES))('returns a post-processed path that keeps the margin for %s', (_, vehicle) => {
    const [start, goal] = [createPose(1.5, 1.5, 1), createPose(8.5, 1.5, -1)];
    const planner = createPlanner('rrt-connect', CLUTTERED_WORLD, { vehicle });
    const { path } = planner.plan(start, goal);
    expectSamePose(path.start, start);
    expectSamePose(path.end, goal);
    expect(computeMinClearance(CLUTTERED_WORLD, vehicle, path)).toBeGreaterThan(vehicle.margin ?? 0);
    expect(path.cost).toBeLessThan(planner.plan(start, goal, { smooth: false }).path.cost);
    if (!vehicle.reverse) expect(path.segments.every(({ direction }) => direction > 0)).toBe(true);
    const improved = createPlanner('rrt-connect', CLUTTERED_WORLD, { vehicle, improveSamples: 100 }).plan(start, goal);
    expect(improved.path.cost).toBeLessThanOrEqual(path.cost);
  });

  it('keeps the full margin while passing an unused goal that is inside the margin', () => {
    const options = { robot: { radius: 0.2 }, margin: 0.3 };
    const world = createBoxWorld(10, 6, [createBoxObstacle(4.9, 0, 5.1, 3), createBoxObstacle(4.9, 3.7, 5.1, 4.5)]);
    // The second goal lies in a slot that is too narrow for the margin, on the short way to the first.
    const goals = [createPose(5.9, 3.35), createPose(5, 3.35)];
    for (let seed = 1; seed <= 10; seed++) {
      const { path, goalIndex } = createRrtConnect(world, { ...options, seed, smooth: false }).plan(
        createPose(2, 0.6),
        goals,
      );
      expect(computeMinClearance(world, options.robot, path)).toBeGreaterThan(goalIndex === 0 ? 0.3 : 0.149);
    }
  });

  it('parks a car in a gap little longer than it, and gets out again', () => {
    const street = createBoxWorld(20, 7, [createBoxObstacle(0, 0, 7, 2), createBoxObstacle(12, 0, 20, 2)]);
    const vehicle = { drive: 'car', footprint: createRectangle(4, 1.7, 0.8), turningRadius: 4, reverse: true };
    const [road, bay] = [createPose(3, 4), createPose(8.3, 1.05)];
    const planner = createPlanner('rrt-connect', street, { vehicle });
    for (const { path } of [planner.plan(road, bay), planner.plan(bay, road)]) {
      expect(findFirstCollision(street, vehicle, path)).toBeUndefined();
    }
  });
});

it('rejects unknown and invalid options', () => {
  expectRoadspanError(() => createRrtConnect(WALLED, { spanner: 'none' }), 'unknown-option', /rrt-connect.*`spanner`/);
  expectRoadspanError(() => createRrtConnect(WALLED, { improveSamples: -1 }), 'invalid-argument', /`improveSamples`/);
  expectRoadspanError(() => createRrtConnect(WALLED, { space: 'se3' }), 'invalid-argument', /world of meshes/);
});
