// Splits a table row into cells.
import Papa from 'papaparse';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { findLineEnd, getLineNumber } from '../text/text.js';

/** A space stands for any run of spaces and tabs. */
export type Delimiter = ';' | '\t' | ',' | '|' | ' ';

/** In order of precedence: a comma may also be a decimal mark, and a space may be padding. */
export const DELIMITERS: readonly Delimiter[] = [';', '\t', '|', ',', ' '];

const PADDING_BEFORE_QUOTE = {
  ';': /(?<=^|;)[ \t\u00a0]+(?=")/g,
  ',': /(?<=^|,)[ \t\u00a0]+(?=")/g,
  '|': /(?<=^|\|)[ \t\u00a0]+(?=")/g,
  '\t': /(?<=^|\t)[ \u00a0]+(?=")/g,
};

export interface SplitRow {
  /** Without quotes and padding. */
  readonly cells: string[];
  /** The offset of the newline that ends the row. A quoted cell may contain earlier newlines. */
  readonly end: number;
}

/** Splits the row at offset `start`. Returns `undefined` if a quote is not closed at the end of its cell. */
export function splitRow(text: string, start: number, delimiter: Delimiter, file?: string): SplitRow | undefined {
  const lineEnd = findLineEnd(text, start);
  // Papa Parse scans all of its input, so it gets one line, and more only while a quoted cell is still open.
  for (let windowEnd = lineEnd; ; windowEnd = findLineEnd(text, 2 * windowEnd - start)) {
    const input = stripPadding(text.slice(start, windowEnd), delimiter);
    if (input.length >= LIMITS.values) {
      checkLimit('cells in a row', input.split(delimiter, LIMITS.values + 1).length, LIMITS.values, { file });
    }
    const { data, errors } = Papa.parse<string[]>(`${input}\n`, { delimiter, newline: '\n', preview: 1 });
    if (errors.length === 0) {
      const [cells] = data;
      const lineCount = windowEnd === lineEnd ? 1 : getLineNumber(cells.join(''), Infinity);
      let end = lineEnd;
      for (let line = 1; line < lineCount; line++) end = findLineEnd(text, end + 1);
      return { cells: cells.map((cell) => cell.trim()), end };
    }
    if (errors[0].code !== 'MissingQuotes' || windowEnd === text.length) return undefined;
  }
}

/** Returns the number of cells, excluding trailing empty ones. */
export function getTrimmedLength(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/**
 * Removes the padding that RFC 4180 does not allow: repeated blanks between space-delimited cells, and blanks before an
 * opening quote. Matching blanks inside a quoted cell are removed too.
 */
function stripPadding(text: string, delimiter: Delimiter): string {
  if (delimiter === ' ') return text.replace(/[ \t\u00a0]+/g, ' ').replace(/^ | $/gm, '');
  return text.includes('"') ? text.replace(PADDING_BEFORE_QUOTE[delimiter], '') : text;
}
