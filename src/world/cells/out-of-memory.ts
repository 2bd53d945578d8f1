// Out-of-memory errors from grid and lattice builds, with a suggested remedy.
import { RoadspanError } from '../../core/errors.js';
import type { PlanarWorld } from '../world.js';

/** Converts a failed allocation to a `RoadspanError`. Returns any other error unchanged. */
export function wrapAllocationError(error: unknown, planner: string, world: PlanarWorld): unknown {
  if (!(error instanceof RangeError && /allocation failed|Invalid typed array length/.test(error.message)))
    return error;
  const remedy = world.kind === 'occupancy' ? 'crop or coarsen the map' : 'raise `resolution`';
  return new RoadspanError('limit-exceeded', `building ${planner} ran out of memory; ${remedy}`, { cause: error });
}
