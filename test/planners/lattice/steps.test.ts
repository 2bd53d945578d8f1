// Lattice queries and repairs advance in bounded steps, and own their scratch memory.
import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { createPlanner, updateWorld } from '../../../src/index.js';
import { countWork, interleaveQueries, planWithBudget, toComparableResult } from '../../support/stepping.js';
import { createMap } from '../grid/support.js';
import { createBox } from './edits.js';
import { CAR, createEmptyMap } from './support.js';

const MAX_STEP_WORK = 10_000;
const createPose = (x, y, theta = 0) => ({ x, y, theta });
const createCarPlanner = (name, world, options = {}) => createPlanner(name, world, { primitives: CAR, ...options });
const createDividedMap = (size) => createMap(size, size, (x, y) => x === size / 2 && y < size - 10);

/**
 * Asserts that the query yields in bounded steps, stops when it expires, and has the same result after those timeouts
 * and while interleaved with the reverse query.
 */
function expectPausableQuery(planner, start, goal, options = {}, maxStepWork = MAX_STEP_WORK) {
  const reference = countWork(planner, start, goal, options);
  expect(reference.result.status).toBe('solved');
  expect(reference.work).toBeGreaterThan(2000);
  expect(reference.maxStepWork).toBeLessThanOrEqual(maxStepWork);
  const timeouts = [0.01, 0.2, 0.4, 0.6].filter((ratio) => {
    const { result, overrun } = planWithBudget(ratio * reference.work, planner, start, goal, options);
    expect(overrun).toBeLessThanOrEqual(maxStepWork);
    return result.status === 'timeout';
  });
  expect(timeouts).not.toEqual([]);
  const expected = [reference.result, planner.plan(goal, start, options)];
  const actual = interleaveQueries([planner, start, goal, options], [planner, goal, start, options]);
  expect(actual.map(toComparableResult)).toEqual(expected.map(toComparableResult));
}

describe('a lattice query pauses', () => {
  it.each(['2d', 'walls', 'euclid'])('in a search with the heuristic %s', (heuristic) => {
    const planner = createCarPlanner('lattice', createDividedMap(100), { heuristic });
    expectPausableQuery(planner, createPose(5, 5), createPose(90, 5));
  });

  it('while a lazy heuristic computes one estimate', () => {
    const planner = createCarPlanner('lattice', createEmptyMap(200, 200), { heuristic: '2d', weight: 2 });
    expectPausableQuery(planner, createPose(5, 5), createPose(190, 190));
  });

  it('while it scans large tolerances', () => {
    const map = createMap(200, 200, (x, y) => x < 170 && y < 170);
    const planner = createCarPlanner('lattice', map, { heuristic: '2d', weight: 2 });
    expectPausableQuery(planner, createPose(5, 5), createPose(190, 190), { startTolerance: 1e9 });
    expectPausableQuery(planner, createPose(190, 190), createPose(5, 5), { goalTolerance: 190 });
  });

  it('while it first indexes the obstacles for `exactEnds`', () => {
    const planner = createCarPlanner(
      'lattice',
      createMap(240, 240, (x, y) => y > 30 && x % 3 === 0 && y % 3 === 0),
    );
    const input = [planner, createPose(5.2, 5.1), createPose(12.3, 5.2), { exactEnds: true }];
    expect(planWithBudget(5000, ...input).result.status).toBe('timeout');
    expect(countWork(...input).result.status).toBe('solved');
    expect(planWithBudget(5000, ...input).result.status).toBe('solved');
  });

  it('while it links an endpoint to nearby states', () => {
    const map = createMap(60, 60, (x, y) => y > 23 && y < 36 && x > 20 && x < 40 && y !== 29 && y !== 30);
    const planner = createPlanner('lattice', map, { primitives: 'unicycle', robot: { radius: 0.9 } });
    expectPausableQuery(planner, createPose(36, 29.5), createPose(52, 29), { exactEnds: true });
  });

  it('in the coarse search and the post-processing for a vehicle', () => {
    const vehicle = { drive: 'car', radius: 0.4, turningRadius: 1.5, reverse: true };
    const planner = createCarPlanner('lattice', createDividedMap(60), { vehicle });
    expectPausableQuery(planner, createPose(5.2, 5.1), createPose(50.3, 5.2), {}, 20_000);
  });

  it.each(['lattice', 'lattice-scsg'])('while %s is repaired for `obstacles`', (name) => {
    const map = createDividedMap(44);
    const planner = createCarPlanner(name, map, name === 'lattice' ? {} : { landmarks: 2, bound: 8 });
    const createInput = (y) => [
      planner,
      createPose(3, 3),
      createPose(40, 3),
      { obstacles: [createBox(map, 2, y, 19, 6)] },
    ];
    const expected = [planner.plan(...createInput(10).slice(1)), planner.plan(...createInput(20).slice(1))];
    expect(planWithBudget(1000, ...createInput(10)).result.status).toBe('timeout');
    expect(countWork(...createInput(15)).maxStepWork).toBeLessThanOrEqual(MAX_STEP_WORK);
    const actual = interleaveQueries(createInput(10), createInput(20));
    expect(actual.map(toComparableResult)).toEqual(expected.map(toComparableResult));
  });

  it.each([
    ['lattice-sg', { reach: 'freespace', bound: 4 }],
    ['lattice-scsg', { reach: 'canonical', bound: 30, stretch: 1.01 }],
    ['lattice-scsg', { reach: 'freespace', bound: 30 }],
    ['lattice-scsg', { reach: 'distance', bound: 30 }],
  ])('while %s with %j connects its endpoints and searches', (name, options) => {
    const map = createMap(44, 44, (x, y) => x === 22 && y > 16 && y < 28);
    const planner = createCarPlanner(name, map, { landmarks: 0, ...options });
    const [start, goal] =
      name === 'lattice-sg' ? [createPose(2, 2, 3), createPose(41, 41, 3)] : [createPose(20, 22), createPose(24, 22)];
    expectPausableQuery(planner, start, goal, { smooth: true });
    expectPausableQuery(planner, createPose(2, 2), createPose(30, 30), { goalTolerance: 25, goalHeading: 'any' });
  });
});

describe.each([
  ['lattice', { inflation: 2 }],
  ['lattice-scsg', { stretch: 1.2, landmarks: 2, bound: 8 }],
])('a repair of %s', (name, options) => {
  const map = createDividedMap(60);
  const worlds = [10, 30].map((y) => updateWorld(map, { add: [createBox(map, 4, y, 20, 12)] }));

  it('advances in bounded steps, independently of another repair', () => {
    const planner = createCarPlanner(name, map, options);
    const repairs = worlds.map((world) => planner.updateInSteps(world));
    const repaired = [];
    const stepWorks = [];
    while (!repaired[0] || !repaired[1]) {
      repairs.forEach((repair, index) => {
        const { done, value } = repair.next();
        if (done) repaired[index] ??= value;
        else stepWorks.push(value);
      });
    }
    expect(stepWorks.length).toBeGreaterThan(4);
    expect(Math.max(...stepWorks)).toBeLessThanOrEqual(MAX_STEP_WORK);
    expect(repaired.map(({ stats }) => stats.update)).toEqual(['repaired', 'repaired']);
    const hashSections = (each) =>
      Object.values(each.createSnapshot().sections).map((section) => createHash('sha1').update(section).digest('hex'));
    expect(repaired.map(hashSections)).toEqual(worlds.map((world) => hashSections(planner.updated(world))));
  });

  it('shares no scratch memory in use with a paused query of the original', () => {
    const planner = createCarPlanner(name, map, options);
    const planners = [planner, planner.updated(worlds[0])];
    const [start, goal] = [createPose(5, 5), createPose(55, 5)];
    const actual = interleaveQueries(...planners.map((each) => [each, start, goal]));
    expect(actual.map(toComparableResult)).toEqual(planners.map((each) => toComparableResult(each.plan(start, goal))));
  });
});
