// Threads run JavaScript, so these tests use the compiled package, which `npm test` builds first.
import { expect, it, vi } from 'vitest';
import { packResults, unpackResults } from '../../dist/core/packed-results.js';
import { createPlanner } from '../../dist/index.js';
import { loadPlanner, loadWorld, planBatch, savePlanner } from '../../dist/node/index.js';
import { createTempDirectory } from '../support/command.js';
import { toPlainJson, SMALL_PLANNERS, smallPolygonWorld, createSmallQueries } from '../support/small-planners.js';
import { createPose, createBoxWorld } from '../support/vehicles.js';

const queries = createSmallQueries(60);

/**
 * Delays each query on the main thread, so that a worker starts and claims the rest. The returned spy counts
 * main-thread queries.
 */
function delayMainThread(planner) {
  const plan = planner.plan.bind(planner);
  return vi.spyOn(planner, 'plan').mockImplementation((...query) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return plan(...query);
  });
}

it.each(SMALL_PLANNERS)(
  '%s returns the same results in order on two threads as on one',
  async (_, name, world, options) => {
    const planner = createPlanner(name, world, options);
    const expected = queries.map(({ start, goal }) => toPlainJson(planner.plan(start, goal)));
    const mainThreadSpy = delayMainThread(planner);
    expect(toPlainJson(await planBatch(planner, queries, { threads: 2 }))).toEqual(expected);
    expect(mainThreadSpy.mock.calls.length).toBeLessThan(queries.length);
  },
);

it.each(SMALL_PLANNERS)('every result of %s round-trips through packing', (_, name, world, options) => {
  const planner = createPlanner(name, world, options);
  const results = [{}, { smooth: true }, { exactEnds: true }, { goalTolerance: 3 }].flatMap((planOptions) =>
    queries.slice(0, 25).map(({ start, goal }) => planner.plan(start, goal, planOptions)),
  );
  expect(toPlainJson(unpackResults(structuredClone(packResults(results)), planner))).toEqual(toPlainJson(results));
});

const createTempFile = createTempDirectory();

it('shares a planner from a file, with more threads than queries', async () => {
  await savePlanner(createTempFile('built'), createPlanner('hub-labels', smallPolygonWorld));
  const planner = await loadPlanner(createTempFile('built'));
  const subset = queries.slice(0, 4);
  const expected = subset.map(({ start, goal }) => planner.plan(start, goal));
  expect(expected.slice(1).some(({ status }) => status === 'solved')).toBe(true);
  expect(toPlainJson(await planBatch(planner, subset, { threads: 9 }))).toEqual(toPlainJson(expected));
});

it('plans in a mesh world, and propagates the error of a query', async () => {
  const planner = createPlanner('prm', await loadWorld('environments/window.cfg'), { samples: 200 });
  const { start } = planner.world;
  const near = [1, 2, 3].map((step) => ({ start, goal: { ...start, y: start.y + step / 10, qz: step / 50 } }));
  const results = await planBatch(planner, near, { threads: 3 });
  const expected = near.map(({ goal }) => planner.plan(start, goal));
  expect(toPlainJson(results)).toEqual(toPlainJson(expected));
  expect(results[2].path.sample(0.05)).toEqual(expected[2].path.sample(0.05));
  await expect(planBatch(planner, [near[0], { start, goal: { x: 0, y: 0 } }], { threads: 2 })).rejects.toMatchObject({
    name: 'RoadspanError',
    message: expect.stringMatching(/not a planar pose/),
  });
});

const roadmap = createPlanner('prm', smallPolygonWorld, { samples: 100, space: 'reeds-shepp' });

it.each([1, 3])('forwards options, several goals and missing headings (%d threads)', async (threads) => {
  const options = { goalTolerance: 0.3, obstacles: [{ circle: [0, 8], radius: 1 }] };
  const varied = queries
    .slice(0, 12)
    .map(({ start, goal }, i) => ({ start, goal: i === 5 ? [goal, queries[0].start] : { x: goal.x, y: goal.y } }));
  const progress = [];
  const results = await planBatch(roadmap, varied, {
    ...options,
    threads,
    onProgress: ({ done }) => progress.push(done),
  });
  expect(toPlainJson(results)).toEqual(
    varied.map(({ start, goal }) => toPlainJson(roadmap.plan(start, goal, options))),
  );
  expect(progress.at(-1)).toBe(12);
  expect(await planBatch(roadmap, [], { threads })).toEqual([]);
});

it('reads poses with inherited properties and methods', async () => {
  const wrapPose = ({ x, y, theta }) => Object.assign(Object.create({ x, y, theta }), { describe: () => 'a pose' });
  const inputQueries = queries.map(({ start, goal }) => ({ start: wrapPose(start), goal: [wrapPose(goal)] }));
  const expected = queries.map(({ start, goal }) => toPlainJson(roadmap.plan(start, [goal])));
  const mainThreadSpy = delayMainThread(roadmap);
  expect(toPlainJson(await planBatch(roadmap, inputQueries, { threads: 2 }))).toEqual(expected);
  expect(mainThreadSpy.mock.calls.length).toBeLessThan(queries.length);
  mainThreadSpy.mockRestore();
});

it.each([1, 2])('rejects with a RoadspanError (%d threads)', async (threads) => {
  const broken = queries.with(7, { start: { x: NaN, y: 0 }, goal: queries[0].goal });
  await expect(planBatch(roadmap, broken, { threads })).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(/query 7.*start\.x/),
  });
  await expect(planBatch(roadmap, queries, { threads, smoth: true })).rejects.toMatchObject({
    name: 'RoadspanError',
    code: 'unknown-option',
  });
  const controller = new AbortController();
  const onProgress = ({ done }) => done > 0 && controller.abort();
  await expect(planBatch(roadmap, queries, { threads, onProgress, signal: controller.signal })).rejects.toMatchObject({
    code: 'aborted',
  });
});

it.each(['speed', 'v'])("passes a start's `%s` and `curvature` to the workers", async (key) => {
  const vehicle = {
    drive: 'car',
    radius: 0.2,
    turningRadius: 1,
    wheelbase: 0.5,
    maxSpeed: 2,
    maxAcceleration: 1,
    maxLateralAcceleration: 0.5,
  };
  const planner = createPlanner('prm', createBoxWorld(20, 20), { vehicle, samples: 100 });
  const goal = createPose(8, 14, 3);
  const start = { ...createPose(8, 8), [key]: 1.5, curvature: -0.1 };
  const expected = toPlainJson(planner.plan(start, goal));
  expect(expected).not.toEqual(toPlainJson(planner.plan(createPose(8, 8), goal)));
  const moving = Array.from({ length: 60 }, () => ({ start, goal }));
  const mainThreadSpy = delayMainThread(planner);
  expect(toPlainJson(await planBatch(planner, moving, { threads: 2 }))).toEqual(moving.map(() => expected));
  expect(mainThreadSpy.mock.calls.length).toBeLessThan(moving.length);
});

it('passes `via`, `closest` and `previous` to the workers, and returns their results', async () => {
  const planner = createPlanner('astar', smallPolygonWorld, { exactEnds: true });
  const [goal, via] = [{ x: 9, y: 9 }, [{ x: 2, y: 9 }]];
  const previous = planner.plan({ x: -3, y: 3 }, goal, { via, closest: true }).path;
  const viaQueries = previous.sample(0.3).map((start) => ({ start: { x: start.x, y: start.y }, goal }));
  const options = { via, closest: true, previous };
  const expected = viaQueries.map(({ start }) => toPlainJson(planner.plan(start, goal, options)));
  expect(new Set(expected.map((result) => result.previous))).toEqual(new Set(['kept', 'replaced']));
  const mainThreadSpy = delayMainThread(planner);
  expect(toPlainJson(await planBatch(planner, viaQueries, { threads: 2, ...options }))).toEqual(expected);
  expect(mainThreadSpy.mock.calls.filter(([, , { previous }]) => previous).length).toBeLessThan(viaQueries.length);
});
