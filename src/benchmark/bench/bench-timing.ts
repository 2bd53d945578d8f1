// Runs and times a list of queries on one planner.
import { BENCH_METRICS, type BenchMetrics, type BenchRow, type QueryTimes } from './bench-result.js';
import { Path } from '../../core/path.js';
import type { PathMetrics } from '../../trajectory/path-metrics.js';
import type { Planner, PlanOptions, QueryProfile } from '../../core/planner.js';
import { reportProgress, type BuildControl } from '../../core/progress.js';
import type { PlanResult } from '../../core/result.js';
import type { BenchQuery } from './bench-queries.js';

type Outcome = Pick<BenchRow, 'status' | 'length' | 'cost' | 'expanded'>;
export type TimedResult = Outcome & QueryTimes & { readonly metrics: BenchMetrics };

/** Each stage ends at whichever of its two limits comes first. */
const WARM_UP = { ms: 250, queries: 5_000 };
const TIMING = { ms: 250, passes: 20 };
/** For a query at least this slow, the overhead of timing its phases is negligible. */
const SLOW_QUERY_MS = 1;

export function timeQueries(
  planner: Planner,
  queries: readonly BenchQuery[],
  timeLimit: number | undefined,
  control: BuildControl,
  measurePath?: (path: Path) => PathMetrics,
): TimedResult[] {
  const baseOptions: PlanOptions = timeLimit === undefined ? {} : { timeLimit };
  const profiles = queries.map((): QueryProfile => ({ connectMs: 0, searchMs: 0, refineMs: 0 }));
  const profiledOptions = profiles.map((profile): PlanOptions => ({ ...baseOptions, profile }));
  const outcomes: Outcome[] = [];
  // Path metrics are computed afterwards, so that they do not affect the timing.
  const paths: Path[] = [];
  const runPass = (phase: string, getOptions: (index: number) => PlanOptions, totalMs?: Float64Array): void => {
    for (const [index, { start, goal }] of queries.entries()) {
      reportProgress(control, phase, index, queries.length);
      const options = getOptions(index);
      const startTime = performance.now();
      const result = planner.plan(start, goal, options);
      if (totalMs) totalMs[index] += performance.now() - startTime;
      if (outcomes[index] !== undefined) continue;
      outcomes[index] = toOutcome(result);
      if (measurePath && result.status === 'solved') paths[index] = result.path;
    }
  };

  const totalMs = new Float64Array(queries.length);
  let passes = 0;
  if (warmUpPlanner(planner, queries, baseOptions, control) >= SLOW_QUERY_MS) {
    runPass('timing queries', (index) => profiledOptions[index], totalMs);
    passes = 1;
  } else {
    const deadline = performance.now() + TIMING.ms;
    do runPass('timing queries', () => baseOptions, totalMs);
    while (++passes < TIMING.passes && performance.now() < deadline);
    // An options object of a new shape deoptimizes some JIT code, so this pass needs its own warm-up.
    warmUpPlanner(planner, queries, { ...baseOptions, profile: { ...profiles[0] } }, control);
    runPass('timing phases', (index) => profiledOptions[index]);
  }

  const hasPhases = profiles.some(({ connectMs, searchMs, refineMs }) => connectMs + searchMs + refineMs > 0);
  const computeMetrics = (index: number): BenchMetrics => {
    if (measurePath) reportProgress(control, 'measuring paths', index, queries.length);
    const metrics = paths[index] instanceof Path ? measurePath?.(paths[index]) : undefined;
    return Object.fromEntries(BENCH_METRICS.map((name) => [name, metrics?.[name] ?? null])) as unknown as BenchMetrics;
  };
  return outcomes.map((outcome, index) => ({
    ...outcome,
    metrics: computeMetrics(index),
    queryMs: totalMs[index] / passes,
    ...(hasPhases ? profiles[index] : { connectMs: null, searchMs: null, refineMs: null }),
  }));
}

/** Triggers JIT compilation and scratch memory allocation. Returns the mean query time in milliseconds. */
function warmUpPlanner(
  planner: Planner,
  queries: readonly BenchQuery[],
  options: PlanOptions,
  control: BuildControl,
): number {
  // Scenarios are sorted by length, so their first queries alone would not be typical.
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  const startTime = performance.now();
  let done = 0;
  let elapsed = 0;
  while (done < WARM_UP.queries && elapsed < WARM_UP.ms) {
    reportProgress(control, 'warming up', elapsed, WARM_UP.ms);
    const { start, goal } = queries[Math.floor(((++done * goldenRatio) % 1) * queries.length)];
    planner.plan(start, goal, options);
    elapsed = performance.now() - startTime;
  }
  return elapsed / done;
}

function toOutcome(result: PlanResult): Outcome {
  if (result.status !== 'solved') return { status: result.status, length: null, cost: null, expanded: null };
  return { status: result.status, length: result.path.length, cost: result.path.cost, expanded: result.expanded };
}
