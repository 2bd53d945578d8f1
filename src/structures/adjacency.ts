// Graphs as flat arrays: a list of edges while building, adjacency arrays for searching.
import { ensureCapacity } from './arrays.js';

/** The arcs that leave vertex v are those from `offsets[v]` up to `offsets[v + 1]`. */
export interface Adjacency {
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
  /** Empty in a graph that stores no lengths. */
  readonly lengths: Float64Array;
}

export const EMPTY_ADJACENCY: Adjacency = {
  offsets: new Int32Array(1),
  targets: new Int32Array(0),
  lengths: new Float64Array(0),
};

export class EdgeList {
  count = 0;
  private sources = new Int32Array(0);
  private targets = new Int32Array(0);
  private lengths = new Float64Array(0);

  /**
   * If `storesLengths` is false, lengths are discarded, for graphs that compute them faster than they can load them.
   */
  constructor(
    readonly directed: boolean,
    private readonly storesLengths = true,
  ) {}

  /** Reserves capacity for `count` edges in total. Pages that are never written use no memory. */
  reserve(count: number): void {
    this.sources = ensureCapacity(this.sources, count);
    this.targets = ensureCapacity(this.targets, count);
    if (this.storesLengths) this.lengths = ensureCapacity(this.lengths, count);
  }

  add(from: number, to: number, length: number): void {
    if (this.count === this.sources.length) this.reserve(this.count + 64);
    this.sources[this.count] = from;
    this.targets[this.count] = to;
    if (this.storesLengths) this.lengths[this.count] = length;
    this.count++;
  }

  /**
   * Returns the arcs of `base` followed by these edges, in insertion order per vertex. An undirected edge gives two
   * arcs.
   */
  toAdjacency(vertexCount: number, base: Adjacency = EMPTY_ADJACENCY): Adjacency {
    const { count, sources, directed, storesLengths } = this;
    const baseCount = base.offsets.length - 1;
    const offsets = new Int32Array(vertexCount + 1);
    for (let v = 0; v < baseCount; v++) offsets[v + 1] = base.offsets[v + 1] - base.offsets[v];
    for (let edge = 0; edge < count; edge++) {
      offsets[sources[edge] + 1]++;
      if (!directed) offsets[this.targets[edge] + 1]++;
    }
    for (let v = 0; v < vertexCount; v++) offsets[v + 1] += offsets[v];

    const targets = new Int32Array(offsets[vertexCount]);
    const lengths = new Float64Array(storesLengths ? targets.length : 0);
    const nextFree = offsets.slice();
    for (let v = 0; v < baseCount; v++) {
      for (let arc = base.offsets[v]; arc < base.offsets[v + 1]; arc++) {
        if (storesLengths) lengths[nextFree[v]] = base.lengths[arc];
        targets[nextFree[v]++] = base.targets[arc];
      }
    }
    for (let edge = 0; edge < count; edge++) {
      const from = sources[edge];
      const to = this.targets[edge];
      if (storesLengths) lengths[nextFree[from]] = this.lengths[edge];
      targets[nextFree[from]++] = to;
      if (directed) continue;
      if (storesLengths) lengths[nextFree[to]] = this.lengths[edge];
      targets[nextFree[to]++] = from;
    }
    return { offsets, targets, lengths };
  }
}

/** Returns the graph with every arc reversed. */
export function createReverseGraph({ offsets, targets, lengths }: Adjacency): Adjacency {
  const edges = new EdgeList(true, lengths.length > 0);
  edges.reserve(targets.length);
  for (let from = 0; from + 1 < offsets.length; from++) {
    for (let arc = offsets[from]; arc < offsets[from + 1]; arc++) edges.add(targets[arc], from, lengths[arc]);
  }
  return edges.toAdjacency(offsets.length - 1);
}
