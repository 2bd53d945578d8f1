// A planar world prepared for collision checks, and the cache that finds the scene of a plain-data world.
import { runSteps, type Steps } from '../core/steps.js';
import { Lazy } from '../core/lazy.js';
import { computeDistanceToBox } from '../geometry/bounds.js';
import { computeSquaredDistanceToSegment, doesRayCrossEdge } from '../geometry/contact.js';
import type { Bounds } from '../geometry/pose.js';
import { cloneWorld, haveSameLayout, haveSameZones, isSameWorld } from '../world/world-copy.js';
import { getCellIndex, type Obstacle, type PlanarWorld } from '../world/world.js';
import {
  computeTileSize,
  createClearanceTiles,
  FREE_TILE,
  SOLID_TILE,
  STATE_OFFSET,
  TILE_RANGE,
} from './clearance-tiles.js';
import {
  buildGeometry,
  computeContactTolerance,
  editGeometry,
  extractWalls,
  overlayObstacles,
  type EditedGeometry,
  type SceneGeometry,
} from './scene-geometry.js';
import { getPageOffset, type TileCache } from './tile-cache.js';
import type { WallIndex } from './wall-index.js';
import { NO_RING, RingParity, sortWalls, WALL_STRIDE } from './walls.js';

/** Per scene, so that several vehicles can share a world. */
const MAX_TILE_CACHES = 4;
/** After an edit of more boxes than this, the tile caches start empty. */
const MAX_CHANGED_BOXES = 256;
/** Tile size depends on the wall count. Clearances are inherited only if the sizes differ by less than this factor. */
const MAX_TILE_SIZE_RATIO = 1.25;

interface AnyPage {
  slice(): AnyPage;
}

/** Its obstacles never change. It holds no per-query state, so paused queries can share it. */
export class CollisionScene {
  /** A private copy. */
  readonly world: PlanarWorld;
  readonly walls: WallIndex;
  /** A box that holds all free space. */
  readonly freeBounds: Bounds;
  /** See `computeContactTolerance`. */
  readonly margin: number;
  /** A longer motion has so many walls in its bounding box that bisecting it is faster. */
  readonly maxUnsplitLength: number;

  private readonly clearances: TileCache<Float32Array>;
  private readonly tilesPerUnit: number;
  /** In order of last use. */
  private readonly tileCaches = new Map<string, TileCache<AnyPage>>();
  private readonly caches = new Map<string, unknown>();
  private readonly ringParity = new RingParity();

  private constructor(
    private readonly geometry: SceneGeometry,
    clearances?: TileCache<Float32Array>,
  ) {
    const { world, walls, freeBounds } = geometry;
    this.world = world;
    this.walls = walls;
    this.freeBounds = freeBounds;
    this.margin = computeContactTolerance(world);
    const extent = Math.max(freeBounds.maxX - freeBounds.minX, freeBounds.maxY - freeBounds.minY);
    this.maxUnsplitLength = (4 * extent) / Math.sqrt(walls.count + 1);
    this.clearances = clearances ?? createClearanceTiles(freeBounds, computeTileSize(freeBounds, walls.count));
    this.tilesPerUnit = 1 / this.clearances.tiling.size;
  }

  /**
   * @param world A private copy.
   * @param source The scene of another version of `world`, not an overlay. Its index and caches are reused, and it stays
   * valid.
   */
  static *build(world: PlanarWorld, source?: CollisionScene): Steps<CollisionScene> {
    const edited = source && haveSameLayout(source.world, world) && (yield* editGeometry(source.geometry, world));
    return edited ? yield* source.derive(edited) : new CollisionScene(yield* buildGeometry(world));
  }

  /**
   * Returns an overlay of this scene that also has a query's `obstacles`, and the same `world`. They keep their exact
   * shapes on a map too, and may be out of bounds.
   */
  *addObstacles(obstacles: readonly Obstacle[]): Steps<CollisionScene> {
    return obstacles.length === 0 ? this : yield* this.derive(yield* overlayObstacles(this.geometry, obstacles));
  }

  /** Returns the value cached under `key` for the lifetime of this scene. Later scenes do not inherit it. */
  getCache<Value>(key: string, create: () => Value): Value {
    return getOrCreate(this.caches, key, create);
  }

  /**
   * Like `getCache`, but later scenes with the same `freeBounds` inherit the tiles that their edits leave valid.
   * @param key Must encode every input of the tiles other than the scene.
   */
  getTileCache<Page extends { slice(): Page }>(key: string, create: () => TileCache<Page>): TileCache<Page> {
    const { tileCaches } = this;
    const cache = getOrCreate(tileCaches, key, create);
    tileCaches.delete(key);
    tileCaches.set(key, cache);
    if (tileCaches.size > MAX_TILE_CACHES) tileCaches.delete(tileCaches.keys().next().value!);
    return cache;
  }

  /** Returns a lower bound on the distance to the nearest wall. It may be negative. */
  getClearanceBound(x: number, y: number): number {
    const { clearances, tilesPerUnit } = this;
    const { tiling } = clearances;
    const u = (x - tiling.minX) * tilesPerUnit;
    const v = (y - tiling.minY) * tilesPerUnit;
    if (!(u >= 0 && u < tiling.columns && v >= 0 && v < tiling.rows)) return -Infinity;
    const column = u | 0;
    const row = v | 0;
    return (clearances.getPage(column, row)[getPageOffset(column, row)] || this.measureTile(column, row)) * tiling.size;
  }

  /** Whether a point is outside the world or inside a polygon or blocked cell. Circles are left to the walls. */
  isSolid(x: number, y: number): boolean {
    const { world, clearances, tilesPerUnit } = this;
    if (world.kind === 'occupancy') {
      const cell = getCellIndex(world, x, y);
      if (cell < 0 || world.blocked[cell] !== 0) return true;
      const { overlayBounds } = this.geometry;
      return (
        overlayBounds !== undefined &&
        computeDistanceToBox(overlayBounds, x, y) === 0 &&
        this.isInsidePolygon(x, y, overlayBounds.maxX)
      );
    }
    const { minX, minY, maxX, maxY } = world.bounds;
    if (Math.max(minX - x, x - maxX, minY - y, y - maxY) > 2 * this.margin) return true;
    if (this.getClearanceBound(x, y) <= this.margin) return this.isInsidePolygon(x, y);
    // No wall crosses this tile, so the result is the same for all its points.
    const column = ((x - minX) * tilesPerUnit) | 0;
    const row = ((y - minY) * tilesPerUnit) | 0;
    const page = clearances.getWritablePage(column, row);
    const offset = STATE_OFFSET + getPageOffset(column, row);
    return (page[offset] ||= this.isInsidePolygon(x, y) ? SOLID_TILE : FREE_TILE) === SOLID_TILE;
  }

  /** The distance from a point to the nearest wall, or `limit` if none is nearer. Negative inside a circle. */
  computeWallDistance(x: number, y: number, limit: number): number {
    let nearest = limit;
    for (let range = Math.min(limit, this.maxUnsplitLength / 8); ; range = Math.min(nearest, 2 * range)) {
      const end = this.walls.search(x - range, y - range, x + range, y + range);
      const walls = this.walls.found;
      for (let offset = 0; offset < end; offset += WALL_STRIDE) {
        const ax = walls[offset];
        const ay = walls[offset + 1];
        const bx = walls[offset + 2];
        const by = walls[offset + 3];
        // Most walls lie entirely beyond the nearest so far, along one axis.
        const cutoff = nearest + walls[offset + 4] + this.margin;
        if ((ax - x > cutoff && bx - x > cutoff) || (x - ax > cutoff && x - bx > cutoff)) continue;
        if ((ay - y > cutoff && by - y > cutoff) || (y - ay > cutoff && y - by > cutoff)) continue;
        const distance = Math.sqrt(computeSquaredDistanceToSegment(x, y, ax, ay, bx, by)) - walls[offset + 4];
        if (distance < nearest) nearest = distance;
      }
      if (nearest <= range) return nearest;
    }
  }

  /**
   * Returns a copy of the walls whose boxes intersect `bounds`, or of all walls, with `WALL_STRIDE` numbers each. Their
   * order does not depend on the edits that led to this scene.
   */
  listWalls(bounds?: Bounds): Float64Array {
    if (bounds === undefined && this.geometry.overlayBounds === undefined) {
      const { data, count } = runSteps(extractWalls(this.world));
      return data.subarray(0, WALL_STRIDE * count);
    }
    const { minX, minY, maxX, maxY } = bounds ?? { minX: -Infinity, minY: -Infinity, maxX: Infinity, maxY: Infinity };
    const end = this.walls.search(minX, minY, maxX, maxY);
    return sortWalls(this.walls.found.subarray(0, end));
  }

  /** Returns the scene of `edited`, with the cached tiles that the edit leaves valid. */
  private *derive(edited: EditedGeometry): Steps<CollisionScene> {
    const { changedBounds } = edited;
    if (changedBounds.length > MAX_CHANGED_BOXES || !haveSameFreeBounds(this, edited))
      return new CollisionScene(edited);
    const sizeRatio = this.tilesPerUnit * computeTileSize(edited.freeBounds, edited.walls.count);
    const keepsTiles = Math.max(sizeRatio, 1 / sizeRatio) < MAX_TILE_SIZE_RATIO;
    const scene = new CollisionScene(edited, keepsTiles ? yield* this.clearances.derive(changedBounds) : undefined);
    for (const [key, cache] of [...this.tileCaches]) scene.tileCaches.set(key, yield* cache.derive(changedBounds));
    return scene;
  }

  /** Computes the minimum clearance over the tile, in tile sizes. */
  private measureTile(column: number, row: number): number {
    const { minX, minY, size } = this.clearances.tiling;
    const distance = this.computeWallDistance(
      minX + (column + 0.5) * size,
      minY + (row + 0.5) * size,
      TILE_RANGE * size,
    );
    // 0.71 is half the diagonal, rounded up by far more than float32 loses.
    const clearance = Math.fround(distance / size - 0.71);
    return (this.clearances.getWritablePage(column, row)[getPageOffset(column, row)] = clearance);
  }

  /** No polygon may extend beyond `maxX`. */
  private isInsidePolygon(x: number, y: number, maxX = Infinity): boolean {
    const { ringParity } = this;
    const end = this.walls.search(x, y, maxX, y);
    const walls = this.walls.found;
    ringParity.clear();
    for (let offset = 0; offset < end; offset += WALL_STRIDE) {
      const ring = walls[offset + 5];
      if (ring === NO_RING) continue;
      if (doesRayCrossEdge(x, y, walls[offset], walls[offset + 1], walls[offset + 2], walls[offset + 3])) {
        ringParity.addCrossing(ring);
      }
    }
    return ringParity.isInsideObstacle();
  }
}

type FreeBounded = Pick<CollisionScene, 'freeBounds'>;

export function haveSameFreeBounds({ freeBounds: a }: FreeBounded, { freeBounds: b }: FreeBounded): boolean {
  return a.minX === b.minX && a.minY === b.minY && a.maxX === b.maxX && a.maxY === b.maxY;
}

function getOrCreate<Value>(cache: Map<string, unknown>, key: string, create: () => Value): Value {
  if (!cache.has(key)) cache.set(key, create());
  return cache.get(key) as Value;
}

/** One version of a world's content, and its scene once that is needed. */
class SceneSlot {
  readonly copy: PlanarWorld;
  readonly scene = new Lazy(() => this.buildScene());
  /** Shared by successive versions with the same zones and layout. */
  readonly zoneCaches: Map<string, unknown>;
  /** The scene to derive this one from. It is dropped after the build, so that no chain of versions is retained. */
  source: CollisionScene | undefined;

  constructor(world: PlanarWorld, previous: SceneSlot | undefined) {
    this.copy = cloneWorld(world);
    this.zoneCaches = previous?.hasZonesOf(world) ? previous.zoneCaches : new Map();
    if (previous) this.deriveFrom(previous);
  }

  hasZonesOf(world: PlanarWorld): boolean {
    return world === this.copy || (haveSameLayout(world, this.copy) && haveSameZones(world, this.copy));
  }

  deriveFrom(previous: SceneSlot): void {
    if (this.scene.cachedValue === undefined)
      this.source = previous.scene.cachedValue ?? previous.source ?? this.source;
  }

  private *buildScene(): Steps<CollisionScene> {
    const scene = yield* CollisionScene.build(this.copy, this.source);
    this.source = undefined;
    return scene;
  }
}

/**
 * Keyed by a world and by its copy. `updateWorld` keeps a world's `bounds` object, so that is a key too: it leads to the
 * latest version, from which the next one is derived.
 */
const slots = new WeakMap<PlanarWorld | Bounds, SceneSlot>();

/** A world is plain data and may have been mutated, so unless it is a private copy it is compared with its copy. */
function getSlot(world: PlanarWorld): SceneSlot {
  const cached = slots.get(world);
  if (cached && (cached.copy === world || isSameWorld(world, cached.copy))) return cached;
  const slot = new SceneSlot(world, cached ?? slots.get(world.bounds));
  for (const key of [world, world.bounds, slot.copy, slot.copy.bounds]) slots.set(key, slot);
  return slot;
}

/** Returns a cached copy of the world's current content; see `cloneWorld`. Passing a copy returns that copy. */
export function getWorldCopy(world: PlanarWorld): PlanarWorld {
  return getSlot(world).copy;
}

/**
 * Returns the scene of the world's current content, shared by all robots and planners. Later mutation of `world` does
 * not affect it.
 */
export function getCollisionScene(world: PlanarWorld): CollisionScene {
  return getSlot(world).scene.get();
}

/** Like `getCollisionScene`, but pausable. All callers share one build, which outlasts a caller's timeout. */
export function getCollisionSceneInSteps(world: PlanarWorld): Steps<CollisionScene> {
  return getSlot(world).scene.getInSteps();
}

/** Makes the scene of `after`, if it is not built yet, an edit of the scene of `before`. */
export function linkScenes(before: PlanarWorld, after: PlanarWorld): void {
  getSlot(after).deriveFrom(getSlot(before));
}

/**
 * Returns a cached value that depends only on the world's zones and layout. It builds no walls and compares no cells.
 * @param create Receives a private copy of the world.
 */
export function getZoneCache<Value>(world: PlanarWorld, key: string, create: (copy: PlanarWorld) => Value): Value {
  const cached = slots.get(world);
  const slot = cached?.hasZonesOf(world) ? cached : getSlot(world);
  return getOrCreate(slot.zoneCaches, key, () => create(slot.copy));
}
