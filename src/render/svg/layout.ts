// The margin, title and options that all SVG images share.
import { createRangeValidator, isRecord, createValidator, validateString, type Schema } from '../../core/options.js';
import { renderTextElement, estimateTextWidth } from '../../io/text/markup.js';
import { COLORS } from './palette.js';

export interface ImageOptions {
  readonly title?: string;
  /** In pixels. Default 900. The height follows from what is shown. */
  readonly width?: number;
}

export const imageSchema: Schema<ImageOptions> = { title: validateString, width: createRangeValidator(200, 10_000) };
export const validateGraph = createValidator(
  "what a planner's graph() returns",
  (value) => isRecord(value) && typeof value.edges === 'function',
);

export const DEFAULT_WIDTH = 900;
export const MARGIN = 16;
/** The maximum ratio of a map's height to its width. */
export const MAX_ASPECT = 1.25;

const TITLE_SIZE = 15;
const TITLE_HEIGHT = 24;

/** Renders `title`, shrunk to fit `maxWidth`. `top` is the y at which the rest of the image begins. */
export function renderTitle(title: string | undefined, maxWidth: number): { heading: string; top: number } {
  if (!title) return { heading: '', top: MARGIN };
  const size = Math.max(9, Math.min(TITLE_SIZE, maxWidth / estimateTextWidth(title, 1)));
  const style = { 'font-size': size, 'font-weight': 600, fill: COLORS.foreground };
  return {
    heading: renderTextElement('text', { x: MARGIN, y: MARGIN + 12, ...style }, title),
    top: MARGIN + TITLE_HEIGHT,
  };
}
