import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { checkPath, dubinsPath, pathThrough, polygonWorld, randomField, reedsSheppPath } from '../../src/index.js';
import { findFirstCollision } from '../support/oracle.js';

const bounds = { minX: -10, minY: -10, maxX: 10, maxY: 10 };
const wallWorld = polygonWorld({
  bounds,
  obstacles: [
    {
      polygon: [
        [5, -1],
        [5.001, -1],
        [5.001, 1],
        [5, 1],
      ],
    },
  ],
});
const emptyWorld = polygonWorld({ bounds, obstacles: [] });
const createPose = (x, y, theta = 0) => ({ x, y, theta });

it('finds where a disc first touches a thin wall between two free poses', () => {
  expect(
    checkPath(wallWorld, [createPose(0, 0), createPose(1, 0), createPose(9, 0)], { robot: { radius: 0.5 } }),
  ).toMatchObject({
    ok: false,
    free: false,
    drivable: true,
    blockedPoses: 0,
    blockedMotions: 1,
    firstFault: { kind: 'collision', index: 1, distance: expect.closeTo(4.5, 6), pose: { x: expect.closeTo(4.5, 6) } },
  });
  expect(checkPath(wallWorld, [createPose(0, 0), createPose(5, 0), createPose(11, 0)])).toMatchObject({
    blockedPoses: 2,
    blockedMotions: 0,
  });
  expect(
    checkPath(emptyWorld, [createPose(0, 0), createPose(9, 0)], { obstacles: [{ circle: [3, 0], radius: 1 }] })
      .firstFault.distance,
  ).toBeCloseTo(2, 6);
});

it('agrees with the oracle on a path and on its samples at any step', () => {
  const world = randomField({ obstacles: 5 });
  const robot = {
    footprint: [
      [-0.4, -0.2],
      [0.3, -0.2],
      [0.3, 0.2],
      [-0.4, 0.2],
    ],
  };
  const random = new Random(2);
  let freeCount = 0;
  for (let run = 0; run < 80; run++) {
    const [from, to] = [0, 1].map(() =>
      createPose(random.nextInRange(1, 15), random.nextInRange(1, 15), random.nextInRange(-3, 3)),
    );
    const path = (run % 2 ? dubinsPath : reedsSheppPath)(from, to, 1);
    const samples = path.sample(10 ** random.nextInRange(-1, 2));
    const expected = {
      free: findFirstCollision(world, robot, path, 0.01) === undefined,
      drivable: true,
      length: expect.closeTo(path.length, 8),
    };
    for (const input of [path, samples])
      expect(checkPath(world, input, { robot, turningRadius: 1 })).toMatchObject(expected);
    expect(pathThrough(samples).at(1).x).toBeCloseTo(path.at(1).x, 8);
    freeCount += +expected.free;
  }
  expect(freeCount).toBeGreaterThan(15);
  expect(freeCount).toBeLessThan(65);
});

it('reports the kind of motion that a car cannot drive', () => {
  const getFaultKind = (path, options = { turningRadius: 1 }) => checkPath(emptyWorld, path, options).firstFault?.kind;
  const curve = dubinsPath(createPose(0, 0), createPose(4, 4, 2), 1);
  const rounded = curve
    .sample(0.1)
    .map(({ x, y, theta }) => createPose(...[x, y, theta].map((value) => Number(value.toFixed(6)))));
  expect(getFaultKind(rounded)).toBeUndefined();
  expect(getFaultKind(rounded, { turningRadius: 1.01 })).toBe('turning-radius');
  expect(getFaultKind(curve, { turningRadius: 1.01 })).toBe('turning-radius');
  expect(
    getFaultKind([
      { x: 0, y: 0 },
      { x: 3, y: 0 },
      { x: 3, y: 3 },
    ]),
  ).toBe('corner');
  expect(getFaultKind(Path.fromWaypoints([0, 0, 3, 0, 3, 3]))).toBe('corner');
  expect(getFaultKind([createPose(0, 0), createPose(0, 3)])).toBe('sideways');
  expect(getFaultKind([createPose(0, 0), createPose(-3, 0)])).toBeUndefined();
  expect(getFaultKind([createPose(0, 0), createPose(-3, 0)], { reverse: false })).toBe('reverse');
});

it("checks the footprint's rotation at a corner", () => {
  const robot = {
    footprint: [
      [0, -0.1],
      [1, -0.1],
      [1, 0.1],
      [0, 0.1],
    ],
  };
  const world = polygonWorld({ bounds, obstacles: [{ circle: [3.6, 0.6], radius: 0.01 }] });
  const path = Path.fromWaypoints([0, 0, 3, 0, 3, 3]);
  for (const input of [path, path.sample(0.5)]) {
    expect(checkPath(world, input, { robot }).firstFault).toMatchObject({
      kind: 'collision',
      distance: expect.closeTo(3, 9),
    });
  }
});

it('reports a corner only if the turn does not fit in the step', () => {
  const getFaultKind = (poses, turningRadius) => checkPath(emptyWorld, poses, { turningRadius }).firstFault?.kind;
  // Each pose faces the next, as on a curve that was sampled before it was given headings.
  const createPoseChain = (step, turns) => {
    const poses = [createPose(0, 0)];
    for (const turn of turns) {
      const { x, y, theta } = poses.at(-1);
      poses.push(createPose(x + step * Math.cos(theta), y + step * Math.sin(theta), theta + turn));
    }
    return poses;
  };
  const circle = createPoseChain(0.07, Array(30).fill(0.14));
  expect([0.1, 0.5, 0.51].map((radius) => getFaultKind(circle, radius))).toEqual([undefined, undefined, 'corner']);
  expect(getFaultKind(createPoseChain(0.05, [0, 0, 0.3, 0]), 0.5)).toBe('corner');
  expect(getFaultKind(createPoseChain(3, [Math.PI / 4, 0]), 0.5)).toBe('corner');

  // At an inflection of a smooth curve, a step can coincidentally be aligned with its start heading.
  const computeSlope = (x) => 0.03 * x * x;
  const wave = [-0.3, -0.1, 0.2, 0.4].map((x) => createPose(x, 0.01 * x ** 3, Math.atan(computeSlope(x))));
  expect((wave[2].y - wave[1].y) / 0.3).toBeCloseTo(computeSlope(-0.1), 12);
  expect(getFaultKind(wave, 0.5)).toBeUndefined();
  expect(pathThrough(wave).segments.map(({ kind }) => kind)).not.toContain('turn');
});
