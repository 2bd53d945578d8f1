// Parses query files: a table of poses, or a Moving AI scenario.
import { describeNumber, describeValue, RoadspanError } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { validateOptions, validateString as textRule } from '../../core/options.js';
import type { PoseInput } from '../../geometry/pose.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';
import { splitRow } from './cells.js';
import { parseNumber, parseInteger, toNumber, toLocalizedNumber } from '../text/numbers.js';
import { createPlanarPoseColumns, readPlanarPoses } from './pose-columns.js';
import { poseFileSchema, type PoseFileOptions } from './table-units.js';
import { readTable } from './table.js';
import { decodeText, createFileError, iterateLines, type FileInput } from '../text/text.js';

export interface Query {
  readonly start: PoseInput;
  readonly goal: PoseInput;
  /** The query's 1-based line number in its file. */
  readonly line: number;
  /** In a scenario: the length of the shortest 8-connected path, in cells. `Infinity` if there is none. */
  readonly optimalLength?: number;
  /** In a scenario: the size of the map that it was made for, in cells. */
  readonly mapSize?: { readonly width: number; readonly height: number };
}

/** The error message for a valid file that has no rows. */
export const NO_QUERIES_MESSAGE = 'the file holds no queries';

const VERSION_LINE = /^version\s+(\d[\d.,]*?)[\s,;]*$/i;
const SCENARIO_FIELDS = 'bucket, map, width, height, start x, start y, goal x, goal y and length';

/**
 * Parses a CSV file with the columns x0, y0, theta0, x1, y1, theta1 (headings optional), or a Moving AI scenario.
 * @param input The file's content.
 * @returns The queries in file order.
 * @throws RoadspanError if the file is malformed or has no queries.
 */
export function parseQueries(input: FileInput, options: PoseFileOptions = {}): Query[] {
  validateOptions('parseQueries', options, poseFileSchema);
  const { file } = options;
  const text = decodeText(input, file);
  if (!/\S/.test(text)) throw createFileError('the file is empty', { file });
  const queries = isScenario(text, file) ? parseScenarioQueries(text, file) : parseTableQueries(text, options);
  if (queries.length === 0) throw createFileError(NO_QUERIES_MESSAGE, { file });
  return queries;
}

/**
 * Checks that scenario queries were made for a map of the size of `world`, since their coordinates are cell indices.
 * @throws RoadspanError `invalid-file` if a query's `mapSize` differs.
 */
export function checkQueriesFit(
  queries: readonly Query[],
  world: PlanarWorld,
  options: { readonly file?: string } = {},
): void {
  validateOptions('checkQueriesFit', options, { file: textRule });
  const { file } = options;
  checkPlanarWorld(world);
  const { minX, minY, maxX, maxY } = world.bounds;
  const { width, height } = world.kind === 'occupancy' ? world : { width: maxX - minX, height: maxY - minY };
  for (const { mapSize, line } of queries) {
    if (mapSize === undefined || (mapSize.width === width && mapSize.height === height)) continue;
    const sizes = `a map of ${mapSize.width} × ${mapSize.height}, but the world is ${describeNumber(width)} × ${describeNumber(height)}`;
    throw createFileError(`the scenario is for ${sizes}; give the map that it was made for`, { file, line });
  }
}

function parseTableQueries(text: string, options: PoseFileOptions): Query[] {
  const prefix = text.slice(0, 2 ** 16);
  const isOneBased = /\bx[ _]?2(?![^\W_])/i.test(prefix) && !/\bx[ _]?0(?![^\W_])|start.?x|x.?start/i.test(prefix);
  const endpoints = ['start', 'goal'].map((name, index) => ({ name, digit: index + Number(isOneBased) }));
  const columns = endpoints.flatMap((endpoint) => createPlanarPoseColumns(endpoint));
  const headerlessOrders = [
    ['x', 'y', 'theta'],
    ['x', 'y'],
  ].map((parts) => endpoints.flatMap(({ digit }) => parts.map((part) => part + digit)));
  const rows = [...readTable(text, { ...options, columns, headerlessOrders })];
  const [starts, goals] = endpoints.map((endpoint) => readPlanarPoses(rows, options, endpoint));
  return rows.map(({ line }, index) => ({ start: starts[index], goal: goals[index], line }));
}

function isScenario(text: string, file: string | undefined): boolean {
  const extension = /\.(scen|csv|tsv)$/i.exec(file ?? '')?.[1].toLowerCase();
  return extension === undefined ? /^\s*version\s+\d/i.test(text) : extension === 'scen';
}

function parseScenarioQueries(text: string, file: string | undefined): Query[] {
  const queries: Query[] = [];
  let hasVersion = false;
  for (const { text: content, line } of iterateLines(text)) {
    const version = content.length < 100 ? VERSION_LINE.exec(content)?.[1] : undefined;
    if (version !== undefined) {
      if (toLocalizedNumber(version) !== 1) {
        throw new RoadspanError('unsupported-format', `only version 1 of scenarios is read, not ${version}`, {
          file,
          line,
        });
      }
      hasVersion = true;
    } else if (hasVersion && !content.startsWith('#')) {
      checkLimit('rows', queries.length + 1, LIMITS.rows, { file, line });
      queries.push(parseScenarioRow(content, file, line));
    } else if (!hasVersion && /^\d+\s.*\d$/.test(content)) {
      break;
    }
  }
  if (!hasVersion) throw createFileError('a scenario must begin with the line "version 1"', { file, line: 1 });
  return queries;
}

function parseScenarioRow(content: string, file: string | undefined, line: number): Query {
  const source = { file, line };
  const fields = splitRow(content, 0, ' ', file)?.cells ?? [];
  // The map's name may hold spaces, so the numbers are counted from the end. A name never ends in a bare number.
  if (fields.length < 9 || (fields.length > 9 && toNumber(fields[fields.length - 8]) !== undefined)) {
    throw createFileError(`a row must have the 9 fields ${SCENARIO_FIELDS}, but has ${fields.length}`, source);
  }
  parseInteger(fields[0], 'the bucket', source);
  const numbers = fields.slice(-7);
  const width = parseInteger(numbers[0], "the map's width", source, 1);
  const height = parseInteger(numbers[1], "the map's height", source, 1);
  const [start, goal] = ['start', 'goal'].map((endpoint, index) => {
    const x = parseInteger(numbers[2 + 2 * index], `the ${endpoint}'s x`, source);
    const y = parseInteger(numbers[3 + 2 * index], `the ${endpoint}'s y`, source);
    checkLimit('cells from the origin', Math.max(x, y), LIMITS.coordinate, source);
    return { x, y };
  });
  // No tool writes thousands separators here, so a comma is a spreadsheet's decimal mark.
  const length = toLocalizedNumber(numbers[6]) ?? parseNumber(numbers[6], 'the length', source);
  if (length < 0) throw createFileError(`the length must not be negative, as ${describeValue(numbers[6])} is`, source);
  const hasNoPath = length === 0 && (start.x !== goal.x || start.y !== goal.y);
  return { start, goal, line, optimalLength: hasNoPath ? Infinity : length, mapSize: { width, height } };
}
