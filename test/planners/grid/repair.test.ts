import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createPlanner, deserializePlanner, serializePlanner, updateWorld } from '../../../src/index.js';
import { createBox, generateEditedWorlds, createPolygonRooms, createRoomsMap } from './edits.js';
import { expectMatchesDijkstra, createMap, createNoiseMap } from './support.js';

function computeDigest(planner) {
  const { settings, sections } = planner.createSnapshot();
  const hashes = Object.entries(sections).map(([name, values]) => [
    name,
    createHash('md5').update(values).digest('hex'),
  ]);
  return JSON.stringify([settings.figures, hashes, planner.options, planner.guarantee]);
}

const roundTripPlanner = (planner) => deserializePlanner(serializePlanner(planner));

const vehicle = { drive: 'differential', radius: 0.2, margin: 0.05 };
const costs = Array.from({ length: 64 * 48 }, (_, cell) => (cell * 7) % 200);
const rotated = { resolution: 0.25, origin: [1, -1, 0.7] };
const CASES = [
  ['ssg', 'rooms', createRoomsMap(64, 48), {}],
  ['ssg', 'rooms, 4-connected', createRoomsMap(64, 48), { connectivity: 4, pivots: 3 }],
  ['ssg', 'noise', createNoiseMap(1, 50, 40, 0.3), { pivots: 2 }],
  ['ssg', 'runs too long for a byte', createMap(150, 75, () => false), { pivots: 0 }],
  ['ssg', 'a strip', createMap(300, 2, () => false), {}],
  ['ssg', 'a rotated map, with a disc', createRoomsMap(64, 48, rotated), { robot: { radius: 0.3 }, margin: 0.05 }],
  ['ssg', 'polygons, with a vehicle', createPolygonRooms(), { vehicle, resolution: 0.25 }],
  ['astar', 'noise', createNoiseMap(2, 50, 40, 0.38), { connectivity: 4 }],
  [
    'astar',
    'costs and inflation',
    createRoomsMap(64, 48, { costs }),
    { cellCosts: true, inflation: 2.5, robot: { radius: 0.7 } },
  ],
  ['astar', 'polygons, with inflation', createPolygonRooms(), { cellCosts: true, resolution: 0.125, margin: 0.2 }],
  [
    'astar',
    'a rotated map, with a vehicle',
    createRoomsMap(64, 48, { ...rotated, costs }),
    { vehicle, cellCosts: true, inflation: 0.3 },
  ],
  ['astar', 'polygons, with a vehicle', createPolygonRooms(), { vehicle, resolution: 0.25, inflation: 0.4 }],
];

test.each(CASES)('%s after repair is byte-identical to a rebuild: %s', (name, _, initialWorld, options) => {
  const steps = name === 'astar' && options.vehicle ? 10 : 30;
  let planner = createPlanner(name, initialWorld, options);
  let repairs = 0;
  let step = 0;
  for (const world of generateEditedWorlds(initialWorld, 5, steps)) {
    const old = ++step % 10 === 0 ? roundTripPlanner(planner) : planner;
    const before = computeDigest(old);
    planner = old.updated(world);
    if (planner.stats.update === 'repaired') repairs++;
    expect(computeDigest(planner), `step ${step}`).toBe(computeDigest(createPlanner(name, world, options)));
    expect(computeDigest(old)).toBe(before);
  }
  expect(repairs).toBeGreaterThan(0.7 * steps);
});

const REPAIRED = ['astar', 'ssg'];
const REBUILT = ['astar-dh', 'tsg', 'nlevel', 'ch', 'subgoal-ch', 'convex-ch', 'hub-labels', 'tree-cache'];

test.each([...REPAIRED, ...REBUILT])(
  '%s agrees with Dijkstra after each edit, and so does the previous planner',
  (name) => {
    const isRepaired = REPAIRED.includes(name);
    const checks = { optimal: name !== 'tree-cache', starts: 1, goals: 25 };
    let planner = createPlanner(name, isRepaired ? createRoomsMap(48, 32) : createRoomsMap(20, 17));
    for (const world of generateEditedWorlds(planner.world, 2, isRepaired ? 10 : 2)) {
      const old = planner;
      planner = roundTripPlanner(old).updated(world);
      expect(planner).toMatchObject({ name, world, stats: { update: isRepaired ? 'repaired' : 'rebuilt' } });
      for (const version of [planner, old]) expectMatchesDijkstra(version, version.world, checks);
    }
  },
);

test.each(REPAIRED)('%s disconnects two rooms when their door closes, and reconnects them when it opens', (name) => {
  const open = createPlanner(name, createRoomsMap(31, 15));
  const door = createBox(14.6, 5.6, 0.8, 3.8);
  const closed = open.updated(updateWorld(open.world, { add: [door] }));
  const reopenedDoor = closed.updated(updateWorld(closed.world, { remove: [door] }));
  const results = [open, closed, reopenedDoor].map((planner) => planner.plan({ x: 0, y: 7 }, { x: 30, y: 7 }));
  expect(results.map(({ status, path }) => path?.length ?? status)).toEqual([30, 'no-path', 30]);
  expect([closed.stats.update, reopenedDoor.stats.update]).toEqual(['repaired', 'repaired']);
});

test.each(REPAIRED)('%s handles a full change, an unrelated world, and a mutation of its own world', (name) => {
  const options = name === 'astar' ? { cellCosts: true } : {};
  const planner = createPlanner(name, createRoomsMap(64, 48), options);
  const all = { column: 0, row: 0, width: 64, height: 48 };
  const others = [
    updateWorld(planner.world, { cells: { ...all, blocked: true } }),
    updateWorld(planner.world, { cells: { ...all, width: 1, height: 1, costs: 9 } }),
    createNoiseMap(1, 64, 48, 0.2),
    createRoomsMap(20, 20, rotated),
  ];
  for (const world of others)
    expect(computeDigest(planner.updated(world))).toBe(computeDigest(createPlanner(name, world, options)));
  expect(planner.updated(others[0]).stats.update).toBe('rebuilt');
  planner.world.blocked[70] = 1;
  expect(computeDigest(planner.updated(planner.world))).toBe(
    computeDigest(createPlanner(name, planner.world, options)),
  );
});

test.each([{}, { cellCosts: true }, { vehicle: { ...vehicle, maxSpeed: 2, maxAcceleration: 1 }, inflation: 0.3 }])(
  'astar is repaired as speed zones are added, changed and removed: %j',
  (options) => {
    const zone = { ...createBox(3, 3, 2, 1.5), share: 0.3 };
    const slower = [
      { ...zone, share: 0.01 },
      { circle: [4, 4], radius: 1, maxSpeed: 0.5 },
    ];
    const edits = [
      { speedZones: [zone] },
      { add: [createBox(4, 4, 1, 1)] },
      { speedZones: slower },
      { keepouts: [createBox(6, 6, 1, 1)] },
      { speedZones: [] },
    ];
    for (const initialWorld of [createRoomsMap(64, 48, { resolution: 0.25 }), createPolygonRooms()]) {
      const buildPlanner = (world) => createPlanner('astar', world, { ...options, resolution: 0.25 });
      let planner = buildPlanner(initialWorld);
      for (const edit of edits) {
        planner = roundTripPlanner(planner).updated(updateWorld(planner.world, edit));
        expect([planner.stats.update, computeDigest(planner)]).toEqual([
          'repaired',
          computeDigest(buildPlanner(planner.world)),
        ]);
      }
    }
  },
);

test('ssg is repaired after single cells toggle among scattered obstacles', () => {
  const random = new Random(4);
  for (const connectivity of [8, 4]) {
    let planner = createPlanner('ssg', createNoiseMap(3, 24, 20, 0.04), { connectivity });
    for (let step = 0; step < 80; step++) {
      const cells = {
        column: random.nextInt(24),
        row: random.nextInt(20),
        width: 1,
        height: 1,
        blocked: step % 4 === 0,
      };
      planner = planner.updated(updateWorld(planner.world, { cells }));
      expect(computeDigest(planner)).toBe(computeDigest(createPlanner('ssg', planner.world, { connectivity })));
    }
  }
});
