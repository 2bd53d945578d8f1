// The options and statistics of a k-PRM* roadmap.
import { LIMITS } from '../../core/limits.js';
import {
  createMinValidator,
  validateBoolean,
  createIntegerValidator,
  createEnumValidator,
  validateSeed,
  type Schema,
} from '../../core/options.js';
import type { PlannerStats } from '../../core/planner.js';
import { buildControlSchema, type BuildControl } from '../../core/progress.js';
import { spaceOptionSchema, type AnySpaceOptions, type SpaceName, type SpaceOptions } from '../spaces/options.js';
import { createSpanner } from './spanners/create.js';
import { SPANNER_NAMES, type SpannerName } from './spanners/spanner.js';

export type { SpaceName };

/** What a roadmap takes in any space. */
export interface RoadmapOptions extends BuildControl {
  /**
   * The number of uniform free samples. If omitted, a planar world of polygons or cells is sampled adaptively, with up
   * to 200,000 samples and extra ones in doors and corridors. Any other world gets 10,000.
   */
  readonly samples?: number;
  /** Default: `directed` where motions are one-way, as for Dubins, and `greedy` elsewhere. */
  readonly spanner?: SpannerName;
  /** No path is longer than this times the full roadmap's. Each spanner has its own default. */
  readonly stretch?: number;
  /** Cluster radii of `elkin`, `wss-paper` and `directed-paper`. `uniform` is the paper's simplified WSS. */
  readonly radii?: 'geometric' | 'uniform';
  /** Default 1. One seed gives the same samples and candidate edges, whatever the spanner. */
  readonly seed?: number;
  /** Whether queries shorten their paths by shortcuts. Default true. */
  readonly smooth?: boolean;
  /** Has no effect, since a roadmap's paths always connect the exact start and goal. */
  readonly exactEnds?: boolean;
}

export interface PrmOptions extends RoadmapOptions, SpaceOptions {}

/** The options of `prm` in any kind of world. A mesh world has its own robot, and rejects `robot`. */
export interface AnyPrmOptions<Space extends SpaceName = SpaceName> extends RoadmapOptions, AnySpaceOptions<Space> {}

export interface RoadmapStats extends PlannerStats {
  /** Edges that k-PRM* proposed, before the spanner and the collision check. */
  readonly candidateEdges: number;
  /** Candidates that the spanner accepted, and that were therefore collision-checked. */
  readonly collisionChecks: number;
}

/** The options that a roadmap was built with, defaults filled in. */
export type RoadmapSettings = Required<Pick<RoadmapOptions, 'samples' | 'spanner' | 'stretch' | 'seed' | 'smooth'>> &
  Pick<RoadmapOptions, 'radii'>;

/** Throws if the spanner does not suit the space or the other options. */
export function resolveRoadmapSettings(options: RoadmapOptions, directed: boolean): RoadmapSettings {
  const { samples = 10_000, spanner = directed ? 'directed' : 'greedy', seed = 1, smooth = true, radii } = options;
  const { stretch } = createSpanner(spanner, { stretch: options.stretch, radii, directed });
  return { samples, spanner, stretch, seed, smooth, ...(radii && { radii }) };
}

export const roadmapOptionSchema: Schema<RoadmapOptions> = {
  ...buildControlSchema,
  samples: createIntegerValidator(1, LIMITS.samples),
  spanner: createEnumValidator(SPANNER_NAMES),
  stretch: createMinValidator(1),
  radii: createEnumValidator(['geometric', 'uniform']),
  seed: validateSeed,
  smooth: validateBoolean,
  exactEnds: validateBoolean,
};

export const prmOptionSchema: Schema<AnyPrmOptions> = {
  ...roadmapOptionSchema,
  ...spaceOptionSchema,
};
