import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { createPlanner, planPath } from '../../src/index.js';
import { computeOracleClearance } from '../support/oracle.js';
import {
  expectValidResult,
  FORWARD_CAR,
  computeDistance,
  SLOW_CAR,
  PLANNER_CASES,
  computeTotalTurning,
} from '../support/planner-cases.js';
import { createBoxObstacle, createPose, createBoxWorld } from '../support/vehicles.js';

// A closed room from (8, 3) to (12, 7), with walls of 0.2, and a pillar.
const ROOM = [
  createBoxObstacle(8, 3, 12, 3.2),
  createBoxObstacle(8, 6.8, 12, 7),
  createBoxObstacle(8, 3, 8.2, 7),
  createBoxObstacle(11.8, 3, 12, 7),
];
const WORLD = createBoxWorld(16, 10, [...ROOM, { circle: [4, 7], radius: 1 }]);
const START = createPose(1.1, 2.1);

describe.each(PLANNER_CASES)('`closest` with $title', ({ build, rules, isExact }) => {
  const planner = build(WORLD);
  // The minimum distance from the robot's reference point to a wall.
  const { radius, footprint } = planner.robot;
  const halfWidth = (radius ?? footprint[0][1]) + (planner.options.margin ?? 0);
  const tolerance = isExact ? 0.2 : 0.35;

  it('reaches the goal itself although the near side of a wall is within the tolerance', () => {
    const world = createBoxWorld(16, 10, [createBoxObstacle(8, 0, 8.1, 6)]);
    const result = build(world).plan(START, { x: 9.1, y: 2.1 }, { closest: true, goalTolerance: 2 });
    expectValidResult(result, world, planner, rules);
    expect(result.reached).toBe('goal');
    expect(result.goalOffset.distance).toBeLessThan(1e-9);
  });

  it.each([
    ['walled off', { x: 11, y: 5 }, 1],
    ['inside an obstacle', { x: 4.3, y: 7 }, 0.7],
    ['outside the world', { x: 18, y: 1.5 }, 2],
  ])('approaches a goal that is %s, and does not move on a repeated query', (_, goal, depth) => {
    const result = planner.plan(START, goal, { closest: true });
    expectValidResult(result, WORLD, planner, rules);
    expect(result.reached).toBe('closest');
    expect(result.goalOffset.distance).toBeCloseTo(computeDistance(result.path.end, goal), 9);
    expect(result.goalOffset.distance).toBeLessThan(depth + halfWidth + tolerance);
    const again = planner.plan(result.path.end, goal, { closest: true });
    expect([again.reached, again.path.length]).toEqual(['closest', 0]);
  });

  it('returns start-blocked unless startTolerance is set', () => {
    const [start, goal] = [createPose(4, 6), { x: 11, y: 5 }];
    expect(planner.plan(start, goal, { closest: true }).status).toBe('start-blocked');
    expect(planner.plan(start, goal, { closest: true, startTolerance: 1.5 }).goalOffset.distance).toBeLessThan(1.7);
  });
});

/** Returns the minimum goal distance over the fine grid points that the oracle finds reachable for a disc. */
function findClosestByBruteForce(world, robot, start, goal, step = 0.05) {
  const seen = new Set(['0 0']);
  const reached = [[0, 0]];
  const getPosition = ([i, j]) => ({ x: start.x + i * step, y: start.y + j * step });
  for (const [i, j] of reached) {
    for (const next of [
      [i + 1, j],
      [i - 1, j],
      [i, j + 1],
      [i, j - 1],
    ]) {
      if (seen.has(next.join(' '))) continue;
      seen.add(next.join(' '));
      if (computeOracleClearance(world, robot, getPosition(next)) > 0) reached.push(next);
    }
  }
  return reached.reduce((min, node) => Math.min(min, computeDistance(getPosition(node), goal)), Infinity);
}

describe('`closest`', () => {
  it('matches the brute-force distance with a sparse roadmap and a tree planner', () => {
    const random = new Random(5);
    const robot = { radius: 0.25 };
    const start = { x: 0.5, y: 0.5 };
    for (let round = 0; round < 8; round++) {
      const walls = Array.from({ length: 7 }, (_, index) => {
        const [x, y, length] = [random.nextInRange(1, 5), random.nextInRange(1, 5), random.nextInRange(1, 4)];
        return index % 2 ? createBoxObstacle(x, y, x + length, y + 0.2) : createBoxObstacle(x, y, x + 0.2, y + length);
      });
      const goal = { x: random.nextInRange(3, 6.5), y: random.nextInRange(3, 6.5) };
      const world = createBoxWorld(6, 6, [...walls, { circle: [goal.x + 0.2, goal.y], radius: 0.5 }]);
      const best = findClosestByBruteForce(world, robot, start, goal);
      for (const [name, samples] of [
        ['prm', 12],
        ['rrt-connect', 2000],
      ]) {
        const planner = createPlanner(name, world, { robot, samples });
        const result = planner.plan(start, goal, { closest: true });
        expectValidResult(result, world, planner, { robot });
        expect(Math.abs(result.goalOffset.distance - best), `${name} in round ${round}`).toBeLessThan(0.13);
      }
    }
  });

  it('skips the tree search for an enclosed goal', () => {
    const planner = createPlanner('rrt-connect', WORLD, { robot: { radius: 0.2 }, samples: 1e7 });
    expect(planner.plan(START, { x: 11, y: 5 }, { closest: true }).expanded).toBeLessThan(1000);
  });

  it('prefers a reachable goal, and otherwise the goal that it can approach most closely', () => {
    const planner = createPlanner('astar', WORLD, { resolution: 0.2 });
    const either = planner.plan(
      START,
      [
        { x: 9, y: 5 },
        { x: 15, y: 9 },
      ],
      { closest: true },
    );
    expect([either.reached, either.goalIndex]).toEqual(['goal', 1]);
    const neither = planner.plan(
      START,
      [
        { x: 10, y: 5 },
        { x: 11.5, y: 5 },
      ],
      { closest: true },
    );
    expect([neither.reached, neither.goalIndex]).toEqual(['closest', 1]);
  });

  it('ends at the goal heading if that is equally near', () => {
    const vehicle = { drive: 'differential', radius: 0.2 };
    expect(planPath(WORLD, START, createPose(11, 5, 1), { vehicle, closest: true }).goalOffset.heading).toBe(0);
  });

  it('stops before a door blocked by an extra obstacle, and reuses that path', () => {
    const world = createBoxWorld(16, 10, [createBoxObstacle(8, 0, 8.2, 4), createBoxObstacle(8, 6, 8.2, 10)]);
    const options = { vehicle: SLOW_CAR, closest: true, obstacles: [createBoxObstacle(8, 4, 8.2, 6)] };
    const { path, goalOffset } = planPath(world, START, { x: 12, y: 5 }, options);
    expect(goalOffset.distance).toBeLessThan(4.45);
    const again = planPath(world, path.at(2), { x: 12, y: 5 }, { ...options, previous: path });
    expect([again.previous, again.reached]).toEqual(['kept', 'closest']);
    const opened = planPath(world, path.at(2), { x: 12, y: 5 }, { ...options, obstacles: [], previous: path });
    expect([opened.previous, opened.reached]).toEqual(['replaced', 'goal']);
  });

  it('adds no loop for a car whose goal is beside it and within the tolerance', () => {
    const options = { vehicle: FORWARD_CAR, closest: true, goalTolerance: 0.3 };
    const result = planPath(WORLD, createPose(3, 2), createPose(3.4, 2.2), options);
    expect(result.reached).toBe('goal');
    expect(computeTotalTurning(result.path)).toBeLessThan(1);
  });
});
