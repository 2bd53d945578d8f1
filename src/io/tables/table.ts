// Reads numeric tables written by spreadsheets and scripts.
import { describeValue, emitWarning, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { checkFrame } from '../../world/frame.js';
import { getTrimmedLength, splitRow } from './cells.js';
import { parseNumber, toLocalizedNumber } from '../text/numbers.js';
import { findLayout, type TableLayout, type TableSpec } from './table-header.js';
import { checkUnitsInComments, createUnitReader } from './table-units.js';
import { decodeText, findLineEnd, createFileError, getLineNumber, type FileInput } from '../text/text.js';
import { formatAngleWarning, splitAngle, findUnit } from '../text/units.js';

export interface TableRow {
  readonly line: number;
  /** By column name. An optional column that is absent, or empty in this row, has no entry. */
  readonly values: Readonly<Record<string, number>>;
}

type DecimalMark = '.' | ',';

/** Matches 1,234 or 1.234, where the mark may be a decimal mark or a thousands separator. */
const AMBIGUOUS_THOUSANDS = /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/;
const SUMMARY_LABEL = /^(?:(?:grand |sub)?totals?|sum|mean|average):?$/i;
/** A first cell such as #DIV/0! or #N/A, which must not make its row a comment. */
const SPREADSHEET_ERROR = /^#(?:[¡¿]?[\p{Lu}/0]{2,12}[!?]|N\/[AD]|NV|#{2,40}(?=[,;\t|]))(?:[,;|\s]|$)/u;
/** Such as `frame`, `start_frame` or `field.header.frame_id`. A `child_frame_id` is the robot's own frame. */
const FRAME_TITLE = /^(?:.*header[./_]|(?:start|goal)[\s._]?)?frame(?:[\s_]?id)?\d?$/i;
/** A column titled `frame` may also hold a video's frame numbers or file names. */
const FRAME_ID = /^\/?\p{L}[\p{L}\w/-]*$/u;

/**
 * Yields the data rows, converted to radians and world units. Skips blank rows, rows that begin with `#` and repeated
 * headers.
 */
export function* readTable(input: FileInput, spec: TableSpec): Generator<TableRow, void> {
  const { file } = spec;
  const text = decodeText(input, file);
  const header = findLayout(text, spec);
  const layout = applyUnitRow(text, header, file);
  const headerLine = Math.max(1, layout.line - 1);
  const readUnits = createUnitReader(layout, spec, headerLine);
  checkUnitsInComments(text, { ...header, matches: layout.matches }, spec, headerLine);
  const mark = detectDecimalMark(text, layout, file);
  const columns = spec.columns.filter(({ name }) => layout.columnIndices.has(name));
  const frameIndices = layout.titles.flatMap((title, index) => (FRAME_TITLE.test(title) ? [index] : []));
  let hasWarned = false;
  let firstRow: readonly string[] | undefined;
  for (const { cells, line } of iterateRows(text, layout, file)) {
    for (const index of frameIndices) checkFrameCell(cells[index] ?? '', spec, line);
    checkNotSummary(cells, (firstRow ??= cells), layout, { file, line });
    const units = readUnits(cells, line);
    const values: Record<string, number> = {};
    for (const { name, optional, quantity } of columns) {
      const cell = cells[layout.columnIndices.get(name)!];
      if (optional && cell === '') continue;
      const { digits, unit = units.get(name) } = quantity === 'angle' ? splitAngle(cell) : { digits: cell };
      const value = parseCell(digits, mark, name, { file, line });
      values[name] = unit ? unit.toSi(value) : value;
      const warning = quantity === 'angle' && !unit && !hasWarned ? formatAngleWarning(`"${name}"`, value) : undefined;
      if (warning === undefined) continue;
      hasWarned = true;
      emitWarning(spec, `${warning}; say which is meant with the title "${name} (deg)" or "${name} (rad)"`, line);
    }
    yield { line, values };
  }
}

/** Throws for a row of totals. A later column that has such a label in `firstRow` holds categories, and is exempt. */
function checkNotSummary(
  cells: readonly string[],
  firstRow: readonly string[],
  { matches }: TableLayout,
  source: ErrorSource,
): void {
  const label = cells.find(
    (cell, index) =>
      !matches[index] && SUMMARY_LABEL.test(cell) && (index === 0 || !SUMMARY_LABEL.test(firstRow[index] ?? '')),
  );
  if (label === undefined) return;
  throw createFileError(
    `the row "${label}" looks like a summary of the other rows; remove it, or change its label`,
    source,
  );
}

function checkFrameCell(cell: string, { world, file }: TableSpec, line: number): void {
  if (world && world.kind !== 'meshes' && FRAME_ID.test(cell)) checkFrame(world, cell, 'the row', { file, line });
}

/** Returns `layout` updated with the row of units that some loggers write below the header, if there is one. */
function applyUnitRow(text: string, layout: TableLayout, file: string | undefined): TableLayout {
  const row = layout.start < text.length ? splitRow(text, layout.start, layout.delimiter, file) : undefined;
  if (row === undefined || row.end !== findLineEnd(text, layout.start)) return layout;
  const unitCells = row.cells.map((cell) => cell.toLowerCase().replace(/^[([]|[)\]]$/g, ''));
  const isPlaceholder = (cell = ''): boolean => /^[-–]$/.test(cell);
  const isUnits = layout.matches.every(
    (match, index) =>
      match?.column.quantity !== 'length' || isPlaceholder(unitCells[index]) || findUnit(unitCells[index] ?? ''),
  );
  if (!isUnits) return layout;
  const matches = layout.matches.map(
    (match, index) => match && { ...match, unit: (!isPlaceholder(unitCells[index]) && unitCells[index]) || match.unit },
  );
  return { ...layout, matches, start: row.end + 1, line: layout.line + 1 };
}

function* iterateRows(text: string, layout: TableLayout, file?: string): Generator<{ cells: string[]; line: number }> {
  const { delimiter, titles } = layout;
  // With a space delimiter, an omitted cell would shift the rest. Otherwise trailing unused cells may be missing.
  const minCells = delimiter === ' ' ? titles.length : Math.max(...layout.columnIndices.values()) + 1;
  const hasValidLength = (cells: string[]): boolean =>
    cells.length >= minCells && getTrimmedLength(cells) <= titles.length;
  let rowCount = 0;
  for (let { start, line } = layout; start < text.length; line++) {
    const lineEnd = findLineEnd(text, start);
    const content = text.slice(start, lineEnd).trimStart();
    if (content === '' || (content.startsWith('#') && !SPREADSHEET_ERROR.test(content))) {
      if (mayBeLabeledRow(content, layout)) {
        const message =
          'this may be a comment or a row whose label begins with "#"; put a space after the "#" for a comment, or the label in quotes';
        throw createFileError(message, { file, line });
      }
      start = lineEnd + 1;
      continue;
    }
    let row = splitRow(text, start, delimiter, file);
    if (row === undefined) throw createFileError('a quote is not closed at the end of its cell', { file, line });
    if (delimiter === '\t' && !hasValidLength(row.cells)) {
      const spaced = splitRow(text, start, ' ', file);
      if (spaced?.cells.length === titles.length) row = spaced;
    }
    const { cells, end } = row;
    checkLimit('rows', ++rowCount, LIMITS.rows, { file, line });
    if (getTrimmedLength(cells) > 0 && !titles.every((title, columnIndex) => cells[columnIndex] === title)) {
      if (!hasValidLength(cells)) throw createCellCountError(getTrimmedLength(cells), layout, { file, line });
      yield { cells, line };
    }
    if (end > lineEnd) line += getLineNumber(text.slice(start, end), Infinity) - 1;
    start = end + 1;
  }
}

/** Such as `#1,5,5,9,9` under a header whose first column is not read. */
function mayBeLabeledRow(content: string, { delimiter, columnIndices }: TableLayout): boolean {
  const usedIndices = [...columnIndices.values()];
  if (!/^#\S/.test(content) || usedIndices.includes(0)) return false;
  const cells = splitRow(content, 0, delimiter)?.cells ?? [];
  return usedIndices.every(
    (columnIndex) => cells[columnIndex] === '' || toLocalizedNumber(cells[columnIndex] ?? '') !== undefined,
  );
}

function createCellCountError(count: number, { delimiter, titles }: TableLayout, source: ErrorSource): Error {
  const hint = delimiter === ',' && count > titles.length ? '; with decimal commas, put semicolons between cells' : '';
  return createFileError(`the table has ${titles.length} columns, but this row has ${count}${hint}`, source);
}

/** Returns the decimal mark of the first unambiguous number, or else the default for the delimiter. */
function detectDecimalMark(text: string, layout: TableLayout, file: string | undefined): DecimalMark {
  for (const { cells } of iterateRows(text, layout, file)) {
    for (const columnIndex of layout.columnIndices.values()) {
      const cell = splitAngle(cells[columnIndex]).digits;
      const isPlainFraction = /[.,]/.test(cell) && !AMBIGUOUS_THOUSANDS.test(cell);
      if (isPlainFraction && toLocalizedNumber(cell) !== undefined) return cell.includes(',') ? ',' : '.';
    }
  }
  return layout.delimiter === ';' ? ',' : '.';
}

function parseCell(cell: string, mark: DecimalMark, column: string, source: ErrorSource): number {
  const value = toLocalizedNumber(cell) ?? parseNumber(cell, `"${column}"`, source);
  if (!cell.includes(mark === '.' ? ',' : '.')) return value;
  const problem = AMBIGUOUS_THOUSANDS.test(cell)
    ? `may mean ${value} or ${cell.replace(/[.,]/, '')}`
    : 'has another decimal mark than the rest';
  const message = `${describeValue(cell)} in "${column}" ${problem}; use "${mark}" for decimals and nothing for thousands`;
  throw createFileError(message, source);
}
