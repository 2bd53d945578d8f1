// Dijkstra's search, one vertex at a time, on a graph that gains edges between steps. `LinkedSearch` cannot replace it,
// since that needs a fixed `Adjacency` and searches in one direction.
import { UNSET_FLOAT } from '../geometry/unset-float.js';
import { ensureCapacity } from '../structures/arrays.js';
import { MinHeap } from '../structures/heap.js';
import type { VertexLists } from '../structures/vertex-lists.js';

export class ResumableSearch {
  /**
   * Upper bound on the distance from the source, or `Infinity`. Exact where the true distance is below `getRadius()`.
   */
  distances = new Float64Array(0);
  /** Arcs scanned since the restart. */
  scannedArcCount = 0;
  /** Length of the path on which `expandNext` last met the other search. */
  meetingDistance = UNSET_FLOAT;
  private reached = new Int32Array(256);
  private reachedCount = 0;
  /** Reached vertices are queued lazily, since most searches end before their first expansion. */
  private queuedCount = 0;
  private readonly open = new MinHeap();

  constructor(readonly arcs: VertexLists) {}

  reserveVertices(vertexCount: number): void {
    this.distances = ensureCapacity(this.distances, vertexCount, Infinity);
  }

  restart(source: number): void {
    const { distances, reached } = this;
    for (let index = 0; index < this.reachedCount; index++) distances[reached[index]] = Infinity;
    this.reachedCount = this.queuedCount = this.scannedArcCount = 0;
    this.open.clear();
    this.relaxVertex(source, 0);
  }

  /** Records a path to `vertex`, if it is the shortest so far. */
  relaxVertex(vertex: number, distance: number): void {
    if (distance >= this.distances[vertex]) return;
    this.distances[vertex] = distance;
    if (this.reachedCount === this.reached.length) this.reached = ensureCapacity(this.reached, this.reachedCount + 1);
    this.reached[this.reachedCount++] = vertex;
  }

  /** Returns the distance of the nearest unexpanded vertex, or `Infinity` if there is none. */
  getRadius(): number {
    const { open, reached, distances } = this;
    for (; this.queuedCount < this.reachedCount; this.queuedCount++) {
      const vertex = reached[this.queuedCount];
      open.push(vertex, distances[vertex]);
    }
    return open.size > 0 ? open.minKey : Infinity;
  }

  /**
   * Expands the vertex at `getRadius()`, which must be finite. Returns whether it met `other` on a path within `limit`.
   * Paths longer than `horizon` are pruned.
   */
  expandNext(other: ResumableSearch, limit: number, horizon: number): boolean {
    const { distances, arcs } = this;
    const distance = this.open.minKey;
    const vertex = this.open.pop();
    if (distance > distances[vertex]) return false;
    const { keys: neighbors, values: lengths } = arcs;
    const start = arcs.getStart(vertex);
    const end = arcs.getEnd(vertex);
    let met = false;
    for (let arc = start; arc < end; arc++) {
      const neighbor = neighbors[arc];
      const newDistance = distance + lengths[arc];
      if (newDistance >= distances[neighbor]) continue;
      if (newDistance + other.distances[neighbor] <= limit) {
        met = true;
        this.meetingDistance = limit = newDistance + other.distances[neighbor];
      }
      if (newDistance <= horizon) this.relaxVertex(neighbor, newDistance);
    }
    this.scannedArcCount += end - start + 1;
    return met;
  }
}
