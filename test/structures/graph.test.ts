import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { EdgeList } from '../../src/structures/adjacency.js';
import { computeShortestDistances } from '../../src/search/dijkstra.js';
import { MinHeap } from '../../src/structures/heap.js';

it('pops in ascending order between pushes', () => {
  const random = new Random(1);
  const heap = new MinHeap();
  const keys = [];
  const queuedKeys = [];
  for (let step = 0; step < 4000; step++) {
    if (queuedKeys.length === 0 || random.next() < 0.6) {
      keys.push(random.nextInt(200));
      queuedKeys.push(keys.at(-1));
      heap.push(keys.length - 1, keys.at(-1));
    } else {
      expect(keys[heap.pop()]).toBe(queuedKeys.sort((a, b) => b - a).pop());
    }
  }
});

it.each([true, false])(
  'finds the distances of Bellman–Ford in a graph built in two parts (directed: %s)',
  (directed) => {
    const random = new Random(2);
    const edges = Array.from({ length: 90 }, (_, i) => [
      random.nextInt(i < 40 ? 20 : 50),
      random.nextInt(i < 40 ? 20 : 50),
      random.nextInt(9),
    ]);
    const [early, late] = [new EdgeList(directed), new EdgeList(directed)];
    edges.forEach(([from, to, length], i) => (i < 40 ? early : late).add(from, to, length));
    const expected = Array.from({ length: 50 }, (_, v) => (v === 0 ? 0 : Infinity));
    for (let round = 0; round < 50; round++) {
      for (const [from, to, length] of edges) {
        expected[to] = Math.min(expected[to], expected[from] + length);
        if (!directed) expected[from] = Math.min(expected[from], expected[to] + length);
      }
    }
    expect([...computeShortestDistances(late.toAdjacency(50, early.toAdjacency(20)), 0)]).toEqual(expected);
  },
);
