import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { asciiWorld, checkPath, createPlanner, generateControlSet } from '../../src/index.js';
import { createRandomMap } from './lattice/support.js';

const map = createRandomMap(3, { width: 20, height: 16, boxes: 4, resolution: 0.25 });
const offCenter = {
  footprint: [
    [0.02, 0.02],
    [0.15, 0.02],
    [0.15, 0.08],
    [0.02, 0.08],
  ],
};
const pivoting = generateControlSet({ resolution: 0.25, turningRadius: 0.5, headings: 16, turnInPlace: true });

it.each([
  ['astar', 'a footprint', offCenter, 0.25, {}],
  ['astar', 'a footprint on a smoothed path', offCenter, 0.25, { smooth: true, exactEnds: true }],
  ['lattice', 'a point that turns in place', { radius: 0 }, 0.125, { primitives: pivoting }],
  ['prm', 'a footprint', offCenter, 0.25, { space: 'r2', samples: 300 }],
  ['rrt-connect', 'a footprint', offCenter, 0.25, { space: 'r2', samples: 300 }],
])('%s keeps the margin that checkPath requires for %s', (name, _, robot, margin, options) => {
  const planner = createPlanner(name, map, { ...options, robot, margin });
  const random = new Random(1);
  const samplePose = () => ({ x: 5 * random.next(), y: 4 * random.next(), theta: 7 * random.next() });
  const faults = [];
  let inMarginCount = 0;
  for (let query = 0; query < 150; query++) {
    const { path } = planner.plan(samplePose(), samplePose());
    if (path === undefined) continue;
    const { firstFault, clearance } = checkPath(map, path, { robot, margin });
    if (firstFault) faults.push(firstFault);
    if (clearance < margin) inMarginCount++;
  }
  expect(faults).toEqual([]);
  expect(inMarginCount).toBeGreaterThan(10);
});

it('a grid planner names `margin` if an endpoint cannot leave the margin', () => {
  const world = asciiWorld(['...', '...']);
  const result = createPlanner('astar', world, { margin: 1 }).plan({ x: 0.5, y: 0.5 }, { x: 2.5, y: 1.5 });
  expect(result).toMatchObject({ status: 'start-blocked', reason: expect.stringContaining('`margin`') });
});
