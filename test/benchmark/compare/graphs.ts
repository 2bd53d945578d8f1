// Small graphs for tests, and their distances by Floyd–Warshall.
import type { GraphEdge, PlannerGraph } from '../../../src/core/planner.js';

export function createGraph(vertices: number[][], edges: GraphEdge[], directed = false): PlannerGraph {
  return {
    directed,
    vertexCount: vertices.length,
    edgeCount: edges.length,
    vertex: (index) => vertices[index],
    edges: () => edges,
  };
}

export function computeAllPairsDistances(graph: PlannerGraph): number[][] {
  const indices = Array.from({ length: graph.vertexCount }, (_, index) => index);
  const distances = indices.map((from) => indices.map((to) => (from === to ? 0 : Infinity)));
  for (const [from, to, length] of graph.edges()) {
    distances[from][to] = Math.min(distances[from][to], length);
    if (!graph.directed) distances[to][from] = distances[from][to];
  }
  for (const via of indices) {
    for (const row of distances) for (const to of indices) row[to] = Math.min(row[to], row[via] + distances[via][to]);
  }
  return distances;
}
