// Formats query results as text, JSON Lines or CSV. The formatters are generators, so long batches stream.
import type { Path } from '../../core/path.js';
import type { Offset, PlanResult } from '../../core/result.js';
import type { Pose } from '../../geometry/pose.js';
import type { PathMetrics } from '../../trajectory/path-metrics.js';
import { formatCsvLine } from '../tables/csv.js';
import { formatSignificant } from '../text/number-format.js';

export interface TimedResult<PathType = Path> {
  readonly result: PlanResult<PathType>;
  readonly timeMs: number;
  /** The goal heading, if the planner ignores headings and the final rotation must be appended. */
  readonly endHeading?: number;
}

export type ExtraField = 'viaDistances' | 'reached' | 'previous';

/** Converts paths to lists of poses. */
export interface PathSampler<PathType = Path, State = Pose> {
  /** The keys of a pose, in the order for a table. */
  readonly columns: readonly string[];
  samplePoses(path: PathType, endHeading?: number): readonly State[];
  /** The duration in seconds. Defined if the poses are trajectory points. */
  computeDuration?(path: PathType, endHeading?: number): number;
  /** The fields of a result that the query's options add. A table has a column for each. */
  readonly extraFields?: readonly ExtraField[];
  /** Defined if path metrics are requested. */
  computeMetrics?(path: PathType, endHeading?: number): PathMetrics;
}

const METRIC_NAMES = ['cusps', 'reverseLength', 'turning', 'clearance'] as const;

type MeasuredPath = Pick<Path, 'length' | 'cost'>;

export function* formatResultsText<PathType extends MeasuredPath>(
  results: Iterable<TimedResult<PathType>>,
  sampler: PathSampler<PathType, object>,
  numbered: boolean,
): Generator<string> {
  let query = 0;
  for (const { result, timeMs, endHeading } of results) {
    const number = numbered ? `${query++}: ` : '';
    if (result.status !== 'solved') {
      yield `${number}${result.status}: ${result.reason}\n`;
      continue;
    }
    const [length, cost] = [result.path.length, result.path.cost].map((value) => formatSignificant(value));
    const duration = sampler.computeDuration?.(result.path, endHeading);
    const details = [
      `length ${length}`,
      cost !== length && `cost ${cost}`,
      duration !== undefined && `${formatSignificant(duration, 4)} s to drive`,
      describeOffset('begins', result.startOffset, 'start'),
      describeOffset('ends', result.goalOffset, 'goal'),
      result.margin !== undefined && `margin reduced to ${formatSignificant(result.margin, 3)}`,
      result.reached === 'closest' && 'as near as it can get',
      result.viaDistances?.length &&
        `via at ${result.viaDistances.map((distance) => formatSignificant(distance, 4)).join(' and ')}`,
      result.previous && `previous path ${result.previous}`,
      `in ${formatSignificant(timeMs, 3)} ms`,
    ];
    const metrics = sampler.computeMetrics?.(result.path, endHeading);
    yield `${number}solved: ${details.filter(Boolean).join(', ')}${metrics ? `; ${formatPathMetrics(metrics)}` : ''}\n`;
  }
}

export function formatPathMetrics({ cusps, reverseLength, turning, clearance }: PathMetrics): string {
  const formatValue = (value: number): string => formatSignificant(value, 3);
  const gears = `${cusps} gear change${cusps === 1 ? '' : 's'}`;
  return `${gears}, ${formatValue(reverseLength)} in reverse, turning ${formatValue(turning)} rad, clearance ${formatValue(clearance)}`;
}

function describeOffset(verb: string, { distance, heading }: Offset, endpoint: string): string | false {
  const parts = [
    distance > 1e-9 && formatSignificant(distance, 3),
    heading > 1e-9 && `${formatSignificant(heading, 3)} rad`,
  ].filter(Boolean);
  return parts.length > 0 && `${verb} ${parts.join(' and ')} off the ${endpoint}`;
}

/** Yields one JSON object per line. */
export function* formatResultsJson<PathType extends MeasuredPath>(
  results: Iterable<TimedResult<PathType>>,
  sampler: PathSampler<PathType, object>,
  includePoses: boolean,
): Generator<string> {
  for (const timedResult of results) yield `${JSON.stringify(toResultFields(timedResult, sampler, includePoses))}\n`;
}

/** Returns the JSON fields of a result. `JSON.stringify` omits those that are `undefined`. */
export function toResultFields<PathType extends MeasuredPath>(
  { result, timeMs, endHeading }: TimedResult<PathType>,
  sampler: PathSampler<PathType, object>,
  includePoses: boolean,
): object {
  const { status, ...details } = result;
  const path = result.status === 'solved' ? result.path : undefined;
  const summary = {
    status,
    length: path?.length ?? null,
    cost: path?.cost ?? null,
    timeMs,
    duration: path && sampler.computeDuration?.(path, endHeading),
  };
  const poses = includePoses ? (path ? sampler.samplePoses(path, endHeading) : []) : undefined;
  const { cusps, reverseLength, turning, clearance } = (path && sampler.computeMetrics?.(path, endHeading)) ?? {};
  return { ...summary, ...details, path: undefined, poses, cusps, reverseLength, turning, clearance };
}

/** Yields one row per pose. In a batch, the first column is the 0-based query index; an unsolved query has no rows. */
export function* formatPosesCsv<PathType>(
  results: Iterable<TimedResult<PathType>>,
  sampler: PathSampler<PathType, object>,
  numbered: boolean,
): Generator<string> {
  yield formatCsvLine([...(numbered ? ['query'] : []), ...sampler.columns]);
  let query = 0;
  for (const { result, endHeading } of results) {
    for (const pose of result.status === 'solved' ? sampler.samplePoses(result.path, endHeading) : []) {
      yield formatCsvLine([
        ...(numbered ? [query] : []),
        ...sampler.columns.map((key) => (pose as Record<string, number>)[key]),
      ]);
    }
    query++;
  }
}

/** Yields one row per query. */
export function* formatResultsCsv<PathType extends MeasuredPath>(
  results: Iterable<TimedResult<PathType>>,
  sampler: PathSampler<PathType, object>,
): Generator<string> {
  const { extraFields = [] } = sampler;
  const extraColumns = [
    ...(sampler.computeMetrics ? METRIC_NAMES : []),
    ...(sampler.computeDuration ? ['duration'] : []),
    ...extraFields,
  ];
  yield formatCsvLine(['query', 'status', 'length', 'cost', 'timeMs', 'reason', ...extraColumns]);
  let query = 0;
  for (const { result, timeMs, endHeading } of results) {
    if (result.status !== 'solved') {
      yield formatCsvLine([query++, result.status, null, null, timeMs, result.reason, ...extraColumns.map(() => null)]);
      continue;
    }
    const cells = [query++, result.status, result.path.length, result.path.cost, timeMs, null];
    const metrics = sampler.computeMetrics?.(result.path, endHeading);
    if (metrics) cells.push(...METRIC_NAMES.map((name) => metrics[name]));
    if (sampler.computeDuration) cells.push(sampler.computeDuration(result.path, endHeading));
    yield formatCsvLine([...cells, ...extraFields.map((name) => [result[name]].flat().join(' '))]);
  }
}
