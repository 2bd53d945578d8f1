// A legend: symbols with labels, wrapped to a width.
import { renderElement, formatCoordinate, renderTextElement, estimateTextWidth } from '../../io/text/markup.js';
import { COLORS } from './palette.js';

/** `markup` starts at x = 0 and is centered on y = 0. */
export interface LegendItem {
  readonly markup: string;
  readonly width: number;
}

const LINE_HEIGHT = 20;
const ITEM_SPACING = 16;

/** `symbol` is centered on the origin. */
export function createLegendItem(label: string, symbol = '', symbolWidth = symbol === '' ? 0 : 14): LegendItem {
  const x = symbol === '' ? 0 : symbolWidth + 5;
  const positioned = symbol === '' ? '' : renderElement('g', { transform: `translate(${symbolWidth / 2})` }, symbol);
  return { markup: positioned + renderTextElement('text', { x, y: 4 }, label), width: x + estimateTextWidth(label) };
}

export function renderLegend(
  items: readonly LegendItem[],
  left: number,
  top: number,
  maxWidth: number,
): { markup: string; height: number } {
  let x = 0;
  let line = 0;
  const positioned = items.map(({ markup, width }) => {
    if (x > 0 && x + width > maxWidth) [x, line] = [0, line + 1];
    const transform = `translate(${formatCoordinate(left + x)} ${formatCoordinate(top + (line + 0.5) * LINE_HEIGHT)})`;
    x += width + ITEM_SPACING;
    return renderElement('g', { transform }, markup);
  });
  return {
    markup: renderElement('g', { class: 'legend', fill: COLORS.muted }, positioned),
    height: (line + 1) * LINE_HEIGHT,
  };
}
