// Detects a table's header, its delimiter and the index of each column.
import { describeValue, findClosestWord, type ErrorSource } from '../../core/errors.js';
import { DELIMITERS, getTrimmedLength, splitRow, type Delimiter } from './cells.js';
import { toNumber } from '../text/numbers.js';
import { matchTitles, normalizeTitle, type Column, type TitleMatch } from './column-titles.js';
import type { PoseFileOptions } from './table-units.js';
import { checkDecoded, findLineEnd, createFileError, MAX_PREAMBLE_LINES } from '../text/text.js';
import { splitAngle } from '../text/units.js';

export interface TableSpec extends PoseFileOptions {
  readonly columns: readonly Column[];
  /** The column orders allowed in a file without a header, distinguished by their lengths. */
  readonly headerlessOrders?: readonly (readonly string[])[];
}

export interface TableLayout {
  readonly delimiter: Delimiter;
  /** The header's cells, or the names of the columns if there is no header. */
  readonly titles: readonly string[];
  /** For each title, its column if it is read. */
  readonly matches: readonly (TitleMatch | undefined)[];
  readonly columnIndices: ReadonlyMap<string, number>;
  /** The character offset and the line number of the first data row. */
  readonly start: number;
  readonly line: number;
}

/** One interpretation of a line as a header. */
interface HeaderCandidate extends TableLayout {
  readonly isComment: boolean;
}

const MAX_HEADER_CHARACTERS = 2 ** 16;

/** Detects the layout of the table in `text`. Lines above the header are skipped as a preamble. */
export function findLayout(text: string, spec: TableSpec): TableLayout {
  const { file, columns } = spec;
  const required = columns.filter(({ optional }) => !optional).map(({ name }) => name);
  const isComplete = ({ columnIndices }: HeaderCandidate): boolean => required.every((name) => columnIndices.has(name));
  // A lone "w" in a comment does not make it a header.
  const countMatches = ({ matches }: HeaderCandidate): number =>
    matches.filter((match) => match && !match.column.isEnabled).length;
  let best: HeaderCandidate | undefined;
  let headerless: TableLayout | undefined;
  let hasPreamble = false;

  for (let start = 0, line = 1, nonBlankCount = 0; start < text.length && nonBlankCount < MAX_PREAMBLE_LINES; line++) {
    const end = findLineEnd(text, start);
    const content = text.slice(start, Math.min(end, start + MAX_HEADER_CHARACTERS));
    if (/[^\s,;]/.test(content)) {
      nonBlankCount++;
      const isComment = content.trimStart().startsWith('#');
      for (const delimiter of DELIMITERS) {
        const cells = splitRow(content.replace(/^\s*#+/, ''), 0, delimiter)?.cells ?? [];
        const titles = cells.slice(0, getTrimmedLength(cells));
        // An unrecognized header must not be mistaken for a preamble above columns in the default order.
        const order = hasPreamble || isComment || best ? undefined : inferColumnOrder(titles, spec);
        const rowLayout = order && { delimiter, ...mapColumns(order, columns), start, line };
        if (rowLayout && titles.every(isNumber)) return rowLayout;
        headerless ??= rowLayout;
        // Consecutive tabs align columns; they do not delimit empty cells.
        if (delimiter === '\t' && titles.includes('', 1)) continue;
        const candidate = { delimiter, ...mapColumns(titles, columns), start: end + 1, line: line + 1, isComment };
        if (isComplete(candidate) && !isComment) return validateLayout(candidate, spec);
        if (countMatches(candidate) > (best ? countMatches(best) : 0)) best = candidate;
      }
      hasPreamble ||= !isComment;
    }
    start = end + 1;
  }
  // A header in a comment, as NumPy writes it, counts only if there is no other.
  if (best) return validateLayout(best, spec);
  // An invalid cell in the first row is then reported as such, not as a missing header.
  if (headerless) return headerless;
  if (!/\S/.test(text)) throw createFileError('the file is empty', { file });
  throw createFileError(`there is no header that names the columns ${required.join(', ')}`, { file, line: 1 });
}

function inferColumnOrder(cells: readonly string[], { headerlessOrders }: TableSpec): readonly string[] | undefined {
  const order = headerlessOrders?.find(({ length }) => length === cells.length);
  return 2 * cells.filter(isNumber).length > cells.length ? order : undefined;
}

function isNumber(cell: string): boolean {
  return toNumber(splitAngle(cell).digits.replace(/,(?=\d)/, '.')) !== undefined;
}

function mapColumns(
  titles: readonly string[],
  columns: readonly Column[],
): Pick<TableLayout, 'titles' | 'matches' | 'columnIndices'> {
  const matches = matchTitles(titles, columns);
  const columnIndices = new Map<string, number>();
  for (const [index, match] of matches.entries()) {
    if (match && !columnIndices.has(match.column.name)) columnIndices.set(match.column.name, index);
  }
  return { titles, matches, columnIndices };
}

/** Throws if the header would drop or misread a column. Unrelated columns are ignored. */
function validateLayout(layout: TableLayout, { file, columns }: TableSpec): TableLayout {
  const source: ErrorSource = { file, line: layout.line - 1 };
  const absent = columns.filter(({ name }) => !layout.columnIndices.has(name));
  const absentNames = absent.filter(({ isEnabled }) => !isEnabled).map(({ name }) => name);
  for (const [index, title] of layout.titles.entries()) {
    const column = layout.matches[index]?.column;
    const word = normalizeTitle(title);
    if (column?.quantity !== undefined) checkDecoded(title, source);
    if (column === undefined) {
      // A short name is within edit distance 1 of many others, so it is suggested only for a required column.
      const suggestion =
        findClosestWord(word, absentNames) ?? absentNames.find((name) => name.length > 3 && word.includes(name));
      if (
        suggestion !== undefined &&
        (suggestion.length > 3 || absent.some(({ name, optional }) => name === suggestion && !optional))
      ) {
        throw createFileError(`the column ${describeValue(title)} is unknown; did you mean "${suggestion}"?`, source);
      }
      const similarColumn = absent.find(({ similarTitles }) => similarTitles?.test(word));
      if (similarColumn !== undefined) {
        const remedy = `give "${similarColumn.name}"${similarColumn.quantity === 'angle' ? ' in radians' : ''}, or remove it`;
        throw createFileError(
          `the column ${describeValue(title)} looks like a rotation, but is not read; ${remedy}`,
          source,
        );
      }
    } else if (layout.columnIndices.get(column.name) !== index) {
      throw createFileError(`the column "${column.name}" appears twice; keep one`, source);
    }
  }
  const missing = absent.filter(({ optional }) => !optional).map(({ name }) => `"${name}"`);
  if (missing.length > 0) throw createFileError(`the header has no column ${missing.join(' or ')}`, source);
  return layout;
}
