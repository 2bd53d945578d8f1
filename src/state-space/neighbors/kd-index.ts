// An incremental k-d tree in typed arrays. Subclasses supply the distance.
import type { Snapshot } from '../../core/snapshot.js';
import { sumByteLengths, ensureCapacity } from '../../structures/arrays.js';
import type { NeighborIndex, Neighbors } from './neighbors.js';
import { LEAF, LEAF_SIZE, readStoredTree, type TreeArrays } from './stored-tree.js';

function copyArrays(arrays: TreeArrays): TreeArrays {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, array.slice()])) as TreeArrays;
}

/** Samples arrive in random order, which keeps the tree balanced with no rebuilding. */
export abstract class KdIndex implements NeighborIndex {
  /** The bounding box of each node's points: the minimum on each axis, then the maximum. */
  protected boxes: Float64Array;
  /** Each leaf owns `LEAF_SIZE` consecutive slots. A slot is `stride` numbers in `points`, and one in `ids`. */
  protected points: Float64Array;
  protected ids: Int32Array = new Int32Array(LEAF_SIZE);
  /** The state being added or searched for, in the form of a point. */
  protected readonly query: Float64Array;

  // An inner node has an axis, a split value, and children `link` and `link + 1`. A leaf's link is its first slot.
  private nodeAxes: Int32Array = Int32Array.of(LEAF);
  private splits: Float64Array = new Float64Array(1);
  private links: Int32Array = new Int32Array(1);
  private sizes: Int32Array = new Int32Array(1);
  private nodeCount = 1;
  private count = 0;
  /** Whether the arrays belong to a snapshot, which other planners may share. */
  private isShared = false;
  /** A radius that usually contains k neighbors. It affects the speed of a search, never its result. */
  private initialRadius = Infinity;

  /** The first numbers of a point are its axes. `axisScales` makes their extents comparable. */
  constructor(
    private readonly axisScales: readonly number[],
    private readonly stride: number,
  ) {
    this.boxes = new Float64Array(2 * axisScales.length);
    this.points = new Float64Array(LEAF_SIZE * stride);
    this.query = new Float64Array(stride);
    this.#clearBox(0);
  }

  /** Writes a state into `query`. */
  protected abstract setQuery(states: Float64Array, offset: number, inward: boolean): void;

  /** Whether the box that starts at `box` in `boxes` may hold a point nearer than `result.limit`. */
  protected abstract canContainNearer(box: number, result: Neighbors): boolean;

  /** Inserts into `result` each point in slots [`first`, `end`) that is nearer than `result.limit`. */
  protected abstract scanLeaf(first: number, end: number, result: Neighbors): void;

  get bytes(): number {
    return sumByteLengths(Object.values(this.#getUsedArrays()));
  }

  /** A copy, since adding a point changes the arrays in place. */
  createSnapshot(): Snapshot['sections'] {
    return this.isShared ? this.#getUsedArrays() : copyArrays(this.#getUsedArrays());
  }

  restoreSnapshot(sections: Snapshot['sections'], count: number): void {
    this.#setArrays(readStoredTree(sections, count, this.axisScales.length, this.stride));
    this.count = count;
    this.isShared = true;
  }

  add(states: Float64Array, offset: number): void {
    if (this.isShared) this.#setArrays(copyArrays(this.#getUsedArrays()));
    const { query } = this;
    this.setQuery(states, offset, false);
    let node = 0;
    for (; this.nodeAxes[node] !== LEAF; node = this.links[node] + +(query[this.nodeAxes[node]] >= this.splits[node])) {
      this.#expandBox(node, query, 0);
    }
    this.#addToLeaf(node, query, 0, this.count++);
    if (this.sizes[node] === LEAF_SIZE) this.#splitLeaf(node);
  }

  /** No neighbor is farther than `maxDistance`. */
  findNearest(
    states: Float64Array,
    offset: number,
    k: number,
    inward: boolean,
    result: Neighbors,
    maxDistance = Infinity,
  ): void {
    this.setQuery(states, offset, inward);
    // A small initial radius prunes most points cheaply. If it contains fewer than `k`, retry with a larger one.
    let range = k < this.count ? this.initialRadius : Infinity;
    let retried = false;
    for (let growth = 1.25; ; growth *= growth) {
      result.reset(k, Math.min(range, maxDistance));
      if (this.count > 0) this.#searchNode(0, result);
      result.sort();
      if (result.count === k || range >= maxDistance) break;
      range *= growth;
      retried = true;
    }
    if (result.count < k || result.limit === 0) return;
    // These factors converge to about one retry in seven searches.
    if (this.initialRadius === Infinity) this.initialRadius = result.limit;
    else this.initialRadius *= retried ? 1.03 : 0.995;
  }

  #getUsedArrays(): TreeArrays {
    const { nodeCount: nodes } = this;
    const slots = ((nodes + 1) / 2) * LEAF_SIZE;
    return {
      treeAxes: this.nodeAxes.subarray(0, nodes),
      treeSplits: this.splits.subarray(0, nodes),
      treeLinks: this.links.subarray(0, nodes),
      treeSizes: this.sizes.subarray(0, nodes),
      treeBoxes: this.boxes.subarray(0, 2 * this.axisScales.length * nodes),
      treePoints: this.points.subarray(0, slots * this.stride),
      treeIds: this.ids.subarray(0, slots),
    };
  }

  #setArrays(arrays: TreeArrays): void {
    this.nodeAxes = arrays.treeAxes;
    this.splits = arrays.treeSplits;
    this.links = arrays.treeLinks;
    this.sizes = arrays.treeSizes;
    this.boxes = arrays.treeBoxes;
    this.points = arrays.treePoints;
    this.ids = arrays.treeIds;
    this.nodeCount = this.nodeAxes.length;
    this.isShared = false;
  }

  #searchNode(node: number, result: Neighbors): void {
    if (!this.canContainNearer(2 * this.axisScales.length * node, result)) return;
    const link = this.links[node];
    const axis = this.nodeAxes[node];
    if (axis === LEAF) return this.scanLeaf(link, link + this.sizes[node], result);
    const nearSide = +(this.query[axis] >= this.splits[node]);
    this.#searchNode(link + nearSide, result);
    this.#searchNode(link + 1 - nearSide, result);
  }

  #addToLeaf(leaf: number, source: Float64Array, offset: number, id: number): void {
    const slot = this.links[leaf] + this.sizes[leaf]++;
    for (let i = 0; i < this.stride; i++) this.points[slot * this.stride + i] = source[offset + i];
    this.ids[slot] = id;
    this.#expandBox(leaf, source, offset);
  }

  /** Halves a full leaf across its widest axis. The lower half keeps its slots. */
  #splitLeaf(node: number): void {
    const { stride } = this;
    const first = this.links[node];
    const points = this.points.slice(first * stride, (first + LEAF_SIZE) * stride);
    const ids = this.ids.slice(first, first + LEAF_SIZE);
    const axis = this.#findWidestAxis(node);
    const order = [...ids.keys()].sort((a, b) => points[a * stride + axis] - points[b * stride + axis]);

    const low = this.nodeCount;
    this.nodeCount += 2;
    const slots = ((this.nodeCount + 1) / 2) * LEAF_SIZE;
    this.#reserveSlots(slots);
    this.nodeAxes[node] = axis;
    this.splits[node] = points[order[LEAF_SIZE / 2] * stride + axis];
    this.links[node] = low;
    for (const child of [low, low + 1]) {
      this.nodeAxes[child] = LEAF;
      this.links[child] = child === low ? first : slots - LEAF_SIZE;
      this.#clearBox(child);
    }
    order.forEach((slot, rank) => this.#addToLeaf(low + +(rank >= LEAF_SIZE / 2), points, slot * stride, ids[slot]));
  }

  #reserveSlots(slots: number): void {
    const nodes = this.nodeCount;
    this.nodeAxes = ensureCapacity(this.nodeAxes, nodes);
    this.splits = ensureCapacity(this.splits, nodes);
    this.links = ensureCapacity(this.links, nodes);
    this.sizes = ensureCapacity(this.sizes, nodes);
    this.boxes = ensureCapacity(this.boxes, 2 * this.axisScales.length * nodes);
    this.points = ensureCapacity(this.points, slots * this.stride);
    this.ids = ensureCapacity(this.ids, slots);
  }

  #findWidestAxis(node: number): number {
    const axes = this.axisScales.length;
    const box = 2 * axes * node;
    const extents = this.axisScales.map(
      (scale, axis) => scale * (this.boxes[box + axes + axis] - this.boxes[box + axis]),
    );
    return extents.indexOf(Math.max(...extents));
  }

  #clearBox(node: number): void {
    const axes = this.axisScales.length;
    const box = 2 * axes * node;
    this.boxes.fill(Infinity, box, box + axes).fill(-Infinity, box + axes, box + 2 * axes);
  }

  #expandBox(node: number, source: Float64Array, offset: number): void {
    const { boxes } = this;
    const axes = this.axisScales.length;
    const box = 2 * axes * node;
    for (let axis = 0; axis < axes; axis++) {
      const value = source[offset + axis];
      if (value < boxes[box + axis]) boxes[box + axis] = value;
      if (value > boxes[box + axes + axis]) boxes[box + axes + axis] = value;
    }
  }
}

/** Returns the distance from `value` to the interval [`low`, `high`]. */
export function getIntervalDistance(value: number, low: number, high: number): number {
  return value < low ? low - value : value > high ? value - high : 0;
}
