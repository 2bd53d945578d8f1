// Strict number parsing. Unlike `Number` and `parseFloat`, it rejects "", "0x10" and "1.5m".
import { describeValue, type ErrorSource } from '../../core/errors.js';
import { checkDecoded, createFileError } from './text.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Parses all of `token` as a finite decimal number, or returns `undefined`. Accepts the Unicode minus sign. */
export function toNumber(token: string): number | undefined {
  const normalized = token.startsWith('−') ? `-${token.slice(1)}` : token;
  const value = DECIMAL.test(normalized) ? Number(normalized) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Like `toNumber`, but also accepts a decimal comma. */
export function toLocalizedNumber(token: string): number | undefined {
  return toNumber(token.replace(',', '.'));
}

/**
 * Replaces a decimal comma with a point. In space-delimited text, a comma in a number comes from the writer's locale.
 */
export function normalizeDecimalMark(token: string): string {
  return token.replace(/^([+-]?\d+),(?=\d)/, '$1.');
}

/** `label` names the value in the error message. */
export function parseNumber(token: string, label: string, source: ErrorSource): number {
  const value = toNumber(token);
  if (value !== undefined) return value;
  checkDecoded(token, source);
  throw createFileError(`${label} must be a number, not ${describeValue(token)}`, source);
}

export function parseInteger(token: string, label: string, source: ErrorSource, min = 0): number {
  const value = toNumber(token);
  if (value === undefined || !Number.isSafeInteger(value) || value < min) {
    throw createFileError(`${label} must be a whole number of at least ${min}, not ${describeValue(token)}`, source);
  }
  return value;
}
