import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { createDriveSegment, slideSegment } from '../../src/geometry/segment.js';
import { checkPath, createPlanner, polygonWorld } from '../../src/index.js';
import { expectDrivable } from '../support/expect.js';
import { findFirstCollision } from '../support/oracle.js';

const world = polygonWorld({
  bounds: { minX: 0, minY: 0, maxX: 10, maxY: 10 },
  obstacles: [{ circle: [5, 5], radius: 0.05 }],
});
const createPose = (x, y, theta = 0) => ({ x, y, theta });
const checkSegments = (...segments) => checkPath(world, Path.fromSegments(segments[0].from, segments));

it.each([
  [
    'a line with a wrong end position',
    createDriveSegment(createPose(1, 1), 2, 0, createPose(3, 1.01)),
    createPose(3, 1),
  ],
  ['a line with the wrong direction', createDriveSegment(createPose(3, 1), -2, 0, createPose(5, 1)), createPose(1, 1)],
  [
    'an arc with a wrong end position',
    createDriveSegment(createPose(1, 1), Math.PI, 1, createPose(4, 3, Math.PI)),
    createPose(1, 3, Math.PI),
  ],
  [
    'an arc with a wrong end heading',
    createDriveSegment(createPose(1, 1), Math.PI, 1, createPose(1, 3, 3)),
    createPose(1, 3, Math.PI),
  ],
  ['a slide that is too short', { ...slideSegment(createPose(1, 1), createPose(1, 3)), length: 1 }, createPose(1, 2)],
  [
    'a turn that moves',
    { ...slideSegment(createPose(1, 1), createPose(1, 1, 1)), to: createPose(2, 1, 1) },
    createPose(1, 1, 1),
  ],
])('reports a discontinuity after %s', (_, segment, { x, y }) => {
  expect(checkSegments(segment)).toMatchObject({
    ok: false,
    drivable: false,
    firstFault: {
      kind: 'gap',
      index: 0,
      distance: segment.length,
      pose: { x: expect.closeTo(x), y: expect.closeTo(y) },
    },
  });
});

it('reports a discontinuity between two consistent segments', () => {
  const [first, second] = [createDriveSegment(createPose(1, 1), 1, 0), createDriveSegment(createPose(2, 1), 1, 0)];
  expect(checkSegments(first, second).ok).toBe(true);
  expect(checkSegments(first, second, createDriveSegment(createPose(3.001, 1), 1, 0)).firstFault).toMatchObject({
    kind: 'gap',
    index: 1,
  });
});

it('checks the integrated motion for collisions, not the declared end pose', () => {
  expect(checkSegments(createDriveSegment(createPose(4, 5), 2, 0, createPose(4, 7)))).toMatchObject({
    free: false,
    firstFault: { kind: 'collision', distance: expect.closeTo(0.95) },
  });
});

it('plans a continuous, free Reeds–Shepp path to a goal without a heading', () => {
  const robot = { radius: 0.2 };
  const planner = createPlanner('prm', world, { space: 'reeds-shepp', samples: 200, robot });
  const { path } = planner.plan(createPose(4, 3.5), { x: 6.5, y: 6.5 });
  expectDrivable(path, 1);
  expect(findFirstCollision(world, robot, path)).toBeUndefined();
  expect(checkPath(world, path, { robot, turningRadius: 1 }).ok).toBe(true);
});
