// The JSON settings of a serialized subgoal planner.
import type { LatticeScsgOptions, LatticeSgOptions, Resolved, SubgoalOptions } from '../options.js';
import type { SharedSettings } from '../stored-lattice.js';

export type SubgoalPlannerName = 'lattice-sg' | 'lattice-scsg';

export type ResolvedSubgoalOptions = Resolved<SubgoalOptions> &
  Omit<LatticeSgOptions & LatticeScsgOptions, keyof SubgoalOptions>;

/** @internal */
export interface SubgoalSettings extends SharedSettings {
  readonly options: ResolvedSubgoalOptions;
  readonly largestComponent: number;
  readonly accessSubgoals?: number;
}
