// Resumable computations, and the combinators that handle a timeout within them.
import { isExpired } from './progress.js';

/**
 * A resumable computation. Each yield reports the work units done since the previous one. A unit is about the work of
 * expanding one grid cell, and never depends on the clock.
 */
export type Steps<Value> = Generator<number, Value, void>;

/** Thrown into `Steps` at every yield after the deadline. `Query` converts it to the status `timeout`. */
export const TIMEOUT_ERROR = new Error('the query ran out of time');

/** Runs `steps` to completion. After `deadline`, a `performance.now()` value, each yield throws `TIMEOUT_ERROR`. */
export function runSteps<Value>(steps: Steps<Value>, deadline = Infinity): Value {
  let step = steps.next();
  while (!step.done) step = isExpired(deadline) ? steps.throw(TIMEOUT_ERROR) : steps.next();
  return step.value;
}

/** For a build within a query, which cannot yield. */
export function throwIfExpired(deadline: number): void {
  if (isExpired(deadline)) throw TIMEOUT_ERROR;
}

/** Delegates to `steps`, and returns undefined if they time out. For a caller that has a usable result without them. */
export function* catchTimeout<Value>(steps: Steps<Value>): Steps<Value | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (error !== TIMEOUT_ERROR) throw error;
    return undefined;
  }
}

/** Yields `work`, and returns whether the query has timed out, in place of throwing. */
export function* yieldWork(work: number): Steps<boolean> {
  try {
    yield work;
    return false;
  } catch (error) {
    if (error !== TIMEOUT_ERROR) throw error;
    return true;
  }
}

/** Delegates to `steps`, and times them out at `deadline` if the query does not do so earlier. */
export function* applyDeadline<Value>(steps: Steps<Value>, deadline: number): Steps<Value> {
  let step = steps.next();
  while (!step.done)
    step = (yield* yieldWork(step.value)) || isExpired(deadline) ? steps.throw(TIMEOUT_ERROR) : steps.next();
  return step.value;
}
