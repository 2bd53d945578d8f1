// A comparison of spanners as one HTML page, with no scripts and no requests.
import { describeNumber } from '../../core/errors.js';
import { validateOptions, isRecord, createValidator, validateString, type Schema } from '../../core/options.js';
import type { Recommendation } from '../compare/recommend.js';
import { renderComparisonChart } from './comparison-chart.js';
import { validateComparison, type ComparisonData } from './comparison-data.js';
import { COMPARISON_COLUMNS, getComparisonNotes, describeRecommendation } from './comparison-text.js';
import { renderElement, renderTextElement } from '../../io/text/markup.js';
import { renderHtmlPage } from './page.js';
import { RoadmapGallery } from './roadmap-gallery.js';
import { renderHtmlTable } from '../../io/text/text-table.js';

export interface ReportOptions {
  readonly title?: string;
  /** Roadmap images rendered during the comparison. If omitted, the page has none. */
  readonly gallery?: RoadmapGallery;
}

const reportOptionSchema: Schema<ReportOptions> = {
  title: validateString,
  gallery: createValidator('a RoadmapGallery', (value) => value instanceof RoadmapGallery),
};

const INTRODUCTION =
  'A spanner drops the edges of a roadmap that other edges can stand in for, before they are checked for collision. ' +
  'Its guarantee bounds how much longer any route may get; the measured stretch is how much longer routes did get.';
const METHOD =
  'The mean and the 95th percentile are over random pairs of vertices. The worst also covers pairs of neighbours, ' +
  'where detours count most. Checks are collision checks of edges, and queries are timed without smoothing.';

/**
 * Renders the chart, table and recommendation of a comparison.
 * @param comparison The result of `compareSpanners`.
 * @returns A self-contained HTML page.
 */
export function comparisonReport(comparison: ComparisonData, options: ReportOptions = {}): string {
  validateComparison(comparison, 'comparison');
  validateOptions('comparisonReport', options, reportOptionSchema);
  const { recommendation } = comparison;
  const roadmaps = options.gallery?.toHtml();
  return renderHtmlPage(options.title || 'Roadmap spanners compared', [
    renderTextElement('p', {}, INTRODUCTION),
    renderSettings(comparison.settings),
    renderTextElement('h2', {}, 'Density against stretch'),
    renderElement('div', { class: 'wide' }, renderComparisonChart(comparison)),
    renderTextElement('h2', {}, 'Figures'),
    renderElement('div', { class: 'wide' }, renderHtmlTable(COMPARISON_COLUMNS, comparison.summary)),
    renderTextElement('p', {}, [...getComparisonNotes(comparison), METHOD].join(' ')),
    recommendation ? renderRecommendation(recommendation) : '',
    roadmaps ? renderTextElement('h2', {}, 'Roadmaps') + roadmaps : '',
  ]);
}

function renderRecommendation(recommendation: Recommendation): string {
  const command = renderElement('p', {}, renderTextElement('code', {}, recommendation.command));
  return (
    renderTextElement('h2', {}, 'What to build') +
    renderTextElement('p', {}, describeRecommendation(recommendation)) +
    command
  );
}

function renderSettings(settings: object): string {
  const entries = Object.entries(settings).map(([name, value]: [string, unknown]) => {
    const words = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    return renderElement(
      'div',
      {},
      renderTextElement('dt', {}, words) + renderTextElement('dd', {}, formatSetting(value)),
    );
  });
  return renderElement('dl', {}, entries);
}

function formatSetting(value: unknown): string {
  if (Array.isArray(value)) {
    return value.map((entry) => (Array.isArray(entry) ? `(${formatSetting(entry)})` : formatSetting(entry))).join(', ');
  }
  if (typeof value === 'number') return describeNumber(value);
  if (!isRecord(value)) return String(value);
  const parts = Object.entries(value).map(([name, entry]) => `${name} ${formatSetting(entry)}`);
  return parts.join(', ');
}
