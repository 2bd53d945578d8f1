// `elkin` and `wss-paper`, as published. An edge either draws one of its ends into the other's cluster, or crosses to
// a cluster that is full-grown, and a vertex keeps only its first crossing to each. `elkin` forms clusters apart in
// each weight class. In `wss-paper` a cluster of light edges also serves the heavier classes.
import { getBase, ClusterLabels, ONE_HOP, hasHigherRank } from './cluster-labels.js';
import type { EdgeFilter } from '../../../structures/edge-filter.js';
import type { RadiusFunction } from './radii.js';
import { VertexLists } from '../../../structures/vertex-lists.js';
import type { WeightClasses } from './weight-classes.js';

export class PaperClusterFilter implements EdgeFilter {
  private readonly labels: ClusterLabels;
  /** The bases of the clusters that a vertex has a crossing edge to, each with that edge's class. */
  private readonly crossings = new VertexLists();

  constructor(
    private readonly classes: WeightClasses,
    getRadius: RadiusFunction,
    private readonly labelsServeHeavierClasses: boolean,
  ) {
    this.labels = new ClusterLabels(getRadius);
  }

  reserveVertices(vertexCount: number): void {
    this.labels.reserveVertices(vertexCount);
    this.crossings.reserveVertices(vertexCount);
  }

  shouldKeepEdge(u: number, v: number, length: number): boolean {
    const { labels, crossings } = this;
    const weightClass = this.classes.getClass(length);
    const label = Math.max(labels.at(u, weightClass), labels.at(v, weightClass));
    if (labels.isInterior(label)) return true;
    const follower = this.#getFollower(u, v, weightClass);
    for (let entry = crossings.getStart(follower), end = crossings.getEnd(follower); entry < end; entry++) {
      if (crossings.keys[entry] === getBase(label) && crossings.values[entry] === weightClass) return false;
    }
    return true;
  }

  add(u: number, v: number, length: number): void {
    const { labels } = this;
    const weightClass = this.classes.getClass(length);
    const label = Math.max(labels.at(u, weightClass), labels.at(v, weightClass));
    const follower = this.#getFollower(u, v, weightClass);
    if (!labels.isInterior(label)) this.crossings.push(follower, getBase(label), weightClass);
    else if (this.labelsServeHeavierClasses) this.#relabelUpwards(u, v, weightClass);
    else labels.assignLabel(follower, label + ONE_HOP, weightClass, getNextClass(weightClass));
  }

  #relabelUpwards(u: number, v: number, weightClass: number): void {
    const { labels } = this;
    for (let lightest = weightClass, end; lightest < Infinity; lightest = end) {
      end = labels.findNextChange(u, v, lightest);
      const label = Math.max(labels.at(u, lightest), labels.at(v, lightest));
      // The paper compares the level with the stretch here, but its proof needs the base's radius.
      if (labels.isInterior(label))
        labels.assignLabel(this.#getFollower(u, v, lightest), label + ONE_HOP, lightest, end);
    }
  }

  /** The end with the lower label: it is the one that joins the other's cluster, or crosses to it. */
  #getFollower(u: number, v: number, weightClass: number): number {
    return hasHigherRank(u, this.labels.at(u, weightClass), v, this.labels.at(v, weightClass)) ? v : u;
  }
}

/** Clusters have a radius only if classes are integers, or -Infinity for length zero. */
function getNextClass(weightClass: number): number {
  return weightClass === -Infinity ? -Number.MAX_VALUE : weightClass + 1;
}
