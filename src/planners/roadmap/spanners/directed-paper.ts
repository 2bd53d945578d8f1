// `directed-paper`: the published spanner for one-way edges, in which a base reaches every member of its cluster.
import { getBase, ClusterLabels, getLevel, ONE_HOP, hasHigherRank } from './cluster-labels.js';
import type { EdgeFilter } from '../../../structures/edge-filter.js';
import type { RadiusFunction } from './radii.js';
import { VertexLists } from '../../../structures/vertex-lists.js';
import type { WeightClasses } from './weight-classes.js';

/** Drops u → v when u reaches the base of v's cluster within the radius plus one hop. The base reaches v. */
export class DirectedPaperFilter implements EdgeFilter {
  private readonly labels: ClusterLabels;
  /** Paths from a vertex to bases, as labels (base and hops), each with its heaviest class. */
  private readonly routes = new VertexLists();
  /** Two parallel lists. This one holds the bases of the clusters that a vertex has an arc into. */
  private readonly crossedBases = new VertexLists();
  /** The target vertex of each of those arcs. Both lists hold the class from which the entry applies. */
  private readonly crossedVertices = new VertexLists();

  constructor(
    private readonly classes: WeightClasses,
    getRadius: RadiusFunction,
  ) {
    this.labels = new ClusterLabels(getRadius);
  }

  reserveVertices(vertexCount: number): void {
    for (const part of [this.labels, this.routes, this.crossedBases, this.crossedVertices])
      part.reserveVertices(vertexCount);
  }

  shouldKeepEdge(from: number, to: number, length: number): boolean {
    const { crossedBases, crossedVertices } = this;
    const { radius } = this.classes;
    const weightClass = this.classes.getClass(length);
    const base = getBase(this.labels.at(to, weightClass));
    if (this.#getHopCount(base, from, weightClass) <= radius + 1) return false;

    // The target of an earlier cross edge may have gained a path to the base since.
    const shift = crossedVertices.getStart(from) - crossedBases.getStart(from);
    for (let entry = crossedBases.getStart(from), end = crossedBases.getEnd(from); entry < end; entry++) {
      if (crossedBases.keys[entry] !== base || crossedBases.values[entry] > weightClass) continue;
      if (this.#getHopCount(base, crossedVertices.keys[entry + shift], weightClass) <= radius) return false;
    }
    return true;
  }

  add(from: number, to: number, length: number): void {
    const { labels } = this;
    const weightClass = this.classes.getClass(length);
    const crossedBase = getBase(labels.at(to, weightClass));
    this.crossedBases.push(from, crossedBase, weightClass);
    this.crossedVertices.push(from, to, weightClass);
    for (let lightest = weightClass, end; lightest < Infinity; lightest = end) {
      end = labels.findNextChange(from, to, lightest);
      const fromLabel = labels.at(from, lightest);
      const toLabel = labels.at(to, lightest);
      this.#extendRoute(from, to, getBase(toLabel), lightest);
      this.#extendRoute(from, to, getBase(fromLabel), lightest);
      if (labels.isInterior(fromLabel) && hasHigherRank(from, fromLabel, to, toLabel)) {
        labels.assignLabel(to, fromLabel + ONE_HOP, lightest, end);
      }
    }
  }

  /** After keeping from → to: `from` reaches `base` in one hop more than `to` does. */
  #extendRoute(from: number, to: number, base: number, weightClass: number): void {
    const hops = this.#getHopCount(base, to, weightClass) + 1;
    if (hops > this.classes.radius + 1 || hops >= this.#getHopCount(base, from, weightClass)) return;
    this.routes.push(from, base + hops * ONE_HOP, weightClass);
  }

  /** The fewest hops on record from `vertex` to `base` with no arc above `weightClass`, or `Infinity`. */
  #getHopCount(base: number, vertex: number, weightClass: number): number {
    if (vertex === base) return 0;
    const { routes } = this;
    let hops = Infinity;
    for (let entry = routes.getStart(vertex), end = routes.getEnd(vertex); entry < end; entry++) {
      const route = routes.keys[entry];
      if (getBase(route) === base && routes.values[entry] <= weightClass) hops = Math.min(hops, getLevel(route));
    }
    return hops;
  }
}
