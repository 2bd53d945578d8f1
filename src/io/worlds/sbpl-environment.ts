// Parses SBPL's environments for (x, y, θ) planning: labeled settings, then a cost for each cell.
import {
  describeValue,
  findClosestWord,
  RoadspanError,
  type ErrorSource,
  type ReadOptions,
} from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { Entry } from '../../world/entry.js';
import { assembleMap, OBSTACLE } from '../../world/occupancy-world.js';
import { validateLength, readPose } from '../../world/spec.js';
import type { OccupancyWorld } from '../../world/world.js';
import { parseNumber, parseInteger, toNumber, normalizeDecimalMark } from '../text/numbers.js';
import { SbplTokenizer } from '../text/sbpl-tokenizer.js';
import { decodeText, createFileError, stripPreamble, type FileInput } from '../text/text.js';
import { warnOfDegrees } from '../text/units.js';

const SIZE = 'discretization(cells):';
const HEADINGS = 'numthetadirs:';
const OBSTACLE_THRESHOLD = 'obsthresh:';
const INSCRIBED_THRESHOLD = 'cost_inscribed_thresh:';
const CELL_SIZE = 'cellsize(meters):';
const START = 'start(meters,rads):';
const GOAL = 'end(meters,rads):';
const CELLS = 'environment:';

/** How many numbers follow each label. Those without a name above describe the robot, not the world. */
const VALUE_COUNTS = new Map([
  [SIZE, 2],
  [HEADINGS, 1],
  [OBSTACLE_THRESHOLD, 1],
  [INSCRIBED_THRESHOLD, 1],
  ['cost_possibly_circumscribed_thresh:', 1],
  [CELL_SIZE, 1],
  ['nominalvel(mpersecs):', 1],
  ['timetoturn45degsinplace(secs):', 1],
  [START, 3],
  [GOAL, 3],
]);

const MAX_CELL_VALUE = 255;
const MAX_COST = 252;

interface Setting {
  readonly label: string;
  readonly values: readonly string[];
  readonly source: ErrorSource;
}

export function parseSbplEnvironment(
  input: FileInput,
  file?: string,
  onWarning?: ReadOptions['onWarning'],
): OccupancyWorld {
  const tokenizer = new SbplTokenizer(
    stripPreamble(
      decodeText(input, file),
      /^\s*(discretization|numthetadirs|obsthresh|cost_|cellsize|nominalvel|timetoturn|start\(|end\()/i,
    ),
    file,
  );
  const settings = readSettings(tokenizer);
  const requireSetting = (label: string): Setting => {
    const setting = settings.get(label);
    if (setting === undefined) throw createFileError(`"${label}" is missing before "${CELLS}"`, tokenizer.source);
    return setting;
  };
  const [width, height] = parseIntegers(requireSetting(SIZE));
  checkLimit('cells', width * height, LIMITS.cells, requireSetting(SIZE).source);
  const [obstacleThreshold] = parseIntegers(requireSetting(OBSTACLE_THRESHOLD));
  const [inscribedThreshold] = parseIntegers(requireSetting(INSCRIBED_THRESHOLD));
  const cellSize = toEntry(requireSetting(CELL_SIZE));
  const resolution = cellSize.validate(validateLength);
  const [start, goal] = [START, GOAL].map((label) => {
    const setting = settings.get(label);
    if (setting === undefined) return undefined;
    const pose = readPose(toEntry(setting));
    warnOfDegrees({ file, onWarning }, `the heading in "${label}"`, pose.theta ?? 0, setting.source.line);
    return pose;
  });

  return assembleMap(
    {
      width,
      height,
      resolution,
      // With this origin `cellAt` divides just as SBPL does, so a pose on an edge falls in the same cell.
      origin: { x: 0, y: 0, theta: 0 },
      ...readCells(tokenizer, width, height, Math.min(obstacleThreshold, inscribedThreshold)),
      yDown: false,
      ...(settings.has(HEADINGS) && { headings: parseIntegers(requireSetting(HEADINGS))[0] }),
      ...(start && { start }),
      ...(goal && { goal }),
    },
    cellSize,
  );
}

/** Consumes the tokens up to and including the `CELL_COUNTS` label. */
function readSettings(tokenizer: SbplTokenizer): Map<string, Setting> {
  const settings = new Map<string, Setting>();
  for (let token = tokenizer.next(); token !== undefined; token = tokenizer.next()) {
    const label = token.toLowerCase();
    if (label === CELLS) return settings;
    const { source } = tokenizer;
    const count = VALUE_COUNTS.get(label) ?? rejectLabel(token, source);
    if (settings.has(label)) throw createFileError(`"${label}" is given twice`, source);
    const values = Array.from({ length: count }, () => normalizeDecimalMark(tokenizer.next() ?? ''));
    if (values.includes('')) break;
    for (const value of values)
      parseNumber(value, `${count > 1 ? `each of the ${count} values of ` : ''}"${label}"`, source);
    settings.set(label, { label, values, source });
  }
  throw createFileError(`the file ends before "${CELLS}" and the cells of an SBPL environment`, tokenizer.source);
}

function rejectLabel(token: string, source: ErrorSource): never {
  if (token.toLowerCase() === 'start(cells):') {
    const message = `this SBPL environment is for 2-D search; roadspan reads those with "${CELL_SIZE}" and "${START}"`;
    throw new RoadspanError('unsupported-format', message, source);
  }
  const suggestion = findClosestWord(token, [...VALUE_COUNTS.keys(), CELLS]);
  const hint =
    suggestion === undefined
      ? `it has settings such as "${SIZE} W H", then "${CELLS}"`
      : `did you mean "${suggestion}"?`;
  throw createFileError(`${describeValue(token)} is not a setting of an SBPL environment; ${hint}`, source);
}

function parseIntegers({ label, values, source }: Setting): number[] {
  return values.map((value) => parseInteger(value, `"${label}"`, source, 1));
}

function toEntry({ label, values, source }: Setting): Entry {
  const numbers = values.map(toNumber);
  const key = label.slice(0, label.indexOf('('));
  const value = numbers.length === 1 ? numbers[0] : numbers;
  return Entry.createRoot({ [key]: value }, { name: 'the environment', locate: () => source }).get(key);
}

function readCells(
  tokenizer: SbplTokenizer,
  width: number,
  height: number,
  obstacleThreshold: number,
): Pick<OccupancyWorld, 'blocked' | 'costs'> {
  const count = width * height;
  // The header may declare more cells than the text contains. The tokens then run out before the arrays overflow.
  const blocked = new Uint8Array(Math.min(count, tokenizer.remainingLength));
  let costs: Uint8Array | undefined;
  for (let cell = 0; cell < count; cell++) {
    const token = tokenizer.next();
    if (token === undefined) {
      throw createFileError(
        `the file ends after ${cell} of the ${width} × ${height} = ${count} cells`,
        tokenizer.source,
      );
    }
    const value = token === '0' ? 0 : (toNumber(token) ?? NaN);
    if (!Number.isInteger(value) || value < 0 || value > MAX_CELL_VALUE) {
      const message = `a cell must be a whole number from 0 to ${MAX_CELL_VALUE}, not ${describeValue(token)}`;
      throw createFileError(message, tokenizer.source);
    }
    if (value >= obstacleThreshold) blocked[cell] = OBSTACLE;
    else if (value > 0) (costs ??= new Uint8Array(blocked.length))[cell] = Math.min(value, MAX_COST);
  }
  if (tokenizer.next() !== undefined) {
    throw createFileError(
      `there are more than the ${width} × ${height} = ${count} cells of "${SIZE}"`,
      tokenizer.source,
    );
  }
  return costs ? { blocked, costs } : { blocked };
}
