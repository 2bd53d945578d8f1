import { describe, expect, it } from 'vitest';
import { createPlanner, planPath } from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import { SMALL_MESH_PLANNERS, SMALL_PLANNERS, smallPolygonWorld } from '../support/small-planners.js';
import { expectValidResult, computeDistance, SLOW_CAR } from '../support/planner-cases.js';
import { CLUTTERED_WORLD, createPose } from '../support/vehicles.js';

describe('composite queries', () => {
  it.each(SMALL_PLANNERS)('combine via, closest and previous on %s', (_, name, world, options) => {
    const planner = createPlanner(name, world, options);
    const [start, goal] = [createPose(-2, 4, 0.3), { x: -9, y: 8 }];
    const query = { via: [{ x: -0.5, y: 7.5 }], closest: true };
    const first = planner.plan(start, goal, query);
    expectValidResult(first, world, planner, { robot: planner.robot });
    expect(computeDistance(first.path.at(first.viaDistances[0]), query.via[0])).toBeLessThan(0.36);
    const again = planner.plan(first.path.start, goal, { ...query, previous: first.path });
    expect([again.previous, again.reached]).toEqual(['kept', 'closest']);
    expect(again.path.length).toBeCloseTo(first.path.length, 9);
  });

  it('return the direct result for empty options', () => {
    const planner = createPlanner('astar', smallPolygonWorld);
    const endpoints = [createPose(-2, 3), createPose(7, 9)];
    const { path, ...others } = planner.plan(...endpoints);
    expect(planner.plan(...endpoints, { via: [], closest: false })).toMatchObject({ ...others, viaDistances: [] });
    expect(planner.plan(...endpoints, { via: [] }).path.segments).toEqual(path.segments);
  });

  it('share one time limit, and report it on timeout', () => {
    const via = [
      { x: 4, y: 6 },
      { x: 5, y: 1 },
    ];
    for (const options of [{ via }, { closest: true }, { via, closest: true }]) {
      const result = planPath(CLUTTERED_WORLD, createPose(1, 1), createPose(9, 1), {
        vehicle: SLOW_CAR,
        timeLimit: 1e-6,
        ...options,
      });
      expect(result).toEqual({ status: 'timeout', reason: expect.stringMatching(/within (0.000001|1e-6) s/) });
    }
  });

  it.each(SMALL_MESH_PLANNERS)('are rejected on %s', (_, name, world, options) => {
    const runQuery = () =>
      createPlanner(name, world, options).plan(createPose(-2, 3), createPose(7, 9), { closest: true });
    expectRoadspanError(runQuery, 'unknown-option', /`closest` is for planar worlds of polygons or cells/);
  });
});
