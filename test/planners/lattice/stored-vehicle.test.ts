// Threads run JavaScript, so these tests use the compiled package, which `npm test` builds first.
import { describe, expect, it, vi } from 'vitest';
import { createPlanner, deserializePlanner, polygonWorld, serializePlanner } from '../../../dist/index.js';
import { buildOnThreads, planBatch } from '../../../dist/node/index.js';
import { fromStoredPlanner, toStoredPlanner } from '../../../dist/io/storage/stored-planner.js';
import { toPlainJson } from '../../support/small-planners.js';
import { createRandomMap } from './support.js';

const vehicle = { drive: 'car', radius: 0.2, turningRadius: 0.4, reverse: true, margin: 0.02 };
const map = createRandomMap(3, { width: 61, height: 51, boxes: 3, resolution: 0.05 });
const yard = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 3.03, maxY: 2.5 }, obstacles: [] });

describe.each([
  ['lattice', map, { vehicle, cuspCost: 0.5 }],
  ['lattice', yard, { vehicle }],
  ['lattice', map, { margin: 0.1, cuspCost: 0.3, reverseCost: 2, steeringCost: 1.5 }],
  ['lattice-sg', map, { vehicle, bound: 4 }],
  ['lattice-scsg', map, { vehicle, bound: 20 }],
])('a stored %s with driving options (%#)', (name, world, options) => {
  const planner = createPlanner(name, world, options);

  it('deserializes with the same options and results', () => {
    const restored = deserializePlanner(serializePlanner(planner));
    expect(restored.options).toEqual(planner.options);
    expect(restored.options).toMatchObject(options);
    expect(restored.guarantee).toEqual(planner.guarantee);
    for (const { start, goal } of planner.sampleRandomQueries(3, 1)) {
      const [before, after] = [planner, restored].map((each) => each.plan({ ...start, x: start.x + 0.01 }, goal).path);
      expect(after.segments).toEqual(before.segments);
      expect(after.cost).toBe(before.cost);
    }
  });

  it('is rejected if its settings are corrupt', () => {
    const corruptions = [
      (settings) => delete settings.driving,
      (settings) => delete settings.driving.margin,
      (settings) => (settings.driving.margin = 0.5),
      (settings) => (settings.driving.steeringCost = 0),
      (settings) => (settings.driving.mobility.turningRadius = -1),
      (settings) => delete settings.driving.mobility.reverses,
      (settings) => delete settings.layout.cuspCost,
      (settings) => (settings.layout.cuspCost = -1),
      (settings) => (settings.layout.controlSet.resolution *= 1.2),
    ];
    const stored = toStoredPlanner(planner);
    for (const corruptSettings of corruptions) {
      const settings = structuredClone(stored.built.settings);
      corruptSettings(settings);
      const restorePlanner = () => fromStoredPlanner({ ...stored, built: { ...stored.built, settings } });
      expect(restorePlanner, String(corruptSettings)).toThrow(expect.objectContaining({ name: 'RoadspanError' }));
    }
  });
});

it("builds and queries a vehicle's subgoal graph on workers with the same results as on one thread", async () => {
  const options = { vehicle, bound: 20 };
  const [singleThreaded, planner] = [
    createPlanner('lattice-scsg', map, options),
    await buildOnThreads('lattice-scsg', map, { ...options, threads: 2 }),
  ];
  expect(Buffer.from(serializePlanner(planner)).equals(serializePlanner(singleThreaded))).toBe(true);

  const queries = planner.sampleRandomQueries(60, 2);
  // Block the main thread, so that the worker starts in time to take some queries.
  const mainThreadSpy = vi.spyOn(planner, 'plan').mockImplementation((...query) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return singleThreaded.plan(...query);
  });
  const results = await planBatch(planner, queries, { threads: 2 });
  expect(toPlainJson(results)).toEqual(toPlainJson(queries.map(({ start, goal }) => singleThreaded.plan(start, goal))));
  expect(mainThreadSpy.mock.calls.length).toBeLessThan(queries.length);
});
