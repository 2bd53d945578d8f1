// The `linear` inflation profile, and the options that request it.
import { validateBoolean, validatePositive, type Schema } from '../core/options.js';
import type { Objective } from '../robot/objective.js';
import { INFLATION_PENALTY } from './pose-cost.js';
import type { PlanarWorld } from '../world/world.js';

export interface CellCostOptions {
  /** Whether to respect the map's own costs or, if it has none, a band of 8 cells. Default false. */
  readonly cellCosts?: boolean;
  /** The width of a costly band round obstacles, beyond the robot's radius, in world units. */
  readonly inflation?: number;
}

export const cellCostSchema: Schema<CellCostOptions> = { cellCosts: validateBoolean, inflation: validatePositive };

/** Inflation width that `cellCosts` applies to a map without costs. */
const DEFAULT_INFLATION_CELLS = 8;
/** No factor of the linear profile is above this, even for a cost of 255 that was written into a map. */
export const MAX_COST_FACTOR = 3.1;

/** Returns the width of the inflation band on cells of `resolution`, or 0 if there is none. */
export function getLinearInflationWidth(
  world: PlanarWorld,
  resolution: number,
  { inflation, cellCosts }: Objective,
): number {
  const hasCosts = world.kind === 'occupancy' && world.costs !== undefined;
  return inflation || (cellCosts && !hasCosts ? DEFAULT_INFLATION_CELLS * resolution : 0);
}

/** Returns the penalty at `clearance`. It is negative outside the band, so callers take its maximum with the map's cost. */
export function computeLinearInflationPenalty(clearance: number, inflation: number): number {
  return INFLATION_PENALTY * (1 - Math.max(0, clearance) / inflation);
}
