import { expect, it } from 'vitest';
import { createPrm, polygonWorld } from '../../../src/index.js';
import { findFirstCollision } from '../../support/oracle.js';

const bounds = { minX: 0, minY: 0, maxX: 20, maxY: 10 };
const createWall = (from, to) => ({
  polygon: [
    [9.8, from],
    [10.2, from],
    [10.2, to],
    [9.8, to],
  ],
});
const obstacles = [createWall(-1, 7), createWall(7.7, 11)];
const robot = { radius: 0.3 };
const [start, goal] = [2, 18].map((x) => ({ x, y: 2, theta: 0 }));

it.each([
  ['r2', 'greedy'],
  ['r2', 'wss'],
  ['r2', 'wss-paper'],
  ['r2', 'none'],
  ['se2', 'greedy'],
  ['dubins', 'directed'],
  ['reeds-shepp', 'greedy'],
])('grows through a door that extra obstacles leave, in %s with %s', (space, spanner) => {
  const planner = createPrm(polygonWorld({ bounds, obstacles: [] }), { space, spanner, robot, samples: 5 });
  expect(planner.plan(start, goal, { obstacles }).status).toBe('no-path');
  const controller = new AbortController();
  const onProgress = () => planner.stats.vertices > 10_000 && controller.abort();
  const { path } = planner.growUntilSolved(start, goal, {
    obstacles,
    timeLimit: 100,
    onProgress,
    signal: controller.signal,
  });
  expect(findFirstCollision(polygonWorld({ bounds, obstacles }), robot, path)).toBeUndefined();
  expect(planner.plan(start, goal, { obstacles }).path.length).toBe(path.length);
  expect(planner.plan(start, goal).path.length).toBeCloseTo(16, 9);
});
