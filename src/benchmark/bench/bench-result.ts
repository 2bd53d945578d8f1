// The result types of a planner benchmark, as plain data for the reports.
import type { Guarantee } from '../../core/guarantee.js';
import type { PlanStatus } from '../../core/result.js';
import type { DrivingOptions } from '../../robot/driving-options.js';
import type { ShardRecord } from '../shards/shard.js';

/** Scenarios give lengths to two decimals or six digits. */
export const SCENARIO_TOLERANCE = 0.006;

export interface BenchedPlanner {
  /** The planner's label, unique within the benchmark. */
  readonly planner: string;
  /** The `options` of its `BenchEntry`. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly guarantee: Guarantee['kind'];
  /**
   * The denominator of its cost ratios: the scenario's lengths, an optimal planner's costs, or the minimum found under
   * the same cost model.
   */
  readonly reference: 'scenario' | 'planner' | 'best';
  /** The label of that optimal planner. */
  readonly referencePlanner?: string;
  readonly vertices: number;
  readonly edges: number;
  readonly bytes: number;
}

export interface BenchSettings extends DrivingOptions {
  readonly queries: number;
  /** Only if the queries were drawn at random. */
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly planners: readonly BenchedPlanner[];
}

/** Milliseconds. The phases are `null` for a planner that reports none. */
export interface QueryTimes {
  readonly queryMs: number;
  readonly connectMs: number | null;
  readonly searchMs: number | null;
  readonly refineMs: number | null;
}

/** The metrics of a path, or their means over a planner's paths. `null` if not measured. */
export interface BenchMetrics {
  readonly cusps: number | null;
  readonly reverseLength: number | null;
  readonly turning: number | null;
  readonly clearance: number | null;
  /** Seconds to drive, for a vehicle that has speeds. */
  readonly duration: number | null;
}

export const BENCH_METRICS = ['cusps', 'reverseLength', 'turning', 'clearance', 'duration'] as const;

/** One planner's result for one query. `null` marks an undefined value, such as the cost of an unsolved query. */
export interface BenchRow extends QueryTimes, Partial<BenchMetrics> {
  /** Zero-based index in the whole benchmark, ordered by query and then by planner. */
  readonly run: number;
  /** Zero-based query index. */
  readonly query: number;
  /** The query's line number in its file. */
  readonly line: number | null;
  readonly planner: string;
  readonly x0: number;
  readonly y0: number;
  readonly theta0: number | null;
  readonly x1: number;
  readonly y1: number;
  readonly theta1: number | null;
  readonly status: PlanStatus;
  readonly length: number | null;
  readonly cost: number | null;
  /** `Infinity` where a scenario says that there is no path. */
  readonly referenceCost: number | null;
  readonly costRatio: number | null;
  readonly expanded: number | null;
  readonly buildMs: number;
  readonly bytes: number;
}

/** Times are means over all the queries, solved or not. */
export interface BenchSummary extends BenchedPlanner, QueryTimes, Partial<BenchMetrics> {
  readonly buildMs: number;
  readonly queries: number;
  readonly solved: number;
  /** The first planner's query time divided by this planner's. */
  readonly speedUp: number | null;
  readonly meanCostRatio: number | null;
  readonly worstCostRatio: number | null;
  /** The number of results that match the scenario, if its lengths apply. */
  readonly matched: number | null;
}

/** Only the times differ between two benchmarks with the same input. */
export interface BenchResult {
  readonly settings: BenchSettings;
  /** One for each planner. */
  readonly summary: readonly BenchSummary[];
  /** The rows in which a planner that claims to be optimal disagrees with the scenario. */
  readonly mismatches: readonly BenchRow[];
  readonly rows: readonly BenchRow[];
  readonly shard?: ShardRecord;
}
