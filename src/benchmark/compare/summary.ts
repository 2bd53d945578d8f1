// Aggregates the runs of each spanner and stretch over their seeds.
import type { ComparisonRow } from './measure-runs.js';

/** Means over the seeds, except that `worstStretch` and `guarantee` are maxima and the pair counts are totals. */
export interface ComparisonSummary extends Omit<ComparisonRow, 'run' | 'seed'> {
  /** How many runs were combined. */
  readonly seeds: number;
}

type MetricName = Exclude<keyof ComparisonRow, 'spanner'>;

/** One entry for each spanner and stretch, in the order in which they first appear. */
export function summarizeRuns(rows: readonly ComparisonRow[]): ComparisonSummary[] {
  const groups = new Map<string, ComparisonRow[]>();
  for (const row of rows) {
    const key = `${row.spanner} ${row.stretch}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(row);
  }
  return [...groups.values()].map(aggregateRows);
}

function aggregateRows(rows: readonly ComparisonRow[]): ComparisonSummary {
  const getValues = (metric: MetricName): number[] => rows.flatMap((row) => row[metric] ?? []);
  const computeTotal = (metric: MetricName): number => getValues(metric).reduce((sum, value) => sum + value, 0);
  const computeMean = (metric: MetricName): number => computeTotal(metric) / getValues(metric).length;
  const computeMax = (metric: MetricName): number => getValues(metric).reduce((a, b) => Math.max(a, b));
  const aggregateOrNull = (aggregate: typeof computeMean, metric: MetricName): number | null =>
    getValues(metric).length === 0 ? null : aggregate(metric);
  return {
    spanner: rows[0].spanner,
    stretch: rows[0].stretch,
    seeds: rows.length,
    guarantee: computeMax('guarantee'),
    vertices: computeMean('vertices'),
    edges: computeMean('edges'),
    edgeShare: computeMean('edgeShare'),
    collisionChecks: computeMean('collisionChecks'),
    checksSaved: computeMean('checksSaved'),
    bytes: computeMean('bytes'),
    buildMs: computeMean('buildMs'),
    queryMs: aggregateOrNull(computeMean, 'queryMs'),
    pairs: computeTotal('pairs'),
    nearPairs: computeTotal('nearPairs'),
    disconnectedPairs: computeTotal('disconnectedPairs'),
    meanStretch: aggregateOrNull(computeMean, 'meanStretch'),
    p95Stretch: aggregateOrNull(computeMean, 'p95Stretch'),
    worstStretch: aggregateOrNull(computeMax, 'worstStretch'),
  };
}
