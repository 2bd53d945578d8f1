// Times the phases of a query if `profile` is set, with negligible overhead otherwise.
import type { QueryProfile } from './planner.js';

export class PhaseTimer {
  private phaseStart: number;

  constructor(private readonly profile: QueryProfile | undefined) {
    this.phaseStart = profile === undefined ? 0 : performance.now();
  }

  /** Adds the time since the previous phase ended to `phase`. */
  endPhase(phase: keyof QueryProfile): void {
    if (this.profile === undefined) return;
    const now = performance.now();
    this.profile[phase] += now - this.phaseStart;
    this.phaseStart = now;
  }
}
