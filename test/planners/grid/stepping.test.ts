import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { runSteps, TIMEOUT_ERROR } from '../../../src/core/steps.js';
import { createPlanner, polygonWorld, updateWorld } from '../../../src/index.js';
import { GridPath } from '../../../src/planners/grid/query/grid-path.js';
import { Route } from '../../../src/planners/grid/route.js';
import { createQuery } from '../../../src/query/query.js';
import { countWork, expectIndependentQueries, planWithBudget, toComparableResult } from '../../support/stepping.js';
import { createBox, createRoomsMap } from './edits.js';
import { createMap, createNoiseMap, runDijkstra } from './support.js';

const MAX_STEP_WORK = 20_000;
const corner = { x: 0.2, y: 0.1 };
const createPostMap = () => createMap(300, 300, (x, y) => x % 4 === 2 && y % 4 === 2);
const createSerpentineMap = () => createMap(240, 240, (x, y) => y % 3 === 2 && (y % 6 === 2 ? x < 238 : x > 1));

/** Asserts that a query on a new planner pauses often, and that a timeout at any stage leaves the planner usable. */
function expectInterruptible(buildPlanner, start, goal, options) {
  const { result, work, maxStepWork } = countWork(buildPlanner(), start, goal, options);
  expect(result.status).toBe('solved');
  expect(maxStepWork).toBeLessThan(Math.min(MAX_STEP_WORK, work / 3));
  for (const budget of [0, work / 2]) {
    const planner = buildPlanner();
    const interrupted = planWithBudget(budget, planner, start, goal, options);
    expect(interrupted.result.status).toMatch(budget === 0 ? /timeout/ : /timeout|solved/);
    expect(interrupted.work).toBeLessThan(work);
    expect(toComparableResult(planner.plan(start, goal, options))).toEqual(toComparableResult(result));
  }
}

describe('a search that pauses', () => {
  const map = createNoiseMap(3, 70, 70, 0.15);
  map.blocked.fill(0, 0, 70).fill(0, 69 * 70);
  const endpoints = [
    [0, 0, 69, 69],
    [69, 0, 0, 69],
    [35, 69, 0, 0],
  ].map(([x, y, goalX, goalY]) => [
    { x, y },
    { x: goalX, y: goalY },
  ]);

  it.each([
    ['astar', {}],
    ['astar-dh', {}],
    ['ssg', { pivots: 0 }],
    ['tsg', {}],
    ['nlevel', {}],
    ['ch', {}],
    ['convex-ch', { connectivity: 4 }],
    ['subgoal-ch', {}],
    ['hub-labels', { labelMemory: 0 }],
    ['hub-labels', { labelMemory: 0.05 }],
    ['hub-labels', {}],
  ])('resumes after every work unit, beside another search: %s %j', (name, options) => {
    const planner = createPlanner(name, map, options);
    const { grid, method } = planner;
    const searches = endpoints.map(([start, goal]) => {
      const route = new Route(grid.size);
      const search = method.createSearch(route);
      return { route, search, isDone: search.begin(grid.getCell(start), grid.getCell(goal)), stepCount: 0 };
    });
    while (searches.some(({ isDone }) => !isDone)) {
      for (const each of searches.filter(({ isDone }) => !isDone)) {
        each.isDone = each.search.advance(1);
        each.stepCount++;
      }
    }
    for (const [index, [start, goal]] of endpoints.entries()) {
      const { route, stepCount } = searches[index];
      const expectedLength = runDijkstra(map, start, options.connectivity)[goal.y * 70 + goal.x];
      expect(stepCount).toBeGreaterThan(1);
      expect(new GridPath(grid, route, undefined).length).toBeCloseTo(expectedLength, 9);
      expect(route.expanded).toBe(planner.plan(start, goal).expanded);
    }
    expectIndependentQueries(...endpoints.map((pair) => [planner, ...pair, { smooth: true, goalTolerance: 9 }]));
  });

  it.each(['astar', 'ssg', 'tree-cache'])('gives the result of `plan`, which does not pause: %s', (name) => {
    const planner = createPlanner(name, map, { margin: 0.1 });
    for (const [start, goal] of [...endpoints, [corner, corner], [corner, { x: 0.3, y: 0 }]]) {
      const { result } = countWork(planner, start, goal);
      expect(toComparableResult(result)).toEqual(toComparableResult(planner.plan(start, goal)));
    }
  });
});

describe('paused queries', () => {
  const map = createRoomsMap(160, 160);
  const [start, goal] = [
    { x: 3, y: 3, theta: 0 },
    { x: 150, y: 135, theta: 1 },
  ];
  const [door, otherDoor] = [createBox(14.6, 5, 0.8, 5), createBox(5, 14.6, 5, 0.8)];

  it.each(['astar', 'ssg'])('on %s keep their own `obstacles`, and do not disturb a repaired planner', (name) => {
    const planner = createPlanner(name, map);
    const repaired = planner.updated(updateWorld(map, { add: [door] }));
    expectIndependentQueries(
      [planner, start, goal],
      [repaired, goal, start],
      [planner, start, goal, { obstacles: [door] }],
      [planner, start, goal, { obstacles: [otherDoor], smooth: true }],
    );
  });

  it('of a vehicle do not disturb each other', () => {
    const vehicle = { drive: 'differential', radius: 0.8, margin: 0.4 };
    const planner = createPlanner('astar', map, { vehicle });
    const besideWall = { x: 13.6, y: 35, theta: 2 };
    expectIndependentQueries([planner, start, besideWall], [planner, besideWall, { x: 55, y: 20, theta: 0 }]);
  });

  it('may be abandoned', () => {
    const planner = createPlanner('astar', map);
    const expected = toComparableResult(planner.plan(goal, start));
    expect(createQuery(planner, start, goal).step(0)).toBeUndefined();
    expect(toComparableResult(planner.plan(goal, start))).toEqual(expected);
  });
});

describe('a grid query can be interrupted', () => {
  it('while it searches', () => {
    expectInterruptible(() => createPlanner('astar', createSerpentineMap()), corner, { x: 100, y: 237 }, {});
  });

  it('while it searches from a shifted start', () => {
    const planner = createPlanner('astar', createSerpentineMap());
    const query = [planner, { x: 5, y: 1.8 }, { x: 100, y: 237 }, { exactEnds: true, startTolerance: 1 }];
    countWork(...query);
    const { result, work, maxStepWork } = countWork(...query);
    expect(result.startOffset.distance).toBeCloseTo(0.3, 2);
    expect(maxStepWork).toBeLessThan(work / 10);
    expect(planWithBudget(work / 2, ...query).result.status).toBe('timeout');
  });

  it.each([{ smooth: true }, { exactEnds: true }])('while obstacles are first indexed for %j', (options) => {
    expectInterruptible(() => createPlanner('ssg', createPostMap()), corner, { x: 40.2, y: 23.1 }, options);
  });

  it('while polygons are first rasterized', () => {
    const obstacles = Array.from({ length: 2500 }, (_, index) => ({
      circle: [6 * (index % 50) + 3, 6 * Math.floor(index / 50) + 3],
      radius: 0.7,
    }));
    const bounds = { minX: -2, minY: -2, maxX: 300, maxY: 300 };
    const buildPlanner = () => createPlanner('astar', polygonWorld({ bounds, obstacles }), { resolution: 1 });
    expectInterruptible(buildPlanner, corner, { x: 42, y: 24 }, { smooth: true });
  });

  it('while a long path is smoothed, and then returns a path between the same endpoints', () => {
    const planner = createPlanner('ssg', createSerpentineMap());
    const query = [planner, corner, { x: 100, y: 237 }];
    const [raw, smoothed] = [false, true].map((smooth) => planner.plan(corner, query[2], { smooth }).path);
    const { work } = countWork(...query, { smooth: true });
    const { result, overrun } = planWithBudget(work / 2, ...query, { smooth: true });
    expect(overrun).toBeLessThan(work / 4);
    expect([result.path.start, result.path.end]).toEqual(
      [raw.start, raw.end].map(({ x, y }) => expect.objectContaining({ x, y })),
    );
    expect(result.path.length).toBeLessThan(raw.length);
    expect(result.path.length).toBeGreaterThan(smoothed.length);
  });

  it.each(['astar', 'ssg', 'tree-cache'])('with large tolerances on %s', (name) => {
    const map = createMap(300, 300, (x, y) => x < 200 && y < 200);
    const buildPlanner = () => createPlanner(name, map, name === 'tree-cache' ? { roots: 1 } : {});
    const goal = { x: 299, y: 280 };
    expectInterruptible(buildPlanner, { x: 0, y: 299 }, goal, { goalTolerance: 250 });
    expectInterruptible(buildPlanner, corner, goal, { startTolerance: 1e9 });
  });

  it.each(['astar', 'ssg'])('while %s is repaired for its `obstacles`', (name) => {
    const options = { obstacles: [createBox(50, 50, 120, 120)] };
    expectInterruptible(() => createPlanner(name, createPostMap()), corner, { x: 8, y: 9 }, options);
  });
});

describe('a repair in steps', () => {
  it.each([
    ['astar', { inflation: 3, robot: { radius: 0.7 } }],
    ['ssg', { robot: { radius: 0.7 } }],
  ])('of %s spans several tiles, equals a rebuild, and leaves the old planner unchanged', (name, options) => {
    const map = createRoomsMap(400, 400);
    const world = updateWorld(map, { add: [{ circle: [200, 190], radius: 110 }] });
    const planner = createPlanner(name, map, options);
    const hashSections = (each) =>
      Object.values(each.createSnapshot().sections).map((values) => createHash('md5').update(values).digest('hex'));
    const before = hashSections(planner);

    const abandoned = planner.updateInSteps(world);
    for (let step = 0; step < 12; step++) abandoned.next();
    expect(() => abandoned.throw(TIMEOUT_ERROR)).toThrow(TIMEOUT_ERROR);
    const stepWork = [...planner.updateInSteps(world)];
    expect(stepWork.length).toBeGreaterThan(20);
    expect(Math.max(...stepWork)).toBeLessThan(MAX_STEP_WORK);

    const [repaired, rebuilt] = [runSteps(planner.updateInSteps(world)), createPlanner(name, world, options)];
    expect(repaired.stats).toMatchObject({ update: 'repaired', edges: rebuilt.stats.edges });
    expect(hashSections(repaired)).toEqual(hashSections(rebuilt));
    expect(hashSections(planner)).toEqual(before);
  });
});
