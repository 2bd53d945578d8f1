// Splits a loop over indices into steps.
import type { Steps } from './steps.js';
import type { WorkCounter } from './work-counter.js';

const WORK_PER_BATCH = 1000;

/** Calls `processRange` for consecutive half-open ranges that cover the indices from 0 up to `count`. */
export function* processInBatches(
  count: number,
  workPerIndex: number,
  work: WorkCounter,
  processRange: (first: number, end: number) => void,
): Steps<void> {
  const batchSize = Math.ceil(WORK_PER_BATCH / workPerIndex);
  for (let first = 0; first < count; first += batchSize) {
    const end = Math.min(count, first + batchSize);
    processRange(first, end);
    work.add(Math.ceil((end - first) * workPerIndex));
    if (work.isDue) yield work.take();
  }
}
