// The directed spanner: each vertex knows the lengths of kept paths to and from a few roots.
// A root is any vertex that others keep such lengths for. Runs and their anchors are explained in edge-run.ts.
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { computeMaxDetour, type EdgeFilter } from '../../../structures/edge-filter.js';
import { EdgeRun } from './edge-run.js';
import { LandmarkRows } from './landmark-rows.js';

/** Slots for hubs: roots that are few and widely known, and so find detours that loop. */
const HUB_SLOTS = 16;
/** Every vertex is a root in one of these slots, which find detours of a few hops. */
const LOCAL_SLOTS = 8;
const SLOTS = HUB_SLOTS + LOCAL_SLOTS;

/** A row is two lists: roots that its vertex reaches, then roots that reach it. List 2r + side belongs to row r. */
const OUTWARD = 0;
const INWARD = 1;
const getSide = (list: number): number => list & 1;

/** A vertex may become a hub if fewer than this many lie within half the detour allowed to its edges. */
const MIN_NEARBY_HUBS = 6;
/**
 * Runs between new hubs, once there are `INITIAL_HUB_COUNT`. Hubs created faster displace each other before they
 * propagate.
 */
const HUB_SPACING = 12;
const INITIAL_HUB_COUNT = 4 * HUB_SLOTS;
/** A vertex with less than this fraction of its arcs in one direction is near a dead end, and makes a poor hub. */
const MIN_SIDE_RATIO = 0.3;

/**
 * Drops u → v when paths u → root → v are on record and short enough together. A root keeps to one slot, and a list
 * holds the nearest root known in each slot, so two lists merge in one pass with no search.
 */
export class RootListFilter implements EdgeFilter {
  detour = UNSET_FLOAT;
  private readonly lists = new LandmarkRows(2 * SLOTS);
  /** Its items are the lists that wait for the anchor's list of the same side. */
  private readonly run = new EdgeRun();
  /** At 2 × root + side, the anchor's distance to or from every root in its neighbours' lists, with a slot or not. */
  private anchorDistances = new Float64Array(2).fill(Infinity);
  /** Where `anchorDistances` is not `Infinity`, so that it can be cleared quickly. */
  private setEntries = new Int32Array(0);
  private setEntryCount = 0;
  /** Prevents the compiler from eliminating the prefetch reads. */
  prefetchSum = UNSET_FLOAT;
  private hubCount = 0;
  private runsSinceHub = 0;

  constructor(private readonly stretch: number) {}

  reserveVertices(vertexCount: number): void {
    this.lists.grow(vertexCount);
  }

  /**
   * Reads a number from each cache line of their rows. Reads that do not depend on each other overlap, where `wants`
   * and `add` would wait for memory one line at a time.
   */
  prefetchVertices(vertices: Int32Array, count: number): void {
    const { lists } = this;
    const { landmarks: roots, distances } = lists;
    let sum = 0;
    for (let index = 0; index < count; index++) {
      const first = 2 * SLOTS * (lists.getRow(vertices[index]) ?? 0);
      for (let entry = first; entry < first + 2 * SLOTS; entry += 16) {
        sum += distances[entry] + distances[entry + 8] + roots[entry];
      }
    }
    this.prefetchSum = sum;
  }

  shouldKeepEdge(from: number, to: number, length: number): boolean {
    const source = this.lists.getRow(from);
    const target = this.lists.getRow(to);
    if (source === this.run.anchor) this.detour = this.#getDetourViaAnchor(2 * target + INWARD, OUTWARD);
    else if (target === this.run.anchor) this.detour = this.#getDetourViaAnchor(2 * source + OUTWARD, INWARD);
    else this.detour = this.#getDetourViaSharedRoot(2 * source + OUTWARD, 2 * target + INWARD);
    return this.detour > computeMaxDetour(this.stretch, length);
  }

  add(from: number, to: number, length: number): void {
    const { lists, run } = this;
    const source = lists.getRow(from) || this.#addVertex(from);
    const target = lists.getRow(to) || this.#addVertex(to);
    const anchor = from > to ? source : target;
    if (anchor !== run.anchor) {
      if (run.count > 0) this.#finishRun();
      this.#startRun(anchor);
    }
    this.#mergeIntoAnchor(from > to ? 2 * target + OUTWARD : 2 * source + INWARD, length);
    run.add(from > to ? 2 * target + INWARD : 2 * source + OUTWARD, length);
  }

  /** Returns the shortest known distance between a list's vertex and the anchor, through a root of that list. */
  #getDetourViaAnchor(list: number, anchorSide: number): number {
    const { anchorDistances } = this;
    const { landmarks: roots, distances } = this.lists;
    let shortest = Infinity;
    for (let entry = list * SLOTS, end = entry + SLOTS; entry < end; entry++) {
      const viaDistance = distances[entry] + anchorDistances[2 * roots[entry] + anchorSide];
      if (viaDistance < shortest) shortest = viaDistance;
    }
    return shortest;
  }

  /** The same for two lists, when neither is the anchor's. */
  #getDetourViaSharedRoot(outList: number, inList: number): number {
    const { landmarks: roots, distances } = this.lists;
    let shortest = Infinity;
    for (let slot = 0; slot < SLOTS; slot++) {
      const outward = outList * SLOTS + slot;
      const inward = inList * SLOTS + slot;
      if (roots[outward] === roots[inward]) shortest = Math.min(shortest, distances[outward] + distances[inward]);
    }
    return shortest;
  }

  #addVertex(vertex: number): number {
    const row = this.lists.addRow(vertex);
    this.anchorDistances = ensureCapacity(this.anchorDistances, 2 * row + 2, Infinity);
    this.#makeRoot(row, HUB_SLOTS + (row % LOCAL_SLOTS));
    return row;
  }

  #makeRoot(row: number, slot: number): void {
    for (let side = OUTWARD; side <= INWARD; side++) {
      this.lists.landmarks[(2 * row + side) * SLOTS + slot] = row;
      this.lists.distances[(2 * row + side) * SLOTS + slot] = 0;
    }
  }

  #startRun(anchor: number): void {
    const { anchorDistances, setEntries } = this;
    for (let index = 0; index < this.setEntryCount; index++) anchorDistances[setEntries[index]] = Infinity;
    this.setEntryCount = 0;
    this.run.restartRun(anchor);
    this.#mergeIntoAnchor(2 * anchor + OUTWARD, 0);
    this.#mergeIntoAnchor(2 * anchor + INWARD, 0);
  }

  /** Merges the roots of a list that is `length` away into the anchor's list. */
  #mergeIntoAnchor(list: number, length: number): void {
    let count = this.setEntryCount;
    if (count + SLOTS > this.setEntries.length) this.setEntries = ensureCapacity(this.setEntries, count + SLOTS);
    const { anchorDistances, setEntries } = this;
    const { landmarks: roots, distances } = this.lists;
    const side = getSide(list);
    const toOwnEntry = (2 * this.run.anchor + side - list) * SLOTS;
    for (let entry = list * SLOTS, end = entry + SLOTS; entry < end; entry++) {
      const viaDistance = distances[entry] + length;
      const known = 2 * roots[entry] + side;
      if (viaDistance < anchorDistances[known]) {
        anchorDistances[known] = viaDistance;
        setEntries[count++] = known;
      }
      if (viaDistance >= distances[entry + toOwnEntry]) continue;
      distances[entry + toOwnEntry] = viaDistance;
      roots[entry + toOwnEntry] = roots[entry];
    }
    this.setEntryCount = count;
  }

  /** Propagates the anchor's lists to its neighbors, now that they are complete. */
  #finishRun(): void {
    this.#tryPromoteHub();
    const { anchor, count, items: pendingLists, costs: lengths } = this.run;
    const { landmarks: roots, distances } = this.lists;
    for (let arc = 0; arc < count; arc++) {
      const list = pendingLists[arc];
      const length = lengths[arc];
      const toAnchorEntry = (2 * anchor + getSide(list) - list) * SLOTS;
      for (let entry = list * SLOTS, end = entry + SLOTS; entry < end; entry++) {
        const viaDistance = distances[entry + toAnchorEntry] + length;
        if (viaDistance >= distances[entry]) continue;
        distances[entry] = viaDistance;
        roots[entry] = roots[entry + toAnchorEntry];
      }
    }
  }

  /** Makes the anchor a hub, in its worst-served slot, if hubs are scarce at the scale of its own arcs. */
  #tryPromoteHub(): void {
    this.runsSinceHub++;
    if (this.hubCount >= INITIAL_HUB_COUNT && (this.runsSinceHub < HUB_SPACING || this.#isUnbalanced())) return;
    const { anchor, count } = this.run;
    const { distances } = this.lists;
    const near = computeMaxDetour(this.stretch, this.run.getTotalLength() / count) / 2;
    let nearHubs = 0;
    let worstSlot = 0;
    let worstDistance = -1;
    for (let slot = 0; slot < HUB_SLOTS; slot++) {
      const outward = 2 * anchor * SLOTS + slot;
      const distance = Math.min(distances[outward], distances[outward + SLOTS]);
      if (distance <= near) nearHubs++;
      if (distance <= worstDistance) continue;
      worstSlot = slot;
      worstDistance = distance;
    }
    if (nearHubs >= MIN_NEARBY_HUBS) return;
    this.#makeRoot(anchor, worstSlot);
    this.hubCount++;
    this.runsSinceHub = 0;
  }

  /** Whether nearly all the anchor's arcs go one way. */
  #isUnbalanced(): boolean {
    const { count, items: pendingLists } = this.run;
    let outgoing = 0;
    for (let arc = 0; arc < count; arc++) if (getSide(pendingLists[arc]) === INWARD) outgoing++;
    return Math.min(outgoing, count - outgoing) < Math.floor(MIN_SIDE_RATIO * count);
  }
}
