// Merges the shards of a benchmark into the complete result.
import { BENCH_METRICS, type BenchResult, type BenchRow, type BenchSettings } from '../bench/bench-result.js';
import { describeValue, RoadspanError, type ErrorSource } from '../../core/errors.js';
import { validateOptions, isFiniteNumber, isRecord } from '../../core/options.js';
import { validateRobotShape } from '../../robot/robot.js';
import type { SavedShard, ShardCell } from './shard.js';
import { summarizeBench } from '../bench/bench-summary.js';
import { compareOptionSchema, createComparison, type Comparison, type ComparisonSettings } from '../compare/compare.js';
import type { ComparisonRow } from '../compare/measure-runs.js';

/** A cell validator for each column, in the order of a row's keys. */
type Columns<Row> = { readonly [Name in keyof Row]-?: (cell: ShardCell) => boolean };

const isNumber = (cell: ShardCell): boolean => typeof cell === 'number';
const isNumberOrEmpty = (cell: ShardCell): boolean => typeof cell !== 'string';
const isNonEmpty = (cell: ShardCell): boolean => cell !== null;

const COMPARISON_COLUMNS: Columns<ComparisonRow> = {
  ...{ run: isNumber, seed: isNumber, spanner: isNonEmpty, stretch: isNumber, guarantee: isNumber },
  ...{ vertices: isNumber, edges: isNumber, edgeShare: isNumber, collisionChecks: isNumber, checksSaved: isNumber },
  ...{ bytes: isNumber, buildMs: isNumber, queryMs: isNumberOrEmpty },
  ...{ pairs: isNumber, nearPairs: isNumber, disconnectedPairs: isNumber },
  ...{ meanStretch: isNumberOrEmpty, p95Stretch: isNumberOrEmpty, worstStretch: isNumberOrEmpty },
};

const BENCH_COLUMNS: Columns<BenchRow> = {
  ...{ run: isNumber, query: isNumber, line: isNumberOrEmpty, planner: isNonEmpty },
  ...{ x0: isNumber, y0: isNumber, theta0: isNumberOrEmpty, x1: isNumber, y1: isNumber, theta1: isNumberOrEmpty },
  ...{ status: isNonEmpty, length: isNumberOrEmpty, cost: isNumberOrEmpty },
  ...{ referenceCost: isNumberOrEmpty, costRatio: isNumberOrEmpty, expanded: isNumberOrEmpty },
  ...{ queryMs: isNumber, connectMs: isNumberOrEmpty, searchMs: isNumberOrEmpty, refineMs: isNumberOrEmpty },
  ...{ buildMs: isNumber, bytes: isNumber },
  ...{ cusps: isNumberOrEmpty, reverseLength: isNumberOrEmpty, turning: isNumberOrEmpty },
  ...{ clearance: isNumberOrEmpty, duration: isNumberOrEmpty },
};

/** Columns that older shard files lack. */
const OPTIONAL_COLUMNS: readonly string[] = BENCH_METRICS;

const MAX_LISTED_MISSING = 10;

export function mergeComparisons(shards: readonly SavedShard[]): Comparison {
  const rows = joinRows(shards, COMPARISON_COLUMNS);
  const [{ settings, file }] = shards;
  if (!Array.isArray(settings.seeds))
    throwMergeError('the settings do not list the seeds; run the shard again', { file });
  try {
    validateOptions('compare', settings, { ...compareOptionSchema, robot: validateRobotShape });
  } catch (error) {
    throwMergeError(`the settings are damaged: ${(error as Error).message}`, { file });
  }
  return createComparison(settings as unknown as ComparisonSettings, rows);
}

export function mergeBenchResults(shards: readonly SavedShard[]): BenchResult {
  const rows = joinRows(shards, BENCH_COLUMNS);
  const [{ settings, file }] = shards;
  const { planners } = settings;
  if (!Array.isArray(planners) || planners.length === 0 || !planners.every(isBenchedPlanner)) {
    throwMergeError('the settings do not list the planners; run the shard again', { file });
  }
  return summarizeBench(settings as unknown as BenchSettings, rows);
}

function isBenchedPlanner(value: unknown): boolean {
  if (!isRecord(value) || !isRecord(value.options) || typeof value.planner !== 'string') return false;
  return [value.vertices, value.edges, value.bytes].every(isFiniteNumber);
}

/** Returns the rows in run order. Throws unless every run appears exactly once. */
function joinRows<Row>(shards: readonly SavedShard[], columns: Columns<Row>): Row[] {
  checkSameBenchmark(shards);
  checkComplete(shards);
  const [{ runs }] = shards;
  const rowByRun = new Map<number, Row>();
  for (const { file, rows } of shards) {
    for (const { line, cells } of rows) {
      const row: Record<string, ShardCell> = {};
      for (const [name, isValid] of Object.entries<(cell: ShardCell) => boolean>(columns)) {
        const { [name.toLowerCase()]: cell = OPTIONAL_COLUMNS.includes(name) ? null : undefined } = cells;
        if (cell === undefined) throwMergeError(`the column "${name}" is missing`, { file });
        if (!isValid(cell)) throwMergeError(`"${name}" cannot be ${describeValue(cell ?? '')}`, { file, line });
        row[name] = cell;
      }
      const run = row.run as number;
      if (!Number.isInteger(run) || run < 0 || run >= runs) {
        throwMergeError(`there is no run ${run} in a study of ${runs} runs`, { file, line });
      }
      if (rowByRun.has(run)) throwMergeError(`run ${run} appears a second time`, { file, line });
      rowByRun.set(run, row as Row);
    }
  }
  if (rowByRun.size < runs) {
    throwMergeError(`the shards hold only ${rowByRun.size} of the ${runs} runs; a file was cut short or has lost rows`);
  }
  return Array.from({ length: runs }, (_, run) => rowByRun.get(run) as Row);
}

function checkSameBenchmark([first, ...others]: readonly SavedShard[]): void {
  const getMetadata = ({ study, count, inputs, settings, runs }: SavedShard): Record<string, unknown> => ({
    command: study,
    'number of shards': count,
    // Compare the world first, since a different world also changes the built planners.
    world: inputs.world,
    ...settings,
    ...inputs,
    'number of runs': runs,
  });
  const expected = getMetadata(first);
  for (const other of others) {
    const actual = getMetadata(other);
    const differing = Object.keys({ ...expected, ...actual }).find(
      (name) => JSON.stringify(expected[name]) !== JSON.stringify(actual[name]),
    );
    if (differing === undefined) continue;
    throwMergeError(`this shard is from another study than ${first.file}: they differ in ${describeValue(differing)}`, {
      file: other.file,
    });
  }
}

function checkComplete(shards: readonly SavedShard[]): void {
  const [{ count }] = shards;
  const fileByIndex = new Map<number, string>();
  for (const { index, file } of shards) {
    const earlier = fileByIndex.get(index);
    if (earlier !== undefined)
      throwMergeError(`shard ${index}/${count} is given twice, here and as ${earlier}`, { file });
    fileByIndex.set(index, file);
  }
  const missing: number[] = [];
  for (let index = 1; index <= count && missing.length < MAX_LISTED_MISSING; index++) {
    if (!fileByIndex.has(index)) missing.push(index);
  }
  if (missing.length === 0) return;
  const omittedCount = count - shards.length - missing.length;
  const list = missing.join(', ') + (omittedCount > 0 ? ` and ${omittedCount} more` : '');
  throwMergeError(
    `${missing.length === 1 ? `shard ${list} of ${count} is` : `shards ${list} of ${count} are`} missing`,
  );
}

function throwMergeError(message: string, source?: ErrorSource): never {
  throw new RoadspanError(source ? 'invalid-file' : 'invalid-argument', message, source);
}
