import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/core/limits.js';
import { parseInteger, toNumber } from '../../../src/io/text/numbers.js';
import { decodeText, iterateLines } from '../../../src/io/text/text.js';
import { captureError, TEXT_ENCODINGS } from '../support.js';

test.each(TEXT_ENCODINGS)('text encoded as %s has the same lines', (encoding, encode) => {
  expect([...iterateLines(decodeText(encode('café 1\n\n\t2 3\n')))]).toEqual([
    { text: encoding === 'Latin-1' ? 'caf\ufffd 1' : 'café 1', line: 1 },
    { text: '2 3', line: 3 },
  ]);
});

test('a CRLF is one line ending at any offset of a long text', () => {
  for (const start of ['', 'x']) expect(decodeText(start + '\r\n'.repeat(100_000))).toBe(start + '\n'.repeat(100_000));
});

test('rejects input that is not text', () => {
  expect(captureError(() => decodeText(Buffer.from('x,y', 'utf16le'), 'a')).message).toBe(
    'a: this is not text in UTF-8, or in UTF-16 with a byte-order mark; save it as UTF-8',
  );
  expect(captureError(() => decodeText(new ArrayBuffer(1) as never)).message).toContain('wrap it in a Uint8Array');
  expect(captureError(() => decodeText(new Uint8Array(LIMITS.fileBytes + 1))).code).toBe('limit-exceeded');
});

test('parses common number formats', () => {
  expect(['1', '+1.', '-.5', '1E+3', '2.5e-1', '−2', '007'].map(toNumber)).toEqual([1, 1, -0.5, 1000, 0.25, -2, 7]);
});

test.each(['', ' ', '.', '-', '1e', '0x10', '1.5m', '1,5', '1 2', '1_0', 'NaN', 'Infinity', '1e999'])(
  'rejects %j as a number',
  (token) => {
    expect(toNumber(token)).toBeUndefined();
  },
);

test.each(['1.5', '0', '1e20'])('rejects %j as a positive integer', (token) => {
  const { message } = captureError(() => parseInteger(token, 'the width', { file: 'a', line: 2 }, 1));
  expect(message).toBe(`a:2: the width must be a whole number of at least 1, not "${token}"`);
});
