// The weighted streaming spanner, with path lengths in place of hop counts and weight classes.
// Vertices gather in clusters, each round one vertex, its base. Detours go through a base, so none is searched for.
import { computeMaxDetour, type EdgeFilter } from '../../../structures/edge-filter.js';
import { EdgeRun } from './edge-run.js';
import { LandmarkRows } from './landmark-rows.js';

/** How many bases a vertex lists: that of its own cluster, and those of the nearest others. */
const BASE_COUNT = 8;
/** A cluster's radius, as a fraction of the detour allowed to the edges around it. A detour crosses two radii. */
const RADIUS_RATIO = 0.3;

/**
 * Each vertex lists bases, nearest first, and belongs to the cluster of the first. An edge is dropped when one end
 * lists the other's base, and the path through that base is short enough.
 */
export class WssFilter implements EdgeFilter {
  private readonly bases = new LandmarkRows(BASE_COUNT);
  private readonly run = new EdgeRun();

  constructor(private readonly stretch: number) {}

  reserveVertices(vertexCount: number): void {
    this.bases.grow(vertexCount);
  }

  shouldKeepEdge(from: number, to: number, length: number): boolean {
    const u = this.bases.getRow(from);
    const v = this.bases.getRow(to);
    const limit = computeMaxDetour(this.stretch, length);
    return !this.#hasPathThroughBase(u, v, limit) && !this.#hasPathThroughBase(v, u, limit);
  }

  add(from: number, to: number, length: number): void {
    const { bases, run } = this;
    const lower = from < to ? from : to;
    const higher = from < to ? to : from;
    const neighbor = bases.getRow(lower) || this.#addBase(lower);
    const anchor = bases.getRow(higher) || bases.addRow(higher);
    if (anchor !== run.anchor) {
      if (run.count > 0) this.#finishRun();
      run.restartRun(anchor);
    }
    run.add(neighbor, length);
    this.#recordPath(anchor, bases.landmarks[neighbor * BASE_COUNT], bases.distances[neighbor * BASE_COUNT] + length);
  }

  /** Whether `row` has a path within `limit` to `target`, by way of the base of `target`. */
  #hasPathThroughBase(row: number, target: number, limit: number): boolean {
    const { landmarks, distances } = this.bases;
    const base = landmarks[target * BASE_COUNT];
    for (let entry = row * BASE_COUNT, end = entry + BASE_COUNT; entry < end; entry++) {
      if (landmarks[entry] === base) return distances[entry] + distances[target * BASE_COUNT] <= limit;
    }
    return false;
  }

  #addBase(vertex: number): number {
    const row = this.bases.addRow(vertex);
    this.#recordPath(row, row, 0);
    return row;
  }

  /** Only now is it known how long the anchor's edges are, and so whether its nearest base is near enough. */
  #finishRun(): void {
    const { anchor, count, items: endpoints, costs: lengths } = this.run;
    const { landmarks, distances } = this.bases;
    let longest = 0;
    for (let edge = 0; edge < count; edge++) if (lengths[edge] > longest) longest = lengths[edge];
    if (distances[anchor * BASE_COUNT] > RADIUS_RATIO * computeMaxDetour(this.stretch, longest))
      this.#recordPath(anchor, anchor, 0);
    for (let edge = 0; edge < count; edge++) {
      this.#recordPath(endpoints[edge], landmarks[anchor * BASE_COUNT], distances[anchor * BASE_COUNT] + lengths[edge]);
    }
  }

  /** Records a path from `row` to `base`. A full list forgets its farthest base, which can only keep more edges. */
  #recordPath(row: number, base: number, distance: number): void {
    const { landmarks, distances } = this.bases;
    const first = row * BASE_COUNT;
    let entry = first;
    while (entry < first + BASE_COUNT - 1 && landmarks[entry] !== base) entry++;
    if (distance >= distances[entry]) return;
    for (; entry > first && distances[entry - 1] > distance; entry--) {
      landmarks[entry] = landmarks[entry - 1];
      distances[entry] = distances[entry - 1];
    }
    landmarks[entry] = base;
    distances[entry] = distance;
  }
}
