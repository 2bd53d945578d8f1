// Replays a roadmap's edges into a new spanner, so that the roadmap can continue to grow.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';
import { EdgeList, type Adjacency } from '../../structures/adjacency.js';
import type { Spanner } from './spanners/spanner.js';

const WORK_PER_EDGE = 4;

interface KeptEdges {
  readonly vertexCount: number;
  readonly adjacency: Adjacency;
  getArcLength(from: number, arc: number): number;
}

export type EdgeVisitor = (from: number, to: number, length: number) => void;

/** Only kept edges change a spanner, and they came by newest vertex, then shortest first. */
export function* replayEdges(
  roadmap: KeptEdges,
  spanner: Spanner,
  work: WorkCounter,
  shouldInclude?: (from: number, to: number, length: number) => boolean,
): Steps<Spanner> {
  if (spanner.name === 'none') return spanner;
  const forEachEdge = yield* groupEdgesByLaterVertex(roadmap, spanner.directed, work);
  const addEdge: EdgeVisitor = (from, to, length) =>
    (shouldInclude?.(from, to, length) ?? true) && spanner.add(from, to, length);
  for (let vertex = 0; vertex < roadmap.vertexCount; vertex++) {
    if (work.isDue) yield work.take();
    forEachEdge(vertex, addEdge);
  }
  return spanner;
}

/** Gives the edges between a vertex and earlier ones, shortest first. */
export function* groupEdgesByLaterVertex(
  roadmap: KeptEdges,
  directed: boolean,
  work: WorkCounter,
): Steps<(vertex: number, visit: EdgeVisitor) => void> {
  const { vertexCount, adjacency } = roadmap;
  // Each edge is grouped under its later vertex. The other vertex is bitwise complemented if the edge points to the
  // later one.
  const grouped = new EdgeList(true);
  for (let from = 0; from < vertexCount; from++) {
    if (work.isDue) yield work.take();
    work.add(1 + ((adjacency.offsets[from + 1] - adjacency.offsets[from]) >> 2));
    for (let arc = adjacency.offsets[from]; arc < adjacency.offsets[from + 1]; arc++) {
      const to = adjacency.targets[arc];
      if (to < from) grouped.add(from, to, roadmap.getArcLength(from, arc));
      else if (directed) grouped.add(to, ~from, roadmap.getArcLength(from, arc));
    }
  }
  const { offsets, targets, lengths } = grouped.toAdjacency(vertexCount);
  return (vertex, visit) => {
    const edges = Array.from({ length: offsets[vertex + 1] - offsets[vertex] }, (_, i) => offsets[vertex] + i);
    work.add(WORK_PER_EDGE * (1 + edges.length));
    for (const edge of edges.sort((a, b) => lengths[a] - lengths[b])) {
      if (targets[edge] >= 0) visit(vertex, targets[edge], lengths[edge]);
      else visit(~targets[edge], vertex, lengths[edge]);
    }
  };
}
