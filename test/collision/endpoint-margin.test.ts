import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { createDriveSegment, slideSegment } from '../../src/geometry/segment.js';
import { createChecker } from '../../src/collision/checker.js';
import { relaxMarginAtEndpoints } from '../../src/collision/endpoint-margin.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  computeMinClearance,
  createPose,
  createRectangle,
  createBoxWorld,
} from '../support/vehicles.js';

it.each([{ radius: 0.2 }, { footprint: createRectangle(0.7, 0.4, 0.15) }])(
  'enforces a margin as the oracle does',
  (robot) => {
    const checker = createChecker(CLUTTERED_WORLD, robot, 0.2);
    const random = new Random(1);
    const resultCounts = [0, 0];
    for (let run = 0; run < 400; run++) {
      const from = createPose(random.nextInRange(0, 10), random.nextInRange(0, 8), random.nextInRange(-3, 3));
      if (!checker.isPoseFree(from.x, from.y, from.theta)) continue;
      const drive = createDriveSegment(from, random.nextInRange(-1.5, 1.5), random.nextInt(3) - 1);
      const segment = run % 4 ? drive : slideSegment(from, { ...drive.to, theta: from.theta + 0.5 });
      const minClearance = computeMinClearance(CLUTTERED_WORLD, robot, Path.fromSegments(from, [segment]));
      const free = checker.isSegmentFree(segment);
      resultCounts[+free]++;
      if (free) expect(minClearance).toBeGreaterThan(0.2);
      else expect(minClearance).toBeLessThan(0.215);
    }
    expect(Math.min(...resultCounts)).toBeGreaterThan(30);
  },
);

it('lets a robot leave an endpoint inside the margin, but not lose clearance or stay inside beyond the range', () => {
  const world = createBoxWorld(20, 5, [createBoxObstacle(0, 0, 20, 1)]);
  const start = createPose(2, 1.25);
  const fullChecker = createChecker(world, { radius: 0.2 }, 0.1);
  const checker = relaxMarginAtEndpoints(fullChecker, 0.1, [start], 2);
  expect(fullChecker.isPoseFree(2, 1.25, 0)).toBe(false);
  expect(checker.isPoseFree(2, 1.25, 0)).toBe(true);
  expect(checker.isSegmentFree(createDriveSegment(start, 1.5, 0))).toBe(true);
  expect(checker.isSegmentFree(createDriveSegment(start, 4, 0.2))).toBe(true);
  expect(checker.isSegmentFree(createDriveSegment(start, 0.1, -0.1))).toBe(false);
  expect(checker.isSegmentFree(createDriveSegment(start, 4, 0))).toBe(false);
  expect(relaxMarginAtEndpoints(fullChecker, 0.1, [createPose(2, 1.1)], 2).isPoseFree(2, 1.1, 0)).toBe(false);
});
