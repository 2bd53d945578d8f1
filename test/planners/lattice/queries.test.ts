import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { poseAlong } from '../../../src/geometry/segment.js';
import { createLatticeScsg, createLatticeSg } from '../../../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { asciiWorld, occupancyWorld } from '../../../src/world/occupancy-world.js';
import { expectDrivable } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import {
  CAR,
  expectContinuous,
  FORWARD_ONLY,
  createEmptyMap,
  createRandomMap,
  ReferenceLattice,
  isSamePose,
  TURN_IN_PLACE,
} from './support.js';

const createPose = (x, y, theta = 0) => ({ x, y, theta });
const ROOM = asciiWorld(Array.from({ length: 16 }, (_, y) => (y > 9 ? '..............######' : '.'.repeat(20))));

describe.each([
  ['lattice', createLattice, {}],
  ['lattice-sg', createLatticeSg, { bound: 5 }],
  ['lattice-scsg', createLatticeScsg, { bound: 8 }],
])('%s', (_, buildPlanner, options) => {
  const planner = buildPlanner(ROOM, { primitives: CAR, ...options });

  test('solves a query with the start and goal in one cell', () => {
    expect(planner.plan(createPose(5, 5), createPose(5, 5)).path.segments).toEqual([]);
    const nearbyResult = planner.plan(createPose(5.2, 5), createPose(4.9, 5.3, 0.1));
    expect(nearbyResult.path.length).toBe(0);
    expect(nearbyResult.startOffset.distance).toBeCloseTo(0.2);
    expect(nearbyResult.goalOffset.heading).toBeCloseTo(0.1);
    expectContinuous(
      planner.plan(createPose(5, 5), createPose(5, 5, Math.PI)).path,
      createPose(5, 5),
      createPose(5, 5, Math.PI),
    );
  });

  test('a goal already within tolerance gives an empty path at the start itself', () => {
    const { path } = planner.plan(createPose(5.2, 5, 0.1), createPose(4, 5), {
      goalTolerance: 1.5,
      headingTolerance: 0.2,
    });
    expect([path.length, path.start]).toEqual([0, createPose(5.2, 5, 0.1)]);
  });

  test('a path that ends in reverse keeps the heading of the goal', () => {
    const { path } = planner.plan(createPose(6, 5), createPose(5, 5));
    expect(path.sample(0.5).at(-1)).toMatchObject({ x: 5, y: 5, theta: 0, direction: -1 });
    expect(path.cost).toBeCloseTo(3);
  });

  test('reports blocked and out-of-bounds endpoints', () => {
    const profile = { connectMs: 0, searchMs: 0, refineMs: 0 };
    expect(planner.plan(createPose(5, 5), createPose(17, 13), { profile }).status).toBe('goal-blocked');
    expect(profile.searchMs).toBe(0);
    expect(planner.plan(createPose(17, 13), createPose(17, 13)).status).toBe('start-blocked');
    expect(planner.plan(createPose(-1, 5), createPose(5, 5)).status).toBe('out-of-bounds');
    expect(planner.plan(createPose(5, 5), createPose(5, 16)).status).toBe('out-of-bounds');
    expect(
      planner.plan(createPose(5, 5), [createPose(17, 13), createPose(99, 0), createPose(15, 5), createPose(8, 5)])
        .goalIndex,
    ).toBe(3);
  });

  test('tolerances move an endpoint out of an obstacle', () => {
    const result = planner.plan(createPose(14.2, 12, Math.PI), createPose(5, 12, Math.PI), { startTolerance: 1.5 });
    expect(isSamePose(result.path.start, createPose(13, 12, Math.PI))).toBe(true);
    expect(result.startOffset.distance).toBeCloseTo(1.2);
    expect(planner.plan(createPose(14.2, 12, Math.PI), createPose(5, 12), { startTolerance: 1 }).status).toBe(
      'start-blocked',
    );
    expect(planner.plan(createPose(10, 12), createPose(15, 12), { goalTolerance: 2 }).path.end).toEqual(
      createPose(13, 12),
    );
  });

  test('results do not depend on query order', () => {
    const queries = planner.sampleRandomQueries(12, 3);
    const serializeResults = ({ start, goal }) =>
      JSON.stringify([goal, { ...goal, theta: undefined }].map((to) => planner.plan(start, to)));
    expect(queries.toReversed().map(serializeResults).reverse()).toEqual(queries.map(serializeResults));
  });
});

test('a timeout does not affect the next query', () => {
  const map = createEmptyMap(60, 60);
  for (const planner of [
    createLattice(map, { primitives: CAR }),
    createLatticeSg(map, { primitives: CAR, bound: 2, landmarks: 0 }),
  ]) {
    const runQuery = (options = {}) => planner.plan(createPose(5, 5, Math.PI), createPose(55, 30, Math.PI), options);
    const before = JSON.stringify(runQuery());
    expect(runQuery({ timeLimit: 1e-9 }).status).toBe('timeout');
    expect(JSON.stringify(runQuery())).toBe(before);
  }
});

test('a turn in place costs `turnInPlaceCost` a radian', () => {
  const { path } = createLattice(ROOM, { primitives: TURN_IN_PLACE, turnInPlaceCost: 0.25 }).plan(
    createPose(5, 5),
    createPose(5, 5, Math.PI / 2),
  );
  expect(path.length).toBe(0);
  expect(path.cost).toBeCloseTo(Math.PI / 8, 12);
});

describe('cell costs', () => {
  test('are minimized', () => {
    const random = new Random(1);
    // Costs depend only on the column, so a primitive's maximum cell cost follows from its x extent.
    const byColumn = Array.from({ length: 20 }, () => random.nextInt(253));
    const map = createRandomMap(2, { boxes: 4, costs: Array.from({ length: 320 }, (_, cell) => byColumn[cell % 20]) });
    const reference = new ReferenceLattice(map, CAR, undefined, undefined, (segments) => {
      const xs = segments.flatMap((segment) => Array.from({ length: 51 }, (_, i) => poseAlong(segment, i / 50).x));
      return 1 + Math.max(...xs.map((x) => byColumn[Math.round(x)])) / 126;
    });
    const planner = createLattice(map, { primitives: CAR, cellCosts: true });
    for (const { start, goal, cost } of reference.sampleQueries(1, 5, 8)) {
      expect(planner.plan(start, goal).path?.cost ?? Infinity).toBeCloseTo(cost, 4);
    }
  });

  test.each(['euclid', '2d'])(
    'in an inflation band keep the path away from the wall, with the heuristic %s',
    (heuristic) => {
      const map = occupancyWorld({
        width: 40,
        height: 12,
        blocked: Array.from({ length: 480 }, (_, cell) => cell < 80),
      });
      const getMidpointY = (options) => {
        const { path } = createLattice(map, { primitives: CAR, heuristic, ...options }).plan(
          createPose(3, 2),
          createPose(36, 2),
        );
        return path.at(path.length / 2).y;
      };
      expect(getMidpointY({})).toBe(2);
      expect(getMidpointY({ inflation: 3 })).toBeGreaterThanOrEqual(4.5);
    },
  );
});

describe('exact endpoints', () => {
  const map = createRandomMap(9, { width: 44, height: 40, boxes: 6, origin: [3, -2, 0.4] });
  const robot = { radius: 0.3 };

  test.each([
    ['a car', CAR],
    ['a car that cannot reverse', FORWARD_ONLY],
    ['a robot that spins', TURN_IN_PLACE],
  ])('of %s are connected by collision-free, drivable motions without a detour', (_, primitives) => {
    const planner = createLattice(map, { primitives, robot, exactEnds: true });
    const random = new Random(1);
    const perturbPose = ({ x, y, theta }) =>
      createPose(...[x, y, theta].map((value) => value + random.nextInRange(-0.3, 0.3)));
    let connectedCount = 0;
    for (const query of planner.sampleRandomQueries(40, 2)) {
      const [start, goal] = [perturbPose(query.start), perturbPose(query.goal)];
      const snapped = planner.plan(start, goal, { exactEnds: false });
      const { path, startOffset, goalOffset } = planner.plan(start, goal);
      const [startMet, goalMet] = [startOffset, goalOffset].map(({ distance, heading }) => distance + heading < 1e-9);
      expectContinuous(path, startMet ? start : query.start, goalMet ? goal : query.goal);
      if (!goalMet) expect(goalOffset).toEqual(snapped.goalOffset);
      expect(findFirstCollision(map, robot, path, 0.2)).toBeUndefined();
      expect(path.length).toBeLessThan(snapped.path.length + Math.PI * primitives.turningRadius);
      if (primitives !== TURN_IN_PLACE) expectDrivable(path, primitives.turningRadius, 0.25);
      if (primitives !== CAR) expect(path.segments.filter(({ direction }) => direction < 0)).toEqual([]);
      if (startMet && goalMet) connectedCount++;
    }
    expect(connectedCount).toBeGreaterThanOrEqual(35);
  });

  const emptyMapPlanner = createLattice(createEmptyMap(30, 30), { primitives: FORWARD_ONLY, exactEnds: true });

  test('a goal just ahead gives a short line, and a small lateral offset gives no loop', () => {
    expect(emptyMapPlanner.plan(createPose(9.8, 10), createPose(10.3, 10)).path.length).toBeCloseTo(0.5);
    const nearbyResult = emptyMapPlanner.plan(createPose(10, 10), createPose(10, 10.3));
    expect(nearbyResult.path.length).toBe(0);
    expect(nearbyResult.goalOffset.distance).toBeCloseTo(0.3);
  });

  test('a goal without a heading is reached exactly, and an endpoint within tolerance is not connected', () => {
    expect(emptyMapPlanner.plan(createPose(3.1, 3.2, 0.2), { x: 20.3, y: 14.4 }).goalOffset.distance).toBe(0);
    expect(emptyMapPlanner.plan(createPose(3, 3), createPose(20.3, 3), { goalTolerance: 0.5 }).path.end).toEqual(
      createPose(20, 3),
    );
  });
});
