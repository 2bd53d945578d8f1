import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { DistanceField } from '../../src/cost/distance-field.js';
import { createCostmap } from '../../src/cost/costmap.js';
import { PoseCost } from '../../src/cost/pose-cost.js';
import { occupancyWorld } from '../../src/index.js';
import { getCollisionScene } from '../../src/collision/collision-scene.js';
import { computeOracleClearance } from '../support/oracle.js';
import { smallMap } from '../support/small-planners.js';
import { createBoxObstacle, CLUTTERED_WORLD, createRectangle, createBoxWorld } from '../support/vehicles.js';

const samplePose = ({ bounds }, random) => ({
  x: random.nextInRange(bounds.minX, bounds.maxX),
  y: random.nextInRange(bounds.minY, bounds.maxY),
  theta: random.nextInRange(-4, 4),
});

it.each([
  ['polygons', CLUTTERED_WORLD],
  ['a rotated map', smallMap],
])('approximates distances in %s to within the spacing, and is negative inside obstacles', (_, world) => {
  const field = new DistanceField([getCollisionScene(world)], 0.05, 1);
  const random = new Random(1);
  for (let run = 0; run < 1500; run++) {
    const point = samplePose(world, random);
    const expectedDistance = computeOracleClearance(world, { radius: 0 }, point, 1);
    if (expectedDistance > 0) expect(Math.abs(field.at(point.x, point.y) - expectedDistance)).toBeLessThan(0.036);
    else expect(field.at(point.x, point.y)).toBeLessThan(0.036);
  }
});

it.each([
  ['a disc', { radius: 0.25 }],
  ['a long body', { footprint: createRectangle(1.2, 0.5, 0.2) }],
  [
    'forks',
    {
      footprint: [
        [0.6, 0.25],
        [-0.3, 0.25],
        [-0.3, -0.25],
        [0.6, -0.25],
        [0.6, -0.15],
        [0, -0.15],
        [0, 0.15],
        [0.6, 0.15],
      ],
    },
  ],
])('matches the oracle for the clearance of %s', (_, robot) => {
  const poseCost = new PoseCost([getCollisionScene(CLUTTERED_WORLD)], robot, { inflation: 0.5, margin: 0.05 });
  const random = new Random(2);
  let nearCount = 0;
  for (let run = 0; run < 1500; run++) {
    const { x, y, theta } = samplePose(CLUTTERED_WORLD, random);
    const expectedClearance = computeOracleClearance(CLUTTERED_WORLD, robot, { x, y, theta }, 1) - 0.05;
    if (expectedClearance > 0.56) expect(poseCost.computeFactor(x, y, theta)).toBe(1);
    if (expectedClearance <= 0 || expectedClearance > 0.4) continue;
    nearCount++;
    expect(poseCost.measureClearances(x, y, theta)).toBe(true);
    expect(
      Math.abs(Math.min(...poseCost.clearances.filter((_, index) => index % 4 === 0)) - expectedClearance),
    ).toBeLessThan(0.06);
  }
  expect(nearCount).toBeGreaterThan(200);
});

it('adds twice the squared inflation depth per side, plus the inner band penalty', () => {
  const robot = { footprint: createRectangle(1, 2) };
  const computeFactor = (world, y) =>
    new PoseCost([getCollisionScene(world)], robot, { inflation: 0.4, margin: 0 }).computeFactor(10, y, 0);
  expect(computeFactor(createBoxWorld(20, 10), 1.2)).toBeCloseTo(1 + 2 * 0.5 ** 2, 5);
  expect(computeFactor(createBoxWorld(20, 10, [createBoxObstacle(0, 2.4, 20, 10)]), 1.2)).toBeCloseTo(
    1 + 4 * 0.5 ** 2,
    5,
  );
  expect(computeFactor(createBoxWorld(20, 10), 1.02)).toBeCloseTo(1 + 2 * 0.95 ** 2 + 8 * 0.5 ** 2, 3);
});

it('interpolates the costmap between cell centers', () => {
  const costmap = createCostmap(
    occupancyWorld({ width: 2, height: 1, resolution: 2, origin: { x: 0, y: 0 }, blocked: [0, 0], costs: [0, 252] }),
  );
  expect([0, 1, 2, 3, 4].map((x) => costmap(x, 1))).toEqual([0, 0, 1, 2, 2]);
});
