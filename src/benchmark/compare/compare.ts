// Compares roadmap density with stretch: builds every spanner at every stretch bound over the same samples.
import {
  createMinValidator,
  validateFunction,
  validateOptions,
  createIntegerValidator,
  createValidator,
  type Validator,
  type Schema,
} from '../../core/options.js';
import type { Shard, ShardRecord } from '../shards/shard.js';
import type { PoseInput } from '../../geometry/pose.js';
import { drivingSchema } from '../../robot/driving-options.js';
import { isMeshWorld } from '../../planners/spaces/mesh-hook.js';
import {
  prmOptionSchema,
  type AnyPrmOptions,
  type PrmOptions,
  type SpaceName,
} from '../../planners/roadmap/prm-options.js';
import { createPrm } from '../../planners/roadmap/prm.js';
import type { SpannerName } from '../../planners/roadmap/spanners/spanner.js';
import type { World } from '../../world/any-world.js';
import type { Robot } from '../../robot/robot.js';
import type { CostOptions, Vehicle } from '../../robot/vehicle.js';
import { pickDrivingOptions } from '../planner-vehicle.js';
import { measureRuns, type ComparisonRow, type RoadmapBuilder, type RunCallback } from './measure-runs.js';
import { recommendRoadmap, type Recommendation } from './recommend.js';
import { listRuns, getShardRuns, type Sweep } from './runs.js';
import { computeFingerprint, validateShard } from '../shards/shards.js';
import { summarizeRuns, type ComparisonSummary } from './summary.js';

export interface CompareOptions
  extends Omit<AnyPrmOptions, 'spanner' | 'stretch' | 'seed' | 'smooth' | 'exactEnds'>, CostOptions, Sweep {
  /** With a vehicle or a cost option, stretch is measured in cost instead of length. */
  readonly vehicle?: Vehicle;
  /** Free samples in each roadmap. Default 5,000, or 2,000 for `se3`, `dubins` and `reeds-shepp`. */
  readonly samples?: number;
  /** Random pairs of vertices on which stretch is measured. Default 2,500. */
  readonly pairs?: number;
  /** Queries timed on each roadmap. Default 100. */
  readonly timedQueries?: number;
  /** The maximum mean stretch of the recommended roadmap. Default 1.05. */
  readonly maxMeanStretch?: number;
  readonly onRun?: RunCallback;
  /** Runs only this part of the sweep. */
  readonly shard?: Shard;
}

/** The resolved options. Those that the space or the spanners do not use are omitted. */
export interface ComparisonSettings extends CostOptions {
  readonly vehicle?: Vehicle;
  readonly space: SpaceName;
  readonly turningRadius?: number;
  readonly rotationWeight?: number;
  readonly checkStep?: number;
  readonly robot?: Robot;
  readonly samples: number;
  readonly spanners: readonly SpannerName[];
  readonly radii?: PrmOptions['radii'];
  readonly seeds: readonly number[];
  readonly pairs: number;
  readonly timedQueries: number;
  readonly maxMeanStretch?: number;
}

/** Plain data. Only the times differ between two comparisons with the same options. */
export interface Comparison {
  readonly settings: ComparisonSettings;
  /** One for each run, in the order of the sweep. */
  readonly rows: readonly ComparisonRow[];
  /** One for each spanner and stretch. */
  readonly summary: readonly ComparisonSummary[];
  /** Undefined for a shard. */
  readonly recommendation?: Recommendation;
  readonly shard?: ShardRecord;
}

const DEFAULT_SAMPLES: Readonly<Record<SpaceName, number>> = {
  r2: 5_000,
  se2: 5_000,
  se3: 2_000,
  dubins: 2_000,
  'reeds-shepp': 2_000,
};

export const compareOptionSchema: Schema<CompareOptions> = {
  ...drivingSchema,
  space: prmOptionSchema.space,
  turningRadius: prmOptionSchema.turningRadius,
  rotationWeight: prmOptionSchema.rotationWeight,
  checkStep: prmOptionSchema.checkStep,
  robot: prmOptionSchema.robot,
  samples: prmOptionSchema.samples,
  radii: prmOptionSchema.radii,
  spanners: createListValidator(prmOptionSchema.spanner),
  stretches: createListValidator(prmOptionSchema.stretch),
  seeds: createListValidator(prmOptionSchema.seed),
  pairs: createIntegerValidator(1, 1_000_000),
  timedQueries: createIntegerValidator(0, 1_000_000),
  maxMeanStretch: createMinValidator(1),
  onProgress: prmOptionSchema.onProgress,
  signal: prmOptionSchema.signal,
  onRun: validateFunction,
  shard: validateShard,
};

/**
 * Builds a roadmap for each seed, spanner and stretch bound, and measures it against the unsparsified roadmap.
 * @returns One row per roadmap, a summary over the seeds, and a recommendation.
 * @throws RoadspanError if an option is invalid or `signal` aborts.
 */
export function compareSpanners(world: World, options: CompareOptions = {}): Comparison {
  validateOptions('compare', options, compareOptionSchema);
  const { turningRadius, rotationWeight, checkStep, radii, pairs = 2_500, timedQueries = 100, shard } = options;
  const requestedSpace = isMeshWorld(world) || options.vehicle ? options.space : (options.space ?? 'r2');
  const shared = {
    space: requestedSpace,
    turningRadius,
    rotationWeight,
    checkStep,
    robot: options.robot,
    ...pickDrivingOptions(options),
  };
  // A one-sample roadmap resolves the space's defaults, and tells whether its graph is directed.
  const probe = createPrm(world, { ...shared, samples: 1, spanner: 'none', signal: options.signal });
  const { space } = probe.options;
  const { samples = DEFAULT_SAMPLES[space] } = options;
  const builder: RoadmapBuilder<PoseInput> = {
    build: (runOptions) => createPrm(world, { ...shared, ...runOptions }),
    toState:
      space === 'se3'
        ? ([x, y, z, qx, qy, qz, qw]) => ({ x, y, z, qx, qy, qz, qw })
        : ([x, y, theta]) => ({ x, y, theta }),
  };
  const runs = listRuns(options, probe.graph().directed);
  const rows = measureRuns(builder, shard ? getShardRuns(runs, shard) : runs, {
    ...options,
    samples,
    pairs,
    timedQueries,
  });
  const settings: ComparisonSettings = {
    space,
    ...('turningRadius' in probe.options && { turningRadius: probe.options.turningRadius }),
    ...('rotationWeight' in probe.options && { rotationWeight: probe.options.rotationWeight }),
    ...('robot' in probe.options ? { robot: probe.options.robot } : { checkStep: probe.options.checkStep }),
    ...pickDrivingOptions(probe.options),
    samples,
    spanners: [...new Set(runs.map((run) => run.spanner))],
    ...(radii && { radii }),
    seeds: [...new Set(runs.map((run) => run.seed))],
    pairs,
    timedQueries,
    ...(options.maxMeanStretch && { maxMeanStretch: options.maxMeanStretch }),
  };
  if (shard === undefined) return createComparison(settings, rows);
  const inputs = { world: computeFingerprint(world), stretches: computeFingerprint(runs) };
  const record = { index: shard.index, count: shard.count, runs: runs.length, inputs };
  return { settings, rows, summary: summarizeRuns(rows), shard: record };
}

export function createComparison(settings: ComparisonSettings, rows: readonly ComparisonRow[]): Comparison {
  const summary = summarizeRuns(rows);
  const recommendation = recommendRoadmap(settings, summary);
  return { settings, rows, summary, ...(recommendation && { recommendation }) };
}

function createListValidator(validateEntry: Validator): Validator {
  const validateList = createValidator(
    'a list with at least one entry',
    (value) => Array.isArray(value) && value.length > 0,
  );
  return (value, name) => {
    validateList(value, name);
    for (const entry of value as unknown[]) validateEntry(entry, name);
  };
}
