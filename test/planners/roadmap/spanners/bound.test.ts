// Every spanner keeps its bound at the moment of each drop, whatever the stream.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../../src/core/random.js';
import { createSpanner } from '../../../../src/planners/roadmap/spanners/create.js';
import { compareByLength, createRoadmapStream, VARIANTS, findWronglyDroppedEdges, type Edge } from './streams.js';

const STRETCHES = [1, 1 + 1e-13, 1.1, 1.5, 2, 3, 3.3, 5.5, 7.7, 9.9, 12.1, 100, 1e9, 1e308];

const LENGTHS: Record<string, (random: Random) => number> = {
  equal: () => 1,
  narrow: (random) => random.nextInRange(1, 1.3),
  'small integers': (random) => random.nextInt(4),
  'mostly zero': (random) => (random.next() < 0.7 ? 0 : random.next()),
  'on class borders': (random) => 1.1 ** random.nextInt(4) * (1 + (random.nextInt(3) - 1) * Number.EPSILON),
  wide: (random) => 10 ** random.nextInRange(-2, 2),
  extreme: (random) => 10 ** random.nextInRange(-300, 300),
  huge: (random) => 1e300 * random.nextInRange(1, 2),
};

const getHigherVertex = ({ from, to }: Edge): number => Math.max(from, to);

const ORDERS: Record<string, (edges: Edge[]) => Edge[]> = {
  random: (edges) => edges,
  ascending: (edges) => edges.sort(compareByLength),
  descending: (edges) => edges.sort(compareByLength).reverse(),
  'by newest vertex': (edges) => edges.sort((a, b) => getHigherVertex(a) - getHigherVertex(b)),
  'by target': (edges) => edges.sort((a, b) => a.to - b.to),
  acyclic: (edges) => edges.filter(({ from, to }) => from > to),
  parallel: (edges) => edges.flatMap((edge, i) => [edge, { ...edge, length: edges[i >> 1].length, blocked: false }]),
};

const randomGraph = fc.record({
  seed: fc.nat(),
  vertices: fc.integer({ min: 2, max: 60 }),
  edgesPerVertex: fc.integer({ min: 1, max: 12 }),
  lengths: fc.constantFrom(...Object.keys(LENGTHS)),
  order: fc.constantFrom(...Object.keys(ORDERS)),
  stretch: fc.constantFrom(...STRETCHES),
});

describe.each(VARIANTS)('$name $options', ({ name, options }) => {
  it.each([1.5, 3.3, 5.5, 12.1])('keeps stretch %d on a roadmap', (stretch) => {
    const spanner = createSpanner(name, { ...options, stretch, vertices: 300 });
    expect(spanner.stretch).toBeLessThanOrEqual(stretch);
    expect(findWronglyDroppedEdges(spanner, 300, createRoadmapStream(300, options.directed, 7))).toEqual([]);
  });

  it('keeps its bound on random graphs in adversarial orders', () => {
    const property = fc.property(randomGraph, ({ seed, vertices, edgesPerVertex, lengths, order, stretch }) => {
      const random = new Random(seed);
      const edges = Array.from({ length: vertices * edgesPerVertex }, () => ({
        from: random.nextInt(vertices),
        to: random.nextInt(vertices),
        length: LENGTHS[lengths](random),
        blocked: random.next() < 0.2,
      }));
      const spanner = createSpanner(name, { ...options, stretch, seed, vertices });
      expect(spanner.stretch).toBeLessThanOrEqual(stretch);
      expect(findWronglyDroppedEdges(spanner, vertices, ORDERS[order](edges))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });
});
