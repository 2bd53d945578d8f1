// The graph that is left during a contraction: it loses vertices and gains shortcuts.
import type { Adjacency } from '../../../structures/adjacency.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { NONE } from './hierarchy.js';

/** The arcs of vertex v fill the slots from `starts[v]` up to `ends[v]`. A removed vertex keeps its last arcs. */
export class RemainingGraph {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  targets: Int32Array;
  lengths: Float64Array;
  /** The vertex that an arc skips, or NONE. */
  middles: Int32Array;
  /** Number of original edges that an arc represents. */
  hops: Int32Array;
  private readonly capacityEnds: Int32Array;
  private slotCount: number;

  constructor({ offsets, targets, lengths }: Adjacency) {
    this.starts = offsets.slice(0, -1);
    this.ends = offsets.slice(1);
    this.capacityEnds = offsets.slice(1);
    this.targets = targets.slice();
    this.lengths = lengths.slice();
    this.middles = new Int32Array(targets.length).fill(NONE);
    this.hops = new Int32Array(targets.length).fill(1);
    this.slotCount = targets.length;
  }

  /** Takes the vertex out of its neighbours' lists. */
  removeVertex(vertex: number): void {
    for (let slot = this.starts[vertex]; slot < this.ends[vertex]; slot++) {
      const neighbor = this.targets[slot];
      this.copyArc(this.ends[neighbor] - 1, this.findArc(neighbor, vertex));
      this.ends[neighbor]--;
    }
  }

  /** Adds an arc, or replaces the longer one that is there. */
  setArc(from: number, to: number, length: number, middle: number, hops: number): void {
    let slot = this.findArc(from, to);
    if (slot === NONE) {
      if (this.ends[from] === this.capacityEnds[from]) this.growArcList(from);
      slot = this.ends[from]++;
    } else if (this.lengths[slot] <= length) return;
    this.targets[slot] = to;
    this.lengths[slot] = length;
    this.middles[slot] = middle;
    this.hops[slot] = hops;
  }

  findArc(from: number, to: number): number {
    const { targets } = this;
    for (let slot = this.starts[from], end = this.ends[from]; slot < end; slot++) if (targets[slot] === to) return slot;
    return NONE;
  }

  private growArcList(vertex: number): void {
    const degree = this.ends[vertex] - this.starts[vertex];
    const start = this.slotCount;
    this.slotCount += 2 * degree + 2;
    this.targets = ensureCapacity(this.targets, this.slotCount);
    this.lengths = ensureCapacity(this.lengths, this.slotCount);
    this.middles = ensureCapacity(this.middles, this.slotCount);
    this.hops = ensureCapacity(this.hops, this.slotCount);
    for (let i = 0; i < degree; i++) this.copyArc(this.starts[vertex] + i, start + i);
    this.starts[vertex] = start;
    this.ends[vertex] = start + degree;
    this.capacityEnds[vertex] = this.slotCount;
  }

  private copyArc(from: number, to: number): void {
    this.targets[to] = this.targets[from];
    this.lengths[to] = this.lengths[from];
    this.middles[to] = this.middles[from];
    this.hops[to] = this.hops[from];
  }
}
