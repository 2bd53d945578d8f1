import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { createLatticeScsg, restoreLatticeScsg } from '../../../src/planners/lattice/subgoals/create.js';
import { deserializePlanner, serializePlanner } from '../../../src/io/storage/stored-planner.js';
import { updateWorld } from '../../../src/world/update.js';
import { findFirstCollision } from '../../support/oracle.js';
import { createBox, generateEdits, HEIGHT, samplePose, createTwoRoomWorld, WIDTH } from './edits.js';
import { CAR, FORWARD_ONLY, createEmptyMap, TURN_IN_PLACE } from './support.js';

const EDIT_COUNT = 20;
const VEHICLE = { drive: 'car', radius: 0.4, turningRadius: 1.5, reverse: true };
const areBytesEqual = (a, b) => Buffer.compare(a, b) === 0;

describe('a repaired `lattice-scsg` solves what A* solves', () => {
  test.each([
    ['the defaults', { cells: 1 }, { primitives: CAR }, { bound: 7 }],
    ['one-way passages', { cells: 1 }, { primitives: FORWARD_ONLY }, { bound: 6, stretch: 1.1, landmarks: 3 }],
    ['the placement of the paper', {}, { primitives: FORWARD_ONLY }, { bound: 4, placement: 'paper', landmarks: 0 }],
    [
      'freespace reach',
      { cells: 1, origin: { x: 1, y: 2, theta: 2 } },
      { primitives: TURN_IN_PLACE },
      { bound: 5, reach: 'freespace' },
    ],
    [
      'distance reach',
      { cells: 1 },
      { primitives: CAR, cuspCost: 1 },
      { bound: 4, reach: 'distance', stretch: 1, landmarks: 2 },
    ],
    ['a bound below a move', { cells: 1 }, { primitives: FORWARD_ONLY }, { bound: 1, landmarks: 2 }],
    ['a vehicle', { cells: 2 }, { primitives: CAR, vehicle: VEHICLE, exactEnds: false, smooth: false }, { bound: 7 }],
  ])('with %s', (_, worldOptions, shared, subgoalOptions) => {
    const world = createTwoRoomWorld(worldOptions);
    const random = new Random(5);
    let planner = createLatticeScsg(world, { ...shared, ...subgoalOptions });
    const statuses = [];
    [...generateEdits(world, 4, EDIT_COUNT)].forEach((next, edit) => {
      const [old, bytes] = [planner, edit % 5 === 4 && serializePlanner(planner)];
      planner = (edit % 10 === 9 ? deserializePlanner(bytes) : old).updated(next);
      expect(planner.stats.update).toBe('repaired');
      if (bytes) expect(areBytesEqual(serializePlanner(old), bytes)).toBe(true);
      const rebuilt = createLattice(next, shared);
      expect(planner.stats.largestComponent).toBe(rebuilt.stats.largestComponent);
      for (let query = 0; query < 10; query++) {
        const [start, goal] = [samplePose(next, random), samplePose(next, random)];
        const [actual, expected] = [planner.plan(start, goal), rebuilt.plan(start, goal)];
        expect(actual.status).toBe(expected.status);
        statuses.push(actual.status);
        if (actual.status !== 'solved') continue;
        if (subgoalOptions.stretch)
          expect(actual.path.cost).toBeLessThan(subgoalOptions.stretch * expected.path.cost + 1e-6);
        if (query === 0) expect(findFirstCollision(next, planner.robot, actual.path, 0.2)).toBeUndefined();
      }
    });
    expect(statuses.filter((status) => status === 'solved').length).toBeGreaterThan(EDIT_COUNT);
    expect(statuses).toContain('no-path');
  });
});

test.each([7, 11])('a repair bridges a one-way passage that begins at x = %i', (left) => {
  // Without a straight move to the west, a narrow passage leads only east. Either room may be the larger.
  const primitives = FORWARD_ONLY.primitives.filter(({ startHeading, dy }) => startHeading !== 4 || dy !== 0);
  const empty = createEmptyMap(WIDTH, HEIGHT);
  const createPassageWorld = (row, width) =>
    updateWorld(empty, {
      add: [createBox(empty, left, -1, 6, row + 1), createBox(empty, left, row + width, 6, HEIGHT)],
    });
  let planner = createLatticeScsg(createPassageWorld(7, 4), { primitives: { ...FORWARD_ONLY, primitives }, bound: 3 });
  const [west, east] = [3.5, 20.5].map((x) => ({ x, y: 9.5, theta: Math.PI / 2 }));
  for (const [row, width] of [
    [8, 1],
    [8, 0],
    [5, 1],
    [12, 1],
    [7, 4],
  ]) {
    planner = planner.updated(createPassageWorld(row, width));
    expect(planner.stats.update).toBe('repaired');
    const isSolved = (start, goal) => planner.plan(start, goal).status === 'solved';
    expect([isSolved(west, east), isSolved(east, west)]).toEqual([width > 0, width > 1]);
  }
});

describe('repairs of `lattice-scsg`', () => {
  const world = createTwoRoomWorld({ cells: 1 });
  const planner = createLatticeScsg(world, { primitives: CAR, bound: 6, landmarks: 2, stretch: 1.5 });
  const getEdgeKeys = (each) => new Set([...each.graph().edges()].map((edge) => edge.join()));

  test('restore the original subgoals after an obstacle is removed', () => {
    const obstructed = planner.updated(updateWorld(world, { add: [createBox(world, 4, 8, 2, 2)] }));
    expect(obstructed.createSnapshot().sections.addedSubgoals.length).toBeGreaterThan(0);
    const cleared = obstructed.updated(world);
    expect(cleared.createSnapshot().sections.subgoals).toEqual(planner.createSnapshot().sections.subgoals);
    const before = getEdgeKeys(planner);
    expect([...getEdgeKeys(cleared)].filter((edge) => !before.has(edge))).toEqual([]);
    expect(cleared.stats.edges).toBeGreaterThan(0.95 * planner.stats.edges);
  });

  test('do not accumulate subgoals or edges', () => {
    const options = { primitives: CAR, bound: 6, landmarks: 0 };
    let repaired = createLatticeScsg(world, options);
    for (const next of generateEdits(world, 8, 80)) repaired = repaired.updated(next);
    const { vertices, edges } = createLatticeScsg(repaired.world, options).stats;
    expect(repaired.stats.vertices).toBeLessThan(1.2 * vertices);
    expect(repaired.stats.edges).toBeLessThan(1.2 * edges);
  });

  test('are identical after deserialization', () => {
    const [first, second] = generateEdits(world, 2, 2);
    const once = planner.updated(first);
    const restored = deserializePlanner(serializePlanner(once));
    expect(areBytesEqual(serializePlanner(restored.updated(second)), serializePlanner(once.updated(second)))).toBe(
      true,
    );
  });

  test('fall back to a rebuild if the entire world changes', () => {
    const blockedPlanner = planner.updated(
      updateWorld(world, { add: [createBox(world, -1, -1, WIDTH + 2, HEIGHT + 2)] }),
    );
    expect(blockedPlanner.stats).toMatchObject({ update: 'rebuilt', vertices: 0 });
    const partlyFreePlanner = blockedPlanner.updated(
      updateWorld(world, { add: [createBox(world, 6, 0, WIDTH, HEIGHT)] }),
    );
    expect(partlyFreePlanner.stats.update).toBe('repaired');
    expect(partlyFreePlanner.plan({ x: 2.5, y: 2.5, theta: 0 }, { x: 2.5, y: 15.5, theta: Math.PI }).status).toBe(
      'solved',
    );
    expect(areBytesEqual(serializePlanner(blockedPlanner.updated(world)), serializePlanner(planner))).toBe(true);
  });

  test.each([[[1]], [[0, -1]], [[2 ** 30, 0]]])('reject %j as stored addedSubgoals', (list) => {
    const repaired = planner.updated(updateWorld(world, { add: [createBox(world, 4, 8, 2, 2)] }));
    const { settings, sections } = repaired.createSnapshot();
    const corrupt = { settings, sections: { ...sections, addedSubgoals: Int32Array.from(list) } };
    expect(() => restoreLatticeScsg(repaired.world, corrupt)).toThrow('addedSubgoals');
  });
});
