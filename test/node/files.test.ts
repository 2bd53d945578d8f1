import { execFileSync, spawnSync, type SpawnSyncReturns } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { readBytes, writeFileAtomic } from '../../src/node/files.js';
import { captureError } from '../io/support.js';
import { createTempDirectory } from './temp-directory.js';

const MODULE = new URL('../../src/node/files.ts', import.meta.url).href;
const readText = (file: string): string => fs.readFileSync(file, 'utf8');

function createExistingFile(): { directory: string; file: string } {
  const directory = createTempDirectory();
  const file = join(directory, 'out');
  fs.writeFileSync(file, 'old');
  return { directory, file };
}

/** Runs a shell line in which `run` runs `code` with the module's functions, and $FILE is `file`. */
function runInShell(line: string, code: string, file = '', input = ''): SpawnSyncReturns<string> {
  const CODE = `import { readBytes, writeFileAtomic } from '${MODULE}'; const file = process.env.FILE; ${code}`;
  const run = 'run() { "$NODE" --import tsx --input-type=module -e "$CODE"; }';
  const env = { ...process.env, NODE: process.execPath, CODE, FILE: file, TSX_DISABLE_CACHE: '1' };
  return spawnSync('sh', ['-c', `${run}; ${line}`], { env, input, encoding: 'utf8' });
}

describe('reading', () => {
  test('accepts a path or a URL', () => {
    const { file } = createExistingFile();
    for (const path of [file, pathToFileURL(file), pathToFileURL(file).href])
      expect(String(readBytes(path))).toBe('old');
  });

  test('reports the file and the cause', () => {
    const { directory } = createExistingFile();
    const missing = join(directory, 'none');
    expect(captureError(() => readBytes(missing))).toMatchObject({
      code: 'file-not-found',
      message: `${missing}: no such file`,
    });
    expect(captureError(() => readBytes(directory)).message).toBe(
      `${directory}: cannot be read: this is a directory, not a file`,
    );
    for (const path of ['', 'a\0b', 3, new URL('data:,a')]) {
      expect(captureError(() => readBytes(path as string)).code).toBe('invalid-argument');
    }
  });

  test('rejects a file over the size limit', () => {
    const { file } = createExistingFile();
    expect(readBytes(file, 3)).toHaveLength(3);
    fs.truncateSync(file, LIMITS.fileBytes + 1);
    expect(captureError(() => readBytes(file))).toMatchObject({ code: 'limit-exceeded', file });
  });
});

describe('writing', () => {
  test('accepts text, bytes and chunks of both', () => {
    const { directory, file } = createExistingFile();
    const long = 'é'.repeat(70_000);
    for (const data of [`a${long}bc`, Buffer.from(`a${long}bc`), ['a', long, Buffer.from('b'), 'c']]) {
      fs.rmSync(file);
      writeFileAtomic(file, data);
      expect(readText(file)).toBe(`a${long}bc`);
    }
    expect(fs.readdirSync(directory)).toEqual(['out']);
  });

  test('leaves only the old file if generating the data throws', () => {
    const { directory, file } = createExistingFile();
    function* generateFailingData(): Generator<Uint8Array> {
      yield Buffer.from('new');
      throw new RangeError('no more');
    }
    expect(() => writeFileAtomic(file, generateFailingData())).toThrow(RangeError);
    expect([readText(file), fs.readdirSync(directory)]).toEqual(['old', ['out']]);
  });

  test("reports a missing directory, and a directory at the file's path", () => {
    const directory = createTempDirectory();
    expect(captureError(() => writeFileAtomic(join(directory, 'a', 'b'), '')).message).toContain(
      'its directory does not exist',
    );
    expect(captureError(() => writeFileAtomic(directory, '')).message).toContain('this is a directory');
  });
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  test('writing follows links, also to a new file, and keeps the mode', () => {
    const { directory, file } = createExistingFile();
    fs.chmodSync(file, 0o640);
    for (const target of ['out', 'fresh']) {
      fs.symlinkSync(target, join(directory, `to-${target}`));
      writeFileAtomic(join(directory, `to-${target}`), 'new');
      expect(readText(join(directory, target))).toBe('new');
    }
    expect(fs.statSync(file).mode & 0o777).toBe(0o640);
  });

  test.skipIf(process.getuid?.() === 0)('a file without permission is neither read nor replaced', () => {
    const { file } = createExistingFile();
    fs.chmodSync(file, 0);
    expect(captureError(() => readBytes(file)).message).toContain('permission denied');
    expect(captureError(() => writeFileAtomic(file, 'new')).message).toContain('permission denied');
  });

  test('a kill during writing leaves the old file intact', () => {
    const { directory, file } = createExistingFile();
    runInShell(
      'run',
      `writeFileAtomic(file, (function* () { yield Buffer.from('new'); process.kill(process.pid, 9); })())`,
      file,
    );
    expect(
      fs
        .readdirSync(directory)
        .sort()
        .map((name) => readText(join(directory, name))),
    ).toEqual(['new', 'old']);
  });

  test('exceeding the file size limit leaves the old file intact', () => {
    const { directory, file } = createExistingFile();
    const { stderr } = runInShell('ulimit -f 8; run', 'writeFileAtomic(file, new Uint8Array(1e6))', file);
    expect(stderr).toContain(`RoadspanError: ${file}: cannot be written`);
    expect([readText(file), fs.readdirSync(directory)]).toEqual(['old', ['out']]);
  });

  test('/dev/stdin and /dev/stdout work as pipes and as the sockets of a parent process', () => {
    const input = 'abcdefg'.repeat(100_000);
    for (const line of ['cat | run | cat', 'run']) {
      expect(runInShell(line, `writeFileAtomic('/dev/stdout', readBytes('/dev/stdin'))`, '', input).stdout).toBe(input);
    }
  });

  test('an endless pipe is rejected at the limit', () => {
    expect(runInShell('yes | run', `readBytes('/dev/stdin', 1e6)`).stderr).toContain(
      'bytes are over the limit of 1,000,000',
    );
  });

  test('/dev/stdout redirected to a file is appended to, not replaced', () => {
    const { file } = createExistingFile();
    runInShell('run >> "$FILE"', `writeFileAtomic('/dev/stdout', 'new')`, file);
    expect(readText(file)).toBe('oldnew');
  });

  test('a named pipe is written to, not replaced', () => {
    const pipe = join(createTempDirectory(), 'pipe');
    execFileSync('mkfifo', [pipe]);
    const reader = fs.openSync(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    writeFileAtomic(pipe, 'new');
    expect(fs.readFileSync(reader, 'utf8')).toBe('new');
    fs.closeSync(reader);
  });
});
