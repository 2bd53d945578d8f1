// Decodes all text input: converts bytes to a string with LF line endings.
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { describeValue, RoadspanError, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';

/** A file's content, as bytes or already decoded. */
export type FileInput = Uint8Array | string;

export interface Line {
  /** Trimmed. */
  readonly text: string;
  /** 1-based. */
  readonly line: number;
}

export function createFileError(message: string, source: ErrorSource): RoadspanError {
  return new RoadspanError('invalid-file', message, source);
}

export function checkFileInput(input: unknown, file: string | undefined): asserts input is FileInput {
  // `instanceof` would reject an array from another realm, such as an iframe.
  const isBytes = ArrayBuffer.isView(input) && (input as Uint8Array).BYTES_PER_ELEMENT === 1;
  if (typeof input !== 'string' && !isBytes) {
    const actual = input instanceof ArrayBuffer ? 'an ArrayBuffer: wrap it in a Uint8Array' : describeValue(input);
    throw new RoadspanError('invalid-argument', `a file's content must be a Uint8Array or a string, not ${actual}`);
  }
  checkLimit('bytes', (input as FileInput).length, LIMITS.fileBytes, { file });
}

/**
 * Returns the text of a file, with `\n` for every line end. Bytes are UTF-8 unless a byte-order mark says UTF-16.
 * Malformed sequences become U+FFFD, so a file in a legacy code page is readable as far as it is ASCII.
 */
export function decodeText(input: FileInput, file?: string): string {
  checkFileInput(input, file);
  const decoded = typeof input === 'string' ? input : legacyHookDecode(input);
  if (decoded.includes('\0'))
    throw createFileError('this is not text in UTF-8, or in UTF-16 with a byte-order mark; save it as UTF-8', { file });
  // DOS tools end a file with Ctrl-Z.
  const end = decoded.endsWith('\x1a') ? -1 : undefined;
  return stripCodeFence(normalizeLineEndings(decoded.slice(/^\ufeff*/.exec(decoded)?.[0].length, end)));
}

/** Throws if `token` had bytes that are not UTF-8. For text whose non-ASCII characters matter, such as ° in a unit. */
export function checkDecoded(token: string, source: ErrorSource): void {
  if (!token.includes('\ufffd')) return;
  throw createFileError(`${describeValue(token)} has a character that is not UTF-8; save the file as UTF-8`, source);
}

/** Removes a Markdown code fence around `text`, preserving line numbers. */
function stripCodeFence(text: string): string {
  if (!text.startsWith('```')) return text;
  const body = text.slice(findLineEnd(text, 0)).trimEnd();
  return body.endsWith('\n```') ? body.slice(0, -'```'.length) : text;
}

/** Decodes the start of a file for format detection. The result may be garbage. Never throws. */
export function peekText(input: FileInput): string {
  const length = 4096;
  return (typeof input === 'string' ? input.slice(0, length) : legacyHookDecode(input.subarray(0, length))).trimStart();
}

/** Yields the non-blank lines of decoded text. */
export function* iterateLines(text: string): Generator<Line, void> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = findLineEnd(text, start);
    const trimmed = text.slice(start, end).trim();
    if (trimmed !== '') yield { text: trimmed, line };
    start = end + 1;
  }
}

/** The maximum number of lines above a header. */
export const MAX_PREAMBLE_LINES = 100;

/** Blanks the lines above the first that matches `header`, if that is within `MAX_PREAMBLE_LINES`. */
export function stripPreamble(text: string, header: RegExp): string {
  for (let start = 0, lines = 0; start < text.length && lines < MAX_PREAMBLE_LINES; lines++) {
    const end = findLineEnd(text, start);
    if (header.test(text.slice(start, Math.min(end, start + 200)))) return '\n'.repeat(lines) + text.slice(start);
    start = end + 1;
  }
  return text;
}

export function findLineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

/** Returns the 1-based line number of the character at `offset`. */
export function getLineNumber(text: string, offset: number): number {
  let line = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
  return line;
}

// Works in chunks, because a single replacement over a huge text keeps every match in memory.
function normalizeLineEndings(text: string): string {
  if (!text.includes('\r')) return text;
  const chunks: string[] = [];
  for (let start = 0; start < text.length;) {
    let end = start + 2 ** 16;
    if (text[end] === '\n') end++;
    chunks.push(text.slice(start, end).split(/\r\n?/).join('\n'));
    start = end;
  }
  return chunks.join('');
}
