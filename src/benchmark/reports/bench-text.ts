// A benchmark of planners as a table, as CSV and as JSON.
import {
  BENCH_METRICS,
  SCENARIO_TOLERANCE,
  type BenchResult,
  type BenchRow,
  type BenchSummary,
} from '../bench/bench-result.js';
import { isRecord, createValidator } from '../../core/options.js';
import { formatBytes, formatCount, formatFixed, formatSignificant } from '../../io/text/number-format.js';
import { sanitizeText } from '../../io/text/markup.js';
import { getShardNotes, formatResultCsv, formatResultJson } from './result-files.js';
import { formatTextTable, type TableColumn } from '../../io/text/text-table.js';

export const validateBenchResult = createValidator(
  'what benchPlanners resolves to',
  (value) => isRecord(value) && [value.rows, value.summary, value.mismatches].every(Array.isArray),
);

const CSV_COLUMNS: readonly (keyof BenchRow)[] = [
  ...(['run', 'query', 'line', 'planner', 'x0', 'y0', 'theta0', 'x1', 'y1', 'theta1'] as const),
  ...(['status', 'length', 'cost', 'referenceCost', 'costRatio', 'expanded'] as const),
  ...(['queryMs', 'connectMs', 'searchMs', 'refineMs', 'buildMs', 'bytes'] as const),
  ...BENCH_METRICS,
];
const METRIC_HEADINGS = {
  cusps: 'cusps',
  reverseLength: 'reverse',
  turning: 'turning',
  clearance: 'clearance',
  duration: 'drive s',
};
const MAX_LISTED_MISMATCHES = 20;

/**
 * Formats a text table with one row per planner, followed by notes and any scenario mismatches.
 * @param result The result of `benchPlanners`.
 */
export function benchTable(result: BenchResult): string {
  validateBenchResult(result, 'result');
  const notes = [...getBenchNotes(result), ...formatMismatches(result)].map((note) => `${sanitizeText(note)}\n`);
  return `${formatTextTable(createColumns(result.summary), result.summary)}\n${notes.join('')}`;
}

/** Formats a benchmark as CSV with one row per planner and query, at full precision. */
export function formatBenchCsv(result: BenchResult): string {
  validateBenchResult(result, 'result');
  return formatResultCsv('bench', CSV_COLUMNS, result);
}

/** Formats a benchmark as JSON, omitting `rows`, which may number millions. */
export function formatBenchJson(result: BenchResult): string {
  validateBenchResult(result, 'result');
  return formatResultJson({ ...result, rows: undefined });
}

export function formatMismatches({ mismatches }: BenchResult): string[] {
  const lines = mismatches
    .slice(0, MAX_LISTED_MISMATCHES)
    .map(({ planner, query, line, status, cost, referenceCost }) => {
      const location = line === null ? `query ${query}` : `line ${line}`;
      const actual = cost === null ? status : formatSignificant(cost, 8);
      const expected =
        referenceCost === null || referenceCost === Infinity ? 'no path' : formatSignificant(referenceCost, 12);
      return `mismatch at ${location}: ${planner} gives ${actual}, but the scenario has ${expected}`;
    });
  const omittedCount = mismatches.length - lines.length;
  return omittedCount > 0
    ? [...lines, `and ${formatCount(omittedCount)} more mismatches, which the JSON format lists`]
    : lines;
}

function createColumns(summary: readonly BenchSummary[]): TableColumn<BenchSummary>[] {
  const [unit, perMs] = summary.some(({ queryMs }) => queryMs < 0.1) ? ['µs', 1000] : ['ms', 1];
  const formatTime = (ms: number | null): string => (ms === null ? '-' : formatMetric(ms * perMs));
  const phases = (['connect', 'search', 'refine'] as const).map((phase): TableColumn<BenchSummary> => ({
    heading: phase,
    formatCell: (row) => formatTime(row[`${phase}Ms`]),
  }));
  const matched: TableColumn<BenchSummary> = {
    heading: 'matched',
    formatCell: (row) => (row.matched === null ? '-' : formatCount(row.matched)),
  };
  return [
    { heading: 'planner', align: 'left', formatCell: (row) => row.planner },
    { heading: 'build ms', formatCell: (row) => formatMetric(row.buildMs) },
    { heading: 'memory', formatCell: (row) => formatBytes(row.bytes) },
    { heading: 'solved', formatCell: (row) => formatCount(row.solved) },
    ...(summary.some((row) => row.matched !== null) ? [matched] : []),
    { heading: `query ${unit}`, formatCell: (row) => formatTime(row.queryMs) },
    ...(summary.some((row) => row.searchMs !== null) ? phases : []),
    { heading: 'speed-up', formatCell: (row) => (row.speedUp === null ? '-' : `${formatMetric(row.speedUp)}×`) },
    { heading: 'mean cost', formatCell: (row) => formatFixed(row.meanCostRatio, 3) },
    { heading: 'worst', formatCell: (row) => formatFixed(row.worstCostRatio, 3) },
    { heading: 'against', align: 'left', formatCell: formatReference },
    ...BENCH_METRICS.filter((name) => summary.some((row) => typeof row[name] === 'number')).map(
      (name): TableColumn<BenchSummary> => ({
        heading: METRIC_HEADINGS[name],
        formatCell: (row) => (typeof row[name] === 'number' ? formatMetric(row[name]) : '-'),
      }),
    ),
  ];
}

function formatReference({ reference, referencePlanner }: BenchSummary): string {
  return referencePlanner ?? (reference === 'best' ? 'best found' : 'scenario');
}

/** Three significant digits, or all digits of the integer part. */
function formatMetric(value: number): string {
  return value >= 99.95 ? formatCount(value) : value < 0.001 ? value.toFixed(3) : value.toPrecision(3);
}

function getBenchNotes({ settings: { seed }, summary, shard }: BenchResult): string[] {
  const [{ queries, planner: first }] = summary;
  const noun = queries === 1 ? 'query' : 'queries';
  const queryDescription = `${formatCount(queries)} ${seed === undefined ? noun : `random ${noun} of seed ${seed}`}`;
  const notes = [
    `${queryDescription}. Times are means, and the speed-up is over ${first}.`,
    'mean cost, worst: the cost of a path over the one named under "against".',
  ];
  if (summary.some((row) => row.reference === 'best')) {
    notes.push('best found: the least cost that any planner here found for the query, which need not be optimal.');
  }
  if (summary.some((row) => row.matched !== null)) {
    notes.push(`matched: answers within ${SCENARIO_TOLERANCE} of the scenario's length.`);
  }
  if (summary.some((row) => typeof row.cusps === 'number')) {
    notes.push(
      'cusps and after: means of gear changes, length in reverse, radians turned and the minimum clearance of a path.',
    );
  }
  if (summary.some((row) => row.solved < row.queries)) {
    notes.push('Unsolved queries count toward the times, but not the costs.');
  }
  return [...notes, ...getShardNotes(shard)];
}
