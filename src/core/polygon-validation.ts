// Self-intersection test for polygon outlines. Repeated vertices, either winding, self-touching and retraced edges are
// allowed.
import RBush from 'rbush';
import { computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computeVertexBounds, computeNorm, TWO_PI, type Bounds, type Vertex } from '../geometry/pose.js';
import { describeNumber } from './errors.js';

/** Vertices and edges within this fraction of the outline's size count as touching, not crossing. */
const RELATIVE_TOLERANCE = 1e-6;
/** Up to this many edges, all pairs are compared without a spatial index. */
const MAX_UNINDEXED_EDGES = 24;
/** Average budget of edge pairs per edge. Outlines of up to 1,000 edges are checked exhaustively. */
const MAX_PAIRS_PER_EDGE = 1000;
/** Fraction along an edge at which overlaps are counted, chosen to be unlikely to coincide with a vertex. */
const PROBE_FRACTION = 0.381966;

/** Returns an error message to follow the outline's name, or undefined if the outline is valid. */
export function findOutlineError(vertices: readonly Vertex[]): string | undefined {
  if (vertices.length <= 3) return undefined;
  const { minX, minY, maxX, maxY } = computeVertexBounds(vertices);
  const tolerance =
    RELATIVE_TOLERANCE * computeNorm(maxX - minX, maxY - minY) +
    4 * Number.EPSILON * Math.max(-minX, -minY, maxX, maxY);
  const outline = new Outline(removeDuplicateVertices(vertices, tolerance), tolerance);
  const { count } = outline;
  const edges = Array.from({ length: count }, (_, index) => outline.getEdgeBox(index));
  const tree = count > MAX_UNINDEXED_EDGES ? new RBush<EdgeBox>().load(edges) : undefined;
  const formatPoint = (point: Vertex): string =>
    `(${point.map((value) => describeNumber(Math.abs(value) < tolerance ? 0 : value, 12)).join(', ')})`;

  for (let edge = 0, pairsLeft = MAX_PAIRS_PER_EDGE * count; edge < count && pairsLeft > 0; edge++) {
    const candidates = tree?.search(edges[edge]) ?? edges;
    const probe = outline.interpolateEdge(edge, PROBE_FRACTION);
    let overlapCount = 0;
    for (const { edge: other } of candidates) {
      const crossing = outline.findEdgeCrossing(edge, other) ?? outline.findVertexCrossing(edge, other);
      if (crossing !== undefined)
        return `crosses itself at ${formatPoint(crossing)}; list its corners in order around it`;
      overlapCount += outline.getOverlapSign(probe, other, edge);
    }
    if (Math.abs(overlapCount) > 1) {
      return `runs twice from ${formatPoint(outline.getVertex(edge))} toward ${formatPoint(outline.getVertex(edge + 1))}; go around it once`;
    }
    pairsLeft -= candidates.length;
  }
  return undefined;
}

function removeDuplicateVertices(corners: readonly Vertex[], tolerance: number): Vertex[] {
  const kept = [corners[0]];
  for (const corner of corners) if (computeDistance(corner, kept[kept.length - 1]) > tolerance) kept.push(corner);
  while (kept.length > 1 && computeDistance(kept[0], kept[kept.length - 1]) <= tolerance) kept.pop();
  return kept;
}

const computeDistance = (a: Vertex, b: Vertex): number => computeNorm(b[0] - a[0], b[1] - a[1]);

interface EdgeBox extends Bounds {
  readonly edge: number;
}

/** Edge i runs from vertex i to vertex i + 1. */
class Outline {
  readonly count: number;

  constructor(
    private readonly corners: readonly Vertex[],
    private readonly tolerance: number,
  ) {
    this.count = corners.length;
  }

  getVertex(index: number): Vertex {
    return this.corners[(index + this.count) % this.count];
  }

  getEdgeBox(edge: number): EdgeBox {
    const { minX, minY, maxX, maxY } = computeVertexBounds([this.getVertex(edge), this.getVertex(edge + 1)]);
    return {
      minX: minX - this.tolerance,
      minY: minY - this.tolerance,
      maxX: maxX + this.tolerance,
      maxY: maxY + this.tolerance,
      edge,
    };
  }

  interpolateEdge(edge: number, fraction: number): Vertex {
    const [a, b] = [this.getVertex(edge), this.getVertex(edge + 1)];
    return [a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1])];
  }

  /** Returns the intersection of two edges, if each has its endpoints strictly on opposite sides of the other. */
  findEdgeCrossing(edge: number, other: number): Vertex | undefined {
    const from = this.#computeSignedDistance(other, this.getVertex(edge));
    const to = this.#computeSignedDistance(other, this.getVertex(edge + 1));
    if (!(
      from * to < 0 &&
      this.#computeSignedDistance(edge, this.getVertex(other)) *
        this.#computeSignedDistance(edge, this.getVertex(other + 1)) <
        0
    )) {
      return undefined;
    }
    return this.interpolateEdge(edge, from / (from - to));
  }

  /** Returns vertex `index` if it lies on edge `other` and the outline crosses that edge there. */
  findVertexCrossing(index: number, other: number): Vertex | undefined {
    const vertex = this.getVertex(index);
    if (
      index === other ||
      !this.#isOnEdge(other, vertex) ||
      computeDistance(vertex, this.getVertex(other + 1)) <= this.tolerance
    )
      return undefined;
    const behind = this.getVertex(computeDistance(vertex, this.getVertex(other)) <= this.tolerance ? other - 1 : other);
    const ahead = this.getVertex(other + 1);
    const computeBearing = ([x, y]: Vertex): number => Math.atan2(y - vertex[1], x - vertex[0]);
    const computeAngle = (point: Vertex): number =>
      (computeBearing(point) - computeBearing(behind) + 2 * TWO_PI) % TWO_PI;
    const classifySide = (point: Vertex): number => {
      const angle = computeAngle(point);
      const range = Math.min(
        computeDistance(vertex, point),
        computeDistance(vertex, behind),
        computeDistance(vertex, ahead),
      );
      const angularDistance = Math.min(angle, TWO_PI - angle, Math.abs(angle - computeAngle(ahead)));
      return angularDistance * range <= 2 * this.tolerance ? 0 : Math.sign(angle - computeAngle(ahead));
    };
    return classifySide(this.getVertex(index - 1)) * classifySide(this.getVertex(index + 1)) < 0 ? vertex : undefined;
  }

  /** Returns 1 if `edge` passes through `point` in the direction of edge `along`, −1 if opposite, and otherwise 0. */
  getOverlapSign(point: Vertex, edge: number, along: number): number {
    if (edge === along) return 1;
    if (!this.#isOnEdge(edge, point)) return 0;
    const [a, b, c, d] = [edge, edge + 1, along, along + 1].map((index) => this.getVertex(index));
    if (computeDistance(point, a) <= this.tolerance || computeDistance(point, b) <= this.tolerance) return 0;
    return Math.sign((b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]));
  }

  #isOnEdge(edge: number, point: Vertex): boolean {
    const [a, b] = [this.getVertex(edge), this.getVertex(edge + 1)];
    return computeSquaredDistanceToSegment(point[0], point[1], a[0], a[1], b[0], b[1]) <= this.tolerance ** 2;
  }

  /** Returns the distance of `point` to the left of the edge's line, or 0 if within the tolerance. */
  #computeSignedDistance(edge: number, point: Vertex): number {
    const [a, b] = [this.getVertex(edge), this.getVertex(edge + 1)];
    const left = ((b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])) / computeDistance(a, b);
    return Math.abs(left) > this.tolerance ? left : 0;
  }
}
