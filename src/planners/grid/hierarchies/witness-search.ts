// Finds the shortcuts that the removal of a vertex calls for. Two of its neighbours need none if they have a
// witness: a path between them that avoids the vertex and is no longer.
import { ensureCapacity } from '../../../structures/arrays.js';
import { MinHeap } from '../../../structures/heap.js';
import type { RemainingGraph } from './remaining-graph.js';

export class WitnessSearch {
  /** The last result: for each shortcut, the slots of the two arcs that it joins. */
  pairs = new Int32Array(256);
  pairCount = 0;
  private readonly distances: Float64Array;
  /** For a neighbour that has no witness yet, the length to match. Otherwise 0. */
  private readonly targetLengths: Float64Array;
  private readonly reached: Int32Array;
  private readonly open = new MinHeap();

  /** A witness between two vertices keeps to the vertices below the larger of their `limits`, which must ascend. */
  constructor(
    private readonly graph: RemainingGraph,
    private readonly limits: Int32Array,
  ) {
    this.distances = new Float64Array(limits.length).fill(Infinity);
    this.targetLengths = new Float64Array(limits.length);
    this.reached = new Int32Array(limits.length);
  }

  /** Each search stops after `maxSettled` vertices, which can only add a redundant shortcut. */
  findShortcuts(vertex: number, maxSettled: number): void {
    const { starts, ends, targets, lengths } = this.graph;
    const { targetLengths } = this;
    const first = starts[vertex];
    const end = ends[vertex];
    this.pairCount = 0;
    for (let slot = first; slot < end; slot++) {
      let missing = 0;
      for (let other = first; other < end; other++) {
        if (targets[other] >= targets[slot]) continue;
        targetLengths[targets[other]] = lengths[slot] + lengths[other];
        missing++;
      }
      if (missing === 0 || this.searchWitnesses(targets[slot], vertex, missing, maxSettled)) continue;
      this.pairs = ensureCapacity(this.pairs, 2 * (this.pairCount + missing));
      for (let other = first; other < end; other++) {
        if (targetLengths[targets[other]] === 0) continue;
        targetLengths[targets[other]] = 0;
        this.pairs[2 * this.pairCount] = slot;
        this.pairs[2 * this.pairCount++ + 1] = other;
      }
    }
  }

  /**
   * Dijkstra search that avoids `avoided`. Clears `targetLengths` for each witness, and returns whether it found all.
   */
  private searchWitnesses(source: number, avoided: number, missing: number, maxSettled: number): boolean {
    const { starts, ends, targets, lengths } = this.graph;
    const { distances, targetLengths, reached, open } = this;
    const limit = this.limits[source];
    let reachedCount = 0;
    let radius = this.getMaxTargetLength(avoided);
    reached[reachedCount++] = source;
    distances[source] = 0;
    open.clear();
    open.push(source, 0);
    for (let settled = 0, nextBackwardCheck = 1; open.size > 0 && open.minKey < radius && settled < maxSettled;) {
      const distance = open.minKey;
      const vertex = open.pop();
      if (distance > distances[vertex]) continue;
      let radiusIsStale = false;
      for (let slot = starts[vertex], end = ends[vertex]; slot < end; slot++) {
        const target = targets[slot];
        const newDistance = distance + lengths[slot];
        if (newDistance > radius || newDistance >= distances[target] || target >= limit || target === avoided) continue;
        if (distances[target] === Infinity) reached[reachedCount++] = target;
        distances[target] = newDistance;
        open.push(target, newDistance);
        if (newDistance > targetLengths[target]) continue;
        radiusIsStale ||= targetLengths[target] === radius;
        targetLengths[target] = 0;
        missing--;
      }
      if (++settled === nextBackwardCheck && missing > 0) {
        missing -= this.checkLastHop(avoided);
        nextBackwardCheck *= 4;
        radiusIsStale = true;
      }
      if (missing === 0) break;
      if (radiusIsStale) radius = this.getMaxTargetLength(avoided);
    }
    for (let i = 0; i < reachedCount; i++) distances[reached[i]] = Infinity;
    return missing === 0;
  }

  /** Finds the witnesses that end one arc beyond the search, and returns how many. It saves the search a whole hop. */
  private checkLastHop(vertex: number): number {
    const { starts, ends, targets, lengths } = this.graph;
    const { distances, targetLengths } = this;
    let found = 0;
    for (let neighborSlot = starts[vertex]; neighborSlot < ends[vertex]; neighborSlot++) {
      const neighbor = targets[neighborSlot];
      const length = targetLengths[neighbor];
      if (length === 0) continue;
      for (let slot = starts[neighbor], end = ends[neighbor]; slot < end; slot++) {
        if (distances[targets[slot]] + lengths[slot] > length) continue;
        targetLengths[neighbor] = 0;
        found++;
        break;
      }
    }
    return found;
  }

  private getMaxTargetLength(vertex: number): number {
    const { starts, ends, targets } = this.graph;
    let longest = 0;
    for (let slot = starts[vertex]; slot < ends[vertex]; slot++) {
      if (this.targetLengths[targets[slot]] > longest) longest = this.targetLengths[targets[slot]];
    }
    return longest;
  }
}
