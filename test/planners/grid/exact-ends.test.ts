import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createPlanner, polygonWorld, randomField } from '../../../src/index.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { createBoxMap } from './support.js';

const WORLDS = [
  ['a map', createBoxMap(2, 30, 30, 8), { radius: 0.8 }, 1],
  ['polygons', randomField({ obstacles: 6, seed: 3 }), { radius: 0.3 }, 0.4],
  ['polygons, as a point', randomField({ obstacles: 6, seed: 3 }), { radius: 0 }, 0.4],
];

describe.each(['astar', 'hub-labels'])('exact endpoints of %s', (name) => {
  it.each(WORLDS)('connect free endpoints whose cells are blocked among %s', (_, world, robot, resolution) => {
    const planner = createPlanner(name, world, { robot, resolution });
    const random = new Random(1);
    const samplePose = () => ({
      x: random.nextInRange(0, world.bounds.maxX),
      y: random.nextInRange(0, world.bounds.maxY),
      theta: 0,
    });
    let [connectedCount, rejectedCount] = [0, 0];
    for (let run = 0; run < 400; run++) {
      const [start, goal] = [samplePose(), samplePose()];
      if (!planner.plan(start, goal).status.endsWith('blocked')) continue;
      const result = planner.plan(start, goal, { exactEnds: true, smooth: run % 2 === 0 });
      if (computeOracleClearance(world, robot, start) <= 0 || computeOracleClearance(world, robot, goal) <= 0) {
        if (result.status === 'solved')
          expect(result.startOffset.distance + result.goalOffset.distance).toBeGreaterThan(0);
      } else if (result.status === 'solved') {
        expect(result.startOffset.distance + result.goalOffset.distance).toBeLessThan(1e-9);
        connectedCount++;
      } else rejectedCount++;
      if (result.status === 'solved') expect(findFirstCollision(world, robot, result.path, 0.05)).toBeUndefined();
    }
    expect(connectedCount).toBeGreaterThan(10 + 4 * rejectedCount);
  });

  it('avoid a wall that is thinner than the cell containing both endpoints', () => {
    const wall = {
      polygon: [
        [4.45, -1],
        [4.55, -1],
        [4.55, 7],
        [4.45, 7],
      ],
    };
    const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 10, maxY: 10 }, obstacles: [wall] });
    const planner = createPlanner(name, world, { resolution: 1, exactEnds: true, smooth: true });
    const { path } = planner.plan({ x: 4.2, y: 2.5 }, { x: 4.8, y: 2.5 });
    expect(path.length).toBeGreaterThan(9);
    expect(findFirstCollision(world, { radius: 0 }, path)).toBeUndefined();
  });
});
