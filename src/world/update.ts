// Immutable world updates.
import { describeNumber } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import { createIntegerValidator } from '../core/options.js';
import { doBoundsOverlap } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';
import { computeCellBoxBounds, type CellBox } from './cell-box.js';
import { diffObstacles } from './world-diff.js';
import { pasteValues, getFullWindow } from './cells/cell-window.js';
import { computeObstacleBounds, findCoveredCells } from './covered-cells.js';
import { Entry } from './entry.js';
import { OBSTACLE, readBlocked, readCosts } from './occupancy-world.js';
import { readObstacles, readZones, ZONE_KEYS } from './polygon-world.js';
import { readCorners } from './spec.js';
import { isSameObstacle } from './world-copy.js';
import {
  checkPlanarWorld,
  type Obstacle,
  type OccupancyWorld,
  type PlanarWorld,
  type PolygonWorld,
  type Zones,
} from './world.js';
import { getKeepoutRuns } from './zones/keepout-cells.js';

/** A rectangle of a map, counted in cells. Its values go row after row, or are one value for all. */
export interface CellPatch extends CellBox {
  /** 0 or `false` is free, 2 is unknown space, and any other number is an obstacle. */
  readonly blocked?: ArrayLike<number | boolean> | number | boolean;
  /** From 0 to 252. */
  readonly costs?: ArrayLike<number> | number;
}

/** `keepouts` or `speedZones` replaces the world's list. No other edit clears a zone. */
export interface WorldUpdate extends Zones {
  /** On a map, an obstacle blocks every cell that it covers a part of. */
  readonly add?: readonly Obstacle[];
  /**
   * Obstacles equal to these are removed first. On a map they must have been added, and the original cells are
   * restored.
   */
  readonly remove?: readonly Obstacle[];
  /** New values for the map's own cells. Added obstacles stay on top of them. */
  readonly cells?: CellPatch | readonly CellPatch[];
}

/**
 * Applies edits to a copy of `world`.
 * @returns The new world, to pass to `planner.updated`. `world` is unchanged.
 * @throws RoadspanError if an edit is invalid or out of bounds, or removes an obstacle that is absent.
 */
export function updateWorld<World extends PlanarWorld>(world: World, update: WorldUpdate): World {
  checkPlanarWorld(world);
  const edits = Entry.createRoot(update, { name: 'the update' });
  edits.validateKeys(['add', 'remove', 'cells', ...ZONE_KEYS]);
  const { zoned, changed } = applyZoneEdits(world, edits);
  const next =
    zoned.kind === 'polygons' ? updatePolygonWorld(zoned, edits) : updateOccupancyWorld(zoned, world.keepouts, edits);
  return { ...next, changed: [...next.changed!, ...changed] } as PlanarWorld as World;
}

/** Does not modify a map's cells. */
function applyZoneEdits(world: PlanarWorld, edits: Entry): { zoned: PlanarWorld; changed: Bounds[] } {
  const newZones = readZones(edits);
  const zoned = { ...world, ...newZones };
  const changed: Bounds[] = [];
  for (const key of ['keepouts', 'speedZones'] as const) {
    if (edits.get(key).value === undefined) continue;
    const [old, zones] = [world[key] ?? [], newZones[key] ?? []];
    zones.forEach((zone, index) => {
      if (
        doBoundsOverlap(computeObstacleBounds(zone), world.bounds) ||
        old.some((other) => isSameObstacle(zone, other))
      )
        return;
      edits.get(key).get(index).throwInvalid(formatOutOfBoundsError(world));
    });
    if (zones.length === 0) delete zoned[key];
    changed.push(...diffObstacles(old, zones).flat());
  }
  return { zoned, changed };
}

function updatePolygonWorld(world: PolygonWorld, edits: Entry): PolygonWorld {
  edits.get('cells').readOptional((cells) => cells.throwInvalid('is for a map, but this world is made of polygons'));
  const isInWorld = (obstacle: Obstacle): boolean => doBoundsOverlap(computeObstacleBounds(obstacle), world.bounds);
  return { ...world, ...applyObstacleEdits(world, world.obstacles, edits, isInWorld) };
}

/** `oldKeepouts` are those already rasterized into `world.blocked`. */
function updateOccupancyWorld(world: OccupancyWorld, oldKeepouts: Zones['keepouts'], edits: Entry): OccupancyWorld {
  const { added = [], mapped: baseCells = world.blocked, ...map } = world;
  const isOnMap = (obstacle: Obstacle): boolean => findCoveredCells(map, obstacle).length > 0;
  const { obstacles, changed } = applyObstacleEdits(world, added, edits, isOnMap);

  // Starting from `blocked` keeps whatever has been written into it.
  const mapped = new Uint8Array(world.blocked);
  for (const obstacle of added) for (const cell of findCoveredCells(map, obstacle)) mapped[cell] = baseCells[cell];
  for (const [first, end] of getKeepoutRuns(map, oldKeepouts)) mapped.set(baseCells.subarray(first, end), first);
  let costs = world.costs && new Uint8Array(world.costs);
  for (const patch of readPatches(edits.get('cells'))) {
    const box = readBox(patch, map);
    patch
      .get('blocked')
      .readOptional((values) =>
        pasteValues(readBlocked(values, box.width, box.height, true), box, mapped, getFullWindow(map)),
      );
    patch
      .get('costs')
      .readOptional((values) =>
        pasteValues(
          readCosts(values, box.width, box.height, true),
          box,
          (costs ??= new Uint8Array(mapped.length)),
          getFullWindow(map),
        ),
      );
    changed.push(computeCellBoxBounds(map, box));
  }
  const edited = { ...map, ...(costs && { costs }), changed };
  if (obstacles.length === 0 && !map.keepouts?.length) return { ...edited, blocked: mapped };
  const blocked = mapped.slice();
  for (const obstacle of obstacles) for (const cell of findCoveredCells(map, obstacle)) blocked[cell] = OBSTACLE;
  for (const run of getKeepoutRuns(map, map.keepouts)) blocked.fill(OBSTACLE, ...run);
  return { ...edited, blocked, ...(obstacles.length > 0 && { added: obstacles }), mapped };
}

function applyObstacleEdits(
  world: PlanarWorld,
  existing: readonly Obstacle[],
  edits: Entry,
  isInWorld: (obstacle: Obstacle) => boolean,
): { obstacles: Obstacle[]; changed: Bounds[] } {
  // Outlines are not validated on removal, since a saved world may contain an invalid one.
  const removed = edits.get('remove').readOptional((list) => readObstacles(list, readCorners)) ?? [];
  const added = edits.get('add').readOptional(readObstacles) ?? [];
  const obstacles = [...existing];
  removed.forEach((obstacle, index) => {
    const matchIndex = obstacles.findLastIndex((other) => isSameObstacle(obstacle, other));
    if (matchIndex < 0) edits.get('remove').get(index).throwInvalid(formatNotFoundError(world));
    obstacles.splice(matchIndex, 1);
  });
  added.forEach((obstacle, index) => {
    if (!isInWorld(obstacle)) edits.get('add').get(index).throwInvalid(formatOutOfBoundsError(world));
    obstacles.push(obstacle);
  });
  checkLimit(
    'corners and circles',
    obstacles.reduce((sum, each) => sum + countVertices(each), 0),
    LIMITS.vertices,
  );
  return { obstacles, changed: [...removed, ...added].map(computeObstacleBounds) };
}

function countVertices(obstacle: Obstacle): number {
  return 'circle' in obstacle
    ? 1
    : (obstacle.holes ?? []).reduce((sum, hole) => sum + hole.length, obstacle.polygon.length);
}

function formatNotFoundError({ kind }: PlanarWorld): string {
  return kind === 'polygons'
    ? "equals none of the world's obstacles; give it with the same numbers in the same order"
    : "equals none of the obstacles that were added to this map; to clear the map's own cells, use `cells`";
}

function formatOutOfBoundsError({ bounds: { minX, minY, maxX, maxY } }: PlanarWorld): string {
  const [x, y] = [
    [minX, maxX],
    [minY, maxY],
  ].map((range) => range.map((end) => describeNumber(end)).join(' to '));
  return `is outside the world, which lies within x ${x} and y ${y}; check its units and the map's origin`;
}

function readPatches(cells: Entry): Entry[] {
  if (cells.value === undefined) return [];
  return Array.isArray(cells.value) ? cells.mapItems('a list of patches', (patch) => patch) : [cells];
}

function readBox(patch: Entry, map: Pick<OccupancyWorld, 'width' | 'height'>): CellBox {
  patch.validateKeys(['column', 'row', 'width', 'height', 'blocked', 'costs']);
  const [column, row] = ['column', 'row'].map((key) =>
    patch.get(key).validate(createIntegerValidator(-LIMITS.cells, LIMITS.cells)),
  );
  const [width, height] = ['width', 'height'].map((key) =>
    patch.get(key).validate(createIntegerValidator(1, LIMITS.cells)),
  );
  if (column < 0 || row < 0 || column + width > map.width || row + height > map.height) {
    const cellRange = `columns ${column} to ${column + width - 1} and rows ${row} to ${row + height - 1}`;
    patch.throwInvalid(`covers ${cellRange}, and so reaches outside the map of ${map.width} × ${map.height} cells`);
  }
  if (patch.get('blocked').value === undefined && patch.get('costs').value === undefined) {
    patch.throwInvalid('needs "blocked" or "costs"');
  }
  return { column, row, width, height };
}
