import { describe, expect, it } from 'vitest';
import type { PlannerGraph } from '../../../src/core/planner.js';
import type { PoseInput } from '../../../src/geometry/pose.js';
import { createPrm } from '../../../src/planners/roadmap/prm.js';
import { compareSpanners, type CompareOptions } from '../../../src/benchmark/compare/compare.js';
import { measureRuns, type ComparisonRow, type RoadmapBuilder } from '../../../src/benchmark/compare/measure-runs.js';
import { listRuns } from '../../../src/benchmark/compare/runs.js';
import type { PolygonWorld } from '../../../src/world/world.js';
import { computeAllPairsDistances } from './graphs.js';

const world: PolygonWorld = {
  kind: 'polygons',
  bounds: { minX: 0, minY: 0, maxX: 10, maxY: 10 },
  obstacles: [{ circle: [5, 5], radius: 1.5 }],
};
const small = { samples: 60, pairs: 100, timedQueries: 3 };
const clearTimes = (row: ComparisonRow): ComparisonRow => ({ ...row, buildMs: 0, queryMs: 0 });

describe('compareSpanners', () => {
  it.each<CompareOptions>([
    { space: 'r2', spanners: ['greedy', 'wss', 'elkin'], stretches: [3.3, 6], radii: 'uniform' },
    { space: 'dubins', turningRadius: 0.5, stretches: [5.5] },
  ])('reports the graphs that it builds in $space', (options) => {
    const graphs: PlannerGraph[] = [];
    // With this many pairs every vertex is a source, so `worstStretch` is exact.
    const { rows } = compareSpanners(world, {
      ...small,
      ...options,
      pairs: 3600,
      onRun: (_, graph) => graphs.push(graph),
    });
    const before = computeAllPairsDistances(graphs[0]).flat();
    for (const [index, row] of rows.entries()) {
      const ratios = computeAllPairsDistances(graphs[index])
        .flat()
        .map((distance, pair) => distance / before[pair]);
      expect(row.worstStretch).toBeCloseTo(Math.max(...ratios.filter((ratio) => !Number.isNaN(ratio))), 9);
      expect(row.worstStretch).toBeLessThanOrEqual(row.guarantee + 1e-9);
      expect(row.edgeShare).toBe([...graphs[index].edges()].length / [...graphs[0].edges()].length);
      expect(row.checksSaved).toBeCloseTo(1 - row.collisionChecks / rows[0].collisionChecks, 12);
      expect(graphs[index].vertex(59)).toEqual(graphs[0].vertex(59));
    }
    expect(rows[1].edgeShare).toBeLessThan(1);
  });

  it('orders runs by seed, baseline first and without duplicates, and aggregates over the seeds', () => {
    const result = compareSpanners(world, {
      ...small,
      spanners: ['greedy', 'none'],
      stretches: [2, 1.5, 2],
      seeds: [9, 4],
    });
    const { rows, summary } = result;
    expect(rows.map((row) => `${row.run}: ${row.seed} ${row.spanner} ${row.stretch}`)).toEqual([
      ...['0: 9 none 1', '1: 9 greedy 2', '2: 9 greedy 1.5'],
      ...['3: 4 none 1', '4: 4 greedy 2', '5: 4 greedy 1.5'],
    ]);
    expect(rows[4].edgeShare).toBe(rows[4].edges / rows[3].edges);
    expect(summary).toHaveLength(3);
    expect(summary[1]).toMatchObject({
      seeds: 2,
      pairs: 200,
      edges: (rows[1].edges + rows[4].edges) / 2,
      worstStretch: Math.max(Number(rows[1].worstStretch), Number(rows[4].worstStretch)),
    });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it('returns null metrics for a roadmap of one sample', () => {
    const { summary } = compareSpanners(world, { samples: 1, spanners: ['greedy'], stretches: [2] });
    expect(summary[1]).toMatchObject({ edges: 0, edgeShare: 1, meanStretch: null, worstStretch: null, queryMs: null });
  });

  it.each([
    [{ space: 'dubins', spanners: ['directed', 'wss'] }, 'wss'],
    [{ stretches: [2, 0.5] }, '`stretches`'],
    [{ spanners: ['greedy'], radii: 'uniform' }, '`radii`'],
    [{ seeds: [] }, '`seeds`'],
    [{ spanner: 'wss' }, 'did you mean `spanners`'],
  ])('rejects %j before any run', (options, message) => {
    const onProgress = (): never => expect.unreachable('a build began');
    expect(() => compareSpanners(world, { ...(options as CompareOptions), onProgress })).toThrow(message);
  });

  it('stops when aborted', () => {
    const controller = new AbortController();
    const finished: number[] = [];
    const onRun = (row: ComparisonRow): void => {
      finished.push(row.run);
      controller.abort();
    };
    expect(() => compareSpanners(world, { ...small, onRun, signal: controller.signal })).toThrow(
      expect.objectContaining({ code: 'aborted' }),
    );
    expect(finished).toEqual([0]);
  });
});

describe('measureRuns', () => {
  it('returns the same rows for a subset of a sweep as for the full sweep', () => {
    const builder: RoadmapBuilder<PoseInput> = {
      build: (options) => createPrm(world, options),
      toState: ([x, y]) => ({ x, y }),
    };
    const runs = listRuns({ spanners: ['greedy', 'wss'], stretches: [3.3], seeds: [1, 2] }, false);
    const allRows = measureRuns(builder, runs, small).map(clearTimes);
    expect(measureRuns(builder, [runs[2], runs[4]], small).map(clearTimes)).toEqual([allRows[2], allRows[4]]);
  });
});
