// Single-source shortest-path distances. A specialised loop: `LinkedSearch` with a zero heuristic takes 50% longer on a
// roadmap of 5,000 vertices.
import type { Adjacency } from '../structures/adjacency.js';
import { MinHeap } from '../structures/heap.js';

/** The distance from `source` to each vertex, `Infinity` where there is no path. The graph must store lengths. */
export function computeShortestDistances({ offsets, targets, lengths }: Adjacency, source: number): Float64Array {
  const distances = new Float64Array(offsets.length - 1).fill(Infinity);
  const open = new MinHeap();
  distances[source] = 0;
  open.push(source, 0);
  while (open.size > 0) {
    const distance = open.minKey;
    const vertex = open.pop();
    if (distance > distances[vertex]) continue;
    for (let arc = offsets[vertex]; arc < offsets[vertex + 1]; arc++) {
      const newDistance = distance + lengths[arc];
      if (newDistance >= distances[targets[arc]]) continue;
      distances[targets[arc]] = newDistance;
      open.push(targets[arc], newDistance);
    }
  }
  return distances;
}
