// Formats tables as aligned text or HTML, from the same column definitions.
import { renderElement, sanitizeText, renderTextElement } from './markup.js';

export interface TableColumn<Row> {
  readonly heading: string;
  /** Default `right`, as for numbers. */
  readonly align?: 'left' | 'right';
  formatCell(row: Row): string;
}

export function formatTextTable<Row>(columns: readonly TableColumn<Row>[], rows: readonly Row[]): string {
  const padded = columns.map((column) => {
    const [heading, ...cells] = [column.heading, ...rows.map((row) => column.formatCell(row))].map(sanitizeText);
    const width = cells.reduce((maxWidth, cell) => Math.max(maxWidth, cell.length), heading.length);
    const lines = [heading, '-'.repeat(width), ...cells];
    return lines.map((line) => (column.align === 'left' ? line.padEnd(width) : line.padStart(width)));
  });
  const lines = Array.from({ length: rows.length + 2 }, (_, line) => padded.map((column) => column[line]).join('  '));
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}

/** Cells that are aligned left have the class `left`. */
export function renderHtmlTable<Row>(columns: readonly TableColumn<Row>[], rows: readonly Row[]): string {
  const renderRow = (tag: string, getText: (column: TableColumn<Row>) => string): string =>
    renderElement(
      'tr',
      {},
      columns.map((column) => renderTextElement(tag, { class: column.align }, getText(column))).join(''),
    );
  const head = renderRow('th', (column) => column.heading);
  const body = rows.map((row) => renderRow('td', (column) => column.formatCell(row)));
  return renderElement('table', {}, [renderElement('thead', {}, head), renderElement('tbody', {}, body)]);
}
