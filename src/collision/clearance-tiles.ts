// The format of a scene's cache of clearances, which lets most motions pass without a search for walls.
import type { Bounds } from '../geometry/pose.js';
import { TileCache, TILES_PER_PAGE } from './tile-cache.js';

/** Search radius of a tile's clearance, in tiles. */
export const TILE_RANGE = 64;
/** A page holds its tiles' clearances, in tile sizes, and from this offset their states. 0 means not yet computed. */
export const STATE_OFFSET = TILES_PER_PAGE;
export const FREE_TILE = 1;
export const SOLID_TILE = 2;

const EMPTY_PAGE = new Float32Array(2 * TILES_PER_PAGE);

export function computeTileSize({ minX, minY, maxX, maxY }: Bounds, wallCount: number): number {
  return Math.max(maxX - minX, maxY - minY) / Math.min(1024, 128 + 2 * Math.sqrt(wallCount));
}

export function createClearanceTiles(bounds: Bounds, size: number): TileCache<Float32Array> {
  const { minX, minY, maxX, maxY } = bounds;
  const [columns, rows] = [maxX - minX, maxY - minY].map((side) => Math.floor(side / size) + 1);
  return new TileCache<Float32Array>(
    { minX, minY, size, columns, rows },
    {
      emptyPage: EMPTY_PAGE,
      range: (TILE_RANGE + 1) * size,
      // A clearance stays valid if the change is farther from the tile's center than the nearest wall was.
      getRange: (page, offset) => (page[offset] === 0 ? -1 : (Math.max(0, page[offset]) + 1) * size),
      clearTile: (page, offset) => void (page[offset] = page[STATE_OFFSET + offset] = 0),
    },
  );
}
