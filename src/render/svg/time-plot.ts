// Values against time, with a cursor that sweeps across in step with an animation.
import { ticks } from 'd3-array';
import { formatSignificant } from '../../io/text/number-format.js';
import { renderElement, formatCoordinate, renderTextElement } from '../../io/text/markup.js';
import { COLORS } from './palette.js';
import { computeEnclosingTicks, createLinearScale } from './scale.js';

export const TIME_PLOT_HEIGHT = 150;
const INSET = { left: 40, right: 14, top: 26, bottom: 24 };
/** Approximate, since tick values are round. */
const [X_TICK_COUNT, Y_TICK_COUNT] = [7, 4];

/** Plots `values`, sampled uniformly from 0 to `duration`. `timing` has the animation's SMIL attributes. */
export function renderTimePlot(
  title: string,
  values: readonly number[],
  duration: number,
  width: number,
  color: string,
  timing: Record<string, string>,
): string {
  const [left, right, top, bottom] = [INSET.left, width - INSET.right, INSET.top, TIME_PLOT_HEIGHT - INSET.bottom];
  // The tolerance keeps rounding error in `values` from adding a tick.
  const low = Math.min(0, Math.min(...values) + 1e-9);
  const high = Math.max(low + 1e-2, 0, Math.max(...values) - 1e-9);
  const xTicks = ticks(0, duration, X_TICK_COUNT);
  const yTicks = computeEnclosingTicks(low, high, Y_TICK_COUNT);
  const toPixelX = createLinearScale([0, duration], left, right);
  const toPixelY = createLinearScale(yTicks, bottom, top);
  const grid = [
    ...xTicks.map((time) => `M${formatCoordinate(toPixelX(time))} ${top}V${bottom}`),
    ...yTicks.map((level) => `M${left} ${formatCoordinate(toPixelY(level))}H${right}`),
  ];
  const labels = [
    ...xTicks.map((time) =>
      renderTextElement('text', { x: toPixelX(time), y: bottom + 16 }, `${formatSignificant(time)} s`),
    ),
    ...yTicks.map((level) =>
      renderTextElement(
        'text',
        { x: left - 6, y: toPixelY(level) + 4, 'text-anchor': 'end' },
        formatSignificant(level),
      ),
    ),
  ];
  const line = values.map(
    (value, index) =>
      `${formatCoordinate(toPixelX((duration * index) / (values.length - 1)))} ${formatCoordinate(toPixelY(value))}`,
  );
  const cursorAnimation = renderElement('animateTransform', {
    attributeName: 'transform',
    type: 'translate',
    values: `0;${right - left}`,
    ...timing,
  });
  return [
    renderTextElement('text', { x: left, y: 16, 'font-size': 13, 'font-weight': 600, fill: COLORS.foreground }, title),
    renderElement('path', { d: grid.join(''), stroke: COLORS.gridLine }),
    renderElement('path', { d: `M${left} ${formatCoordinate(toPixelY(0))}H${right}`, stroke: COLORS.muted }),
    renderElement('g', { fill: COLORS.muted, 'text-anchor': 'middle' }, labels),
    renderElement('path', {
      class: 'values',
      d: `M${line.join('L')}`,
      fill: 'none',
      stroke: color,
      'stroke-width': 1.6,
    }),
    renderElement('path', { d: `M${left} ${top}V${bottom}`, stroke: COLORS.foreground }, cursorAnimation),
  ].join('\n');
}
