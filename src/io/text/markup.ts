// SVG and HTML as strings. All text passes through `escapeText`, in attributes as well as between tags.

/** An attribute set to `undefined` is left out. Numbers are written to a hundredth of a pixel. */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

export const FONT_FAMILY = 'system-ui, Helvetica, Arial, sans-serif';

const ENTITIES: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": '#39' };

/** Returns `text` as one line, replacing characters that are invalid in XML, control codes and bidi controls. */
export function sanitizeText(text: string): string {
  return text.replace(/[\t\n\r\u2028\u2029]/g, ' ').replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, '\ufffd');
}

export function escapeText(text: string): string {
  return sanitizeText(text).replace(/[&<>"']/g, (character) => `&${ENTITIES[character]};`);
}

/** Rounds an image coordinate to `decimals` places, without trailing zeros. */
export function formatCoordinate(value: number, decimals = 2): string {
  const scale = 10 ** decimals;
  return String(Math.round(value * scale) / scale);
}

/** `children` must be escaped markup. If it is undefined, the element is self-closing. */
export function renderElement(tag: string, attributes: Attributes, children?: string | readonly string[]): string {
  let opening = tag;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined)
      opening += ` ${name}="${typeof value === 'number' ? formatCoordinate(value) : escapeText(value)}"`;
  }
  if (children === undefined) return `<${opening}/>`;
  return `<${opening}>${typeof children === 'string' ? children : children.filter(Boolean).join('\n')}</${tag}>`;
}

export function renderTextElement(tag: string, attributes: Attributes, text: string): string {
  return renderElement(tag, attributes, escapeText(text));
}

/** Renders an SVG document with a white background. It has no ids or style sheet, so several can share a page. */
export function renderSvgDocument(width: number, height: number, title: string, children: readonly string[]): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${formatCoordinate(width)} ${formatCoordinate(height)}`,
    role: 'img',
    'font-family': FONT_FAMILY,
    'font-size': 12,
  };
  const background = renderElement('rect', { width, height, fill: '#fff' });
  return `${renderElement('svg', attributes, [renderTextElement('title', {}, title), background, ...children])}\n`;
}

/** Estimates the width of `text` in pixels. The font depends on the viewer, so this overestimates. */
export function estimateTextWidth(text: string, fontSize = 12): number {
  return 0.6 * fontSize * text.length;
}
