import { describe, expect, it } from 'vitest';
import { createSceneChecker } from '../../src/collision/checker.js';
import { getCollisionScene, getCollisionSceneInSteps } from '../../src/collision/collision-scene.js';
import { getSpeedField } from '../../src/collision/speed-field.js';
import { createClearanceTiles } from '../../src/collision/clearance-tiles.js';
import { getPageOffset } from '../../src/collision/tile-cache.js';
import { diffWorlds } from '../../src/collision/world-change.js';
import { Random } from '../../src/core/random.js';
import { runSteps, TIMEOUT_ERROR } from '../../src/core/steps.js';
import { occupancyWorld, polygonWorld, updateWorld } from '../../src/index.js';
import { computeOracleClearance } from '../support/oracle.js';
import { createBoxObstacle, createBoxWorld } from '../support/vehicles.js';

const EVERYWHERE = { minX: -Infinity, minY: -Infinity, maxX: Infinity, maxY: Infinity };
const ROBOTS = [{ radius: 0.15 }, { footprint: createBoxObstacle(-0.1, -0.1, 0.3, 0.1).polygon }];

function sampleObstacle(random) {
  const [x, y] = [random.nextInRange(1, 8), random.nextInRange(1, 8)];
  const size = random.nextInRange(0.1, 0.5);
  const kind = random.nextInt(8);
  if (kind < 3) return { circle: [x, y], radius: size };
  if (kind < 7) return createBoxObstacle(x, y, x + size, y + 2 * size);
  return {
    ...createBoxObstacle(x, y, x + 2, y + 2),
    holes: [createBoxObstacle(x + 0.2, y + 0.2, x + 1.8, y + 1.8).polygon],
  };
}

function createNoisyMap(random, theta) {
  const blocked = Uint8Array.from({ length: 81 * 79 }, () => +(random.next() < 0.015));
  return occupancyWorld({ width: 81, height: 79, resolution: 0.125, origin: { x: 0, y: 0, theta }, blocked });
}

/** Returns a random edit of `world`: obstacles, duplicates of them, keepouts and cell patches up to the map's edge. */
function sampleEdit(world, random) {
  const existing = (world.kind === 'polygons' ? world.obstacles : world.added) ?? [];
  const remove = existing.filter(() => random.next() < 0.12);
  const add = Array.from({ length: random.nextInt(4) }, () => sampleObstacle(random));
  if (existing.length > 0 && random.next() < 0.3) add.push(existing[random.nextInt(existing.length)]);
  const edit = { add, remove, ...(random.next() < 0.2 && { keepouts: [sampleObstacle(random)] }) };
  if (world.kind === 'polygons') return edit;
  const patch =
    random.next() < 0.3
      ? { column: 0, row: 0, width: world.width, height: 2 }
      : { column: random.nextInt(42), row: random.nextInt(77), width: 40, height: 1 + random.nextInt(3) };
  return { ...edit, cells: { ...patch, blocked: random.nextInt(3) === 0 } };
}

/** Returns the poses at which `scene` disagrees with the oracle for the union of the obstacles of `worlds`. */
function findOracleMismatches(scene, random, ...worlds) {
  return ROBOTS.flatMap((robot) => {
    const checker = createSceneChecker(scene, robot, 0);
    return Array.from({ length: 25 }, () => ({
      x: 10 * random.next(),
      y: 10 * random.next(),
      theta: 7 * random.next(),
    })).filter(
      (pose) =>
        checker.isPoseFree(pose.x, pose.y, pose.theta) !==
        worlds.every((world) => computeOracleClearance(world, robot, pose) > 0),
    );
  });
}

/** Omits ring ids, which depend on the edit history. */
const listWallCoordinates = (scene) =>
  scene
    .listWalls(EVERYWHERE)
    .filter((_, index) => index % 6 < 5)
    .join();

describe.each([
  [
    'polygons',
    (random) =>
      createBoxWorld(
        10,
        10,
        Array.from({ length: 30 }, () => sampleObstacle(random)),
      ),
  ],
  ['a map', (random) => createNoisyMap(random, 0)],
  ['a rotated map', (random) => createNoisyMap(random, 0.05)],
])('edits of %s', (_, createWorld) => {
  it('agree with the oracle and with a fresh scene, and leave older scenes valid', () => {
    const random = new Random(5);
    const first = createWorld(random);
    const versions = [{ world: first, scene: getCollisionScene(first) }];
    for (let step = 0; step < 40; step++) {
      const parent = step % 5 === 4 ? versions[random.nextInt(versions.length)] : versions.at(-1);
      const world = updateWorld(parent.world, sampleEdit(parent.world, random));
      if (step % 2 === 0) diffWorlds(parent.world, world);
      versions.push({ world, scene: getCollisionScene(world) });
      expect(findOracleMismatches(versions.at(-1).scene, random, world)).toEqual([]);
    }
    for (const { world, scene } of versions) {
      expect(findOracleMismatches(scene, random, world)).toEqual([]);
      const fresh = getCollisionScene(structuredClone(world));
      expect(listWallCoordinates(scene)).toBe(listWallCoordinates(fresh));
      expect([scene.freeBounds, scene.maxUnsplitLength]).toEqual([fresh.freeBounds, fresh.maxUnsplitLength]);
    }
  });

  it("include a query's obstacles in an overlay, and not in the scene below it", () => {
    const random = new Random(6);
    const world = createWorld(random);
    const scene = getCollisionScene(world);
    for (let query = 0; query < 6; query++) {
      const obstacles = [createBoxObstacle(query - 2, -1, query + 1, 4), sampleObstacle(random)];
      const extraWorld = polygonWorld({ bounds: world.bounds, obstacles });
      expect(findOracleMismatches(runSteps(scene.addObstacles(obstacles)), random, world, extraWorld)).toEqual([]);
      expect(findOracleMismatches(scene, random, world)).toEqual([]);
    }
  });
});

/** Builds the scene of `world`, and returns the work of each step. */
const listStepWork = (world) => [...getCollisionSceneInSteps(world)];
const countWork = (world) => listStepWork(world).reduce((sum, work) => sum + work, 0);

function createPillarMap(side) {
  const blocked = new Uint8Array(side * side);
  for (let row = 2; row < side; row += 4)
    for (let column = 2; column < side; column += 4) blocked[row * side + column] = 1;
  return occupancyWorld({ width: side, height: side, blocked });
}

function createPillarWorld(side) {
  const obstacles = [];
  for (let y = 2; y < side; y += 4)
    for (let x = 2; x < side; x += 4) obstacles.push(createBoxObstacle(x, y, x + 1, y + 1));
  return createBoxWorld(side, side, obstacles);
}

// The last column is the work of comparing a plain-data world with its predecessor.
describe.each([
  ['polygons', createPillarWorld, (world) => Math.ceil(world.obstacles.length / 4)],
  ['a map', createPillarMap, (world) => Math.ceil(world.blocked.length / 256)],
])('the work of a scene of %s', (_, createWorld, countComparisonWork) => {
  const createCrate = (index) => createBoxObstacle(20 + index, 20 + (index % 7), 22.2 + index, 22.2 + (index % 7));
  const countEditWork = (world) => countWork(world) - countComparisonWork(world);

  it('is the same for an edit in a small and a large world', () => {
    const [small, large] = [64, 256].map((side) => {
      const world = createWorld(side);
      const build = countWork(world);
      const added = updateWorld(world, { add: [createCrate(0)] });
      const add = countEditWork(added);
      return { build, add, remove: countEditWork(updateWorld(added, { remove: [createCrate(0)] })) };
    });
    expect(large.build).toBeGreaterThan(5 * small.build);
    expect(large.add).toBeLessThan(large.build / 50);
    expect(large.add).toBeLessThan(2 * small.add);
    expect(large.remove).toBeLessThan(2 * small.remove);
  });

  it('does not grow with the number of earlier edits', () => {
    let world = createWorld(200);
    countWork(world);
    const work = Array.from({ length: 120 }, (_, index) => {
      world = updateWorld(world, { add: [createCrate(index)] });
      return countEditWork(world);
    });
    const sumWork = (first) => work.slice(first, first + 40).reduce((sum, each) => sum + each);
    expect(sumWork(80)).toBeLessThan(2 * sumWork(0));
  });

  it('is yielded in bounded steps', () => {
    const steps = listStepWork(createWorld(400));
    expect(steps.length).toBeGreaterThan(10);
    expect(Math.max(...steps)).toBeLessThan(20_000);
  });
});

it('keeps distant pages of a tile cache across an edit', () => {
  const world = createPillarWorld(64);
  const createTiles = () => createClearanceTiles(world.bounds, 0.1);
  const page = getCollisionScene(world).getTileCache('test', createTiles).getWritablePage(600, 600);
  const edited = updateWorld(world, { add: [{ circle: [1, 1], radius: 0.5 }] });
  expect(getCollisionScene(edited).getTileCache('test', createTiles).getPage(600, 600)).toBe(page);
});

it('shares one build between paused callers, and resumes it after a timeout', () => {
  const expectedWork = countWork(createPillarMap(64));
  const world = createPillarMap(64);
  const [first, second] = [getCollisionSceneInSteps(world), getCollisionSceneInSteps(world)];
  const work = first.next().value + second.next().value;
  expect(() => first.throw(TIMEOUT_ERROR)).toThrow(TIMEOUT_ERROR);
  expect(work + countWork(world)).toBe(expectedWork);
  expect(runSteps(second)).toBe(getCollisionScene(world));
});

it('clears only the cached tiles that an edit can affect, and shares the distant pages', () => {
  const tiles = createClearanceTiles({ minX: 0, minY: 0, maxX: 500, maxY: 500 }, 1);
  const coordinates = [10, 20, 400];
  for (const each of coordinates) tiles.getWritablePage(each, each)[getPageOffset(each, each)] = 3;
  const derived = runSteps(tiles.derive([{ minX: 11, minY: 11, maxX: 12, maxY: 12 }]));
  const listValues = (cache) => coordinates.map((each) => cache.getPage(each, each)[getPageOffset(each, each)]);
  expect(listValues(derived)).toEqual([0, 3, 3]);
  expect(listValues(tiles)).toEqual([3, 3, 3]);
  expect(derived.getPage(400, 400)).toBe(tiles.getPage(400, 400));
});

it('keeps the speed field across an obstacle edit, and replaces it after a zone is mutated', () => {
  const world = polygonWorld({ ...createBoxWorld(10, 10), speedZones: [{ circle: [5, 5], radius: 1, share: 0.5 }] });
  const field = getSpeedField(world);
  expect(getSpeedField(updateWorld(world, { add: [{ circle: [1, 1], radius: 1 }] }))).toBe(field);
  world.speedZones[0].share = 0.25;
  expect([field, getSpeedField(world)].map((each) => each.getSpeed(5, 5, 4))).toEqual([2, 1]);
});
