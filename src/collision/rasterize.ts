// Rasterizes any planar world, for the grid and lattice planners.
import { describeNumber, RoadspanError } from '../core/errors.js';
import { checkLimit, LIMITS } from '../core/limits.js';
import { runSteps, type Steps } from '../core/steps.js';
import type { Point } from '../geometry/pose.js';
import { cropValues, getFullWindow, padWindow, type CellWindow } from '../world/cells/cell-window.js';
import { computeDistanceTransform } from '../world/cells/distance-transform.js';
import { getDefaultResolution, getFullRasterWindow, getRasterBounds, isSameResolution } from '../world/cells/raster.js';
import type { OccupancyWorld, PlanarWorld, PolygonWorld } from '../world/world.js';
import { getCollisionScene, type CollisionScene } from './collision-scene.js';
import { WALL_STRIDE } from './walls.js';

/**
 * Returns a map unchanged. Polygons are rasterized conservatively, so a motion within free cells is collision-free. The
 * result is shared, and must not be modified.
 */
export function getRaster(world: PlanarWorld, resolution = getDefaultResolution(world)): OccupancyWorld {
  if (world.kind === 'polygons') {
    const scene = getCollisionScene(world);
    const cache = scene.getCache<{ latest?: OccupancyWorld }>('raster', () => ({}));
    if (cache.latest?.resolution !== resolution) cache.latest = runSteps(rasterizeWorld(world, scene, resolution));
    return cache.latest;
  }
  if (isSameResolution(resolution, world.resolution)) return world;
  const message = `\`resolution\` is ${describeNumber(resolution)}, but a map keeps its own cell size of ${describeNumber(world.resolution, 7)}; leave it out`;
  throw new RoadspanError('invalid-argument', message);
}

/** Returns the `blocked` values of `getRaster` within `window`, without rasterizing the rest. */
export function rasterizeWindow(world: PlanarWorld, resolution: number, window: CellWindow): Uint8Array {
  if (world.kind === 'occupancy') return cropValues(world.blocked, getFullWindow(world), window);
  return runSteps(rasterizeObstacles(world, getCollisionScene(world), resolution, window));
}

/**
 * Returns the distance transform of the world's raster within `window`. Distances up to `range`, in world units, are
 * exact. Larger ones may be underestimated, but exceed `range`.
 */
export function computeWindowDistanceTransform(
  world: PlanarWorld,
  resolution: number,
  window: CellWindow,
  range: number,
): Int32Array {
  // The padded window's edge counts as blocked, so it must be out of range unless it is the map's edge.
  const outer = padWindow(window, Math.ceil(range / resolution), getFullRasterWindow(world, resolution));
  const distances = computeDistanceTransform({ ...outer, blocked: rasterizeWindow(world, resolution, outer) });
  return distances.length === window.width * window.height ? distances : cropValues(distances, outer, window);
}

/** `scene` must be that of `world`. */
export function* rasterizeWorld(world: PolygonWorld, scene: CollisionScene, resolution: number): Steps<OccupancyWorld> {
  const { minX, minY } = world.bounds;
  const fullWindow = getFullRasterWindow(world, resolution);
  const { width, height } = fullWindow;
  checkLimit('cells at this `resolution`', width * height, LIMITS.cells);
  return {
    kind: 'occupancy',
    width,
    height,
    resolution,
    origin: { x: minX, y: minY, theta: 0 },
    blocked: yield* rasterizeObstacles(world, scene, resolution, fullWindow),
    bounds: getRasterBounds(world, resolution),
    yDown: false,
  };
}

/** A window being rasterized. `origin` is the full raster's, so that rounding is the same in any window. */
interface Canvas {
  readonly origin: Point;
  readonly resolution: number;
  readonly window: CellWindow;
  readonly blocked: Uint8Array;
}

function* rasterizeObstacles(
  { bounds: { minX, minY } }: PolygonWorld,
  scene: CollisionScene,
  resolution: number,
  window: CellWindow,
): Steps<Uint8Array> {
  const { width, height } = window;
  const blocked = new Uint8Array(width * height);
  const canvas = { origin: { x: minX, y: minY }, resolution, window, blocked };
  const [left, bottom] = [minX + window.column * resolution, minY + window.row * resolution];
  const padding = resolution + 2 * scene.margin;
  const [right, top] = [left + width * resolution, bottom + height * resolution];
  const end = scene.walls.search(left - padding, bottom - padding, right + padding, top + padding);
  const walls = scene.walls.found.slice(0, end);
  for (let offset = 0; offset < end; offset += WALL_STRIDE) {
    yield* rasterizeWall(canvas, walls.subarray(offset), scene.margin);
  }

  // No wall touches a run of unmarked cells, so one point decides for the whole run.
  for (let row = 0; row < height; row++) {
    const y = minY + (window.row + row + 0.5) * resolution;
    let solid: boolean | undefined;
    for (let column = 0, cell = row * width; column < width; column++, cell++) {
      if (blocked[cell] !== 0) solid = undefined;
      else if ((solid ??= scene.isSolid(minX + (window.column + column + 0.5) * resolution, y))) blocked[cell] = 1;
    }
    yield width;
  }
  return blocked;
}

/** Blocks the cells that a wall or a circle touches, row by row. */
function* rasterizeWall(
  { origin, resolution, window, blocked }: Canvas,
  wall: Float64Array,
  tolerance: number,
): Steps<void> {
  const [ax, bx] = [0, 2].map((offset) => (wall[offset] - origin.x) / resolution);
  const [ay, by] = [1, 3].map((offset) => (wall[offset] - origin.y) / resolution);
  const margin = tolerance / resolution;
  const radius = wall[4] / resolution;
  const lastRow = Math.min(window.row + window.height - 1, Math.max(ay, by) + radius + margin);
  for (let row = Math.max(window.row, Math.floor(Math.min(ay, by) - radius - margin)); row <= lastRow; row++) {
    const [low, high] = [row - margin, row + 1 + margin];
    let xRange = [ax, bx];
    if (radius > 0) {
      const halfChord = Math.sqrt(Math.max(0, radius ** 2 - Math.max(0, low - ay, ay - high) ** 2));
      xRange = [ax - halfChord, ax + halfChord];
    } else if (ay !== by) {
      xRange = [low, high].map((y) => ax + (bx - ax) * Math.min(1, Math.max(0, (y - ay) / (by - ay))));
    }
    const first = Math.max(0, Math.floor(Math.min(...xRange) - margin) - window.column);
    const end = Math.min(window.width, Math.floor(Math.max(...xRange) + margin) + 1 - window.column);
    const rowStart = (row - window.row) * window.width;
    if (first < end) blocked.fill(1, rowStart + first, rowStart + end);
    yield 4;
  }
}
