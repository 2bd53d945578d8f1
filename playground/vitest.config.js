import { defineConfig } from 'vitest/config';
import site from './vite.config.js';

export default defineConfig({
  resolve: site.resolve,
  test: {
    include: ['playground/test/*.test.js'],
    // One browser at a time, and the library is loaded once.
    fileParallelism: false,
    isolate: false,
    testTimeout: 180_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
