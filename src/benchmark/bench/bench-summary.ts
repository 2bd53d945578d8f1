// Aggregates benchmark rows into one summary per planner.
import {
  BENCH_METRICS,
  SCENARIO_TOLERANCE,
  type BenchMetrics,
  type BenchResult,
  type BenchRow,
  type BenchSettings,
  type BenchSummary,
} from './bench-result.js';

type MetricName = 'buildMs' | 'queryMs' | 'connectMs' | 'searchMs' | 'refineMs' | 'costRatio' | keyof BenchMetrics;

/** Whether `row` agrees with its `referenceCost`, which must be a scenario's optimal length. */
export function matchesScenario(row: Pick<BenchRow, 'status' | 'cost' | 'referenceCost'>): boolean {
  const { status, cost, referenceCost } = row;
  if (referenceCost === Infinity) return status !== 'solved' && status !== 'timeout';
  return cost !== null && referenceCost !== null && Math.abs(cost - referenceCost) <= SCENARIO_TOLERANCE;
}

export function summarizeBench(settings: BenchSettings, rows: readonly BenchRow[]): BenchResult {
  const { planners } = settings;
  const getPlannerIndex = (row: BenchRow): number => row.run % planners.length;
  const rowsByPlanner = planners.map((_, plannerIndex) => rows.filter((row) => getPlannerIndex(row) === plannerIndex));
  const firstMs = computeMean(rowsByPlanner[0], 'queryMs') ?? 0;

  const summary = planners.map((planner, plannerIndex): BenchSummary => {
    const plannerRows = rowsByPlanner[plannerIndex];
    const queryMs = computeMean(plannerRows, 'queryMs') ?? 0;
    const ratios = getMetricValues(plannerRows, 'costRatio');
    return {
      ...planner,
      buildMs: computeMean(plannerRows, 'buildMs') ?? 0,
      queries: plannerRows.length,
      solved: plannerRows.filter((row) => row.status === 'solved').length,
      queryMs,
      connectMs: computeMean(plannerRows, 'connectMs'),
      searchMs: computeMean(plannerRows, 'searchMs'),
      refineMs: computeMean(plannerRows, 'refineMs'),
      speedUp: queryMs > 0 ? firstMs / queryMs : null,
      meanCostRatio: computeMean(plannerRows, 'costRatio'),
      worstCostRatio: ratios.length === 0 ? null : ratios.reduce((a, b) => Math.max(a, b)),
      matched: planner.reference === 'scenario' ? plannerRows.filter(matchesScenario).length : null,
      ...Object.fromEntries(BENCH_METRICS.map((name) => [name, computeMean(plannerRows, name)])),
    };
  });
  const mismatches = rows.filter((row) => {
    const { reference, guarantee } = planners[getPlannerIndex(row)];
    return reference === 'scenario' && guarantee === 'optimal' && row.status !== 'timeout' && !matchesScenario(row);
  });
  return { settings, summary, mismatches, rows };
}

function getMetricValues(rows: readonly BenchRow[], metric: MetricName): number[] {
  return rows.flatMap((row) => row[metric] ?? []);
}

function computeMean(rows: readonly BenchRow[], metric: MetricName): number | null {
  const values = getMetricValues(rows, metric);
  return values.length === 0 ? null : values.reduce((sum, value) => sum + value, 0) / values.length;
}
