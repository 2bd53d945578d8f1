// A persistent spatial index of walls: an edit returns a new index that shares most of the old one.
import type { Steps } from '../core/steps.js';
import { doBoundsOverlap, EMPTY_BOUNDS, mergeBounds } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';
import { ensureCapacity } from '../structures/arrays.js';
import { BOX_STRIDE, forEachBatch } from '../structures/box-grouping.js';
import { BoxIndex, QueryBox } from '../structures/box-index.js';
import { getWallBounds, WALL_STRIDE, Walls } from './walls.js';

/** Selects the walls to remove. */
export interface WallRemoval {
  /** Intersects the bounding box of each of those walls. */
  readonly bounds: Bounds;
  matches(walls: Float64Array, offset: number): boolean;
}

/** `walls` and `index` are shared between versions. `removed` is copied on write. */
interface Layer {
  readonly walls: Float64Array;
  readonly index: BoxIndex;
  /** One bit per wall. Undefined if none is removed. */
  readonly removed: Int32Array | undefined;
  readonly liveCount: number;
}

/** A layer is merged with the newer ones once they reach this fraction of its size. */
const MERGE_RATIO = 1 / 8;
/** A smaller layer is rebuilt at every edit, which keeps searches in small worlds to one layer. */
const MIN_LAYER_SIZE = 64;
const WORK_PER_REMOVAL = 8;

/**
 * The first layer is the base, and each later one is an overlay of added walls. Layer sizes fall geometrically (Bentley
 * and Saxe's logarithmic method), so there are few layers, and each wall is indexed again only O(log n) times.
 */
export class WallIndex {
  /** The walls found by the last `search`, which may replace the array. Read them before any other search or yield. */
  found = new Float64Array(0);
  readonly count: number;
  private readonly query = new QueryBox();

  private constructor(private readonly layers: readonly Layer[]) {
    this.count = layers.reduce((sum, layer) => sum + layer.liveCount, 0);
  }

  static *build(walls: Walls): Steps<WallIndex> {
    return new WallIndex([yield* buildLayer(walls)]);
  }

  /** Copies the walls whose bounding boxes intersect the query box to `found`, and returns the length used there. */
  search(minX: number, minY: number, maxX: number, maxY: number): number {
    return this.searchLayers(this.query.set(minX, minY, maxX, maxY));
  }

  private searchLayers(query: QueryBox): number {
    const { layers } = this;
    let end = 0;
    for (let level = 0; level < layers.length; level++) {
      const { walls, index, removed } = layers[level];
      const count = index.search(query);
      if (end + WALL_STRIDE * count > this.found.length) {
        this.found = ensureCapacity(this.found, end + WALL_STRIDE * count);
      }
      const { found } = this;
      const { results } = index;
      for (let result = 0; result < count; result++) {
        if (isRemoved(removed, results[result])) continue;
        const offset = WALL_STRIDE * results[result];
        found[end] = walls[offset];
        found[end + 1] = walls[offset + 1];
        found[end + 2] = walls[offset + 2];
        found[end + 3] = walls[offset + 3];
        found[end + 4] = walls[offset + 4];
        found[end + 5] = walls[offset + 5];
        end += WALL_STRIDE;
      }
    }
    return end;
  }

  /** Returns an index without the walls that `removals` select, and with `added`. This one is unchanged. */
  *edit(removals: readonly WallRemoval[], added: Walls): Steps<WallIndex> {
    const layers: Layer[] = [];
    for (const layer of this.layers) layers.push(yield* removeWalls(layer, removals));
    // A layer that is mostly removed walls is compacted, and the newer ones with it.
    const sparseLevel = layers.findIndex(({ liveCount, index }) => 2 * liveCount < index.results.length);
    const merged = new Walls();
    yield* appendLiveWalls(merged, added.data, added.count, undefined);
    for (let level = layers.length - 1; level >= 0; level--) {
      const { walls, index, removed, liveCount } = layers[level];
      const isSparse = sparseLevel >= 0 && level >= sparseLevel;
      if (!isSparse && liveCount >= MIN_LAYER_SIZE && merged.count < MERGE_RATIO * liveCount) break;
      yield* appendLiveWalls(merged, walls, index.results.length, removed);
      layers.pop();
    }
    if (merged.count > 0) layers.push(yield* buildLayer(merged));
    return new WallIndex(layers);
  }

  /** Returns the bounding box of all walls. It scans a layer only if all its walls on one side have been removed. */
  *computeBounds(): Steps<Bounds> {
    let bounds = EMPTY_BOUNDS;
    for (const { walls, index, removed } of this.layers) {
      if (removed === undefined || (yield* hasWallOnEverySide(index, removed))) {
        bounds = mergeBounds(bounds, index.bounds);
        continue;
      }
      yield* forEachBatch(index.results.length, (first, end) => {
        for (let wall = first; wall < end; wall++) {
          if (!isRemoved(removed, wall)) bounds = mergeBounds(bounds, getWallBounds(walls, WALL_STRIDE * wall));
        }
      });
    }
    return bounds;
  }
}

function isRemoved(removed: Int32Array | undefined, wall: number): boolean {
  return removed !== undefined && (removed[wall >> 5] & (1 << (wall & 31))) !== 0;
}

function* buildLayer({ data: walls, count }: Walls): Steps<Layer> {
  const boxes = new Float64Array(BOX_STRIDE * count);
  yield* forEachBatch(count, (first, end) => writeWallBoxes(walls, first, end, boxes));
  return { walls, index: yield* BoxIndex.build(boxes), removed: undefined, liveCount: count };
}

function writeWallBoxes(walls: Float64Array, first: number, end: number, boxes: Float64Array): void {
  for (let wall = first; wall < end; wall++) {
    const { minX, minY, maxX, maxY } = getWallBounds(walls, WALL_STRIDE * wall);
    boxes[BOX_STRIDE * wall] = minX;
    boxes[BOX_STRIDE * wall + 1] = minY;
    boxes[BOX_STRIDE * wall + 2] = maxX;
    boxes[BOX_STRIDE * wall + 3] = maxY;
  }
}

function* removeWalls(layer: Layer, removals: readonly WallRemoval[]): Steps<Layer> {
  const { walls, index } = layer;
  let { removed, liveCount } = layer;
  for (const removal of removals) {
    const { bounds } = removal;
    if (!doBoundsOverlap(bounds, index.bounds)) continue;
    const count = index.search(Object.assign(new QueryBox(), bounds));
    for (const wall of index.results.subarray(0, count)) {
      if (isRemoved(removed, wall) || !removal.matches(walls, WALL_STRIDE * wall)) continue;
      if (removed === undefined) removed = new Int32Array(Math.ceil(index.results.length / 32));
      else if (removed === layer.removed) removed = removed.slice();
      removed[wall >> 5] |= 1 << (wall & 31);
      liveCount--;
    }
    yield WORK_PER_REMOVAL + (count >> 3);
  }
  return { walls, index, removed, liveCount };
}

function appendLiveWalls(
  target: Walls,
  walls: Float64Array,
  count: number,
  removed: Int32Array | undefined,
): Steps<void> {
  return forEachBatch(count, (first, end) => {
    for (let wall = first; wall < end; wall++) if (!isRemoved(removed, wall)) target.addCopy(walls, WALL_STRIDE * wall);
  });
}

function* hasWallOnEverySide(index: BoxIndex, removed: Int32Array): Steps<boolean> {
  const { minX, minY, maxX, maxY } = index.bounds;
  for (const side of [{ maxX: minX }, { maxY: minY }, { minX: maxX }, { minY: maxY }]) {
    const count = index.search(Object.assign(new QueryBox(), index.bounds, side));
    if (index.results.subarray(0, count).every((wall) => isRemoved(removed, wall))) return false;
    yield WORK_PER_REMOVAL + (count >> 3);
  }
  return true;
}
