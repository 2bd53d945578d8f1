import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { createDriveSegment, slideSegment } from '../../src/geometry/segment.js';
import { expectRoadspanError } from '../support/expect.js';

const origin = { x: 0, y: 0, theta: 0 };

it('samples every corner, at most step apart', () => {
  const path = Path.fromWaypoints([0, 0, 3, 0, 3, 0, 3, 1]);
  expect(path.length).toBe(4);
  expect(path.sample(2).map(({ x, y, theta }) => [x, y, theta])).toEqual([
    [0, 0, 0],
    [1.5, 0, 0],
    [3, 0, Math.PI / 2],
    [3, 1, Math.PI / 2],
  ]);
});

it('reports the outgoing direction and the steering curvature at a cusp', () => {
  const forward = createDriveSegment(origin, 1, 0);
  const path = Path.fromSegments(origin, [forward, createDriveSegment(forward.to, -Math.PI, 0.5)]);
  expect(path.at(0.5)).toEqual({ x: 0.5, y: 0, theta: 0, curvature: 0, direction: 1 });
  expect(path.sample(10)[1]).toEqual({ x: 1, y: 0, theta: 0, curvature: 0.5, direction: -1 });
  expect(path.at(Infinity)).toEqual({
    x: expect.closeTo(-1),
    y: expect.closeTo(2),
    theta: -Math.PI / 2,
    curvature: 0.5,
    direction: -1,
  });
  expect(path.at(-1)).toMatchObject(origin);
});

it('samples a turn in place', () => {
  const samples = Path.fromSegments(origin, [slideSegment(origin, { ...origin, theta: -1 })]).sample(1);
  expect(samples.map(({ theta }) => theta)).toEqual([0, 1, 2, 3, 4, 5, 6].map((i) => expect.closeTo(-i / 6)));
});

it('rejects a step that is not positive or exceeds the pose limit', () => {
  const path = Path.fromWaypoints([0, 0, 1, 0]);
  for (const step of [0, -1, NaN, undefined])
    expectRoadspanError(() => path.sample(step), 'invalid-argument', /`step`/);
  expectRoadspanError(() => path.sample(1e-300), 'limit-exceeded', /`step`/);
  expectRoadspanError(() => path.at(NaN), 'invalid-argument', /`s`/);
});
