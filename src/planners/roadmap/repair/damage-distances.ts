// Bounds which detours a change can affect: those long enough to pass through a removed or costlier edge.
import { ResumableSearch } from '../../../search/resumable-search.js';
import type { VertexLists } from '../../../structures/vertex-lists.js';

/** Maintained while edges are added. A path from u to v through a damaged edge costs at least `to[u] + from[v]`. */
export class DamageDistances {
  readonly to: Float64Array;
  readonly from: Float64Array;
  private readonly backwardSearch: ResumableSearch;
  private readonly forwardSearch: ResumableSearch;

  /** `outArcs` and `inArcs` are the same object in an undirected graph. */
  constructor(outArcs: VertexLists, inArcs: VertexLists, vertexCount: number) {
    this.forwardSearch = new ResumableSearch(outArcs);
    this.backwardSearch = inArcs === outArcs ? this.forwardSearch : new ResumableSearch(inArcs);
    this.forwardSearch.reserveVertices(vertexCount);
    this.backwardSearch.reserveVertices(vertexCount);
    this.to = this.backwardSearch.distances;
    this.from = this.forwardSearch.distances;
  }

  /** Records that an edge of this `cost` was removed or became costlier. */
  recordDamagedEdge(from: number, to: number, cost: number): void {
    this.backwardSearch.relaxVertex(from, cost / 2);
    this.forwardSearch.relaxVertex(to, cost / 2);
  }

  recordAddedEdge(from: number, to: number, cost: number): void {
    this.backwardSearch.relaxVertex(from, cost + this.to[to]);
    this.forwardSearch.relaxVertex(to, this.from[from] + cost);
  }

  /** Brings `to` and `from` up to date, where they are within `horizon`. */
  propagateDistances(horizon: number): void {
    const { backwardSearch, forwardSearch } = this;
    while (backwardSearch.getRadius() <= horizon) backwardSearch.expandNext(backwardSearch, -1, horizon);
    while (forwardSearch.getRadius() <= horizon) forwardSearch.expandNext(forwardSearch, -1, horizon);
  }
}
