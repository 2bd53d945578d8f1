// Exact tests of whether points, line segments and arcs come within a distance of each other.
import { computeNorm } from './pose.js';
import { UNSET_FLOAT } from './unset-float.js';

/** The squared distance from the point p to the segment ab. */
export function computeSquaredDistanceToSegment(
  px: number,
  py: number,
  ax: number,
  ay: number,
  bx: number,
  by: number,
): number {
  const edgeX = bx - ax;
  const edgeY = by - ay;
  const x = px - ax;
  const y = py - ay;
  const along = x * edgeX + y * edgeY;
  if (along <= 0) return x * x + y * y;
  const edgeSquared = edgeX * edgeX + edgeY * edgeY;
  if (along >= edgeSquared) return (px - bx) * (px - bx) + (py - by) * (py - by);
  const across = x * edgeY - y * edgeX;
  return (across * across) / edgeSquared;
}

/**
 * Proximity test between a point's trace, straight or circular, and a segment ab. Callers set fields instead of passing
 * arguments, which avoids boxing nine numbers per call in hot loops.
 *
 * An intersection lost to rounding is always near an endpoint or a tangent, where a `clearance` above the rounding
 * error detects it. With such a clearance there are no false negatives.
 */
export class ContactTest {
  fromX = UNSET_FLOAT;
  fromY = UNSET_FLOAT;
  toX = UNSET_FLOAT;
  toY = UNSET_FLOAT;
  ax = UNSET_FLOAT;
  ay = UNSET_FLOAT;
  bx = UNSET_FLOAT;
  by = UNSET_FLOAT;
  clearance = UNSET_FLOAT;

  setTrace(fromX: number, fromY: number, toX: number, toY: number): void {
    this.fromX = fromX;
    this.fromY = fromY;
    this.toX = toX;
    this.toY = toY;
  }

  setSegment(ax: number, ay: number, bx: number, by: number): void {
    this.ax = ax;
    this.ay = ay;
    this.bx = bx;
    this.by = by;
  }

  /** Returns whether the straight trace comes within `clearance` of the segment. */
  doesLineTouch(): boolean {
    const { fromX, fromY, toX, toY, ax, ay, bx, by } = this;
    const squared = this.clearance * this.clearance;
    const traceX = toX - fromX;
    const traceY = toY - fromY;
    const sideOfA = traceX * (ay - fromY) - traceY * (ax - fromX);
    const sideOfB = traceX * (by - fromY) - traceY * (bx - fromX);
    if (sideOfA * sideOfB > 0) {
      const nearer = Math.min(sideOfA * sideOfA, sideOfB * sideOfB);
      if (nearer > squared * (traceX * traceX + traceY * traceY)) return false;
    } else if (sideOfA !== sideOfB) {
      const fraction = sideOfA / (sideOfA - sideOfB);
      const along = (ax + fraction * (bx - ax) - fromX) * traceX + (ay + fraction * (by - ay) - fromY) * traceY;
      if (along >= 0 && along <= traceX * traceX + traceY * traceY) return true;
    }
    return (
      this.doesEndpointTouch() ||
      computeSquaredDistanceToSegment(ax, ay, fromX, fromY, toX, toY) <= squared ||
      computeSquaredDistanceToSegment(bx, by, fromX, fromY, toX, toY) <= squared
    );
  }

  /** Like `doesLineTouch`, for a counterclockwise arc of less than π about the origin. */
  doesArcTouch(): boolean {
    const { ax, ay, bx, by, clearance } = this;
    const radius = computeNorm(this.fromX, this.fromY);
    const outer = (radius + clearance) * (radius + clearance);
    const inner = radius > clearance ? (radius - clearance) * (radius - clearance) : 0;
    const aSquared = ax * ax + ay * ay;
    const bSquared = bx * bx + by * by;
    if (aSquared < inner && bSquared < inner) return false;
    if (computeSquaredDistanceToSegment(0, 0, ax, ay, bx, by) > outer) return false;

    if (aSquared >= inner && aSquared <= outer && this.isInArcSector(ax, ay)) return true;
    if (bSquared >= inner && bSquared <= outer && this.isInArcSector(bx, by)) return true;
    return this.doesEndpointTouch() || this.doesArcTouchInterior(radius);
  }

  private doesEndpointTouch(): boolean {
    const { ax, ay, bx, by } = this;
    const squared = this.clearance * this.clearance;
    return (
      computeSquaredDistanceToSegment(this.fromX, this.fromY, ax, ay, bx, by) <= squared ||
      computeSquaredDistanceToSegment(this.toX, this.toY, ax, ay, bx, by) <= squared
    );
  }

  /** Tests the segment's intersections with the circle or, if it passes just outside, its closest point. */
  private doesArcTouchInterior(radius: number): boolean {
    const { ax, ay } = this;
    const length = computeNorm(this.bx - ax, this.by - ay);
    if (length === 0) return false;
    const unitX = (this.bx - ax) / length;
    const unitY = (this.by - ay) / length;
    const foot = -(ax * unitX + ay * unitY);
    const height = Math.abs(ax * unitY - ay * unitX);
    const halfChord = height < radius ? Math.sqrt((radius - height) * (radius + height)) : 0;
    const entry = foot - halfChord;
    const exit = foot + halfChord;
    return (
      (entry >= 0 && entry <= length && this.isInArcSector(ax + entry * unitX, ay + entry * unitY)) ||
      (exit >= 0 && exit <= length && this.isInArcSector(ax + exit * unitX, ay + exit * unitY))
    );
  }

  /** Whether the ray from the origin through a point meets the arc. */
  private isInArcSector(x: number, y: number): boolean {
    const { fromX, fromY, toX, toY } = this;
    return fromX * y >= fromY * x && x * toY >= y * toX && x * (fromX + toX) + y * (fromY + toY) >= 0;
  }
}

/** Whether the ray from p toward +x crosses the edge ab. A ray through a shared corner counts exactly one edge. */
export function doesRayCrossEdge(px: number, py: number, ax: number, ay: number, bx: number, by: number): boolean {
  return ay > py !== by > py && px - ax < ((py - ay) * (bx - ax)) / (by - ay);
}

/** Whether a point is inside the polygon x0, y0, x1, y1, …, by the even-odd rule. */
export function isPointInPolygon(vertices: ArrayLike<number>, x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, j = vertices.length - 2; i < vertices.length; j = i, i += 2) {
    if (doesRayCrossEdge(x, y, vertices[j], vertices[j + 1], vertices[i], vertices[i + 1])) inside = !inside;
  }
  return inside;
}
