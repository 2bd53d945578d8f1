// Unit tests of the playground modules that need no browser.
import { Buffer } from 'node:buffer';
import { createPlanner, planPath, polygonWorld, updateWorld } from 'roadspan';
import { describe, expect, it } from 'vitest';
import { computeOracleClearance } from '../../test/support/oracle.js';
import { toFormValues, parseVehicleForm } from '../src/panel/vehicle-fields.js';
import { createSampleObstacle } from '../src/worker/sample-obstacle.js';
import { EditedWorld } from '../src/worker/edited-world.js';
import { DriveSimulation } from '../src/worker/drive-simulation.js';
import { FileImporter } from '../src/worker/file-importer.js';
import { findInitialQuery } from '../src/worker/initial-query.js';
import { VEHICLES } from '../src/worlds.js';
import { forklift, FREE, createRosMap, track, UNKNOWN, WALL, warehouse, parseRosMap } from './inputs.js';

describe('the initial query', () => {
  const computeMaxNorm = (x, y) => Math.max(Math.abs(x), Math.abs(y));
  const createMap = (getGray) => parseRosMap(createRosMap('map', 20, getGray));
  const isInRoom = (x, y) => computeMaxNorm(x, y) < 3;

  it.each([
    ['a track between two larger fields', parseRosMap(track), (x, y) => Math.abs(Math.hypot(x, y) - 8) < 1],
    ['a room in free space', createMap((x, y) => (Math.abs(computeMaxNorm(x, y) - 3.1) < 0.1 ? WALL : FREE)), isInRoom],
    [
      'a room among specks in unknown space',
      createMap((x, y) =>
        isInRoom(x, y) || (computeMaxNorm(x, y) > 4 && Math.sin(9 * x) * Math.sin(9 * y) > 0.8) ? FREE : UNKNOWN,
      ),
      isInRoom,
    ],
    [
      'a floor with a hollow post',
      createMap((x, y) => (Math.abs(computeMaxNorm(x, y) - 0.5) < 0.1 ? WALL : FREE)),
      (x, y) => computeMaxNorm(x, y) > 0.6,
    ],
    [
      'two halls with a narrow door',
      createMap((x, y) => (Math.abs(x) < 0.2 && Math.abs(y) > 0.2 ? WALL : FREE)),
      () => true,
    ],
    [
      'polygons without endpoints',
      polygonWorld({ bounds: warehouse.bounds, obstacles: warehouse.obstacles }),
      () => true,
    ],
  ])('is solvable in %s', (_, world, isInside) => {
    const { endpoints, fittedVehicle } = findInitialQuery(world, [], 'car');
    const { path } = planPath(world, endpoints.start, endpoints.goal, { vehicle: fittedVehicle, smooth: false });
    expect(path.length).toBeGreaterThan(4);
    expect(path.sample(0.5).every(({ x, y }) => isInside(x, y))).toBe(true);
  });

  it('selects the first vehicle that fits', () => {
    const vehiclesByName = Object.fromEntries(VEHICLES);
    expect(
      findInitialQuery(parseRosMap(track), [vehiclesByName['Passenger car'], vehiclesByName['Race car']], 'car')
        .vehicleIndex,
    ).toBe(1);
  });

  it('returns a valid vehicle if no cell is free', () => {
    const world = createMap(() => WALL);
    const { endpoints, fittedVehicle } = findInitialQuery(world, [], 'car');
    expect(planPath(world, endpoints.start, endpoints.goal, { vehicle: fittedVehicle }).status).toBe('start-blocked');
  });
});

describe('dropped files', () => {
  const room = createRosMap('room', 2, () => FREE);
  const mask = createRosMap('room_keepout', 2, (x) => (x > 0.5 ? WALL : FREE));
  const importBatches = (...batches) => {
    const importer = new FileImporter();
    return batches.map((files) =>
      importer.importFiles(Object.entries(files).map(([name, bytes]) => ({ name, bytes: Buffer.from(bytes) }))),
    );
  };
  const opened = { worlds: [['room.yaml', expect.objectContaining({ width: 20 })]], errors: [] };

  it('are paired in either order, and an image is used once', () => {
    const [first, second, third] = importBatches(room.yaml, room.image, room.yaml);
    expect([first.notes, third.notes]).toEqual(Array(2).fill([expect.stringMatching(/^Waiting for room.pgm/)]));
    expect(second).toMatchObject({ ...opened, notes: [] });
    expect(importBatches(room.image, room.yaml)[1]).toMatchObject({ ...opened, notes: [] });
  });

  it('require only the invalid file to be dropped again', () => {
    for (const [invalid, valid] of [
      [{ ...room.yaml, 'room.pgm': 'P5 20' }, room.image],
      [{ ...room.image, 'room.yaml': 'image: room.pgm' }, room.yaml],
    ]) {
      const [first, second] = importBatches(invalid, valid);
      expect(first.errors).toHaveLength(1);
      expect(second).toMatchObject(opened);
    }
  });

  it('are paired by file stem if both were renamed', () => {
    const [{ worlds, notes }] = importBatches({
      'hall.yaml': room.yaml['room.yaml'],
      'hall.pgm': room.image['room.pgm'],
    });
    expect([worlds.length, notes]).toEqual([1, ['hall.yaml names room.pgm; hall.pgm is read in its place.']]);
  });

  it("apply a mask to its map, even if the map's image arrives later", () => {
    const early = importBatches({ ...mask.yaml, ...mask.image, ...room.yaml }, room.image);
    expect(early[0].notes).toEqual([expect.stringMatching(/^Waiting for room.pgm/)]);
    const [name, world] = early[1].worlds.at(-1);
    expect([name, world.keepouts.length]).toEqual(['room.yaml + keepout', 1]);
  });
});

describe('the vehicle form', () => {
  const triangular = {
    ...forklift,
    footprint: [
      [1, 0],
      [-0.3, 0.4],
      [-0.3, -0.4],
    ],
    cuspCost: 3,
  };
  const sortFootprint = (vehicle) => ({ ...vehicle, footprint: vehicle.footprint?.toSorted() });

  it.each([...VEHICLES, ['a polygon with a key that has no field', triangular]])('round-trips %s', (_, vehicle) => {
    expect(sortFootprint(parseVehicleForm(toFormValues(vehicle), vehicle))).toEqual(
      sortFootprint({ reverse: false, ...vehicle }),
    );
  });

  it.each([
    [{ footprint: '1,0 0,1' }, /"Corners" must be three or more pairs/],
    [{ footprint: '1,1 1,-1 -1,1 -1,-1' }, /"Corners".*cross/],
    [{ shape: 'box', length: '0' }, /"Length" must be above 0/],
    [{ turningRadius: '' }, /"Turning radius" must be a number/],
  ])("rejects %o and names the field's label", (edit, message) => {
    expect(() => parseVehicleForm({ ...toFormValues(triangular), ...edit }, triangular)).toThrow(message);
  });
});

it('avoids an obstacle that is moved into the path, without a collision', () => {
  const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 20, maxY: 10 }, obstacles: [] });
  const endpoints = { start: { x: 2, y: 5, theta: 0 }, goal: { x: 17, y: 5, theta: 0 } };
  const planner = createPlanner('hybrid-astar', world, { vehicle: forklift });
  const waypoints = planner.plan(endpoints.start, endpoints.goal).path.sample(0.1);
  const worldWithObstacle = updateWorld(world, { add: [createSampleObstacle(waypoints, world, forklift)] });
  expect(waypoints.every((pose) => computeOracleClearance(worldWithObstacle, forklift, pose) > forklift.margin)).toBe(
    true,
  );

  const editedWorld = new EditedWorld(world);
  const drive = new DriveSimulation(planner, editedWorld, forklift, endpoints);
  let report;
  for (let step = 0; step < 300 && report?.status !== 'arrived'; step++) {
    // It starts outside the world.
    const obstacles = [{ circle: [11, Math.max(5, 12 - 0.3 * step)], radius: 0.5 }];
    report = drive.advanceTime({ seconds: 0.1, goal: endpoints.goal, obstacles });
    for (const pose of report.samples)
      expect(computeOracleClearance(editedWorld.applyObstacles(obstacles), forklift, pose)).toBeGreaterThan(0);
  }
  expect(report.status).toBe('arrived');
  expect(report.replans).toBeGreaterThan(0);
});
