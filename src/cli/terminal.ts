// The command's stdin, stdout and stderr.
import { fstatSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { escapeControls, escapeLine, RoadspanError } from '../core/errors.js';
import { retryUntilReady, writeFully } from '../node/blocking-io.js';
import { reportRead } from '../node/read-observer.js';
import { replaceOptionNames } from './messages.js';

export interface Terminal {
  /** Writes results. */
  out(text: string): void;
  /** Whether the reader of `out` has closed it, so that further results would be discarded. */
  readonly isOutClosed?: () => boolean;
  /** Writes progress and errors. */
  err(text: string): void;
  /** Blocks until stdin has data, and returns the number of bytes read: 0 at EOF. */
  readonly read?: (buffer: Uint8Array) => number;
  /** Whether `err` is a TTY. */
  readonly interactive: boolean;
  /** Replaces the last line of `err`. Defined only if `interactive`. */
  readonly redraw?: (line: string) => void;
}

const CLEAR_LINE = '\r\x1b[K';

/**
 * Escapes control characters, so that only `redraw` sends the terminal a command. A closed stdout or a failing stderr
 * does not interrupt the command, which still writes its files and returns its exit code.
 */
export function createGuardedTerminal({ out, err, read, interactive }: Terminal): Terminal {
  let brokenPipeError: unknown;
  const writeError = (text: string): void => {
    try {
      err(text);
    } catch {
      // There is no other stream on which to report a failure of stderr.
    }
  };
  return {
    out(text) {
      try {
        if (brokenPipeError === undefined) out(escapeControls(text));
      } catch (error) {
        ignoreBrokenPipe(error);
        brokenPipeError = error;
      }
    },
    isOutClosed: () => brokenPipeError !== undefined,
    err: (text) => writeError(escapeControls(text)),
    read:
      read &&
      ((buffer) => {
        // Ends a request loop whose responses have no reader.
        if (brokenPipeError !== undefined) throw brokenPipeError;
        return read(buffer);
      }),
    interactive,
    redraw: interactive ? (line) => writeError(CLEAR_LINE + escapeLine(line)) : undefined,
  };
}

/** Whether a write failed because the reader closed its pipe or socket, as `head` does. */
export function isBrokenPipe(error: unknown): boolean {
  const systemError = (error instanceof RoadspanError ? error.cause : error) as NodeJS.ErrnoException | undefined;
  return systemError?.syscall === 'write' && (systemError.code === 'EPIPE' || systemError.code === 'ECONNRESET');
}

/** Rethrows any other error. */
export function ignoreBrokenPipe(error: unknown): void {
  if (!isBrokenPipe(error)) throw error;
}

/** The options that a reader's warning may name. Other text in backticks is quoted from a file. */
const MASK_OPTION = /`(keepout|speedMask|speedUnit|speedBase|speedMultiplier)`/g;

/** Returns an `onWarning` callback that prints to `terminal.err`. */
export function createWarningHandler(terminal: Terminal): (warning: { readonly message: string }) => void {
  return ({ message }) => terminal.err(`warning: ${message.replace(MASK_OPTION, replaceOptionNames)}\n`);
}

/**
 * Writes are blocking, so that a long batch neither accumulates in memory nor continues after its reader has exited.
 */
export function createProcessTerminal(): Terminal {
  return {
    out: (text) => writeFully(1, Buffer.from(text)),
    err: (text) => writeFully(2, Buffer.from(text)),
    read: readInput,
    interactive: isatty(2),
  };
}

/** Error codes that mean the writer of stdin has exited. They are treated as EOF. */
const END_OF_INPUT_CODES = ['EOF', 'ECONNRESET', 'EIO', 'EBADF'];

function readInput(buffer: Uint8Array): number {
  try {
    reportRead(fstatSync(0));
    return retryUntilReady(() => readSync(0, buffer));
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (END_OF_INPUT_CODES.includes(code)) return 0;
    throw new RoadspanError('io-error', `the input cannot be read (${code})`);
  }
}
