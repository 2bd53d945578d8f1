// World coordinates along the bottom and the left of a frame.
import { ticks as listTickValues, tickStep } from 'd3-array';
import { renderElement, formatCoordinate, renderTextElement, estimateTextWidth } from '../../io/text/markup.js';
import { COLORS } from './palette.js';
import type { Viewport } from './viewport.js';

/** The size of the axes outside the frame, in pixels. It equals the image margin, so the axes do not narrow the map. */
export const AXIS_MARGIN = 16;
const FONT_SIZE = 10;
const TICK_LENGTH = 3;
/** In pixels. Approximate, since tick values are round and long labels need more. */
const TICK_SPACING = 80;
/** In pixels. */
const MIN_LABEL_SPACING = 16;

interface Tick {
  readonly pixel: number;
  readonly label: string;
}

/**
 * Renders the axes of a frame whose top-left corner is at pixel (`left`, `top`). The y labels are rotated, so any
 * length fits.
 */
export function renderAxes(view: Viewport, left: number, top: number): string {
  const { window, width, height } = view;
  const xTicks = computeTicks(window.minX, window.maxX, width, (x) => view.toPixelX(x));
  const yTicks = computeTicks(window.minY, window.maxY, height, (y) => view.toPixelY(y));
  const marks = [
    `M0 0V${formatCoordinate(height)}H${formatCoordinate(width)}`,
    ...xTicks.map(({ pixel }) => `M${formatCoordinate(pixel)} ${formatCoordinate(height)}v${TICK_LENGTH}`),
    ...yTicks.map(({ pixel }) => `M0 ${formatCoordinate(pixel)}h${-TICK_LENGTH}`),
  ];
  const xLabels = xTicks.map(({ pixel, label }) =>
    renderTextElement('text', { x: pixel, y: height + TICK_LENGTH + FONT_SIZE + 1 }, label),
  );
  const yLabels = yTicks.map(({ pixel, label }) =>
    renderTextElement('text', { x: -pixel, y: -TICK_LENGTH - 3 }, label),
  );
  const style = { fill: COLORS.muted, 'font-size': FONT_SIZE, 'text-anchor': 'middle' };
  return renderElement(
    'g',
    { class: 'axes', transform: `translate(${formatCoordinate(left)} ${formatCoordinate(top)})`, ...style },
    [
      renderElement('path', { d: marks.join(''), fill: 'none', stroke: COLORS.muted, 'stroke-width': 0.75 }),
      renderElement('g', { class: 'x-labels' }, xLabels),
      renderElement('g', { class: 'y-labels', transform: 'rotate(-90)' }, yLabels),
    ],
  );
}

/** Round values on an axis that is `pixels` long, as close together as their labels allow. */
function computeTicks(min: number, max: number, pixels: number, toPixel: (value: number) => number): Tick[] {
  const fitsOnPage = ({ pixel, label }: Tick): boolean =>
    estimateLabelWidth(label) / 2 <= AXIS_MARGIN + Math.min(pixel, pixels - pixel);
  const isClearOfPrevious = ({ pixel, label }: Tick, index: number, ticks: readonly Tick[]): boolean =>
    index === 0 || Math.abs(pixel - ticks[index - 1].pixel) >= estimateLabelWidth(label) + MIN_LABEL_SPACING;
  for (let count = Math.ceil(pixels / TICK_SPACING); count > 0; count--) {
    const step = tickStep(min, max, count);
    const ticks = listTickValues(min, max, count).map((value) => ({
      pixel: toPixel(value),
      label: formatTickLabel(value, step),
    }));
    if (ticks.every(isClearOfPrevious)) return ticks.filter(fitsOnPage);
  }
  return [];
}

/** Formats `value` with as many decimals as `step` has. */
function formatTickLabel(value: number, step: number): string {
  const decimals = Math.min(20, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  return value.toFixed(decimals).replace('-', '−');
}

function estimateLabelWidth(label: string): number {
  return estimateTextWidth(label, FONT_SIZE);
}
