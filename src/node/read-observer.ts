// Lets a caller observe every file that the loaders open, including files that other files name.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Stats } from 'node:fs';

/** Called before the content is read. It may throw to prevent the read. */
export type ReadObserver = (stats: Stats) => void;

const observers = new AsyncLocalStorage<ReadObserver>();

/** Runs `task`, and calls `observer` for each file that it opens for reading. */
export function observeReads<Result>(observer: ReadObserver, task: () => Result): Result {
  return observers.run(observer, task);
}

export function reportRead(stats: Stats): void {
  observers.getStore()?.(stats);
}
