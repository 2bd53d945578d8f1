// Synchronizes the worker's simulated vehicle with real time and with the user's edits.
import type { WorkerClient } from './worker-client.js';
import type { Layout } from './layout.js';
import type { DriveReport, MotionSample } from './protocol.js';

/** Limits the step after a long search, so that the vehicle does not jump ahead. */
const MAX_STEP_SECONDS = 0.25;

export class LiveDrive {
  /** All samples of the drive so far. */
  readonly samples: MotionSample[] = [];
  #isStopped = false;
  #isPaused = true;
  #lastStepTime = 0;

  /** The worker must already have received `startDrive`. */
  constructor(
    private readonly workerClient: WorkerClient,
    private readonly layout: Layout,
    private readonly onReport: (report: DriveReport) => void,
  ) {}

  /** The drive is paused initially, and after arrival. */
  resumeDrive(): void {
    if (!this.#isPaused) return;
    this.#isPaused = false;
    this.#lastStepTime = performance.now();
    this.#scheduleStep();
  }

  stopDrive(): void {
    this.#isStopped = true;
  }

  #scheduleStep(): void {
    requestAnimationFrame(() => {
      if (this.#isStopped) return;
      const seconds = Math.min(MAX_STEP_SECONDS, (performance.now() - this.#lastStepTime) / 1000);
      this.#lastStepTime = performance.now();
      const { endpoints, obstacles } = this.layout;
      this.workerClient.callLatest('drive', { seconds, goal: endpoints.goal, obstacles }, (report) => {
        if (this.#isStopped) return;
        this.samples.push(...report.samples);
        this.onReport(report);
        this.#isPaused = report.status === 'arrived' && endpoints === this.layout.endpoints;
        if (!this.#isPaused) this.#scheduleStep();
      });
    });
  }
}
