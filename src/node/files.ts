// Reads and writes whole files, with descriptive errors.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeValue, escapeLine, RoadspanError } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import { retryUntilReady, writeFully } from './blocking-io.js';
import { reportRead } from './read-observer.js';

export type FilePath = string | URL;
export type FileData = string | Uint8Array | Iterable<string | Uint8Array>;

const BLOCK_BYTES = 2 ** 16;
const SYSTEM_ERROR_MESSAGES: Record<string, string | undefined> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'this is a directory, not a file',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the file system is read-only',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EPIPE: 'the pipe was closed',
};

/** Converts a path or a `file:` URL to a file name. */
export function toFileName(path: FilePath): string {
  if (typeof path === 'string' && path !== '' && !path.includes('\0') && !path.startsWith('file://')) return path;
  try {
    return fileURLToPath(path);
  } catch (cause) {
    const description = describeValue(path instanceof URL ? path.href : path);
    throw new RoadspanError('invalid-argument', `a file must be named by a path or a file: URL, not ${description}`, {
      cause,
    });
  }
}

/** Reads a file or a pipe. A file over `maxBytes` is rejected before reading, and a pipe once it exceeds the limit. */
export function readBytes(path: FilePath, maxBytes: number = LIMITS.fileBytes): Uint8Array {
  const file = toFileName(path);
  try {
    return useFileDescriptor(file, 'r', (descriptor) => {
      const stats = fs.fstatSync(descriptor);
      reportRead(stats);
      const { size } = stats;
      checkLimit('bytes', size, maxBytes, { file });
      const blocks: Buffer[] = [];
      for (let total = 0; ;) {
        // A pipe has no size, and a file may grow, so only a partially filled block indicates EOF.
        const block = Buffer.allocUnsafeSlow(Math.max(size + 1 - total, BLOCK_BYTES));
        const length = readBlock(descriptor, block);
        blocks.push(block.subarray(0, length));
        checkLimit('bytes', (total += length), maxBytes, { file });
        if (length < block.length) return blocks.length === 1 ? blocks[0] : Buffer.concat(blocks);
      }
    });
  } catch (error) {
    throw wrapSystemError(error, file, 'read');
  }
}

/**
 * Replaces a file atomically, so that a kill or a full disk leaves the old file intact. Follows symbolic links and
 * preserves the file mode. A pipe or a device such as /dev/stdout cannot be replaced, and is written directly.
 */
export function writeFileAtomic(path: FilePath, data: FileData): void {
  const file = toFileName(path);
  try {
    // When redirected to a file, /dev/stdout looks like a link to it. Replacing that file would detach its other
    // writers.
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (parseDescriptorPath(file) !== undefined || existing?.isFile() === false) {
      return useFileDescriptor(file, 'w', (device) => writeAll(device, data));
    }
    // `rename` needs only write permission on the directory, and would replace a read-only file.
    if (existing !== undefined) fs.accessSync(file, fs.constants.W_OK);
    replaceFile(followLinks(file), data, existing?.mode);
  } catch (error) {
    throw wrapSystemError(error, file, 'written');
  }
}

function replaceFile(target: string, data: FileData, mode: number | undefined): void {
  const temporary = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomBytes(6).toString('hex')}.tmp`);
  useFileDescriptor(temporary, 'wx', (descriptor) => {
    try {
      if (mode !== undefined) fs.fchmodSync(descriptor, mode & 0o777);
      writeAll(descriptor, data);
      fs.fsyncSync(descriptor);
      fs.renameSync(temporary, target);
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  });
}

function parseDescriptorPath(file: string): number | undefined {
  const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(file);
  if (standard >= 0) return standard;
  return /^\/dev\/fd\/\d{1,9}$/.test(file) ? Number(basename(file)) : undefined;
}

// Unlike `realpath`, this follows a dangling link. A link cycle has already failed in `stat`.
function followLinks(file: string): string {
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  return followLinks(resolve(fs.realpathSync.native(dirname(file)), fs.readlinkSync(file)));
}

function useFileDescriptor<Result>(file: string, flags: string, use: (descriptor: number) => Result): Result {
  // Use an inherited descriptor directly: a socket cannot be reopened by name.
  const inherited = parseDescriptorPath(file);
  if (inherited !== undefined) return use(inherited);
  const descriptor = fs.openSync(file, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Reads until `block` is full or the file ends, and returns the number of bytes. */
function readBlock(descriptor: number, block: Uint8Array): number {
  let length = 0;
  while (length < block.length) {
    const bytesRead = retryUntilReady(() => fs.readSync(descriptor, block, length, block.length - length, null));
    if (bytesRead === 0) break;
    length += bytesRead;
  }
  return length;
}

function writeAll(descriptor: number, data: FileData): void {
  const writeBytes = (bytes: Uint8Array): void => writeFully(descriptor, bytes);
  // Buffer short strings, to avoid one system call per line.
  let buffered = '';
  for (const chunk of typeof data === 'string' || data instanceof Uint8Array ? [data] : data) {
    if (typeof chunk === 'string') buffered += chunk;
    if (typeof chunk === 'string' && buffered.length < BLOCK_BYTES) continue;
    writeBytes(Buffer.from(buffered));
    buffered = '';
    if (typeof chunk !== 'string') writeBytes(chunk);
  }
  writeBytes(Buffer.from(buffered));
}

/**
 * Wraps a system error in a `RoadspanError`. Returns any other error, such as one from generating the data, unchanged.
 */
export function wrapSystemError(error: unknown, file: string, action: 'read' | 'written'): unknown {
  if (!(error instanceof Error) || !('syscall' in error)) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  // Escape the system message: it contains the file name, and Node prints it if the error is uncaught.
  error.stack &&= error.stack.replace(error.message, escapeLine);
  error.message = escapeLine(error.message);
  const source = { file, cause: error };
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    const message = action === 'read' ? 'no such file' : 'cannot be written: its directory does not exist';
    return new RoadspanError('file-not-found', message, source);
  }
  return new RoadspanError(
    'io-error',
    `cannot be ${action}: ${SYSTEM_ERROR_MESSAGES[code] ?? `system error ${code}`}`,
    source,
  );
}
