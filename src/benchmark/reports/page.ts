// The page template of a self-contained HTML report.
import { renderElement, FONT_FAMILY, renderTextElement } from '../../io/text/markup.js';
import { COLORS } from '../../render/svg/palette.js';

const STYLE = `
body { margin: 0 auto; padding: 24px; max-width: 1140px; font: 15px/1.5 ${FONT_FAMILY}; color: ${COLORS.foreground}; background: #fff }
h1 { margin: 0 0 8px; font-size: 26px; overflow-wrap: anywhere }
h2 { margin: 32px 0 10px; font-size: 18px }
p { margin: 6px 0; max-width: 90ch; color: ${COLORS.muted} }
svg { display: block; max-width: 100%; height: auto }
dl { display: flex; flex-wrap: wrap; gap: 8px 32px; margin: 16px 0; padding: 12px 16px; background: #f4f6f8; border-radius: 6px }
dt { font-size: 12px; color: ${COLORS.muted} }
dd { margin: 0; overflow-wrap: anywhere }
table { width: 100%; margin-bottom: 10px; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 10px; text-align: right; white-space: nowrap; border-bottom: 1px solid ${COLORS.gridLine} }
th { border-bottom-color: ${COLORS.muted} }
tbody tr:hover { background: #f4f6f8 }
.left { text-align: left }
.wide { overflow-x: auto }
.wide svg { min-width: 800px }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 22px; margin-top: 16px; align-items: end }
figure { margin: 0; break-inside: avoid }
figure svg { outline: 1px solid ${COLORS.gridLine} }
figcaption { margin-top: 6px; font-size: 13px }
figcaption span { display: block; color: ${COLORS.muted} }
`;

/** `body` is HTML markup, placed after the `title` heading. */
export function renderHtmlPage(title: string, body: readonly string[]): string {
  const policy = "default-src 'none'; style-src 'unsafe-inline'";
  const head = renderElement('head', {}, [
    renderElement('meta', { charset: 'utf-8' }),
    renderElement('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    renderElement('meta', { 'http-equiv': 'Content-Security-Policy', content: policy }),
    renderTextElement('title', {}, title),
    renderElement('style', {}, STYLE),
  ]);
  const content = renderElement('body', {}, [renderTextElement('h1', {}, title), ...body]);
  return `<!doctype html>\n${renderElement('html', { lang: 'en' }, [head, content])}\n`;
}
