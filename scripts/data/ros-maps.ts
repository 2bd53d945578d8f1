// Checks the readers against published ROS maps and the generated polygon fields.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createSpeedZoneCost } from '../../src/cost/speed-zone-cost.js';
import { parseWorld } from '../../src/io/worlds/parse-world.js';
import { checkPath, createPlanner, timePath } from '../../src/index.js';
import { readBytes } from '../../src/node/files.js';
import { loadWorld, type LoadWorldOptions } from '../../src/node/load.js';
import { FREE, OBSTACLE, UNKNOWN } from '../../src/world/occupancy-world.js';
import { getCellIndex, type OccupancyWorld } from '../../src/world/world.js';

/** Its YAML file names an image that was never published. */
const BROKEN_MAP = join('f1tenth', 'porto.yaml');

/** The obstacles of the 10 × 10 test map, as blocks of columns and rows, both ends included. */
const TEST_MAP_BLOCKS = [
  { columns: [0, 3], rows: [1, 2] },
  { columns: [6, 8], rows: [1, 2] },
  { columns: [0, 0], rows: [3, 9] },
  { columns: [6, 7], rows: [5, 8] },
];

export async function checkRosMaps(dataDirectory: string): Promise<string> {
  const directory = join(dataDirectory, 'ros');
  const names = readdirSync(directory, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.yaml'));
  for (const name of names.filter((other) => other !== BROKEN_MAP)) {
    const map = await loadMap(directory, name);
    assert.ok(countEntries(map, FREE) > 0 && countEntries(map, OBSTACLE) > 0, `${name} has free cells and obstacles`);
  }
  await assert.rejects(loadWorld(join(directory, BROKEN_MAP)), { code: 'file-not-found', message: /map\.pgm/ });
  checkTestMapImages(directory);
  await checkThresholds(directory);
  await checkSettings(directory);
  await checkDepotMasks(join(directory, 'nav2'));

  const fieldSizes = [5, 10, 20];
  for (const obstacles of fieldSizes) {
    const field = await loadWorld(join(dataDirectory, 'fields', `field-${obstacles}.json`));
    assert.equal(field.kind === 'polygons' && field.obstacles.length, obstacles);
    assert.deepEqual(field.bounds, { minX: 0, minY: 0, maxX: 16, maxY: 16 });
  }
  return `${names.length - 1} ROS maps and ${fieldSizes.length} fields read as expected, the depot's 2 masks kept, and 1 missing image named`;
}

function checkTestMapImages(directory: string): void {
  const isInRange = (value: number, [first, last]: number[]): boolean => value >= first && value <= last;
  const expected = Uint8Array.from({ length: 100 }, (_, cell) =>
    Number(
      TEST_MAP_BLOCKS.some(
        ({ columns, rows }) => isInRange(cell % 10, columns) && isInRange(Math.floor(cell / 10), rows),
      ),
    ),
  );
  const yaml = readBytes(join(directory, 'nav2_testmap', 'testmap.yaml'));
  for (const extension of ['png', 'bmp', 'pgm']) {
    const map = parseWorld(yaml, {
      readFile: () => readBytes(join(directory, 'nav2_testmap', `testmap.${extension}`)),
    });
    assert.deepEqual((map as OccupancyWorld).blocked, expected, `testmap.${extension}`);
  }
}

async function checkThresholds(directory: string): Promise<void> {
  const depot = await loadMap(directory, 'nav2/depot.yaml');
  assert.deepEqual([depot.width, depot.height, countEntries(depot, UNKNOWN)], [604, 307, 8894]);
  const asInNav2 = await loadMap(directory, 'nav2/depot.yaml', { unknown: 'free' });
  assert.equal(countEntries(asInNav2, FREE), countEntries(depot, FREE) + 8894, 'grey 205 is free to Nav2 under 0.25');
  const stricter = new TextDecoder().decode(readBytes(join(directory, 'nav2/depot.yaml'))).replace('0.25', '0.196');
  const strictDepot = parseWorld(stricter, { readFile: (name) => readBytes(join(directory, 'nav2', name)) });
  assert.deepEqual((strictDepot as OccupancyWorld).blocked, depot.blocked, 'the same map under 0.196');

  const sandbox = await loadMap(directory, 'nav2/tb3_sandbox.yaml');
  const opened = await loadMap(directory, 'nav2/tb3_sandbox.yaml', { unknown: 'free' });
  assert.ok(countEntries(sandbox, UNKNOWN) > 0);
  assert.equal(countEntries(opened, FREE), countEntries(sandbox, FREE) + countEntries(sandbox, UNKNOWN));
}

async function checkSettings(directory: string): Promise<void> {
  assert.deepEqual((await loadMap(directory, 'ros1_testmap/testmap.yaml')).origin, { x: 2, y: 3, theta: 1 });
  assert.deepEqual((await loadMap(directory, 'ros1_testmap/testmap2.yaml')).origin, { x: -2, y: -3, theta: -1 });

  const negated = await loadMap(directory, 'nav2/100by100_20.yaml');
  assert.ok(
    Math.abs(countEntries(negated, OBSTACLE) / negated.blocked.length - 0.2) < 0.01,
    'a fifth of it is obstacles',
  );

  const plainText = await loadMap(directory, 'f1tenth/columbia.yaml');
  assert.deepEqual([plainText.width, plainText.height], [435, 350]);

  const speedMask = await loadMap(directory, 'nav2/depot_speed.yaml');
  assert.equal(countEntries(speedMask, UNKNOWN), 0);
  assert.ok(
    speedMask.costs?.some((cost) => cost > 0),
    'a map in scale mode has costs',
  );
}

/** Both masks have the map's resolution, so each pixel can be compared with the world's value. */
async function checkDepotMasks(directory: string): Promise<void> {
  const world = await loadMap(directory, 'depot.yaml', {
    keepout: join(directory, 'depot_keepout.yaml'),
    speedMask: join(directory, 'depot_speed.yaml'),
    onWarning: ({ message }) => assert.fail(message),
  });
  const { width, height, resolution } = world;
  const [walls, keptOut, shades] = ['depot', 'depot_keepout', 'depot_speed'].map((name) => {
    const pixels = readBytes(join(directory, `${name}.pgm`)).subarray(-width * height);
    return (cell: number): number => 1 - pixels[(height - 1 - Math.floor(cell / width)) * width + (cell % width)] / 255;
  });
  const getOccupancyRatio = (cell: number): number => 1 - (Math.round(100 * shades(cell)) % 100) / 100;
  const speedZoneCost = createSpeedZoneCost(world, 1)!;
  world.blocked.forEach((state, cell) => {
    assert.equal(state !== FREE, walls(cell) > 0.196 || keptOut(cell) >= 0.65, `cell ${cell} is blocked`);
    const factor = speedZoneCost.at(((cell % width) + 0.5) * resolution, (Math.floor(cell / width) + 0.5) * resolution);
    assert.ok(Math.abs(factor * getOccupancyRatio(cell) - 1) < 1e-9, `the speed in cell ${cell}`);
  });

  const vehicle = { drive: 'differential', radius: 0.22, maxSpeed: 1, maxAcceleration: 1 } as const;
  const planner = createPlanner('prm', world, { vehicle });
  const start = { x: 2, y: 7, theta: 0 };
  const rejected = planner.plan(start, { x: 28, y: 13 });
  assert.ok(rejected.status === 'goal-blocked' && rejected.reason.includes('keepout zone'), 'a goal that is kept out');
  const found = planner.plan(start, { x: 16.8, y: 4.3 });
  assert.ok(found.status === 'solved' && checkPath(world, found.path, { vehicle }).ok, 'a path into the slow zone');
  const points = timePath(found.path, { vehicle, world }).sample(0.01);
  for (const { x, y, v } of points)
    assert.ok(v <= getOccupancyRatio(getCellIndex(world, x, y)) + 1e-9, `the speed at ${x}, ${y}`);
  assert.ok(
    points.some(({ v }) => Math.abs(v - 0.5) < 1e-9),
    'the robot drives at half speed',
  );
}

async function loadMap(directory: string, name: string, options?: LoadWorldOptions): Promise<OccupancyWorld> {
  const world = await loadWorld(join(directory, name), options);
  assert.ok(world.kind === 'occupancy', name);
  return world;
}

function countEntries({ blocked }: OccupancyWorld, state: number): number {
  return blocked.reduce((total, cell) => total + Number(cell === state), 0);
}
