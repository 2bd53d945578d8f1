// Builds and measures a list of runs, in any space, holding one roadmap at a time.
import { describeNumber } from '../../core/errors.js';
import type { Planner, PlannerGraph } from '../../core/planner.js';
import { reportProgress, type BuildControl } from '../../core/progress.js';
import type { SpannerMetrics } from './spanner-metrics.js';
import type { RoadmapOptions, RoadmapStats } from '../../planners/roadmap/prm-options.js';
import type { SpannerName } from '../../planners/roadmap/spanners/spanner.js';
import { createLabeledControl } from '../labeled-progress.js';
import { SPANNERS_WITH_RADII } from '../../planners/roadmap/spanners/create.js';
import type { Run } from './runs.js';
import { samplePairs, measureStretch, type PairGroup } from './stretch.js';

export interface MeasuredRoadmap<State> extends Planner<State, unknown> {
  readonly stats: RoadmapStats;
}

/** Builds roadmaps for one world and state space. */
export interface RoadmapBuilder<State> {
  /** The same seed must produce the same vertices for every spanner. */
  build(options: RoadmapOptions): MeasuredRoadmap<State>;
  /** Converts a graph vertex to a state for `plan`. */
  toState(vertex: readonly number[]): State;
}

export interface ComparisonRow extends Run, Omit<SpannerMetrics, keyof Run> {}

/** Called after each run. `graph` is not retained afterwards. */
export type RunCallback = (row: ComparisonRow, graph: PlannerGraph) => void;

export interface MeasurementOptions extends BuildControl {
  readonly samples: number;
  readonly pairs: number;
  readonly timedQueries: number;
  readonly radii?: RoadmapOptions['radii'];
  readonly onRun?: RunCallback;
}

/** The data retained from a seed's unsparsified roadmap. */
interface Baseline<State> {
  readonly stats: RoadmapStats;
  readonly groups: readonly PairGroup[];
  readonly queries: readonly (readonly [start: State, goal: State])[];
}

const WARM_UP_SAMPLES = 600;
const WARM_UP_PAIRS = 100;
const QUERY_PASSES = 3;

/** `runs` may be any subset of a sweep. A baseline roadmap that is needed but not listed is built and not reported. */
export function measureRuns<State>(
  builder: RoadmapBuilder<State>,
  runs: readonly Run[],
  measurement: MeasurementOptions,
): ComparisonRow[] {
  warmUpRuns(builder, runs, measurement);
  const rows: ComparisonRow[] = [];
  let baseline: Baseline<State> | undefined;
  for (const [index, run] of runs.entries()) {
    if (run.seed !== runs[index - 1]?.seed) baseline = undefined;
    const name = run.spanner === 'none' ? 'no spanner' : `${run.spanner} ${describeNumber(run.stretch)}`;
    const control = createLabeledControl(measurement, `run ${index + 1} of ${runs.length}, ${name}`);
    const measured = measureRun(builder, run, { ...measurement, ...control }, baseline);
    baseline = measured.baseline;
    rows.push(measured.row);
  }
  return rows;
}

/** Fails early on any invalid option combination, and JIT-compiles the code to be timed. */
function warmUpRuns<State>(
  builder: RoadmapBuilder<State>,
  runs: readonly Run[],
  measurement: MeasurementOptions,
): void {
  const { radii, signal } = measurement;
  for (const run of new Map(runs.map((run) => [`${run.spanner} ${run.stretch}`, run])).values()) {
    builder.build(createRoadmapOptions(run, { samples: 1, radii, signal }));
  }
  const warmUpOptions: MeasurementOptions = {
    ...createLabeledControl(measurement, 'warming up'),
    samples: Math.min(measurement.samples, WARM_UP_SAMPLES),
    pairs: WARM_UP_PAIRS,
    timedQueries: Math.min(measurement.timedQueries, WARM_UP_PAIRS),
    radii,
  };
  let baseline: Baseline<State> | undefined;
  for (const run of new Map(runs.map((run) => [run.spanner, run])).values()) {
    ({ baseline } = measureRun(builder, { ...run, seed: runs[0].seed }, warmUpOptions, baseline));
  }
}

function measureRun<State>(
  builder: RoadmapBuilder<State>,
  run: Run,
  measurement: MeasurementOptions,
  cachedBaseline: Baseline<State> | undefined,
): { row: ComparisonRow; baseline: Baseline<State> } {
  const buildRoadmap = (spanner: SpannerName): MeasuredRoadmap<State> =>
    builder.build(createRoadmapOptions({ ...run, spanner }, measurement));
  const fullRoadmap = run.spanner === 'none' ? buildRoadmap('none') : undefined;
  const baseline =
    cachedBaseline ?? computeBaseline(builder, fullRoadmap ?? buildRoadmap('none'), run.seed, measurement);
  const roadmap = fullRoadmap ?? buildRoadmap(run.spanner);
  const { stats, guarantee } = roadmap;
  const graph = roadmap.graph();
  const computeFraction = (part: number, total: number): number => (total === 0 ? 1 : part / total);
  const row: ComparisonRow = {
    ...run,
    guarantee: guarantee.kind === 'stretch' ? guarantee.stretch : run.stretch,
    vertices: stats.vertices,
    edges: stats.edges,
    edgeShare: computeFraction(stats.edges, baseline.stats.edges),
    collisionChecks: stats.collisionChecks,
    checksSaved: 1 - computeFraction(stats.collisionChecks, baseline.stats.collisionChecks),
    bytes: stats.bytes,
    buildMs: stats.buildMs,
    queryMs: measureMeanQueryMs(roadmap, baseline.queries, measurement),
    ...measureStretch(graph, baseline.groups, (done, total) =>
      reportProgress(measurement, 'measuring stretch', done, total),
    ),
  };
  measurement.onRun?.(row, graph);
  return { row, baseline };
}

function computeBaseline<State>(
  builder: RoadmapBuilder<State>,
  fullRoadmap: MeasuredRoadmap<State>,
  seed: number,
  measurement: MeasurementOptions,
): Baseline<State> {
  const graph = fullRoadmap.graph();
  const groups = samplePairs(graph, measurement.pairs, seed, (done, total) =>
    reportProgress(measurement, 'choosing pairs', done, total),
  );
  const usable = groups.filter((group) => group.randomTargetCount > 0);
  const queries = Array.from({ length: usable.length === 0 ? 0 : measurement.timedQueries }, (_, index) => {
    const { source, targets, randomTargetCount } = usable[index % usable.length];
    const target = targets[Math.floor(index / usable.length) % randomTargetCount];
    return [builder.toState(graph.vertex(source)), builder.toState(graph.vertex(target))] as const;
  });
  return { stats: { ...fullRoadmap.stats }, groups, queries };
}

function measureMeanQueryMs<State>(
  roadmap: MeasuredRoadmap<State>,
  queries: Baseline<State>['queries'],
  control: BuildControl,
): number | null {
  if (queries.length === 0) return null;
  const options = { smooth: false };
  // Use each query's minimum time, which excludes JIT compilation, first allocations and system pauses.
  const minTimesMs = new Float64Array(queries.length).fill(Infinity);
  const total = QUERY_PASSES * queries.length;
  for (let done = 0; done < total; done++) {
    reportProgress(control, 'timing queries', done, total);
    const index = done % queries.length;
    const [start, goal] = queries[index];
    const startTime = performance.now();
    roadmap.plan(start, goal, options);
    minTimesMs[index] = Math.min(minTimesMs[index], performance.now() - startTime);
  }
  return minTimesMs.reduce((sum, ms) => sum + ms, 0) / queries.length;
}

function createRoadmapOptions({ seed, spanner, stretch }: Run, shared: RoadmapOptions): RoadmapOptions {
  const { samples, onProgress, signal } = shared;
  const radii = SPANNERS_WITH_RADII.includes(spanner) ? shared.radii : undefined;
  return { samples, seed, spanner, stretch: spanner === 'none' ? undefined : stretch, radii, onProgress, signal };
}
