import { describe, expect, it } from 'vitest';
import {
  checkPath,
  createPrm,
  deserializePlanner,
  occupancyWorld,
  serializePlanner,
  timePath,
} from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';
import { fuzzParser, mutateStored } from '../../support/mutate.js';
import { toPlainJson } from '../../support/small-planners.js';
import {
  createBoxObstacle,
  CLUTTERED_WORLD,
  computeFreeSpaceCost,
  computeMinClearance,
  getSignedMoveLengths,
  createPose,
  createRectangle,
  VEHICLES,
  createBoxWorld,
} from '../../support/vehicles.js';

const [START, GOAL] = [createPose(1.2, 1, 1.5), createPose(8.5, 1.5, 3)];

/** Floyd–Warshall. */
function computeAllCosts(graph) {
  const count = graph.vertexCount;
  const costs = Array.from({ length: count }, () => new Float64Array(count).fill(Infinity));
  for (const [from, to, cost] of graph.edges()) costs[from][to] = cost;
  for (let via = 0; via < count; via++) {
    for (const row of costs) for (let to = 0; to < count; to++) row[to] = Math.min(row[to], row[via] + costs[via][to]);
  }
  return costs;
}

describe.each(Object.entries(VEHICLES))('for %s', (_, vehicle) => {
  const full = createPrm(CLUTTERED_WORLD, { vehicle, samples: 200, spanner: 'none' });

  it.each([
    ['greedy', 1.2],
    ['directed', 2],
    ['directed-paper', 5.5],
  ])('the %s spanner keeps its bound on the cost of every edge', (spanner, stretch) => {
    const sparsified = createPrm(CLUTTERED_WORLD, { vehicle, samples: 200, spanner, stretch });
    const costs = computeAllCosts(sparsified.graph());
    const edges = [...full.graph().edges()];
    expect(edges.length).toBeGreaterThan(500);
    expect(edges.filter(([from, to, cost]) => costs[from][to] > stretch * cost * (1 + 1e-12))).toEqual([]);
    const [best, found] = [full, sparsified].map((planner) => planner.plan(START, GOAL, { smooth: false }).path.cost);
    expect(found).toBeGreaterThanOrEqual(best - 1e-9);
    expect(found).toBeLessThanOrEqual(stretch * best);
  });

  it('returns a drivable path, keeps the margin, and is saved with its vehicle', () => {
    const { path } = full.plan(START, GOAL);
    const { robot } = full;
    expect(
      checkPath(CLUTTERED_WORLD, path, {
        robot,
        turningRadius: vehicle.turningRadius,
        reverse: vehicle.reverse ?? false,
      }).ok,
    ).toBe(true);
    expect(computeMinClearance(CLUTTERED_WORLD, robot, path)).toBeGreaterThan((vehicle.margin ?? 0) + 0.15);
    expect([path.start, path.end]).toEqual([START, GOAL]);
    const loaded = deserializePlanner(serializePlanner(full));
    expect(loaded.options).toEqual(full.options);
    expect(loaded.options.vehicle).toEqual(vehicle);
    expect(toPlainJson(loaded.plan(START, GOAL))).toEqual(toPlainJson(full.plan(START, GOAL)));
  });
});

it('applies the gear and steering costs to both the edges and the path', () => {
  const costs = { reverseCost: 1.3, cuspCost: 0.4, steeringCost: 1.2, turningRadius: 1 };
  const planner = createPrm(CLUTTERED_WORLD, { space: 'reeds-shepp', samples: 200, spanner: 'none', ...costs });
  const graph = planner.graph();
  let cusps = 0;
  for (const [from, to, cost] of graph.edges()) {
    const path = graph.edgePath(from, to);
    const moves = getSignedMoveLengths(path);
    const startsInOtherGear = Math.sign(moves[0]) !== graph.vertex(from)[3];
    cusps += moves.length - 1 + +startsInOtherGear;
    expect(Math.sign(moves.at(-1))).toBe(graph.vertex(to)[3]);
    expect(cost).toBeCloseTo(computeFreeSpaceCost(path, costs) + 0.4 * +startsInOtherGear, 7);
  }
  expect(cusps).toBeGreaterThan(100);
  const { path } = planner.plan(START, GOAL);
  expect(path.cost).toBeCloseTo(computeFreeSpaceCost(path, costs), 9);
});

describe('path quality with the default costs', () => {
  const planVehiclePath = (world, vehicle, start, goal, samples = 1500) =>
    createPrm(world, { vehicle, samples }).growUntilSolved(start, goal, { timeLimit: 100 }).path;

  it('turns around instead of reversing a long distance', () => {
    const vehicle = { drive: 'car', radius: 0.3, turningRadius: 1, reverse: true };
    expect(
      Math.min(
        ...getSignedMoveLengths(
          planVehiclePath(createBoxWorld(60, 20), vehicle, createPose(55, 10), createPose(5, 10), 300),
        ),
      ),
    ).toBeGreaterThan(-3);
  });

  it('stays in forward gear through a slalom', () => {
    const world = createBoxWorld(20, 10, [
      createBoxObstacle(4.9, 0, 5.1, 8.8),
      createBoxObstacle(14.9, 0, 15.1, 8.8),
      createBoxObstacle(9.9, 1.2, 10.1, 10),
    ]);
    const vehicle = { drive: 'car', footprint: createRectangle(0.8, 0.5), turningRadius: 1, reverse: true };
    expect(
      getSignedMoveLengths(planVehiclePath(world, vehicle, createPose(2, 2, 1.57), createPose(18, 2, -1.57), 5000)),
    ).toEqual([expect.closeTo(38, -0.5)]);
  });

  it('keeps clearance from the corner of a corridor', () => {
    const world = createBoxWorld(6, 6, [createBoxObstacle(0, 1.2, 4.8, 6)]);
    const footprint = createRectangle(0.4, 0.32);
    const path = planVehiclePath(
      world,
      { drive: 'car', footprint, turningRadius: 0.4 },
      createPose(0.8, 0.6),
      createPose(5.4, 5.2, Math.PI / 2),
      400,
    );
    expect(computeMinClearance(world, { footprint }, path)).toBeGreaterThan(0.25);
  });

  it('uses the width of a track when it is fast', () => {
    const world = createBoxWorld(40, 40, [createBoxObstacle(0, 3, 37, 40)]);
    const limits = { maxSpeed: 8, maxAcceleration: 4, maxLateralAcceleration: 8 };
    const car = { drive: 'car', radius: 0.15, turningRadius: 0.75 };
    const [slow, fast] = [car, { ...car, ...limits }].map((vehicle) =>
      planVehiclePath(world, vehicle, createPose(1, 1.5), createPose(38.5, 39, Math.PI / 2), 500),
    );
    const getMinRadius = ({ segments }) =>
      Math.min(...segments.map(({ length, rotation }) => length / Math.abs(rotation)));
    expect(getMinRadius(fast)).toBeGreaterThan(1.3 * getMinRadius(slow));
    expect(timePath(fast, limits).duration).toBeLessThan(timePath(slow, limits).duration - 0.05);
  });

  it.each([
    [6.6, 1, 0.2],
    [5.5, 9, 0],
  ])('parks in a bay %d long with at most %d changes of gear', (bay, changes, shortestMove) => {
    const world = createBoxWorld(30, 8, [createBoxObstacle(0, 0, 12, 2.3), createBoxObstacle(12 + bay, 0, 30, 2.3)]);
    const vehicle = { drive: 'car', footprint: createRectangle(4.7, 1.9, 0.95), turningRadius: 3, reverse: true };
    const parked = createPose(12 + bay / 2 - 1.4, 1.3);
    for (const [start, goal] of [
      [createPose(22, 4.5), parked],
      [parked, createPose(22, 4.5)],
    ]) {
      const moves = getSignedMoveLengths(planVehiclePath(world, vehicle, start, goal, 200));
      expect(moves.length - 1).toBeLessThanOrEqual(changes);
      expect(Math.min(...moves.map(Math.abs))).toBeGreaterThan(shortestMove);
    }
  });
});

it.each(['r2', 'se2', 'dubins'])('in %s, `inflation`, `cellCosts` and `margin` work without a vehicle', (space) => {
  const world = createBoxWorld(10, 8, [{ circle: [5, 4], radius: 1 }]);
  const robot = { radius: 0.2 };
  const getMinClearance = (options) =>
    computeMinClearance(
      world,
      robot,
      createPrm(world, { space, robot, samples: 500, ...options }).plan(createPose(2, 4), createPose(8, 4)).path,
    );
  expect(getMinClearance({})).toBeLessThan(0.05);
  expect(getMinClearance({ inflation: 0.6 })).toBeGreaterThan(0.3);
  expect(getMinClearance({ margin: 0.25 })).toSatisfy((clearance) => clearance > 0.25 && clearance < 0.35);

  const costs = Array.from({ length: 80 }, (_, cell) => (Math.abs((cell % 10) - 4.5) < 2 && cell < 50 ? 252 : 0));
  const costWorld = occupancyWorld({ width: 10, height: 8, blocked: Array(80).fill(0), costs });
  const { path } = createPrm(costWorld, { space, samples: 500, cellCosts: true }).plan(
    createPose(1, 4),
    createPose(9, 4),
  );
  expect(path.at(path.length / 2).y).toBeGreaterThan(5);
});

it('does not reduce the clearance of endpoints inside the margin, also with extra obstacles', () => {
  const robot = { radius: 0.2 };
  const planner = createPrm(createBoxWorld(10, 8), {
    vehicle: { drive: 'car', ...robot, turningRadius: 0.6, margin: 0.2 },
    samples: 300,
  });
  const obstacles = [createBoxObstacle(4, 0, 5, 6), createBoxObstacle(8, 2.3, 10, 3)];
  const { path } = planner.plan(createPose(1, 0.25), createPose(8.5, 2), { obstacles });
  const world = createBoxWorld(10, 8, obstacles);
  expect(computeMinClearance(world, robot, path)).toBeGreaterThan(0.05 - 1e-6);
  const middleSection = { sample: (step) => path.sample(step).filter(({ x }) => x > 3 && x < 6) };
  expect(computeMinClearance(world, robot, middleSection)).toBeGreaterThan(0.2);
});

it.each(['se2', 'reeds-shepp'])(
  'in %s, keeps the full margin at endpoints chosen within a tolerance, even next to an endpoint inside the margin',
  (space) => {
    const [world, robot] = [createBoxWorld(10, 8, [createBoxObstacle(0, 0, 10, 2)]), { radius: 0.2 }];
    const planner = createPrm(world, { space, robot, margin: 0.3, samples: 100 });
    const { path } = planner.plan(createPose(5, 2.1), createPose(6, 2.25), {
      startTolerance: 1,
      goalTolerance: 0.9,
      goalHeading: 'any',
    });
    expect(path.start.y).toBeGreaterThan(2.5);
    expect(path.end).toSatisfy(({ x, y }) => y > 2.5 || (x === 6 && y === 2.25));
  },
);

it('overrides vehicle values with explicit options', () => {
  const vehicle = VEHICLES['a car that reverses'];
  const overrides = {
    space: 'dubins',
    turningRadius: 1.1,
    robot: { radius: 0.1 },
    margin: 0,
    inflation: 0,
    steeringCost: 1,
  };
  const planner = createPrm(CLUTTERED_WORLD, { vehicle, samples: 400, ...overrides });
  expect(planner.options).toMatchObject(overrides);
  const { path } = planner.plan(START, GOAL);
  expect(checkPath(CLUTTERED_WORLD, path, { robot: overrides.robot, turningRadius: 1.1, reverse: false }).ok).toBe(
    true,
  );
  expect(path.cost).toBeCloseTo(path.length, 9);
  const inPlane = createPrm(CLUTTERED_WORLD, { vehicle: VEHICLES['a differential robot'], space: 'r2', samples: 200 });
  expect(inPlane.plan(START, GOAL).path).toMatchObject({ start: START, end: GOAL });
});

it.each([
  [{ vehicle: { radius: 1 } }, /"drive"/],
  [{ vehicle: { drive: 'boat', radius: 1 } }, /`vehicle.drive`/],
  [{ vehicle: { drive: 'omni' } }, /"footprint" or "radius"/],
  [{ vehicle: { drive: 'omni', radius: 1, footprint: createRectangle(1, 1) } }, /both "footprint" and "radius"/],
  [{ vehicle: { drive: 'omni', radius: -1 } }, /`vehicle.radius`/],
  [{ vehicle: { drive: 'car', radius: 1 } }, /car.*"turningRadius"/],
  [{ vehicle: { drive: 'differential', radius: 1, wheelbase: 1 } }, /differential.*"wheelbase"/],
  [{ vehicle: { drive: 'omni', radius: 1, maxReverseSpeed: 1 } }, /"maxReverseSpeed".*"reverse"/],
  [{ vehicle: VEHICLES['a car'], reverseCost: 3 }, /`reverseCost`.*"reverse"/],
  [{ vehicle: VEHICLES['a car'], space: 'r2' }, /"drive" car.*`space` r2/],
  [{ vehicle: { ...VEHICLES['a car'], reverse: false }, space: 'reeds-shepp' }, /`space`.*"reverse"/],
  [{ vehicle: VEHICLES['a differential robot'], turningRadius: 1 }, /`turningRadius`.*differential/],
  [{ space: 'dubins', cuspCost: 1 }, /`cuspCost` has no effect in dubins/],
  [{ steeringCost: 2 }, /`steeringCost` has no effect in r2/],
])('rejects %j, and names the keys', (options, message) => {
  expectRoadspanError(() => createPrm(CLUTTERED_WORLD, options), 'invalid-argument', message);
});

it('either rejects a corrupt saved vehicle roadmap, or plans and grows', () => {
  const bytes = serializePlanner(createPrm(CLUTTERED_WORLD, { vehicle: VEHICLES['a car that reverses'], samples: 60 }));
  const loadAndPlan = (damaged) => {
    const planner = deserializePlanner(damaged);
    planner.plan(createPose(4.5, 1.5), GOAL);
    planner.grow(2);
  };
  fuzzParser([bytes], mutateStored, loadAndPlan, { runs: 150 });
});
