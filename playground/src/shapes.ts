// Geometry helpers for the user's obstacles, and for the sizes of worlds and robots.
import type { Bounds, Obstacle, PlanarWorld, Point, Robot, Vehicle, Vertex } from 'roadspan';
import { computeVertexBounds } from '../../src/geometry/pose.js';
import { computeObstacleBounds } from '../../src/world/covered-cells.js';

export function createBoxCorners(x0: number, y0: number, x1: number, y1: number): Vertex[] {
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

export function createSquare({ x, y }: Point, halfSide: number): Obstacle {
  return { polygon: createBoxCorners(x - halfSide, y - halfSide, x + halfSide, y + halfSide) };
}

export function getBoundsCenter({ minX, minY, maxX, maxY }: Bounds): Point {
  return { x: (minX + maxX) / 2, y: (minY + maxY) / 2 };
}

export function getObstacleCenter(obstacle: Obstacle): Point {
  return getBoundsCenter(computeObstacleBounds(obstacle));
}

export function moveObstacle(obstacle: Obstacle, { x, y }: Point): Obstacle {
  if ('circle' in obstacle) return { ...obstacle, circle: [x, y] };
  const from = getObstacleCenter(obstacle);
  return { polygon: obstacle.polygon.map(([cornerX, cornerY]) => [cornerX + x - from.x, cornerY + y - from.y]) };
}

export function getWorldExtent({ bounds }: Pick<PlanarWorld, 'bounds'>): number {
  return Math.max(bounds.maxX - bounds.minX, bounds.maxY - bounds.minY);
}

export interface RobotBox {
  readonly length: number;
  readonly width: number;
  /** In the robot frame. */
  readonly center: Point;
}

/** Returns the bounding box of a robot's shape. */
export function computeRobotBox(shape: Robot | Vehicle): RobotBox {
  const { footprint, radius = 0 } = shape as Partial<Vehicle>;
  const box = computeVertexBounds(footprint ?? createBoxCorners(-radius, -radius, radius, radius));
  return { length: box.maxX - box.minX, width: box.maxY - box.minY, center: getBoundsCenter(box) };
}

export function roundToPrecision(value: number, digits = 2): number {
  return Number(value.toPrecision(digits));
}
