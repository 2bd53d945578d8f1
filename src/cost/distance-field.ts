// Signed distance field with gradients. It is approximate, so it serves costs and not collision checks.
import { computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computeNorm } from '../geometry/pose.js';
import { getPageOffset, TileCache, TILES_PER_PAGE, type Tiling } from '../collision/tile-cache.js';
import type { CollisionScene } from '../collision/collision-scene.js';
import { WALL_STRIDE } from '../collision/walls.js';

/** Grid squares per tile side. Tiles are computed lazily, and each stores all the corners of its squares. */
const TILE = 8;
const SIDE = TILE + 1;
const MAX_TILES = 2 ** 21;

/** Per tile, the distances at its corners, or undefined until they are computed. */
type Page = (Float32Array | undefined)[];

const EMPTY_PAGE: Page = Array.from({ length: TILES_PER_PAGE }, () => undefined);
/** Stands for a tile with no obstacle in range. */
const OPEN = new Float32Array(0);

function createTiles(tiling: Tiling, range: number): TileCache<Page> {
  const tileRange = range + tiling.size;
  return new TileCache(tiling, {
    emptyPage: EMPTY_PAGE,
    range: tileRange,
    getRange: (page, offset) => (page[offset] === undefined ? -1 : tileRange),
    clearTile: (page, offset) => void (page[offset] = undefined),
  });
}

/** Exact at the corners of a grid of squares, and bilinear between them. Negative inside an obstacle. */
export class DistanceField {
  /** The gradient at the point of the last `at` call. */
  gradientX = 0;
  gradientY = 0;
  readonly spacing: number;
  private readonly minX: number;
  private readonly minY: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly tiles: TileCache<Page>;
  private readonly nearWalls: number[] = [];
  private readonly cornerDistances = new Float64Array(SIDE * SIDE);

  /** Distances are clamped to `range`. `spacing` is increased if the world would need more than `MAX_TILES`. */
  constructor(
    private readonly scenes: readonly CollisionScene[],
    spacing: number,
    readonly range: number,
  ) {
    const { minX, minY, maxX, maxY } = scenes[0].freeBounds;
    const [width, height] = [maxX - minX, maxY - minY];
    const minTileSize = Math.max(Math.sqrt((width * height) / MAX_TILES), (width + height) / MAX_TILES);
    this.spacing = Math.max(spacing, minTileSize / TILE);
    const tile = TILE * this.spacing;
    this.minX = minX - tile;
    this.minY = minY - tile;
    this.columns = Math.floor(width / tile) + 3;
    this.rows = Math.floor(height / tile) + 3;
    const tiling = { minX: this.minX, minY: this.minY, size: tile, columns: this.columns, rows: this.rows };
    const create = (): TileCache<Page> => createTiles(tiling, range);
    this.tiles = scenes.length === 1 ? scenes[0].getTileCache(`distances ${this.spacing} ${range}`, create) : create();
  }

  at(x: number, y: number): number {
    const { spacing } = this;
    const u = (x - this.minX) / spacing;
    const v = (y - this.minY) / spacing;
    this.gradientX = this.gradientY = 0;
    if (!(u >= 0 && v >= 0 && u < TILE * this.columns && v < TILE * this.rows)) return -TILE * spacing;
    const column = u | 0;
    const row = v | 0;
    const tileColumn = (column / TILE) | 0;
    const tileRow = (row / TILE) | 0;
    const page = this.tiles.getPage(tileColumn, tileRow);
    const values = page[getPageOffset(tileColumn, tileRow)] ?? this.computeTile(tileColumn, tileRow);
    if (values === OPEN) return this.range;
    const corner = (row % TILE) * SIDE + (column % TILE);
    const lowRise = values[corner + 1] - values[corner];
    const highRise = values[corner + SIDE + 1] - values[corner + SIDE];
    const low = values[corner] + (u - column) * lowRise;
    const high = values[corner + SIDE] + (u - column) * highRise;
    this.gradientX = (lowRise + (v - row) * (highRise - lowRise)) / spacing;
    this.gradientY = (high - low) / spacing;
    return low + (v - row) * (high - low);
  }

  private computeTile(column: number, row: number): Float32Array {
    const left = this.minX + column * TILE * this.spacing;
    const bottom = this.minY + row * TILE * this.spacing;
    let corners: Float32Array = OPEN;
    for (const scene of this.scenes) corners = this.accumulateDistances(scene, left, bottom, corners);
    return (this.tiles.getWritablePage(column, row)[getPageOffset(column, row)] = corners);
  }

  /** Returns the minimum of `previous` and the corners' distances in `scene`, in place unless `previous` is `OPEN`. */
  private accumulateDistances(
    scene: CollisionScene,
    left: number,
    bottom: number,
    previous: Float32Array,
  ): Float32Array {
    const { spacing, range, nearWalls } = this;
    const half = (TILE * spacing) / 2;
    const [x, y, diagonal] = [left + half, bottom + half, computeNorm(half, half)];
    const nearest = scene.computeWallDistance(x, y, range + diagonal);
    const crossed = nearest <= diagonal;
    const solid = !crossed && scene.isSolid(x, y);
    if (nearest >= range + diagonal && !solid) return previous;
    const corners = previous === OPEN ? new Float32Array(SIDE * SIDE).fill(range) : previous;

    // Walls beyond this radius cannot be nearest to any point of the tile.
    const searchRadius = Math.min(Math.max(0, nearest) + 2 * diagonal, range + diagonal);
    const end = scene.walls.search(x - searchRadius, y - searchRadius, x + searchRadius, y + searchRadius);
    const walls = scene.walls.found;
    nearWalls.length = 0;
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      const squared = computeSquaredDistanceToSegment(
        x,
        y,
        walls[offset],
        walls[offset + 1],
        walls[offset + 2],
        walls[offset + 3],
      );
      if (Math.sqrt(squared) - walls[offset + 4] <= searchRadius) nearWalls.push(offset);
    }
    for (let corner = 0; corner < corners.length; corner++) {
      const px = left + (corner % SIDE) * spacing;
      const py = bottom + ((corner / SIDE) | 0) * spacing;
      let distance = range;
      for (const offset of nearWalls) {
        const squared = computeSquaredDistanceToSegment(
          px,
          py,
          walls[offset],
          walls[offset + 1],
          walls[offset + 2],
          walls[offset + 3],
        );
        distance = Math.min(distance, Math.sqrt(squared) - walls[offset + 4]);
      }
      this.cornerDistances[corner] = distance;
    }
    // A separate pass, since `isSolid` overwrites `walls`.
    for (let corner = 0; corner < corners.length; corner++) {
      const isInside = crossed
        ? scene.isSolid(left + (corner % SIDE) * spacing, bottom + ((corner / SIDE) | 0) * spacing)
        : solid;
      const distance = this.cornerDistances[corner];
      corners[corner] = Math.min(corners[corner], isInside ? -Math.abs(distance) : distance);
    }
    return corners;
  }
}
