// The space and settings of a sampling-based planner.
import type { Steps } from '../../core/steps.js';
import type { PlanOptions } from '../../core/planner.js';
import type { Solved } from '../../core/result.js';
import type { Space } from '../../state-space/space.js';
import type { Obstacle } from '../../world/world.js';
import type { RobotSettings } from '../../robot/driving-options.js';

/** A space, and what it was made from. `model` and `objective` are present only in a planar world. */
export interface SpaceSetup<State, PathType, Settings, World, Body> extends Partial<RobotSettings> {
  readonly space: Space<State, PathType>;
  /** The same states and motions with another distance, if that of `space` would guide a tree poorly. */
  readonly treeSpace?: Space<State, PathType>;
  readonly settings: Settings;
  readonly world: World;
  readonly robot: Body;
  /** The quantity that the guarantee bounds, if it is not the length of the returned path. */
  readonly measure?: string;
  /** Only in a planar world. `obstacles` may be empty. */
  createQuerySetup?(
    start: State,
    goal: State | readonly State[],
    options: PlanOptions,
    obstacles: readonly Obstacle[],
  ): QuerySetup<State, PathType>;
}

export interface QuerySetup<State, PathType> {
  /** The planner's space, with the query's extra obstacles and the margin that its ends allow. */
  readonly space: Space<State, PathType>;
  /**
   * If the margin is relaxed around several candidate endpoints: returns the space relaxed only around `first` and
   * `last`.
   */
  getEndpointPairSpace?(first: Float64Array, last: Float64Array): Space<State, PathType>;
  /**
   * Whether a speed zone lies on the straight line to a goal. A sampled detour overestimates its cost, so a second
   * search skips the direct motion, and the two paths are compared after post-processing.
   */
  readonly skipsDirectMotion?: boolean;
  /** A vehicle's post-processing, which replaces shortcutting. */
  postProcess?(found: Solved<PathType>, smooth: boolean): Steps<Solved<PathType>>;
}
