// The contraction hierarchy query: a bidirectional upward search.
import { createCorruptionError } from '../../../core/corruption-error.js';
import { CostList } from '../../../structures/cost-list.js';
import type { Grid } from '../grid.js';
import { computeExpansionWork, type Route } from '../route.js';
import { NONE, Unpacker, type Hierarchy } from './hierarchy.js';
import { UpwardTree } from './upward-tree.js';

/** A cell, and its links into the hierarchy. */
export interface HierarchyEndpoint {
  cell: number;
  readonly links: CostList;
}

export class HierarchySearch {
  /** The caller sets both endpoints before `begin`. */
  readonly start: HierarchyEndpoint = { cell: 0, links: new CostList() };
  readonly goal: HierarchyEndpoint = { cell: 0, links: new CostList() };
  protected readonly forward: UpwardTree;
  protected readonly backward: UpwardTree;
  /** The shortest path so far, and its highest vertex. */
  protected bestLength = Infinity;
  protected meetingVertex = NONE;
  /** What is left of the current step's budget. */
  protected remainingWork = 0;
  private vertexLimit = 0;
  private readonly unpacker: Unpacker;

  /** `cells` holds the cell of each vertex. */
  constructor(
    private readonly grid: Grid,
    protected readonly cells: Int32Array,
    protected readonly hierarchy: Hierarchy,
  ) {
    this.forward = new UpwardTree(cells.length);
    this.backward = new UpwardTree(cells.length);
    this.unpacker = new Unpacker(hierarchy.shortcuts);
  }

  /** Begins the search for a shortest path among the vertices below `vertexLimit`, which must contain one. */
  begin(vertexLimit = this.cells.length): void {
    const { start, goal } = this;
    this.vertexLimit = vertexLimit;
    this.bestLength = Infinity;
    this.seedSearch(this.forward, start.links, goal.cell);
    this.seedSearch(this.backward, goal.links, start.cell);
  }

  /** Does about `budget` work units, counts them on `route`, and returns whether the search has ended. */
  advance(budget: number, route: Route): boolean {
    this.remainingWork = budget;
    const hasEnded = this.continueSearch(route);
    route.work.add(budget - this.remainingWork);
    return hasEnded;
  }

  /** Each direction is an A* toward the other endpoint, and stops once it cannot improve on `bestLength`. */
  protected continueSearch(route: Route): boolean {
    const { forward, backward, start, goal } = this;
    while (this.remainingWork > 0) {
      const forwardKey = forward.open.size > 0 ? forward.open.minKey : Infinity;
      const backwardKey = backward.open.size > 0 ? backward.open.minKey : Infinity;
      if (forwardKey >= this.bestLength && backwardKey >= this.bestLength) return true;
      if (forwardKey <= backwardKey) this.expandNext(forward, backward, goal.cell, route);
      else this.expandNext(backward, forward, start.cell, route);
    }
    return false;
  }

  /** Adds to `route` the cell of every vertex on the path that was found. */
  unpackRoute(route: Route): void {
    if (this.bestLength === Infinity) throw createCorruptionError();
    const first = route.count;
    this.traceDownward(this.forward, route);
    route.reverseSuffix(first);
    route.add(this.cells[this.meetingVertex]);
    this.traceDownward(this.backward, route);
  }

  /** Adds the cells after `upper`, down to a vertex that it was reached from. */
  protected appendDownwardPath(upper: number, lower: number, route: Route): void {
    const { offsets, targets } = this.hierarchy;
    let arc = offsets[lower];
    while (targets[arc] < upper) arc++;
    this.unpacker.appendSkippedCells(arc, false, route);
    route.add(this.cells[lower]);
  }

  /**
   * Stall-on-demand: if a reached higher vertex gives a cheaper path to `vertex`, no shortest path ascends through it.
   */
  protected isStalled({ distances }: UpwardTree, vertex: number): boolean {
    const { offsets, targets, lengths } = this.hierarchy;
    for (let arc = offsets[vertex], end = offsets[vertex + 1]; arc < end; arc++) {
      if (distances[targets[arc]] + lengths[arc] < distances[vertex]) return true;
    }
    return false;
  }

  protected updateMeeting(vertex: number, length: number): void {
    if (length >= this.bestLength) return;
    this.bestLength = length;
    this.meetingVertex = vertex;
  }

  private traceDownward({ parents }: UpwardTree, route: Route): void {
    for (let vertex = this.meetingVertex; parents[vertex] !== NONE; vertex = parents[vertex]) {
      this.appendDownwardPath(vertex, parents[vertex], route);
    }
  }

  private seedSearch(tree: UpwardTree, { count, items: subgoals, costs: lengths }: CostList, targetCell: number): void {
    tree.clear();
    for (let i = 0; i < count; i++) {
      if (subgoals[i] < 0 || subgoals[i] >= this.cells.length) throw createCorruptionError();
      tree.setDistance(subgoals[i], lengths[i], NONE);
      tree.open.push(subgoals[i], lengths[i] + this.grid.computeDistance(this.cells[subgoals[i]], targetCell));
    }
  }

  /** Pops the next vertex of one direction, and expands it unless it is stale or stalled. */
  private expandNext(tree: UpwardTree, other: UpwardTree, targetCell: number, route: Route): void {
    const { grid, cells, vertexLimit } = this;
    const { offsets, targets, lengths } = this.hierarchy;
    const { distances, open } = tree;
    const key = open.minKey;
    const vertex = open.pop();
    const distance = distances[vertex];
    if (key > distance + grid.computeDistance(cells[vertex], targetCell)) return;
    this.remainingWork -= computeExpansionWork(offsets[vertex + 1] - offsets[vertex]);
    this.updateMeeting(vertex, distance + other.distances[vertex]);
    if (this.isStalled(tree, vertex)) return;
    route.expanded++;
    for (let arc = offsets[vertex], end = offsets[vertex + 1]; arc < end; arc++) {
      const target = targets[arc];
      if (target >= vertexLimit) break;
      const newDistance = distance + lengths[arc];
      if (newDistance >= distances[target]) continue;
      tree.setDistance(target, newDistance, vertex);
      this.updateMeeting(target, newDistance + other.distances[target]);
      const priority = newDistance + grid.computeDistance(cells[target], targetCell);
      if (priority < this.bestLength) open.push(target, priority);
    }
  }
}
