// The oracle's model of a planar world: a flat list of walls, and a containment test.
import type { Bounds, Obstacle, OccupancyWorld, PlanarWorld, Point, Vertex } from '../../../src/index.js';
import { transformPoint } from './kinematics.js';

export interface ObstacleSet {
  /** Positions are relative to this point, to preserve precision far from the world origin. */
  readonly zero: Point;
  /** Five numbers per wall (a capsule): two endpoints and a radius. A circle has both endpoints at its center. */
  readonly walls: Float64Array;
  /** Whether a point is in a polygon or a blocked cell, or out of bounds. If absent, only walls collide. */
  readonly isSolid?: (x: number, y: number) => boolean;
}

export function createObstacleSet(world: PlanarWorld): ObstacleSet {
  return world.kind === 'occupancy'
    ? createMapObstacleSet(world)
    : createShapeObstacleSet([...world.obstacles, ...(world.keepouts ?? [])], world.bounds);
}

/**
 * Returns the obstacles that paths are checked against. A robot may touch a polygon world's bounds, but not an
 * obstacle.
 */
export function createAllowedRegion(world: PlanarWorld): ObstacleSet {
  return createObstacleSet(world.kind === 'polygons' ? { ...world, bounds: padBounds(world.bounds) } : world);
}

/** Expands the bounds by twice the documented contact tolerance. */
export function padBounds({ minX, minY, maxX, maxY }: Bounds): Bounds {
  const farthest = Math.max(-minX, -minY, maxX, maxY);
  const padding = 2 * (1e-9 * Math.hypot(maxX - minX, maxY - minY) + 16 * Number.EPSILON * farthest);
  return { minX: minX - padding, minY: minY - padding, maxX: maxX + padding, maxY: maxY + padding };
}

/** Without `bounds` the plane is unbounded. */
export function createShapeObstacleSet(obstacles: readonly Obstacle[], bounds?: Bounds): ObstacleSet {
  const first = obstacles.map((shape) => ('circle' in shape ? shape.circle : shape.polygon[0]))[0] ?? [0, 0];
  const zero = bounds ? { x: bounds.minX, y: bounds.minY } : { x: first[0], y: first[1] };
  const toLocalFrame = ([x, y]: Vertex): Vertex => [x - zero.x, y - zero.y];
  const polygons = obstacles.flatMap((shape) =>
    'polygon' in shape ? [[shape.polygon, ...(shape.holes ?? [])].map((ring) => ring.map(toLocalFrame))] : [],
  );
  const outline = bounds && getCorners(bounds).map(toLocalFrame);
  const walls = [...polygons.flat(), outline ?? []].flatMap((ring) =>
    ring.flatMap((corner, i) => [...corner, ...ring[(i + 1) % ring.length], 0]),
  );
  for (const shape of obstacles) {
    if ('circle' in shape) walls.push(...toLocalFrame(shape.circle), ...toLocalFrame(shape.circle), shape.radius);
  }
  const isSolid = (x: number, y: number): boolean =>
    (outline !== undefined && !isInsideRing(outline, x, y)) ||
    polygons.some((rings) => rings.every((ring, i) => isInsideRing(ring, x, y) === (i === 0)));
  return { zero, walls: Float64Array.from(walls), isSolid };
}

function getCorners({ minX, minY, maxX, maxY }: Bounds): Vertex[] {
  return [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
  ];
}

function createMapObstacleSet({ origin, resolution, width, height, blocked }: OccupancyWorld): ObstacleSet {
  const isBlocked = (column: number, row: number): boolean =>
    column < 0 || row < 0 || column >= width || row >= height || blocked[row * width + column] !== 0;
  const getCorner = (column: number, row: number): number[] => {
    const { x, y } = transformPoint({ x: 0, y: 0, theta: origin.theta }, column * resolution, row * resolution);
    return [x, y];
  };
  const walls: number[] = [];
  for (let row = 0; row <= height; row++) {
    for (let column = 0; column <= width; column++) {
      const here = isBlocked(column, row);
      if (here !== isBlocked(column - 1, row)) walls.push(...getCorner(column, row), ...getCorner(column, row + 1), 0);
      if (here !== isBlocked(column, row - 1)) walls.push(...getCorner(column, row), ...getCorner(column + 1, row), 0);
    }
  }
  const isSolid = (x: number, y: number): boolean => {
    const inMap = transformPoint({ x: 0, y: 0, theta: -origin.theta }, x, y);
    return isBlocked(Math.floor(inMap.x / resolution), Math.floor(inMap.y / resolution));
  };
  return { zero: origin, walls: Float64Array.from(walls), isSolid };
}

/** Point-in-polygon test by ray casting toward +x. */
export function isInsideRing(ring: readonly Vertex[], x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
    const a = ring[i];
    const b = ring[j];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0])) inside = !inside;
  }
  return inside;
}
