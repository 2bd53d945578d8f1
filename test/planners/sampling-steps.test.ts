// Queries, growth and repairs of the roadmap and tree planners can pause, and paused ones are independent.
import { describe, expect, it } from 'vitest';
import { runSteps, TIMEOUT_ERROR } from '../../src/core/steps.js';
import { checkPath, createPlanner, createPrm } from '../../src/index.js';
import { createQuery } from '../../src/query/query.js';
import { SMALL_MESH_PLANNERS } from '../support/small-planners.js';
import { countWork, expectIndependentQueries, planWithBudget, toComparableResult } from '../support/stepping.js';
import { createBoxObstacle, createBoxWorld, createPose, VEHICLES } from '../support/vehicles.js';

const MAX_STEP_WORK = 20_000;
const WALLS = [createBoxObstacle(6, 0, 6.5, 9), createBoxObstacle(13, 3, 13.5, 12)];
const WORLD = createBoxWorld(20, 12, WALLS);
const EXTRA_OBSTACLE = createBoxObstacle(8, 5, 11, 6);
const CHANGED_WORLD = createBoxWorld(20, 12, [...WALLS, EXTRA_OBSTACLE]);
const [START, GOAL] = [createPose(2, 2, 1), createPose(18, 10, 1)];
const vehicle = VEHICLES['a car'];

/** Runs `steps`, and calls `onYield` at each pause. */
function runWithCallback(steps, onYield) {
  for (let index = 0; ; index++) {
    const step = steps.next();
    if (step.done) return step.value;
    onYield(index, step.value);
  }
}

describe.each([
  ['prm', { samples: 3000 }],
  ['prm', { samples: 600, space: 'reeds-shepp' }],
  ['rrt-connect', { space: 'se2', improveSamples: 100 }],
  ['hybrid-astar', { vehicle, smooth: false }],
])('%s with %j', (name, options) => {
  const planner = createPlanner(name, WORLD, options);

  it('gives interleaved queries the results of sequential ones', () => {
    expectIndependentQueries([planner, START, GOAL], [planner, GOAL, START, { obstacles: [EXTRA_OBSTACLE] }]);
  });

  it('bounds each step, and answers as before after a timeout', () => {
    const { result, maxStepWork } = countWork(planner, START, GOAL);
    expect(result.status).toBe('solved');
    expect(maxStepWork).toBeLessThan(MAX_STEP_WORK);
    expect(planWithBudget(0, planner, START, GOAL).result.status).toBe('timeout');
    expect(toComparableResult(planner.plan(START, GOAL))).toEqual(toComparableResult(result));
  });

  it('updates in bounded steps, between which it answers queries', () => {
    const updated = runWithCallback(planner.updateInSteps(CHANGED_WORLD), (index, work) => {
      expect(work).toBeLessThan(MAX_STEP_WORK);
      if (index === 0) expect(planner.plan(START, GOAL).status).toBe('solved');
    });
    expect(updated.stats.update).toBe('repaired');
    const expected = planner.updated(CHANGED_WORLD).plan(START, GOAL);
    expect(toComparableResult(updated.plan(START, GOAL))).toEqual(toComparableResult(expected));
  });
});

it('interleaves queries among meshes', () => {
  const [[, name, world, options]] = SMALL_MESH_PLANNERS;
  const planner = createPlanner(name, world, options);
  const [left, right] = [-2, 6].map((x) => ({ x, y: 7, z: 0 }));
  expectIndependentQueries([planner, left, right], [planner, right, left]);
});

it('pauses the obstacle heuristic of Hybrid A* within a node expansion', () => {
  // The backward tree starts at the far side of a long wall, where its heuristic has not been evaluated.
  const world = createBoxWorld(60, 60, [createBoxObstacle(30, 0, 30.5, 55)]);
  const planner = createPlanner('hybrid-astar', world, { vehicle, smooth: false });
  const { result, work, maxStepWork } = countWork(planner, createPose(28, 3), createPose(33, 3));
  expect(checkPath(world, result.path, { vehicle }).firstFault).toBeUndefined();
  expect(work).toBeGreaterThan(2 * MAX_STEP_WORK);
  expect(maxStepWork).toBeLessThan(5000);
});

it('returns the best path so far if RRT-Connect times out while improving it', () => {
  const planner = createPlanner('rrt-connect', WORLD, { improveSamples: 1_000_000 });
  const { result, overrun } = planWithBudget(100_000, planner, START, GOAL);
  expect(checkPath(WORLD, result.path).firstFault).toBeUndefined();
  expect(overrun).toBeLessThan(MAX_STEP_WORK);
});

describe('a roadmap that grows', () => {
  it.each(['simplified', 'iterative'])('in %s mode leaves a paused search unchanged', (mode) => {
    const planner = createPrm(WORLD, { samples: 3000, smooth: false });
    const expected = planner.plan(START, GOAL);
    const query = createQuery(planner, START, GOAL);
    expect(query.step(0)).toBeUndefined();
    planner.grow(500, { mode });
    expect(toComparableResult(query.step(Infinity))).toEqual(toComparableResult(expected));
  });

  it('restarts a paused repair', () => {
    const planner = createPrm(WORLD, { samples: 2000 });
    const updated = runWithCallback(planner.updateInSteps(CHANGED_WORLD), (index) => index === 4 && planner.grow(200));
    expect(planner.stats.vertices).toBe(2200);
    expect([...updated.graph().edges()]).toEqual([...planner.updated(CHANGED_WORLD).graph().edges()]);
  });

  it('for two paused queries solves both, and has the edges of every vertex at each pause', () => {
    const planner = createPrm(WORLD, { samples: 2, space: 'dubins', turningRadius: 0.5 });
    const first = planner.growDirect(START, GOAL, { obstacles: [EXTRA_OBSTACLE] });
    const second = planner.growDirect(GOAL, START, {});
    let secondStep = second.next();
    const result = runWithCallback(first, () => {
      if (!secondStep.done) secondStep = second.next();
      const graph = planner.graph();
      expect([...graph.edges()].some(([from, to]) => Math.max(from, to) >= graph.vertexCount - 20)).toBe(
        graph.edgeCount > 0,
      );
    });
    expect(checkPath(CHANGED_WORLD, result.path).firstFault).toBeUndefined();
    expect(checkPath(WORLD, (secondStep.done ? secondStep.value : runSteps(second)).path).firstFault).toBeUndefined();
  });

  it('until a timeout keeps its new samples', () => {
    const planner = createPrm(createBoxWorld(20, 12, [createBoxObstacle(6, -1, 7, 13)]), { samples: 10 });
    const steps = planner.growDirect(START, GOAL, {});
    for (let index = 0; index < 30; index++) expect(steps.next().value).toBeLessThan(MAX_STEP_WORK);
    expect(() => steps.throw(TIMEOUT_ERROR)).toThrow(TIMEOUT_ERROR);
    expect(planner.stats.vertices).toBeGreaterThan(100);
    expect(planner.stats.edges).toBeGreaterThan(planner.stats.vertices);
  });
});
