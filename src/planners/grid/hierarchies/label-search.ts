// The hub label query: each endpoint searches upward to labeled vertices, and the best common hub is selected.
import { createCorruptionError } from '../../../core/corruption-error.js';
import type { CostList } from '../../../structures/cost-list.js';
import type { Grid } from '../grid.js';
import { computeExpansionWork, type Route } from '../route.js';
import { HierarchySearch } from './hierarchy-search.js';
import { NONE, type Hierarchy } from './hierarchy.js';
import type { Labels } from './labels.js';
import type { UpwardTree } from './upward-tree.js';

export class LabelSearch extends HierarchySearch {
  private readonly topVertex: number;
  private readonly firstLabeled: number;
  /** The first labeled vertices of the current upward search. */
  private readonly gateways: Int32Array;
  private gatewayCount = 0;
  /** The index in `gateways` of the next label to read. */
  private nextGateway = 0;
  private isForward = true;

  constructor(
    grid: Grid,
    cells: Int32Array,
    hierarchy: Hierarchy,
    private readonly labels: Labels,
  ) {
    super(grid, cells, hierarchy);
    this.topVertex = cells.length - 1;
    this.firstLabeled = cells.length - (labels.labelOffsets.length - 1);
    this.gateways = new Int32Array(cells.length);
  }

  override begin(): void {
    this.bestLength = Infinity;
    this.backward.clear();
    this.isForward = true;
    this.seedUpwardSearch(this.forward, this.start.links);
  }

  /** Searches upward from the start and scatters its gateways' labels, then from the goal and matches its own. */
  protected override continueSearch(route: Route): boolean {
    if (this.isForward) {
      if (!this.searchUpward(this.forward, route) || !this.readLabels(route)) return false;
      this.isForward = false;
      this.seedUpwardSearch(this.backward, this.goal.links);
    }
    return this.searchUpward(this.backward, route) && this.readLabels(route);
  }

  protected override appendDownwardPath(upper: number, lower: number, route: Route): void {
    if (lower < this.firstLabeled) return super.appendDownwardPath(upper, lower, route);
    const { offsets, targets } = this.hierarchy;
    const next = targets[offsets[lower] + this.labels.hubArcs[this.findEntry(lower, upper)]];
    if (!(next > lower && next <= upper)) throw createCorruptionError();
    if (next !== upper) this.appendDownwardPath(upper, next, route);
    super.appendDownwardPath(next, lower, route);
  }

  private seedUpwardSearch(tree: UpwardTree, { count, items: subgoals, costs: lengths }: CostList): void {
    tree.clear();
    this.gatewayCount = this.nextGateway = 0;
    for (let i = 0; i < count; i++) this.relaxVertex(tree, subgoals[i], lengths[i], NONE);
  }

  /** Fills `gateways`. Returns false if `remainingWork` runs out first. */
  private searchUpward(tree: UpwardTree, route: Route): boolean {
    const { offsets, targets, lengths: arcLengths } = this.hierarchy;
    const { distances, open } = tree;
    if (open.size === 0) return true;
    // Vertices are taken from the lowest up, so that each distance is final when it is read.
    while (open.size > 0) {
      if (this.remainingWork <= 0) return false;
      const vertex = open.pop();
      route.expanded++;
      this.remainingWork -= computeExpansionWork(offsets[vertex + 1] - offsets[vertex]);
      this.updateMeeting(vertex, this.forward.distances[vertex] + this.backward.distances[vertex]);
      if (this.isStalled(tree, vertex)) continue;
      for (let arc = offsets[vertex], end = offsets[vertex + 1]; arc < end; arc++) {
        const newDistance = distances[vertex] + arcLengths[arc];
        if (newDistance < distances[targets[arc]]) this.relaxVertex(tree, targets[arc], newDistance, vertex);
      }
    }
    this.gateways.subarray(0, this.gatewayCount).sort();
    return true;
  }

  /** Scatters or matches the remaining gateways' labels. Returns false if `remainingWork` runs out first. */
  private readLabels(route: Route): boolean {
    const { labelOffsets } = this.labels;
    while (this.nextGateway < this.gatewayCount) {
      if (this.remainingWork <= 0) return false;
      const vertex = this.gateways[this.nextGateway++];
      if (this.isForward) this.scatterLabel(vertex);
      else this.matchLabel(vertex);
      const label = this.topVertex - vertex;
      route.expanded++;
      this.remainingWork -= 1 + ((labelOffsets[label + 1] - labelOffsets[label]) >> 5);
    }
    return true;
  }

  private relaxVertex(tree: UpwardTree, vertex: number, distance: number, parent: number): void {
    if (tree.distances[vertex] === Infinity) {
      if (vertex < this.firstLabeled) tree.open.push(vertex, vertex);
      else this.gateways[this.gatewayCount++] = vertex;
    }
    tree.setDistance(vertex, distance, parent);
  }

  private scatterLabel(vertex: number): void {
    const { labelOffsets, hubs, hubDistances } = this.labels;
    const { forward } = this;
    // Another vertex's label reached it more cheaply, and covers all of its hubs.
    if (forward.parents[vertex] >= this.firstLabeled) return;
    const { distances } = forward;
    const distance = distances[vertex];
    const label = this.topVertex - vertex;
    for (let entry = labelOffsets[label] + 1, end = labelOffsets[label + 1]; entry < end; entry++) {
      const newDistance = distance + hubDistances[entry];
      if (newDistance < distances[hubs[entry]]) forward.setDistance(hubs[entry], newDistance, vertex);
    }
  }

  private matchLabel(vertex: number): void {
    const { labelOffsets, hubs, hubDistances } = this.labels;
    const { distances } = this.forward;
    const distance = this.backward.distances[vertex];
    const label = this.topVertex - vertex;
    let bestRemainder = this.bestLength - distance;
    let bestEntry = NONE;
    for (let entry = labelOffsets[label], end = labelOffsets[label + 1]; entry < end; entry++) {
      const newDistance = hubDistances[entry] + distances[hubs[entry]];
      if (newDistance >= bestRemainder) continue;
      bestRemainder = newDistance;
      bestEntry = entry;
    }
    if (bestEntry === NONE) return;
    const toHub = distance + hubDistances[bestEntry];
    if (toHub < this.backward.distances[hubs[bestEntry]]) this.backward.setDistance(hubs[bestEntry], toHub, vertex);
    this.updateMeeting(hubs[bestEntry], distance + bestRemainder);
  }

  private findEntry(vertex: number, hub: number): number {
    const { labelOffsets, hubs } = this.labels;
    let low = labelOffsets[this.topVertex - vertex];
    let high = labelOffsets[this.topVertex - vertex + 1] - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (hubs[middle] < hub) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
