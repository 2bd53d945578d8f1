// Arrays of axis-aligned boxes, and their division into groups of nearby boxes for a bulk load.
import type { Steps } from '../core/steps.js';
import { EMPTY_BOUNDS, mergeBounds } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';

/** Numbers per box: minX, minY, maxX, maxY. */
export const BOX_STRIDE = 4;

/** A tile with more than this many times the requested group size is divided again, down to `MAX_DEPTH` levels. */
const MAX_GROUP_SIZE_RATIO = 8;
const MAX_DEPTH = 2;
const MAX_TILES_PER_SIDE = 1024;

export function clampToTile(coordinate: number, tileCount: number): number {
  return coordinate >= tileCount ? tileCount - 1 : coordinate > 0 ? coordinate | 0 : 0;
}

export function computeItemBounds(boxes: Float64Array, items: Int32Array, first: number, end: number): Bounds {
  let { minX, minY, maxX, maxY } = EMPTY_BOUNDS;
  for (let index = first; index < end; index++) {
    const box = BOX_STRIDE * items[index];
    if (boxes[box] < minX) minX = boxes[box];
    if (boxes[box + 1] < minY) minY = boxes[box + 1];
    if (boxes[box + 2] > maxX) maxX = boxes[box + 2];
    if (boxes[box + 3] > maxY) maxY = boxes[box + 3];
  }
  return { minX, minY, maxX, maxY };
}

/** Sorts `items` into groups of nearby items, and returns where each group ends. */
export function* groupItems(boxes: Float64Array, items: Int32Array, groupSize: number, depth = 0): Steps<number[]> {
  let bounds = EMPTY_BOUNDS;
  yield* forEachBatch(items.length, (first, end) => {
    bounds = mergeBounds(bounds, computeItemBounds(boxes, items, first, end));
  });
  const groupEnds: number[] = [];
  let first = 0;
  for (const end of yield* sortByTile(boxes, items, bounds, items.length / groupSize)) {
    if (end - first > MAX_GROUP_SIZE_RATIO * groupSize && depth < MAX_DEPTH) {
      const innerEnds = yield* groupItems(boxes, items.subarray(first, end), groupSize, depth + 1);
      for (const innerEnd of innerEnds) groupEnds.push(first + innerEnd);
    } else if (end > first) groupEnds.push(end);
    first = end;
  }
  return groupEnds;
}

/**
 * Sorts `order` by the tile of each box's center, among about `tileCount` tiles, and returns where each tile ends.
 * Tiles are in Morton order, so that each batch for `RBush.load` is compact.
 */
function* sortByTile(boxes: Float64Array, order: Int32Array, bounds: Bounds, tileCount: number): Steps<Int32Array> {
  const side = Math.min(MAX_TILES_PER_SIDE, 2 ** Math.floor(Math.log2(tileCount) / 2));
  const scale = side / Math.max(bounds.maxX - bounds.minX, bounds.maxY - bounds.minY);
  const unsorted = order.slice();
  const keys = new Int32Array(order.length);
  const offsets = new Int32Array(side * side + 1);
  yield* forEachBatch(order.length, (first, end) => {
    for (let index = first; index < end; index++) {
      const box = BOX_STRIDE * order[index];
      const column = clampToTile(((boxes[box] + boxes[box + 2]) / 2 - bounds.minX) * scale, side);
      const row = clampToTile(((boxes[box + 1] + boxes[box + 3]) / 2 - bounds.minY) * scale, side);
      offsets[(keys[index] = spreadBits(column) | (spreadBits(row) << 1)) + 1]++;
    }
  });
  for (let tile = 1; tile < offsets.length; tile++) offsets[tile] += offsets[tile - 1];
  yield* forEachBatch(order.length, (first, end) => {
    for (let index = first; index < end; index++) order[offsets[keys[index]]++] = unsorted[index];
  });
  return offsets;
}

/** Moves bit i of a 16-bit `value` to bit 2i. */
function spreadBits(value: number): number {
  value = (value | (value << 8)) & 0x00ff00ff;
  value = (value | (value << 4)) & 0x0f0f0f0f;
  value = (value | (value << 2)) & 0x33333333;
  return (value | (value << 1)) & 0x55555555;
}

/** For a loop whose body is a few array accesses. */
const ITERATIONS_PER_UNIT = 8;
const BATCH_SIZE = 8192;

/** Calls `visit` for consecutive ranges that cover 0 to `count`, and yields after each. */
export function* forEachBatch(count: number, visit: (first: number, end: number) => void): Steps<void> {
  for (let first = 0; first < count; first += BATCH_SIZE) {
    const end = Math.min(count, first + BATCH_SIZE);
    visit(first, end);
    yield Math.ceil((end - first) / ITERATIONS_PER_UNIT);
  }
}
