// Axis-aligned bounding boxes.
import { computeNorm, type Bounds } from './pose.js';

/** Overlaps nothing, and is the identity of `mergeBounds`. */
export const EMPTY_BOUNDS: Bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };

export function inflateBounds({ minX, minY, maxX, maxY }: Bounds, margin: number): Bounds {
  return { minX: minX - margin, minY: minY - margin, maxX: maxX + margin, maxY: maxY + margin };
}

/** Boxes that only touch count as overlapping. */
export function doBoundsOverlap(a: Bounds, b: Bounds): boolean {
  return a.minX <= b.maxX && b.minX <= a.maxX && a.minY <= b.maxY && b.minY <= a.maxY;
}

export function mergeBounds(a: Bounds, b: Bounds): Bounds {
  return {
    minX: Math.min(a.minX, b.minX),
    minY: Math.min(a.minY, b.minY),
    maxX: Math.max(a.maxX, b.maxX),
    maxY: Math.max(a.maxY, b.maxY),
  };
}

export function computeBoundsArea({ minX, minY, maxX, maxY }: Bounds): number {
  return (maxX - minX) * (maxY - minY);
}

/** 0 for a point inside. */
export function computeDistanceToBox({ minX, minY, maxX, maxY }: Bounds, x: number, y: number): number {
  return computeNorm(Math.max(0, minX - x, x - maxX), Math.max(0, minY - y, y - maxY));
}
