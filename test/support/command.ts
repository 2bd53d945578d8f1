// Runs the CLI in this process, with a temporary directory for its files.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { runProgram } from '../../src/cli/program.js';

/** Each argument is split at its spaces, unless it is wrapped in a list. */
export const runCli = (...args: (string | string[])[]) => runCliWithStdin(() => [], ...args);

/** Like `runCli`, with stdin read chunk by chunk. `input` may inspect the output printed so far. */
export async function runCliWithStdin(
  input: (printed: { out: string; err: string }) => Iterable<string | Uint8Array>,
  ...args: (string | string[])[]
) {
  const printed = { out: '', err: '' };
  const chunks = input(printed)[Symbol.iterator]();
  let rest: Uint8Array = new Uint8Array(0);
  const readStdin = (buffer: Uint8Array) => {
    while (rest.length === 0) {
      const { done, value } = chunks.next();
      if (done) return 0;
      rest = typeof value === 'string' ? Buffer.from(value) : value;
    }
    const count = Math.min(buffer.length, rest.length);
    buffer.set(rest.subarray(0, count));
    rest = rest.subarray(count);
    return count;
  };
  const terminal = { out: (text) => (printed.out += text), err: (text) => (printed.err += text), interactive: false };
  const code = await runProgram(
    args.flatMap((arg) => (Array.isArray(arg) ? arg : arg.split(' '))),
    { ...terminal, read: readStdin },
  );
  return { code, ...printed };
}

export const parseJsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/**
 * Returns a function that resolves a file name in this test file's temporary directory, and writes `content` if given.
 */
export function createTempDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'roadspan-'));
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  return (name: string, content?: string | Uint8Array) => {
    if (content !== undefined) writeFileSync(join(directory, name), content);
    return join(directory, name);
  };
}
