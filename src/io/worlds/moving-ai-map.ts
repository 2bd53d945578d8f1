// The maps of the Moving AI benchmarks: a short header, then one letter for each cell.
import { describeValue, RoadspanError, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { Entry } from '../../world/entry.js';
import { assembleMap, FREE, OBSTACLE } from '../../world/occupancy-world.js';
import type { OccupancyWorld } from '../../world/world.js';
import { parseInteger } from '../text/numbers.js';
import { decodeText, createFileError, iterateLines, stripPreamble, type FileInput, type Line } from '../text/text.js';

const FREE_TERRAIN = '.GS';
// Water cannot be entered from land, so to a robot on land it is an obstacle.
const BLOCKED_TERRAIN = '@OTW';
const INVALID_TERRAIN = 255;
const CELL_BY_CHAR_CODE = new Uint8Array(128).fill(INVALID_TERRAIN);
for (const letter of FREE_TERRAIN + FREE_TERRAIN.toLowerCase()) CELL_BY_CHAR_CODE[letter.charCodeAt(0)] = FREE;
for (const letter of BLOCKED_TERRAIN + BLOCKED_TERRAIN.toLowerCase())
  CELL_BY_CHAR_CODE[letter.charCodeAt(0)] = OBSTACLE;

const HEADER_HINT = 'a Moving AI map begins with the lines "type octile", "height H", "width W" and "map"';

/** The centre of column x, row y is the point (x, y). */
export function parseMovingAiMap(input: FileInput, file?: string): OccupancyWorld {
  const text = stripPreamble(decodeText(input, file), /^\s*(type\s|(height|width)\s+\S+\s*$)/i);
  const lines = iterateLines(text);
  const { width, height, source } = readHeader(lines, file);
  checkLimit('cells', width * height, LIMITS.cells, source);

  // The header may declare more cells than the text contains. Row parsing then fails before the array overflows.
  const blocked = new Uint8Array(Math.min(width * height, text.length));
  let rowCount = 0;
  let lastLine = source.line;
  for (const { text: row, line } of lines) {
    if (rowCount === height)
      throw createFileError(`the map has more rows than its height of ${height}`, { file, line });
    if (row.length !== width) {
      throw createFileError(`this row has ${row.length} cells, but the map's width is ${width}`, { file, line });
    }
    readRow(row, blocked.subarray(rowCount * width), { file, line });
    rowCount++;
    lastLine = line;
  }
  if (rowCount < height)
    throw createFileError(`the map ends after ${rowCount} of its ${height} rows`, { file, line: lastLine });

  return assembleMap(
    { width, height, resolution: 1, origin: { x: -0.5, y: -0.5, theta: 0 }, blocked, yDown: true, unitless: true },
    Entry.createRoot(undefined, { name: 'the size', locate: () => source }),
  );
}

/** Consumes the lines up to and including `map`. `source` is the location of that line. */
function readHeader(
  lines: Iterator<Line, void>,
  file: string | undefined,
): { width: number; height: number; source: ErrorSource } {
  const size: { width?: number; height?: number } = {};
  let source: ErrorSource = { file };
  for (let next = lines.next(); !next.done; next = lines.next()) {
    const { text, line } = next.value;
    source = { file, line };
    if (text.startsWith('#')) continue;
    const key = text.split(/\s/, 1)[0].toLowerCase();
    const value = text.slice(key.length).trim();
    if (key === 'type') {
      if (value.toLowerCase() === 'octile') continue;
      const message = `the map's type is ${describeValue(value)}, but roadspan reads only "octile"`;
      throw new RoadspanError('unsupported-format', message, source);
    } else if (key === 'width' || key === 'height') {
      if (size[key] !== undefined) throw createFileError(`the ${key} is given twice`, source);
      size[key] = parseInteger(value, `the ${key}`, source, 1);
    } else if (key === 'map' && value === '') {
      const { width, height } = size;
      if (width !== undefined && height !== undefined) return { width, height, source };
      throw createFileError(`the ${height === undefined ? 'height' : 'width'} is missing; ${HEADER_HINT}`, source);
    } else {
      throw createFileError(`${describeValue(text)} does not belong in the header; ${HEADER_HINT}`, source);
    }
  }
  throw createFileError(`the file ends before the line "map"; ${HEADER_HINT}`, source);
}

function readRow(row: string, cells: Uint8Array, source: ErrorSource): void {
  for (let x = 0; x < row.length; x++) {
    const code = row.charCodeAt(x);
    cells[x] = code < CELL_BY_CHAR_CODE.length ? CELL_BY_CHAR_CODE[code] : INVALID_TERRAIN;
    if (cells[x] === INVALID_TERRAIN) {
      throw createFileError(
        `${describeValue(row[x])} at x = ${x} is not a terrain character; a free cell is one of "${FREE_TERRAIN}", a blocked one of "${BLOCKED_TERRAIN}"`,
        source,
      );
    }
  }
}
