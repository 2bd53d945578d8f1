// The walls of a scene in their index: extracted from a world, or edited from an earlier version's.
import type { Steps } from '../core/steps.js';
import { EMPTY_BOUNDS, mergeBounds } from '../geometry/bounds.js';
import { computeNorm, type Bounds } from '../geometry/pose.js';
import { computeObstacleBounds } from '../world/covered-cells.js';
import type { Obstacle, OccupancyWorld, PlanarWorld, PolygonWorld } from '../world/world.js';
import { checkMapWallCount, extractOccupancyWalls } from './map-walls.js';
import { computeMapEdit, computeObstacleEdit, type ObstacleTable } from './wall-edits.js';
import { WallIndex } from './wall-index.js';
import { addBoundaryWalls, addObstacleWalls, Walls } from './walls.js';

export interface SceneGeometry {
  /** A private copy. */
  readonly world: PlanarWorld;
  readonly walls: WallIndex;
  /** The polygons and circles among `walls`. A map has none of its own. */
  readonly table: ObstacleTable;
  /** A box that holds all free space. */
  readonly freeBounds: Bounds;
  /** The bounding box of the obstacles that are in `walls` but not in `world`, if there are any. */
  readonly overlayBounds?: Bounds;
}

export interface EditedGeometry extends SceneGeometry {
  /** Covers every point that has changed between free and solid. */
  readonly changedBounds: readonly Bounds[];
}

/** Returns the distance that counts as contact. It is far above the rounding error of the checks. */
export function computeContactTolerance({ bounds: { minX, minY, maxX, maxY } }: PlanarWorld): number {
  return 1e-9 * computeNorm(maxX - minX, maxY - minY) + 16 * Number.EPSILON * Math.max(-minX, -minY, maxX, maxY);
}

export function* extractWalls(world: PlanarWorld): Steps<Walls> {
  if (world.kind === 'occupancy') return yield* extractOccupancyWalls(world);
  const walls = new Walls();
  yield* addObstacleWalls(walls, listObstacles(world), 0);
  // The padding lets a robot touch the bounds.
  addBoundaryWalls(walls, world, 2 * computeContactTolerance(world));
  return walls;
}

export function* buildGeometry(world: PlanarWorld): Steps<SceneGeometry> {
  const walls = yield* WallIndex.build(yield* extractWalls(world));
  const obstacles = world.kind === 'polygons' ? listObstacles(world) : [];
  const ids = new Float64Array(obstacles.length).map((_, index) => index);
  const table = { obstacles, ids, nextId: obstacles.length };
  return { world, walls, table, freeBounds: yield* computeFreeBounds(world, walls) };
}

/**
 * Returns the same walls as `buildGeometry(world)`, by removing and inserting those that differ from `source`.
 * @param world Must have the layout of `source.world`.
 * @returns Undefined if so much of a map differs that `buildGeometry` is faster.
 */
export function* editGeometry(source: SceneGeometry, world: PlanarWorld): Steps<EditedGeometry | undefined> {
  const { edit, table } =
    world.kind === 'polygons'
      ? yield* computeObstacleEdit(source.table, listObstacles(world))
      : { edit: yield* computeMapEdit(source.world as OccupancyWorld, world), table: source.table };
  if (edit === undefined) return undefined;
  const walls = yield* source.walls.edit(edit.removals, edit.added);
  if (world.kind === 'occupancy') checkMapWallCount(walls.count);
  const freeBounds = yield* computeFreeBounds(world, walls);
  return { world, walls, table, freeBounds, changedBounds: edit.changedBounds };
}

/** Inserts the walls of `obstacles`, and leaves `world` and `freeBounds` as they are. */
export function* overlayObstacles(source: SceneGeometry, obstacles: readonly Obstacle[]): Steps<EditedGeometry> {
  const { nextId } = source.table;
  const added = new Walls();
  yield* addObstacleWalls(added, obstacles, nextId);
  const changedBounds = obstacles.map(computeObstacleBounds);
  return {
    ...source,
    walls: yield* source.walls.edit([], added),
    table: { ...source.table, nextId: nextId + obstacles.length },
    overlayBounds: changedBounds.reduce(mergeBounds, source.overlayBounds ?? EMPTY_BOUNDS),
    changedBounds,
  };
}

function listObstacles(world: PolygonWorld): Obstacle[] {
  return world.obstacles.concat(world.keepouts ?? []);
}

function* computeFreeBounds(world: PlanarWorld, walls: WallIndex): Steps<Bounds> {
  return world.kind === 'occupancy' && walls.count > 0 ? yield* walls.computeBounds() : world.bounds;
}
