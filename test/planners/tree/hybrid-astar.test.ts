// Hybrid A* and planPath, against the brute-force checker and the shortest curves.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import {
  asciiWorld,
  checkPath,
  createHybridAstar,
  createPrm,
  deserializePlanner,
  dubinsPath,
  planPath,
  polygonWorld,
  reedsSheppPath,
  serializePlanner,
} from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { toPlainJson, SMALL_MESH_PLANNERS } from '../../support/small-planners.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  computeMinClearance,
  getSignedMoveLengths,
  createPose,
  createRectangle,
  VEHICLES,
  createBoxWorld,
} from '../../support/vehicles.js';
import { countWork, planWithBudget } from '../../support/stepping.js';

const CAR = VEHICLES['a car'];
const getShape = ({ radius, footprint }) => (footprint ? { footprint } : { radius });
const [START, GOAL] = [createPose(1.5, 1.5, 1), createPose(8.5, 1.5, -1)];

describe.each(Object.entries(VEHICLES))('%s', (_, vehicle) => {
  const planner = createHybridAstar(CLUTTERED_WORLD, { vehicle });
  const robot = getShape(vehicle);

  it('gets free, drivable paths between exact poses, also from a saved planner', () => {
    const random = new Random(4);
    const sampleClearPose = () => {
      const candidate = createPose(random.nextInRange(0, 10), random.nextInRange(0, 8), random.nextInRange(-3, 3));
      return computeOracleClearance(CLUTTERED_WORLD, robot, candidate, 2) > 0.9 ? candidate : sampleClearPose();
    };
    const loaded = deserializePlanner(serializePlanner(planner));
    for (let run = 0; run < 6; run++) {
      const [start, goal, smooth] = [sampleClearPose(), sampleClearPose(), run % 2 === 0];
      const { path } = planner.plan(start, goal, { smooth });
      expect([path.start, path.end]).toEqual([start, goal]);
      expect(computeMinClearance(CLUTTERED_WORLD, robot, path)).toBeGreaterThan((vehicle.margin ?? 0) - 1e-9);
      expect(checkPath(CLUTTERED_WORLD, path, { vehicle }).firstFault).toBeUndefined();
      expect(toPlainJson(loaded.plan(start, goal, { smooth }).path)).toEqual(toPlainJson(path));
    }
  });

  it('handles goals at or extremely close to the start', () => {
    const start = createPose(1.5, 6.5, 0);
    expect(planner.plan(start, start).path.length).toBe(0);
    expect(planner.plan(start, createPose(1.5, 6.5 + 2e-12)).goalOffset.distance).toBeLessThan(1e-11);
    for (const goal of [
      createPose(1.5 + 1e-7, 6.5),
      createPose(1.5, 6.5 + 1e-7),
      createPose(1.5, 6.5, 1e-7),
      createPose(1.5, 6.5, 3),
    ]) {
      const { path } = planner.plan(start, goal);
      expect(path.end).toEqual(goal);
      expect(checkPath(CLUTTERED_WORLD, path, { vehicle }).firstFault).toBeUndefined();
    }
  });
});

it.each([false, true])('returns the shortest curve in free space for a car without costs (reverse: %s)', (reverse) => {
  const [start, goal] = [createPose(10, 10, 0), createPose(9, 11, 2.5)];
  const { path } = createHybridAstar(createBoxWorld(20, 20), { turningRadius: 2, reverse }).plan(start, goal);
  expect(path.length).toBeCloseTo((reverse ? reedsSheppPath : dubinsPath)(start, goal, 2).length, 6);
});

it('avoids a costly passage even if an analytic expansion through it is free', () => {
  const world = createBoxWorld(12, 8, [createBoxObstacle(3, 0, 9, 1.75), createBoxObstacle(3, 2.25, 9, 4)]);
  const getMaxY = (inflation) => {
    const { path } = planPath(world, createPose(1, 2), createPose(11, 2), {
      vehicle: CAR,
      margin: 0,
      inflation,
      smooth: false,
    });
    return Math.max(...path.sample(0.1).map(({ y }) => y));
  };
  expect(getMaxY(0)).toBeCloseTo(2, 9);
  expect(getMaxY(0.5)).toBeGreaterThan(4);
});

it('works its way into and out of a tight bay', () => {
  const vehicle = { drive: 'car', footprint: createRectangle(4, 1.8, 0.8), turningRadius: 4, reverse: true, margin: 0 };
  const street = createBoxWorld(30, 8, [createBoxObstacle(0, 0, 12, 2.1), createBoxObstacle(17, 0, 30, 2.1)]);
  const endpoints = [createPose(5, 5), createPose(13.3, 1.15)];
  for (const [start, goal] of [endpoints, endpoints.toReversed()]) {
    const { path } = planPath(street, start, goal, { vehicle });
    expect([path.start, path.end]).toEqual([start, goal]);
    expect(findFirstCollision(street, getShape(vehicle), path)).toBeUndefined();
    expect(getSignedMoveLengths(path).length).toBeLessThan(9);
  }
});

describe('where there is no path', () => {
  const createClosetWorld = (door) =>
    createBoxWorld(60, 60, [
      createBoxObstacle(3, 0, 3.1, 3),
      createBoxObstacle(0, 3, 1.5, 3.1),
      createBoxObstacle(1.5 + door, 3, 3.1, 3.1),
    ]);
  const [inside, outside] = [createPose(1.7, 1.5, Math.PI / 2), createPose(50, 50)];

  it('proves infeasibility from either side of a too narrow door, without searching the rest of the world', () => {
    for (const endpoints of [
      [inside, outside],
      [outside, inside],
    ]) {
      const planner = createHybridAstar(createClosetWorld(0.3), { vehicle: CAR });
      const { result, work } = countWork(planner, ...endpoints);
      expect(result).toMatchObject({ status: 'no-path', proven: true });
      expect(work).toBeLessThan(30_000);
    }
  });

  it('never proves infeasibility where a roadmap finds a path, and finds those paths too', () => {
    const random = new Random(2);
    const counts = { found: 0, missed: 0, proven: 0 };
    for (let run = 0; run < 12; run++) {
      const rows = Array.from({ length: 9 }, () =>
        Array.from({ length: 9 }, () => (random.nextInt(10) < 3 ? '#' : '.')).join(''),
      );
      const world = asciiWorld(rows);
      const { minX, minY } = world.bounds;
      const robot =
        run % 2
          ? { radius: random.nextInRange(0.05, 0.4) }
          : { footprint: createRectangle(0.7, 0.5, random.nextInRange(-0.1, 0.3)) };
      const roadmap = createPrm(world, { robot, space: 'reeds-shepp', turningRadius: 0.5, samples: 400 });
      const planner = createHybridAstar(world, { robot, turningRadius: 0.5, reverse: true, smooth: false });
      for (let query = 0; query < 15; query++) {
        const endpoints = [0, 1].map(() =>
          createPose(minX + random.nextInt(9) + 0.5, minY + random.nextInt(9) + 0.5, random.nextInRange(-3, 3)),
        );
        const result = planner.plan(...endpoints);
        if (result.proven) counts.proven++;
        if (roadmap.plan(...endpoints, { smooth: false }).status !== 'solved') continue;
        expect(result.proven).not.toBe(true);
        counts[result.status === 'solved' ? 'found' : 'missed']++;
      }
    }
    expect(counts.proven).toBeGreaterThan(5);
    expect(counts.found).toBeGreaterThan(30);
    expect(counts.missed).toBe(0);
  });

  it('passes a door that the robot barely fits', () => {
    expect(planPath(createClosetWorld(0.42), inside, outside, { vehicle: CAR }).status).toBe('solved');
  });

  it('fails quickly if a car must arrive with its rear at a wall, or leave facing one', () => {
    const planner = createHybridAstar(createBoxWorld(60, 60), { vehicle: CAR });
    const { result, work } = countWork(planner, outside, createPose(0.3, 30, 0));
    expect(result).toMatchObject({
      status: 'no-path',
      proven: false,
      reason: expect.stringMatching(/into.*goal.*`reverse`/),
    });
    expect(work).toBeLessThan(300_000);
    expect(planner.plan(createPose(0.3, 30, Math.PI), outside).reason).toMatch(/out of .* start/);
    expect(planner.plan(outside, createPose(0.3, 30, 0), { goalHeading: 'any' }).status).toBe('solved');
    expect(planner.plan(outside, [createPose(0.3, 30, 0), createPose(5, 5)]).goalIndex).toBe(1);
  });
});

it('relaxes the margin only around the endpoints of the path', () => {
  // The only passage is too narrow for the margin, and one of the goals is in it, facing a wall.
  const world = createBoxWorld(20, 6, [createBoxObstacle(9.8, 0, 10.2, 2.7), createBoxObstacle(9.8, 3.3, 10.2, 6)]);
  const planner = createHybridAstar(world, { vehicle: { ...CAR, margin: 0.2 } });
  expect(planner.plan(createPose(2, 3), [createPose(10, 3, Math.PI / 2), createPose(18, 3)]).status).toBe('no-path');
  const { path } = planner.plan(createPose(2, 3), [createPose(18, 3), createPose(10, 3.01)]);
  expect(path.end).toEqual(createPose(10, 3.01));
  expect(computeMinClearance(world, { radius: 0.2 }, path)).toBeGreaterThan(0.09 - 1e-6);
});

it('avoids extra obstacles for one query', () => {
  const planner = createHybridAstar(CLUTTERED_WORLD, { vehicle: CAR });
  const baseline = planner.plan(START, GOAL).path;
  const { x, y } = baseline.at(0.7 * baseline.length);
  const obstacles = [{ circle: [x, y], radius: 0.3 }];
  const { path } = planner.plan(START, GOAL, { obstacles });
  expect(
    findFirstCollision(createBoxWorld(10, 8, [...CLUTTERED_WORLD.obstacles, ...obstacles]), { radius: 0.2 }, path),
  ).toBeUndefined();
  expect(planner.plan(START, GOAL, { obstacles: [createBoxObstacle(3, 4, 3.3, 9)] })).toMatchObject({ proven: true });
  expect(toPlainJson(planner.plan(START, GOAL).path)).toEqual(toPlainJson(baseline));
});

it('respects a time limit, and returns the same result afterwards', () => {
  const [untimed, timed] = [0, 1].map(() => createHybridAstar(CLUTTERED_WORLD, { vehicle: CAR, smooth: false }));
  const baselineRun = countWork(untimed, START, GOAL);
  for (const budget of [1, baselineRun.work / 4]) {
    const { result, overrun } = planWithBudget(budget, timed, START, GOAL);
    expect(result.status).toBe('timeout');
    expect(overrun).toBeLessThan(5000);
  }
  expect(toPlainJson(timed.plan(START, GOAL))).toEqual(toPlainJson(baselineRun.result));
});

it('overrides vehicle values with explicit options, and rejects options that have no effect', () => {
  const buildPlanner = (options) => createHybridAstar(CLUTTERED_WORLD, options);
  const { path } = buildPlanner({ vehicle: CAR, reverse: true }).plan(createPose(2, 6), createPose(1.5, 6));
  expect(getSignedMoveLengths(path)).toEqual([expect.closeTo(-0.5)]);
  const vehicle = VEHICLES['a differential robot'];
  expectRoadspanError(
    () => buildPlanner({ vehicle, turningRadius: 1 }),
    'invalid-argument',
    /`turningRadius` is for a car/,
  );
  expectRoadspanError(() => buildPlanner({ reverseCost: 2 }), 'invalid-argument', /without `reverse`/);
});

describe('planPath', () => {
  const createOpenMap = () => asciiWorld(Array(30).fill('.'.repeat(40)), { resolution: 0.25 });
  const endpoints = [createPose(1, 4), createPose(9, 4)];

  it('detects mutation of the world, its costs or the vehicle', () => {
    const world = { ...createOpenMap(), costs: new Uint8Array(1200) };
    const vehicle = { ...CAR, cellCosts: true };
    const runQuery = () => planPath(world, ...endpoints, { vehicle });
    expect(runQuery().path.cost).toBeCloseTo(8, 9);
    world.costs.fill(126);
    expect(runQuery().path.cost).toBeCloseTo(16, 6);
    for (let row = 0; row < 26; row++) world.blocked[40 * row + 20] = 1;
    expect(findFirstCollision(world, { radius: 0.2 }, runQuery().path)).toBeUndefined();
    vehicle.radius = 0.6;
    expect(runQuery().status).toBe('no-path');
  });

  it('times out while it indexes a world, and completes the index in a later call', () => {
    const world = asciiWorld(Array.from({ length: 200 }, (_, row) => (row > 50 && row < 150 ? '#.' : '..').repeat(40)));
    const runQuery = (timeLimit) => planPath(world, createPose(5, 9), createPose(20, 9), { vehicle: CAR, timeLimit });
    expect(runQuery(1e-9)).toMatchObject({ status: 'timeout', reason: expect.stringContaining('1e-9 s') });
    expect(runQuery().path.length).toBeCloseTo(15, 9);
  });

  it('plans in the plane without a vehicle, and among meshes', () => {
    const { path } = planPath(createOpenMap(), { x: 1, y: 1 }, { x: 4, y: 5 }, { robot: { radius: 0.2 } });
    expect(path.length).toBeCloseTo(5, 9);
    const [[, , meshes]] = SMALL_MESH_PLANNERS;
    expect(planPath(meshes, { x: -2, y: 7, z: 0 }, { x: 6, y: 7, z: 0 }).path.length).toBeGreaterThan(8);
  });

  it('names an unknown option', () => {
    expectRoadspanError(
      () => planPath(createOpenMap(), ...endpoints, { vehicel: CAR }),
      'unknown-option',
      /planPath.*`vehicle`/,
    );
  });
});

it('keeps the margin from extra obstacles after moving a start that only the world blocks', () => {
  const world = polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 12, maxY: 8 },
    obstacles: [{ circle: [1.6, 4], radius: 0.3 }],
  });
  const options = { turningRadius: 1, robot: { radius: 0.2 }, margin: 0.4 };
  const obstacles = [
    { circle: [2, 3.5], radius: 0.25 },
    { circle: [4.5, 4.3], radius: 0.3 },
  ];
  const [start, goal] = [
    { x: 2, y: 4, theta: 0 },
    { x: 10, y: 4.9, theta: 0 },
  ];
  const { path } = createHybridAstar(world, options).plan(start, goal, {
    obstacles,
    startTolerance: 1.5,
    smooth: false,
  });
  const all = { ...world, obstacles: [...world.obstacles, ...obstacles] };
  const clearances = path.sample(0.02).map((pose) => computeOracleClearance(all, options.robot, pose, 1));
  expect(Math.min(...clearances)).toBeGreaterThan(0.4 - 1e-6);
});
