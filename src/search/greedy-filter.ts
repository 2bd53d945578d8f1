// The greedy spanner: keeps an edge unless the kept edges contain a path within the stretch bound.
import { UNSET_FLOAT } from '../geometry/unset-float.js';
import { computeMaxDetour, type EdgeFilter } from '../structures/edge-filter.js';
import { ResumableSearch } from './resumable-search.js';
import { VertexLists } from '../structures/vertex-lists.js';

/** Maximum arcs scanned per decision. An undecided edge is kept, which is always safe. */
const MAX_SCANNED_ARCS = 4096;

/**
 * A roadmap submits all edges of its newest vertex consecutively, so they share the search from the higher-numbered
 * vertex, the anchor. A short search from the other endpoint, the probe, meets it.
 */
export class GreedyFilter implements EdgeFilter {
  detour = UNSET_FLOAT;
  private anchor = -1;
  private readonly fromAnchor: ResumableSearch;
  private readonly toAnchor: ResumableSearch;
  private readonly forwardProbe: ResumableSearch;
  private readonly backwardProbe: ResumableSearch;
  readonly outArcs = new VertexLists();
  readonly inArcs: VertexLists;
  /** Arcs scanned by all probes towards this anchor. */
  private probeWork = 0;

  constructor(
    readonly stretch: number,
    directed: boolean,
  ) {
    this.inArcs = directed ? new VertexLists() : this.outArcs;
    this.fromAnchor = new ResumableSearch(this.outArcs);
    this.forwardProbe = new ResumableSearch(this.outArcs);
    this.toAnchor = directed ? new ResumableSearch(this.inArcs) : this.fromAnchor;
    this.backwardProbe = directed ? new ResumableSearch(this.inArcs) : this.forwardProbe;
  }

  reserveVertices(vertexCount: number): void {
    const { outArcs, inArcs, fromAnchor, toAnchor, forwardProbe, backwardProbe } = this;
    for (const part of [outArcs, inArcs, fromAnchor, toAnchor, forwardProbe, backwardProbe])
      part.reserveVertices(vertexCount);
  }

  shouldKeepEdge(from: number, to: number, length: number): boolean {
    const anchor = from > to ? from : to;
    if (anchor !== this.anchor) {
      this.anchor = anchor;
      this.probeWork = 0;
      this.fromAnchor.restart(anchor);
      this.toAnchor.restart(anchor);
    }
    const limit = computeMaxDetour(this.stretch, length);
    return anchor === from
      ? !this.hasPathWithin(this.fromAnchor, this.backwardProbe, to, limit)
      : !this.hasPathWithin(this.toAnchor, this.forwardProbe, from, limit);
  }

  add(from: number, to: number, length: number): void {
    this.outArcs.push(from, to, length);
    this.inArcs.push(to, from, length);
    // No shortest path passes through its own source, so an edge at the anchor needs just this one relaxation.
    if (from === this.anchor) this.fromAnchor.relaxVertex(to, length);
    else if (to === this.anchor) this.toAnchor.relaxVertex(from, length);
    else this.anchor = -1;
  }

  private hasPathWithin(shared: ResumableSearch, probe: ResumableSearch, target: number, limit: number): boolean {
    const { distances } = shared;
    this.detour = distances[target];
    if (this.detour <= limit) return true;

    // One hop back from `target` decides most edges, since the distances of nearer candidates are already known.
    const { arcs } = probe;
    const { keys: neighbors, values: lengths } = arcs;
    let shortest = Infinity;
    for (let arc = arcs.getStart(target), end = arcs.getEnd(target); arc < end; arc++) {
      const pathLength = distances[neighbors[arc]] + lengths[arc];
      if (pathLength < shortest) shortest = pathLength;
    }
    if (shortest > limit) return this.runBidirectionalSearch(shared, probe, target, limit);
    shared.relaxVertex(target, (this.detour = shortest));
    return true;
  }

  private runBidirectionalSearch(
    shared: ResumableSearch,
    probe: ResumableSearch,
    target: number,
    limit: number,
  ): boolean {
    probe.restart(target);
    const workLimit = shared.scannedArcCount + MAX_SCANNED_ARCS;
    let met = false;
    while (!met && shared.scannedArcCount + probe.scannedArcCount < workLimit) {
      const sharedRadius = shared.getRadius();
      if (sharedRadius + probe.getRadius() > limit) break;
      // The shared search also serves later edges, so its budget equals the work of all probes.
      const isShared = probe.scannedArcCount > 0 && shared.scannedArcCount <= this.probeWork + probe.scannedArcCount;
      met = isShared
        ? shared.expandNext(probe, limit, Infinity)
        : probe.expandNext(shared, limit, limit - sharedRadius);
      if (met) this.detour = (isShared ? shared : probe).meetingDistance;
    }
    this.probeWork += probe.scannedArcCount;
    return met;
  }
}
