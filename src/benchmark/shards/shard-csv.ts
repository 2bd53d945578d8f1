// Parses the CSV of a `compare` or `bench` shard: one row per run, with shard metadata in the last two columns.
import { RoadspanError, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import {
  createIntegerValidator,
  isRecord,
  createEnumValidator,
  createValidator,
  validateString as textRule,
} from '../../core/options.js';
import type { SavedShard, ShardCell } from './shard.js';
import { Entry } from '../../world/entry.js';
import { DELIMITERS, getTrimmedLength, splitRow } from '../../io/tables/cells.js';
import { readJson } from '../../io/text/json.js';
import { toLocalizedNumber } from '../../io/text/numbers.js';
import { decodeText, createFileError, iterateLines, type FileInput } from '../../io/text/text.js';

const validateRecord = createValidator('an object', isRecord);
const validateCount = createIntegerValidator(1, Number.MAX_SAFE_INTEGER);
const NOT_A_SHARD = 'this is not the CSV of a shard; write each with "compare" or "bench" and --shard i/n --format csv';

export function parseShardCsv(input: FileInput, file: string): SavedShard {
  const rows: SavedShard['rows'][number][] = [];
  let header: { names: string[]; delimiter: (typeof DELIMITERS)[number] } | undefined;
  for (const { text, line } of iterateLines(decodeText(input, file))) {
    const source = { file, line };
    const delimiter = header?.delimiter ?? DELIMITERS.find((mark) => text.includes(mark)) ?? ',';
    const cells = splitRow(text, 0, delimiter, file)?.cells;
    if (header === undefined) {
      // A scheduler may print its own lines above a job's output.
      const names = cells?.slice(0, getTrimmedLength(cells)).map((name) => name.toLowerCase());
      if (names?.includes('shard') && names.includes('study')) header = { names, delimiter };
      continue;
    }
    if (cells === undefined) throw createFileError('a quote is not closed; the file may be cut short', source);
    const cellCount = getTrimmedLength(cells);
    if (cellCount === 0) continue;
    const { names } = header;
    // Only the last column, `study`, may be omitted.
    if (cellCount > names.length || cells.length < names.length - 1) {
      throw createFileError(`the table has ${names.length} columns, but this row has ${cellCount}`, source);
    }
    checkLimit('rows', rows.length + 1, LIMITS.rows, source);
    rows.push({
      line,
      cells: Object.fromEntries(names.map((name, columnIndex) => [name, parseCell(cells[columnIndex])])),
    });
  }

  const metadataRow = rows.find(({ cells }) => cells.study !== null);
  if (metadataRow === undefined) throw createFileError(NOT_A_SHARD, { file });
  const source = { file, line: metadataRow.line };
  const study = parseStudyColumn(String(metadataRow.cells.study), source);
  const index = Entry.createRoot(metadataRow.cells, { name: 'the row', locate: () => source })
    .get('shard')
    .validate(createIntegerValidator(1, study.count));
  const foreignRow = rows.find(({ cells }) => cells.shard !== index);
  if (foreignRow !== undefined) {
    throw createFileError(`this row is not from shard ${index}; give each shard as a file of its own`, {
      file,
      line: foreignRow.line,
    });
  }
  return { file, index, ...study, rows };
}

function parseCell(cell = ''): ShardCell {
  if (cell === '') return null;
  return cell === 'Infinity' ? Infinity : (toLocalizedNumber(cell) ?? cell);
}

function parseStudyColumn(json: string, source: ErrorSource): Omit<SavedShard, 'file' | 'index' | 'rows'> {
  let value: unknown;
  try {
    ({ value } = readJson(json));
  } catch (cause) {
    if (!(cause instanceof RoadspanError)) throw cause;
    throw createFileError('the column "study" is damaged; run the shard again', { ...source, cause });
  }
  const study = Entry.createRoot(value, { name: 'the column "study"', locate: () => source });
  study.validate(validateRecord);
  return {
    study: study.get('command').validate(createEnumValidator(['compare', 'bench'])),
    count: study.get('shards').validate(validateCount),
    runs: study.get('runs').validate(validateCount),
    inputs: study.get('inputs').validate(validateRecord),
    worldName: study.get('worldName').readOptional((name) => name.validate<string>(textRule)),
    settings: study.get('settings').validate(validateRecord),
  };
}
