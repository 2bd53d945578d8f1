import { describe, expect, it } from 'vitest';
import { checkPath, createPlanner, occupancyWorld, polygonWorld, renderSvg } from '../../src/index.js';
import { haveSameBytes } from '../../src/structures/arrays.js';
import { getCurrentHierarchy } from '../../src/collision/mesh/hierarchy.js';
import { getCollisionScene } from '../../src/collision/collision-scene.js';
import { createBoxMesh } from '../support/mesh-oracle.js';
import { meshWorld } from '../../src/mesh.js';

const [start, goal] = [
  { x: 3, y: 9, theta: 0 },
  { x: 17, y: 11.2, theta: 0 },
];
const PLANNERS = {
  prm: { samples: 150 },
  astar: { resolution: 1 },
  'hub-labels': { resolution: 1 },
  lattice: { resolution: 1 },
};
const createEmptyMap = (overrides = {}) =>
  occupancyWorld({ width: 21, height: 21, blocked: new Uint8Array(441), ...overrides });
const createPolygonWorld = () =>
  polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 21, maxY: 21 },
    obstacles: [
      { circle: [10, 1], radius: 0.5 },
      {
        polygon: [
          [9, -1],
          [11, -1],
          [10, 1],
        ],
      },
    ],
  });
const WALLS = {
  'cells of a map': [
    createEmptyMap,
    (map) => map.blocked.forEach((_, cell) => (map.blocked[cell] = +(cell % 21 === 10))),
  ],
  'a new obstacle': [
    createPolygonWorld,
    ({ obstacles }) =>
      obstacles.push({
        polygon: [
          [9, -1],
          [11, -1],
          [10, 99],
        ],
      }),
  ],
  'a moved corner': [createPolygonWorld, ({ obstacles }) => (obstacles[1].polygon[2][1] = 99)],
};

describe.each(Object.entries(WALLS))('mutating a world with %s', (_, [createWorld, addWall]) => {
  it.each(Object.entries(PLANNERS))('affects a new %s but not an existing one', (name, options) => {
    const world = createWorld();
    const query = { smooth: true, exactEnds: true };
    const before = createPlanner(name, createWorld(), options).plan(start, goal, query);
    const old = createPlanner(name, world, options);
    expect(checkPath(world, before.path).free).toBe(true);
    addWall(world);
    expect(createPlanner(name, world, options).plan(start, goal, query).status).toBe('no-path');
    expect(checkPath(world, before.path).free).toBe(false);
    expect(old.plan(start, goal, query).path.segments).toEqual(before.path.segments);
  });

  it('updates the rendering and rebuilds the collision scene once', () => {
    const world = createWorld();
    const [svg, scene] = [renderSvg(world), getCollisionScene(world)];
    expect(getCollisionScene(world)).toBe(scene);
    addWall(world);
    expect(renderSvg(world)).not.toBe(svg);
    expect(getCollisionScene(world)).not.toBe(scene);
    expect(getCollisionScene(world)).toBe(getCollisionScene(world));
  });
});

it.each(['astar', 'lattice'])('applies mutated cell costs only to a new %s', (name) => {
  const map = createEmptyMap({ costs: new Uint8Array(441) });
  const old = createPlanner(name, map, { cellCosts: true });
  const { cost } = old.plan(start, goal).path;
  map.costs.fill(252);
  expect(createPlanner(name, map, { cellCosts: true }).plan(start, goal).path.cost).toBeCloseTo(3 * cost);
  expect(old.plan(start, goal).path.cost).toBe(cost);
});

it('rebuilds the OBB tree after a mesh is mutated', () => {
  const bounds = { minX: -9, minY: -9, minZ: -9, maxX: 9, maxY: 9, maxZ: 9 };
  const { obstacles } = meshWorld({
    obstacles: createBoxMesh([0, 0, 0], [1, 1, 1]),
    robot: createBoxMesh([0, 0, 0], [1, 1, 1]),
    bounds,
  });
  const old = getCurrentHierarchy(obstacles);
  expect(getCurrentHierarchy(obstacles)).toBe(old);
  obstacles[0] += 5;
  expect(getCurrentHierarchy(obstacles).boxes).not.toEqual(old.boxes);
  expect(old.triangles[0]).toBe(obstacles[0] - 5);
});

it('detects a change of any one byte at any alignment', () => {
  for (const offset of [0, 1, 4]) {
    for (let index = 0; index < 11; index++) {
      const bytes = new Uint8Array(16).subarray(offset, offset + 11);
      expect(haveSameBytes(bytes, new Uint8Array(11))).toBe(true);
      bytes[index] = 1;
      expect(haveSameBytes(bytes, new Uint8Array(11))).toBe(false);
    }
  }
});
