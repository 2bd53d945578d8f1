import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { createPlanner, planPath, timePath } from '../../src/index.js';
import { expectRoadspanError, computeAngleDifference } from '../support/expect.js';
import {
  DIFFERENTIAL,
  expectValidResult,
  FORWARD_CAR,
  computeDistance,
  OMNI,
  SLOW_CAR,
  PLANNER_CASES,
  computeTotalTurning,
} from '../support/planner-cases.js';
import { createBoxObstacle, getSignedMoveLengths, createPose, createBoxWorld } from '../support/vehicles.js';

const CLOSET = [createBoxObstacle(12, 7, 16, 7.2), createBoxObstacle(12, 7, 12.2, 10)];
const WORLD = createBoxWorld(16, 10, [createBoxObstacle(6, 0, 6.4, 5), { circle: [10, 4], radius: 0.8 }, ...CLOSET]);
const [START, GOAL] = [createPose(1.1, 1.1), createPose(14.1, 1.1)];
const LIMITS = { maxSpeed: 1, maxAcceleration: 1 };

/** Returns the trajectory's speed at each waypoint. */
function getWaypointSpeeds({ path, viaDistances }, options) {
  const points = timePath(path, options).sample(0.01);
  let arcLength = 0;
  const distances = points.map((point, index) => (arcLength += computeDistance(point, points[Math.max(0, index - 1)])));
  return viaDistances.map((passed) =>
    Math.min(...points.filter((_, index) => Math.abs(distances[index] - passed) < 0.02).map(({ v }) => Math.abs(v))),
  );
}

function expectWaypointsPassed({ path, viaDistances }, via, withHeadings = true) {
  expect(viaDistances).toEqual([...viaDistances].sort((a, b) => a - b));
  expect(viaDistances).toHaveLength(via.length);
  via.forEach((waypoint, index) => {
    const passed = path.at(viaDistances[index]);
    expect(computeDistance(passed, waypoint)).toBeLessThan(1e-6);
    if (withHeadings && waypoint.theta !== undefined)
      expect(computeAngleDifference(passed.theta, waypoint.theta)).toBeCloseTo(0, 6);
  });
}

describe.each(PLANNER_CASES)('`via` with $title', ({ title, build, rules, vehicle, hasHeadings }) => {
  const planner = build(WORLD);
  // These are at the centres of cells.
  const via = [{ x: 2.1, y: 7.5 }, createPose(9.1, 7.5, 0), { x: 8.1, y: 1.9 }];
  const result = planner.plan(START, GOAL, { via });

  it('passes the waypoints in order without stopping', () => {
    expectValidResult(result, WORLD, planner, rules);
    expectWaypointsPassed(result, via, hasHeadings);
    expect(result.goalOffset.distance).toBeLessThan(1e-9);
    if (title !== 'astar')
      expect(Math.min(...getWaypointSpeeds(result, vehicle ? { vehicle } : LIMITS))).toBeGreaterThan(0.05);
  });

  it('keeps a previous path only if it passes the remaining waypoints', () => {
    const { x, y, theta } = result.path.at(result.viaDistances[0] + 1);
    const kept = planner.plan({ x, y, theta }, GOAL, { via: via.slice(1), previous: result.path });
    expectWaypointsPassed(kept, via.slice(1), hasHeadings);
    expect(kept.path.cost).toBeLessThan(result.path.cost);
    const other = [{ x: 4.1, y: 8.5 }];
    const replaced = planner.plan({ x, y, theta }, GOAL, { via: other, previous: result.path });
    expect(replaced.previous).toBe('replaced');
    expectWaypointsPassed(replaced, other);
  });

  it('reports the failing waypoint and the reason', () => {
    const planThrough = (waypoint) => planner.plan(START, GOAL, { via: [{ x: 3.1, y: 3.1 }, waypoint] });
    expect(planThrough({ x: 10, y: 4 })).toMatchObject({
      status: 'goal-blocked',
      viaIndex: 1,
      reason: expect.stringMatching(/waypoint 2 of `via`.*touches/),
    });
    expect(planThrough({ x: 20, y: 4 })).toMatchObject({ status: 'out-of-bounds', viaIndex: 1 });
    expect(planThrough({ x: 14.1, y: 8.7 })).toMatchObject({
      status: 'no-path',
      viaIndex: 1,
      reason: expect.stringMatching(/from waypoint 1 .* to waypoint 2/),
    });
  });

  it('continues to the closest reachable pose for an enclosed goal', () => {
    const near = planner.plan(START, { x: 14, y: 8 }, { via: via.slice(0, 1), closest: true });
    expectValidResult(near, WORLD, planner, rules);
    expectWaypointsPassed(near, via.slice(0, 1));
    expect(near.reached).toBe('closest');
    expect(near.goalOffset.distance).toBeLessThan(1.55);
  });
});

describe('`via`', () => {
  const emptyWorld = createBoxWorld(20, 12);

  it('costs the sum of the best legs on a grid, and keeps the guarantee', () => {
    const planner = createPlanner('astar', WORLD, { resolution: 0.2, inflation: 0.5 });
    const random = new Random(2);
    for (let round = 0; round < 10; round++) {
      const waypoints = Array.from({ length: 5 }, () => ({
        x: random.nextInRange(0.5, 15),
        y: random.nextInRange(5.3, 6.7),
      }));
      const result = planner.plan(waypoints[0], waypoints[4], { via: waypoints.slice(1, 4) });
      const sum = waypoints
        .slice(1)
        .reduce((total, to, index) => total + planner.plan(waypoints[index], to).path.cost, 0);
      expect(result.path.cost).toBeCloseTo(sum, 9);
      expect(result.guarantee.kind).toBe('optimal');
    }
  });

  it('matches a brute-force search over headings for a Dubins car without obstacles', () => {
    const planner = createPlanner('rrt-connect', createBoxWorld(40, 40), { space: 'dubins' });
    const random = new Random(4);
    const samplePose = () =>
      createPose(random.nextInRange(14, 26), random.nextInRange(14, 26), random.nextInRange(-3, 3));
    for (let round = 0; round < 10; round++) {
      const [start, { x, y }, goal] = [samplePose(), samplePose(), samplePose()];
      const lengths = Array.from({ length: 180 }, (_, step) => createPose(x, y, (step * Math.PI) / 90)).map(
        (waypoint) => planner.plan(start, waypoint).path.length + planner.plan(waypoint, goal).path.length,
      );
      expect(planner.plan(start, goal, { via: [{ x, y }] }).path.length).toBeLessThan(1.04 * Math.min(...lengths));
    }
  });

  it.each([SLOW_CAR, FORWARD_CAR, DIFFERENTIAL, OMNI])(
    'drives a $drive straight through collinear waypoints',
    (vehicle) => {
      const via = [
        { x: 2, y: 6 },
        { x: 6, y: 6 },
        { x: 6, y: 6 },
        { x: 6.3, y: 6 },
        { x: 18, y: 6 },
      ];
      const result = planPath(emptyWorld, createPose(2, 6), createPose(18, 6), { vehicle, via });
      expect(result.viaDistances.map((arcLength) => +arcLength.toFixed(6))).toEqual([0, 4, 4, 4.3, 16]);
      expect(computeTotalTurning(result.path)).toBeLessThan(1e-6);
    },
  );

  it('lets an omni robot pass a waypoint sideways', () => {
    const createUpwardPose = (x) => createPose(x, 6, Math.PI / 2);
    expect(
      planPath(emptyWorld, createUpwardPose(5), createUpwardPose(8), { vehicle: OMNI, via: [createUpwardPose(6.5)] })
        .path.length,
    ).toBeCloseTo(3, 6);
  });

  it('does not point a car that cannot reverse at a wall', () => {
    const via = [{ x: 19.6, y: 6 }];
    const result = planPath(emptyWorld, createPose(10, 6), createPose(10, 3, Math.PI), { vehicle: FORWARD_CAR, via });
    expectWaypointsPassed(result, via);
    expect(computeTotalTurning(result.path)).toBeLessThan(2 * Math.PI);
  });

  it('drives past a waypoint in a dead end before reversing', () => {
    const world = createBoxWorld(20, 12, [createBoxObstacle(12, 0, 20, 5.5), createBoxObstacle(12, 6.5, 20, 12)]);
    const result = planPath(world, createPose(5, 6), { x: 5, y: 3 }, { vehicle: SLOW_CAR, via: [{ x: 15, y: 6 }] });
    expect(getWaypointSpeeds(result, { vehicle: SLOW_CAR })[0]).toBeGreaterThan(0.3);
    expect(getSignedMoveLengths(result.path).length).toBeLessThanOrEqual(3);
  });

  it.each([SLOW_CAR, DIFFERENTIAL])('lets a $drive pass a waypoint within its braking distance', (vehicle) => {
    const start = { ...createPose(5, 6), speed: 1, curvature: 0 };
    const result = planPath(emptyWorld, start, createPose(15, 8), { vehicle, via: [{ x: 5.4, y: 6 }] });
    expect(result.viaDistances[0]).toBeCloseTo(0.4, 3);
    expect(getWaypointSpeeds(result, { vehicle, startSpeed: 1, startCurvature: 0 })[0]).toBeGreaterThan(0.5);
  });

  it('applies tolerances and multiple goals to the last leg, and extra obstacles to every leg', () => {
    const obstacles = [createBoxObstacle(4, 5, 5, 7), createBoxObstacle(13, 5, 14, 7)];
    const planner = createPlanner('hybrid-astar', emptyWorld, { vehicle: DIFFERENTIAL });
    const [via, goals] = [
      [{ x: 10, y: 6 }],
      [
        { x: 1, y: 6 },
        { x: 17, y: 6 },
      ],
    ];
    const result = planner.plan(createPose(2, 6), goals, { via, obstacles, goalTolerance: 1 });
    expectValidResult(result, createBoxWorld(20, 12, obstacles), planner, { vehicle: DIFFERENTIAL });
    expectWaypointsPassed(result, via);
    expect([result.goalIndex, result.goalOffset.distance > 0.5]).toEqual([1, true]);
  });

  it('fails for a waypoint within the margin, and rejects a malformed one', () => {
    const planThroughWaypoint = (waypoint) =>
      planPath(emptyWorld, createPose(2, 6), createPose(9, 6), { vehicle: SLOW_CAR, via: [waypoint] });
    expect(planThroughWaypoint(createPose(5, 0.22)).reason).toMatch(/waypoint 1 of `via`.*`margin`/);
    expectRoadspanError(() => planThroughWaypoint([5, 5]), 'invalid-argument', /`via\[0\]` must be/);
    expectRoadspanError(() => planThroughWaypoint({ x: 5, y: 5, yaw: 1 }), 'invalid-argument', /`via\[0\]` has "yaw"/);
  });
});

it('grows a roadmap until every leg has a path', () => {
  const planner = createPlanner('prm', WORLD, { samples: 1 });
  const via = [{ x: 9, y: 1 }];
  expect(planner.plan(START, GOAL, { via }).status).toBe('no-path');
  const { path, viaDistances } = planner.growUntilSolved(START, GOAL, { via, timeLimit: 60 });
  expect(computeDistance(path.at(viaDistances[0]), via[0])).toBeLessThan(1e-6);
  expect(computeDistance(path.end, GOAL)).toBeLessThan(1e-6);
});
