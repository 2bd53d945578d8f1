import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { checkPath, createPlanner, generateControlSet, polygonWorld } from '../../../src/index.js';
import { createMap } from '../grid/support.js';
import { expectDrivable, computeAngleDifference } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { CAR, FORWARD_ONLY, createRandomMap, TURN_IN_PLACE } from './support.js';

function expectExact(result, world, robot, start, goal) {
  expect(result.reason).toBeUndefined();
  const { path } = result;
  for (const [actual, expected] of [
    [path.start, start],
    [path.end, goal],
  ]) {
    expect(Math.hypot(actual.x - expected.x, actual.y - expected.y)).toBeLessThan(1e-9);
    expect(computeAngleDifference(actual.theta, expected.theta ?? actual.theta)).toBeCloseTo(0, 8);
  }
  expect(findFirstCollision(world, robot, path)).toBeUndefined();
  expect(checkPath(world, path, { robot }).ok).toBe(true);
}

const PLANNERS = [
  ['lattice', {}],
  ['lattice-sg', { bound: 5, landmarks: 0 }],
  ['lattice-scsg', { bound: 16, landmarks: 0 }],
];

describe.each(PLANNERS)('exact endpoints of %s', (name, options) => {
  it('connect to and from a pose beside a rotated table', () => {
    const toWorldPoint = (x, y) => [
      1.6 + Math.cos(0.2) * x - Math.sin(0.2) * y,
      0.4 + Math.sin(0.2) * x + Math.cos(0.2) * y,
    ];
    const world = polygonWorld({
      bounds: { minX: 0, minY: 0, maxX: 3.2, maxY: 2 },
      obstacles: [
        { polygon: [toWorldPoint(-0.7, -1), toWorldPoint(0.7, -1), toWorldPoint(0.7, 0), toWorldPoint(-0.7, 0)] },
      ],
    });
    const robot = {
      footprint: [
        [0.445, 0.29],
        [-0.445, 0.29],
        [-0.445, -0.29],
        [0.445, -0.29],
      ],
    };
    const primitives = generateControlSet({ resolution: 0.05, turningRadius: 0.3, headings: 8, reverse: true });
    const planner = createPlanner(name, world, { robot, primitives, ...options });
    const [x, y] = toWorldPoint(0, 0.39);
    const [nearTable, farPose] = [
      { x, y, theta: 0.2 },
      { x: 0.725, y: 1.425, theta: 0 },
    ];
    expect([planner.plan(nearTable, farPose).status, planner.plan(farPose, nearTable).status]).toEqual([
      'start-blocked',
      'goal-blocked',
    ]);
    for (const [start, goal] of [
      [nearTable, farPose],
      [farPose, nearTable],
      [farPose, { x, y }],
      [nearTable, { x: toWorldPoint(0.1, 0.39)[0], y: toWorldPoint(0.1, 0.39)[1], theta: 0.2 }],
    ]) {
      const result = planner.plan(start, goal, { exactEnds: true });
      expectExact(result, world, robot, start, goal);
      expectDrivable(result.path, 0.3);
      expect(result.path.length).toBeLessThan(4);
    }
  });

  it.each([
    ['a car', CAR],
    ['a car that cannot reverse', FORWARD_ONLY],
    ['a robot that spins', TURN_IN_PLACE],
  ])('are exact and collision-free for %s if the snapped query fails', (_, primitives) => {
    const robot = { radius: 0.7 };
    const map = createRandomMap(5, { width: 24, height: 20, boxes: 6 });
    const planner = createPlanner(name, map, { robot, primitives, ...options });
    const reference = createPlanner('lattice', map, { robot, primitives });
    const random = new Random(6);
    const connectedPose = planner.sampleRandomQueries(1, 1)[0].start;
    let recoveredCount = 0;
    for (let run = 0; run < 240; run++) {
      const pose = { x: random.nextInRange(0, 23), y: random.nextInRange(0, 19), theta: random.nextInRange(-3, 3) };
      const [start, goal] = run % 2 ? [pose, connectedPose] : [connectedPose, pose];
      if (planner.plan(start, goal).status === 'solved') continue;
      const result = planner.plan(start, goal, { exactEnds: true });
      expect(result.status).toBe(reference.plan(start, goal, { exactEnds: true }).status);
      if (computeOracleClearance(map, robot, pose) <= 0) expect(result.status).not.toBe('solved');
      if (result.status !== 'solved') continue;
      expectExact(result, map, robot, start, goal);
      recoveredCount++;
    }
    expect(recoveredCount).toBeGreaterThan(3);
  });

  it('connect directly in a corridor that has no free state', () => {
    const [map, robot] = [createMap(30, 12, (_, y) => y !== 5 && y !== 6), { radius: 0.9 }];
    const [start, goal] = [
      { x: 10, y: 5.5, theta: 0 },
      { x: 14, y: 5.5, theta: 0 },
    ];
    const result = createPlanner(name, map, { robot, primitives: CAR, exactEnds: true, ...options }).plan(start, goal);
    expectExact(result, map, robot, start, goal);
    expect(result.path.length).toBeCloseTo(4);
  });
});
