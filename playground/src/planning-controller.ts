// Keeps the worker's planner and its result up to date with the controls and the layout.
import type { PlanarWorld, Pose } from 'roadspan';
import { createPlannerOptions, getSpannerConfig, type PlannerSelection } from './planner-options.js';
import type { Display } from './display.js';
import { WorkerClient } from './worker-client.js';
import type { Layout } from './layout.js';
import { LiveDrive } from './live-drive.js';
import { DensityChart } from './panel/chart.js';
import { getElement, showNotifications } from './panel/page.js';
import type { PlannerConfig } from './protocol.js';

/** A build that has run for less time is not cancelled, so that a moving slider keeps showing roadmaps. */
const BUILD_GRACE_PERIOD_MS = 400;
/** The worker is terminated if a stale search has run for this long, and for more than twice the build time. */
const STALE_SEARCH_TIMEOUT_MS = 1500;

export interface Problem {
  readonly world: PlanarWorld;
  readonly layout: Layout;
  readonly selection: PlannerSelection;
}

export class PlanningController {
  #problem!: Problem;
  /** Undefined while there is no planner. */
  #buildMs: number | undefined;
  #buildCount = 0;
  #queryCount = 0;
  #live: { readonly drive: LiveDrive; readonly start: Pose } | undefined;
  readonly #chart = new DensityChart(getElement('chart'), (message) => showNotifications([], [message]));
  readonly #workerClient = new WorkerClient(
    (message) => this.#handleError(message),
    (progress) => this.display.showProgress(progress),
  );

  constructor(private readonly display: Display) {}

  buildPlanner(problem = this.#problem, isSliding = false): void {
    this.#problem = problem;
    const buildId = ++this.#buildCount;
    this.#buildMs = undefined;
    this.#endDrive();
    if (!isSliding || this.#workerClient.busyMs > BUILD_GRACE_PERIOD_MS) this.#workerClient.cancelCalls();
    if (!isSliding) this.#chart.stopMeasuring();
    this.display.showBuilding(problem.selection.vehicle !== undefined, isSliding);
    this.#workerClient.callLatest('build', this.#plannerConfig, (buildResult) => {
      if (buildId === this.#buildCount || isSliding) this.display.showBuildResult(buildResult);
      if (buildId !== this.#buildCount) return;
      this.#buildMs = buildResult.stats.buildMs;
      this.#planPath();
    });
  }

  /** Cancels all work. Nothing is planned until the next build. */
  cancelAll(): void {
    this.#buildCount++;
    this.#buildMs = undefined;
    this.#endDrive();
    this.#workerClient.cancelCalls();
    this.#chart.stopMeasuring();
  }

  handleLayoutChange(): void {
    // A live drive follows changes of the goal and the obstacles, but ends if the start changes.
    if (this.#live?.start === this.#problem.layout.endpoints.start) return this.#live.drive.resumeDrive();
    this.#endDrive();
    this.#planPath();
  }

  toggleDrive(): void {
    if (this.#live) {
      this.#endDrive();
      return this.#planPath();
    }
    const { layout } = this.#problem;
    const waypoints = this.display.solution!.points;
    const drive: LiveDrive = new LiveDrive(this.#workerClient, layout, (report) =>
      this.display.showDriveReport(report, drive.samples),
    );
    this.#live = { drive, start: layout.endpoints.start };
    this.display.startDrive();
    this.#workerClient.callLatest('startDrive', { ...layout.endpoints, waypoints }, (obstacle) => {
      if (this.#live?.drive !== drive) return;
      if (obstacle && layout.obstacles.length === 0) layout.addObstacle(obstacle);
      drive.resumeDrive();
    });
  }

  get #plannerConfig(): PlannerConfig {
    const { world, layout, selection } = this.#problem;
    return {
      world,
      obstacles: layout.obstacles,
      planner: selection.planner,
      options: createPlannerOptions(world, selection),
    };
  }

  #planPath(): void {
    if (this.#buildMs === undefined) return;
    if (this.#workerClient.busyMs > Math.max(STALE_SEARCH_TIMEOUT_MS, 2 * this.#buildMs)) return this.buildPlanner();
    const { layout, selection } = this.#problem;
    const [buildId, queryId, start] = [this.#buildCount, ++this.#queryCount, performance.now()];
    const isInteractive = layout.isDragging;
    this.display.showPlanning();
    this.#workerClient.callLatest(
      'plan',
      { ...layout.endpoints, obstacles: layout.obstacles, isInteractive },
      (response) => {
        if (buildId !== this.#buildCount) return;
        this.display.showPlanResponse(response, queryId === this.#queryCount && !isInteractive);
        performance.measure('answer', { start });
      },
    );
    if (selection.planner === 'prm' && !isInteractive)
      this.#chart.showConfig(this.#plannerConfig, getSpannerConfig(selection).range);
  }

  /** A planner that rejects a query remains available for the next one. */
  #handleError(reason: string): void {
    this.#endDrive();
    if (this.#buildMs === undefined) this.display.showStopped(reason);
    else this.display.showPlanResponse({ status: 'failed', reason, planMs: 0 }, true);
  }

  #endDrive(): void {
    this.#live?.drive.stopDrive();
    this.#live = undefined;
  }
}
