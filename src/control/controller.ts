// The interface of trajectory-tracking controllers.
import type { PoseInput } from '../geometry/pose.js';

/** A controller stores its progress along one trajectory, so use one instance for each robot. */
export interface Controller {
  /** Returns the command to hold for `dt` seconds, for a robot at `pose`. */
  update(pose: PoseInput, dt: number): DriveCommand;
}

/**
 * - `tracking`: on the path, and under way.
 * - `lost`: off the path, or unable to return to it without a collision. The robot brakes.
 * - `arrived`: at the end, and at rest.
 */
export type DriveStatus = 'tracking' | 'lost' | 'arrived';

/**
 * The command for the next step. `stepUnicycle` accepts it, and so does `stepBicycle` if the limits have a wheelbase.
 */
export interface DriveCommand {
  readonly v: number;
  readonly omega: number;
  readonly curvature: number;
  /** Present if the trajectory's limits have a wheelbase. */
  readonly steering?: number;
  /** The robot's distance from the path, positive to the path's left. */
  readonly crossTrackError: number;
  /** Whether `status` is `arrived`. The speeds are then 0. */
  readonly done: boolean;
  readonly status: DriveStatus;
}
