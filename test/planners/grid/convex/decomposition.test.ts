import { describe, expect, test } from 'vitest';
import { decomposeConvex } from '../../../../src/planners/grid/convex/decomposition.js';
import { asciiWorld } from '../../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../../src/world/polygon-world.js';
import { expectRoadspanError } from '../../../support/expect.js';
import { createBoxMap, listFreeCells, createMap, createNoiseMap, createSeededMaps } from '../support.js';
import { computeDistancesWithin, getCellKey, findViolations } from './brute-force.js';

const getSubgraphCells = (bag) => [...bag.cells(), ...bag.children.flatMap(getSubgraphCells)];

function expectValidDecomposition(map, options) {
  const decomposition = decomposeConvex(map, options);
  const { connectivity, balance, leafSize, bags, roots } = decomposition;
  const all = listFreeCells(map);
  expect(roots.flatMap(getSubgraphCells).map(getCellKey).sort()).toEqual(all.map(getCellKey).sort());
  const failures = bags.flatMap((bag) => {
    const cells = getSubgraphCells(bag);
    const enclosingCells = bag.parent ? bag.parent.children.flatMap(getSubgraphCells) : all;
    const checks = {
      counted: bag.subgraphSize === cells.length && bag.size === bag.cells().length,
      balanced: bag.children.every((child) => child.subgraphSize <= balance * cells.length),
      'split if large': (bag.kind === 'leaf') === cells.length <= leafSize,
      'a whole component': computeDistancesWithin(map, enclosingCells, cells[0], connectivity).size === cells.length,
      // Convex in the parent, which is convex in turn.
      convex: !bag.parent || findViolations(map, cells, getSubgraphCells(bag.parent), connectivity).length === 0,
    };
    return Object.entries(checks).flatMap(([name, isSatisfied]) =>
      isSatisfied ? [] : `${getCellKey(cells[0])} is not ${name}`,
    );
  });
  expect(failures).toEqual([]);
  return decomposition;
}

describe.each([4, 8])('%i-connected', (connectivity) => {
  test.each(createSeededMaps())('is balanced and convex by brute force: %s', (_, map) => {
    expectValidDecomposition(map, { connectivity });
  });

  test.each([
    [0.5, 1],
    [0.9, 25],
  ])('respects a balance of %f and a leaf size of %i', (balance, leafSize) => {
    expectValidDecomposition(createBoxMap(4, 24, 20, 6), { connectivity, balance, leafSize });
  });

  test('cuts two rooms at their door', () => {
    const map = createMap(21, 10, (x, y) => x === 10 && y !== 3);
    const [root] = decomposeConvex(map, { connectivity }).roots;
    expect(root.cells()).toEqual([{ x: 10, y: 3 }]);
  });
});

test.each([
  ['shortest-path', 4, createBoxMap(14, 36, 30, 14)],
  ['shortest-path', 8, createBoxMap(8, 36, 30, 14)],
  ['mended', 4, createBoxMap(3, 36, 30, 14)],
  ['mended', 8, createBoxMap(3, 36, 30, 14)],
  ['hole-cutting', 8, createNoiseMap(5, 44, 44, 0.25)],
])('a separator of the kind %s is valid, %i-connected', (kind, connectivity, map) => {
  expect(expectValidDecomposition(map, { connectivity }).bags.map((bag) => bag.kind)).toContain(kind);
});

test('returns the bag of a point, with its depth and parent', () => {
  const decomposition = decomposeConvex(asciiWorld(['.....#..']), { leafSize: 2 });
  const left = decomposition.bagAt({ x: 0.2, y: 0 });
  expect([left.depth, left.parent.cells()]).toEqual([1, [{ x: 2, y: 0 }]]);
  expect(decomposition.roots.map((root) => root.subgraphSize)).toEqual([5, 2]);
  expect([5, 40].map((x) => decomposition.bagAt({ x, y: 0 }))).toEqual([undefined, undefined]);
});

test('accepts a polygon world and a disc robot', () => {
  const world = polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 4, maxY: 4 },
    obstacles: [{ circle: [2, 2], radius: 0.5 }],
  });
  const cells = decomposeConvex(world, { resolution: 0.2, robot: { radius: 0.3 } }).bags.flatMap((bag) => bag.cells());
  expect(cells.length).toBeGreaterThan(100);
  expect(cells.filter(({ x, y }) => Math.hypot(x - 2, y - 2) <= 0.8)).toEqual([]);
});

test('reports progress, stops when aborted and rejects invalid options', () => {
  const map = createBoxMap(1, 30, 30, 5);
  const ratios = [];
  decomposeConvex(map, { onProgress: ({ done, total }) => ratios.push(done / total) });
  expect(ratios).toEqual(ratios.toSorted((a, b) => a - b));
  expect(ratios.at(-1)).toBeGreaterThan(0.9);
  expect(ratios.at(-1)).toBeLessThanOrEqual(1);
  expectRoadspanError(() => decomposeConvex(map, { signal: AbortSignal.abort() }), 'aborted', /decomposing/);
  expectRoadspanError(() => decomposeConvex(map, { balance: 0.4 }), 'invalid-argument', /`balance`/);
  expectRoadspanError(() => decomposeConvex(map, { leafSize: 0 }), 'invalid-argument', /`leafSize`/);
  expectRoadspanError(() => decomposeConvex(map, { smooth: true }), 'unknown-option', /`smooth`/);
});
