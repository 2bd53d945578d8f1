import { describe, expect, test } from 'vitest';
import { EdgeList } from '../../../../src/structures/adjacency.js';
import { decomposeConvex } from '../../../../src/planners/grid/convex/decomposition.js';
import { contractGraph } from '../../../../src/planners/grid/hierarchies/contraction.js';
import { createConvexCh, restoreConvexCh } from '../../../../src/planners/grid/hierarchies/convex-ch.js';
import { createHubLabels, createSubgoalCh } from '../../../../src/planners/grid/hierarchies/subgoal-hierarchies.js';
import { expectRoadspanError } from '../../../support/expect.js';
import {
  createBoxMap,
  cloneSnapshot,
  runDijkstra,
  expectMatchesDijkstra,
  listFreeCells,
  createNoiseMap,
} from '../support.js';

describe('weak convexity', () => {
  // A square 0–1–3–2–0. Vertices 0, 1 and 2 are convex, though 1–3–2 is as short as 1–0–2.
  const square = new EdgeList(false);
  for (const [a, b] of [[0, 1], [0, 2], [1, 3], [2, 3]]) square.add(a, b, 1); // prettier-ignore
  const hasShortcutOverZero = (stageEnds) => {
    const { hierarchy } = contractGraph(
      square.toAdjacency(4),
      Int32Array.of(0, 1, 2, 3),
      'edge-difference',
      {},
      stageEnds,
    );
    return hierarchy.shortcuts.some((cell, i) => i % 3 === 0 && cell === 0);
  };

  test('a tie through a later stage is not a witness, but one within the stage is', () => {
    expect([hasShortcutOverZero([1, 3, 4]), hasShortcutOverZero([1, 4])]).toEqual([true, false]);
  });

  // On each of these maps, some query goes wrong if witnesses may leave the subgraph.
  test.each([
    [4, 4],
    [4, 18],
    [4, 20],
    [8, 19],
  ])('the restricted query is optimal between all pairs: %i-connected, seed %i', (connectivity, seed) => {
    const map = createNoiseMap(seed, 9, 8, 0.15);
    const planner = createConvexCh(map, { connectivity, leafSize: 1 });
    const cells = listFreeCells(map);
    const mismatches = cells.flatMap((start) => {
      const costs = runDijkstra(map, start, connectivity);
      return cells.filter(({ x, y }) => Math.abs(planner.plan(start, { x, y }).path?.length - costs[9 * y + x]) > 1e-9);
    });
    expect(mismatches).toEqual([]);
  });
});

describe('convex-ch', () => {
  const map = createBoxMap(2, 30, 24, 6);
  const planner = createConvexCh(map, { connectivity: 4, leafSize: 6 });

  test('keeps a path within the smallest subgraph that contains its endpoints', () => {
    const { decomposition } = planner;
    const isDescendant = (bag, top) => bag !== undefined && (bag === top || isDescendant(bag.parent, top));
    const bags = decomposition.bags.filter((bag) => bag.children.length > 1);
    expect(bags.length).toBeGreaterThan(20);
    for (const bag of bags) {
      const { path } = planner.plan(bag.children[0].cells()[0], bag.children[1].cells().at(-1));
      expect(path.sample(1).filter((pose) => !isDescendant(decomposition.bagAt(pose), bag))).toEqual([]);
    }
  });

  test('exposes the same decomposition as decomposeConvex, also when restored', () => {
    const summarizeBags = ({ bags }) => bags.map((bag) => [bag.kind, bag.depth, bag.cells()]);
    const expected = summarizeBags(decomposeConvex(map, { connectivity: 4, leafSize: 6 }));
    expect(summarizeBags(planner.decomposition)).toEqual(expected);
    expect(summarizeBags(restoreConvexCh(map, cloneSnapshot(planner.createSnapshot())).decomposition)).toEqual(
      expected,
    );
  });
});

describe('hub-labels', () => {
  const map = createNoiseMap(9, 48, 40, 0.12);

  test.each([0, 0.002, 0.03, 0.08])('stays optimal with labels of at most %f MiB', (labelMemory) => {
    for (const connectivity of [4, 8]) {
      const planner = createHubLabels(map, { connectivity, labelMemory });
      const { hubs, hubDistances, hubArcs } = planner.createSnapshot().sections;
      expect(hubs.byteLength + hubDistances.byteLength + hubArcs.byteLength).toBeLessThanOrEqual(labelMemory * 2 ** 20);
      expect(planner.stats.labels).toBeLessThan(planner.stats.vertices);
      expectMatchesDijkstra(planner, map, { connectivity, starts: 8, goals: 150 });
    }
  });

  test('labels every subgoal if memory allows, and rejects a negative limit', () => {
    const { stats } = createHubLabels(map);
    expect(stats.labels).toBe(stats.vertices);
    expectRoadspanError(() => createHubLabels(map, { labelMemory: -1 }), 'invalid-argument', /`labelMemory`/);
  });
});

test('routes with hundreds of corners are unpacked completely', () => {
  const map = createNoiseMap(4, 900, 8, 0.1);
  for (const create of [createSubgoalCh, createHubLabels]) expectMatchesDijkstra(create(map), map, { starts: 3 });
});
