// `--queries -`: parses each row of stdin as soon as it arrives.
import { RoadspanError, type FileWarning } from '../../core/errors.js';
import { NO_QUERIES_MESSAGE } from '../../io/tables/queries.js';
import { decodeText, MAX_PREAMBLE_LINES } from '../../io/text/text.js';
import { readInputLines } from '../input-lines.js';
import { createWarningHandler, type Terminal } from '../terminal.js';
import type { PlanQuery, WorldIo } from './world-io.js';

const FILE = 'stdin';
const MAX_ROW_BYTES = 2 ** 20;
const MAX_HEAD_LINES = 2 * MAX_PREAMBLE_LINES;

/**
 * Parses each row appended to `head`, the lines up to and including the first data row. File parsing rules therefore
 * apply, with the same header and decimal separator, and memory stays bounded.
 */
export function* readStdinQueries(io: WorldIo, terminal: Terminal): Generator<PlanQuery, void> {
  const head: string[] = [];
  let queriesInHead = 0;
  let line = 0;
  const reportedKinds = new Set<string>();
  const toStreamLine = (textLine: number | undefined): number | undefined =>
    textLine !== undefined && textLine > head.length ? line : textLine;
  const parseRow = (row: string): PlanQuery[] => {
    const onWarning = (warning: FileWarning): void => {
      const message = stripLocation(warning);
      // The same warning recurs on each row with different numbers, so report it once.
      const warningKind = message.replace(/[-\d.]+/g, '');
      const location = [FILE, toStreamLine(warning.line) ?? []].flat().join(':');
      if (!reportedKinds.has(warningKind)) createWarningHandler(terminal)({ message: `${location}: ${message}` });
      reportedKinds.add(warningKind);
    };
    try {
      return io.parseQueries([...head, row].join('\n'), { file: FILE, onWarning });
    } catch (error) {
      if (!(error instanceof RoadspanError)) throw error;
      throw new RoadspanError(error.code, stripLocation(error), { file: FILE, line: toStreamLine(error.line) });
    }
  };
  let hasHeader = false;
  // Returns no queries while `text` may be a title or a header.
  const parseFirstRow = (text: string): PlanQuery[] => {
    try {
      return parseRow(text);
    } catch (error) {
      const lacksOnlyRows = (error as Error).message.endsWith(NO_QUERIES_MESSAGE);
      if (head.length > MAX_HEAD_LINES || (!lacksOnlyRows && (hasHeader || looksLikeRow(text)))) throw error;
      hasHeader = lacksOnlyRows;
      return [];
    }
  };

  for (const { bytes, fault } of readInputLines(terminal, MAX_ROW_BYTES)) {
    const source = { file: FILE, line: ++line };
    if (fault === 'oversized') throw new RoadspanError('limit-exceeded', 'the line is over the limit of 1 MiB', source);
    if (bytes.includes(0)) throw new RoadspanError('invalid-file', 'this is not UTF-8; give it as a file', source);
    const text = decodeText(bytes, FILE).replace(/\n$/, '');
    if (queriesInHead > 0) {
      yield* parseRow(text).slice(queriesInHead);
      continue;
    }
    const first = parseFirstRow(text);
    head.push(text);
    queriesInHead = first.length;
    yield* first;
  }
  if (queriesInHead === 0) parseRow('');
}

/** Whether `text` is mostly numbers. A title may contain numbers too, but has more words. */
function looksLikeRow(text: string): boolean {
  const cells = text.split(/[\s,;|"]+/).filter(Boolean);
  const numberCount = cells.filter((cell) => /^[-+−]?\.?\d/.test(cell)).length;
  return numberCount >= 3 && 2 * numberCount > cells.length && !text.trimStart().startsWith('#');
}

function stripLocation({ message }: { readonly message: string }): string {
  return message.replace(new RegExp(`^${FILE}(:\\d+)?: `), '');
}
