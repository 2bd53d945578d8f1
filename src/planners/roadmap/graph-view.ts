// The public graph view of a roadmap.
import type { GraphEdge, PlannerGraph } from '../../core/planner.js';
import { createIntegerValidator } from '../../core/options.js';
import type { Roadmap } from './roadmap.js';

/**
 * Returns a view of the current roadmap, without covered vertices. Growth only appends states and replaces the
 * adjacency, so the view stays valid.
 */
export function createGraphView(roadmap: Roadmap): PlannerGraph {
  const { space, states, adjacency, vertexCount, liveCount, edgeCount } = roadmap;
  const { stride, directed } = space;
  const { offsets, targets, lengths } = adjacency;
  const all = liveCount < vertexCount ? Int32Array.from({ length: vertexCount }, (_, vertex) => vertex) : undefined;
  const live = all?.filter((vertex) => !roadmap.isCovered(vertex));
  const publicIndices = all?.slice();
  live?.forEach((vertex, publicIndex) => (publicIndices![vertex] = publicIndex));
  const validateVertex = createIntegerValidator(0, liveCount - 1);
  const getState = (publicIndex: number): Float64Array => {
    validateVertex(publicIndex, 'vertex');
    const offset = (live?.[publicIndex] ?? publicIndex) * stride;
    return states.subarray(offset, offset + stride);
  };
  return {
    directed,
    vertexCount: liveCount,
    edgeCount,
    vertex: (index) => [...getState(index)],
    *edges(): Generator<GraphEdge> {
      for (let from = 0; from < vertexCount; from++) {
        for (let arc = offsets[from]; arc < offsets[from + 1]; arc++) {
          const to = targets[arc];
          if (!directed && to < from) continue;
          yield [
            publicIndices?.[from] ?? from,
            publicIndices?.[to] ?? to,
            space.storesLengths ? lengths[arc] : space.distance(states, from * stride, states, to * stride),
          ];
        }
      }
    },
    ...(space.createCurve && { edgePath: (from, to) => space.createCurve!(getState(from), getState(to)) }),
  };
}
