// The cases of the Trajectory Planning Competition for Automated Parking (TPCAP): one row of numbers.
import type { ErrorSource, ReadOptions } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { computeVertexBounds, type Vertex } from '../../geometry/pose.js';
import { Entry } from '../../world/entry.js';
import { readPolygonWorld } from '../../world/polygon-world.js';
import type { PolygonWorld } from '../../world/world.js';
import { DELIMITERS, getTrimmedLength, splitRow } from '../tables/cells.js';
import { parseNumber, toNumber } from '../text/numbers.js';
import { decodeText, createFileError, iterateLines, type FileInput } from '../text/text.js';
import { warnOfDegrees } from '../text/units.js';

// The competition's car, in meters from the center of its rear axle.
const FRONT = 2.8 + 0.96;
const REAR = -0.929;
const SIDE = 1.942 / 2;
const CAR: readonly Vertex[] = [
  [REAR, -SIDE],
  [FRONT, -SIDE],
  [FRONT, SIDE],
  [REAR, SIDE],
];
/** The files have no bounds. The competition's viewer uses this margin around the start and the goal. */
const BOUNDS_MARGIN = 8;
/** The two poses and the number of obstacles. */
const LEADING_VALUES = 7;
const LAYOUT = 'start x, y, θ, goal x, y, θ, the number of obstacles, their corner counts, then their corners';

export function parseTpcap(input: FileInput, file?: string, onWarning?: ReadOptions['onWarning']): PolygonWorld {
  const { numbers, source } = readRow(decodeText(input, file), file);
  const readCount = (index: number, label: string, min: number): number => {
    if (Number.isInteger(numbers[index]) && numbers[index] >= min) return numbers[index];
    const actual = numbers[index] ?? 'missing';
    throw createFileError(
      `value ${index + 1}, ${label}, must be a whole number of at least ${min}, but is ${actual}; a parking case holds ${LAYOUT}`,
      source,
    );
  };
  const obstacleCount = readCount(LEADING_VALUES - 1, 'the number of obstacles', 0);
  const cornerCounts: number[] = [];
  while (cornerCounts.length < obstacleCount)
    cornerCounts.push(readCount(LEADING_VALUES + cornerCounts.length, 'a corner count', 3));
  const vertexCount = cornerCounts.reduce((sum, count) => sum + count, 0);
  checkLimit('corners', vertexCount, LIMITS.vertices, source);
  let offset = LEADING_VALUES + obstacleCount;
  if (numbers.length !== offset + 2 * vertexCount) {
    throw createFileError(
      `${obstacleCount} obstacles with ${vertexCount} corners take ${offset + 2 * vertexCount} values, but the row has ${numbers.length}`,
      source,
    );
  }
  const obstacles = cornerCounts.map((length) => ({
    polygon: Array.from({ length }, () => [numbers[offset++], numbers[offset++]]),
  }));
  const [start, goal] = [numbers.slice(0, 3), numbers.slice(3, 6)];
  warnOfDegrees({ file, onWarning }, "the start's heading", start[2], source.line);
  warnOfDegrees({ file, onWarning }, "the goal's heading", goal[2], source.line);
  const bounds = computeVertexBounds(
    [start, goal].flatMap(([x, y]): Vertex[] => [
      [x - BOUNDS_MARGIN, y - BOUNDS_MARGIN],
      [x + BOUNDS_MARGIN, y + BOUNDS_MARGIN],
    ]),
  );
  return readPolygonWorld(
    Entry.createRoot(
      { bounds, obstacles, robot: { footprint: CAR }, start, goal },
      { name: 'the case', locate: () => source },
    ),
  );
}

/** Reads the single numeric row. Text lines before or after it are skipped. */
function readRow(text: string, file: string | undefined): { numbers: number[]; source: ErrorSource } {
  let row: { numbers: number[]; source: ErrorSource } | undefined;
  for (const { text: content, line } of iterateLines(text)) {
    const source = { file, line };
    const delimiter = DELIMITERS.find((candidate) => content.includes(candidate)) ?? ',';
    const cells = splitRow(content, 0, delimiter, file)?.cells ?? [content];
    const tokens = cells
      .slice(0, getTrimmedLength(cells))
      .map((cell) => (delimiter === ',' ? cell : cell.replace(',', '.')));
    if (tokens.length === 0 || content.startsWith('#') || isPreamble(tokens)) continue;
    if (row !== undefined)
      throw createFileError(
        'a parking case is one row of numbers, but this is a second row; a file of queries or poses is not a world',
        source,
      );
    row = {
      numbers: tokens.map((token, index) => toNumber(token) ?? parseNumber(token, `value ${index + 1}`, source)),
      source,
    };
  }
  if (row === undefined) throw createFileError(`there is no row of numbers; a parking case holds ${LAYOUT}`, { file });
  return row;
}

/** Matches a line such as "Case 3", but not a row of many numbers whose first is malformed. */
function isPreamble(tokens: readonly string[]): boolean {
  const numbers = tokens.filter((token) => toNumber(token) !== undefined);
  return toNumber(tokens[0]) === undefined && numbers.length < LEADING_VALUES - 1;
}
