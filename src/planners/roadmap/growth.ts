// The inputs of roadmap growth: where samples, neighbors and the spanner come from.
import type { BuildControl } from '../../core/progress.js';
import type { Random } from '../../core/random.js';
import type { WorkCounter } from '../../core/work-counter.js';
import type { Neighbors } from '../../state-space/neighbors/neighbors.js';
import type { Space } from '../../state-space/space.js';
import type { Spanner } from './spanners/spanner.js';

export interface Sampler {
  /** Writes the state of the next vertex, and returns whether it is free and should join the roadmap. */
  drawSample(random: Random, states: Float64Array, offset: number): boolean;
  /** Edges of the state just drawn that are candidates even if their other ends are not among the nearest. */
  readonly extraEdges?: readonly (readonly [from: number, to: number])[];
}

export interface Growth extends BuildControl {
  /** The counter of the query or repair that this growth is part of. */
  readonly work?: WorkCounter;
  /** Default: uniform samples. */
  readonly sampler?: Sampler;
  /** The roadmap's space with extra obstacles. Edges that lead around them are kept too. */
  readonly changedSpace?: Space;
  /** Neighbors precomputed by worker threads. */
  readonly neighborLookup?: NeighborLookup;
  /** Replaces the roadmap's spanner. It must already contain all existing edges. */
  readonly spanner?: Spanner;
}

/** Writes a new vertex's neighbours, just as the index would give them, or returns false if it does not have them. */
export type NeighborLookup = (vertex: number, outward: Neighbors, inward: Neighbors) => boolean;

/** Gives these free states in order, and then uniform ones. */
export function createListSampler(space: Space, sampleStates: Float64Array = new Float64Array(0)): Sampler {
  let next = 0;
  return {
    drawSample(random, states, offset): boolean {
      if (next < sampleStates.length) {
        states.set(sampleStates.subarray(next, (next += space.stride)), offset);
        return true;
      }
      space.sample(random, states, offset);
      return space.isFree(states, offset);
    },
  };
}
