import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { asciiWorld, createPlanner } from '../../../src/index.js';
import { filterPlannerNames } from '../../../src/planners/table.js';
import { createBox, createPolygonRooms } from './edits.js';
import { runDijkstra, listFreeCells, createNoiseMap } from './support.js';

const GRIDS = filterPlannerNames((row) => row.family === 'grid');
const computeDistance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

test.each(GRIDS)('%s lists every cell that Dijkstra reaches, nearest to the goal first', (name) => {
  const map = createNoiseMap(4, 17, 13, 0.35);
  const planner = createPlanner(name, map);
  const random = new Random(1);
  for (const start of listFreeCells(map).filter((_, index) => index % 20 === 0)) {
    const goal = { x: 30 * random.next() - 7, y: 26 * random.next() - 7 };
    const costs = runDijkstra(map, start);
    const reached = listFreeCells(map).filter(({ x, y }) => costs[y * map.width + x] < Infinity);
    expect([...planner.iterateReachablePoses(start, goal, {})]).toEqual(
      reached.sort((a, b) => computeDistance(a, goal) - computeDistance(b, goal)),
    );
  }
});

test('lists nothing from an unusable start, unless startTolerance moves it', () => {
  const planner = createPlanner('astar', asciiWorld(['..##.']));
  const listReachableXs = (start, options = {}) =>
    [...planner.iterateReachablePoses(start, { x: 9, y: 0 }, options)].map(({ x }) => x);
  expect([listReachableXs({ x: 2, y: 0 }), listReachableXs({ x: -9, y: 0 })]).toEqual([[], []]);
  expect(listReachableXs({ x: 2, y: 0 }, { startTolerance: 1 })).toEqual([1, 0]);
});

test.each([
  { robot: { radius: 0.3 }, exactEnds: true },
  { robot: { radius: 0.2 }, margin: 0.2 },
  { vehicle: { drive: 'differential', radius: 0.2, margin: 0.2 } },
])('lists only plannable poses, from a start beside a wall with the door closed: %j', (options) => {
  const planner = createPlanner('astar', createPolygonRooms(), { ...options, resolution: 0.25 });
  const [start, query] = [{ x: 4.68, y: 3, theta: 2 }, { obstacles: [createBox(4.9, 5.9, 0.5, 1.7)] }];
  const poses = [...planner.iterateReachablePoses(start, { x: 9, y: 7 }, query)];
  expect(poses[0].x).toBeGreaterThan(4);
  expect(poses.filter(({ x }) => x > 5)).toEqual([]);
  for (const pose of [poses[0], poses[1], poses[40], poses.at(-1)]) {
    expect(planner.plan(start, pose, query).status).toBe('solved');
  }
});
