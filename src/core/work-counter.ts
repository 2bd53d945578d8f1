// Batches small amounts of work into yields.
import { TIMEOUT_ERROR, yieldWork, type Steps } from './steps.js';

const WORK_PER_YIELD = 2000;

/**
 * Belongs to one query. Plain functions `add` their work. A phase without a result runs
 * `if (work.isDue) yield work.take()`, which lets a timeout pass; a phase with a usable result calls `checkpoint`.
 */
export class WorkCounter {
  private pendingWork = 0;
  private isExpired = false;

  get isDue(): boolean {
    return this.pendingWork >= WORK_PER_YIELD;
  }

  add(work: number): void {
    this.pendingWork += work;
  }

  /** Returns the work since the previous call. */
  take(): number {
    const work = this.pendingWork;
    this.pendingWork = 0;
    return work;
  }

  /** Adds `work`, and yields if that is due. Returns whether the query has timed out, in place of throwing. */
  *checkpoint(work = 0): Steps<boolean> {
    this.add(work);
    return this.isDue ? yield* this.flush() : this.isExpired;
  }

  /** Like `checkpoint`, but throws `TIMEOUT_ERROR` after a timeout, even one that an earlier phase caught. */
  *checkpointOrThrow(work = 0): Steps<void> {
    if (yield* this.checkpoint(work)) throw TIMEOUT_ERROR;
  }

  /** Like `checkpoint`, but yields any amount of work. After a timeout neither yields again. */
  *flush(): Steps<boolean> {
    return (this.isExpired ||= yield* yieldWork(this.take()));
  }
}
