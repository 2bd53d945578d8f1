import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { sliceSegment, slideSegment } from '../../src/geometry/segment.js';
import { checkPath, polygonWorld } from '../../src/index.js';
import { createChecker } from '../../src/collision/checker.js';

const wall = {
  polygon: [
    [1, -1],
    [9, -1],
    [9, 0],
    [1, 0],
  ],
};
const world = polygonWorld({ bounds: { minX: 0, minY: -2, maxX: 10, maxY: 8 }, obstacles: [wall] });
const robot = {
  footprint: [
    [0, -0.5],
    [0.25, 0.25],
    [-0.25, 0.25],
  ],
};
// The tip is lowest at the midpoint, where it is `clearance` above the wall.
const createSlide = (clearance, length, turn) =>
  slideSegment({ x: 5, y: 0.5 + clearance, theta: -turn / 2 }, { x: 5 + length, y: 0.5 + clearance, theta: turn / 2 });
const isFree = (segment) => checkPath(world, Path.fromSegments(segment.from, [segment]), { robot }).free;

it.each([
  [0.01, 0.005],
  [0.01, -0.005],
  [0.3, 0.2],
  [0.3, -0.2],
])(
  "accepts every part of a slide by %f and %f rad that barely passes the planner's collision check",
  (length, turn) => {
    const plannerChecker = createChecker(world, robot);
    let [blockedClearance, freeClearance] = [0, 0.01];
    for (let iteration = 0; iteration < 30; iteration++) {
      const clearance = (blockedClearance + freeClearance) / 2;
      if (plannerChecker.isSegmentFree(createSlide(clearance, length, turn))) freeClearance = clearance;
      else blockedClearance = clearance;
    }
    const slide = createSlide(freeClearance, length, turn);
    for (let cut = 1; cut < 20; cut++) {
      expect([isFree(sliceSegment(slide, 0, cut / 20)), isFree(sliceSegment(slide, cut / 20, 1))]).toEqual([
        true,
        true,
      ]);
    }
    for (const clearance of [0, -1e-9, -1e-6]) {
      const touching = createSlide(clearance, length, turn);
      expect([isFree(touching), isFree(sliceSegment(touching, 0.13, 1))]).toEqual([false, false]);
    }
  },
);
