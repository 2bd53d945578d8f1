import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { createDriveSegment, poseAlong, slideSegment } from '../../src/geometry/segment.js';
import { createChecker } from '../../src/collision/checker.js';
import { occupancyWorld } from '../../src/world/occupancy-world.js';
import { polygonWorld } from '../../src/world/polygon-world.js';
import { computeOracleClearance, computeOracleRadius } from '../support/oracle.js';

const bounds = { minX: 0, minY: 0, maxX: 10, maxY: 10 };
const createBox = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const translateRing = (ring, offset) => ring.map(([x, y]) => [x + offset, y + offset]);

const createClutteredWorld = (offset) =>
  polygonWorld({
    bounds: { minX: offset, minY: offset, maxX: offset + 10, maxY: offset + 10 },
    obstacles: [
      {
        polygon: translateRing(createBox(0.5, 5, 5, 9.5), offset),
        holes: [translateRing(createBox(1, 5.5, 4.5, 9), offset)],
      },
      {
        polygon: translateRing(
          [
            [6, 1],
            [6, 3],
            [7, 1.6],
            [9, 3],
            [11, 1],
          ],
          offset,
        ),
      },
      { polygon: translateRing(createBox(4, 8.5, 6, 9.2), offset) },
      { polygon: translateRing(createBox(7, 5, 7.001, 7), offset) },
      { polygon: translateRing(createBox(3, 2, 3.05, 2.05), offset) },
      { circle: [offset + 8.5, offset + 8.5], radius: 1.2 },
      { circle: [offset + 1.5, offset + 3], radius: 0.03 },
    ],
  });

const mapRandom = new Random(1);
const WORLDS = {
  polygons: createClutteredWorld(0),
  'polygons near 1e9': createClutteredWorld(4e9),
  'a rotated map': occupancyWorld({
    width: 44,
    height: 36,
    resolution: 0.25,
    origin: { x: -2, y: 3, theta: 1.56 },
    blocked: Uint8Array.from({ length: 44 * 36 }, (_, i) => +(mapRandom.next() < (i % 44 < 9 ? 0.5 : 0.012))),
  }),
};
const ROBOTS = {
  point: { radius: 0 },
  disc: { radius: 0.3 },
  'a long tail': { footprint: createBox(-0.981, -0.411, 0.201, 0.411) },
  'a hook beside its reference point': {
    footprint: [
      [0.1, 0.1],
      [0.8, 0.1],
      [0.8, 0.2],
      [0.2, 0.2],
      [0.2, 0.7],
      [0.1, 0.7],
    ],
  },
};

function createRandomMotion(random, from) {
  const distance = random.nextInRange(-2.5, 2.5);
  const theta = from.theta + random.nextInRange(-3, 3);
  return [
    () => createDriveSegment(from, distance, 0),
    () => createDriveSegment(from, distance, random.nextInRange(-2.5, 2.5)),
    () => createDriveSegment(from, distance, 10 ** random.nextInRange(-10, -2)),
    () => slideSegment(from, { ...from, theta }),
    () => slideSegment(from, { x: from.x + distance, y: from.y + random.nextInRange(-1, 1), theta }),
  ][random.nextInt(5)]();
}

/** Conservative advancement: steps by the clearance, which proves a motion free or converges to its first contact. */
function computeSweptClearance(world, robot, segment) {
  const sweep = segment.length + computeOracleRadius(robot) * Math.abs(segment.rotation);
  let minClearance = Infinity;
  for (let fraction = 0; fraction < 1 && minClearance > 0;) {
    const poseClearance = computeOracleClearance(world, robot, poseAlong(segment, fraction), 0.3);
    minClearance = Math.min(minClearance, poseClearance);
    fraction += Math.max(poseClearance, 5e-4) / sweep;
  }
  return Math.min(minClearance, computeOracleClearance(world, robot, segment.to));
}

describe.each(Object.entries(WORLDS))('in %s', (_, world) => {
  it.each(Object.entries(ROBOTS))('agrees with brute force for %s', (_, robot) => {
    const checker = createChecker(world, robot);
    const random = new Random(7);
    const { minX, minY, maxX, maxY } = world.bounds;
    const seen = { free: 0, blocked: 0 };
    while (seen.free + seen.blocked < 250) {
      const from = {
        x: random.nextInRange(minX - 1, maxX + 1),
        y: random.nextInRange(minY - 1, maxY + 1),
        theta: random.nextInRange(-4, 4),
      };
      const poseClearance = computeOracleClearance(world, robot, from);
      const isPoseFree = checker.isPoseFree(from.x, from.y, from.theta);
      if (poseClearance <= 0 || poseClearance > 1e-4) expect(isPoseFree, JSON.stringify(from)).toBe(poseClearance > 0);
      if (!isPoseFree) continue;
      const segment = createRandomMotion(random, from);
      const minClearance = computeSweptClearance(world, robot, segment);
      const free = checker.isSegmentFree(segment);
      if (minClearance <= 0 || minClearance > 1e-3) expect(free, JSON.stringify(segment)).toBe(minClearance > 0);
      seen[free ? 'free' : 'blocked']++;
    }
    expect(Math.min(seen.free, seen.blocked)).toBeGreaterThan(25);
  });
});

it('is exact to 1e-6 for a disc on a line and on an arc', () => {
  const createPostChecker = (y) =>
    createChecker(polygonWorld({ bounds, obstacles: [{ circle: [5, y], radius: 0.5 }] }), { radius: 0.25 });
  const line = createDriveSegment({ x: 1, y: 7, theta: 0 }, 8, 0);
  const arc = createDriveSegment({ x: 7, y: 5, theta: Math.PI / 2 }, 5, 0.5);
  for (const segment of [line, arc]) {
    for (const side of [1, -1]) {
      expect(createPostChecker(7 + side * 0.750001).isSegmentFree(segment)).toBe(true);
      expect(createPostChecker(7 + side * 0.749999).isSegmentFree(segment)).toBe(false);
    }
  }
});

it('detects a rear overhang hitting a post that is clear of both end poses', () => {
  const robot = ROBOTS['a long tail'];
  const arc = createDriveSegment({ x: 5, y: 5, theta: 0 }, 0.5, 2);
  // The rear right corner is this far from the turning centre (5, 5.5), and swings from 223° to 280°.
  const sweepRadius = Math.hypot(0.981, 0.911);
  const createPostWorld = (range) =>
    polygonWorld({
      bounds,
      obstacles: [{ circle: [5 + range * Math.cos(4.3), 5.5 + range * Math.sin(4.3)], radius: 0.01 }],
    });
  const world = createPostWorld(sweepRadius + 0.0099);
  expect(
    Math.min(computeOracleClearance(world, robot, arc.from), computeOracleClearance(world, robot, arc.to)),
  ).toBeGreaterThan(0.05);
  expect(createChecker(world, robot).isSegmentFree(arc)).toBe(false);
  expect(createChecker(createPostWorld(sweepRadius + 0.0101), robot).isSegmentFree(arc)).toBe(true);
});

it('allows contact with the bounds but not with obstacles, and blocks diagonal moves between blocked cells', () => {
  const checker = createChecker(polygonWorld({ bounds, obstacles: [{ polygon: createBox(4, 4, 6, 6) }] }), {
    radius: 0,
  });
  expect([checker.isPoseFree(0, 0, 0), checker.isPoseFree(-1e-6, 0, 0), checker.isPoseFree(4, 5, 0)]).toEqual([
    true,
    false,
    false,
  ]);
  expect(checker.isSegmentFree(createDriveSegment({ x: 0, y: 0, theta: 0 }, 10, 0))).toBe(true);
  expect(checker.isSegmentFree(createDriveSegment({ x: 0, y: 4, theta: 0 }, 10, 0))).toBe(false);
  const map = occupancyWorld({ width: 2, height: 2, blocked: Uint8Array.of(0, 1, 1, 0) });
  expect(
    createChecker(map, { radius: 0 }).isSegmentFree(slideSegment({ x: 0, y: 0, theta: 0 }, { x: 1, y: 1, theta: 0 })),
  ).toBe(false);
});
