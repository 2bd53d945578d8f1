// Converts the difference between two versions of a world into walls to remove and walls to add.
import type { Steps } from '../core/steps.js';
import type { Bounds } from '../geometry/pose.js';
import { computeObstacleBounds } from '../world/covered-cells.js';
import { CellBoxAccumulator, forEachDifference, matchObstacles } from '../world/world-diff.js';
import type { Obstacle, OccupancyWorld } from '../world/world.js';
import { MapWalls } from './map-walls.js';
import type { WallRemoval } from './wall-index.js';
import { addObstacleWalls, getObstacleId, getWallBounds, WALL_STRIDE, Walls } from './walls.js';

export interface WallEdit {
  readonly removals: readonly WallRemoval[];
  readonly added: Walls;
  /** Covers every point that has changed between free and solid. */
  readonly changedBounds: readonly Bounds[];
}

/** The obstacles of a scene, with the id that tags the walls of each. */
export interface ObstacleTable {
  readonly obstacles: readonly Obstacle[];
  readonly ids: Float64Array;
  readonly nextId: number;
}

// Worlds are plain data and may have been mutated, so an edit is found by comparison. These are its rates.
const CELLS_COMPARED_PER_UNIT = 256;
const OBSTACLES_COMPARED_PER_UNIT = 4;
const CELLS_COMPARED_PER_STEP = 2 ** 16;
const CHANGED_CELLS_PER_STEP = 2000;
/** If more cells have changed than this count plus this fraction of the map, extracting all walls is faster. */
const MAX_CHANGED_CELLS = 4096;
const MAX_CHANGED_CELL_RATIO = 1 / 64;

/** Returns the edit from `before` to `obstacles`, and the table for the result. */
export function* computeObstacleEdit(
  before: ObstacleTable,
  obstacles: readonly Obstacle[],
): Steps<{ edit: WallEdit; table: ObstacleTable }> {
  const { matches, removed, added } = matchObstacles(before.obstacles, obstacles);
  yield Math.ceil(obstacles.length / OBSTACLES_COMPARED_PER_UNIT);
  let { nextId } = before;
  const ids = new Float64Array(obstacles.length);
  matches.forEach((match, index) => (ids[index] = match < 0 ? nextId++ : before.ids[match]));
  const addedObstacles = added.map((index) => obstacles[index]);
  const walls = new Walls();
  yield* addObstacleWalls(walls, addedObstacles, before.nextId);
  const removals = removed.map((index): WallRemoval => ({
    bounds: computeObstacleBounds(before.obstacles[index]),
    matches: (data, offset) => getObstacleId(data[offset + 5]) === before.ids[index],
  }));
  const changedBounds = [...removals.map(({ bounds }) => bounds), ...addedObstacles.map(computeObstacleBounds)];
  return { edit: { removals, added: walls, changedBounds }, table: { obstacles, ids, nextId } };
}

/**
 * Returns the edit that turns the walls of `before` into exactly those that `extractOccupancyWalls` gives for `after`,
 * or undefined if too many cells differ. Both maps must be private copies with the same layout.
 */
export function* computeMapEdit(before: OccupancyWorld, after: OccupancyWorld): Steps<WallEdit | undefined> {
  const { width, blocked } = after;
  const cells: number[] = [];
  const addCell = (cell: number): void => {
    if ((before.blocked[cell] === 0) !== (blocked[cell] === 0)) cells.push(cell);
  };
  for (let first = 0; first < blocked.length; first += CELLS_COMPARED_PER_STEP) {
    const end = Math.min(blocked.length, first + CELLS_COMPARED_PER_STEP);
    forEachDifference(before.blocked, blocked, addCell, first, end);
    if (cells.length > MAX_CHANGED_CELLS + MAX_CHANGED_CELL_RATIO * blocked.length) return undefined;
    yield Math.ceil((end - first) / CELLS_COMPARED_PER_UNIT);
  }

  const [removed, added] = [new MapWalls(before), new MapWalls(after)];
  const changedCells = new CellBoxAccumulator(after);
  // The positions of the changed cell edges on each grid line. A vertical line has the key ~line.
  const changedEdges = new Map<number, number[]>();
  const addEdge = (isVertical: boolean, line: number, position: number): void => {
    if (removed.getOrientation(isVertical, line, position) === added.getOrientation(isVertical, line, position)) return;
    const key = isVertical ? ~line : line;
    if (!changedEdges.get(key)?.push(position)) changedEdges.set(key, [position]);
  };
  for (let first = 0; first < cells.length; first += CHANGED_CELLS_PER_STEP) {
    const batch = cells.slice(first, first + CHANGED_CELLS_PER_STEP);
    for (const cell of batch) {
      const [column, row] = [cell % width, Math.floor(cell / width)];
      changedCells.add(cell);
      for (let side = 0; side < 2; side++) {
        addEdge(false, row + side, column);
        addEdge(true, column + side, row);
      }
    }
    yield batch.length;
  }
  for (const [key, positions] of changedEdges) {
    yield extractChangedRuns(removed, added, key < 0, key < 0 ? ~key : key, positions);
  }
  const { data, count } = removed.walls;
  const removals = Array.from({ length: count }, (_, wall) => createExactRemoval(data, WALL_STRIDE * wall));
  return { removals, added: added.walls, changedBounds: changedCells.toWorldBounds() };
}

/** Adds the runs of one grid line that contain or border `positions`, in both maps. Returns the work done. */
function extractChangedRuns(
  removed: MapWalls,
  added: MapWalls,
  isVertical: boolean,
  line: number,
  positions: number[],
): number {
  const isInsideRun = (position: number): boolean =>
    removed.isInsideRun(isVertical, line, position) || added.isInsideRun(isVertical, line, position);
  let edgeCount = 0;
  let end = 0;
  for (const position of positions.sort((a, b) => a - b)) {
    if (position < end) continue;
    let first = position;
    while (isInsideRun(first)) first--;
    for (end = position + 1; isInsideRun(end);) end++;
    removed.addRuns(isVertical, line, first, end);
    added.addRuns(isVertical, line, first, end);
    edgeCount += end - first;
  }
  return positions.length + (edgeCount >> 1);
}

function createExactRemoval(removed: Float64Array, first: number): WallRemoval {
  return {
    bounds: getWallBounds(removed, first),
    matches: (walls, offset) => [0, 1, 2, 3].every((field) => walls[offset + field] === removed[first + field]),
  };
}
