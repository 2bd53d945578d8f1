// The options of RRT-Connect.
import { LIMITS } from '../../../core/limits.js';
import { validateBoolean, createIntegerValidator, validateSeed, type Schema } from '../../../core/options.js';
import { buildControlSchema, type BuildControl } from '../../../core/progress.js';
import { spaceOptionSchema, type AnySpaceOptions, type SpaceName, type SpaceOptions } from '../../spaces/options.js';

/** What RRT-Connect takes in any space. */
export interface TreeOptions extends BuildControl {
  /** The maximum number of samples before a query returns `no-path`. Default 20,000, and 500,000 in `se3`. */
  readonly samples?: number;
  /** Samples that a query spends on cheaper paths once it has one. Default 0. */
  readonly improveSamples?: number;
  /** Default 1. Every query starts from it afresh. */
  readonly seed?: number;
  /** With false, a query returns its first path as it was found, neither shortened nor improved. Default true. */
  readonly smooth?: boolean;
  /** Has no effect, since a tree's paths always connect the exact start and goal. */
  readonly exactEnds?: boolean;
}

export interface RrtConnectOptions extends TreeOptions, SpaceOptions {}

/** The options of RRT-Connect in any kind of world. A mesh world has its own robot, and rejects `robot`. */
export interface AnyRrtConnectOptions<Space extends SpaceName = SpaceName>
  extends TreeOptions, AnySpaceOptions<Space> {}

export type TreeSettings = Required<Pick<TreeOptions, 'samples' | 'improveSamples' | 'seed' | 'smooth'>>;

export function resolveTreeSettings(options: TreeOptions, space: string): TreeSettings {
  const { samples = space === 'se3' ? 500_000 : 20_000, improveSamples = 0, seed = 1, smooth = true } = options;
  return { samples, improveSamples, seed, smooth };
}

export const treeOptionSchema: Schema<TreeOptions> = {
  ...buildControlSchema,
  samples: createIntegerValidator(1, LIMITS.samples),
  improveSamples: createIntegerValidator(0, LIMITS.samples),
  seed: validateSeed,
  smooth: validateBoolean,
  exactEnds: validateBoolean,
};

export const rrtConnectOptionSchema: Schema<AnyRrtConnectOptions> = { ...treeOptionSchema, ...spaceOptionSchema };
