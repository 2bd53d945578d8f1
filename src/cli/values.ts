// Parsers for flag values. The library validates ranges.
import { InvalidArgumentError } from 'commander';
import { toNumber } from '../io/text/numbers.js';
import { formatAngleWarning, toAngle } from '../io/text/units.js';
import type { Vertex } from '../geometry/pose.js';

export function parseNumberArgument(text: string): number {
  const value = toNumber(text.trim());
  if (value === undefined) throw new InvalidArgumentError('It must be a finite number.');
  return value;
}

export function parseWordList(text: string): string[] {
  return text.split(',').map((word) => word.trim());
}

export function parseNumberList(text: string): number[] {
  return parseNumbers(text, 'It must be numbers with commas between them.');
}

/** Parses radians, or a number with a unit: `90deg`, `90°`, or `90deg/s` for a rate. */
export function parseAngleArgument(text: string): number {
  const value = toAngle(stripPerSecond(text));
  if (value === undefined)
    throw new InvalidArgumentError('It must be a finite number of radians, or degrees as in 90deg.');
  return value;
}

/** Returns a warning if `text` has no unit and looks like degrees. */
export function getDegreesWarning(label: string, text: string): string | undefined {
  const angle = toNumber(stripPerSecond(text));
  const warning = angle === undefined ? undefined : formatAngleWarning(label, angle);
  return warning && `${warning}; for degrees, write ${angle}deg`;
}

function stripPerSecond(text: string): string {
  return text.trim().replace(/(?<=\D)\/s$/, '');
}

/** The value of --from or --to. The third number is a heading in a planar world and z in a 3-D world. */
export interface PoseArgument {
  readonly numbers: readonly number[];
  /** The third item, unparsed. */
  readonly thirdToken?: string;
}

export function parsePoseArgument(text: string): PoseArgument {
  const words = splitItems(text);
  if (words.length > 3 && words.length !== 7) {
    throw new InvalidArgumentError('It must be x,y or x,y,theta, or in 3-D x,y,z or x,y,z,qx,qy,qz,qw.');
  }
  const numbers = words.map((word, index) => (index === 2 && words.length === 3 ? toAngle(word) : toNumber(word)));
  if (numbers.length < 2 || numbers.includes(undefined)) {
    throw new InvalidArgumentError(
      'It must be x,y or x,y,theta in finite numbers, with theta in radians or as in 90deg.',
    );
  }
  return { numbers: numbers as number[], thirdToken: words[2] };
}

/** Splits "1,2,3" or "1 2 3", optionally enclosed in the brackets of a list or a tuple. */
function splitItems(text: string): string[] {
  const inner = text
    .trim()
    .replace(/^\[([^]*)\]$|^\(([^]*)\)$/, '$1$2')
    .trim();
  return inner.includes(',') ? parseWordList(inner) : inner.split(/\s*;\s*|\s+(?=[-−+.\d])/);
}

/** Parses "x,y x,y …", or the "[[x, y], [x, y], …]" of Nav2's parameter files. */
export function parseFootprintArgument(text: string): Vertex[] {
  const errorMessage = 'It must be at least three corners, as "x,y x,y x,y".';
  const corners = text
    .replace(/[\])]\s*,?|[[(]/g, ' ')
    .replace(/\s*,\s*/g, ',')
    .trim()
    .split(/\s+/)
    .map((corner) => parseNumbers(corner, errorMessage));
  if (corners.length < 3 || corners.some((corner) => corner.length !== 2)) throw new InvalidArgumentError(errorMessage);
  return corners.map(([x, y]) => [x, y]);
}

function parseNumbers(text: string, errorMessage: string): number[] {
  return splitItems(text).map((word) => {
    const value = toNumber(word);
    if (value === undefined) throw new InvalidArgumentError(errorMessage);
    return value;
  });
}
