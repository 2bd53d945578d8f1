// Distance as a function of time, from one stop to the next.
import { findUpperBound } from '../../core/path.js';

/** The motion state at `time`. `jerk` is constant until the next phase. */
export interface Phase {
  readonly time: number;
  readonly distance: number;
  readonly speed: number;
  readonly acceleration: number;
  readonly jerk: number;
}

const BISECTION_STEPS = 50;

export class Profile {
  readonly duration: number;
  readonly length: number;
  private readonly endTimes: number[] = [];
  private readonly endDistances: number[] = [];

  /** The last of the `phases` marks the end. */
  constructor(readonly phases: readonly Phase[]) {
    for (let i = 1; i < phases.length; i++) {
      this.endTimes.push(phases[i].time);
      this.endDistances.push(phases[i].distance);
    }
    this.duration = phases[phases.length - 1].time;
    this.length = phases[phases.length - 1].distance;
  }

  /** Extrapolates at constant speed before the start and after the end. */
  at(time: number): Phase {
    if (time < 0) return advancePhase({ ...this.phases[0], acceleration: 0, jerk: 0 }, time);
    return advancePhase(
      this.phases[time >= this.duration ? this.phases.length - 1 : findUpperBound(this.endTimes, time)],
      time,
    );
  }

  getTime(distance: number): number {
    if (distance <= this.phases[0].distance) return 0;
    if (distance >= this.length) return this.duration;
    const index = findUpperBound(this.endDistances, distance);
    const phase = this.phases[index];
    const { speed, acceleration, jerk } = phase;
    const remaining = distance - phase.distance;
    let [low, high] = [0, this.endTimes[index] - phase.time];
    if (jerk === 0 && remaining > 0) {
      const finalSpeed = Math.sqrt(Math.max(0, speed * speed + 2 * acceleration * remaining));
      return phase.time + Math.min(high, (2 * remaining) / (speed + finalSpeed));
    }
    for (let iteration = 0; iteration < BISECTION_STEPS; iteration++) {
      const middle = (low + high) / 2;
      if (computeTravel(phase, middle) < remaining) low = middle;
      else high = middle;
    }
    return phase.time + low;
  }
}

export function createConstantSpeedPhase(time: number, distance: number, speed: number): Phase {
  return { time, distance, speed, acceleration: 0, jerk: 0 };
}

/** Returns the state of `phase` integrated to `time`. */
export function advancePhase(phase: Phase, time: number): Phase {
  const { speed, acceleration, jerk } = phase;
  const elapsed = time - phase.time;
  return {
    time,
    distance: phase.distance + computeTravel(phase, elapsed),
    speed: Math.max(0, speed + elapsed * (acceleration + (elapsed * jerk) / 2)),
    acceleration: acceleration + elapsed * jerk,
    jerk,
  };
}

function computeTravel({ speed, acceleration, jerk }: Phase, elapsed: number): number {
  return elapsed * (speed + elapsed * (acceleration / 2 + (elapsed * jerk) / 6));
}
