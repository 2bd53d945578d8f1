// Parses JSON into entries that carry their line number. `JSON.parse` reports no lines and accepts duplicate keys.
import { printParseErrorCode, visit, type ParseErrorCode } from 'jsonc-parser';
import { describeValue } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { Entry, type KeyPath } from '../../world/entry.js';
import { decodeText, findLineEnd, createFileError, getLineNumber, type FileInput } from './text.js';

const SYNTAX = { allowTrailingComma: true };

/** Matches the start of a JSON object, or of a comment before one. */
export const JSON_START = /^\s*(\{|\/[/*])/;

interface OpenContainer {
  readonly value: unknown[] | Record<string, unknown>;
  keyCount: number;
  /** The key of the next value. */
  key: string;
}

/** Allows comments and trailing commas. `name` is the name of the root in messages. */
export function readJson(input: FileInput, file?: string, name = 'the file'): Entry {
  const text = decodeText(input, file);
  if (!/\S/.test(text)) throw createFileError('the file is empty', { file });
  const roots: unknown[] = [];
  const stack: OpenContainer[] = [{ value: roots, keyCount: 0, key: '' }];
  let valueCount = 0;

  const enforceLimit = (label: string, amount: number, max: number, offset: number): void => {
    if (amount > max) checkLimit(label, amount, max, { file, line: getLineNumber(text, offset) });
  };
  const addValue = (value: unknown, offset: number): void => {
    enforceLimit('values', ++valueCount, LIMITS.values, offset);
    const parent = stack[stack.length - 1];
    if (Array.isArray(parent.value)) parent.value.push(value);
    else parent.value[parent.key] = value;
  };
  const beginContainer = (value: OpenContainer['value'], offset: number): void => {
    enforceLimit('levels of nesting', stack.length, LIMITS.nesting, offset);
    addValue(value, offset);
    stack.push({ value, keyCount: 0, key: '' });
  };

  visit(
    text,
    {
      onLiteralValue: addValue,
      onArrayBegin: (offset) => beginContainer([], offset),
      onObjectBegin: (offset) => beginContainer(createRecord(), offset),
      onArrayEnd: () => void stack.pop(),
      onObjectEnd: () => void stack.pop(),
      onObjectProperty: (key, offset) => {
        const parent = stack[stack.length - 1];
        enforceLimit('keys in one object', ++parent.keyCount, LIMITS.keys, offset);
        if (key in parent.value) throw createDuplicateKeyError(key, file, getLineNumber(text, offset));
        parent.key = key;
      },
      onError: (code, offset) => {
        throw createFileError(`this is not valid JSON: ${describeParseError(code, text, offset)}`, {
          file,
          line: getLineNumber(text, Math.min(offset, text.trimEnd().length)),
        });
      },
    },
    SYNTAX,
  );
  return Entry.createRoot(roots[0], { name, locate: (path) => ({ file, line: findPathLine(text, path) }) });
}

/** Returns an object without a prototype, so `__proto__` and `constructor` are ordinary keys. */
export function createRecord(): Record<string, unknown> {
  return Object.create(null);
}

export function createDuplicateKeyError(key: string, file: string | undefined, line: number): Error {
  return createFileError(`the key ${describeValue(key)} appears twice; keep one`, { file, line });
}

function describeParseError(code: ParseErrorCode, text: string, offset: number): string {
  if (offset >= text.length) return 'unexpected end of file';
  const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
  return `${words.toLowerCase()} at ${describeValue(text.slice(offset, findLineEnd(text, offset)))}`;
}

/** Returns the line of the key or item at `path`, or of its nearest ancestor that exists. */
function findPathLine(text: string, path: KeyPath): number {
  let found = { depth: -1, offset: 0 };
  const visitPath = (currentPath: KeyPath, offset: number): boolean => {
    const isPrefix = currentPath.length <= path.length && currentPath.every((key, depth) => key === path[depth]);
    if (isPrefix && currentPath.length > found.depth) found = { depth: currentPath.length, offset };
    return isPrefix;
  };
  visit(
    text,
    {
      onArrayBegin: (offset, _length, _line, _column, getPath) => visitPath(getPath(), offset),
      onObjectBegin: (offset, _length, _line, _column, getPath) => visitPath(getPath(), offset),
      // The visitor resumes after a skipped container only if there is a listener for its end.
      onArrayEnd: () => {},
      onObjectEnd: () => {},
      onLiteralValue: (_value, offset, _length, _line, _column, getPath) => void visitPath(getPath(), offset),
      onObjectProperty: (key, offset, _length, _line, _column, getPath) => void visitPath([...getPath(), key], offset),
    },
    SYNTAX,
  );
  return getLineNumber(text, found.offset);
}
