import { expect, test } from 'vitest';
import { createPlanner, updateWorld } from '../../../src/index.js';
import { planBatch } from '../../../src/node/index.js';
import { expectRoadspanError } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import { createBox, generateEditedWorlds, createPolygonRooms, createRoomsMap } from './edits.js';
import { expectMatchesDijkstra } from './support.js';

const NAMES = ['astar', 'ssg'];

test.each(NAMES)('%s is optimal with per-query obstacles, and does not retain them', (name) => {
  const map = createRoomsMap(40, 30);
  const planner = createPlanner(name, map);
  for (const { added: obstacles = [] } of generateEditedWorlds(map, 3, 8)) {
    const plannerWithObstacles = { plan: (start, goal) => planner.plan(start, goal, { obstacles }) };
    expectMatchesDijkstra(plannerWithObstacles, updateWorld(map, { add: obstacles }), { starts: 1, goals: 20 });
  }
  expectMatchesDijkstra(planner, map, { starts: 1 });
});

test.each([
  ['a map', createRoomsMap(60, 60, { resolution: 0.25 })],
  ['polygons', createPolygonRooms()],
])('keeps endpoint connections, shortened lines and post-processed paths clear of obstacles, on %s', (_, world) => {
  const robot = { radius: 0.2 };
  const obstacles = [{ circle: [2, 2], radius: 0.3 }];
  const [start, goal] = [{ x: 0.6, y: 2.1, theta: 0 }, { x: 3.1, y: 1.9, theta: 0 }]; // prettier-ignore
  const obstacleWorld = { kind: 'polygons', bounds: world.bounds, obstacles };
  for (const options of [{ robot, smooth: true, exactEnds: true }, { vehicle: { drive: 'differential', ...robot } }]) {
    const planner = createPlanner('astar', world, { ...options, resolution: 0.25 });
    expect(findFirstCollision(obstacleWorld, robot, planner.plan(start, goal).path)).toBeDefined();
    const { path } = planner.plan(start, goal, { obstacles });
    expect(path.end).toMatchObject({ x: goal.x, y: goal.y });
    for (const checkedWorld of [world, obstacleWorld])
      expect(findFirstCollision(checkedWorld, robot, path)).toBeUndefined();
    expect(planner.plan(start, { x: 2, y: 2 }, { obstacles }).status).toBe('goal-blocked');
  }
});

test.each(NAMES)('%s accepts obstacles out of bounds, covering the world, and mutated in place', (name) => {
  for (const world of [createRoomsMap(15, 15), createPolygonRooms()]) {
    const planner = createPlanner(name, world, { resolution: 1 });
    const planWithObstacles = (...obstacles) => planner.plan({ x: 0, y: 3 }, { x: 3, y: 3 }, { obstacles });
    expect(planWithObstacles(createBox(100, 100, 1, 1)).path.length).toBe(3);
    expect(planWithObstacles(createBox(1.6, -50, 0.1, 100)).status).toBe('no-path');
    expect(planWithObstacles(createBox(-50, -50, 100, 100)).status).toBe('start-blocked');
    const moving = { circle: [3, 10], radius: 0.2 };
    expect(planWithObstacles(moving).status).toBe('solved');
    moving.circle[1] = 3;
    expect(planWithObstacles(moving).status).toBe('goal-blocked');
  }
});

test('accepts obstacles in a batch', async () => {
  const queries = [{ start: { x: 0, y: 3 }, goal: { x: 4, y: 3 } }];
  const planner = createPlanner('astar', createRoomsMap(15, 15), { connectivity: 4 });
  const [{ path }] = await planBatch(planner, queries, { obstacles: [{ circle: [2, 3], radius: 0.2 }], threads: 1 });
  expect(path.length).toBe(6);
});

test('rejects an invalid obstacle, and any obstacle in a planner without repair', () => {
  const createPlanCall = (name, obstacles) => () =>
    createPlanner(name, createRoomsMap(9, 9)).plan({ x: 0, y: 0 }, { x: 1, y: 1 }, { obstacles });
  expectRoadspanError(createPlanCall('astar', [{ circle: [1, 1] }]), 'invalid-argument', /radius/);
  expectRoadspanError(
    createPlanCall('tsg', [createBox(3, 3, 1, 1)]),
    'unknown-option',
    /tsg .*`obstacles`.*astar or ssg/,
  );
});
