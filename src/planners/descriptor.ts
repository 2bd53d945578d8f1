// The descriptor of a planner: one entry of the planner table.
import type { Validator } from '../core/options.js';
import type { Snapshot } from '../core/snapshot.js';
import type { WorldPlanner } from '../world/world-planner.js';
import type { PlanarWorld } from '../world/world.js';
import type { BuildSteps } from './lattice/subgoals/jobs.js';
import type { NeighborPrecomputer } from './roadmap/initial-build.js';

/** The directory of src/planners that contains a planner. */
export type PlannerFamily = 'roadmap' | 'lattice' | 'grid' | 'tree';

/** The properties and capabilities of a planner. */
export interface PlannerFacts {
  readonly family: PlannerFamily;
  /** A few words, for a menu. */
  readonly title: string;
  /** One line on what it is good for. */
  readonly summary: string;
  /** Whether it plans the robot's heading without a vehicle. With `by-space`, it does in every space but `r2`. */
  readonly headings: 'always' | 'by-space' | 'never';
  /** The data structure that the build precomputes, if any beyond the map's cells or states. */
  readonly builds?: 'roadmap' | 'subgoals' | 'trees' | 'shortcuts' | 'decomposition';
  /** It also plans in a world of meshes. */
  readonly meshes?: boolean;
  /** It has `grow` and `growUntilSolved`. */
  readonly grows?: boolean;
  /** Its `plan` takes `obstacles` besides the world's. */
  readonly extraObstacles?: boolean;
  /** A benchmark baseline: another planner is better for the same task. */
  readonly studyOnly?: boolean;
}

export interface PlannerDescriptor extends PlannerFacts {
  /** The validator of each option. */
  readonly rules: Readonly<Record<string, Validator>>;
  /** With `meshes`, this and `open` are also given worlds of meshes. */
  readonly build: (world: PlanarWorld, options?: never) => WorldPlanner;
  /** Restores the planner from its `snapshot()`. Throws if the snapshot is incomplete. */
  readonly open: (world: PlanarWorld, stored: Snapshot) => WorldPlanner;
  /** The same build, as jobs that threads can share. */
  readonly buildInJobs?: (world: PlanarWorld, options: never) => BuildSteps<WorldPlanner>;
  /** The same build, with nearest-neighbor searches delegated to workers. */
  readonly buildWithHelp?: (world: PlanarWorld, options: never, helper: NeighborPrecomputer) => WorldPlanner;
}
