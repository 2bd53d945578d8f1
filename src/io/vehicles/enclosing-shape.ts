// A robot shape that contains several others.
import { isPointInPolygon, computeSquaredDistanceToSegment } from '../../geometry/contact.js';
import { computeNorm, TWO_PI, type Vertex } from '../../geometry/pose.js';
import type { Robot } from '../../robot/robot.js';

const EPSILON = 1e-9;
/** The polygon that circumscribes a disc has this many vertices, and exceeds its radius by at most 0.5%. */
const DISC_VERTEX_COUNT = 32;

type Edge = readonly [start: Vertex, end: Vertex];

/** Returns the first of `shapes` that contains all the others. If none does, returns their convex hull. */
export function computeEnclosingShape(shapes: readonly Robot[]): Robot {
  const largest = shapes.reduce((outer, shape) => (containsShape(outer, shape) ? outer : shape));
  if (shapes.every((shape) => containsShape(largest, shape))) return largest;
  return { footprint: computeConvexHull(shapes.flatMap(toPolygon)) };
}

/** Returns the distance from the robot's origin to the nearest edge, or 0 if the origin is outside the shape. */
export function computeInscribedRadius(shape: Robot): number {
  if ('radius' in shape) return shape.radius;
  return isPointInPolygon(shape.footprint.flat(), 0, 0)
    ? computeBoundaryDistance(listEdges(shape.footprint), [0, 0])
    : 0;
}

export function containsShape(outer: Robot, inner: Robot): boolean {
  if (outer === inner) return true;
  if ('radius' in inner) return inner.radius <= computeInscribedRadius(outer) + EPSILON;
  if ('radius' in outer) return inner.footprint.every(([x, y]) => computeNorm(x, y) <= outer.radius + EPSILON);
  const coordinates = outer.footprint.flat();
  const outerEdges = listEdges(outer.footprint);
  const containsPoint = (point: Vertex): boolean =>
    isPointInPolygon(coordinates, ...point) || computeBoundaryDistance(outerEdges, point) <= EPSILON;
  // An edge can leave `outer` only where it intersects the boundary, so one point between intersections decides.
  return listEdges(inner.footprint).every((edge) => {
    const [[x0, y0], [x1, y1]] = edge;
    const fractions = [0, 1, ...outerEdges.flatMap((other) => findIntersection(edge, other) ?? [])];
    return fractions
      .sort((a, b) => a - b)
      .slice(1)
      .map((fraction, index) => (fraction + fractions[index]) / 2)
      .every((t) => containsPoint([x0 + t * (x1 - x0), y0 + t * (y1 - y0)]));
  });
}

/** Returns the fraction of `edge` at which it intersects `other`, or undefined if they are disjoint or parallel. */
function findIntersection([start, end]: Edge, other: Edge): number | undefined {
  const [startSide, endSide] = [computeCross(...other, start), computeCross(...other, end)];
  if (startSide * endSide >= 0) return undefined;
  const otherSides = computeCross(start, end, other[0]) * computeCross(start, end, other[1]);
  return otherSides > EPSILON ? undefined : startSide / (startSide - endSide);
}

/** Andrew's monotone chain. The result is counterclockwise. */
export function computeConvexHull(points: readonly Vertex[]): Vertex[] {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const buildChain = (vertices: readonly Vertex[]): Vertex[] => {
    const chain: Vertex[] = [];
    for (const vertex of vertices) {
      while (chain.length >= 2 && computeCross(chain.at(-2)!, chain.at(-1)!, vertex) <= 0) chain.pop();
      chain.push(vertex);
    }
    return chain.slice(0, -1);
  };
  return [...buildChain(sorted), ...buildChain(sorted.reverse())];
}

/** Moves each vertex outward by `distance` along each axis. The result may intersect itself. */
export function expandPolygon(polygon: readonly Vertex[], distance: number): Vertex[] {
  const orientation = Math.sign(listEdges(polygon).reduce((sum, edge) => sum + computeCross(...edge, [0, 0]), 0));
  return polygon.map(([x, y], index) => {
    const [previous, next] = [polygon.at(index - 1)!, polygon[(index + 1) % polygon.length]];
    const [normalX, normalY] = [next[1] - previous[1], previous[0] - next[0]].map(
      (value) => orientation * Math.sign(value),
    );
    return [x + normalX * distance, y + normalY * distance];
  });
}

function toPolygon(shape: Robot): readonly Vertex[] {
  if ('footprint' in shape) return shape.footprint;
  const step = TWO_PI / DISC_VERTEX_COUNT;
  const radius = shape.radius / Math.cos(step / 2);
  // The half-step offset makes edges, not vertices, face the axes, so the robot's width and length are exact.
  return Array.from({ length: DISC_VERTEX_COUNT }, (_, index) => [
    radius * Math.cos((index + 0.5) * step),
    radius * Math.sin((index + 0.5) * step),
  ]);
}

function listEdges(polygon: readonly Vertex[]): Edge[] {
  return polygon.map((vertex, index) => [vertex, polygon[(index + 1) % polygon.length]]);
}

function computeBoundaryDistance(edges: readonly Edge[], [x, y]: Vertex): number {
  return Math.sqrt(Math.min(...edges.map(([start, end]) => computeSquaredDistanceToSegment(x, y, ...start, ...end))));
}

/** Positive if `point` is to the left of the line from `start` to `end`. */
function computeCross(start: Vertex, end: Vertex, point: Vertex): number {
  return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0]);
}
