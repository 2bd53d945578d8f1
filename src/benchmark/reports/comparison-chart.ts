// The chart of density against stretch.
import { validateOptions, validateString } from '../../core/options.js';
import { isStudyOnly } from '../compare/recommend.js';
import type { SpannerMetrics } from '../compare/spanner-metrics.js';
import { validateComparison, isBaseline, formatRunName, type ComparisonData } from './comparison-data.js';
import { formatPercent, formatSignificant } from '../../io/text/number-format.js';
import { renderLegend, createLegendItem } from '../../render/svg/legend.js';
import { renderElement, renderSvgDocument } from '../../io/text/markup.js';
import { MARGIN, renderTitle } from '../../render/svg/layout.js';
import {
  drawPlot,
  createRatioAxis,
  HIGHLIGHT_RING,
  renderSeriesMarker,
  type Axis,
  type Plot,
} from '../../render/svg/plot.js';

export interface ChartOptions {
  readonly title?: string;
}

const PLOTS = [
  { figure: 'meanStretch', title: 'Measured: on average', label: 'mean stretch' },
  { figure: 'worstStretch', title: 'Measured: at worst', label: 'worst stretch' },
  { figure: 'guarantee', title: 'Guaranteed', label: 'stretch bound' },
] as const;

const PLOT_WIDTH = 370;
const PLOT_HEIGHT = 370;

/**
 * Plots the fraction of edges kept against the mean, worst and guaranteed stretch, with one series per spanner.
 * @param comparison The result of `compareSpanners`.
 * @returns An SVG document.
 */
export function renderComparisonChart(comparison: ComparisonData, options: ChartOptions = {}): string {
  validateComparison(comparison, 'comparison');
  validateOptions('renderComparisonChart', options, { title: validateString });
  const { summary } = comparison;
  const { title } = options;
  const spanners = [...new Set(summary.filter((row) => !isBaseline(row)).map((row) => row.spanner))];
  const faint = spanners.every(isStudyOnly) ? [] : spanners.filter(isStudyOnly);
  const recommendedName = comparison.recommendation && formatRunName(comparison.recommendation.figures);
  const innerWidth = PLOTS.length * PLOT_WIDTH;
  const { heading, top } = renderTitle(title, innerWidth);

  const plots = PLOTS.map((plotSpec, index) => {
    const transform = `translate(${MARGIN + index * PLOT_WIDTH} ${top})`;
    const plot = drawPlot(createPlot(summary, { spanners, faint, recommendedName }, plotSpec), PLOT_WIDTH, PLOT_HEIGHT);
    return renderElement('g', { class: plotSpec.figure, transform }, plot);
  });
  const legendItems = [
    createLegendItem('no spanner', renderSeriesMarker(-1)),
    ...spanners.map((spanner, style) =>
      faint.includes(spanner)
        ? createLegendItem(`${spanner} (for study)`, renderSeriesMarker(style, true))
        : createLegendItem(spanner, renderSeriesMarker(style)),
    ),
    ...(recommendedName ? [createLegendItem('recommended', HIGHLIGHT_RING, 18)] : []),
    createLegendItem('Numbers beside points are guarantees. Lower and further left is better.'),
  ];
  if (faint.length > 0)
    legendItems.push(createLegendItem('Spanners for study are shown as far as the axes of the others reach.'));
  const disconnectedRuns = summary.filter((row) => row.worstStretch === Infinity).map(formatRunName);
  if (disconnectedRuns.length > 0)
    legendItems.push(createLegendItem(`Infinite stretch, not plotted: ${disconnectedRuns.join(', ')}`));
  const footer = renderLegend(legendItems, MARGIN + 50, top + PLOT_HEIGHT + 6, innerWidth - 50);

  const height = top + PLOT_HEIGHT + footer.height + MARGIN;
  return renderSvgDocument(innerWidth + 2 * MARGIN, height, title || 'Density against stretch', [
    heading,
    ...plots,
    footer.markup,
  ]);
}

interface Emphasis {
  readonly spanners: readonly string[];
  /** De-emphasized spanners, which have no labels and do not affect the axis ranges. */
  readonly faint: readonly string[];
  /** The name of the recommended run. */
  readonly recommendedName: string | undefined;
}

function createPlot(
  summary: readonly SpannerMetrics[],
  { spanners, faint, recommendedName }: Emphasis,
  { figure: metric, title, label }: (typeof PLOTS)[number],
): Plot {
  const plotted = summary
    .map((row) => ({ row, x: row[metric] ?? Infinity }))
    .filter(({ x }) => Number.isFinite(x))
    .sort((a, b) => a.row.guarantee - b.row.guarantee);
  const maxStretch = plotted.reduce((max, { row, x }) => (faint.includes(row.spanner) ? max : Math.max(max, x)), 1);
  const axis = createRatioAxis(label, maxStretch);
  const series = [...new Set([...faint, ...spanners, 'none'])].map((spanner) => ({
    style: spanners.indexOf(spanner),
    faint: faint.includes(spanner),
    points: plotted
      .filter(({ row, x }) => row.spanner === spanner && (!faint.includes(spanner) || x <= axis.ticks.at(-1)!))
      .map(({ row, x }) => ({
        x,
        y: 100 * row.edgeShare,
        highlighted: formatRunName(row) === recommendedName,
        label:
          metric === 'guarantee' || isBaseline(row) || faint.includes(spanner)
            ? undefined
            : formatSignificant(row.guarantee, 4),
        tooltip: `${formatRunName(row)}: ${formatPercent(row.edgeShare)} of edges, ${label} ${formatSignificant(x, 4)}`,
      })),
  }));
  return { title, x: axis, y: createEdgeRatioAxis(summary), series };
}

/** Logarithmic if needed: on a linear scale, sparse spanners would all lie along the bottom. */
function createEdgeRatioAxis(summary: readonly SpannerMetrics[]): Axis {
  const minPercent = 100 * summary.reduce((min, { edgeShare }) => Math.min(min, edgeShare), 1);
  const ticks = [0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 100];
  const first = ticks.findLastIndex((tick) => tick <= minPercent);
  if (minPercent >= 20 || first < 0) return { label: 'edges kept', ticks: [0, 20, 40, 60, 80, 100], unit: '%' };
  return { label: 'edges kept (log scale)', ticks: ticks.slice(first), unit: '%', logarithmic: true };
}
