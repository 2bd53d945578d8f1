import { expect, test } from 'vitest';
import { createPlanner, polygonWorld } from '../../../src/index.js';

test('returns a path at the start for nearly coincident endpoints', () => {
  const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 12, maxY: 12 }, obstacles: [] });
  const planner = createPlanner('lattice', world, { resolution: 0.5, robot: { radius: 0.3 }, exactEnds: true });
  // Both endpoints are free, but the center of their cell is not.
  const start = { x: 11.6, y: 6.1, theta: Math.PI / 2 };
  const result = planner.plan(start, { ...start, theta: start.theta - 5e-12 });
  expect(result.path.start).toEqual(start);
  expect(result.goalOffset.distance).toBe(0);
});

test.each([
  [0.25, 'solved'],
  [0.25 - 1e-7, 'start-blocked'],
])('moves a start at x = %s by at most `startTolerance`', (x, status) => {
  const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 12, maxY: 12 }, obstacles: [] });
  const planner = createPlanner('lattice', world, { resolution: 0.5, robot: { radius: 0.3 } });
  expect(planner.plan({ x, y: 6.25 }, { x: 6.25, y: 6.25 }, { startTolerance: 0.5 }).status).toBe(status);
});
