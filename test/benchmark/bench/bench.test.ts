import { describe, expect, test, vi } from 'vitest';
import { Path } from '../../../src/core/path.js';
import { createAstar } from '../../../src/planners/grid/search/astar.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { benchTable } from '../../../src/benchmark/reports/bench-text.js';
import { createPrm } from '../../../src/planners/roadmap/prm.js';
import { benchPlanners } from '../../../src/benchmark/bench/bench.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';

const world = asciiWorld(['.....#.', '.###.#.', '.....#.']);
const createQuery = (x0, y0, x1, y1, optimalLength?, line?) => ({
  start: { x: x0, y: y0 },
  goal: { x: x1, y: y1 },
  optimalLength,
  line,
});
const createAstarEntry = (label: string, options = {}, map = world) => ({
  label,
  build: () => createAstar(map, options),
});
const createPrmEntry = (label: string, options = {}) => ({
  label,
  build: () => createPrm(world, { samples: 40, ...options }),
});

/** A stub planner whose path cost is `getCost` of the goal's x. */
function createStubEntry(label: string, getCost: (x: number, options) => number | undefined, traits = {}) {
  const plan = (start, goal, options) => {
    const cost = getCost(goal.x, options);
    if (cost === undefined) return { status: 'no-path', proven: true, reason: '' };
    return { status: 'solved', path: Path.fromWaypoints([0, 0, goal.x, 0], cost), expanded: 1 };
  };
  const stats = { vertices: 1, edges: 2, bytes: 3000, buildMs: 4 };
  return { label, build: () => ({ name: label, guarantee: { kind: 'none' }, stats, plan, ...traits }) };
}
const createQueriesToX = (...xs: number[]) => xs.map((x) => createQuery(0, 0, x, 0));
const getReferences = async (entries, options) =>
  (await benchPlanners(world, entries, options)).summary.map((row) => row.referencePlanner ?? row.reference);

describe('with a scenario', () => {
  test('lengths are checked to 0.006, and rounding does not show as excess cost', async () => {
    const queries = [
      createQuery(0, 0, 4, 2, 6.005, 2),
      createQuery(0, 0, 4, 0, 3.993, 3),
      createQuery(0, 0, 6, 0, Infinity, 4),
      createQuery(0, 0, 6, 1, 7, 5),
      createQuery(0, 0, 1, 0, Infinity, 6),
    ];
    const result = await benchPlanners(world, [createAstarEntry('astar')], { queries });
    expect(result.mismatches.map((row) => row.line)).toEqual([3, 5, 6]);
    expect(result.rows.map((row) => row.costRatio)).toEqual([1, 4 / 3.993, null, null, null]);
    expect(result.summary[0]).toMatchObject({ queries: 5, solved: 3, matched: 2, reference: 'scenario' });
    expect(benchTable(result)).toContain(
      'mismatch at line 3: astar gives 4, but the scenario has 3.993\n' +
        'mismatch at line 5: astar gives no-path, but the scenario has 7\n' +
        'mismatch at line 6: astar gives 1, but the scenario has no path\n',
    );
  });

  test('a suboptimal planner is measured, and reports no mismatches', async () => {
    const suboptimal = createStubEntry('loose', (x) => 1.5 * x, { options: { connectivity: 8 }, robot: { radius: 0 } });
    const { summary, mismatches } = await benchPlanners(world, [suboptimal], { queries: [createQuery(0, 0, 4, 0, 4)] });
    expect(summary[0]).toMatchObject({ reference: 'scenario', worstCostRatio: 1.5, matched: 0 });
    expect(mismatches).toEqual([]);
  });

  test("its lengths apply only to planners with the scenario's motion model", async () => {
    const queries = [createQuery(0, 0, 4, 2, 6)];
    const entries = [
      createAstarEntry('plain'),
      createAstarEntry('four', { connectivity: 4 }),
      createAstarEntry('smooth', { smooth: true }),
      createAstarEntry('disc', { robot: { radius: 0.2 } }),
      createAstarEntry('costs', { inflation: 2 }),
      createPrmEntry('prm'),
    ];
    expect(await getReferences(entries, { queries })).toEqual(['scenario', 'four', 'plain', 'disc', 'costs', 'best']);
    const scaled = asciiWorld(['.....', '.....', '.....'], { resolution: 2 });
    const { summary } = await benchPlanners(scaled, [createAstarEntry('astar', {}, scaled)], { queries });
    expect(summary[0].reference).toBe('planner');
  });
});

test('a roadmap is compared only with the unsparsified roadmap of the same samples', async () => {
  const entries = [
    createPrmEntry('thin'),
    createPrmEntry('other seed', { seed: 2 }),
    createPrmEntry('full', { spanner: 'none', smooth: false }),
  ];
  expect(await getReferences(entries, { queries: createQueriesToX(4) })).toEqual(['full', 'best', 'full']);
});

test('a lattice is compared with unweighted A* with the same primitives and costs', async () => {
  const open = asciiWorld(Array(20).fill('.'.repeat(20)));
  const entries = Object.entries({
    weighted: { weight: 2 },
    plain: {},
    costly: { weight: 2, inflation: 2 },
    turning: { weight: 2, turnInPlaceCost: 9 },
  }).map(([label, options]) => ({ label, build: () => createLattice(open, options) }));
  const { summary } = await benchPlanners(open, entries, { count: 4 });
  expect(summary.map((row) => row.referencePlanner)).toEqual(['plain', 'plain', undefined, undefined]);
  expect(summary.map((row) => row.solved)).toEqual([4, 4, 4, 4]);
});

test('without an optimal planner, costs are compared with the best found for each query', async () => {
  const entries = [createStubEntry('a', (x) => [0, 2, 3, undefined][x]), createStubEntry('b', (x) => [0, 1, 6, 5][x])];
  const { summary } = await benchPlanners(world, entries, { queries: createQueriesToX(0, 1, 2, 3) });
  expect(summary).toMatchObject([
    { solved: 3, meanCostRatio: 4 / 3, worstCostRatio: 2, reference: 'best', searchMs: null, bytes: 3000, buildMs: 4 },
    { solved: 4, meanCostRatio: 5 / 4, worstCostRatio: 2 },
  ]);
});

test('times are means, and exclude the profiling overhead for fast queries', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const createTimedEntry = (label: string, ms: number, profileMs: number) =>
    createStubEntry(label, (x, { profile }) => {
      now += ms * x + (profile ? profileMs : 0);
      if (profile) profile.searchMs += ms * x;
      return x;
    });
  try {
    const result = await benchPlanners(world, [createTimedEntry('slow', 8, 0), createTimedEntry('quick', 0.125, 4)], {
      queries: createQueriesToX(1, 3),
    });
    expect(result.summary).toMatchObject([
      { queryMs: 16, connectMs: 0, searchMs: 16, speedUp: 1 },
      { queryMs: 0.25, connectMs: 0, searchMs: 0.25, speedUp: 64 },
    ]);
    expect(benchTable(result)).toMatch(/\nquick +4\.00 +3 kB +2 +0\.250 +0\.000 +0\.250 +0\.000 +64\.0× +1\.000/);
  } finally {
    clock.mockRestore();
  }
});

describe('random queries', () => {
  const getEndpoints = ({ rows }) => rows.map(({ x0, y0, x1, y1 }) => [x0, y0, x1, y1]);

  test('are solvable, between cell centers, and determined by the seed', async () => {
    const runWithSeed = (seed: number) => benchPlanners(world, [createAstarEntry('astar')], { count: 30, seed });
    const result = await runWithSeed(1);
    expect(result.summary[0].solved).toBe(30);
    expect(result.rows.every((row) => row.cost > 0)).toBe(true);
    expect(getEndpoints(result).flat().every(Number.isInteger)).toBe(true);
    expect(getEndpoints(await runWithSeed(1))).toEqual(getEndpoints(result));
    expect(getEndpoints(await runWithSeed(2))).not.toEqual(getEndpoints(result));
  });

  test('have headings where the planner does', async () => {
    const { rows } = await benchPlanners(world, [createPrmEntry('se2', { space: 'se2' })], { count: 3 });
    expect(new Set(rows.flatMap((row) => [row.theta0, row.theta1])).size).toBe(6);
  });

  test("come from the `drawFrom` planner's generator, at any index in the list", async () => {
    const generator = createStubEntry('lattice', (x) => x, {
      sampleRandomQueries: (count, seed) => createQueriesToX(count, seed),
    });
    const result = await benchPlanners(world, [createAstarEntry('astar'), generator], {
      count: 2,
      seed: 4,
      drawFrom: 'lattice',
    });
    expect(result.rows.map((row) => `${row.planner} ${row.x1}`)).toEqual([
      'astar 2',
      'lattice 2',
      'astar 4',
      'lattice 4',
    ]);
  });

  test.each([['##'], ['.#.']])('throw if none is solvable in the world %s', async (row) => {
    const closed = asciiWorld([row]);
    await expect(benchPlanners(closed, [createAstarEntry('astar', {}, closed)])).rejects.toThrow(
      'solves too few random queries',
    );
  });
});

test.each([
  [[], {}, '`planners` must be a list'],
  [['a', 'a'], {}, '"a" is listed twice'],
  [['a'], { count: 0 }, '`count` must be a whole number'],
  [['a'], { count: 2, queries: createQueriesToX(1) }, '`count` is for random queries'],
  [['a'], { queries: [{ start: { x: 0, y: 0 } }] }, '`queries[0].goal` must be'],
  [['a'], { drawFrom: 'b' }, '`drawFrom` must be one of a'],
  [['a'], { shard: { index: 0, count: 2 } }, '`shard` must be'],
  [['a'], { count: 2, shard: { index: 1, count: 3 } }, 'the number of queries is only 2'],
  [['a', 'b'], { count: 2e6 }, 'over the limit'],
])('rejects %j with %j before building', async (labels, options, message) => {
  const build = vi.fn();
  const entries = labels.map((label) => ({ label, build }));
  await expect(benchPlanners(world, entries, options)).rejects.toThrow(message);
  expect(build).not.toHaveBeenCalled();
});

test('can be aborted', async () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'astar: timing queries' && controller.abort();
  const running = benchPlanners(world, [createAstarEntry('astar')], { onProgress, signal: controller.signal });
  await expect(running).rejects.toMatchObject({ code: 'aborted' });
});
