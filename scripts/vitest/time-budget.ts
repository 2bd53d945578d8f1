// Quick mode: each test file runs its tests in order until its time budget is spent, and skips the rest.
import { beforeEach, inject } from 'vitest';

declare module 'vitest' {
  interface ProvidedContext {
    msPerFile: number;
  }
}

let started: number | undefined;

beforeEach(({ skip }) => {
  started ??= Date.now();
  skip(Date.now() - started > inject('msPerFile'));
});
