// The error class, and message formatting helpers.
import leven from 'leven';

export type ErrorCode =
  /** An argument or option has a value that cannot be used. */
  | 'invalid-argument'
  /** An option that this planner or function does not take. */
  | 'unknown-option'
  /** A file's content is broken or ambiguous. */
  | 'invalid-file'
  /** A file is of a kind, dialect or version that roadspan does not read. */
  | 'unsupported-format'
  | 'file-not-found'
  /** A file system read or write failed. */
  | 'io-error'
  /** The input exceeds a documented limit. */
  | 'limit-exceeded'
  /** A robot is too fast to start on a path. */
  | 'cannot-brake'
  /** The caller's `AbortSignal` fired. */
  | 'aborted';

export interface ErrorSource {
  readonly file?: string;
  /** One-based line number. */
  readonly line?: number;
  readonly cause?: unknown;
}

/** Thrown for every bad argument and bad file. `code` is stable; the wording of `message` is not. */
export class RoadspanError extends Error {
  override readonly name = 'RoadspanError';
  readonly code: ErrorCode;
  readonly file: string | undefined;
  readonly line: number | undefined;

  // Messages put option names in backticks, which lets the command line show them as flags.
  constructor(code: ErrorCode, message: string, source: ErrorSource = {}) {
    super(formatMessage(message, source), source.cause === undefined ? undefined : { cause: source.cause });
    this.code = code;
    this.file = source.file;
    this.line = source.line;
  }
}

/** A non-fatal problem in a file, which may have been interpreted differently than intended. */
export interface FileWarning {
  /** Prefixed with the file and line, like an error message. */
  readonly message: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

/** Options common to all file readers. */
export interface ReadOptions {
  /** The file's name, for messages. */
  readonly file?: string;
  /** Called for each warning about the file. Default: `console.warn` prints the message. */
  readonly onWarning?: (warning: FileWarning) => void;
}

export function emitWarning({ file, onWarning = logWarning }: ReadOptions, message: string, line?: number): void {
  onWarning({ message: formatMessage(message, { file, line }), file, line });
}

/** The default `onWarning`. */
export function logWarning({ message }: FileWarning): void {
  // eslint-disable-next-line no-console
  console.warn(`roadspan: ${message}`);
}

/**
 * Escapes terminal control and bidirectional control characters, except line feeds and tabs. Uses JSON escapes, so JSON
 * text stays equivalent.
 */
export function escapeControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\p{Bidi_Control}\u2028\u2029]/gu, toUnicodeEscape);
}

/** Like `escapeControls`, but also escapes line feeds and tabs. */
export function escapeLine(text: string): string {
  return escapeControls(text).replace(/[\n\t]/g, toUnicodeEscape);
}

function toUnicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function formatMessage(message: string, source: ErrorSource): string {
  return escapeLine(formatLocation(source) + message);
}

function formatLocation({ file, line }: ErrorSource): string {
  if (file === undefined) return line === undefined ? '' : `line ${line}: `;
  return line === undefined ? `${file}: ` : `${file}:${line}: `;
}

/** Formats a number for a message, without rounding noise: 30.400000000000002 becomes 30.4. */
export function describeNumber(value: number, digits = 14): string {
  return String(Number.isSafeInteger(value) && digits >= 14 ? value : Number(value.toPrecision(digits)));
}

/** Formats a position for a message. */
export function describePoint({ x, y }: { readonly x: number; readonly y: number }): string {
  return `(${describeNumber(x)}, ${describeNumber(y)})`;
}

/** Formats any value for a message, truncated to one short line. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Returns the entry of `known` with the smallest edit distance to `word`, if it is a plausible correction. */
export function findClosestWord(word: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let minEditDistance = Math.max(1, Math.min(3, Math.floor(word.length / 2.5))) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= minEditDistance) continue;
    const edits = leven(word.toLowerCase(), candidate.toLowerCase());
    if (edits < minEditDistance) [nearest, minEditDistance] = [candidate, edits];
  }
  return nearest;
}
