// Builds a contraction hierarchy (Geisberger et al., 2012) over an undirected graph.
//
// Vertices are contracted one at a time, the least important first. A shortcut replaces each unique shortest path
// between two neighbors through the vertex. Between any two vertices, some shortest path then ascends and descends in
// that order, so a query needs only two small upward searches.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { MinHeap } from '../../../structures/heap.js';
import { NONE, type Hierarchy } from './hierarchy.js';
import { RemainingGraph } from './remaining-graph.js';
import { WitnessSearch } from './witness-search.js';

export interface Contraction {
  readonly hierarchy: Hierarchy;
  /** The cell of each vertex of the hierarchy. */
  readonly cells: Int32Array;
}

/**
 * Contraction priority: arcs added minus arcs removed, or their quotient. The quotient suits graphs whose degrees vary
 * widely. Both penalize a vertex's depth in the hierarchy.
 */
export type Ordering = 'edge-difference' | 'edge-quotient';

/** How many vertices a witness search may settle for a priority, and for a contraction. */
const ESTIMATE_SETTLE_LIMIT = 16;
const CONTRACT_SETTLE_LIMIT = 256;
/** Above this degree, searches are so costly that they are shorter and rarer. */
const DENSE_DEGREE = 48;
const DENSE_ESTIMATE_SETTLE_LIMIT = 1;
const DENSE_CONTRACT_SETTLE_LIMIT = 64;
/** Weight of a vertex's depth in the `edge-quotient` priority. */
const DEPTH_WEIGHT = 1.5;
/** Pairs of neighbours between progress reports. */
const PROGRESS_INTERVAL = 100_000;

/**
 * Lengths must be above 0, and their sums exact, so that ties are seen.
 *
 * `stageEnds` divides the vertices into runs that are contracted one after another. No witness between two vertices
 * then uses a later stage than theirs, so a query may leave out every stage after a run that is convex.
 */
export function contractGraph(
  graph: Adjacency,
  cells: Int32Array,
  ordering: Ordering,
  control: BuildControl,
  stageEnds: Iterable<number> = [cells.length],
): Contraction {
  const vertexCount = cells.length;
  const limits = new Int32Array(vertexCount);
  let start = 0;
  for (const end of stageEnds) {
    limits.fill(end, start, end);
    start = end;
  }
  const contractor = new Contractor(graph, limits, ordering, control);
  for (let first = 0; first < vertexCount; first = limits[first]) contractor.contractStage(first, limits[first]);
  return {
    hierarchy: toHierarchy(contractor.graph, contractor.order, cells),
    cells: contractor.order.map((vertex) => cells[vertex]),
  };
}

class Contractor {
  readonly graph: RemainingGraph;
  readonly order: Int32Array;
  private done = 0;
  private workSinceReport = 0;
  private readonly witnesses: WitnessSearch;
  /** The longest chain of contracted vertices below each vertex. */
  private readonly depths: Int32Array;
  /** From each vertex's last estimate: its shortcuts, and the original edges that they represent. */
  private readonly addedArcs: Int32Array;
  private readonly addedHops: Float64Array;
  private readonly queue = new MinHeap();

  constructor(
    graph: Adjacency,
    limits: Int32Array,
    private readonly ordering: Ordering,
    private readonly control: BuildControl,
  ) {
    this.graph = new RemainingGraph(graph);
    this.witnesses = new WitnessSearch(this.graph, limits);
    this.order = new Int32Array(limits.length);
    this.depths = new Int32Array(limits.length);
    this.addedArcs = new Int32Array(limits.length);
    this.addedHops = new Float64Array(limits.length);
  }

  /** Priorities are updated lazily, when a vertex is popped. For a dense vertex, the cheap terms are tested first. */
  contractStage(first: number, end: number): void {
    const { queue } = this;
    const tryRequeue = (vertex: number): boolean => {
      const priority = this.computePriority(vertex);
      const isOutranked = queue.size > 0 && priority > queue.minKey;
      if (isOutranked) queue.push(vertex, priority);
      return isOutranked;
    };
    for (let vertex = first; vertex < end; vertex++) {
      this.estimateShortcuts(vertex);
      queue.push(vertex, this.computePriority(vertex));
    }
    while (queue.size > 0) {
      const vertex = queue.pop();
      if (this.getDegree(vertex) > DENSE_DEGREE && tryRequeue(vertex)) continue;
      this.estimateShortcuts(vertex);
      if (!tryRequeue(vertex)) this.contractVertex(vertex);
    }
  }

  private getDegree(vertex: number): number {
    return this.graph.ends[vertex] - this.graph.starts[vertex];
  }

  /** Counts the shortcuts that contracting the vertex would add. */
  private estimateShortcuts(vertex: number): void {
    const { graph, witnesses } = this;
    const degree = this.getDegree(vertex);
    this.workSinceReport += 1 + degree * degree;
    if (this.workSinceReport > PROGRESS_INTERVAL) {
      this.workSinceReport = 0;
      reportProgress(this.control, 'contracting vertices', this.done, this.order.length);
    }
    witnesses.findShortcuts(vertex, degree > DENSE_DEGREE ? DENSE_ESTIMATE_SETTLE_LIMIT : ESTIMATE_SETTLE_LIMIT);
    this.addedArcs[vertex] = witnesses.pairCount;
    this.addedHops[vertex] = 0;
    for (let i = 0; i < 2 * witnesses.pairCount; i++) this.addedHops[vertex] += graph.hops[witnesses.pairs[i]];
  }

  private computePriority(vertex: number): number {
    const { graph, depths, addedArcs, addedHops } = this;
    const degree = this.getDegree(vertex);
    if (this.ordering === 'edge-difference') return depths[vertex] + addedArcs[vertex] - degree;
    let hops = 0;
    for (let slot = graph.starts[vertex]; slot < graph.ends[vertex]; slot++) hops += graph.hops[slot];
    return DEPTH_WEIGHT * depths[vertex] + addedArcs[vertex] / (degree + 1) + addedHops[vertex] / (hops + 1);
  }

  private contractVertex(vertex: number): void {
    const { graph, witnesses, depths } = this;
    if (witnesses.pairCount > 0)
      witnesses.findShortcuts(
        vertex,
        this.getDegree(vertex) > DENSE_DEGREE ? DENSE_CONTRACT_SETTLE_LIMIT : CONTRACT_SETTLE_LIMIT,
      );
    graph.removeVertex(vertex);
    for (let i = 0; i < 2 * witnesses.pairCount; i += 2) {
      const a = witnesses.pairs[i];
      const b = witnesses.pairs[i + 1];
      const length = graph.lengths[a] + graph.lengths[b];
      const hops = graph.hops[a] + graph.hops[b];
      graph.setArc(graph.targets[a], graph.targets[b], length, vertex, hops);
      graph.setArc(graph.targets[b], graph.targets[a], length, vertex, hops);
    }
    for (let slot = graph.starts[vertex]; slot < graph.ends[vertex]; slot++) {
      depths[graph.targets[slot]] = Math.max(depths[graph.targets[slot]], depths[vertex] + 1);
    }
    this.order[this.done++] = vertex;
  }
}

/** Renumbers the arcs that each vertex had when it was removed. */
function toHierarchy(graph: RemainingGraph, order: Int32Array, cells: Int32Array): Hierarchy {
  const ranks = new Int32Array(order.length);
  const offsets = new Int32Array(order.length + 1);
  order.forEach((vertex, rank) => {
    ranks[vertex] = rank;
    offsets[rank + 1] = offsets[rank] + graph.ends[vertex] - graph.starts[vertex];
  });
  const targets = new Int32Array(offsets[order.length]);
  const lengths = new Float64Array(targets.length);
  const shortcuts = new Int32Array(3 * targets.length).fill(NONE);
  const findHalfArc = (middle: number, end: number): number => {
    const arc = targets.indexOf(end, offsets[middle]);
    return shortcuts[3 * arc] === NONE ? NONE : arc;
  };
  order.forEach((vertex, rank) => {
    for (let arc = offsets[rank], slot = graph.starts[vertex]; arc < offsets[rank + 1]; arc++, slot++) {
      targets[arc] = ranks[graph.targets[slot]];
    }
    targets.subarray(offsets[rank], offsets[rank + 1]).sort();
    for (let arc = offsets[rank]; arc < offsets[rank + 1]; arc++) {
      const slot = graph.findArc(vertex, order[targets[arc]]);
      lengths[arc] = graph.lengths[slot];
      if (graph.middles[slot] === NONE) continue;
      const middle = ranks[graph.middles[slot]];
      shortcuts[3 * arc] = cells[graph.middles[slot]];
      shortcuts[3 * arc + 1] = findHalfArc(middle, rank);
      shortcuts[3 * arc + 2] = findHalfArc(middle, targets[arc]);
    }
  });
  return { offsets, targets, lengths, shortcuts };
}
