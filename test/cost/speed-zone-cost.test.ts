import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { createLengthCost } from '../../src/cost/cost-model.js';
import { createSpeedZoneCost } from '../../src/cost/speed-zone-cost.js';
import { sliceSegment } from '../../src/geometry/segment.js';
import { polygonWorld, timePath } from '../../src/index.js';
import { createSegmentPath, createRandomSegmentPath } from '../support/segment-paths.js';
import { createBoxObstacle } from '../support/vehicles.js';
import { getSpeedLimit, createRandomSpeedZones, createBoxSpeedZone } from '../support/zones.js';

const bounds = { minX: -50, minY: -50, maxX: 50, maxY: 50 };
const createZonedWorld = (speedZones) => polygonWorld({ bounds, obstacles: [], speedZones });

it('divides the top speed by the lowest limit, and needs a top speed only for absolute limits', () => {
  const world = createZonedWorld([
    createBoxSpeedZone(0, 0, 2, 2, 0.5),
    { ...createBoxObstacle(1, 1, 3, 3), maxSpeed: 0.5 },
  ]);
  const computeFactors = (topSpeed) =>
    [0.5, 1.5, 2.5, 3.5].map((coordinate) => createSpeedZoneCost(world, topSpeed).at(coordinate, coordinate));
  expect(computeFactors(2)).toEqual([2, 4, 4, 1]);
  expect(computeFactors(0.4)).toEqual([2, 2, 1, 1]);
  expect(computeFactors(undefined)).toEqual([2, 2, 1, 1]);
  expect(createSpeedZoneCost(world, 2).maxFactor).toBe(4);
  expect(
    createSpeedZoneCost(createZonedWorld([{ ...createBoxObstacle(1, 1, 3, 3), maxSpeed: 0.5 }]), 0.5),
  ).toBeUndefined();
  expect(createSpeedZoneCost(createZonedWorld([]), 1)).toBeUndefined();
});

it('reflects a mutated zone without affecting an existing instance', () => {
  const world = createZonedWorld([createBoxSpeedZone(0, 0, 2, 2, 0.5)]);
  const before = createSpeedZoneCost(world, 1);
  world.speedZones[0].share = 0.25;
  expect([before.at(1, 1), createSpeedZoneCost(world, 1).at(1, 1)]).toEqual([2, 4]);
});

it('matches numerical integration along random curves', () => {
  const random = new Random(1);
  for (let round = 0; round < 30; round++) {
    const path = createRandomSegmentPath(random, { count: 4 });
    const positions = [0.2, 0.5, 0.6].map((fraction) => path.at(fraction * path.length));
    const world = createZonedWorld(createRandomSpeedZones(random, positions));
    const steps = 4000;
    let sum = 0;
    for (let step = 0.5; step < steps; step++)
      sum += 1 / getSpeedLimit(world, path.at((step * path.length) / steps), 1);
    const cost = createSpeedZoneCost(world, 1).wrapCostModel(createLengthCost()).computeCost(path.segments);
    expect(cost / ((sum * path.length) / steps)).toBeCloseTo(1, 2);
  }
});

it.each([1e-6, 3])('matches the time that a trajectory loses in a zone %f wide, for any subdivision', (width) => {
  const limits = { maxSpeed: 2, maxAcceleration: 1, maxBraking: 3 };
  const world = createZonedWorld([createBoxSpeedZone(10, -1, 10 + width, 1, 0.25)]);
  const path = createSegmentPath([[20]]);
  const lost = timePath(path, { ...limits, world }).duration - timePath(path, limits).duration;
  const costs = createSpeedZoneCost(world, 2, limits).wrapCostModel(createLengthCost());
  const [line] = path.segments;
  for (const segments of [[line], [sliceSegment(line, 0, 0.5), sliceSegment(line, 0.5, 1)]]) {
    expect(costs.computeCost(segments)).toBeCloseTo(20 + 2 * lost, 6);
  }
});

it('treats adjacent zones as one, for a path along or across their shared edge', () => {
  const limits = { maxAcceleration: 1 };
  const computeCost = (zones) =>
    createSpeedZoneCost(createZonedWorld(zones), 1, limits)
      .wrapCostModel(createLengthCost())
      .computeCost(createSegmentPath([[9]]).segments);
  const expectedCost = computeCost([createBoxSpeedZone(2, -1, 6, 1, 0.5)]);
  expect(computeCost([createBoxSpeedZone(2, -1, 6, 0, 0.5), createBoxSpeedZone(2, 0, 6, 1, 0.5)])).toBeCloseTo(
    expectedCost,
    9,
  );
  expect(
    computeCost([createBoxSpeedZone(2, -1, 0.1 * 33, 1, 0.5), createBoxSpeedZone(3.3, -1, 6, 1, 0.5)]),
  ).toBeCloseTo(expectedCost, 9);
});
