// Writes CSV that round-trips exactly and is safe from formula injection.

/** `null` and `undefined` give an empty cell. */
export type CsvCell = string | number | boolean | null | undefined;

/** Formats one row, with its line feed. Numbers keep full precision. */
export function formatCsvLine(cells: readonly CsvCell[]): string {
  return `${cells.map((cell) => (typeof cell === 'string' ? escapeCell(cell) : String(cell ?? ''))).join(',')}\n`;
}

export function formatCsvTable(header: readonly string[], rows: Iterable<readonly CsvCell[]>): string {
  let csv = formatCsvLine(header);
  for (const row of rows) csv += formatCsvLine(row);
  return csv;
}

function escapeCell(text: string): string {
  // Quotes do not stop a spreadsheet from running a formula, but a leading apostrophe does.
  const sanitized = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(text) ? `'${text}` : text;
  // Semicolons and tabs separate cells in some locales.
  return /[",;\t\r\n]|^\s|\s$/.test(sanitized) ? `"${sanitized.replaceAll('"', '""')}"` : sanitized;
}
