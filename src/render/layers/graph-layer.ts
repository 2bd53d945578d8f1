// Draws the edges of a planner's graph, or a uniform sample of them.
import type { PlannerGraph } from '../../core/planner.js';
import { computeVertexBounds, type Point } from '../../geometry/pose.js';
import { renderElement } from '../../io/text/markup.js';
import { COLORS } from '../svg/palette.js';
import { formatSegmentsData } from '../svg/path-data.js';
import type { Viewport } from '../svg/viewport.js';

/** Strokes within one element do not darken where they cross, so the edges are distributed over several. */
const EDGES_PER_ELEMENT = 40;

export interface DrawnEdge {
  readonly from: number;
  readonly to: number;
  /** In world units. */
  readonly length: number;
}

/**
 * Samples about `ratio` of the edges that may be in view. The choice depends only on an edge's endpoints, so graphs
 * over the same vertices that are drawn at the same `ratio` show their true relative density.
 */
export function* sampleEdges(graph: PlannerGraph, view: Viewport, ratio: number): Generator<DrawnEdge> {
  for (const [from, to, length] of graph.edges()) {
    if (ratio < 1 && (graph.directed || from < to ? hashEdge(from, to) : hashEdge(to, from)) >= ratio) continue;
    const [a, b] = [getPosition(graph, from), getPosition(graph, to)];
    const { minX, minY, maxX, maxY } = computeVertexBounds([
      [a.x, a.y],
      [b.x, b.y],
    ]);
    // Each point of a curve is within half its length of an endpoint.
    const padding = graph.edgePath === undefined ? 0 : length / 2;
    const edgeBounds = { minX: minX - padding, minY: minY - padding, maxX: maxX + padding, maxY: maxY + padding };
    if (view.overlapsBounds(edgeBounds)) yield { from, to, length };
  }
}

/** Returns an opacity at which the background stays visible through `edges`. */
export function computeEdgeOpacity(edges: readonly DrawnEdge[], view: Viewport): number {
  const totalPixelLength = view.scale * edges.reduce((sum, edge) => sum + edge.length, 0);
  return Math.max(0.08, Math.min(0.7, (0.6 * view.width * view.height) / totalPixelLength));
}

export function renderEdgeLayer(
  graph: PlannerGraph,
  edges: readonly DrawnEdge[],
  view: Viewport,
  opacity: number,
): string {
  const strokes = new Array<string>(Math.ceil(edges.length / EDGES_PER_ELEMENT)).fill('');
  for (const [index, { from, to }] of edges.entries()) {
    strokes[index % strokes.length] +=
      graph.edgePath === undefined
        ? `M${view.formatPoint(getPosition(graph, from), 1)}L${view.formatPoint(getPosition(graph, to), 1)}`
        : formatSegmentsData(graph.edgePath(from, to).segments, view, 1);
  }
  const style = { fill: 'none', stroke: COLORS.edge, 'stroke-width': 0.7, 'stroke-opacity': opacity };
  const shapes = strokes.map((d) => renderElement('path', { d }));
  return renderElement('g', { class: 'edges', ...style }, shapes);
}

/** A dot on each vertex in view. */
export function renderVertexLayer(graph: PlannerGraph, view: Viewport): string {
  let d = '';
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    if (isInView(graph, vertex, view)) d += `M${view.formatPoint(getPosition(graph, vertex), 1)}h0`;
  }
  return renderElement('path', {
    class: 'vertices',
    d,
    stroke: COLORS.foreground,
    'stroke-width': 2.4,
    'stroke-linecap': 'round',
  });
}

export function isInView(graph: PlannerGraph, vertex: number, view: Viewport): boolean {
  const [x, y] = graph.vertex(vertex);
  return view.overlapsBounds({ minX: x, minY: y, maxX: x, maxY: y });
}

function getPosition(graph: PlannerGraph, vertex: number): Point {
  const [x, y] = graph.vertex(vertex);
  return { x, y };
}

/** A hash of two vertices, uniform in [0, 1). */
function hashEdge(from: number, to: number): number {
  let hash = Math.imul(from + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ to, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}
