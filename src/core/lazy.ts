// A cached value whose computation can pause.
import { runSteps, type Steps } from './steps.js';

/**
 * A value computed on first use. After a timeout the next query resumes the computation; no partial value is exposed.
 */
export class Lazy<Value> {
  private steps: Steps<Value> | undefined;
  /** The value, or `undefined` until it is complete. */
  cachedValue: Value | undefined;

  constructor(private readonly createSteps: () => Steps<Value>) {}

  get(): Value {
    return this.cachedValue ?? runSteps(this.getInSteps());
  }

  /** Any number of paused callers may share the computation. A timeout ends the caller, and not the computation. */
  *getInSteps(): Steps<Value> {
    while (this.cachedValue === undefined) {
      const steps = this.steps ?? this.createSteps();
      // A generator that throws cannot resume, so the next call restarts it.
      this.steps = undefined;
      const step = steps.next();
      if (step.done) return (this.cachedValue = step.value);
      this.steps = steps;
      yield step.value;
    }
    return this.cachedValue;
  }
}
