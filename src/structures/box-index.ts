// A static spatial index of axis-aligned boxes: an rbush R-tree, with its results cached per tile.
import RBush from 'rbush';
import type { Steps } from '../core/steps.js';
import { EMPTY_BOUNDS, mergeBounds } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';
import { UNSET_FLOAT } from '../geometry/unset-float.js';
import { ensureCapacity } from './arrays.js';
import { BOX_STRIDE, clampToTile, computeItemBounds, forEachBatch, groupItems } from './box-grouping.js';

/** An R-tree entry: the items from `first` to `end` in `BoxIndex.order`, which are close to each other. */
interface Entry extends Bounds {
  readonly first: number;
  readonly end: number;
}

/** Up to this many items, each has its own entry. Beyond it they are grouped, since rbush needs an object per entry. */
const MAX_UNGROUPED_ITEMS = 64;
const MAX_ITEMS_PER_ENTRY = 32;
/** Entries per call of `RBush.load`, which cannot pause. */
const ENTRIES_PER_LOAD = 512;
const WORK_PER_ENTRY = 8;
const ITEMS_PER_TILE = 8;
/** A tile with more items than this is subdivided, down to `MAX_DEPTH` levels and if its items are small enough. */
const MAX_ITEMS_PER_TILE = 32;
const MAX_DEPTH = 2;
const MAX_SUBTILES_PER_SIDE = 16;
const MAX_TILES_PER_SIDE = 1024;

/** A reusable box. V8 allocates a number for each float argument of a call that it does not inline, but not for these. */
export class QueryBox implements Bounds {
  minX = UNSET_FLOAT;
  minY = UNSET_FLOAT;
  maxX = UNSET_FLOAT;
  maxY = UNSET_FLOAT;

  set(minX: number, minY: number, maxX: number, maxY: number): this {
    this.minX = minX;
    this.minY = minY;
    this.maxX = maxX;
    this.maxY = maxY;
    return this;
  }
}

/** Square tiles over `bounds`. Coordinates outside it map to the border tiles. */
class TileLists {
  readonly columns: number;
  readonly rows: number;
  /** Tiles per unit of length. */
  readonly scale: number;
  /** Per tile: 0 until it is filled, then an offset in `BoxIndex.lists`, or ~i for `BoxIndex.subdivisions[i]`. */
  readonly offsets: Int32Array;

  readonly bounds: Bounds;

  constructor(
    bounds: Bounds,
    readonly tileSize: number,
    readonly depth: number,
  ) {
    this.bounds = new QueryBox().set(bounds.minX, bounds.minY, bounds.maxX, bounds.maxY);
    this.columns = Math.max(1, Math.ceil((bounds.maxX - bounds.minX) / tileSize));
    this.rows = Math.max(1, Math.ceil((bounds.maxY - bounds.minY) / tileSize));
    this.scale = 1 / tileSize;
    this.offsets = new Int32Array(this.columns * this.rows);
  }

  /** Padded by more than the rounding error of the conversion from coordinates to tiles. */
  getTileBounds(column: number, row: number): Bounds {
    const { minX, minY, maxX, maxY } = this.bounds;
    const size = this.tileSize;
    const padding = 1e-9 * size + 8 * Number.EPSILON * Math.max(-minX, -minY, maxX, maxY);
    return {
      minX: minX + column * size - padding,
      minY: minY + row * size - padding,
      maxX: minX + (column + 1) * size + padding,
      maxY: minY + (row + 1) * size + padding,
    };
  }
}

/**
 * `RBush.search` allocates, so `search` calls it once per tile and afterwards reads the tile's flat list. A box may
 * stand for anything: a wall, a zone, or the volume that a moving obstacle sweeps.
 */
export class BoxIndex {
  /** The items found by the last `search`. Read them before the next search, and before any yield. */
  readonly results: Int32Array;
  /** Per item, the number of the last search that found it, since an item may be listed in several tiles. */
  private readonly lastSearch: Int32Array;
  private searchNumber = 0;
  /** Each list is its length followed by its items. */
  private lists = new Int32Array(16);
  private listsLength = 1;
  private readonly subdivisions: TileLists[] = [];

  private constructor(
    private readonly boxes: Float64Array,
    private readonly order: Int32Array,
    private readonly tree: RBush<Entry>,
    private readonly tiles: TileLists,
  ) {
    this.results = new Int32Array(order.length);
    this.lastSearch = new Int32Array(order.length);
  }

  /** @param boxes `BOX_STRIDE` numbers per item. The index keeps the array. */
  static *build(boxes: Float64Array): Steps<BoxIndex> {
    const count = boxes.length / BOX_STRIDE;
    const order = new Int32Array(count);
    const sizes = new BoxSizes();
    let bounds = EMPTY_BOUNDS;
    yield* forEachBatch(count, (first, end) => {
      for (let item = first; item < end; item++) order[item] = item;
      const batchBounds = computeItemBounds(boxes, order, first, end);
      sizes.add(boxes, order, first, end, batchBounds);
      bounds = mergeBounds(bounds, batchBounds);
    });
    const itemsPerEntry = Math.min(MAX_ITEMS_PER_ENTRY, Math.ceil(count / MAX_UNGROUPED_ITEMS));
    const groupEnds = itemsPerEntry > 1 ? yield* groupItems(boxes, order, itemsPerEntry) : [count];
    const tree = new RBush<Entry>();
    let entries: Entry[] = [];
    for (let group = 0, first = 0; group < groupEnds.length; group++) {
      while (first < groupEnds[group]) {
        const end = Math.min(groupEnds[group], first + itemsPerEntry);
        const { minX, minY, maxX, maxY } = computeItemBounds(boxes, order, first, end);
        entries.push({ minX, minY, maxX, maxY, first, end });
        first = end;
        if (entries.length < ENTRIES_PER_LOAD && end < count) continue;
        tree.load(entries);
        yield WORK_PER_ENTRY * entries.length;
        entries = [];
      }
    }
    const tileSize = count > 0 ? sizes.chooseTileSize(bounds, MAX_TILES_PER_SIDE) : 1;
    return new BoxIndex(boxes, order, tree, new TileLists(bounds, tileSize, 0));
  }

  /** The bounding box of all items. */
  get bounds(): Bounds {
    return this.tiles.bounds;
  }

  /** Writes the items whose boxes intersect the query box to `results`, and returns their count. */
  search(box: QueryBox): number {
    const { tiles } = this;
    const { minX, minY, maxX, maxY } = tiles.bounds;
    if (!(box.minX <= maxX && box.maxX >= minX && box.minY <= maxY && box.maxY >= minY)) return 0;
    if (++this.searchNumber === 2 ** 30) {
      this.lastSearch.fill(0);
      this.searchNumber = 1;
    }
    return this.searchTiles(tiles, box, 0);
  }

  /** Appends to the first `resultCount` results, and returns the new count. */
  private searchTiles(tiles: TileLists, query: QueryBox, resultCount: number): number {
    const { boxes, results, lastSearch, searchNumber } = this;
    const { minX, minY, maxX, maxY } = query;
    const { bounds, columns, rows, offsets, scale } = tiles;
    const firstColumn = clampToTile((minX - bounds.minX) * scale, columns);
    const lastColumn = clampToTile((maxX - bounds.minX) * scale, columns);
    const lastRow = clampToTile((maxY - bounds.minY) * scale, rows);
    for (let row = clampToTile((minY - bounds.minY) * scale, rows); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        const offset = offsets[row * columns + column] || this.fillTile(tiles, column, row);
        if (offset < 0) {
          resultCount = this.searchTiles(this.subdivisions[~offset], query, resultCount);
          continue;
        }
        const { lists } = this;
        for (let index = offset + 1, last = offset + lists[offset]; index <= last; index++) {
          const item = lists[index];
          const box = BOX_STRIDE * item;
          if (boxes[box] > maxX || boxes[box + 2] < minX || boxes[box + 1] > maxY || boxes[box + 3] < minY) continue;
          if (lastSearch[item] === searchNumber) continue;
          lastSearch[item] = searchNumber;
          results[resultCount++] = item;
        }
      }
    }
    return resultCount;
  }

  private fillTile(tiles: TileLists, column: number, row: number): number {
    const { boxes, order } = this;
    const bounds = tiles.getTileBounds(column, row);
    const { minX, minY, maxX, maxY } = bounds;
    const tile = row * tiles.columns + column;
    const offset = this.listsLength;
    let end = offset + 1;
    let lists = ensureCapacity(this.lists, end);
    for (const entry of this.tree.search(bounds)) {
      if (end + MAX_ITEMS_PER_ENTRY > lists.length) lists = ensureCapacity(lists, end + MAX_ITEMS_PER_ENTRY);
      for (let index = entry.first; index < entry.end; index++) {
        const box = BOX_STRIDE * order[index];
        if (boxes[box] > maxX || boxes[box + 2] < minX || boxes[box + 1] > maxY || boxes[box + 3] < minY) continue;
        lists[end++] = order[index];
      }
    }
    this.lists = lists;
    lists[offset] = end - offset - 1;
    if (lists[offset] > MAX_ITEMS_PER_TILE && tiles.depth < MAX_DEPTH) {
      const sizes = new BoxSizes();
      sizes.add(boxes, lists, offset + 1, end, bounds);
      const tileSize = sizes.chooseTileSize(bounds, MAX_SUBTILES_PER_SIDE);
      if (2 * tileSize < tiles.tileSize) {
        return (tiles.offsets[tile] = ~(this.subdivisions.push(new TileLists(bounds, tileSize, tiles.depth + 1)) - 1));
      }
    }
    this.listsLength = end;
    return (tiles.offsets[tile] = offset);
  }
}

/** Totals over a set of boxes, from which a tile size follows. */
class BoxSizes {
  private count = 0;
  private area = 0;
  private halfPerimeter = 0;

  /** Adds the boxes of `items` from `first` to `end`, clipped to `clip`. */
  add(boxes: Float64Array, items: Int32Array, first: number, end: number, clip: Bounds): void {
    for (let index = first; index < end; index++) {
      const box = BOX_STRIDE * items[index];
      const width = Math.min(clip.maxX, boxes[box + 2]) - Math.max(clip.minX, boxes[box]);
      const height = Math.min(clip.maxY, boxes[box + 3]) - Math.max(clip.minY, boxes[box + 1]);
      this.area += width * height;
      this.halfPerimeter += width + height;
    }
    this.count += end - first;
  }

  /** A tile is never much smaller than the mean box, so that the lists' total length is linear in the item count. */
  chooseTileSize({ minX, minY, maxX, maxY }: Bounds, maxTilesPerSide: number): number {
    const { count } = this;
    const [width, height] = [maxX - minX, maxY - minY];
    const size = Math.max(
      Math.sqrt(Math.max(ITEMS_PER_TILE * width * height, this.area) / count),
      this.halfPerimeter / count / 2,
      Math.max(width, height) / Math.min(count, maxTilesPerSide),
    );
    // All boxes may be one point.
    return size || 1;
  }
}
