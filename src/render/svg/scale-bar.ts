// A scale bar of a round length in world units.
import { renderElement, formatCoordinate, renderTextElement, estimateTextWidth } from '../../io/text/markup.js';
import { COLORS } from './palette.js';
import type { Viewport } from './viewport.js';

/** The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
export function floorToNiceNumber(limit: number): number {
  const exponent = Math.floor(Math.log10(limit));
  const candidates = [5, 2, 1, 0.5].map((digit) => Number(`${digit}e${exponent}`));
  return candidates.find((candidate) => candidate <= limit) ?? limit;
}

/** The bar starts at the origin and is at most `maxPixels` long. `width` includes its label. */
export function renderScaleBar(view: Viewport, maxPixels: number): { markup: string; width: number } {
  const length = floorToNiceNumber(maxPixels / view.scale);
  const pixels = length * view.scale;
  const label = length.toLocaleString('en-US', { maximumSignificantDigits: 1 });
  const markup = renderElement('g', { class: 'scale' }, [
    renderElement('path', {
      d: `M0-3V3H${formatCoordinate(pixels)}V-3`,
      fill: 'none',
      stroke: COLORS.foreground,
      'stroke-width': 1.2,
    }),
    renderTextElement('text', { x: pixels + 6, y: 4 }, label),
  ]);
  return { markup, width: pixels + 6 + estimateTextWidth(label) };
}
