// Lazily computed values on a grid of tiles, in pages that successive scenes share.
import type { Steps } from '../core/steps.js';
import { computeDistanceToBox, inflateBounds } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';

/** A grid of equal squares with its origin at (`minX`, `minY`). */
export interface Tiling {
  readonly minX: number;
  readonly minY: number;
  readonly size: number;
  readonly columns: number;
  readonly rows: number;
}

/** Visits the squares that a box touches. */
export function forEachSquare(tiling: Tiling, box: Bounds, visit: (column: number, row: number) => void): void {
  const { minX, minY, size, columns, rows } = tiling;
  const lastColumn = Math.min(columns - 1, (box.maxX - minX) / size);
  const lastRow = Math.min(rows - 1, (box.maxY - minY) / size);
  for (let row = Math.max(0, Math.floor((box.minY - minY) / size)); row <= lastRow; row++) {
    for (let column = Math.max(0, Math.floor((box.minX - minX) / size)); column <= lastColumn; column++) {
      visit(column, row);
    }
  }
}

const PAGE_SHIFT = 5;
const PAGE_SIDE = 1 << PAGE_SHIFT;
export const TILES_PER_PAGE = PAGE_SIDE * PAGE_SIDE;

/** Returns the index of a tile within its page. */
export function getPageOffset(column: number, row: number): number {
  return ((row & (PAGE_SIDE - 1)) << PAGE_SHIFT) | (column & (PAGE_SIDE - 1));
}

/** How one kind of value is stored, and what it depends on. */
export interface PageFormat<Page> {
  /** Stands for every page with no computed tile. It is never written. */
  readonly emptyPage: Page;
  /** A tile's value depends only on obstacles within this distance of its center. */
  readonly range: number;
  /** Like `range`, for one tile's current value. Negative if the tile is not computed. */
  getRange(page: Page, offset: number): number;
  clearTile(page: Page, offset: number): void;
}

/** A page beyond the range of every edit has the same values in both scenes, so either scene may fill it. */
export class TileCache<Page extends { slice(): Page }> {
  private readonly pageColumns: number;
  private readonly pageRows: number;
  private readonly pages: Page[];

  constructor(
    readonly tiling: Tiling,
    private readonly format: PageFormat<Page>,
    pages?: Page[],
  ) {
    this.pageColumns = Math.ceil(tiling.columns / PAGE_SIDE);
    this.pageRows = Math.ceil(tiling.rows / PAGE_SIDE);
    this.pages = pages ?? Array.from({ length: this.pageColumns * this.pageRows }, () => format.emptyPage);
  }

  /** Returns the page of a tile, for reading. */
  getPage(column: number, row: number): Page {
    return this.pages[(row >> PAGE_SHIFT) * this.pageColumns + (column >> PAGE_SHIFT)];
  }

  getWritablePage(column: number, row: number): Page {
    const index = (row >> PAGE_SHIFT) * this.pageColumns + (column >> PAGE_SHIFT);
    if (this.pages[index] === this.format.emptyPage) this.pages[index] = this.format.emptyPage.slice();
    return this.pages[index];
  }

  /** Returns the cache for a scene that differs within `changedBounds`. Only the pages in range are copied. */
  *derive(changedBounds: readonly Bounds[]): Steps<TileCache<Page>> {
    const { tiling, format, pageColumns, pageRows } = this;
    const pages = this.pages.slice();
    const copied = new Set<number>();
    const pageTiling = { ...tiling, size: PAGE_SIDE * tiling.size, columns: pageColumns, rows: pageRows };
    for (const box of changedBounds) {
      const indices: number[] = [];
      forEachSquare(pageTiling, inflateBounds(box, format.range), (column, row) => {
        if (pages[row * pageColumns + column] !== format.emptyPage) indices.push(row * pageColumns + column);
      });
      for (const index of indices) {
        if (!copied.has(index)) pages[index] = pages[index].slice();
        copied.add(index);
        this.clearAffectedTiles(pages[index], index, box);
        yield TILES_PER_PAGE / 16;
      }
    }
    return new TileCache(tiling, format, pages);
  }

  private clearAffectedTiles(page: Page, pageIndex: number, box: Bounds): void {
    const { minX, minY, size } = this.tiling;
    const firstColumn = (pageIndex % this.pageColumns) * PAGE_SIDE;
    const firstRow = Math.floor(pageIndex / this.pageColumns) * PAGE_SIDE;
    for (let offset = 0; offset < TILES_PER_PAGE; offset++) {
      const range = this.format.getRange(page, offset);
      if (range < 0) continue;
      const x = minX + (firstColumn + (offset % PAGE_SIDE) + 0.5) * size;
      const y = minY + (firstRow + (offset >> PAGE_SHIFT) + 0.5) * size;
      if (computeDistanceToBox(box, x, y) <= range) this.format.clearTile(page, offset);
    }
  }
}
