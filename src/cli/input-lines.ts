// Reads stdin line by line, yielding each line as soon as it is complete.
import type { Terminal } from './terminal.js';

export interface InputLine {
  /** Excludes the line feed. For an oversized line, only the first `OVERSIZED_PREFIX_BYTES`. */
  readonly bytes: Uint8Array;
  readonly fault?: 'oversized' | 'unterminated';
}

const LINE_FEED = 0x0a;
const BLOCK_BYTES = 2 ** 16;
const OVERSIZED_PREFIX_BYTES = 256;

/** Truncates a line as soon as it exceeds `maxBytes`, so memory is bounded for any input. */
export function* readInputLines({ read }: Terminal, maxBytes: number): Generator<InputLine, void> {
  const block = Buffer.allocUnsafe(BLOCK_BYTES);
  let parts: Uint8Array[] = [];
  let length = 0;
  const appendPart = (part: Uint8Array): void => {
    if (length > maxBytes) return;
    parts.push(Buffer.from(part));
    length += part.length;
    if (length > maxBytes) parts = [Buffer.concat(parts, Math.min(length, OVERSIZED_PREFIX_BYTES))];
  };
  const flushLine = (fault?: 'unterminated'): InputLine => {
    const line = { bytes: Buffer.concat(parts), fault: length > maxBytes ? ('oversized' as const) : fault };
    [parts, length] = [[], 0];
    return line;
  };

  for (let count; (count = read?.(block) ?? 0) > 0;) {
    const chunk = block.subarray(0, count);
    let start = 0;
    for (let end; (end = chunk.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      appendPart(chunk.subarray(start, end));
      yield flushLine();
    }
    if (start < count) appendPart(chunk.subarray(start));
  }
  if (length > 0) yield flushLine('unterminated');
}
