// The boundary of a world's free space, in one form for polygons, circles and occupancy maps.
import type { Steps } from '../core/steps.js';
import { inflateBounds } from '../geometry/bounds.js';
import type { Bounds, Vertex } from '../geometry/pose.js';
import { ensureCapacity } from '../structures/arrays.js';
import { getWorldOutline, type Obstacle, type PolygonWorld } from '../world/world.js';

/**
 * Numbers per wall: ax, ay, bx, by, a radius and a ring id. A circle is a wall with both endpoints at its center. A ring
 * id is the obstacle's id times `MAX_RINGS`, plus 0 for its outline or the number of a hole from 1.
 */
export const WALL_STRIDE = 6;
/** The ring id of a map's walls and of the world's boundary. */
export const NO_RING = -1;
/** Per obstacle. `LIMITS.vertices` allows fewer. */
const MAX_RINGS = 2 ** 20;

/** Walls form closed loops, so every wall's end b is some wall's end a. Collision checks rely on that. */
export class Walls {
  count = 0;
  data = new Float64Array(0);

  add(ax: number, ay: number, bx: number, by: number, radius: number, ring: number): void {
    const offset = WALL_STRIDE * this.count++;
    const data = (this.data = ensureCapacity(this.data, offset + WALL_STRIDE));
    data[offset] = ax;
    data[offset + 1] = ay;
    data[offset + 2] = bx;
    data[offset + 3] = by;
    data[offset + 4] = radius;
    data[offset + 5] = ring;
  }

  addCopy(walls: Float64Array, offset: number): void {
    this.add(
      walls[offset],
      walls[offset + 1],
      walls[offset + 2],
      walls[offset + 3],
      walls[offset + 4],
      walls[offset + 5],
    );
  }

  addRing(corners: readonly Vertex[], ring: number): void {
    corners.forEach(([x, y], index) => this.add(x, y, ...corners[(index + 1) % corners.length], 0, ring));
  }
}

export function getObstacleId(ring: number): number {
  return Math.floor(ring / MAX_RINGS);
}

export function getWallBounds(walls: Float64Array, offset: number): Bounds {
  const radius = walls[offset + 4];
  return {
    minX: Math.min(walls[offset], walls[offset + 2]) - radius,
    minY: Math.min(walls[offset + 1], walls[offset + 3]) - radius,
    maxX: Math.max(walls[offset], walls[offset + 2]) + radius,
    maxY: Math.max(walls[offset + 1], walls[offset + 3]) + radius,
  };
}

/** Returns a copy of `walls` in lexicographic order of their coordinates. */
export function sortWalls(walls: Float64Array): Float64Array {
  const offsets = Array.from({ length: walls.length / WALL_STRIDE }, (_, wall) => WALL_STRIDE * wall);
  offsets.sort((a, b) => {
    let field = 0;
    while (field < 4 && walls[a + field] === walls[b + field]) field++;
    return walls[a + field] - walls[b + field];
  });
  const sorted = new Walls();
  for (const offset of offsets) sorted.addCopy(walls, offset);
  return sorted.data.subarray(0, walls.length);
}

/** The rings that a ray has crossed an odd number of times, which are those that enclose its origin. */
export class RingParity {
  private rings = new Float64Array(16);
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  addCrossing(ring: number): void {
    let index = this.count - 1;
    while (index >= 0 && this.rings[index] !== ring) index--;
    if (index >= 0) this.rings[index] = this.rings[--this.count];
    else (this.rings = ensureCapacity(this.rings, this.count + 1))[this.count++] = ring;
  }

  /** Whether some obstacle's outline encloses the origin, and none of its holes does. */
  isInsideObstacle(): boolean {
    const { rings, count } = this;
    for (let index = 0; index < count; index++) {
      const outline = rings[index];
      if (outline % MAX_RINGS !== 0) continue;
      let other = 0;
      while (other < count && !(rings[other] > outline && rings[other] < outline + MAX_RINGS)) other++;
      if (other === count) return true;
    }
    return false;
  }
}

/** Adds the walls of `obstacles`, whose ids count up from `firstId`. */
export function* addObstacleWalls(walls: Walls, obstacles: readonly Obstacle[], firstId: number): Steps<void> {
  for (const [index, obstacle] of obstacles.entries()) {
    if (!('polygon' in obstacle)) continue;
    let ring = (firstId + index) * MAX_RINGS;
    for (const corners of [obstacle.polygon, ...(obstacle.holes ?? [])]) {
      walls.addRing(corners, ring++);
      yield corners.length;
    }
  }
  for (const [index, obstacle] of obstacles.entries()) {
    if (!('circle' in obstacle)) continue;
    walls.add(...obstacle.circle, ...obstacle.circle, obstacle.radius, (firstId + index) * MAX_RINGS);
    yield 1;
  }
}

/** Adds the world's bounds, expanded by `padding`. */
export function addBoundaryWalls(walls: Walls, world: PolygonWorld, padding: number): void {
  walls.addRing(getWorldOutline({ ...world, bounds: inflateBounds(world.bounds, padding) }), NO_RING);
}
