// The options of a roadmap planner's queries and growth.
import { createEnumValidator, type Schema } from '../../core/options.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import { buildControlSchema, type BuildControl } from '../../core/progress.js';
import { validateExtraObstacles } from '../../world/extra-obstacles.js';
import type { Obstacle } from '../../world/world.js';

export interface GrowOptions extends BuildControl {
  /**
   * `simplified`, the default, keeps every edge and streams on. `iterative` builds anew for the larger size, so that
   * geometric cluster radii suit it. For a spanner without such radii, both give the same roadmap.
   */
  readonly mode?: 'simplified' | 'iterative';
}

export interface RoadmapPlanOptions extends PlanOptions {
  /** Obstacles that the roadmap was built without, for this query. Only in a planar world. */
  readonly obstacles?: readonly Obstacle[];
}

export interface GrowUntilSolvedOptions extends GrowOptions, RoadmapPlanOptions {
  /** Seconds. */
  readonly timeLimit: number;
}

export const growSchema: Schema<GrowOptions> = {
  ...buildControlSchema,
  mode: createEnumValidator(['simplified', 'iterative']),
};
export const querySchema: Schema<RoadmapPlanOptions> = { ...planOptionSchema, obstacles: validateExtraObstacles };
export const growUntilSolvedSchema: Schema<GrowUntilSolvedOptions> = { ...growSchema, ...querySchema };
