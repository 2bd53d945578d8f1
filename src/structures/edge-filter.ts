// The interface of each spanner algorithm.

/** A spanner without input validation: it receives valid lengths, no self-loops, and only reserved vertices. */
export interface EdgeFilter {
  /** Reserves capacity for `vertexCount` vertices. */
  reserveVertices(vertexCount: number): void;
  /** Hints that edges of these vertices come next. It affects no decision. */
  prefetchVertices?(vertices: Int32Array, count: number): void;
  /** May modify only caches, so that replaying the `add` calls rebuilds the filter. */
  shouldKeepEdge(from: number, to: number, length: number): boolean;
  add(from: number, to: number, length: number): void;
  /** Length of the path for which `shouldKeepEdge` last returned false, if the filter tracks it. */
  readonly detour?: number;
}

/** Returns the maximum length of a path that replaces an edge. Always finite, so an infinite distance exceeds it. */
export function computeMaxDetour(stretch: number, length: number): number {
  const detour = stretch * length;
  return detour < Infinity ? detour : Number.MAX_VALUE;
}

/**
 * Adapts a directed filter to undirected edges. Both arcs are kept together, so a path in either direction suffices.
 */
export class UndirectedFilter implements EdgeFilter {
  constructor(private readonly arcs: EdgeFilter) {}

  reserveVertices(vertexCount: number): void {
    this.arcs.reserveVertices(vertexCount);
  }

  shouldKeepEdge(from: number, to: number, length: number): boolean {
    return this.arcs.shouldKeepEdge(from, to, length) && this.arcs.shouldKeepEdge(to, from, length);
  }

  add(from: number, to: number, length: number): void {
    this.arcs.add(from, to, length);
    this.arcs.add(to, from, length);
  }
}
