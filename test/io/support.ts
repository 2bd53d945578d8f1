// Shared helpers of the parser tests: text encodings, error capture and input mutation.
import fc from 'fast-check';
import { expect } from 'vitest';
import { RoadspanError } from '../../src/core/errors.js';
import type { OccupancyWorld } from '../../src/world/world.js';

const encodeUtf16le = (text: string): Buffer => Buffer.from(text, 'utf16le');

/** Encodings and whitespace variants that change neither a text's meaning nor its line numbers. */
export const TEXT_ENCODINGS: [string, (text: string) => Uint8Array | string][] = [
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a BOM', (text) => Buffer.from(`\ufeff${text}`)],
  ['a string with a BOM', (text) => `\ufeff${text}`],
  ['UTF-16LE', (text) => encodeUtf16le(`\ufeff${text}`)],
  ['UTF-16BE', (text) => encodeUtf16le(`\ufeff${text}`).swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['no final newline', (text) => text.trimEnd()],
  ['trailing blank lines', (text) => `${text}\n  \n\n`],
  ['trailing spaces', (text) => text.replaceAll('\n', '  \n')],
  ['Ctrl-Z at the end', (text) => `${text}\x1a`],
];

export function captureError(action: () => unknown): RoadspanError {
  try {
    action();
  } catch (error) {
    if (error instanceof RoadspanError) return error;
    throw error;
  }
  throw new Error('nothing was thrown');
}

/** The rows of a map from y = 0: `.` free, `#` an obstacle, `?` unknown. */
export function toAsciiRows({ width, height, blocked }: OccupancyWorld): string[] {
  return Array.from({ length: height }, (_, y) =>
    Array.from(blocked.subarray(y * width, (y + 1) * width), (cell) => '.#?'[cell]).join(''),
  );
}

const TOKENS = [...'"\'[]{},;:#&*!|>-.\t\n 0', '1e999', '99999999999', 'null', 'NaN', '__proto__', '\xff\xff\xff\x7f'];
const edit = fc.record({
  at: fc.nat(),
  remove: fc.oneof(fc.nat(2), fc.nat(40), fc.constant(-1), fc.constant(-1)),
  insert: fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom(...TOKENS).map((token) => Buffer.from(token, 'latin1')),
  ),
});

/** Expects `parse` to return, or throw a RoadspanError with a short message, for seeded mutations of `samples`. */
export function expectMutationSafety(samples: (Uint8Array | string)[], parse: (bytes: Uint8Array) => unknown): void {
  const outcomes = new Set<string>();
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sample, edits) => {
      let bytes = Buffer.from(sample);
      for (const { at, remove, insert } of edits) {
        const start = at % (bytes.length + 1);
        // −1 overwrites, which keeps the offsets of a binary file.
        bytes = Buffer.concat([
          bytes.subarray(0, start),
          insert,
          bytes.subarray(start + (remove < 0 ? insert.length : remove)),
        ]);
      }
      try {
        parse(bytes);
        outcomes.add('value');
      } catch (error) {
        if (!(error instanceof RoadspanError)) throw error;
        expect(error.message).toMatch(/^[^\n]{10,400}$/);
        outcomes.add('error');
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 2000) });
  expect(outcomes).toEqual(new Set(['value', 'error']));
}

/** Returns the result of `parse` and its warning messages. */
export function captureWarnings<Result>(parse: (onWarning: (warning) => void) => Result): [Result, string[]] {
  const messages: string[] = [];
  return [parse(({ message }) => messages.push(message)), messages];
}
