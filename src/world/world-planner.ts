// A planner that was built for a world, and can be saved with it.
import { type Steps } from '../core/steps.js';
import type { Planner } from '../core/planner.js';
import type { Snapshot } from '../core/snapshot.js';
import type { Robot } from '../robot/robot.js';
import type { RobotModel } from '../robot/robot-model.js';
import type { Objective } from '../robot/objective.js';
import type { PlanarWorld } from './world.js';

/** Any planner for a planar world. */
export interface WorldPlanner extends Planner {
  /** The world as it was given, not a grid that was made from it. */
  readonly world: PlanarWorld;
  /**
   * Its obstacles at the time of the build, if the planner keeps them.
   * @internal
   */
  readonly builtFor?: PlanarWorld;
  /**
   * Whether paths without a vehicle are polylines, which have no kink to blend.
   * @internal
   */
  readonly plansPolylines?: boolean;
  readonly robot: Robot;
  /** @internal */
  readonly model: RobotModel;
  /** @internal */
  readonly objective: Objective;
  /** The options in force, with defaults filled in. */
  readonly options: object;
  /** @internal */
  createSnapshot(): Snapshot;
}

/** Every planar planner of the toolkit is one. */
export interface UpdatablePlanner extends WorldPlanner {
  /**
   * A planner with the same options and guarantee for another world, most often one from `updateWorld`. This one is
   * unchanged. `stats.update` of the new one says whether it was repaired or built again.
   */
  updated(world: PlanarWorld): UpdatablePlanner;
  /**
   * Answers a query with one search at the planner's own margin.
   * @internal
   */
  planDirect(...query: Parameters<Planner['plan']>): Steps<ReturnType<Planner['plan']>>;
}

/** Records the kind of update and its duration in `planner.stats`. */
export function recordUpdateStats<Result extends Planner>(
  update: 'repaired' | 'rebuilt',
  startTime: number,
  planner: Result,
): Result {
  Object.assign(planner.stats, { update, buildMs: performance.now() - startTime });
  return planner;
}
