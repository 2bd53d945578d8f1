import { describe, expect, it } from 'vitest';
import type { GraphEdge } from '../../../src/core/planner.js';
import { Random } from '../../../src/core/random.js';
import { samplePairs, measureStretch } from '../../../src/benchmark/compare/stretch.js';
import { computeAllPairsDistances, createGraph } from './graphs.js';

const createPoints = (count: number): number[][] => Array.from({ length: count }, () => [0, 0]);
const createRing = (count: number): GraphEdge[] => createPoints(count).map((_, from) => [from, (from + 1) % count, 1]);

describe('measured stretch', () => {
  it.each([false, true])('agrees with Floyd–Warshall when directed is %s', (directed) => {
    const random = new Random(7);
    const chords = createPoints(150).map((): GraphEdge => {
      const from = random.nextInt(40);
      return [from, (from + 1 + random.nextInt(39)) % 40, random.nextInRange(0.5, 3)];
    });
    // The last ten vertices are isolated.
    const full = createGraph(createPoints(50), [...createRing(40), ...chords], directed);
    const spanner = createGraph(createPoints(50), [...createRing(40), ...chords.slice(0, 30)], directed);
    const [before, after] = [computeAllPairsDistances(full), computeAllPairsDistances(spanner)];
    const groups = samplePairs(full, 200, 3);
    const computeRatios = (from: number, targets: readonly number[]): number[] =>
      targets.map((to) => after[from][to] / before[from][to]);
    const randomRatios = groups.flatMap((group) =>
      computeRatios(group.source, group.targets.slice(0, group.randomTargetCount)),
    );
    const fromSources = groups.flatMap(({ source }) =>
      computeRatios(
        source,
        [...Array(40).keys()].filter((to) => to !== source),
      ),
    );

    const measured = measureStretch(spanner, groups);
    expect(measured).toMatchObject({ pairs: 200, disconnectedPairs: 0 });
    expect(measured.meanStretch).toBeCloseTo(randomRatios.reduce((sum, ratio) => sum + ratio) / 200, 9);
    expect(measured.p95Stretch).toBeCloseTo(randomRatios.sort((a, b) => a - b)[189], 9);
    expect(measured.worstStretch).toBeCloseTo(Math.max(...fromSources), 9);
  });

  it('finds a detour between neighbors that the random pairs miss', () => {
    const skips = createPoints(400).map((_, from): GraphEdge => [from, (from + 2) % 400, 0.25]);
    const withoutShortcuts = createGraph(createPoints(400), [...createRing(400), ...skips]);
    const shortcuts = createPoints(200).map((_, half): GraphEdge => [2 * half, 2 * half + 1, 0.125]);
    const full = createGraph(createPoints(400), [...withoutShortcuts.edges(), ...shortcuts]);
    const measured = measureStretch(withoutShortcuts, samplePairs(full, 4, 1));
    expect(measured.worstStretch).toBe(8);
    expect(measured.p95Stretch).toBeLessThan(2);
  });

  it('reports a disconnected pair as Infinity', () => {
    const groups = samplePairs(createGraph(createPoints(6), createRing(6), true), 100, 1);
    const measured = measureStretch(createGraph(createPoints(6), createRing(6).slice(1), true), groups);
    expect(measured).toMatchObject({ meanStretch: Infinity, worstStretch: Infinity });
    expect(measured.disconnectedPairs).toBeGreaterThan(0);
  });

  it('counts a zero distance that stays zero as no stretch', () => {
    const graph = createGraph(createPoints(2), [[0, 1, 0]]);
    expect(measureStretch(graph, samplePairs(graph, 10, 1))).toMatchObject({ meanStretch: 1, worstStretch: 1 });
  });

  it('measures nothing on a graph without edges', () => {
    const graph = createGraph(createPoints(3), []);
    expect(measureStretch(graph, samplePairs(graph, 10, 1))).toMatchObject({ pairs: 0, worstStretch: null });
  });
});
