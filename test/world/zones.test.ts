// Parsing, serialization, editing, diffing and rendering of zones.
import { describe, expect, it } from 'vitest';
import {
  checkPath,
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  parseWorld,
  polygonWorld,
  renderSvg,
  serializePlanner,
  updateWorld,
  worldToJson,
} from '../../src/index.js';
import { diffWorlds } from '../../src/collision/world-change.js';
import { classifyObstruction } from '../../src/collision/obstruction.js';
import { expectRoadspanError } from '../support/expect.js';
import { findElements } from '../support/svg-reader.js';
import { createBoxObstacle } from '../support/vehicles.js';
import { createBoxSpeedZone } from '../support/zones.js';

const bounds = { minX: 0, minY: 0, maxX: 10, maxY: 8 };
const keepout = createBoxObstacle(4, 0, 5, 6);
const zones = {
  keepouts: [keepout],
  speedZones: [createBoxSpeedZone(1, 1, 3, 3, 0.5), { circle: [8, 2], radius: 1, maxSpeed: 0.3 }],
};
const cells = { width: 20, height: 16, resolution: 0.5, origin: [0, 0], blocked: new Uint8Array(320) };
const polygons = polygonWorld({ bounds, obstacles: [], ...zones });
const map = occupancyWorld({ ...cells, ...zones });
const canCross = (world) =>
  checkPath(world, [
    { x: 1, y: 4 },
    { x: 9, y: 4 },
  ]).free;

it('writes zones as JSON and reads them back', () => {
  expect(parseWorld(worldToJson(polygons))).toEqual({ kind: 'polygons', bounds, obstacles: [], ...zones });
});

it.each([
  [{ ...keepout }, /`speedZones\[0\]` must have a share or a maxSpeed/],
  [{ ...keepout, share: 0.5, maxSpeed: 1 }, /and not both/],
  [{ ...keepout, share: 50 }, /`speedZones\[0\].share` must be a number above 0 and at most 1, not 50/],
  [{ ...keepout, maxSpeed: 0 }, /maxSpeed` must be a number above 0/],
])('rejects a speed zone without exactly one valid limit (%#)', (zone, message) => {
  expectRoadspanError(() => polygonWorld({ bounds, obstacles: [], speedZones: [zone] }), 'invalid-argument', message);
});

describe.each([
  ['polygons', polygons],
  ['a map', map],
])('zones in %s', (_, world) => {
  it('survive the removal of an obstacle of the same shape', () => {
    const edited = updateWorld(updateWorld(world, { add: [keepout] }), { remove: [keepout] });
    expect(edited).toMatchObject(zones);
    expect(canCross(edited)).toBe(false);
    expectRoadspanError(() => updateWorld(edited, { remove: [keepout] }), 'invalid-argument', /equals none/);
  });

  it('are replaced by a new list, which diffWorlds detects', () => {
    const next = updateWorld(world, {
      keepouts: [],
      speedZones: [createBoxSpeedZone(1, 1, 3, 3, 0.25), zones.speedZones[1]],
    });
    expect([canCross(world), canCross(next)]).toEqual([false, true]);
    const [slow, freed] = [{ minX: 1, minY: 1, maxX: 3, maxY: 3 }, [{ minX: 4, minY: 0, maxX: 5, maxY: 6 }]];
    expect(diffWorlds(world, next)).toMatchObject({ blocked: [], freed, costChanged: [slow, slow] });
    expect(diffWorlds(next, world)).toMatchObject({ blocked: freed, freed: [] });
    expect(next.changed).toEqual([...freed, slow, slow]);
    expectRoadspanError(
      () => updateWorld(world, { keepouts: [createBoxObstacle(20, 0, 21, 1)] }),
      'invalid-argument',
      /outside the world/,
    );
  });

  it('are distinguished from obstacles and the boundary', () => {
    const cluttered = updateWorld(world, { add: [createBoxObstacle(5, 3, 6, 4)] });
    const positions = [
      [3.95, 1],
      [4.5, 3],
      [5.25, 3.5],
      [0.05, 1],
      [2, 2],
    ];
    const found = positions.map(([x, y]) => classifyObstruction(cluttered, { radius: 0.1 }, { x, y }));
    expect(found).toEqual(['keepout', 'keepout', 'obstacle', 'obstacle', 'none']);
  });

  it('are saved with a planner, and can be removed after loading', () => {
    const loaded = deserializePlanner(serializePlanner(createPlanner('prm', world, { samples: 20 })));
    expect(loaded.world).toEqual(world);
    expect(canCross(updateWorld(loaded.world, { keepouts: [] }))).toBe(true);
  });

  it('are rendered with a legend', () => {
    const svg = renderSvg(world);
    expect(['keepouts', 'speed-zones', 'blocked'].map((name) => findElements(svg, name).length)).toEqual([1, 2, 0]);
    for (const label of ['keepout', '50% speed', 'speed ≤ 0.3']) expect(svg).toContain(`>${label}<`);
  });
});

it('keeps a keepout over a cell patch, and restores the patch when the keepout is removed', () => {
  const clearAll = { column: 0, row: 0, width: 20, height: 16, blocked: 0 };
  const patched = updateWorld(map, { cells: [clearAll, { column: 8, row: 0, width: 1, height: 1, blocked: 2 }] });
  expect(patched.blocked).toEqual(map.blocked);
  expect(updateWorld(patched, { keepouts: [] }).blocked).toEqual(new Uint8Array(320).fill(2, 8, 9));
});

it('keeps a keepout when a map is spread into a new one', () => {
  expect(occupancyWorld({ ...map, blocked: cells.blocked }).blocked).toEqual(map.blocked);
});
