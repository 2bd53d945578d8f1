import { describe, expect, test } from 'vitest';
import { runSteps } from '../../../src/core/steps.js';
import { Random } from '../../../src/core/random.js';
import { checkPath, createPlanner, deserializePlanner, polygonWorld, serializePlanner } from '../../../src/index.js';
import { RouteFinder } from '../../../src/planners/grid/query/route-finder.js';
import { restoreAstar } from '../../../src/planners/grid/search/astar.js';
import { filterPlannerNames } from '../../../src/planners/table.js';
import { expectRoadspanError } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { createBoxMap, cloneSnapshot, runDijkstra, createMap } from './support.js';

const GRIDS = filterPlannerNames((row) => row.family === 'grid');
const createBox = (left, bottom, right, top) => [[left, bottom], [right, bottom], [right, top], [left, top]]; // prettier-ignore
const createRoom = (...boxes) =>
  polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 8, maxY: 6 },
    obstacles: boxes.map((item) => ({ polygon: createBox(...item) })),
  });
const createPose = (x, y, theta = 0) => ({ x, y, theta });
const getRobot = ({ footprint, radius }) => (footprint ? { footprint } : { radius });
const computeMinClearance = (world, robot, path) =>
  Math.min(...path.sample(0.02).map((sample) => computeOracleClearance(world, robot, sample, 0.5)));

const discVehicle = { drive: 'differential', radius: 0.2 };
const longVehicle = { drive: 'differential', footprint: createBox(-0.5, -0.2, 0.5, 0.2), reverse: true };
const omniVehicle = { drive: 'omni', footprint: createBox(-0.25, -0.15, 0.25, 0.15), margin: 0.05 };
const cluttered = createBoxMap(3, 40, 30, 7, { resolution: 0.2, origin: [1, -1, 0.3] });

function expectDrivablePath(world, vehicle, start, goal, { status, reason, path }) {
  expect(status, reason).toBe('solved');
  for (const [actual, requested] of [
    [path.start, start],
    [path.end, goal],
  ])
    // prettier-ignore
    for (const getComponent of [({ x }) => x, ({ y }) => y, ({ theta }) => Math.cos(theta), ({ theta }) => Math.sin(theta)])
      expect(getComponent(actual)).toBeCloseTo(getComponent(requested), 9);
  expect(findFirstCollision(world, getRobot(vehicle), path)).toBeUndefined();
  expect(checkPath(world, path, { robot: getRobot(vehicle), reverse: vehicle.reverse ?? false }).ok).toBe(true);
  path.segments
    .slice(1)
    .forEach(({ from }, index) => expect(Math.cos(from.theta - path.segments[index].to.theta)).toBeCloseTo(1, 9));
  if (vehicle.drive !== 'omni') expect(path.segments.map(({ kind }) => kind)).not.toContain('slide');
}

function sampleClearPoses(world, robot, count, minClearance) {
  const random = new Random(4);
  const poses = [];
  while (poses.length < count) {
    const candidate = createPose(9 * random.next(), 8 * random.next() - 1, 6 * random.next() - 3);
    if (computeOracleClearance(world, robot, candidate, 1) > minClearance) poses.push(candidate);
  }
  return poses;
}

describe.each(GRIDS)('%s', (name) => {
  test.each([discVehicle, omniVehicle])(
    'plans for a $drive robot between exact poses, also after serialization',
    (vehicle) => {
      const planner = createPlanner(name, cluttered, { vehicle });
      const loaded = deserializePlanner(serializePlanner(planner));
      expect([loaded.options, loaded.guarantee]).toEqual([planner.options, planner.guarantee]);
      expect(planner.guarantee).toEqual({
        kind: 'complete',
        against: expect.stringMatching(/only in post-processing/),
      });
      const [start, ...goals] = sampleClearPoses(cluttered, getRobot(vehicle), 4, 0.4);
      const savings = goals.map((goal) => {
        const [result, unsmoothed] = [{}, { smooth: false }].map((options) => planner.plan(start, goal, options));
        for (const item of [result, unsmoothed]) expectDrivablePath(cluttered, vehicle, start, goal, item);
        expect(computeMinClearance(cluttered, getRobot(vehicle), result.path)).toBeGreaterThanOrEqual(
          vehicle.margin ?? 0,
        );
        expect(JSON.stringify(loaded.plan(start, goal))).toBe(JSON.stringify(result));
        return unsmoothed.path.cost - result.path.cost;
      });
      expect(Math.min(...savings)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...savings)).toBeGreaterThan(0);
    },
  );

  test('keeps a margin without a vehicle, as a wider robot would', () => {
    const [kept, wider] = [{ robot: { radius: 0.1 }, margin: 0.15 }, { robot: { radius: 0.25 } }].map((options) =>
      deserializePlanner(serializePlanner(createPlanner(name, cluttered, options))),
    );
    const [start, ...goals] = sampleClearPoses(cluttered, { radius: 0.25 }, 4, 0.2);
    for (const goal of goals) {
      expect(kept.plan(start, goal).path.length).toBe(wider.plan(start, goal).path.length);
      const { path } = kept.plan(start, goal, { smooth: true, exactEnds: true });
      expect(computeMinClearance(cluttered, { radius: 0.1 }, path)).toBeGreaterThanOrEqual(0.15);
    }
  });

  test('rejects a car, and costs that require a vehicle', () => {
    const car = { drive: 'car', radius: 0.2, turningRadius: 1 };
    expectRoadspanError(
      () => createPlanner(name, cluttered, { vehicle: car }),
      'invalid-argument',
      /car.*prm, lattice/,
    );
    const poseCostOptions = name === 'astar' ? {} : { inflation: 1, cellCosts: true };
    for (const [key, value] of Object.entries({ reverseCost: 2, cuspCost: 1, steeringCost: 2, ...poseCostOptions })) {
      const message = new RegExp(`\`${key}\` without a \`vehicle\``);
      expectRoadspanError(() => createPlanner(name, cluttered, { [key]: value }), 'unknown-option', message);
    }
  });
});

const createVehiclePlanner = (world, vehicle, options = {}) =>
  createPlanner('ssg', world, { vehicle, resolution: 0.1, ...options });

describe('an endpoint without clearance to turn', () => {
  // An aisle 0.6 wide and 3 long, closed at its top.
  const bay = createRoom([0, 3, 3.7, 6], [4.3, 3, 8, 6]);
  const [inside, outside] = [createPose(4, 5.3, Math.PI / 2), createPose(1.5, 1.2)];

  test.each([true, false])('is left and entered along its aisle; smooth %s', (smooth) => {
    const planner = createVehiclePlanner(bay, longVehicle, { smooth });
    expectDrivablePath(bay, longVehicle, inside, outside, planner.plan(inside, outside));
    expectDrivablePath(bay, longVehicle, outside, inside, planner.plan(outside, inside));
    const anyHeading = planner.plan(outside, { x: 4, y: 5.3 });
    expect(Math.abs(Math.sin(anyHeading.path.end.theta))).toBeGreaterThan(0.95);
  });

  test('is a dead end for a robot that cannot reverse', () => {
    const forward = { ...longVehicle, reverse: false };
    const planner = createVehiclePlanner(bay, forward);
    expectDrivablePath(bay, forward, outside, inside, planner.plan(outside, inside));
    const reason = expect.stringMatching(/fits at the start.*room to turn; try "reverse"/);
    expect(planner.plan(inside, outside)).toEqual({ status: 'start-blocked', reason });
    expect(planner.plan(outside, { ...inside, theta: -Math.PI / 2 }).status).toBe('goal-blocked');
    expect(planner.plan(outside, { ...inside, theta: 0 }).reason).toMatch(/touches an obstacle/);
  });

  test('needs no free cell to move within the aisle', () => {
    const aisle = createRoom([0, 0, 3.7, 6], [4.3, 0, 8, 6]);
    const goal = { ...inside, y: 1 };
    const result = createVehiclePlanner(aisle, longVehicle).plan(inside, goal);
    expectDrivablePath(aisle, longVehicle, inside, goal, result);
    expect(result.path.length).toBeCloseTo(4.3, 6);
  });

  test.each([
    { ...longVehicle, reverse: false },
    { ...longVehicle, drive: 'omni' },
  ])('departs from 2 cm beside a wall: $drive', (vehicle) => {
    const planner = createVehiclePlanner(createRoom(), vehicle);
    const [parked, away] = [createPose(3, 0.22), createPose(5, 4, 2)];
    expectDrivablePath(createRoom(), vehicle, parked, away, planner.plan(parked, away));
    expectDrivablePath(createRoom(), vehicle, away, parked, planner.plan(away, parked));
  });
});

describe('the margin', () => {
  const world = createRoom([3.9, 0, 4.1, 2], [3.9, 2.7, 4.1, 4.5]);
  const robot = { radius: 0.2 };
  const planners = {
    vehicle: (margin) => createVehiclePlanner(world, { ...discVehicle, margin }),
    cells: (margin) => createVehiclePlanner(world, undefined, { robot, margin }),
    lines: (margin) => createVehiclePlanner(world, undefined, { robot, margin, smooth: true, exactEnds: true }),
  };

  test.each(Object.keys(planners))('closes a door that is too narrow, and is reduced at the endpoints: %s', (kind) => {
    const getMaxY = ({ path }) => Math.max(...path.sample(0.1).map(({ y }) => y));
    const [start, goal] = [createPose(2, 2.35), createPose(6, 2.35)];
    expect(getMaxY(planners[kind](0).plan(start, goal))).toBeLessThan(3);
    const planner = planners[kind](0.2);
    expect(getMaxY(planner.plan(start, goal))).toBeGreaterThan(4.9);

    const [tightStart, tightGoal] = [createPose(3.66, 1, 1), createPose(7.74, 1, 2)];
    const { path, startOffset, goalOffset } = planner.plan(tightStart, tightGoal);
    expect([startOffset.distance, goalOffset.distance]).toEqual([0, 0]);
    for (const sample of path.sample(0.02)) {
      const isNear = (end) => Math.hypot(sample.x - end.x, sample.y - end.y) < 1.7;
      const minClearance = isNear(tightStart) ? 0.04 : isNear(tightGoal) ? 0.06 : 0.2;
      expect(computeOracleClearance(world, robot, sample, 0.5)).toBeGreaterThan(minClearance - 1e-6);
    }
    expect(planner.plan(createPose(3.75, 1), goal).status).toBe('start-blocked');
    expect(planners[kind](0.6).plan(start, goal).reason).toMatch(/lower the `margin`/);
  });
});

describe('costs', () => {
  test('astar avoids a narrow passage that the other planners use', () => {
    const world = createRoom([3, 0, 5, 1], [3, 1.6, 5, 3]);
    const getMaxY = (name, options) => {
      const planner = createPlanner(name, world, { vehicle: discVehicle, margin: 0, resolution: 0.05, ...options });
      return Math.max(
        ...planner
          .plan(createPose(1, 1.3), createPose(7, 1.9))
          .path.sample(0.1)
          .map(({ y }) => y),
      );
    };
    expect(getMaxY('astar', {})).toBeGreaterThan(3);
    expect(getMaxY('astar', { inflation: 0 })).toBeLessThan(2.2);
    expect(getMaxY('ssg', {})).toBeLessThan(2.2);
  });

  test('astar finds the cheapest route up to the maximum factor, and factors decay quadratically', () => {
    const random = new Random(1);
    const costs = Array.from({ length: 900 }, () => 252 * random.nextInt(2));
    const map = createMap(30, 30, () => random.next() < 0.15, { costs });
    const vehicle = { drive: 'omni', radius: 0.4, margin: 0, inflation: 50, cellCosts: true };
    const planner = createPlanner('astar', map, { vehicle });
    const { grid, method } = planner;
    const factors = Array.from(
      costs,
      (_, index) => method.costFactors[grid.getCell(createPose(index % 30, Math.floor(index / 30)))],
    );
    expect(Math.max(...factors)).toBe(10);
    expect(deserializePlanner(serializePlanner(planner)).method.costFactors).toEqual(method.costFactors);
    const expectedCosts = runDijkstra(map, { x: 15, y: 15 }, 8, factors);
    const routes = new RouteFinder(grid, method);
    const reachable = [...expectedCosts.keys()].filter((index) => index % 7 === 0 && expectedCosts[index] < Infinity);
    expect(reachable.length).toBeGreaterThan(50);
    for (const index of reachable) {
      const [from, to] = [createPose(15, 15), createPose(index % 30, Math.floor(index / 30))].map((point) =>
        grid.getCell(point),
      );
      expect(runSteps(routes.findPathToCell(from, to, Infinity)).cost).toBeCloseTo(expectedCosts[index], 5);
    }

    const open = createPlanner('astar', createRoom(), {
      vehicle: { ...discVehicle, inflation: 1, margin: 0.1 },
      resolution: 0.1,
    });
    // The near side has 0.45 of clearance beyond the margin, and the far side 0.75.
    expect(open.method.costFactors[open.grid.getCell(createPose(4.05, 0.75))]).toBeCloseTo(
      1 + 2 * 0.55 ** 2 + 2 * 0.25 ** 2,
      3,
    );
  });

  test('`reverseCost` determines whether a nearby goal behind is reached in reverse', () => {
    const doesReverse = (reverseCost) =>
      createVehiclePlanner(createRoom(), { ...discVehicle, reverse: true }, { reverseCost })
        .plan(createPose(5, 3), createPose(4, 3))
        .path.segments.some(({ direction }) => direction < 0);
    expect([doesReverse(1), doesReverse(50)]).toEqual([true, false]);
  });
});

test('supports tolerances, multiple goals, and options that override the vehicle', () => {
  const planner = createVehiclePlanner(createRoom([3, 2, 5, 4]), discVehicle);
  const start = createPose(1.02, 1.03, 1);
  const near = planner.plan(start, [createPose(7, 5), createPose(4, 2.1, 2)], {
    goalTolerance: 0.5,
    headingTolerance: 0.2,
  });
  expect(near.goalIndex).toBe(1);
  expect(near.goalOffset.distance).toBeLessThanOrEqual(0.5);
  expect(near.goalOffset.heading).toBeLessThanOrEqual(0.2);
  expect(planner.plan(createPose(3, 1.9, 1), start, { startTolerance: 0.3 }).startOffset.distance).toBeGreaterThan(0.1);
  expect(planner.plan(start, start).path.segments).toEqual([]);
  expect(planner.plan(start, { ...start, theta: 2 }).path.segments).toMatchObject([{ kind: 'turn' }]);
  const { path } = planner.plan(start, createPose(7, 5), { exactEnds: false });
  expect([path.start.x, path.start.y, path.start.theta]).toEqual([1.05, 1.05, 1].map((value) => expect.closeTo(value)));
  expect(planner.plan(start, createPose(7, 5), { timeLimit: 1e-9 }).status).toBe('timeout');
  expect(createVehiclePlanner(createRoom(), discVehicle, { robot: { radius: 1 } }).robot).toEqual({ radius: 1 });
  expect(createPlanner('ssg', planner.world, planner.options).options).toEqual(planner.options);
});

test.each([
  ['no mobility', (settings) => delete settings.mobility],
  ['no vehicle', ({ options }) => delete options.vehicle],
  ['a missing cost', ({ options }) => delete options.steeringCost],
  ['a car', ({ options }) => Object.assign(options.vehicle, { drive: 'car', turningRadius: 1 })],
  ['a gear that it lacks', ({ mobility }) => (mobility.reverses = true)],
  ['a slide that it cannot make', ({ mobility }) => (mobility.slides = true)],
  ['no turning radius', ({ mobility }) => (mobility.turningRadius = 0)],
])('rejects stored settings with %s', (_, corruptSettings) => {
  const snapshot = cloneSnapshot(createPlanner('astar', cluttered, { vehicle: discVehicle }).createSnapshot());
  corruptSettings(snapshot.settings);
  expectRoadspanError(() => restoreAstar(cluttered, snapshot), 'invalid-file', /stored setting/);
});
