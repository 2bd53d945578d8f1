import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { createDriveSegment } from '../../src/geometry/segment.js';
import { createPlanner, planPath, timePath, updateWorld } from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import {
  DIFFERENTIAL,
  expectValidResult,
  FORWARD_CAR,
  computeDistance,
  SLOW_CAR,
  PLANNER_CASES,
  computeTotalTurning,
} from '../support/planner-cases.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  getSignedMoveLengths,
  createPose,
  createBoxWorld,
} from '../support/vehicles.js';

// An obstacle with a route on each side. The southern route is slightly shorter.
const ISLAND = createBoxWorld(20, 10, [createBoxObstacle(6, 3.8, 14, 6.4)]);
const [WEST, EAST] = [createPose(1.1, 5.1), createPose(18.9, 5.1)];
const getRouteSide = (path) => (path.sample(0.1).find(({ x }) => x > 10).y > 5 ? 'north' : 'south');
const getPose = (path, arcLength) => (({ x, y, theta }) => ({ x, y, theta }))(path.at(arcLength));

/** Each move is a signed length and a curvature. */
function createPath(start, moves) {
  const segments = [];
  for (const [length, curvature] of moves)
    segments.push(createDriveSegment(segments.at(-1)?.to ?? start, length, curvature));
  return Path.fromSegments(start, segments);
}

describe.each(PLANNER_CASES)('`previous` with $title', ({ build, rules }) => {
  const planner = build(ISLAND);
  const northern = build(updateWorld(ISLAND, { add: [createBoxObstacle(9, 0, 11, 4)] })).plan(WEST, EAST).path;

  it('keeps a slightly costlier route, from a pose on it or beside it', () => {
    const on = getPose(northern, 0.5);
    const kept = planner.plan(on, EAST, { previous: northern });
    expectValidResult(kept, ISLAND, planner, rules);
    expect([kept.previous, kept.guarantee.kind, getRouteSide(kept.path)]).toEqual(['kept', 'none', 'north']);
    expect(kept.path.length).toBeCloseTo(northern.length - 0.5, 6);

    const beside = { x: on.x, y: on.y - 0.03, theta: on.theta + 0.02 };
    const joined = planner.plan(beside, EAST, { previous: northern });
    expectValidResult(joined, ISLAND, planner, rules);
    expect([joined.previous, joined.startOffset.distance]).toEqual(['kept', 0]);
    expect(computeTotalTurning(joined.path)).toBeLessThan(computeTotalTurning(northern) + 1);
  });

  it('repairs the path around a new obstacle on the same route', () => {
    const { x, y } = northern.at(northern.length / 2);
    const world = updateWorld(ISLAND, { add: [{ circle: [x, y], radius: 0.15 }] });
    const result = build(world).plan(WEST, EAST, { previous: northern });
    expectValidResult(result, world, planner, rules);
    expect([result.previous, getRouteSide(result.path)]).toEqual(['mended', 'north']);
  });

  it('replaces the path for another goal or a blocked route', () => {
    const other = createPose(17.1, 2.1);
    const result = planner.plan(WEST, other, { previous: northern });
    expect(result.previous).toBe('replaced');
    expect(result.path.segments).toEqual(planner.plan(WEST, other).path.segments);
    const world = updateWorld(ISLAND, { add: [createBoxObstacle(9, 6, 11, 10)] });
    const detour = build(world).plan(WEST, EAST, { previous: northern });
    expectValidResult(detour, world, planner, rules);
    expect(getRouteSide(detour.path)).toBe('south');
  });
});

describe('`previous`', () => {
  const emptyWorld = createBoxWorld(20, 20);

  it('is replaced by a path that saves more than 10%', () => {
    const planner = createPlanner('rrt-connect', emptyWorld);
    const createPathThrough = (y) => Path.fromWaypoints([2, 10, 10, y, 18, 10]);
    // The straight line is 0.9 times as long as the path through a corner 3.87 to the side.
    expect(planner.plan({ x: 2, y: 10 }, { x: 18, y: 10 }, { previous: createPathThrough(13.8) }).previous).toBe(
      'kept',
    );
    const result = planner.plan({ x: 2, y: 10 }, { x: 18, y: 10 }, { previous: createPathThrough(13.95) });
    expect([result.previous, result.path.length, result.guarantee]).toEqual(['replaced', 16, undefined]);
  });

  it('does not keep a path that is undrivable or violates the margin', () => {
    const tight = createPath(createPose(5, 5), [
      [8, 0],
      [0.1, 2],
      [4, 0],
    ]);
    const planWithPrevious = (vehicle, world = emptyWorld) =>
      planPath(world, tight.start, tight.end, { vehicle, previous: tight });
    expect(planWithPrevious({ drive: 'car', radius: 0.2, turningRadius: 0.5 }).previous).toBe('kept');
    expect(planWithPrevious(FORWARD_CAR).previous).toBe('replaced');
    const post = createBoxWorld(20, 20, [{ circle: [9, 4.6], radius: 0.15 }]);
    expect(planWithPrevious({ drive: 'car', radius: 0.2, turningRadius: 0.5, margin: 0.1 }, post).previous).toBe(
      'mended',
    );
  });

  it('respects the extra obstacles of the query', () => {
    const line = createPath(createPose(2, 10), [[16, 0]]);
    const obstacles = [createBoxObstacle(9, 9.8, 10, 10.3)];
    const planner = createPlanner('hybrid-astar', emptyWorld, { vehicle: SLOW_CAR });
    const result = planner.plan(line.start, line.end, { previous: line, obstacles });
    expectValidResult(result, createBoxWorld(20, 20, obstacles), planner, { vehicle: SLOW_CAR });
    expect(result.previous).toBe('mended');
  });

  it('uses the heading to locate the robot where the path crosses itself', () => {
    const loop = createPath(createPose(5, 10), [
      [4, 0],
      [1.5 * Math.PI, 1],
      [8, 0],
    ]);
    const options = { vehicle: { ...FORWARD_CAR, turningRadius: 1 }, previous: loop };
    const result = planPath(emptyWorld, createPose(8.02, 10, -Math.PI / 2), loop.end, options);
    expect(result.previous).toBe('kept');
    expect(result.path.length).toBeCloseTo(7, 1);
  });

  it('uses the gear to locate the robot near a cusp', () => {
    const vehicle = { ...SLOW_CAR, maxSteeringRate: undefined };
    const cuspPath = createPath(createPose(5, 10), [
      [3, 0],
      [-2, 0.5],
    ]);
    const planMoves = (speed) =>
      getSignedMoveLengths(
        planPath(emptyWorld, { ...createPose(7.8, 10.005), speed }, cuspPath.end, { vehicle, previous: cuspPath }).path,
      );
    expect(planMoves(0.4).map(Math.sign)).toEqual([1, -1]);
    expect(planMoves(-0.4).map(Math.sign)).toEqual([-1]);
  });

  it('adds no loop for an uncorrectable error, and reports startOffset', () => {
    const line = createPath(createPose(5, 10), [[5, 0]]);
    const result = planPath(emptyWorld, createPose(9.9, 10.02), line.end, { vehicle: FORWARD_CAR, previous: line });
    expect(result.path.length).toBeCloseTo(0.1, 9);
    expect(result.startOffset.distance).toBeCloseTo(0.02, 9);
  });

  it('completes a final turn in place without extra moves', () => {
    const options = { vehicle: { drive: 'differential', radius: 0.2 } };
    const { path } = planPath(emptyWorld, createPose(5, 5), createPose(5, 5, 2), options);
    const result = planPath(emptyWorld, createPose(5.01, 5.02, 0.5), path.end, { ...options, previous: path });
    expect(result.path.segments).toMatchObject([{ kind: 'turn', rotation: expect.closeTo(1.5, 9) }]);
  });

  it('is returned when the search times out', () => {
    const planner = createPlanner('hybrid-astar', CLUTTERED_WORLD, { vehicle: SLOW_CAR });
    const [start, goal] = [createPose(1, 1), createPose(9, 1)];
    const { path } = planner.plan(start, goal);
    expect(planner.plan(start, goal, { timeLimit: 1e-9 }).status).toBe('timeout');
    expect(planner.plan(start, goal, { timeLimit: 1e-9, previous: path }).path.segments).toEqual(path.segments);
  });

  it('rejects a value that is not a Path', () => {
    const planWithPrevious = () =>
      planPath(emptyWorld, createPose(1, 1), createPose(2, 2), { previous: { segments: [] } });
    expectRoadspanError(planWithPrevious, 'invalid-argument', /`previous` must be a Path/);
  });
});

describe.each([
  ['a car that steers slowly', SLOW_CAR],
  ['a car that cannot reverse', FORWARD_CAR],
  ['a differential robot', DIFFERENTIAL],
])('replanning at 5 Hz while %s drives', (_, vehicle) => {
  const planner = createPlanner('hybrid-astar', CLUTTERED_WORLD, { vehicle });
  const [start, goal] = [createPose(1, 1), createPose(9, 1)];
  const first = planner.plan(start, goal).path;

  it.each([0, 0.02])('arrives in about the time of one plan, with an error of %d in the pose', (noise) => {
    const random = new Random(3);
    const singlePlanDuration = timePath(first, { vehicle }).duration;
    let [path, state, time] = [first, { ...start, v: 0, curvature: 0 }, 0];
    for (; time < 2 * singlePlanDuration; time += 0.2) {
      const result = planner.plan(state, goal, { previous: path });
      expect(computeTotalTurning(result.path)).toBeLessThan(computeTotalTurning(path) + 1);
      path = result.path;
      const trajectory = timePath(path, { vehicle, startSpeed: state.v, startCurvature: state.curvature });
      state = trajectory.at(0.2);
      if (trajectory.duration <= 0.2) break;
      state = {
        ...state,
        x: state.x + random.nextInRange(-noise, noise),
        y: state.y + random.nextInRange(-noise, noise),
      };
    }
    expect(computeDistance(state, goal)).toBeLessThan(1e-6);
    expect(time).toBeLessThan((noise ? 1.15 : 1.03) * singlePlanDuration);
  });
});
