import { describe, expect, it } from 'vitest';
import { countWork } from '../../support/stepping.js';
import { Random } from '../../../src/core/random.js';
import {
  checkPath,
  createLattice,
  createPlanner,
  generateControlSet,
  occupancyWorld,
  polygonWorld,
  timePath,
} from '../../../src/index.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { createEmptyMap, createRandomMap } from './support.js';

const NAMES = ['lattice', 'lattice-sg', 'lattice-scsg'];
const CAR = { drive: 'car', radius: 0.25, turningRadius: 0.5, reverse: true };
const BOX = [
  [0.5, 0.2],
  [-0.15, 0.2],
  [-0.15, -0.2],
  [0.5, -0.2],
];
const LIMITS = { maxSpeed: 1.5, maxAcceleration: 1, maxLateralAcceleration: 0.6 };
const createPose = (x, y, theta = 0) => ({ x, y, theta });
const sumSegments = (path, getValue) => path.segments.reduce((total, segment) => total + getValue(segment), 0);
const getTotalRotation = (path) => sumSegments(path, ({ rotation }) => Math.abs(rotation));
const getReverseLength = (path) => sumSegments(path, ({ length, direction }) => (direction < 0 ? length : 0));
/** Small tables keep the subgoal planners' builds quick. */
const buildPlanner = (name, world, options) =>
  createPlanner(name, world, { ...(name !== 'lattice' && { bound: name === 'lattice-sg' ? 4 : 30 }), ...options });

/** A map of 5 cm cells with boxes given as left, bottom, right and top. */
function createMap(width, height, boxes = []) {
  const [columns, rows] = [width * 20, height * 20];
  const blocked = new Uint8Array(columns * rows);
  for (const [left, bottom, right, top] of boxes.map((box) => box.map((side) => Math.round(side * 20)))) {
    for (let row = bottom; row < top; row++) blocked.fill(1, row * columns + left, row * columns + right);
  }
  return occupancyWorld({ width: columns, height: rows, blocked, resolution: 0.05, origin: createPose(0, 0) });
}

function expectExact(result) {
  expect(result.status).toBe('solved');
  const { startOffset, goalOffset } = result;
  expect(startOffset.distance + startOffset.heading + goalOffset.distance + goalOffset.heading).toBeLessThan(1e-8);
}

describe.each(['lattice', 'lattice-scsg'])('path quality of %s', (name) => {
  const getResolutionOptions = (resolution) => (name === 'lattice' ? {} : { resolution });

  it('crosses an empty map with little turning', () => {
    const result = buildPlanner(name, createMap(29, 8), { vehicle: CAR, ...getResolutionOptions(0.25) }).plan(
      createPose(2.025, 2.025),
      createPose(27.025, 6.425),
    );
    expectExact(result);
    expect((getTotalRotation(result.path) * 180) / Math.PI).toBeLessThan(26);
    expect(timePath(result.path, LIMITS).duration).toBeLessThan(18.7);
  });

  it('passes pallets with few turns and high clearance', () => {
    const pallets = [3, 6, 9].flatMap((x) => [0.3, 2.8, 7.2].map((y) => [x + y, y, x + y + 1.4, y + 1.4]));
    const world = createMap(20, 9, pallets);
    const { path } = buildPlanner(name, world, { vehicle: CAR, ...getResolutionOptions(0.2) }).plan(
      createPose(1, 2),
      createPose(18.5, 6),
    );
    expect(getTotalRotation(path)).toBeLessThan(1.8);
    expect(timePath(path, LIMITS).duration).toBeLessThan(1.15 * (path.length / 1.5 + 1.5));
    expect(
      Math.min(...path.sample(0.05).map((sampledPose) => computeOracleClearance(world, CAR, sampledPose, 0.3))),
    ).toBeGreaterThan(0.2);
  });

  it('makes a U-turn for a distant goal behind it, and reverses to a close one', () => {
    const yard = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 60, maxY: 12 }, obstacles: [] });
    const planner = buildPlanner(name, yard, {
      vehicle: { ...CAR, radius: 0.5, turningRadius: 1 },
      ...getResolutionOptions(0.5),
    });
    const long = planner.plan(createPose(55, 6), createPose(5, 6));
    expectExact(long);
    expect(getReverseLength(long.path)).toBeLessThan(3);
    expect(long.path.length).toBeLessThan(60);
    expect(getReverseLength(planner.plan(createPose(30, 6), createPose(28, 6)).path)).toBeCloseTo(2);
  });
});

describe.each([
  ['a car', { drive: 'car', footprint: BOX, turningRadius: 0.5, reverse: true, margin: 0.04 }],
  ['a car without reverse', { drive: 'car', radius: 0.2, turningRadius: 0.4 }],
  ['a differential robot', { drive: 'differential', footprint: BOX, margin: 0.03 }],
  ['an omnidirectional robot', { drive: 'omni', radius: 0.25, reverse: true }],
])('%s', (_, vehicle) => {
  const world = createMap(5, 4, [[2, 1.5, 2.6, 2.3]]);
  const robot = vehicle.footprint ? { footprint: BOX } : { radius: vehicle.radius };

  it.each(NAMES)('gets collision-free, drivable paths between the exact endpoints from %s', (name) => {
    const planner = buildPlanner(name, world, { vehicle, resolution: name === 'lattice-sg' ? 0.2 : undefined });
    const random = new Random(3);
    const samplePose = () => {
      const sampledPose = createPose(5 * random.next(), 4 * random.next(), 6 * random.next() - 3);
      return computeOracleClearance(world, robot, sampledPose, 0.5) > 0.3 ? sampledPose : samplePose();
    };
    const results = Array.from({ length: 10 }, () => planner.plan(samplePose(), samplePose()));
    const found = results.filter(({ status }) => status === 'solved');
    expect(found.length).toBeGreaterThanOrEqual(vehicle.drive === 'car' && !vehicle.reverse ? 7 : 10);
    for (const result of found) {
      expectExact(result);
      expect(findFirstCollision(world, robot, result.path)).toBeUndefined();
      expect(checkPath(world, result.path, { vehicle }).firstFault).toBeUndefined();
    }
  });
});

describe('a margin', () => {
  const world = createMap(8, 5, [
    [3.9, 0, 4.1, 1],
    [3.9, 1.7, 4.1, 3.5],
  ]);
  const sampleClearances = (path) =>
    path.sample(0.02).map((sampledPose) => computeOracleClearance(world, CAR, sampledPose, 0.3));

  it.each([
    ['a vehicle', (margin) => ({ vehicle: CAR, inflation: 0, margin })],
    ['none', (margin) => ({ robot: { radius: 0.25 }, margin })],
  ])('blocks a door that is too narrow for it, with %s', (_, options) => {
    const planWithMargin = (margin) =>
      createLattice(world, options(margin)).plan(createPose(1, 1.35), createPose(7, 1.35)).path;
    expect(planWithMargin(0.02).length).toBeLessThan(6.1);
    expect(planWithMargin(0.2).length).toBeGreaterThan(8);
    expect(Math.min(...sampleClearances(planWithMargin(0.2)))).toBeGreaterThanOrEqual(0.2);
  });

  it.each([
    ['lattice', { vehicle: CAR }],
    ['lattice-scsg', { vehicle: CAR }],
    ['lattice', { robot: { radius: 0.25 } }],
  ])('is reduced near endpoints that violate it, in %s', (name, options) => {
    const result = buildPlanner(name, world, { ...options, margin: 0.2 }).plan(createPose(1, 0.3), createPose(7, 0.3));
    expectExact(result);
    expect(Math.min(...sampleClearances(result.path))).toBeGreaterThan(0.05 - 1e-6);
    expect(Math.min(...sampleClearances(result.path).slice(150, -150))).toBeGreaterThanOrEqual(0.2);
  });
});

describe("a vehicle's cells and control set", () => {
  const createControlSet = (options) => generateControlSet({ resolution: 0.1, turningRadius: 0.5, ...options });

  it('are coarser than the map for a wide turn', () => {
    const map = createEmptyMap(1500, 1200, { resolution: 0.02, origin: createPose(0, 0) });
    const vehicle = { drive: 'car', radius: 0.1, turningRadius: 6 };
    const planner = createLattice(map, { vehicle });
    expect(planner.options.resolution).toBeCloseTo(0.24);
    const result = planner.plan(createPose(5, 4), createPose(5, 18, Math.PI));
    expectExact(result);
    expect(checkPath(map, result.path, { vehicle }).ok).toBe(true);
  });

  it.each([0.05, 0.1, 0.15, 0.2])("check moves on the map's own cells, at a resolution of %d", (resolution) => {
    const map = createRandomMap(5, {
      width: 47,
      height: 41,
      boxes: 5,
      resolution: 0.05,
      origin: createPose(1, 2, 0.4),
    });
    const graph = createLattice(map, { vehicle: { ...CAR, radius: 0.08, margin: 0.03 }, resolution }).graph();
    const edges = [...graph.edges()].filter((_, index) => index % Math.ceil(graph.edgeCount / 400) === 0);
    const clearances = edges.flatMap(([from, to]) =>
      graph
        .edgePath(from, to)
        .sample(0.02)
        .map((sampledPose) => computeOracleClearance(map, { radius: 0.08 }, sampledPose)),
    );
    expect(Math.min(...clearances)).toBeGreaterThanOrEqual(0.03);
    expect(Math.min(...clearances)).toBeLessThan(0.05);
  });

  it('follow a given set, or the shape of a named one', () => {
    const countHeadings = (primitives) => {
      const graph = createLattice(createMap(2, 2), { vehicle: CAR, primitives }).graph();
      return new Set(Array.from({ length: graph.vertexCount }, (_, index) => graph.vertex(index)[2])).size;
    };
    expect(['unicycle', 'urban', createControlSet({ headings: 8 })].map(countHeadings)).toEqual([16, 32, 8]);
  });

  it.each([
    [
      { primitives: createControlSet({ turningRadius: 0.3 }) },
      /`primitives` turns on a radius of 0\.\d+, but `vehicle` has the "turningRadius" 0.5/,
    ],
    [
      { primitives: createControlSet({ turnInPlace: true }) },
      /`primitives` has turns in place, but `vehicle` has the "drive" car/,
    ],
    [
      { primitives: createControlSet({ reverse: true }), vehicle: { ...CAR, reverse: false } },
      /`primitives`.*"reverse" is not true/,
    ],
    [
      { primitives: createControlSet({ resolution: 0.12 }) },
      /`primitives` gives cells of 0.12.*multiple of the map's 0.05/,
    ],
    [{ resolution: 0.02 }, /`resolution` gives cells of 0.02/],
    [{ margin: 1e6 }, /the extent of `margin`/],
    [{ reverseCost: 1e6, steeringCost: 100 }, /`reverseCost` and `steeringCost`/],
    [
      { vehicle: undefined, primitives: createControlSet({ resolution: 0.05 }), reverseCost: 2 },
      /`reverseCost` has no effect/,
    ],
  ])('reject incompatible options (%#)', (options, message) => {
    expect(() => createLattice(createMap(2, 2), { vehicle: CAR, ...options })).toThrow(message);
  });
});

it('detects an enclosed or unreachable goal with few expansions', () => {
  const world = createMap(24, 12, [[21, 0, 21.1, 12]]);
  const planner = createLattice(world, { vehicle: { ...CAR, reverse: false, margin: 0 } });
  for (const goal of [createPose(22.5, 3), createPose(0.36, 3)]) {
    const { result, work } = countWork(planner, createPose(4, 3), goal);
    expect(result).toMatchObject({ status: 'no-path', proven: true });
    // A search of every state costs five work units for each.
    expect(work).toBeLessThan(planner.stats.states);
  }
});
