// Holds the built planner, repairs it as obstacles change, and converts its results for drawing.
import { createPlanner, timePath } from 'roadspan';
import type {
  Path,
  PlanarWorld,
  PlannerName,
  PlannerOf,
  Progress,
  Trajectory,
  TrajectoryPoint,
  Vehicle,
} from 'roadspan';
import { computeDefaultLimits } from '../planner-options.js';
import type { PlanResponse, BuildResult, Query, PlannerConfig, Solution } from '../protocol.js';
import { getWorldExtent } from '../shapes.js';
import { EditedWorld } from './edited-world.js';
import { createTreeLines, createUnderlay } from './underlay.js';

/** Seconds. */
const TIME_LIMITS = { interactive: 0.4, normal: 20 };
const POINTS_PER_EXTENT = 400;
const MAX_POINTS = 5000;
const SAMPLE_COUNT = 1500;

export class PlannerSession {
  readonly editedWorld: EditedWorld;
  readonly vehicle: Vehicle | undefined;
  planner: PlannerOf<PlannerName>;
  #world: PlanarWorld;
  #isBuildReported = false;

  constructor({ world, obstacles, planner, options }: PlannerConfig, onProgress: (progress: Progress) => void) {
    this.editedWorld = new EditedWorld(world);
    this.vehicle = options.vehicle;
    this.#world = this.editedWorld.applyObstacles(obstacles);
    this.planner = createPlanner(planner, this.#world, { ...options, onProgress });
  }

  getBuildResult(): BuildResult {
    this.#isBuildReported = true;
    return { stats: { ...this.planner.stats }, underlay: createUnderlay(this.planner) };
  }

  runQuery({ start, goal, obstacles, isInteractive }: Query): PlanResponse {
    this.#updatePlanner(this.editedWorld.applyObstacles(obstacles));
    const { planner } = this;
    const options = { exactEnds: true, timeLimit: TIME_LIMITS[isInteractive ? 'interactive' : 'normal'] };
    const startTime = performance.now();
    const trees = 'explore' in planner ? planner.explore(start, goal, options) : undefined;
    const result = trees?.result ?? planner.plan(start, goal, options);
    const common = {
      planMs: performance.now() - startTime,
      explored: trees && {
        start: createTreeLines(trees.fromStart, this.#world),
        goal: createTreeLines(trees.toGoal, this.#world),
      },
      // A graph takes longer to draw than to repair, so it is sent only after a drag ends.
      repaired: isInteractive || this.#isBuildReported ? undefined : this.getBuildResult(),
    };
    if (result.status === 'timeout')
      return { ...common, status: 'timeout', reason: `no path was found within ${options.timeLimit} s` };
    if (result.status !== 'solved') return { ...common, status: 'failed', reason: result.reason };
    const rawResult = planner.plan(start, goal, { ...options, smooth: false });
    const solution = this.#createSolution(result.path, rawResult.status === 'solved' ? rawResult.path : undefined);
    return { ...common, status: 'solved', solution };
  }

  #updatePlanner(world: PlanarWorld): void {
    if (world === this.#world) return;
    this.planner = this.planner.updated(world) as PlannerOf<PlannerName>;
    this.#world = world;
    this.#isBuildReported = false;
  }

  #createSolution(path: Path, rawPath: Path | undefined): Solution {
    const { vehicle } = this;
    const world = this.#world;
    const trajectory = timePath(path, { ...(vehicle ? { vehicle } : computeDefaultLimits(world)), world });
    return {
      length: path.length,
      rawPath: rawPath?.sample(computeSampleStep(rawPath, world)) ?? [],
      points: sampleTrajectory(trajectory, world),
      samples: trajectory.sample(trajectory.duration / SAMPLE_COUNT || 1),
    };
  }
}

export function sampleTrajectory(trajectory: Trajectory, world: PlanarWorld): TrajectoryPoint[] {
  return trajectory.sampleByDistance(computeSampleStep(trajectory.path, world));
}

/** A short path in a large world is viewed zoomed in, so it needs a finer step. */
function computeSampleStep({ length }: Path, world: PlanarWorld): number {
  return Math.max(Math.min(getWorldExtent(world), length || Infinity) / POINTS_PER_EXTENT, length / MAX_POINTS);
}
