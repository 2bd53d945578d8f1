// Plays a trajectory in real time, with seeking.
import { wrapAngle } from '../../src/geometry/pose.js';
import type { MotionSample } from './protocol.js';

export class Playback {
  #samples: readonly MotionSample[] = [];
  #time = 0;
  #frame: number | undefined;

  /** `onFrame` receives undefined when playback is reset. */
  constructor(private readonly onFrame: (sample: MotionSample | undefined, isPlaying: boolean) => void) {}

  /** `samples` are evenly spaced in time, except for the last. */
  loadSamples(samples: readonly MotionSample[]): void {
    this.#samples = samples;
    this.#resetPlayback();
  }

  togglePlayback(): void {
    if (this.#frame !== undefined) return this.seekTime(this.#time);
    const startTime = performance.now() - 1000 * this.#time;
    const advanceFrame = (): void => {
      this.#time = (performance.now() - startTime) / 1000;
      if (this.#time >= (this.#samples.at(-1)?.t ?? 0)) return this.#resetPlayback();
      this.#frame = requestAnimationFrame(advanceFrame);
      this.onFrame(this.#interpolateSample(), true);
    };
    advanceFrame();
  }

  /** Pauses at `time`. */
  seekTime(time: number): void {
    if (this.#samples.length < 2) return;
    this.#cancelFrame();
    const sample = this.#interpolateSample((this.#time = time));
    if (time >= this.#samples.at(-1)!.t) this.#time = 0;
    this.onFrame(sample, false);
  }

  #resetPlayback(): void {
    this.#cancelFrame();
    this.#time = 0;
    this.onFrame(undefined, false);
  }

  #cancelFrame(): void {
    if (this.#frame !== undefined) cancelAnimationFrame(this.#frame);
    this.#frame = undefined;
  }

  #interpolateSample(t = this.#time): MotionSample {
    const samples = this.#samples;
    const index = Math.min(samples.length - 2, Math.floor(t / samples[1].t));
    const [from, to] = [samples[index], samples[index + 1]];
    const fraction = (t - from.t) / (to.t - from.t);
    return {
      ...(fraction < 0.5 ? from : to),
      t,
      x: from.x + fraction * (to.x - from.x),
      y: from.y + fraction * (to.y - from.y),
      theta: from.theta + fraction * wrapAngle(to.theta - from.theta),
    };
  }
}
