import { expect, it } from 'vitest';
import { createPlanner } from '../../../src/index.js';
import { createBoxObstacle, computeMinClearance, createPose, createBoxWorld } from '../../support/vehicles.js';

// The door at y = 2 fits the robot, but not its margin. The wall also ends at y = 5.
const world = createBoxWorld(10, 7, [createBoxObstacle(4.9, 0, 5.1, 1.75), createBoxObstacle(4.9, 2.25, 5.1, 5)]);
const robot = { radius: 0.2 };
const margin = 0.15;

it.each([
  ['dubins', { robot, margin, space: 'dubins', turningRadius: 1 }],
  ['a car', { vehicle: { drive: 'car', ...robot, turningRadius: 1, margin } }],
])('keeps the margin around a goal that the path does not end at: %s', (_, options) => {
  const planner = createPlanner('prm', world, { ...options, samples: 800 });
  // It stands in the door, but faces across it.
  const inDoor = createPose(5, 2, Math.PI / 2);
  const { path, goalIndex } = planner.plan(createPose(3, 2), [inDoor, createPose(7, 2)]);
  expect(goalIndex).toBe(1);
  expect(computeMinClearance(world, robot, path)).toBeGreaterThan(margin - 1e-6);
});
