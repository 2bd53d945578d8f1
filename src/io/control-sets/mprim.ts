// Reads SBPL's motion primitives (.mprim), with evenly spaced headings or with a list of them.
import { describeNumber, describeValue, type ErrorSource } from '../../core/errors.js';
import { checkLimit } from '../../core/limits.js';
import { TWO_PI, type Pose } from '../../geometry/pose.js';
import type { ControlSet, Primitive } from '../../planners/lattice/control-sets/control-set.js';
import { createPrimitiveFromPoses } from '../../planners/lattice/control-sets/from-poses.js';
import { snapHeading } from '../../planners/lattice/control-sets/headings.js';
import {
  groupByStartHeading,
  CONTROL_SET_LIMITS as LIMITS,
  type Discretization,
} from '../../planners/lattice/control-sets/primitive.js';
import { parseNumber, normalizeDecimalMark } from '../text/numbers.js';
import { SbplTokenizer } from '../text/sbpl-tokenizer.js';
import { decodeText, createFileError, stripPreamble, type FileInput } from '../text/text.js';

export function parseMprim(input: FileInput, file?: string): ControlSet {
  const fields = new FieldReader(
    new SbplTokenizer(stripPreamble(decodeText(input, file), /^\s*resolution_m\b/i), file),
  );
  const resolution = fields
    .expectKey('resolution_m')
    .readNumber('resolution_m', LIMITS.minResolution, LIMITS.maxResolution);
  // `min_turning_radius_m` indicates that an explicit list of headings follows.
  const radius = fields.acceptKey('min_turning_radius_m') ? fields.readNumber('min_turning_radius_m', 0) : undefined;
  const count = fields.expectKey('numberofangles').readInteger('numberofangles', 1, LIMITS.headings);
  const headings =
    radius === undefined
      ? Array.from({ length: count }, (_, index) => (index * TWO_PI) / count)
      : readHeadings(fields, count);
  const total = fields.expectKey('totalnumberofprimitives').readInteger('totalnumberofprimitives', 1);
  checkLimit('primitives', total, LIMITS.primitives, fields.source);

  const primitives: Primitive[] = [];
  while (primitives.length < total) {
    fields.context = ` in primitive ${primitives.length + 1} of ${total}`;
    primitives.push(readPrimitive(fields, { resolution, headings }));
  }
  if (fields.acceptKey('primID')) fields.fail(`there are more primitives than the ${total} of totalnumberofprimitives`);
  fields.expectEnd();
  // SBPL requires the same number of primitives for every heading, so writers pad with duplicates.
  const distinct = primitives.filter((primitive, index) => !isDuplicate(primitive, primitives[index - 1]));
  const ordered = groupByStartHeading({ headings, primitives: distinct }).flat();
  return { resolution, headings, primitives: ordered, ...(radius ? { turningRadius: radius } : {}) };
}

function isDuplicate(primitive: Primitive, previous: Primitive | undefined): boolean {
  return previous?.dx === primitive.dx && JSON.stringify(previous) === JSON.stringify(primitive);
}

function readHeadings(fields: FieldReader, count: number): number[] {
  const headings: number[] = [];
  for (let index = 0; index < count; index++) {
    fields.expectKey('angle').readInteger('the number of this angle', index, index);
    const rawAngle = fields.readNumber(`angle ${index}`);
    const angle = snapHeading(rawAngle);
    if (angle < 0 || angle >= TWO_PI || angle <= headings[index - 1]) {
      fields.fail(
        `angle ${index} must be in radians, from 0 to below 2π, and above the angle before it, not ${rawAngle}`,
      );
    }
    headings.push(angle);
  }
  return headings;
}

function readPrimitive(fields: FieldReader, lattice: Discretization): Primitive {
  const count = lattice.headings.length;
  const id = fields.expectKey('primID').readInteger('primID');
  const { source } = fields;
  const startHeading = fields.expectKey('startangle_c').readInteger('startangle_c', 0, count - 1);
  const dx = fields.expectKey('endpose_c').readInteger('the x of endpose_c', -LIMITS.reach, LIMITS.reach);
  const dy = fields.readInteger('the y of endpose_c', -LIMITS.reach, LIMITS.reach);
  const endHeading = ((fields.readInteger('the heading of endpose_c') % count) + count) % count;
  const multiplier = fields
    .expectKey('additionalactioncostmult')
    .readNumber('additionalactioncostmult', 1, LIMITS.multiplier);
  if (fields.acceptKey('turning_radius')) fields.readNumber('turning_radius');
  const maxCoordinate = 2 * LIMITS.reach * lattice.resolution;
  const poses = Array.from(
    { length: fields.expectKey('intermediateposes').readInteger('intermediateposes', 1, LIMITS.poses) },
    (): Pose => ({
      x: fields.readNumber("a pose's x", -maxCoordinate, maxCoordinate),
      y: fields.readNumber("a pose's y", -maxCoordinate, maxCoordinate),
      theta: fields.readNumber("a pose's heading"),
    }),
  );
  return createPrimitiveFromPoses(
    lattice,
    { startHeading, endHeading, dx: dx + 0, dy: dy + 0, multiplier },
    poses,
    (problem) => {
      throw createFileError(`primitive ${id} of heading ${startHeading} ${problem}`, source);
    },
  );
}

/** Reads a file's keys and numbers in order, with one token of lookahead. */
class FieldReader {
  /** The current section, for the error message about a truncated file. */
  context = '';
  /** The location of the last consumed token. */
  source: ErrorSource;
  private lookahead: string | undefined;

  constructor(private readonly tokenizer: SbplTokenizer) {
    this.source = tokenizer.source;
    this.advanceToken();
  }

  /** Consumes the next token if it is `key`. */
  acceptKey(key: string): boolean {
    const isMatch = this.lookahead?.replace(/:$/, '').toLowerCase() === key.toLowerCase();
    if (isMatch) this.consumeToken(key);
    return isMatch;
  }

  expectKey(key: string): this {
    if (!this.acceptKey(key))
      this.fail(`expected "${key}:"${this.context}, not ${describeValue(this.consumeToken(`"${key}:"`))}`);
    return this;
  }

  readNumber(label: string, min = -Infinity, max = Infinity): number {
    const value = parseNumber(normalizeDecimalMark(this.consumeToken(label)), label, this.source);
    if (value >= min && value <= max) return value;
    const [minText, maxText] = [describeNumber(min), describeNumber(max)];
    const range = min === max ? minText : max === Infinity ? `at least ${minText}` : `from ${minText} to ${maxText}`;
    this.fail(`${label} must be ${range}, not ${value}`);
  }

  readInteger(label: string, min?: number, max?: number): number {
    const value = this.readNumber(label, min, max);
    return Number.isSafeInteger(value) ? value : this.fail(`${label} must be a whole number, not ${value}`);
  }

  expectEnd(): void {
    if (this.lookahead) this.fail(`expected the end of the file, not ${describeValue(this.consumeToken(''))}`);
  }

  fail(message: string): never {
    throw createFileError(message, this.source);
  }

  private consumeToken(label: string): string {
    const token = this.lookahead;
    if (!token) this.fail(`the file ends${this.context}, before ${label}; it may be truncated`);
    this.source = this.tokenizer.source;
    this.advanceToken();
    return token;
  }

  private advanceToken(): void {
    do this.lookahead = this.tokenizer.next();
    while (this.lookahead === ':');
  }
}
