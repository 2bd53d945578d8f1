import { readdirSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { defineConfig } from 'vitest/config';

/** `--mode quick` runs this many files, which share this time. Each also finishes the test that it is in. */
const QUICK_FILES = 44;
const QUICK_MS = 5000;

/** Files are picked round-robin by directory, so the run covers every directory and does not grow with the suite. */
function createQuickConfig() {
  const files = readdirSync('test', { recursive: true })
    // One test of damaged files can take longer than the whole run's share.
    .filter((name) => name.endsWith('.test.ts') && !name.includes('damaged'))
    .sort();
  const getRank = (file) => files.filter((other) => dirname(other) === dirname(file)).indexOf(file);
  const chosen = files
    .toSorted((a, b) => getRank(a) - getRank(b))
    .filter((file, index) => index < QUICK_FILES || getRank(file) === 0);
  return {
    include: chosen.map((file) => `test/${file.replaceAll(sep, '/')}`),
    setupFiles: ['scripts/vitest/time-budget.ts'],
    provide: { msPerFile: QUICK_MS / chosen.length },
  };
}

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    reporters: ['./scripts/vitest/quiet-reporter.ts'],
    maxWorkers: '100%',
    // Files share their worker, so the library is loaded and optimised once a core and not once a file.
    isolate: false,
    restoreMocks: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    coverage: { include: ['src/**/*.ts'], reporter: ['text-summary', 'html', 'lcovonly'], reportOnFailure: true },
    ...(mode === 'quick' && createQuickConfig()),
  },
}));
