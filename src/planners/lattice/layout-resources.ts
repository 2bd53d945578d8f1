// Tables and scratch memory that depend only on a lattice's layout.
import type { CellTrace } from '../../cost/lattice-cost.js';
import { ScratchPool } from '../../structures/scratch-pool.js';
import type { SweptMasks } from './build/swept-masks.js';
import type { DisplacementRuns } from './search/obstacle-heuristic.js';
import { GridSearchMemory, SearchMemory } from './search/search-memory.js';

/**
 * A repair passes this object on to the new lattice, so nothing in it may refer to a planner, a world or a lattice's
 * moves. Each table is computed on first use, by the module that reads it.
 */
export class LayoutResources {
  sweptMasks: SweptMasks | undefined;
  maxFactorTracks: Int32Array[] | undefined;
  meanFactorTracks: CellTrace[] | undefined;
  displacementRuns: DisplacementRuns | undefined;
  readonly stateMemoryPool: ScratchPool<SearchMemory>;
  /** For searches over cells, or over blocks of cells. */
  readonly gridMemoryPool: ScratchPool<GridSearchMemory>;

  constructor(cellCount: number, headingCount: number) {
    this.stateMemoryPool = new ScratchPool(() => new SearchMemory(cellCount * headingCount));
    this.gridMemoryPool = new ScratchPool(() => new GridSearchMemory(cellCount));
  }
}
