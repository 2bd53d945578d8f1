import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { fromFrame } from '../../src/geometry/pose.js';
import { asciiWorld, createPlanner, deserializePlanner, occupancyWorld, polygonWorld } from '../../src/index.js';
import { serializePlanner, updateWorld } from '../../src/index.js';
import { diffWorlds } from '../../src/collision/world-change.js';
import { findCoveredCells } from '../../src/world/covered-cells.js';
import { expectRoadspanError } from '../support/expect.js';
import { computeOracleClearance } from '../support/oracle.js';
import { createBoxObstacle, createBoxWorld } from '../support/vehicles.js';

const renderAscii = ({ width, blocked }) =>
  [...blocked]
    .map((cell) => '.#?'[cell])
    .join('')
    .match(new RegExp(`.{${width}}`, 'g'));
const createMap = () => asciiWorld(['......', '..#...', '......', '......'], { resolution: 0.1, origin: [0, 0] });
const crate = createBoxObstacle(0.1, 0.1, 0.3, 0.3);
const post = { circle: [0.3, 0.3], radius: 0.04 };

describe('updateWorld on a map', () => {
  it('blocks exactly the cells of an aligned box, and does not mutate the input', () => {
    const world = createMap();
    const next = updateWorld(world, { add: [crate] });
    expect(renderAscii(next)).toEqual(['......', '.##...', '.##...', '......']);
    expect(next.changed).toEqual([{ minX: 0.1, minY: 0.1, maxX: 0.3, maxY: 0.3 }]);
    expect(world).toEqual(createMap());
  });

  it('restores the cells under a removed obstacle, also after structuredClone', () => {
    const both = structuredClone(updateWorld(createMap(), { add: [crate, post] }));
    const left = updateWorld(both, { remove: [structuredClone(crate)] });
    expect(renderAscii(left)).toEqual(['......', '..#...', '..##..', '..##..']);
    expect({ ...updateWorld(left, { remove: [post] }), changed: undefined }).toEqual(createMap());
  });

  it('patches cells and costs beneath the added obstacles', () => {
    const cells = [
      { column: 0, row: 1, width: 6, height: 1, blocked: false },
      { column: 1, row: 2, width: 2, height: 2, blocked: [2, 0, true, 7], costs: 9 },
    ];
    const patched = updateWorld(updateWorld(createMap(), { add: [crate] }), { cells });
    expect(renderAscii(patched)).toEqual(['......', '.##...', '.##...', '.##...']);
    expect(renderAscii(updateWorld(patched, { remove: [crate] }))).toEqual(['......', '......', '.?....', '.##...']);
    expect([...patched.costs.keys()].filter((cell) => patched.costs[cell] === 9)).toEqual([13, 14, 19, 20]);
  });

  it('preserves a directly mutated cell', () => {
    const world = updateWorld(createMap(), { add: [post] });
    world.blocked[7] = 1;
    const next = updateWorld(updateWorld(world, { add: [crate] }), { remove: [crate, post] });
    expect(renderAscii(next)).toEqual(['......', '.##...', '......', '......']);
  });

  it('serializes added obstacles so that they remain removable', () => {
    const planner = createPlanner('astar', updateWorld(createMap(), { add: [crate] }));
    const { world } = deserializePlanner(serializePlanner(planner));
    expect(renderAscii(updateWorld(world, { remove: [crate] }))).toEqual(renderAscii(createMap()));
  });

  it('returns a map that can be spread into a new spec', () => {
    const next = updateWorld(createMap(), { add: [crate] });
    expect(occupancyWorld({ ...next }).blocked).toEqual(next.blocked);
  });

  it.each([
    [
      'a zero-thickness wall on a vertical border',
      [
        [0.4, 0.1],
        [0.4, 0.2],
        [0.4, 0.3],
      ],
      [9, 10, 15, 16],
    ],
    [
      'a zero-thickness wall on a horizontal border',
      [
        [0.3, 0.3],
        [0.4, 0.3],
        [0.5, 0.3],
      ],
      [15, 16, 21, 22],
    ],
    [
      'a point on a corner',
      [
        [0.1, 0.1],
        [0.1, 0.1],
        [0.1, 0.1],
      ],
      [0, 1, 6, 7],
    ],
  ])('covers the cells beside %s', (_, polygon, cells) => {
    expect(findCoveredCells(createMap(), { polygon })).toEqual(cells);
  });

  it('covers the same cells as the oracle, also on a rotated map', () => {
    const random = new Random(5);
    for (let round = 0; round < 60; round++) {
      const origin = { x: -1, y: 2, theta: round % 2 === 0 ? 0 : random.nextInRange(-3, 3) };
      const map = occupancyWorld({ width: 9, height: 7, resolution: 0.3, origin, blocked: new Uint8Array(63) });
      const { x, y } = fromFrame(origin, random.nextInRange(0, 2.7), random.nextInRange(0, 2.1));
      const size = random.nextInRange(0.05, 2);
      const createStar = (scale) =>
        [0, 1, 2, 3, 4, 5].map((k) =>
          [x, y].map(
            (coordinate, axis) => coordinate + scale * random.nextInRange(0.6, 1) * Math.sin(k + axis * 1.5708),
          ),
        );
      const obstacle = [
        { circle: [x, y], radius: size },
        { polygon: createStar(size) },
        { polygon: createStar(size), holes: [createStar(size / 2.2)] },
      ][round % 3];
      const alone = polygonWorld({ bounds: { minX: -9, minY: -9, maxX: 9, maxY: 9 }, obstacles: [obstacle] });
      const square = { footprint: createBoxObstacle(0, 0, 0.3, 0.3).polygon };
      const touched = [...map.blocked.keys()].filter((cell) => {
        const corner = fromFrame(origin, 0.3 * (cell % 9), 0.3 * Math.floor(cell / 9));
        return computeOracleClearance(alone, square, { ...corner, theta: origin.theta }) <= 0;
      });
      expect(findCoveredCells(map, obstacle)).toEqual(touched);
    }
  });
});

describe('updateWorld on a polygon world', () => {
  it('moves an obstacle, and removes one of two equal obstacles', () => {
    const world = createBoxWorld(4, 4, [crate, post, crate]);
    const next = updateWorld(world, { remove: [crate, post], add: [{ ...post, circle: [3, 3] }] });
    expect(next.obstacles).toEqual([crate, { ...post, circle: [3, 3] }]);
    expect(world.obstacles).toHaveLength(3);
    expect(polygonWorld(next).obstacles).toEqual(next.obstacles);
  });

  it('copies added obstacles', () => {
    const moving = { circle: [1, 1], radius: 0.5 };
    const next = updateWorld(createBoxWorld(4, 4), { add: [moving] });
    moving.circle[0] = 2;
    expect(next.obstacles).toEqual([{ circle: [1, 1], radius: 0.5 }]);
  });
});

const patch = { column: 4, row: 0, width: 2, height: 2, blocked: 1 };
it.each([
  [createMap(), { add: [post, { circle: [0.65, 0.45], radius: 0.06 }] }, /`add\[1\]` is outside the world.*x 0 to 0.6/],
  [createBoxWorld(4, 4), { add: [createBoxObstacle(5, 5, 6, 6)] }, /`add\[0\]` is outside the world/],
  [createMap(), { remove: [crate] }, /`remove\[0\]` equals none.*use `cells`/],
  [createBoxWorld(4, 4, [crate]), { remove: [crate, crate] }, /`remove\[1\]` equals none/],
  [createBoxWorld(4, 4), { cells: patch }, /`cells` is for a map/],
  [createMap(), { cells: { ...patch, width: 3 } }, /columns 4 to 6.*outside the map of 6 × 4/],
  [createMap(), { cells: [{ ...patch, row: -1 }] }, /`cells\[0\]` covers.*rows -1 to 0/],
  [createMap(), { cells: { ...patch, blocked: [1, 1, 1] } }, /has 3 values, but 2 × 2/],
  [createMap(), { cells: { ...patch, blocked: undefined } }, /needs "blocked" or "costs"/],
  [createMap(), { cells: { ...patch, costs: 253 } }, /from 0 to 252/],
  [createMap(), { add: crate }, /`add` must be a list/],
  [createMap(), undefined, /the update is missing/],
])('rejects the invalid edit %#', (world, update, message) => {
  expectRoadspanError(() => updateWorld(world, update), 'invalid-argument', message);
});

describe('diffWorlds', () => {
  const isInAnyBox = (boxes, { x, y }) =>
    boxes.some((box) => x > box.minX && x < box.maxX && y > box.minY && y < box.maxY);

  it('covers every changed cell with a box of the matching kind', () => {
    const random = new Random(9);
    for (let round = 0; round < 30; round++) {
      const [width, height] = [1 + random.nextInt(70), 1 + random.nextInt(70)];
      const origin = { x: 3, y: -2, theta: round % 2 };
      const createRandomCells = () =>
        Array.from({ length: width * height }, () => (random.next() < round / 300 ? 1 + random.nextInt(2) : 0));
      const [a, b] = [0, 1].map(() =>
        occupancyWorld({ width, height, origin, blocked: createRandomCells(), costs: createRandomCells() }),
      );
      const change = diffWorlds(a, b);
      const missed = [...a.blocked.keys()].filter((cell) => {
        const center = fromFrame(origin, (cell % width) + 0.5, Math.floor(cell / width) + 0.5);
        return (
          (!a.blocked[cell] && b.blocked[cell] && !isInAnyBox(change.blocked, center)) ||
          (a.blocked[cell] && !b.blocked[cell] && !isInAnyBox(change.freed, center)) ||
          (a.costs[cell] !== b.costs[cell] && !isInAnyBox(change.costChanged, center))
        );
      });
      expect(missed).toEqual([]);
    }
  });

  it('returns one tight box for each of two distant obstacles', () => {
    const map = occupancyWorld({ width: 200, height: 200, origin: [0, 0], blocked: new Uint8Array(40_000) });
    const { blocked, freed } = diffWorlds(
      map,
      updateWorld(map, { add: [createBoxObstacle(9, 9, 41, 39), createBoxObstacle(150, 90, 170, 110)] }),
    );
    expect(blocked).toEqual([
      { minX: 9, minY: 9, maxX: 41, maxY: 39 },
      { minX: 150, minY: 90, maxX: 170, maxY: 110 },
    ]);
    expect(freed).toEqual([]);
  });

  it('ignores the order of obstacles', () => {
    const far = createBoxObstacle(2, 2, 3, 3);
    const change = diffWorlds(createBoxWorld(4, 4, [crate, post, crate]), createBoxWorld(4, 4, [far, post, crate]));
    expect([change.freed, change.blocked]).toEqual([
      [{ minX: 0.1, minY: 0.1, maxX: 0.3, maxY: 0.3 }],
      [{ minX: 2, minY: 2, maxX: 3, maxY: 3 }],
    ]);
  });

  it('returns undefined if the layouts differ', () => {
    const moved = occupancyWorld({ ...createMap(), origin: [0, 0.1] });
    expect([moved, createBoxWorld(0.6, 0.4)].map((other) => diffWorlds(createMap(), other))).toEqual([
      undefined,
      undefined,
    ]);
  });
});
