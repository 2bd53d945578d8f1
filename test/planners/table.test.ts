// The contract that every planner satisfies.
import { describe, expect, it } from 'vitest';
import { checkPath, createPlanner, PLANNER_NAMES, plannerInfo, randomField, timePath } from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import { findFirstCollision } from '../support/oracle.js';
import { toPlainJson, createSmallQueries } from '../support/small-planners.js';

const world = randomField({
  bounds: { minX: -6, minY: 0, maxX: 9, maxY: 15 },
  obstacles: 4,
  seed: 2,
  start: [-3, 4, 0],
  goal: [6, 11, 0],
  clearance: 2,
});
const robot = { radius: 0.15 };

describe.each(PLANNER_NAMES)('%s', (name) => {
  const { family, headings, options: supportedOptions } = plannerInfo(name);
  const requestedOptions = {
    space: 'reeds-shepp',
    resolution: 0.4,
    ...(name === 'prm' && { samples: 500 }),
    ...(name === 'lattice-sg' && { bound: 10 }),
  };
  const options = Object.fromEntries(
    Object.entries(requestedOptions).filter(([option]) => supportedOptions.includes(option)),
  );
  const planner = createPlanner(name, world, { robot, ...options });
  const queries = createSmallQueries(20);

  it('rejects a heading under another key instead of ignoring it', () => {
    const runQuery = () => planner.plan(world.start, { x: 6, y: 11, yaw: 1 });
    if (headings !== 'never')
      expectRoadspanError(runQuery, 'invalid-argument', /`goal` has "yaw"; give its heading as "theta"/);
    else expect(runQuery().status).toBe('solved');
  });

  it('describes itself', () => {
    const { vertices, edges, bytes } = planner.stats;
    const graph = planner.graph();
    expect(planner).toMatchObject({ name, world, robot, guarantee: { against: expect.any(String) } });
    expect([graph.vertexCount, graph.edgeCount, [...graph.edges()].length]).toEqual([vertices, edges, edges]);
    expect(bytes > 0).toBe(family !== 'tree');
  });

  it.each([false, true])(
    'returns free paths that can be timed, and reports their endpoint offsets (exact ends: %s)',
    (exactEnds) => {
      let solved = 0;
      for (const { start, goal } of queries) {
        const result = planner.plan(start, goal, { exactEnds, smooth: exactEnds });
        if (result.status !== 'solved') continue;
        solved++;
        const { path, startOffset, goalOffset } = result;
        expect(findFirstCollision(world, robot, path, 0.05)).toBeUndefined();
        expect(checkPath(world, path.sample(0.3), { robot })).toMatchObject({
          ok: true,
          length: expect.closeTo(path.length, 6),
        });
        expect(startOffset.distance).toBeCloseTo(Math.hypot(path.start.x - start.x, path.start.y - start.y), 9);
        expect(goalOffset.distance).toBeCloseTo(Math.hypot(path.end.x - goal.x, path.end.y - goal.y), 9);
        expect(timePath(path, { maxSpeed: 2, maxAcceleration: 1 }).duration).toBeGreaterThanOrEqual(path.length / 2);
      }
      expect(solved).toBeGreaterThan(8);
    },
  );

  it('returns the same results in any query order', () => {
    const getResult = ({ start, goal }) => toPlainJson(planner.plan(start, goal));
    expect(queries.toReversed().map(getResult).reverse()).toEqual(queries.map(getResult));
  });

  it('handles goal lists, tolerances and invalid endpoints', () => {
    const { start, goal } = world;
    const blockedPoint = Object.fromEntries(
      ['x', 'y'].map((axis, i) => [
        axis,
        world.obstacles[0].polygon.reduce((sum, corner, _, { length }) => sum + corner[i] / length, 0),
      ]),
    );
    expect(planner.plan(start, blockedPoint).status).toBe('goal-blocked');
    expect(planner.plan(blockedPoint, goal).status).toBe('start-blocked');
    expect(planner.plan(start, { x: 99, y: 0 }).status).toBe('out-of-bounds');
    expect(planner.plan(start, [blockedPoint, goal]).goalIndex).toBe(1);
    expect(
      planner.plan(start, { x: blockedPoint.x, y: blockedPoint.y }, { goalTolerance: 3 }).goalOffset.distance,
    ).toBeLessThanOrEqual(3);
    expect(planner.plan(start, { ...start, x: start.x - 0.5 }, { goalTolerance: 0.6 }).path.length).toBe(0);
  });

  it('rejects invalid input, and stops when aborted', () => {
    expectRoadspanError(() => planner.plan({ x: NaN, y: 0 }, world.goal), 'invalid-argument', /`start.x`/);
    expectRoadspanError(() => planner.plan(world.start, world.goal, { tolerance: 1 }), 'unknown-option', /`tolerance`/);
    expectRoadspanError(() => createPlanner(name, world, { color: 1 }), 'unknown-option', /`color`/);
    expectRoadspanError(
      () => createPlanner(name, world, { ...options, signal: AbortSignal.abort() }),
      'aborted',
      /stopped/,
    );
  });
});

it.each(['astar', 'lattice'])('%s uses an inflation of 8 cells for `cellCosts` if the map has no costs', (name) => {
  const getPathCost = (options) =>
    createPlanner(name, world, { resolution: 0.25, ...options }).plan(world.start, world.goal).path.cost;
  expect(getPathCost({ cellCosts: true })).toBe(getPathCost({ inflation: 2 }));
  expect(getPathCost({ cellCosts: true })).toBeGreaterThan(getPathCost({}));
});
