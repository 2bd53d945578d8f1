import { describe, expect, test } from 'vitest';
import { createPlanner } from '../../../src/planners/table.js';
import { CAR, FORWARD_ONLY, createRandomMap, ReferenceLattice } from './support.js';

const ORIGIN = { x: -0.5, y: -0.5, theta: 0 };
const toKey = ({ x, y, theta }) => [x, y, Math.cos(theta), Math.sin(theta)].map((v) => Math.round(v * 1e6) + 0).join();

describe.each(['lattice', 'lattice-scsg', 'lattice-sg'])('the reachable set of %s', (name) => {
  const options = name === 'lattice' ? {} : { bound: 5 };

  test.each([
    ['a car', { primitives: CAR }],
    ['a car with gears', { primitives: CAR, cuspCost: 2 }],
    ['a car that cannot reverse', { primitives: FORWARD_ONLY }],
  ])('matches Dijkstra, ordered by goal distance, for %s', (_, set) => {
    const map = createRandomMap(3, { width: 14, height: 12, boxes: 7, origin: ORIGIN });
    const planner = createPlanner(name, map, { ...options, ...set });
    const reference = new ReferenceLattice(map, set.primitives);
    for (const { start, goal: near, costs } of reference.sampleQueries(1, 4, 1)) {
      const goal = { x: 2 * near.x - 7.3, y: near.y + 0.2 };
      const poses = [...planner.iterateReachablePoses(start, goal, {})];
      const expected = reference.poses.filter((_, state) => costs[state] < Infinity);
      expect(poses.map(toKey).sort()).toEqual(expected.map(toKey).sort());
      const distances = poses.map(({ x, y }) => Math.hypot(x - goal.x, y - goal.y));
      expect(distances.filter((distance, index) => distance < distances[index - 1] - 1e-9)).toEqual([]);
      for (const pose of poses.slice(0, 5)) expect(planner.plan(start, pose).status).toBe('solved');
    }
  });

  test('is empty for a blocked start, unless startTolerance moves it', () => {
    const map = createRandomMap(3, { width: 14, height: 12, boxes: 7, origin: ORIGIN });
    const planner = createPlanner(name, map, { ...options, primitives: CAR });
    const cell = map.blocked.indexOf(1);
    const [start, goal] = [
      { x: cell % 14, y: Math.floor(cell / 14), theta: 0 },
      { x: 7, y: 6 },
    ];
    expect([...planner.iterateReachablePoses(start, goal, {})]).toEqual([]);
    expect([...planner.iterateReachablePoses({ ...start, x: -9 }, goal, { startTolerance: 20 })]).toEqual([]);
    const [first] = planner.iterateReachablePoses(start, goal, { startTolerance: 3 });
    expect(planner.plan(start, first, { startTolerance: 3 }).status).toBe('solved');
  });
});
