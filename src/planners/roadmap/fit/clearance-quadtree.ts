// Finds open regions and narrow passages with a quadtree that is refined near walls.
import { computeNorm, type Bounds, type Point } from '../../../geometry/pose.js';
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import type { CollisionScene } from '../../../collision/collision-scene.js';
import { WALL_STRIDE } from '../../../collision/walls.js';

/** A free position with its clearance. */
export interface ClearancePoint extends Point {
  /** The distance to the nearest wall. */
  readonly clearance: number;
  /** The direction along that wall. */
  readonly theta: number;
}

export interface QuadtreeCell extends ClearancePoint {
  readonly side: number;
}

export interface FreeSpaceAnalysis {
  /** The cells that cover the free space. (x, y) is a cell's center. */
  readonly cells: QuadtreeCell[];
  /** Points midway between two walls that face each other, where those are nearest. A third wall may be nearer. */
  readonly passages: ClearancePoint[];
}

/**
 * Subdivides `region` down to about `minCellSize`. `onProgress` periodically receives the processed area. If
 * `wallBounds` is set, only walls that intersect it are considered.
 */
export function analyzeFreeSpace(
  scene: CollisionScene,
  minCellSize: number,
  onProgress: (area: number) => void,
  region = scene.freeBounds,
  wallBounds?: Bounds,
): FreeSpaceAnalysis {
  const walls = scene.listWalls(wallBounds);
  const analysis: FreeSpaceAnalysis = { cells: [], passages: [] };
  let processedArea = 0;
  const distances = new Float64Array(walls.length / WALL_STRIDE);
  // The vector from the point of the last `measureWallDistance` call to the nearest point of its wall.
  const toWall = { x: UNSET_FLOAT, y: UNSET_FLOAT };

  function measureWallDistance(wall: number, x: number, y: number): number {
    const offset = WALL_STRIDE * wall;
    const alongX = walls[offset + 2] - walls[offset];
    const alongY = walls[offset + 3] - walls[offset + 1];
    const projection =
      ((x - walls[offset]) * alongX + (y - walls[offset + 1]) * alongY) / (alongX * alongX + alongY * alongY);
    // A circle has zero length, so its projection is NaN.
    const clamped = projection > 0 ? Math.min(1, projection) : 0;
    const dx = walls[offset] + clamped * alongX - x;
    const dy = walls[offset + 1] + clamped * alongY - y;
    const centerDistance = computeNorm(dx, dy);
    const boundaryScale = 1 - walls[offset + 4] / centerDistance || 0;
    toWall.x = dx * boundaryScale;
    toWall.y = dy * boundaryScale;
    return centerDistance - walls[offset + 4];
  }

  /** `candidates` holds the nearest wall of every point in the square. */
  function visitCell(x: number, y: number, side: number, candidates: readonly number[]): void {
    let nearest = candidates[0];
    let clearance = Infinity;
    for (const wall of candidates) {
      distances[wall] = measureWallDistance(wall, x, y);
      if (distances[wall] < clearance) clearance = distances[(nearest = wall)];
    }
    const near: number[] = [];
    for (const wall of candidates) if (distances[wall] <= clearance + Math.SQRT2 * side) near.push(wall);
    if (side > minCellSize && Math.abs(clearance) < side) {
      for (let quarter = 0; quarter < 4; quarter++) {
        visitCell(x + ((quarter & 1) - 0.5) * (side / 2), y + ((quarter >> 1) - 0.5) * (side / 2), side / 2, near);
      }
      return;
    }
    processedArea += side * side;
    if (clearance > 0 && !scene.isSolid(x, y)) recordCell(x, y, side, nearest, near);
  }

  function recordCell(x: number, y: number, side: number, nearest: number, near: readonly number[]): void {
    if (analysis.cells.length % 4096 === 0) onProgress(processedArea);
    const clearance = measureWallDistance(nearest, x, y);
    const { x: dx, y: dy } = toWall;
    analysis.cells.push({ x, y, side, clearance, theta: Math.atan2(dx, -dy) });

    let facing = nearest;
    let minCosine = 0.5;
    for (const wall of near) {
      const distance = measureWallDistance(wall, x, y);
      const cosine = (dx * toWall.x + dy * toWall.y) / (distance * clearance);
      if (cosine >= minCosine) continue;
      minCosine = cosine;
      facing = wall;
    }
    if (facing === nearest) return;
    let passage = findPassage(nearest, facing, x, y);
    // The wall that faces most squarely may lie just behind the one that bounds the gap, as beside a door's jamb.
    for (const wall of near) {
      if (measureWallDistance(wall, passage.x, passage.y) > 0.999 * passage.clearance) continue;
      if (toWall.x * Math.sin(passage.theta) > toWall.y * Math.cos(passage.theta)) facing = wall;
      else nearest = wall;
      passage = findPassage(nearest, facing, x, y);
    }
    analysis.passages.push(passage);
  }

  /** Alternating projection onto the two walls converges to their closest points. */
  function findPassage(one: number, other: number, x: number, y: number): ClearancePoint {
    let width = 0;
    for (let step = 0; step < 4; step++) {
      width = measureWallDistance(step % 2 === 0 ? one : other, x, y);
      x += toWall.x;
      y += toWall.y;
    }
    return { x: x - toWall.x / 2, y: y - toWall.y / 2, clearance: width / 2, theta: Math.atan2(toWall.x, -toWall.y) };
  }

  const { minX, minY, maxX, maxY } = region;
  const relevantWalls = [...distances.keys()];
  if (relevantWalls.length > 0)
    visitCell((minX + maxX) / 2, (minY + maxY) / 2, Math.max(maxX - minX, maxY - minY), relevantWalls);
  return analysis;
}
