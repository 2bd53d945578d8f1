import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { MeshChecker } from '../../../src/collision/mesh/mesh-checker.js';
import { convertPose3ToState } from '../../../src/world/mesh/pose3.js';
import {
  createBoxMesh,
  hasPathCollision,
  liftToPose3,
  hasMeshCollision,
  interpolatePoses,
  samplePose,
} from '../../support/mesh-oracle.js';

const FINE = { clearance: 1e-9, checkStep: 1e-6 };
const createMeshChecker = ({ obstacles, robot }, checkResolution = FINE) =>
  new MeshChecker({ obstacles: Float64Array.from(obstacles), robot: Float64Array.from(robot) }, checkResolution);
const createState = (x, y, z, theta = 0) => convertPose3ToState({ ...liftToPose3({ x, y, theta }), z });

/** Triangles of all shapes, slivers among them. */
function createRandomTriangles(random, count, range, size) {
  return Array.from({ length: count }, () => {
    const center = [0, 1, 2].map(() => random.nextInRange(-range, range));
    const sampleVertex = (scale) => center.map((value) => value + scale * random.nextInRange(-size, size));
    const short = 1e-4 ** (random.next() ** 4);
    return [...sampleVertex(1), ...sampleVertex(short), ...sampleVertex(short)];
  }).flat();
}

describe.each([1, 2, 3])('among scattered triangles, seed %i', (seed) => {
  const random = new Random(seed);
  const world = { obstacles: createRandomTriangles(random, 40, 4, 2), robot: createRandomTriangles(random, 9, 1, 1.2) };
  const checker = createMeshChecker(world);
  const isFree = (pose) => checker.isPoseFree(convertPose3ToState(pose), 0);

  test('poses agree with brute force', () => {
    const poses = Array.from({ length: 600 }, () => samplePose(random, 5));
    expect(poses.map(isFree)).toEqual(poses.map((pose) => !hasMeshCollision(world, pose)));
    expect(new Set(poses.map(isFree)).size).toBe(2);
  });

  test('a motion is free exactly when all its poses are', () => {
    const results = [];
    while (results.length < 80) {
      const from = samplePose(random, 5);
      const to = interpolatePoses(from, samplePose(random, 5), 3)[1];
      if (!isFree(from) || !isFree(to)) continue;
      const isMotionFree = checker.isSlideFree(convertPose3ToState(from), 0, convertPose3ToState(to), 0);
      // A contact may fall between samples, so a rejection is confirmed by a near miss.
      const dense = isMotionFree ? checker : createMeshChecker(world, { ...FINE, clearance: 0.01 });
      expect(interpolatePoses(from, to, 600).every((pose) => dense.isPoseFree(convertPose3ToState(pose), 0))).toBe(
        isMotionFree,
      );
      if (isMotionFree) expect(hasPathCollision(world, [from, to], 4)).toBe(false);
      results.push(isMotionFree);
    }
    expect(new Set(results).size).toBe(2);
  });
});

test('a tiny robot does not tunnel through a thin wall at any checkStep', () => {
  const world = {
    obstacles: [0.3, -9, -9, 0.3, 9, -9, 0.3, 0, 9],
    robot: createBoxMesh([0, 0, 0], [1e-4, 1e-4, 1e-4]),
  };
  for (const checkStep of [1e-6, 1, 1e4]) {
    expect(
      createMeshChecker(world, { ...FINE, checkStep }).isSlideFree(
        createState(-700, 0, 0),
        0,
        createState(900, 1, 1, 2),
        0,
      ),
    ).toBe(false);
  }
});

test.each([
  [4.9999, false],
  [5.0001, true],
])('a rotating tip is checked exactly against a thin post at distance %d', (range, expected) => {
  const [x, y] = [range * Math.cos(0.3), range * Math.sin(0.3)];
  const checker = createMeshChecker({
    obstacles: [x, y, -1, x, y, 1, 2 * x, 2 * y, 0],
    robot: [0, -0.01, 0, 0, 0.01, 0, 5, 0, 0],
  });
  expect(checker.isSlideFree(createState(0, 0, 0), 0, createState(0, 0, 0, 3), 0)).toBe(expected);
  expect(checker.isOrbitFree(createState(0, 0, 0), 0, 0, 3)).toBe(expected);
  expect(checker.isOrbitFree(createState(0, 0, 0), 0, 0, -3)).toBe(true);
});

test('an orbit rotates about the given center', () => {
  const checker = createMeshChecker({
    obstacles: createBoxMesh([6, 2, -1], [8, 4, 1]),
    robot: createBoxMesh([-0.1, -0.1, 0], [0.1, 0.1, 1]),
  });
  expect([10, 14].map((radius) => checker.isOrbitFree(createState(0, 0, 0), 0, radius, 1.5))).toEqual([false, false]);
  expect([4, 30].map((radius) => checker.isOrbitFree(createState(0, 0, 0), 0, radius, 1.5))).toEqual([true, true]);
});

test('contact counts as collision, also for coplanar and degenerate triangles', () => {
  const flat = [0, 0, 0, 1, 0, 0, 0, 1, 0];
  const same = createMeshChecker({ obstacles: flat, robot: flat });
  expect([0.4, 0.5, 0.501].map((shift) => same.isPoseFree(createState(shift, shift, 0), 0))).toEqual([
    false,
    false,
    true,
  ]);
  const wire = createMeshChecker({ obstacles: [0, 0, -1, 0, 0, 1, 0, 0, 1], robot: flat });
  expect([-0.2, 0.001].map((shift) => wire.isPoseFree(createState(shift, shift, 0), 0))).toEqual([false, true]);
});

test('a box translates and rotates 1e-5 above a floor, far from the origin', () => {
  const floor = createBoxMesh([1e6 - 50, -50, -1], [1e6 + 50, 50, 0]);
  const checker = createMeshChecker(
    { obstacles: floor, robot: createBoxMesh([-1, -1, 0], [1, 1, 1]) },
    { clearance: 1e-6, checkStep: 1e-4 },
  );
  expect(checker.isSlideFree(createState(1e6 - 40, 0, 1e-5), 0, createState(1e6 + 40, 9, 1e-5, 3), 0)).toBe(true);
  expect(checker.isSlideFree(createState(1e6 - 40, 0, 1e-5), 0, createState(1e6 + 40, 9, 1e-7, 3), 0)).toBe(false);
});
