// A temporary directory that is removed after the current test.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export function createTempDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'roadspan-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}
