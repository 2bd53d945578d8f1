// The options that every grid planner takes.
import { validateBoolean, createEnumValidator, validatePositive, type Schema } from '../../core/options.js';
import { buildControlSchema, type BuildControl } from '../../core/progress.js';
import { drivingSchema, type DrivingOptions } from '../../robot/driving-options.js';
import { computeCircumscribedRadius, validateRobot, type Robot } from '../../robot/robot.js';
import type { Connectivity } from './grid.js';

/** All the costs need a `vehicle`, except `cellCosts` and `inflation` in `astar`. `margin` needs none. */
export interface GridOptions extends BuildControl, DrivingOptions {
  /** 8 (the default) also moves diagonally, but never across a corner. */
  readonly connectivity?: Connectivity;
  /** Cell size for a polygon world. By default its longer side has 200 to 500 cells. */
  readonly resolution?: number;
  /** By default the vehicle's shape, the world's robot, or else a point. A footprint counts as the disc that it sweeps. */
  readonly robot?: Robot;
  /** Whether to apply any-angle shortening, or post-processing for a `vehicle`. Default true only with a `vehicle`. */
  readonly smooth?: boolean;
  /** Whether to connect paths to the exact start and goal. Default true only with a `vehicle`. */
  readonly exactEnds?: boolean;
}

/** The common options with defaults applied. Cost options are present only with a `vehicle`. */
export type GridSettings = Required<Omit<GridOptions, keyof BuildControl | keyof DrivingOptions>> & DrivingOptions;

/** The radius of the disc that must fit on a cell for it to be free. */
export function getGridRadius({ robot, margin = 0 }: GridSettings): number {
  return computeCircumscribedRadius(robot) + margin;
}

export const gridOptionSchema: Schema<GridOptions> = {
  ...buildControlSchema,
  ...drivingSchema,
  connectivity: createEnumValidator([4, 8]),
  resolution: validatePositive,
  robot: validateRobot,
  smooth: validateBoolean,
  exactEnds: validateBoolean,
};
