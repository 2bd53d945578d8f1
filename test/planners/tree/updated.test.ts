import { expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { DistanceField } from '../../../src/cost/distance-field.js';
import { createPlanner, occupancyWorld, polygonWorld, updateWorld } from '../../../src/index.js';
import { diffWorlds } from '../../../src/collision/world-change.js';
import { getCollisionScene } from '../../../src/collision/collision-scene.js';
import { expectRoadspanError } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import { SMALL_MESH_PLANNERS } from '../../support/small-planners.js';
import { createBoxObstacle, CLUTTERED_WORLD, createPose, createBoxWorld } from '../../support/vehicles.js';

const cells = { width: 50, height: 40, resolution: 0.2, origin: [0, 0], blocked: new Uint8Array(2000) };
const WORLDS = {
  polygons: CLUTTERED_WORLD,
  'a map': updateWorld(occupancyWorld({ ...cells, costs: cells.blocked }), { add: CLUTTERED_WORLD.obstacles }),
};

/** Yields successive worlds: crates are added and removed, and a map's cell costs change. */
function* generateEdits(first, count, random) {
  const crates = [];
  for (let edit = 0, world = first; edit < count; edit++) {
    const [x, y] = [random.nextInRange(1.5, 8), random.nextInRange(0, 7)];
    const remove = crates.length > 2 ? crates.splice(random.nextInt(3), 1) : [];
    crates.push(edit % 2 ? createBoxObstacle(x, y, x + 0.8, y + 0.9) : { circle: [x, y], radius: 0.4 });
    const patch = {
      column: random.nextInt(40),
      row: random.nextInt(30),
      width: 10,
      height: 10,
      costs: random.nextInt(250),
    };
    yield (world = updateWorld(world, { remove, add: crates.slice(-1), cells: world.costs && patch }));
  }
}

const vehicle = { drive: 'car', radius: 0.2, turningRadius: 0.6, reverse: true, margin: 0.03, cellCosts: true };

it.each(['hybrid-astar', 'rrt-connect'].flatMap((name) => Object.keys(WORLDS).map((kind) => [name, kind])))(
  '%s among %s returns exactly the results of a new planner after each edit',
  (name, kind) => {
    const options = { vehicle, ...(name === 'rrt-connect' && { samples: 500 }) };
    let planner = createPlanner(name, WORLDS[kind], options);
    const query = [createPose(0.7, 0.7, 1.5), createPose(9.4, 1, -1.5)];
    let solved = 0;
    for (const world of generateEdits(WORLDS[kind], 14, new Random(3))) {
      planner = planner.updated(world);
      expect(planner.stats.update).toBe('repaired');
      const result = planner.plan(...query);
      const fresh = createPlanner(name, structuredClone(world), options).plan(...query);
      expect([result.status, result.path?.cost, result.expanded]).toEqual([
        fresh.status,
        fresh.path?.cost,
        fresh.expanded,
      ]);
      if (result.path && ++solved) expect(findFirstCollision(world, vehicle, result.path, 0.1)).toBeUndefined();
    }
    expect(solved).toBeGreaterThan(7);
  },
);

it.each(Object.keys(WORLDS))('keeps no stale distance among %s, even across unused worlds', (kind) => {
  const random = new Random(8);
  let [edits, before] = [0, WORLDS[kind]];
  for (const world of generateEdits(before, 24, random)) {
    const { after } = diffWorlds(before, world);
    before = after;
    if (++edits % 3 === 0) continue;
    const [scene, fresh] = [after, structuredClone(world)].map((item) => getCollisionScene(item));
    const [distances, freshDistances] = [scene, fresh].map((item) => new DistanceField([item], 0.05, 0.6));
    const wrong = Array.from({ length: 3000 }, () => [random.nextInRange(0, 10), random.nextInRange(0, 8)]).filter(
      ([x, y]) =>
        scene.isSolid(x, y) !== fresh.isSolid(x, y) ||
        scene.getClearanceBound(x, y) > fresh.computeWallDistance(x, y, 99) ||
        Math.abs(distances.at(x, y) - freshDistances.at(x, y)) > 1e-6,
    );
    expect(wrong).toEqual([]);
  }
});

it('routes hybrid-astar around a speed zone only while the zone exists', () => {
  const open = createBoxWorld(12, 8);
  const zoned = polygonWorld({ ...open, speedZones: [{ ...createBoxObstacle(4, 1.5, 8, 8), share: 0.2 }] });
  const getMinY = (planner) =>
    Math.min(
      ...planner
        .plan(createPose(1, 4), createPose(11, 4))
        .path.sample(0.1)
        .map(({ y }) => y),
    );
  const first = createPlanner('hybrid-astar', open, { vehicle });
  expect(getMinY(first)).toBeCloseTo(4);
  const second = first.updated(zoned);
  expect(getMinY(second)).toBeLessThan(1.5);
  expect(getMinY(second.updated(open))).toBeCloseTo(4);
});

it.each(['hybrid-astar', 'rrt-connect'])('%s rebuilds for a world of another size', (name) => {
  const planner = createPlanner(name, createBoxWorld(4, 4)).updated(createBoxWorld(9, 9));
  expect(planner.stats.update).toBe('rebuilt');
  expect(planner.plan(createPose(2, 2), createPose(7, 7)).status).toBe('solved');
});

it('throws when updating a planner among meshes', () => {
  const [, , world] = SMALL_MESH_PLANNERS.find(([file]) => file === 'prm-se3');
  expectRoadspanError(() => createPlanner('rrt-connect', world).updated(world), 'invalid-argument', /planar world/);
});
