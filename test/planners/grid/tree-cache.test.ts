import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import {
  findLcaByRmq,
  findLcaByWalking,
  fillSparseTable,
  getSparseTableLength,
} from '../../../src/structures/lowest-common-ancestor.js';
import { createTreeCache, restoreTreeCache } from '../../../src/planners/grid/trees/tree-cache.js';
import { expectRoadspanError } from '../../support/expect.js';
import {
  createBoxMap,
  describeGridPlanner,
  runDijkstra,
  expectMatchesDijkstra,
  listFreeCells,
  createMap,
  createSeededMaps,
} from './support.js';

describeGridPlanner('tree-cache', { create: createTreeCache, restore: restoreTreeCache, optimal: false });

describe('tree-cache', () => {
  const map = createBoxMap(9, 41, 35, 20);
  const cells = listFreeCells(map);
  const computeLengths = (options) => {
    const planner = createTreeCache(map, options);
    return cells.map((cell, i) => planner.plan(cell, cells[(i * 211 + 5) % cells.length]).path?.length ?? 0);
  };
  const sumValues = (values) => values.reduce((a, b) => a + b);

  test.each(['none', 'walk', 'rmq'])('is complete with one root or several, lca %s', (lca) => {
    for (const [i, [, edgeCaseMap]] of createSeededMaps(4).entries()) {
      const planner = createTreeCache(edgeCaseMap, { lca, roots: 1 + (i % 5), placement: 'regular' });
      expectMatchesDijkstra(planner, edgeCaseMap, { optimal: false, starts: 2 });
    }
  });

  test('routes through the central root on shortest paths, with one tree and no LCA', () => {
    const ring = createMap(11, 11, (x, y) => x === 3 && y > 1 && y < 9);
    const planner = createTreeCache(ring, { roots: 1, lca: 'none', placement: 'regular' });
    const costs = runDijkstra(ring, { x: 5, y: 5 });
    for (const { x, y } of listFreeCells(ring).slice(1)) {
      expect(planner.plan({ x: 0, y: 0 }, { x, y }).path.length).toBeCloseTo(costs[0] + costs[11 * y + x], 9);
    }
    expect(planner.guarantee.kind).toBe('complete');
  });

  test('gives shorter paths with either LCA method, and with more roots', () => {
    const [none, walk, rmq] = ['none', 'walk', 'rmq'].map((lca) => computeLengths({ roots: 3, lca }));
    expect(rmq).toEqual(walk);
    expect(rmq.every((length, i) => length <= none[i] + 1e-4)).toBe(true);
    expect(sumValues(rmq)).toBeLessThan(sumValues(none));
    expect(sumValues(computeLengths({ roots: 12 }))).toBeLessThan(sumValues(rmq));
  });

  test('takes at most 32 bytes for each cell and tree', () => {
    expect(createTreeCache(map).stats.bytes).toBeLessThan(32 * 12 * cells.length);
  });

  test('rejects invalid options, and more trees than the table limit allows', () => {
    expectRoadspanError(() => createTreeCache(map, { roots: 0 }), 'invalid-argument', /`roots`/);
    expectRoadspanError(() => createTreeCache(map, { lca: 'euler' }), 'invalid-argument', /none, walk, rmq/);
    const large = createMap(1100, 1000, () => false);
    expectRoadspanError(() => createTreeCache(large, { roots: 256 }), 'limit-exceeded', /`roots`/);
  });
});

test.each([1, 15, 16, 17, 64, 300])('both methods find the lowest common ancestor among %i vertices', (count) => {
  const random = new Random(count);
  const parents = new Int32Array(count);
  const chains = [[0]];
  for (let vertex = 1; vertex < count; vertex++) {
    const ancestors = chains[vertex - 1].slice(
      0,
      Math.max(1, chains[vertex - 1].length - Math.floor(3.5 * random.next() ** 2)),
    );
    parents[vertex] = ancestors.at(-1);
    chains.push([...ancestors, vertex]);
  }
  const minima = new Int32Array(getSparseTableLength(count));
  fillSparseTable(parents, minima);
  for (let i = 0; i < 1000; i++) {
    const [a, b] = [random.nextInt(count), random.nextInt(count)];
    const lowest = chains[a].findLast((vertex) => chains[b].includes(vertex));
    expect([findLcaByWalking(parents, a, b), findLcaByRmq(parents, minima, a, b)]).toEqual([lowest, lowest]);
  }
});
