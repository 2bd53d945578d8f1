import { describe, expect, it } from 'vitest';
import { createPlanner } from '../../../src/index.js';
import { createBoxObstacle, createPose, VEHICLES, createBoxWorld } from '../../support/vehicles.js';

const WALLED = createBoxWorld(10, 6, [createBoxObstacle(6, 0, 6.3, 6)]);
const [START, GOAL] = [createPose(1.5, 3), createPose(7, 3)];
const robot = { radius: 0.2 };
const getGoalDistance = ({ x, y }) => Math.hypot(x - GOAL.x, y - GOAL.y);

describe.each([
  ['r2', { robot }],
  ['dubins', { robot, space: 'dubins', turningRadius: 0.5 }],
  ...Object.entries(VEHICLES).map(([name, vehicle]) => [name, { vehicle }]),
])('the poses that a roadmap reaches, for %s', (_, options) => {
  const planner = createPlanner('prm', WALLED, { ...options, samples: 400 });

  it.each([
    ['the wall', [], 6],
    ['an extra obstacle', [createBoxObstacle(4, 0, 4.3, 6)], 4],
  ])('stop at %s, come nearest first, and can be planned to', (_, obstacles, wall) => {
    const poses = [...planner.iterateReachablePoses(START, GOAL, { obstacles })];
    expect(poses.length).toBeGreaterThan(30);
    expect(poses.map(getGoalDistance)).toEqual(poses.map(getGoalDistance).sort((a, b) => a - b));
    expect(Math.max(...poses.map(({ x }) => x))).toBeLessThan(wall);
    expect(poses[0].x).toBeGreaterThan(wall - 0.8);
    for (const item of poses.slice(0, 20)) {
      expect(planner.plan(START, item, { obstacles, smooth: false }).status).toBe('solved');
    }
  });

  it('are empty for a blocked start, unless `startTolerance` allows a shift', () => {
    const blocked = createPose(5.95, 3, Math.PI);
    expect([...planner.iterateReachablePoses(blocked, GOAL, {})]).toEqual([]);
    expect([...planner.iterateReachablePoses(blocked, GOAL, { startTolerance: 1 })].length).toBeGreaterThan(30);
  });
});
