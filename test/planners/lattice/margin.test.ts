import { expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { checkPath, createLattice } from '../../../src/index.js';
import { createRandomMap } from './support.js';

const [RADIUS, MARGIN] = [0.1, 0.15];

it.each([
  ['a vehicle', { vehicle: { drive: 'car', radius: RADIUS, turningRadius: 0.4, reverse: true }, resolution: 0.1 }],
  ['a control set', { robot: { radius: RADIUS }, primitives: 'urban' }],
])('with %s, the margin is reduced only around the endpoints of the returned path', (_, options) => {
  const map = createRandomMap(3, { width: 26, height: 20, boxes: 5, resolution: 0.1 });
  const planner = createLattice(map, { ...options, margin: MARGIN });
  const random = new Random(1);
  const samplePose = () => ({ x: 2.5 * random.next(), y: 1.9 * random.next(), theta: 7 * random.next() });
  let solved = 0;
  for (let query = 0; query < 40; query++) {
    const { path } = planner.plan(samplePose(), Array.from({ length: 4 }, samplePose));
    if (path === undefined) continue;
    solved++;
    expect(checkPath(map, path, { robot: { radius: RADIUS }, margin: MARGIN })).toMatchObject({ free: true });
  }
  expect(solved).toBeGreaterThan(10);
});
