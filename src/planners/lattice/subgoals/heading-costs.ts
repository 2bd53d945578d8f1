// Minimum cost of a heading change, ignoring position.
import type { Adjacency } from '../../../structures/adjacency.js';
import { computeShortestDistances } from '../../../search/dijkstra.js';
import type { Lattice } from '../lattice.js';

/** Returns the minimum sum of `getCost` over a primitive sequence, or `Infinity`, indexed by start and end heading. */
export function computeHeadingChangeCosts(lattice: Lattice, getCost: (primitive: number) => number): Float64Array {
  const { headingCount } = lattice;
  const { primitives } = lattice.layout.controlSet;
  const graph: Adjacency = {
    offsets: lattice.firstOut,
    targets: Int32Array.from(primitives, ({ endHeading }) => endHeading),
    lengths: Float64Array.from(primitives.keys(), getCost),
  };
  const costs = new Float64Array(headingCount ** 2);
  for (let heading = 0; heading < headingCount; heading++)
    costs.set(computeShortestDistances(graph, heading), heading * headingCount);
  return costs;
}
