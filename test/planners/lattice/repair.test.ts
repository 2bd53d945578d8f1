import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { createPlanner } from '../../../src/planners/table.js';
import { deserializePlanner, serializePlanner } from '../../../src/io/storage/stored-planner.js';
import { updateWorld } from '../../../src/world/update.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { createBox, generateEdits, HEIGHT, toWorldPoint, samplePose, createTwoRoomWorld, WIDTH } from './edits.js';
import { CAR, FORWARD_ONLY, TURN_IN_PLACE } from './support.js';

const ROTATED_ORIGIN = { x: 3, y: -7, theta: 0.6 };
const CART = {
  footprint: [
    [1.2, 0.4],
    [-0.3, 0.4],
    [-0.3, -0.4],
    [1.2, -0.4],
  ],
};
const VEHICLE = { drive: 'car', radius: 0.4, turningRadius: 1.5, reverse: true, margin: 0.1 };
const VEHICLE_OPTIONS = { vehicle: VEHICLE, primitives: CAR };

const areSerializedEqual = (a, b) => Buffer.compare(serializePlanner(a), serializePlanner(b)) === 0;
const roundTripPlanner = (planner) => deserializePlanner(serializePlanner(planner));

describe('a repaired `lattice` is byte-identical to a full build', () => {
  test.each([
    ['a point', { cells: 1 }, { primitives: CAR }],
    [
      'a footprint with a margin on a turned map',
      { cells: 1, origin: ROTATED_ORIGIN },
      { primitives: TURN_IN_PLACE, robot: CART, margin: 0.2 },
    ],
    [
      'cell costs',
      { cells: 1, costs: true },
      { primitives: CAR, cellCosts: true, inflation: 2.5, robot: { radius: 0.3 } },
    ],
    ['costs that a map gains', { cells: 1 }, { primitives: FORWARD_ONLY, cellCosts: true }],
    ['polygons', {}, { primitives: CAR, inflation: 2, robot: { radius: 0.3 } }],
    [
      'a vehicle on finer cells',
      { cells: 3, costs: true, origin: ROTATED_ORIGIN },
      { ...VEHICLE_OPTIONS, cellCosts: true },
    ],
    ['a vehicle on an even number of them', { cells: 2 }, { ...VEHICLE_OPTIONS, robot: CART }],
    ['a vehicle among polygons', {}, { vehicle: { ...VEHICLE, reverse: false }, primitives: FORWARD_ONLY }],
  ])('for %s', (_, worldOptions, options) => {
    const world = createTwoRoomWorld(worldOptions);
    let planner = createLattice(world, options);
    const updates = [];
    for (const next of generateEdits(world, 1, 16, { zones: true })) {
      const [old, bytes] = [planner, serializePlanner(planner)];
      planner = (updates.length % 8 === 7 ? deserializePlanner(bytes) : old).updated(next);
      updates.push(planner.stats.update);
      expect(areSerializedEqual(planner, createLattice(next, options))).toBe(true);
      expect(Buffer.compare(serializePlanner(old), bytes)).toBe(0);
    }
    expect(updates.filter((update) => update === 'repaired').length).toBeGreaterThan(12);
  });

  test('after the entire world is blocked and cleared', () => {
    const world = createTwoRoomWorld({ cells: 2 });
    const covered = updateWorld(world, { add: [createBox(world, -1, -1, WIDTH + 2, HEIGHT + 2)] });
    const planner = createLattice(world, VEHICLE_OPTIONS);
    const blockedPlanner = planner.updated(covered);
    expect(blockedPlanner.stats).toMatchObject({ states: 0, moves: 0, update: 'repaired' });
    expect(areSerializedEqual(roundTripPlanner(blockedPlanner).updated(world), planner)).toBe(true);
  });
});

describe.each(['lattice', 'lattice-scsg', 'lattice-sg'])('%s', (name) => {
  const boundOptions = name === 'lattice' ? {} : { bound: 4 };

  test.each([
    ['a set', { primitives: 'unicycle' }],
    ['a car that does not reverse', { vehicle: { drive: 'car', radius: 0.4, turningRadius: 4 }, resolution: 1 }],
  ])('is rebuilt for a map with a different resolution, with %s', (_, options) => {
    const planner = createPlanner(name, createTwoRoomWorld({ cells: 1 }), {
      ...options,
      ...boundOptions,
      ...(boundOptions.bound && { bound: 2 }),
    });
    const other = {
      ...createTwoRoomWorld({ cells: 1 }),
      resolution: 1.5,
      bounds: { minX: 0, minY: 0, maxX: 36, maxY: 27 },
    };
    const next = planner.updated(other);
    expect(next.stats.update).toBe('rebuilt');
    expect(next.options.resolution).toBe(1.5);
  });

  test('accounts for speed zones, or its guarantee states that it ignores them', () => {
    const world = createTwoRoomWorld({ cells: 1 });
    const zoned = updateWorld(world, { speedZones: [{ ...createBox(world, 3, 7, 5, 3), share: 0.1 }] });
    const planner = createPlanner(name, world, { primitives: CAR, ...boundOptions });
    const slowed = roundTripPlanner(planner.updated(zoned));
    const crossesZone = (each) =>
      each
        .plan({ x: 5.5, y: 1.5, theta: Math.PI / 2 }, { x: 5.5, y: 16.5, theta: Math.PI / 2 })
        .path.sample(0.1)
        .some(({ x, y }) => x > 3 && x < 8 && y > 7 && y < 10);
    expect(planner.guarantee.against).not.toContain('zones');
    if (name === 'lattice') expect([crossesZone(planner), crossesZone(slowed)]).toEqual([true, false]);
    else expect(slowed.guarantee.against).toContain('ignores speed zones');
  });
});

describe("a query's obstacles", () => {
  const sampleObstacles = (world, random) => {
    const { x, y } = toWorldPoint(world, WIDTH * random.next(), HEIGHT * random.next());
    const [left, bottom] = [20 * random.next(), 15 * random.next()];
    return [
      { circle: [x, y], radius: 0.3 + 2 * random.next() },
      createBox(world, left, bottom, 5, 4 * random.next() + 0.1),
    ];
  };

  test.each([
    ['lattice', { cells: 1, origin: ROTATED_ORIGIN }, { inflation: 2 }],
    ['lattice', {}, {}],
    ['lattice-scsg', { cells: 1 }, { bound: 5, stretch: 1 }],
  ])('give %s the costs of a world that has them', (name, worldOptions, plannerOptions) => {
    const world = createTwoRoomWorld(worldOptions);
    const options = { primitives: CAR, robot: { radius: 0.3 }, ...plannerOptions };
    const planner = createPlanner(name, world, options);
    const random = new Random(2);
    const outside = createBox(world, -50, -50, 3, 3);
    let detours = 0;
    for (let round = 0; round < 6; round++) {
      const obstacles = sampleObstacles(world, random);
      const rebuilt = createLattice(updateWorld(world, { add: obstacles }), {
        ...options,
        bound: undefined,
        stretch: undefined,
      });
      for (let query = 0; query < 8; query++) {
        const [start, goal] = [samplePose(world, random), samplePose(world, random)];
        const before = planner.plan(start, goal);
        const [actual, expected] = [
          planner.plan(start, goal, { obstacles: [...obstacles, outside] }),
          rebuilt.plan(start, goal),
        ];
        expect(actual.status).toBe(expected.status);
        expect(actual.path?.cost ?? 0).toBeCloseTo(expected.path?.cost ?? 0, 5);
        expect(planner.plan(start, goal).path?.cost).toBe(before.path?.cost);
        if (actual.path?.cost > before.path?.cost + 1e-6) detours++;
      }
    }
    expect(detours).toBeGreaterThan(1);
  });

  test.each([
    ['exact ends', { primitives: CAR, robot: CART, exactEnds: true }],
    ['a margin', { primitives: CAR, robot: { radius: 0.3 }, margin: 0.2 }],
    ['a vehicle', VEHICLE_OPTIONS],
  ])('are avoided with %s', (_, options) => {
    const world = createTwoRoomWorld({ cells: 1 });
    const planner = createLattice(world, options);
    const margin = planner.options.margin ?? 0;
    const random = new Random(3);
    let solved = 0;
    for (let query = 0; query < 14; query++) {
      const [start, goal] = [0, 1].map(() => ({ ...samplePose(world, random), theta: 7 * random.next() }));
      // Put obstacles on both endpoint connections and on the middle of the path.
      const free = planner.plan(start, goal).path;
      if (free === undefined) continue;
      const obstacles = [0.12, 0.5, 0.88]
        .map((fraction) => free.at(fraction * free.length))
        .map(({ x, y }) => ({ circle: [x, y], radius: 0.1 }));
      const { path } = planner.plan(start, goal, { obstacles });
      if (path === undefined) continue;
      solved++;
      const extraWorld = { kind: 'polygons', bounds: { minX: -9, minY: -9, maxX: 99, maxY: 99 }, obstacles };
      const clearances = path.sample(0.08).map((pose) => computeOracleClearance(extraWorld, planner.robot, pose, 1));
      expect(Math.min(...clearances)).toBeGreaterThan(
        Math.max(0, Math.min(margin, clearances[0], clearances.at(-1)) - 1e-3),
      );
      expect(findFirstCollision(world, planner.robot, path, 0.25)).toBeUndefined();
    }
    expect(solved).toBeGreaterThan(3);
  });

  test('block endpoints even if start equals goal, limit the reachable set, and are reread on each query', () => {
    const world = createTwoRoomWorld({ cells: 1 });
    const planner = createLattice(world, VEHICLE_OPTIONS);
    const [start, goal] = [5.5, 18.5].map((x) => ({ x, y: 8.5, theta: 0 }));
    const obstacles = [{ circle: [5.5, 8.5], radius: 1 }];
    expect(planner.plan(start, start, { obstacles }).status).toBe('start-blocked');
    obstacles[0].circle[0] = 18.5;
    expect(planner.plan(start, goal, { obstacles }).status).toBe('goal-blocked');
    const door = { obstacles: [createBox(world, 11, 6, 1, 5)] };
    expect(planner.plan(start, goal, door).status).toBe('no-path');
    const [nearest] = planner.iterateReachablePoses(start, goal, door);
    expect(nearest.x).toBe(9.5);
    expect(() => planner.plan(start, goal, { obstacles: [{ circle: [1] }] })).toThrow('obstacles');
  });
});
