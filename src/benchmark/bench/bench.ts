// Benchmarks planners on the same queries. Each is built, measured and released before the next.
import type { BenchedPlanner, BenchResult, BenchRow, BenchSettings } from './bench-result.js';
import { describeValue, RoadspanError } from '../../core/errors.js';
import { checkLimit } from '../../core/limits.js';
import {
  validateOptions,
  validatePose,
  validateBoolean,
  createIntegerValidator,
  isRecord,
  validatePositive,
  createValidator,
  validateSeed,
  validateString,
  type Schema,
} from '../../core/options.js';
import type { Planner, PlannerStats } from '../../core/planner.js';
import { buildControlSchema, type BuildControl } from '../../core/progress.js';
import type { Shard } from '../shards/shard.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';
import { sampleQueries, type BenchQuery } from './bench-queries.js';
import { chooseReference, isScenarioApplicable, getPlannerTraits, type PlannerTraits } from './bench-reference.js';
import { matchesScenario, summarizeBench } from './bench-summary.js';
import { timeQueries, type TimedResult } from './bench-timing.js';
import { drivingSchema, type DrivingOptions } from '../../robot/driving-options.js';
import { pickDrivingOptions, shouldMeasureByDefault, createPathMeasurer } from '../planner-vehicle.js';
import { createLabeledControl } from '../labeled-progress.js';
import { checkShardCount, computeFingerprint, validateShard } from '../shards/shards.js';

export interface BenchEntry {
  /** The planner's name in reports. */
  readonly label: string;
  /**
   * Builds the planner, and should pass `control` to it. `control` includes the benchmark's vehicle and cost options,
   * if any.
   */
  readonly build: (control: BuildControl & DrivingOptions) => Planner | Promise<Planner>;
  /** Plain data that is only copied to the result. */
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface BenchOptions extends BuildControl, DrivingOptions {
  /** Queries as `parseQueries` returns them. Default: random queries. */
  readonly queries?: readonly BenchQuery[];
  /** How many random queries to draw. Default 100. */
  readonly count?: number;
  /** Seed of the random queries. Default 1. */
  readonly seed?: number;
  /** The label of the planner that must be able to solve the random queries. Default: the first. */
  readonly drawFrom?: string;
  /** Time limit per query, in seconds. */
  readonly timeLimit?: number;
  /** Runs only every `count`th query, starting with the `index`th. */
  readonly shard?: Shard;
  /**
   * Whether to compute path metrics. Default: true, except for a grid planner without a vehicle, where they take far
   * longer than the queries.
   */
  readonly figures?: boolean;
}

/** The data retained after a planner is released. */
interface PlannerMeasurement {
  readonly stats: PlannerStats;
  readonly traits: PlannerTraits;
  readonly results: readonly TimedResult[];
}

const MAX_RUNS = 2_000_000;

const validateEntries = createValidator(
  'a list of at least one { label, build }',
  (value) =>
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((entry) => isRecord(entry) && typeof entry.label === 'string' && typeof entry.build === 'function'),
);

const benchOptionSchema: Schema<BenchOptions> = {
  ...buildControlSchema,
  ...drivingSchema,
  figures: validateBoolean,
  queries: createValidator(
    'a list of at least one { start, goal }',
    (value) => Array.isArray(value) && value.length > 0 && value.every(isRecord),
  ),
  count: createIntegerValidator(1, MAX_RUNS),
  seed: validateSeed,
  drawFrom: validateString,
  timeLimit: validatePositive,
  shard: validateShard,
};

/**
 * Runs the same queries on each planner, and measures time, memory and path cost.
 * @param entries Each must build its planner for `world`. The first is the baseline for speedups.
 * @returns One row per planner and query, a summary per planner, and any scenario mismatches.
 * @throws RoadspanError if labels repeat, an option is invalid, or too few random queries are solvable.
 */
export async function benchPlanners(
  world: PlanarWorld,
  entries: readonly BenchEntry[],
  options: BenchOptions = {},
): Promise<BenchResult> {
  checkArguments(world, entries, options);
  const { seed = 1, timeLimit, shard, drawFrom = entries[0].label } = options;
  const count = options.queries?.length ?? options.count ?? 100;
  checkLimit('runs from these planners and queries', count * entries.length, MAX_RUNS);
  if (shard) checkShardCount(shard, count, 'queries');
  // Shards are interleaved rather than contiguous, because scenarios are sorted by length.
  const queryIndices = Array.from({ length: count }, (_, query) => query).filter(
    (query) => shard === undefined || query % shard.count === shard.index - 1,
  );

  let queries = options.queries ?? [];
  const measurePlanner = async ({ label, build }: BenchEntry): Promise<PlannerMeasurement> => {
    const control = createLabeledControl(options, label);
    const planner = await build({ ...control, ...pickDrivingOptions(options) });
    if (queries.length === 0) queries = sampleQueries(world, planner, count, seed, control);
    const shardQueries = queryIndices.map((query) => queries[query]);
    const measurePath =
      (options.figures ?? shouldMeasureByDefault(planner)) ? createPathMeasurer(world, planner) : undefined;
    const results = timeQueries(planner, shardQueries, timeLimit, control, measurePath);
    // Copy only these fields: other stats may be lazy getters that retain the planner.
    const { vertices, edges, buildMs, bytes } = planner.stats;
    return { stats: { vertices, edges, buildMs, bytes }, traits: getPlannerTraits(planner), results };
  };
  const measured: PlannerMeasurement[] = [];
  const samplerIndex = entries.findIndex(({ label }) => label === drawFrom);
  for (const plannerIndex of new Set([samplerIndex, ...entries.keys()]))
    measured[plannerIndex] = await measurePlanner(entries[plannerIndex]);

  const planners = describePlanners(entries, measured, isScenarioApplicable(world, queries));
  const settings: BenchSettings = {
    queries: count,
    ...(options.queries === undefined && { seed }),
    ...(timeLimit !== undefined && { timeLimit }),
    planners,
    ...pickDrivingOptions(options),
  };
  const rows = queryIndices.flatMap((query, indexInShard) =>
    createQueryRows(query, queries[query], indexInShard, planners, measured),
  );
  const result = summarizeBench(settings, rows);
  if (shard === undefined) return result;
  const inputs = { world: computeFingerprint(world), queryList: computeFingerprint(queries) };
  return { ...result, shard: { index: shard.index, count: shard.count, runs: count * entries.length, inputs } };
}

function checkArguments(world: PlanarWorld, entries: readonly BenchEntry[], options: BenchOptions): void {
  checkPlanarWorld(world);
  validateEntries(entries, 'planners');
  validateOptions('bench', options, benchOptionSchema);
  const throwInvalidArgument = (message: string): never => {
    throw new RoadspanError('invalid-argument', message);
  };
  const labels = entries.map(({ label }) => label);
  const duplicate = labels.find((label, plannerIndex) => labels.indexOf(label) !== plannerIndex);
  if (duplicate !== undefined) throwInvalidArgument(`the planner ${describeValue(duplicate)} is listed twice`);
  if (!labels.includes(options.drawFrom ?? labels[0]))
    throwInvalidArgument(`\`drawFrom\` must be one of ${labels.join(', ')}`);
  if (options.queries === undefined) return;
  for (const name of ['count', 'seed', 'drawFrom'] as const) {
    if (options[name] !== undefined)
      throwInvalidArgument(`\`${name}\` is for random queries, and has no effect with \`queries\``);
  }
  for (const [index, { start, goal }] of options.queries.entries()) {
    validatePose(start, `queries[${index}].start`);
    validatePose(goal, `queries[${index}].goal`);
  }
}

function describePlanners(
  entries: readonly BenchEntry[],
  measured: readonly PlannerMeasurement[],
  hasScenario: boolean,
): BenchedPlanner[] {
  const traitsByLabel = new Map(entries.map(({ label }, plannerIndex) => [label, measured[plannerIndex].traits]));
  return entries.map(({ label, options = {} }, plannerIndex) => {
    const { traits, stats } = measured[plannerIndex];
    const { vertices, edges, bytes } = stats;
    const reference = chooseReference(traits, traitsByLabel, hasScenario);
    return { planner: label, options, guarantee: traits.guarantee, ...reference, vertices, edges, bytes };
  });
}

/** `indexInShard` is the query's index among those that this shard ran. */
function createQueryRows(
  query: number,
  { start, goal, line, optimalLength }: BenchQuery,
  indexInShard: number,
  planners: readonly BenchedPlanner[],
  measured: readonly PlannerMeasurement[],
): BenchRow[] {
  const costs = new Map(
    planners.map(({ planner }, plannerIndex) => [planner, measured[plannerIndex].results[indexInShard].cost]),
  );
  return planners.map(({ planner, reference, referencePlanner = planner }, plannerIndex) => {
    const { results, stats, traits } = measured[plannerIndex];
    const { status, length, cost, expanded, metrics, ...times } = results[indexInShard];
    const comparableCosts = measured.flatMap((other) =>
      other.traits.costModelKey === traits.costModelKey ? (other.results[indexInShard].cost ?? []) : [],
    );
    const referenceCost =
      {
        scenario: optimalLength,
        planner: costs.get(referencePlanner),
        best: comparableCosts.length === 0 ? null : Math.min(...comparableCosts),
      }[reference] ?? null;
    // A scenario's rounding would otherwise show as an excess on its shortest queries.
    const isExact = reference === 'scenario' && cost !== null && matchesScenario({ status, cost, referenceCost });
    return {
      run: query * planners.length + plannerIndex,
      query,
      line: line ?? null,
      planner,
      ...{ x0: start.x, y0: start.y, theta0: start.theta ?? null, x1: goal.x, y1: goal.y, theta1: goal.theta ?? null },
      ...{
        status,
        length,
        cost,
        referenceCost,
        costRatio: isExact ? 1 : computeCostRatio(cost, referenceCost),
        expanded,
      },
      ...times,
      buildMs: stats.buildMs,
      bytes: stats.bytes,
      ...metrics,
    };
  });
}

function computeCostRatio(cost: number | null, reference: number | null): number | null {
  if (cost === null || reference === null) return null;
  if (cost === reference) return 1;
  return reference > 0 && reference < Infinity ? cost / reference : null;
}
