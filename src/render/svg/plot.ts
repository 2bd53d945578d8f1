// A line plot with markers, as an SVG fragment.
import type { Vertex } from '../../geometry/pose.js';
import { formatSignificant } from '../../io/text/number-format.js';
import { renderElement, formatCoordinate, renderTextElement, estimateTextWidth } from '../../io/text/markup.js';
import { COLORS, getSeriesColor } from './palette.js';
import { computeEnclosingTicks, createLinearScale } from './scale.js';

export interface Axis {
  readonly label: string;
  /** Ascending. The axis runs from the first to the last. */
  readonly ticks: readonly number[];
  readonly logarithmic?: boolean;
  /** A suffix for each tick label. */
  readonly unit?: string;
}

export interface PlotPoint {
  readonly x: number;
  readonly y: number;
  /** Drawn beside the point unless it would overlap something. */
  readonly label?: string;
  /** Shown on hover. */
  readonly tooltip: string;
  readonly highlighted?: boolean;
}

export interface Series {
  /** Selects the color and the marker. A negative style is a reference series, in black. */
  readonly style: number;
  /** Drawn small and semi-transparent, as a background to the other series. */
  readonly faint?: boolean;
  /** Joined in this order. */
  readonly points: readonly PlotPoint[];
}

export interface Plot {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** Marker shapes distinguish the series without color: disc, square, triangle, diamond, inverted triangle, cross. */
const MARKERS = [
  'M-4.2 0A4.2 4.2 0 0 0 4.2 0A4.2 4.2 0 0 0-4.2 0Z',
  'M-3.8-3.8H3.8V3.8H-3.8Z',
  'M0-5.4L5.2 3.8H-5.2Z',
  'M0-5.4L5.4 0L0 5.4L-5.4 0Z',
  'M0 5.4L5.2-3.8H-5.2Z',
  'M-2-5H2V-2H5V2H2V5H-2V2H-5V-2H-2Z',
];
const STAR = 'M0-7L1.9-2.4L6.7-2.2L3 1L4.1 5.7L0 3.1L-4.1 5.7L-3 1L-6.7-2.2L-1.9-2.4Z';
const INSET = { left: 58, right: 28, top: 34, bottom: 44 };
const LABEL_SIZE = 10;
const TICK_COUNT = 5;
const FAINT_MARKER = { opacity: 0.45, transform: 'scale(.7)' };
const FAINT_LINE = { opacity: 0.45, 'stroke-width': 1, 'stroke-dasharray': '3 3' };

export const HIGHLIGHT_RING = renderElement('circle', {
  r: 8.5,
  fill: 'none',
  stroke: COLORS.foreground,
  'stroke-width': 1.4,
});

/** Returns an axis from 1 to at least `max`, which is logarithmic if `max` is large. */
export function createRatioAxis(label: string, max: number): Axis {
  if (max <= 4) return { label, ticks: computeEnclosingTicks(1, Math.max(max, 1.001), TICK_COUNT) };
  const decadeCount = Math.ceil(Math.log10(max));
  const mantissas = max <= 20 ? [1, 1.5, 2, 3, 5, 7] : max <= 500 ? [1, 2, 5] : [1];
  const candidates = computeEnclosingTicks(0, decadeCount, Math.min(decadeCount, TICK_COUNT)).flatMap((exponent) =>
    mantissas.map((mantissa) => Math.min(mantissa * 10 ** exponent, Number.MAX_VALUE)),
  );
  const ticks = candidates.filter((_, index) => index === 0 || candidates[index - 1] < max);
  return { label: `${label} (log scale)`, ticks, logarithmic: true };
}

/** Renders the marker of a series, centered on the origin. */
export function renderSeriesMarker(style: number, faint = false): string {
  const d = style < 0 ? STAR : MARKERS[style % MARKERS.length];
  return renderElement('path', {
    d,
    fill: getStyleColor(style),
    stroke: '#fff',
    'stroke-width': 0.8,
    ...(faint && FAINT_MARKER),
  });
}

/** Fills the box from (0, 0) to (width, height). */
export function drawPlot(plot: Plot, width: number, height: number): string {
  const [left, right, top, bottom] = [INSET.left, width - INSET.right, INSET.top, height - INSET.bottom];
  const toPixelX = createScale(plot.x, left, right);
  const toPixelY = createScale(plot.y, bottom, top);
  const toPixel = ({ x, y }: PlotPoint): Vertex => [toPixelX(x), toPixelY(y)];
  const formatPoint = (point: PlotPoint): string =>
    `${formatCoordinate(toPixelX(point.x))} ${formatCoordinate(toPixelY(point.y))}`;

  const grid = [
    ...plot.x.ticks.map((tick) => `M${formatCoordinate(toPixelX(tick))} ${top}V${bottom}`),
    ...plot.y.ticks.map((tick) => `M${left} ${formatCoordinate(toPixelY(tick))}H${right}`),
  ];
  const formatTick = (axis: Axis, tick: number): string => formatSignificant(tick) + (axis.unit ?? '');
  const axisText = [
    ...plot.x.ticks.map((tick) =>
      renderTextElement('text', { x: toPixelX(tick), y: bottom + 17 }, formatTick(plot.x, tick)),
    ),
    ...plot.y.ticks.map((tick) =>
      renderTextElement('text', { x: left - 9, y: toPixelY(tick) + 4, 'text-anchor': 'end' }, formatTick(plot.y, tick)),
    ),
    renderTextElement('text', { x: (left + right) / 2, y: height - 8 }, plot.x.label),
    renderTextElement(
      'text',
      { transform: `translate(13 ${formatCoordinate((top + bottom) / 2)}) rotate(-90)` },
      plot.y.label,
    ),
  ];
  const lines = plot.series
    .filter(({ points }) => points.length > 1)
    .map(({ style, faint, points }) =>
      renderElement('path', {
        d: `M${points.map(formatPoint).join('L')}`,
        stroke: getStyleColor(style),
        ...(faint && FAINT_LINE),
      }),
    );
  const markers = plot.series.flatMap(({ style, faint, points }) =>
    points.map((point) => {
      const content =
        renderTextElement('title', {}, point.tooltip) +
        renderSeriesMarker(style, faint) +
        (point.highlighted ? HIGHLIGHT_RING : '');
      return renderElement('g', { class: 'point', transform: `translate(${formatPoint(point)})` }, content);
    }),
  );
  return [
    renderTextElement(
      'text',
      { x: left, y: 16, 'font-size': 13, 'font-weight': 600, fill: COLORS.foreground },
      plot.title,
    ),
    renderElement('path', { d: grid.join(''), stroke: COLORS.gridLine }),
    renderElement('path', { d: `M${left} ${top}V${bottom}H${right}`, fill: 'none', stroke: COLORS.muted }),
    renderElement('g', { fill: COLORS.muted, 'text-anchor': 'middle' }, axisText),
    renderElement('g', { fill: 'none', 'stroke-width': 1.6 }, lines),
    ...markers,
    renderPointLabels(plot.series, toPixel),
  ].join('\n');
}

/** Each label goes above and to the right of its point, unless it would cover a point or an earlier label. */
function renderPointLabels(series: readonly Series[], toPixel: (point: PlotPoint) => Vertex): string {
  const points = series.flatMap(({ style, points }) =>
    points.map((point) => ({ ...point, fill: getStyleColor(style) })),
  );
  const occupiedBoxes = points.map(toPixel).map(([x, y]) => ({ x, y, halfWidth: 4 }));
  const labels = points.map((point) => {
    if (point.label === undefined) return '';
    const [pointX, pointY] = toPixel(point);
    const halfWidth = estimateTextWidth(point.label, LABEL_SIZE) / 2;
    const [x, y] = [pointX + 6 + halfWidth, pointY - 6];
    const overlapsLabel = (box: (typeof occupiedBoxes)[number]): boolean =>
      Math.abs(box.x - x) < box.halfWidth + halfWidth && Math.abs(box.y - y) < LABEL_SIZE;
    if (occupiedBoxes.some(overlapsLabel)) return '';
    occupiedBoxes.push({ x, y, halfWidth });
    return renderTextElement('text', { x, y: y + 4, fill: point.fill }, point.label);
  });
  return renderElement('g', { 'font-size': LABEL_SIZE, 'font-weight': 600, 'text-anchor': 'middle' }, labels);
}

function createScale({ ticks, logarithmic }: Axis, from: number, to: number): (value: number) => number {
  const transform = logarithmic ? Math.log : Number;
  const scale = createLinearScale(ticks.map(transform), from, to);
  return (value) => scale(transform(value));
}

function getStyleColor(style: number): string {
  return style < 0 ? COLORS.foreground : getSeriesColor(style);
}
