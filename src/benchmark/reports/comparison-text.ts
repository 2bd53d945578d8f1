// A comparison of spanners as a table, as CSV and as JSON.
import { sanitizeText } from '../../io/text/markup.js';
import type { Recommendation } from '../compare/recommend.js';
import type { SpannerMetrics } from '../compare/spanner-metrics.js';
import {
  validateComparison,
  isBaseline,
  formatRunName,
  type ComparisonData,
  type RunMetrics,
} from './comparison-data.js';
import {
  formatBytes,
  formatCount,
  formatFixed,
  formatPercent,
  formatSignificant,
} from '../../io/text/number-format.js';
import { getShardNotes, formatResultCsv, formatResultJson } from './result-files.js';
import { formatTextTable, type TableColumn } from '../../io/text/text-table.js';

export const COMPARISON_COLUMNS: readonly TableColumn<SpannerMetrics>[] = [
  { heading: 'spanner', align: 'left', formatCell: (row) => row.spanner },
  { heading: 'guarantee', formatCell: formatGuarantee },
  { heading: 'mean', formatCell: (row) => formatFixed(row.meanStretch, 3) },
  { heading: 'p95', formatCell: (row) => formatFixed(row.p95Stretch, 3) },
  { heading: 'worst', formatCell: (row) => formatFixed(row.worstStretch, 3) },
  { heading: 'edges', formatCell: (row) => formatCount(row.edges) },
  { heading: 'kept', formatCell: (row) => formatPercent(row.edgeShare) },
  { heading: 'checks', formatCell: (row) => formatCount(row.collisionChecks) },
  { heading: 'saved', formatCell: (row) => formatPercent(row.checksSaved) },
  { heading: 'size', formatCell: (row) => formatBytes(row.bytes) },
  { heading: 'build ms', formatCell: (row) => formatCount(row.buildMs) },
  { heading: 'query ms', formatCell: (row) => formatFixed(row.queryMs, 3) },
];

const CSV_COLUMNS: readonly (keyof RunMetrics)[] = [
  'run',
  'seed',
  'spanner',
  'stretch',
  'guarantee',
  'meanStretch',
  'p95Stretch',
  'worstStretch',
  'vertices',
  'edges',
  'edgeShare',
  'collisionChecks',
  'checksSaved',
  'bytes',
  'buildMs',
  'queryMs',
  'pairs',
  'nearPairs',
  'disconnectedPairs',
];

/**
 * Formats a text table with one row per spanner and stretch, aggregated over the seeds, followed by notes and the
 * recommendation.
 * @param comparison The result of `compareSpanners`.
 */
export function comparisonTable(comparison: ComparisonData): string {
  validateComparison(comparison, 'comparison');
  const notes = getComparisonNotes(comparison).map((note) => `${note}\n`);
  const recommendation = formatRecommendation(comparison);
  return `${formatTextTable(COMPARISON_COLUMNS, comparison.summary)}\n${notes.join('')}${recommendation && `\n${recommendation}`}`;
}

/** Formats a comparison as CSV with one row per run, at full precision. */
export function formatComparisonCsv(comparison: ComparisonData): string {
  validateComparison(comparison, 'comparison');
  return formatResultCsv('compare', CSV_COLUMNS, comparison);
}

/** Formats a comparison as JSON. An infinite stretch is written as the string `"Infinity"`. */
export function formatComparisonJson(comparison: ComparisonData): string {
  validateComparison(comparison, 'comparison');
  return formatResultJson(comparison);
}

/** Returns the notes printed below the table. */
export function getComparisonNotes({ rows, summary, shard }: ComparisonData): string[] {
  const seeds = new Set(rows.map((row) => row.seed)).size;
  const notes = ['mean, p95, worst: measured stretch, the distance between two vertices over that with no spanner.'];
  if (seeds > 1) notes.push(`Figures are means over ${seeds} seeds; worst is the worst of them all.`);
  if (summary.some((row) => formatGuarantee(row).includes('('))) {
    notes.push('In brackets: the stretch asked for, where the spanner keeps a tighter bound.');
  }
  if (summary.some((row) => row.disconnectedPairs > 0)) {
    notes.push('Infinity: the spanner left a pair without a path, which breaks its guarantee.');
  }
  if (summary.some((row) => row.pairs === 0)) notes.push('-: the roadmap has no edges to measure; draw more samples.');
  return [...notes, ...getShardNotes(shard)];
}

/** Returns the recommendation and its command, or an empty string if there is none. */
export function formatRecommendation({ recommendation }: ComparisonData): string {
  return recommendation ? `${describeRecommendation(recommendation)}\n  ${sanitizeText(recommendation.command)}\n` : '';
}

export function describeRecommendation({ figures, maxMeanStretch }: Recommendation): string {
  const formatExcess = (stretch: number | null): string => `${formatSignificant(100 * (stretch! - 1), 2)}%`;
  const within = `within ${formatExcess(maxMeanStretch)} mean stretch`;
  if (isBaseline(figures)) {
    return `Recommended: no spanner, since none that was tried, and is not for study only, thins the roadmap ${within}.`;
  }
  const kept = `It keeps ${formatPercent(figures.edgeShare)} of the edges`;
  const overhead = `${formatExcess(figures.meanStretch)} on average and ${formatExcess(figures.worstStretch)} at the worst measured`;
  return `Recommended: ${formatRunName(figures)}, the sparsest roadmap ${within}.\n${kept}, and adds ${overhead}.`;
}

function formatGuarantee({ guarantee, stretch }: SpannerMetrics): string {
  const [guaranteed, requested] = [formatSignificant(guarantee, 4), formatSignificant(stretch, 4)];
  return guaranteed === requested ? guaranteed : `${guaranteed} (${requested})`;
}
