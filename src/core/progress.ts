// Progress reports and cancellation for long builds.
import { RoadspanError } from './errors.js';
import { validateFunction, isRecord, createValidator, type Schema } from './options.js';

export interface Progress {
  /** The current build phase, such as `connecting samples`. */
  readonly phase: string;
  readonly done: number;
  readonly total: number;
}

/** Options of every long-running operation. */
export interface BuildControl {
  readonly onProgress?: (progress: Progress) => void;
  /** Read at every progress report. Builds are synchronous, so abort it beforehand or from `onProgress`. */
  readonly signal?: AbortSignal;
}

export const buildControlSchema: Schema<BuildControl> = {
  onProgress: validateFunction,
  signal: createValidator('an AbortSignal', (value) => isRecord(value) && typeof value.aborted === 'boolean'),
};

/** Reports progress, then throws if the caller has aborted. Call it every few milliseconds of work. */
export function reportProgress(control: BuildControl, phase: string, done: number, total: number): void {
  control.onProgress?.({ phase, done, total });
  if (control.signal?.aborted) {
    throw new RoadspanError('aborted', `stopped while ${phase}`, { cause: control.signal.reason });
  }
}

/** Returns the `performance.now()` value `timeLimit` seconds from now, or `Infinity` if there is no limit. */
export function computeDeadline(timeLimit: number | undefined): number {
  return timeLimit === undefined ? Infinity : performance.now() + 1000 * timeLimit;
}

export function isExpired(deadline: number): boolean {
  return deadline !== Infinity && performance.now() > deadline;
}
