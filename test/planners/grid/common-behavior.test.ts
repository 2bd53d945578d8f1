// Behavior common to all grid planners: robots, statuses, tolerances, exact endpoints, shortening and cell costs.
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createAstarDh } from '../../../src/planners/grid/search/astar-dh.js';
import { createAstar, restoreAstar } from '../../../src/planners/grid/search/astar.js';
import { createSsg } from '../../../src/planners/grid/subgoals/subgoal-planners.js';
import { createTreeCache } from '../../../src/planners/grid/trees/tree-cache.js';
import { computeDistanceTransform } from '../../../src/world/cells/distance-transform.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { expectRoadspanError } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { createBoxMap, cloneSnapshot, runDijkstra, listFreeCells, createMap, createNoiseMap } from './support.js';

const createPoint = (x, y) => ({ x, y });
const POINT = { radius: 0 };
const listCells = (map) => Array.from(map.blocked, (_, i) => createPoint(i % map.width, Math.floor(i / map.width)));

function samplePairs(cells, count) {
  const random = new Random(count);
  return Array.from({ length: count }, () => [
    cells[random.nextInt(cells.length)],
    cells[random.nextInt(cells.length)],
  ]);
}

describe('robots', () => {
  test.each([1, 2, 3])('the clearance to the nearest blocked square is exact, seed %i', (seed) => {
    const map = createNoiseMap(seed, 9 * seed, 14, 0.03);
    const clearances = Array.from(computeDistanceTransform(map), (squared) => Math.sqrt(squared) / 2);
    const expected = listCells(map).map((cell) => Math.max(0, computeOracleClearance(map, POINT, cell, 20)));
    expect(clearances).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  });

  test.each([0.49, 0.5, 0.7, 0.71, 1.5, 1.55, 2.2])(
    'a disc of radius %f has exactly its collision-free cells, and collision-free moves',
    (radius) => {
      const map = createNoiseMap(5, 18, 16, 0.025);
      const graph = createAstar(map, { robot: { radius } }).graph();
      const centers = Array.from({ length: graph.vertexCount }, (_, i) => createPoint(...graph.vertex(i)));
      expect(centers).toEqual(listCells(map).filter((cell) => computeOracleClearance(map, { radius }, cell) > 1e-12));
      const midpoints = [...graph.edges()].map(([a, b]) =>
        createPoint((centers[a].x + centers[b].x) / 2, (centers[a].y + centers[b].y) / 2),
      );
      expect(midpoints.length).toBeGreaterThan(0);
      expect(midpoints.filter((midpoint) => computeOracleClearance(map, { radius }, midpoint) <= 0)).toEqual([]);
    },
  );

  test('a disc under half a cell passes a one-cell corridor, and a footprint counts as its disc', () => {
    const map = asciiWorld(['...#...', '.......', '...#...']);
    const planWithRobot = (robot, start = createPoint(1, 1)) =>
      createSsg(map, { robot }).plan(start, createPoint(5, 1));
    expect(planWithRobot({ radius: 0.499 }).path.length).toBe(4);
    expect(planWithRobot({ radius: 0.5 })).toMatchObject({
      status: 'no-path',
      reason: expect.stringMatching(/smaller robot/),
    });
    const footprint = [[0.6, 0], [0, 0.1], [0, -0.1]]; // prettier-ignore
    expect(planWithRobot({ footprint }, createPoint(0, 0))).toMatchObject({
      status: 'start-blocked',
      reason: expect.stringMatching(/disc of radius 0.6/),
    });
  });
});

describe.each([createAstar, createAstarDh, createSsg])('queries, %o', (create) => {
  const map = asciiWorld(['......#..', '..##..#..', '..##..#..', '......#..']);
  const planner = create(map);

  test('report which endpoint is invalid', () => {
    const getStatus = (start, goal) => planner.plan(start, goal).status;
    expect(getStatus(createPoint(2, 1), createPoint(0, 0))).toBe('start-blocked');
    expect(getStatus(createPoint(0, 0), createPoint(2, 1))).toBe('goal-blocked');
    expect(getStatus(createPoint(-0.6, 0), createPoint(0, 0))).toBe('out-of-bounds');
    expect(getStatus(createPoint(0, 0), createPoint(1e11, 0))).toBe('out-of-bounds');
    expect(getStatus(createPoint(0, 0), [createPoint(20, 0), createPoint(2, 1)])).toBe('goal-blocked');
    expect(getStatus(createPoint(0, 0), [createPoint(2, 1), createPoint(8, 0)])).toBe('no-path');
    expectRoadspanError(() => planner.plan(createPoint(NaN, 0), createPoint(0, 0)), 'invalid-argument', /start.x/);
  });

  test('select the cheapest goal, and skip blocked or unreachable ones', () => {
    const result = planner.plan(createPoint(1, 1), [
      createPoint(2, 1),
      createPoint(4, 1),
      createPoint(7, 1),
      createPoint(0, 3),
      createPoint(5, 3),
    ]);
    expect([result.goalIndex, result.path.length]).toEqual([3, 1 + Math.SQRT2]);
  });

  test('reach a blocked goal, and leave a blocked start, within tolerance', () => {
    const result = planner.plan(createPoint(2.1, 1.2), createPoint(6, 0), { startTolerance: 1.15, goalTolerance: 1 });
    expect(result.path.start).toMatchObject(createPoint(1, 1));
    expect(result.path.end).toMatchObject(createPoint(5, 0));
    expect([result.startOffset.distance, result.goalOffset.distance]).toEqual([
      expect.closeTo(Math.hypot(1.1, 0.2)),
      1,
    ]);
    expect(planner.plan(createPoint(2.1, 1.2), createPoint(0, 0), { startTolerance: 1.1 }).status).toBe(
      'start-blocked',
    );
  });

  test('return an empty path within one cell or within tolerance', () => {
    expect(planner.plan(createPoint(0.2, 0), createPoint(0, 0.3)).path.segments).toEqual([]);
    const { path } = planner.plan(createPoint(0.2, 0), createPoint(5, 0), { goalTolerance: 1e9 });
    expect([path.length, path.start.x]).toEqual([0, 0.2]);
    expect(planner.plan(createPoint(0.2, 0), createPoint(0.2, 0.3), { exactEnds: true }).path.length).toBeCloseTo(
      0.3,
      12,
    );
  });

  test('time out without affecting the next query', () => {
    const maze = createMap(
      200,
      200,
      (x, y) => (x % 4 === 2 && (x % 8 === 2 ? y > 0 : y < 199)) || (x % 4 === 0 && y % 3 === 1 && y < 197),
    );
    const large = create(maze);
    const before = large.plan(createPoint(0, 0), createPoint(199, 199));
    let clockReads = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (clockReads++ < 1 ? 0 : 5000));
    const timedOutResult = large.plan(createPoint(0, 0), createPoint(199, 199), { timeLimit: 1 });
    clock.mockRestore();
    expect([before.status, timedOutResult.status]).toEqual(['solved', 'timeout']);
    expect(JSON.stringify(large.plan(createPoint(0, 0), createPoint(199, 199)))).toBe(JSON.stringify(before));
  });

  test('report their phases', () => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now++);
    const profile = { connectMs: 0, searchMs: 0, refineMs: 0 };
    planner.plan(createPoint(1, 1), createPoint(4, 2), { profile });
    clock.mockRestore();
    expect([profile.connectMs > 0, profile.searchMs > 0, profile.refineMs > 0]).toEqual([
      create === createSsg,
      true,
      true,
    ]);
  });
});

describe('off-grid post-processing', () => {
  test.each([0, 0.3, 0.8])('shortened paths with exact endpoints are collision-free for radius %f', (radius) => {
    const [map, robot] = [createBoxMap(8, 30, 26, 9), { radius }];
    const planner = createTreeCache(map, { robot, roots: 2, exactEnds: true });
    const random = new Random(3);
    const points = listCells(map).map(({ x, y }) =>
      createPoint(x + random.nextInRange(-0.5, 0.5), y + random.nextInRange(-0.5, 0.5)),
    );
    let [saved, exact] = [0, 0];
    for (const [start, goal] of samplePairs(points, 40)) {
      const [plain, short] = [false, true].map((smooth) => planner.plan(start, goal, { smooth }));
      if (plain.status !== 'solved') continue;
      for (const { path } of [plain, short]) expect(findFirstCollision(map, robot, path, 0.15)).toBeUndefined();
      expect(short.path.length).toBeLessThanOrEqual(plain.path.length + 1e-9);
      saved += plain.path.length - short.path.length;
      if (computeOracleClearance(map, robot, goal) <= 0) expect(short.goalOffset.distance).toBeGreaterThan(0);
      else if (radius === 0) expect([short.path.start, short.path.end]).toMatchObject([start, goal]);
      exact += +(short.goalOffset.distance === 0);
    }
    expect(Math.min(saved, exact)).toBeGreaterThan(5);
  });

  test('shortening takes the straight line, but not through a corner of a blocked cell', () => {
    const open = createSsg(createNoiseMap(1, 9, 9, 0), { smooth: true });
    expect(open.plan(createPoint(0, 0), createPoint(8, 3)).path.length).toBeCloseTo(Math.hypot(8, 3), 12);
    expect(open.plan(createPoint(0, 0), createPoint(8, 3), { smooth: false }).path.length).toBeCloseTo(
      5 + 3 * Math.SQRT2,
      12,
    );
    const grazed = createSsg(asciiWorld(['..#.', '....']), { smooth: true }).plan(createPoint(0, 0), createPoint(3, 1));
    expect(grazed.path.length).toBeGreaterThan(Math.hypot(3, 1) + 1e-9);
  });

  test('a thin polygon blocks its cells, and a map keeps its own resolution', () => {
    const wall = { polygon: [[2, 0], [2.001, 0], [2.001, 4], [2, 4]] }; // prettier-ignore
    const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 4, maxY: 4 }, obstacles: [wall] });
    const planner = createSsg(world, { resolution: 0.3 });
    expect(planner.world).toBe(world);
    expect(planner.plan(createPoint(1, 1), createPoint(3, 1)).reason).toMatch(/finer `resolution`/);
    expect(planner.plan(createPoint(1.9, 1), createPoint(1, 1)).reason).toMatch(/`resolution` 0.3/);
    expectRoadspanError(
      () => createSsg(createNoiseMap(1, 4, 4, 0), { resolution: 2 }),
      'invalid-argument',
      /`resolution`/,
    );
  });
});

describe('cell costs', () => {
  const random = new Random(6);
  const costs = Array.from({ length: 24 * 20 }, () => (random.next() < 0.5 ? 0 : random.nextInt(253)));
  const map = createNoiseMap(6, 24, 20, 0.1, { costs });
  const cellFactors = costs.map((cost) => 1 + (2 * cost) / 252);
  const inflationFactors = listCells(map).map(
    (cell) => 1 + 2 * (1 - computeOracleClearance(map, POINT, cell, 2.5) / 2.5),
  );

  test.each([
    [{ cellCosts: true }, cellFactors],
    [{ inflation: 2.5 }, inflationFactors],
    [{ cellCosts: true, inflation: 2.5 }, cellFactors.map((factor, i) => Math.max(factor, inflationFactors[i]))],
  ])('astar finds the cheapest path with %o, and shortening never increases its cost', (options, factors) => {
    const planner = restoreAstar(map, cloneSnapshot(createAstar(map, options).createSnapshot()));
    for (const [start, goal] of samplePairs(listFreeCells(map), 25)) {
      const expected = runDijkstra(map, start, 8, factors);
      const best = expected[goal.y * 24 + goal.x];
      expect(planner.plan(start, goal).path?.cost ?? Infinity).toBeCloseTo(best, 4);
      expect(planner.plan(start, goal, { smooth: true }).path?.cost ?? Infinity).toBeLessThanOrEqual(best + 1e-4);
      const near = Math.min(
        ...expected.filter((_, i) => Math.hypot((i % 24) - goal.x, Math.floor(i / 24) - goal.y) <= 3),
      );
      expect(planner.plan(start, goal, { goalTolerance: 3 }).path?.cost ?? Infinity).toBeCloseTo(near, 4);
    }
  });

  test('are rejected by the other planners without a vehicle', () => {
    expectRoadspanError(() => createSsg(map, { cellCosts: true }), 'unknown-option', /`cellCosts`/);
  });
});
