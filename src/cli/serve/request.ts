// Parses an input line into a request, and converts any thrown value into a response's `error`.
import { describeValue, escapeLine, RoadspanError } from '../../core/errors.js';
import { checkLimit } from '../../core/limits.js';
import { isFiniteNumber, isRecord } from '../../core/options.js';
import type { PlanarWorld } from '../../world/world.js';
import type { InputLine } from '../input-lines.js';

/** Fits a map of 7,000 × 7,000 cells in base64. */
export const MAX_LINE_BYTES = 64 * 2 ** 20;
/** Each container or key uses far more heap than its source bytes, and heap exhaustion cannot be caught. */
const MAX_CONTAINERS_AND_KEYS = 2_000_000;
const [OPEN_LIST, OPEN_OBJECT, COLON] = Buffer.from('[{:');

export type RequestId = string | number;
export type Fields = Readonly<Record<string, unknown>>;

export interface Request {
  readonly id: RequestId | null;
  /** All fields except `id` and `op`. A `null` field is treated as omitted. */
  readonly fields: Fields;
  /** The session's world when the request arrives. A pose in another frame is an error. */
  readonly world?: PlanarWorld;
  /** Appends to the response's `warnings`. */
  readonly onWarning: (warning: { readonly message: string }) => void;
}

/** An error specific to the `serve` protocol. */
export class RequestError extends Error {
  constructor(
    readonly code: 'invalid-request' | 'no-world' | 'no-goal' | 'unknown-path',
    message: string,
  ) {
    super(message);
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function parseLine({ bytes, fault }: InputLine): { id: RequestId | null; op: unknown; fields: Fields } {
  if (fault === 'oversized') {
    const message = `the line is over the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB; a map's "data" is shortest in base64`;
    throw new RoadspanError('limit-exceeded', message);
  }
  if (fault === 'unterminated') throwInvalidRequest('the input ended within a line; end each request with a line feed');
  const value = parseJson(bytes);
  if (!isRecord(value)) throwInvalidRequest(`a request must be an object with an "op", not ${describeValue(value)}`);
  const { id = null, op, ...fields } = value;
  if (id !== null && !isId(id))
    throwInvalidRequest(`"id" must be a string or a number below 2^53, not ${describeValue(id)}`);
  return { id, op, fields: Object.fromEntries(Object.entries(fields).filter(([, field]) => field !== null)) };
}

/** A number above `MAX_SAFE_INTEGER` would not round-trip. */
export function isId(value: unknown): value is RequestId {
  return typeof value === 'string' || (isFiniteNumber(value) && Math.abs(value) <= Number.MAX_SAFE_INTEGER);
}

/** Returns the id of an unparsable line if it is the first key, or else null. */
export function parseLeadingId({ bytes }: InputLine): RequestId | null {
  const start = Buffer.from(bytes.subarray(0, 256)).toString();
  const [, number, text] = /^\s*\{\s*"id"\s*:\s*(?:(-?\d{1,15})|"([^"\\\ufffd]*)")\s*[,}]/.exec(start) ?? [];
  return text ?? (number === undefined ? null : Number(number));
}

export function toErrorFields(error: unknown): { code: string; message: string } {
  if (error instanceof RoadspanError || error instanceof RequestError)
    return { code: error.code, message: error.message };
  if (error instanceof RangeError && /allocation failed|Invalid (typed array|string) length/.test(error.message))
    return { code: 'limit-exceeded', message: 'out of memory; use a smaller map, or a planner that stores less' };
  return { code: 'internal-error', message: escapeLine(error instanceof Error ? `${error.stack}` : String(error)) };
}

function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length > MAX_CONTAINERS_AND_KEYS) {
    let count = 0;
    for (let offset = 0; offset < bytes.length; offset++) {
      if (bytes[offset] === OPEN_LIST || bytes[offset] === OPEN_OBJECT || bytes[offset] === COLON) count++;
    }
    checkLimit('lists, objects and keys', count, MAX_CONTAINERS_AND_KEYS);
  }
  const text = decodeUtf8(bytes);
  if (!/\S/.test(text)) throwInvalidRequest('the line is blank');
  try {
    return JSON.parse(text);
  } catch (error) {
    const hint = /[:,[]\s*-?(NaN|Infinity)\b/.test(text) ? '; JSON has no NaN or Infinity' : '';
    return throwInvalidRequest(`the line is not one JSON value: ${escapeLine((error as Error).message)}${hint}`);
  }
}

function decodeUtf8(bytes: Uint8Array): string {
  try {
    // A NUL byte is valid UTF-8, but here it indicates UTF-16.
    if (!bytes.includes(0)) return utf8.decode(bytes);
  } catch {
    // Rejected below.
  }
  return throwInvalidRequest('the line is not UTF-8');
}

function throwInvalidRequest(message: string): never {
  throw new RequestError('invalid-request', message);
}
