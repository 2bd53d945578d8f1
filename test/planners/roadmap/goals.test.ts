import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createPrm, polygonWorld } from '../../../src/index.js';
import { expectDrivable, expectRoadspanError, computeAngleDifference } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';

const createBox = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const createPose = (x, y, theta) => ({ x, y, theta });
const spec = { bounds: { minX: 0, minY: 0, maxX: 16, maxY: 16 }, obstacles: [{ polygon: createBox(7, 0, 9, 11) }] };
const world = polygonWorld(spec);
const robot = { radius: 0.2 };

describe.each(['r2', 'se2', 'dubins', 'reeds-shepp'])('in %s', (space) => {
  const planner = createPrm(world, { space, robot, samples: 1500 });
  const start = createPose(3, 3, 1.5);

  it('returns a free path that ends within the tolerances, and reports the goal offset', () => {
    const random = new Random(3);
    for (let run = 0; run < 24; run++) {
      const goal = createPose(random.nextInRange(11.5, 13.5), random.nextInRange(3, 13), random.nextInRange(-3, 3));
      const options = { goalTolerance: [0, 0.1, 1][run % 3], headingTolerance: [0, 0.3][run % 2], smooth: run % 4 < 2 };
      const { path, goalOffset } = planner.plan(start, goal, options);
      const heading = space === 'r2' ? 0 : Math.abs(computeAngleDifference(path.end.theta, goal.theta));
      expect(goalOffset).toEqual({
        distance: expect.closeTo(Math.hypot(path.end.x - goal.x, path.end.y - goal.y), 9),
        heading: expect.closeTo(heading, 9),
      });
      expect(goalOffset.distance).toBeLessThanOrEqual(options.goalTolerance);
      expect(goalOffset.heading).toBeLessThanOrEqual(options.headingTolerance);
      expect(findFirstCollision(world, robot, path, 0.05)).toBeUndefined();
      if (!options.smooth)
        expect(path.cost).toBeLessThanOrEqual(planner.plan(start, goal, { smooth: false }).path.cost + 1e-9);
    }
  });

  it('gives an empty path when already within tolerance, and no loop when nearly so', () => {
    const here = createPose(3, 13, 0);
    const options = { goalTolerance: 0.15, headingTolerance: 0.2 };
    expect(planner.plan(here, createPose(2.9, 13.1, 0.1), options).path.sample(0.1)).toMatchObject([{ x: 3, y: 13 }]);
    expect(planner.plan(here, createPose(3.3, 13.1, -0.1), options).path.length).toBeLessThan(0.35);
  });

  it('accepts any goal heading, or the opposite one', () => {
    const [here, there] = [createPose(3, 13, 0), createPose(6, 13, Math.PI)];
    for (const [goal, options] of [
      [there, { goalHeading: 'either' }],
      [{ ...there, theta: 2 }, { goalHeading: 'any' }],
      [{ x: 6, y: 13 }, {}],
    ]) {
      expect(planner.plan(here, goal, options).path.cost).toBeCloseTo(3, 9);
    }
  });

  it('chooses the goal with the shortest path, skipping blocked goals', () => {
    const goals = [createPose(8, 3, 0), createPose(10, 3, -1.5), createPose(3, 14, 1.5)];
    expect(planner.plan(start, goals)).toMatchObject({ goalIndex: 2, path: { end: { x: 3, y: 14 } } });
    expect(planner.plan(start, goals.slice(0, 1)).status).toBe('goal-blocked');
    expectRoadspanError(() => planner.plan(start, []), 'invalid-argument', /empty/);
  });

  it('reaches the free part of a blocked goal region, and shifts a blocked start', () => {
    const margin = createPose(6.9, 5, Math.PI / 2);
    expect(planner.plan(start, margin, { goalTolerance: 0.3 }).path.end.x).toBeLessThan(6.8);
    expect(planner.plan(margin, createPose(3, 14, 2), { startTolerance: 0.05 }).status).toBe('start-blocked');
    const { path, startOffset } = planner.plan(margin, createPose(3, 14, 2), { startTolerance: 0.3 });
    expect(startOffset).toEqual({ distance: expect.closeTo(0.105, 2), heading: 0 });
    expect(findFirstCollision(world, robot, path)).toBeUndefined();
  });

  it('avoids extra obstacles for one query, and drops its guarantee for it', () => {
    const goal = createPose(13, 3, -1.5);
    const before = planner.plan(start, goal);
    const obstacles = [{ polygon: createBox(7.9, 10, 7.901, 13.5) }, { circle: [11, 8], radius: 1 }];
    const changed = polygonWorld({ ...spec, obstacles: [...spec.obstacles, ...obstacles] });
    expect(findFirstCollision(changed, robot, before.path)).toBeDefined();
    for (const smooth of [true, false]) {
      const result = planner.plan(start, goal, { obstacles, smooth });
      expect(findFirstCollision(changed, robot, result.path)).toBeUndefined();
      expect(result.guarantee.kind).toBe('none');
    }
    expect(planner.plan(start, goal, { obstacles: [{ polygon: createBox(8, 10, 8.001, 17) }] }).status).toBe('no-path');
    expect(planner.plan(start, goal, { obstacles: [{ circle: [13, 3], radius: 2 }] }).status).toBe('goal-blocked');
    expect(JSON.stringify(planner.plan(start, goal))).toBe(JSON.stringify(before));
    expect(before.guarantee).toBeUndefined();
    expectRoadspanError(
      () => planner.plan(start, goal, { obstacles: [{ circle: [1, NaN], radius: 1 }] }),
      'invalid-argument',
      /obstacles\[0\]\.circle/,
    );
  });
});

it.each([0, 7e9])('parallel-parks in a tight bay, %d from the origin', (originOffset) => {
  const createObstacle = (...sides) => ({ polygon: createBox(...sides.map((side) => side + originOffset)) });
  const street = polygonWorld({
    bounds: { minX: originOffset - 10, minY: originOffset - 1.2, maxX: originOffset + 14, maxY: originOffset + 7 },
    obstacles: [createObstacle(-6, -1, -1.4, 1), createObstacle(4.2, -1, 9, 1)],
    robot: { footprint: createBox(-0.9, -0.95, 3.7, 0.95) },
  });
  const planner = createPrm(street, { space: 'reeds-shepp', turningRadius: 4, samples: 300 });
  const endpoints = [createPose(originOffset + 6, originOffset + 4, 0), createPose(originOffset, originOffset, 0)];
  expect(planner.plan(...endpoints).status).toBe('no-path');
  const { path } = planner.growUntilSolved(...endpoints, { timeLimit: 100 });
  expect(planner.stats.vertices).toBeLessThan(10_000);
  expect(findFirstCollision(street, street.robot, path, 0.005)).toBeUndefined();
  expect(path.end).toEqual(endpoints[1]);
  if (originOffset === 0) expectDrivable(path, 4);
});
