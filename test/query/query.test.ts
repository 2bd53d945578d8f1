import { describe, expect, it } from 'vitest';
import { createPlanner, polygonWorld } from '../../src/index.js';
import { createQuery } from '../../src/query/query.js';
import { expectRoadspanError } from '../support/expect.js';
import { countWork, expectIndependentQueries, planWithBudget, toComparableResult } from '../support/stepping.js';
import { computeMinClearance, createBoxObstacle, createPose } from '../support/vehicles.js';
import { createBoxSpeedZone } from '../support/zones.js';

const SPEC = { bounds: { minX: 0, minY: 0, maxX: 6, maxY: 5 }, obstacles: [createBoxObstacle(2.8, 0, 3.2, 2.5)] };
const WORLD = polygonWorld(SPEC);
const VEHICLE = { drive: 'car', radius: 0.3, turningRadius: 0.6, maxSpeed: 1, maxAcceleration: 1 };
const [START, GOAL] = [createPose(1, 1, 1), createPose(5, 1, -1)];

const planner = createPlanner('hybrid-astar', WORLD, { vehicle: VEHICLE });
const previous = planner.plan(START, GOAL).path;
const { x, y } = previous.at(previous.length / 2);
const OBSTACLE = { circle: [x, y], radius: 0.1 };

/** Name, goal and options. */
const QUERIES = [
  ['a plain query', GOAL, {}],
  ['via', GOAL, { via: [{ x: 3, y: 4 }] }],
  ['closest', createPose(2.9, 1), { closest: true }],
  ['previous', GOAL, { previous, obstacles: [OBSTACLE] }],
];

describe.each(QUERIES)('%s', (_, goal, options) => {
  it('yields in bounded steps, and after a timeout returns a collision-free path or the status timeout', () => {
    const { result, work, maxStepWork } = countWork(planner, START, goal, options);
    expect(result.status).toBe('solved');
    expect(maxStepWork).toBeLessThan(Math.min(20_000, work / 2));
    const world = polygonWorld({ ...SPEC, obstacles: [...SPEC.obstacles, ...(options.obstacles ?? [])] });
    const limited = [0, 0.3, 0.6, 0.95].map((ratio) => planWithBudget(ratio * work, planner, START, goal, options));
    for (const { result: partial, overrun } of limited) {
      expect(overrun).toBeLessThan(20_000);
      if (partial.status !== 'solved') expect(partial.status).toBe('timeout');
      else expect(computeMinClearance(world, planner.robot, partial.path)).toBeGreaterThan(0);
    }
    expect([limited[0], limited[3]].map((each) => each.result.status)).toEqual(['timeout', 'solved']);
  });
});

it('gives interleaved composite queries their sequential results', () => {
  expectIndependentQueries(...QUERIES.map(([, goal, options]) => [planner, START, goal, options]));
});

it('does not leak the speed-zone weight of a paused query into another', () => {
  const world = polygonWorld({ ...SPEC, obstacles: [], speedZones: [createBoxSpeedZone(2.5, 0, 3.5, 3, 0.7)] });
  const roadmap = createPlanner('prm', world, { vehicle: VEHICLE, samples: 60 });
  expectIndependentQueries(...[1, 1.5, 2, 2.5].map((goalY) => [roadmap, createPose(1, 1.5), createPose(5, goalY)]));
});

describe('step', () => {
  it('pauses once the budget is spent, and keeps returning the result of plan', () => {
    const query = createQuery(planner, START, GOAL);
    expect(query.step(3000)).toBeUndefined();
    expect(query.work).toBeGreaterThanOrEqual(3000);
    const result = query.step(Infinity);
    expect(toComparableResult(result)).toEqual(toComparableResult(planner.plan(START, GOAL)));
    query.expire();
    expect(query.step(1)).toBe(result);
  });

  it.each([0, -1, NaN, '1'])('rejects the time limit %s', (timeLimit) => {
    expectRoadspanError(() => planner.plan(START, GOAL, { timeLimit }), 'invalid-argument', /`timeLimit`/);
  });
});
