// OMPL's benchmark log, which ompl_benchmark_statistics turns into a database for Planner Arena.
import type { BenchResult, BenchRow } from '../bench/bench-result.js';
import { describeNumber } from '../../core/errors.js';
import { validateOptions, validateString, type Schema } from '../../core/options.js';
import type { PlanStatus } from '../../core/result.js';
import { validateBenchResult } from './bench-text.js';
import { validateComparison, isBaseline, type ComparisonData, type RunMetrics } from './comparison-data.js';
import { sanitizeText } from '../../io/text/markup.js';

/** Provenance fields of the log. Each defaults to `unknown`. */
export interface OmplLogOptions {
  readonly experiment?: string;
  /** The roadspan version. */
  readonly version?: string;
  readonly host?: string;
  /** Formatted as `2030-01-31 23:59:59`. */
  readonly date?: string;
  readonly cpu?: string;
}

/** A per-run property: its name and type, and a getter for its value. */
type Property<Run> = readonly [declaration: string, valueOf: (run: Run) => number | null];

interface Experiment<Run> {
  readonly setup: object;
  readonly seed: number;
  readonly timeLimit: number;
  readonly totalMs: number;
  readonly planners: readonly { name: string; settings: object; runs: readonly Run[] }[];
  readonly properties: readonly Property<Run>[];
}

const omplLogSchema: Schema<OmplLogOptions> = {
  experiment: validateString,
  version: validateString,
  host: validateString,
  date: validateString,
  cpu: validateString,
};

// Uses OMPL's numbering, because all logs in a database share one status enum.
const STATUS_NAMES =
  'status|Unknown status|Invalid start|Invalid goal|Unrecognized goal type|Timeout|Approximate solution|Exact solution|Crash';
const STATUS_NUMBERS: Partial<Record<PlanStatus, number>> = {
  'start-blocked': 1,
  'goal-blocked': 2,
  timeout: 4,
  solved: 6,
};

const toSeconds = (ms: number | null): number | null => (ms === null ? null : ms / 1000);
const toMegabytes = (bytes: number): number => bytes / 2 ** 20;

/**
 * Formats `result` as an OMPL benchmark log, in which a run is one query.
 * @param options Provenance for the log's header.
 */
export function formatBenchOmplLog(result: BenchResult, options: OmplLogOptions = {}): string {
  validateBenchResult(result, 'result');
  const { settings, summary, rows } = result;
  const getPlannerSummary = (row: BenchRow): BenchResult['summary'][number] => summary[row.run % summary.length];
  return formatOmplLog<BenchRow>(options, {
    setup: settings,
    seed: settings.seed ?? 0,
    timeLimit: settings.timeLimit ?? 0,
    totalMs: summary.reduce((sum, { buildMs, queries, queryMs }) => sum + buildMs + queries * queryMs, 0),
    planners: summary.map((planner) => ({
      name: planner.planner,
      settings: planner.options,
      runs: rows.filter((row) => getPlannerSummary(row) === planner),
    })),
    properties: [
      ['time REAL', (row) => toSeconds(row.queryMs)],
      ['memory REAL', (row) => toMegabytes(row.bytes)],
      ['solved BOOLEAN', (row) => Number(row.status === 'solved')],
      ['status ENUM', (row) => STATUS_NUMBERS[row.status] ?? 0],
      ['solution length REAL', (row) => row.length],
      ['solution cost REAL', (row) => row.cost],
      ['cost ratio REAL', (row) => row.costRatio],
      ['graph states INTEGER', (row) => getPlannerSummary(row).vertices],
      ['graph motions INTEGER', (row) => getPlannerSummary(row).edges],
      ['expanded states INTEGER', (row) => row.expanded],
      ['build time REAL', (row) => toSeconds(row.buildMs)],
      ['connect time REAL', (row) => toSeconds(row.connectMs)],
      ['search time REAL', (row) => toSeconds(row.searchMs)],
      ['refine time REAL', (row) => toSeconds(row.refineMs)],
      ['query number INTEGER', (row) => row.query],
    ],
  });
}

/**
 * Formats `comparison` as an OMPL benchmark log, in which a planner is one spanner at one stretch and a run is its
 * build for one seed.
 * @param options Provenance for the log's header.
 */
export function formatComparisonOmplLog(comparison: ComparisonData, options: OmplLogOptions = {}): string {
  validateComparison(comparison, 'comparison');
  const { settings, summary, rows } = comparison;
  return formatOmplLog<RunMetrics>(options, {
    setup: settings,
    seed: rows[0]?.seed ?? 0,
    timeLimit: 0,
    totalMs: rows.reduce((sum, row) => sum + row.buildMs, 0),
    planners: summary.map(({ spanner, stretch }) => ({
      name: `prm:spanner=${spanner}${isBaseline({ spanner }) ? '' : `:stretch=${describeNumber(stretch)}`}`,
      settings: { spanner, stretch },
      runs: rows.filter((row) => row.spanner === spanner && row.stretch === stretch),
    })),
    properties: [
      ['time REAL', (row) => toSeconds(row.buildMs)],
      ['memory REAL', (row) => toMegabytes(row.bytes)],
      // OMPL's views need this column.
      ['solved BOOLEAN', (row) => Number(row.disconnectedPairs === 0)],
      ['graph states INTEGER', (row) => row.vertices],
      ['graph motions INTEGER', (row) => row.edges],
      ['edge share REAL', (row) => row.edgeShare],
      ['collision checks INTEGER', (row) => row.collisionChecks],
      ['guaranteed stretch REAL', (row) => row.guarantee],
      ['mean stretch REAL', (row) => row.meanStretch],
      ['p95 stretch REAL', (row) => row.p95Stretch],
      ['worst stretch REAL', (row) => row.worstStretch],
      ['query time REAL', (row) => toSeconds(row.queryMs)],
      ['run seed INTEGER', (row) => row.seed],
    ],
  });
}

function formatOmplLog<Run>(options: OmplLogOptions, experiment: Experiment<Run>): string {
  validateOptions('the OMPL log', options, omplLogSchema);
  const { setup, seed, timeLimit, totalMs, planners, properties } = experiment;
  const toToken = (value: string | undefined): string => sanitizeText(value || 'unknown').replace(/\s/g, '_');
  const formatBlock = (lines: readonly string[]): string[] => ['<<<|', ...lines, '|>>>'];
  const preamble = [
    `roadspan version ${toToken(options.version)}`,
    `Experiment ${toToken(options.experiment)}`,
    '0 experiment properties',
    `Running on ${toToken(options.host)}`,
    `Starting at ${toSingleLine(options.date || 'unknown')}`,
    ...formatBlock(formatSettings(setup)),
    ...formatBlock([`cpu = ${toSingleLine(options.cpu || 'unknown')}`]),
    `${seed} is the random seed`,
    `${timeLimit} seconds per run`,
    '0 MB per run',
    `${Math.max(0, ...planners.map(({ runs }) => runs.length))} runs per planner`,
    `${describeNumber(totalMs / 1000)} seconds spent to collect the data`,
    '1 enum type',
    STATUS_NAMES,
    `${planners.length} planners`,
  ];
  const sections = planners.flatMap(({ name, settings, runs }) => [
    toToken(name),
    `${formatSettings(settings).length} common properties`,
    ...formatSettings(settings),
    `${properties.length} properties for each run`,
    ...properties.map(([declaration]) => declaration),
    `${runs.length} runs`,
    ...runs.map((run) => properties.map(([, getValue]) => `${formatValue(getValue(run))}; `).join('')),
    '.',
  ]);
  return `${[...preamble, ...sections].join('\n')}\n`;
}

function formatSettings(settings: object): string[] {
  return Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => toSingleLine(`${name} = ${typeof value === 'string' ? value : JSON.stringify(value)}`));
}

function toSingleLine(content: string): string {
  return sanitizeText(content).replace(/\s/g, ' ');
}

function formatValue(value: number | null): string {
  return value === Infinity ? 'inf' : String(value ?? '');
}
