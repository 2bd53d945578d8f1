import { expect, test, vi } from 'vitest';
import { asciiWorld, createPlanner } from '../../../dist/index.js';
import { planBatch } from '../../../dist/node/index.js';

test('worker threads return the same post-processed paths as the planner', async () => {
  const world = asciiWorld(['........', '...#....', '...#....', '........', '........']);
  const planner = createPlanner('hub-labels', world, { vehicle: { drive: 'omni', radius: 0.2, margin: 0.1 } });
  const queries = Array.from({ length: 16 }, (_, i) => ({
    start: { x: 0.4, y: 1 + i / 8, theta: i },
    goal: { x: 6.3, y: 3, theta: -i },
  }));
  const expected = queries.map(({ start, goal }) => planner.plan(start, goal));
  expect(new Set(expected.map(({ status }) => status))).toEqual(new Set(['solved']));
  const planOriginal = planner.plan.bind(planner);
  // Slow down the main thread, so that the worker receives some queries.
  const planSpy = vi.spyOn(planner, 'plan').mockImplementation((...query) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return planOriginal(...query);
  });
  const results = await planBatch(planner, queries, { threads: 2 });
  expect(planSpy.mock.calls.length).toBeLessThan(queries.length);
  expect(JSON.parse(JSON.stringify(results))).toEqual(JSON.parse(JSON.stringify(expected)));
}, 30_000);
