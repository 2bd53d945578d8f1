// Resolves a file referenced by another, such as a map's image, even if both were moved to another machine.
import { describeValue, emitWarning, type ReadOptions } from '../../core/errors.js';
import { checkDecoded } from './text.js';

/** Returns `read(name)`. If that file is missing, falls back to its base name in the referencing file's directory. */
export function readReferencedFile<Content>(
  name: string,
  read: (name: string) => Content,
  options: ReadOptions,
  line: number | undefined,
): Content {
  const baseName = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  checkDecoded(baseName, { file: options.file, line });
  if (baseName === name || baseName === '') return read(name);
  const tryRead = (candidate: string): { content?: Content; error?: unknown } => {
    try {
      return { content: read(candidate) };
    } catch (error) {
      if (!isMissingFile(error)) throw error;
      return { error };
    }
  };
  const asWritten = tryRead(name);
  if (asWritten.content !== undefined) return asWritten.content;
  const { content } = tryRead(baseName);
  if (content !== undefined) {
    emitWarning(
      options,
      `there is no ${describeValue(name)}, so ${describeValue(baseName)} beside this file is read`,
      line,
    );
  } else if (asWritten.error !== undefined) {
    throw asWritten.error;
  }
  return content as Content;
}

function isMissingFile(error: unknown): boolean {
  const code = (error as { code?: unknown } | undefined)?.code;
  return code === 'file-not-found' || code === 'ENOENT';
}
