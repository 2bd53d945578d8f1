// Each spanner drops edges, at any scale, and can be rebuilt from the edges that it kept.
import { describe, expect, it } from 'vitest';
import { createSpanner } from '../../../../src/planners/roadmap/spanners/create.js';
import type { SpannerName } from '../../../../src/planners/roadmap/spanners/spanner.js';
import { AllPairsDistances, createRoadmapStream, sparsifyEdges, VARIANTS, type Edge } from './streams.js';

const VERTICES = 600;
const UNDIRECTED = createRoadmapStream(VERTICES, false, 3);
const DIRECTED = createRoadmapStream(VERTICES, true, 3);

/** The maximum fraction of free edges kept at stretch 12.1. */
const MAX_KEPT_RATIO: Partial<Record<SpannerName, number>> = {
  elkin: 0.995,
  'wss-paper': 0.9,
  'directed-paper': 0.99,
  wss: 0.24,
  directed: 0.2,
  greedy: 0.1,
};

describe.each(VARIANTS)('$name $options', ({ name, options }) => {
  const stream = options.directed ? DIRECTED : UNDIRECTED;

  it.each([1e-300, 1, 1e300])('sparsifies a roadmap of size %d', (scale) => {
    const free = stream.filter((edge) => !edge.blocked).map((edge) => ({ ...edge, length: edge.length * scale }));
    const kept = sparsifyEdges(createSpanner(name, { ...options, stretch: 12.1, vertices: VERTICES }), free);
    expect(kept.length / free.length).toBeLessThan(MAX_KEPT_RATIO[name]!);
  });

  it.each([1, 50, 333])('continues identically after replaying the edges kept below vertex %d', (split) => {
    const isEarly = ({ from, to }: Edge): boolean => Math.max(from, to) < split;
    const original = createSpanner(name, { ...options, seed: 5 });
    const replayed = createSpanner(name, { ...options, seed: 5 });
    for (const { from, to, length } of sparsifyEdges(original, stream.filter(isEarly))) replayed.add(from, to, length);
    const later = stream.filter((edge) => !isEarly(edge));
    expect(sparsifyEdges(replayed, later)).toEqual(sparsifyEdges(original, later));
  });
});

describe('the expected number of vertices', () => {
  it.each(['wss', 'directed', 'greedy'] as const)('does not affect %s', (name) => {
    const getKeptEdges = (vertices: number): Edge[] =>
      sparsifyEdges(createSpanner(name, { vertices, directed: false }), UNDIRECTED);
    expect(getKeptEdges(2)).toEqual(getKeptEdges(1e6));
  });
});

describe('radii', () => {
  const getKeptEdgesForRadii = (radii: 'geometric' | 'uniform', seed: number): Edge[] =>
    sparsifyEdges(createSpanner('wss-paper', { radii, seed, vertices: VERTICES }), UNDIRECTED);

  it('depend on the seed only when geometric', () => {
    expect(getKeptEdgesForRadii('geometric', 1)).not.toEqual(getKeptEdgesForRadii('geometric', 2));
    expect(getKeptEdgesForRadii('uniform', 1)).toEqual(getKeptEdgesForRadii('uniform', 2));
  });
});

describe('greedy', () => {
  it.each([false, true])('keeps only the edges that the bound needs (directed: %s)', (directed) => {
    const paths = new AllPairsDistances(200, directed);
    const stream = createRoadmapStream(200, directed, 11);
    const needed = stream.filter((edge) => {
      if (edge.blocked || paths.getDistance(edge.from, edge.to) <= 1.5 * edge.length) return false;
      paths.addEdge(edge);
      return true;
    });
    expect(sparsifyEdges(createSpanner('greedy', { directed }), stream)).toEqual(needed);
  });

  it('keeps an edge whose detour takes too long to find', () => {
    const spanner = createSpanner('greedy');
    for (let vertex = 1; vertex <= 20_000; vertex++) spanner.add(vertex, vertex - 1, 1);
    expect(spanner.wants(100, 0, 100)).toBe(false);
    expect(spanner.wants(20_000, 0, 20_000)).toBe(true);
  });
});
