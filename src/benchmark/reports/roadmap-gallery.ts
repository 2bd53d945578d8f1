// Thumbnails of the roadmaps of one comparison, rendered with the same settings so that their densities are comparable.
import type { PlannerGraph } from '../../core/planner.js';
import type { Bounds } from '../../geometry/pose.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';
import { formatRunName, type RunMetrics } from './comparison-data.js';
import { formatCount, formatFixed, formatPercent, formatSignificant } from '../../io/text/number-format.js';
import {
  sampleEdges,
  renderEdgeLayer,
  isInView,
  computeEdgeOpacity,
  renderVertexLayer,
  type DrawnEdge,
} from '../../render/layers/graph-layer.js';
import { renderElement, formatCoordinate, renderSvgDocument, renderTextElement } from '../../io/text/markup.js';
import { COLORS } from '../../render/svg/palette.js';
import type { Viewport } from '../../render/svg/viewport.js';
import { createViewport, renderWorldLayer } from '../../render/layers/world-layer.js';

const PANEL_SIZE = 360;
const MAX_PANELS = 32;
/** Approximate number of vertices in a close-up. */
const CLOSE_UP_VERTICES = 120;
/** Maximum stroke pixels per panel pixel in the densest roadmap. Above it, edges are indistinguishable. */
const MAX_STROKE_DENSITY = { straight: 3, curved: 0.9 };
/** Bounds the size of a panel whose edges are too short to reach `MAX_STROKE_DENSITY`. */
const MAX_PANEL_EDGES = { straight: 6_000, curved: 1_500 };
const WORLD_LAYER_ID = 'gallery-floor';

/** Computed for the first roadmap and reused for the others. */
interface PanelLayout {
  readonly seed: number;
  readonly view: Viewport;
  readonly closeUp: boolean;
  readonly edgeFraction: number;
  readonly opacity: number;
}

/**
 * Collects roadmap thumbnails. Pass `add` to `compareSpanners` as `onRun`, then the gallery to `comparisonReport`.
 * Graphs are not retained.
 */
export class RoadmapGallery {
  readonly #world: PlanarWorld;
  readonly #panels: string[] = [];
  #layout: PanelLayout | undefined;
  #omittedCount = 0;

  constructor(world: PlanarWorld) {
    checkPlanarWorld(world);
    this.#world = world;
  }

  /** Renders `graph` if `row` has the same seed as the first run. The first run should be the densest. */
  readonly add = (row: RunMetrics, graph: PlannerGraph): void => {
    const { seed, view, closeUp, edgeFraction, opacity } = (this.#layout ??= computeLayout(
      this.#world,
      graph,
      row.seed,
    ));
    if (row.seed !== seed) return;
    if (this.#panels.length === MAX_PANELS) {
      this.#omittedCount++;
      return;
    }
    const svg = renderSvgDocument(view.width, view.height, formatRunName(row), [
      renderElement('use', { href: `#${WORLD_LAYER_ID}` }),
      renderEdgeLayer(graph, [...selectPanelEdges(graph, view, edgeFraction)], view, opacity),
      closeUp ? renderVertexLayer(graph, view) : '',
    ]);
    const caption = `${formatPercent(row.edgeShare)} of edges, mean stretch ${formatFixed(row.meanStretch, 3)}`;
    this.#panels.push(renderFigure(svg, formatRunName(row), caption));
  };

  /**
   * Returns a description of the layout followed by the panels, or an empty string if there are none.
   * @internal
   */
  toHtml(): string {
    if (this.#layout === undefined) return '';
    const { view, closeUp } = this.#layout;
    // The world's markup can be larger than all the edges, so the panels share one copy.
    const worldDefs = renderElement(
      'defs',
      {},
      renderElement('g', { id: WORLD_LAYER_ID }, renderWorldLayer(this.#world, view)),
    );
    return [
      renderTextElement('p', {}, describeLayout(this.#layout, this.#omittedCount)),
      renderElement('svg', { width: 0, height: 0, 'aria-hidden': 'true', style: 'position:absolute' }, worldDefs),
      renderElement('div', { class: 'gallery' }, [
        closeUp ? renderOverview(this.#world, view.window) : '',
        ...this.#panels,
      ]),
    ].join('\n');
  }
}

function computeLayout(world: PlanarWorld, graph: PlannerGraph, seed: number): PanelLayout {
  const shape = graph.edgePath === undefined ? 'straight' : 'curved';
  // Curved edges extend far beyond their endpoints, so a close-up would be as dense as the full view.
  const window = shape === 'straight' ? findCloseUpWindow(world.bounds, graph) : undefined;
  const view = createViewport(world, PANEL_SIZE, PANEL_SIZE, window);
  let count = 0;
  let strokeDensity = 0;
  for (const { length } of selectPanelEdges(graph, view, 1)) {
    count++;
    strokeDensity += (length * view.scale) / (view.width * view.height);
  }
  const edgeFraction =
    1 / Math.max(1, Math.ceil(Math.max(strokeDensity / MAX_STROKE_DENSITY[shape], count / MAX_PANEL_EDGES[shape])));
  const opacity = computeEdgeOpacity([...selectPanelEdges(graph, view, edgeFraction)], view);
  return { seed, view, closeUp: window !== undefined, edgeFraction, opacity };
}

/** Skips edges that only cross the view, which would obscure the edges between its vertices. */
function* selectPanelEdges(graph: PlannerGraph, view: Viewport, edgeFraction: number): Generator<DrawnEdge> {
  for (const edge of sampleEdges(graph, view, edgeFraction)) {
    if (isInView(graph, edge.from, view) && isInView(graph, edge.to, view)) yield edge;
  }
}

/** Returns the square that contains `CLOSE_UP_VERTICES`, centered on the vertex nearest to the center of `bounds`. */
function findCloseUpWindow(bounds: Bounds, graph: PlannerGraph): Bounds | undefined {
  if (graph.vertexCount <= 2 * CLOSE_UP_VERTICES) return undefined;
  const computeDistances = (x: number, y: number): Float64Array =>
    Float64Array.from({ length: graph.vertexCount }, (_, index) => {
      const vertex = graph.vertex(index);
      return Math.max(Math.abs(vertex[0] - x), Math.abs(vertex[1] - y));
    });
  const centerDistances = computeDistances((bounds.minX + bounds.maxX) / 2, (bounds.minY + bounds.maxY) / 2);
  const [x, y] = graph.vertex(centerDistances.indexOf(centerDistances.reduce((a, b) => Math.min(a, b))));
  const half = computeDistances(x, y).sort()[CLOSE_UP_VERTICES];
  if (half === 0) return undefined;
  return {
    minX: Math.max(bounds.minX, x - half),
    minY: Math.max(bounds.minY, y - half),
    maxX: Math.min(bounds.maxX, x + half),
    maxY: Math.min(bounds.maxY, y + half),
  };
}

function describeLayout({ seed, closeUp, edgeFraction }: PanelLayout, omittedCount: number): string {
  const sentences = [`The roadmaps of seed ${seed}, which all have the same vertices.`];
  if (closeUp) sentences.push('Whole roadmaps would be a smear, so each picture is the same close-up.');
  sentences.push(
    edgeFraction === 1
      ? 'Every edge with both ends in view is drawn.'
      : `To keep them legible, one edge in ${formatCount(1 / edgeFraction)} is drawn. The same candidate edges are picked in ` +
          'every picture and each shows those that its spanner kept, so the densities are in their true proportion.',
  );
  if (omittedCount > 0) sentences.push(`Only the first ${MAX_PANELS} of ${MAX_PANELS + omittedCount} are shown.`);
  return sentences.join(' ');
}

/** Renders the whole world with the close-up window marked. */
function renderOverview(world: PlanarWorld, { minX, minY, maxX, maxY }: Bounds): string {
  const view = createViewport(world, PANEL_SIZE, PANEL_SIZE);
  const d = `M${view.formatPoint({ x: minX, y: minY })}H${formatCoordinate(view.toPixelX(maxX))}V${formatCoordinate(view.toPixelY(maxY))}H${formatCoordinate(view.toPixelX(minX))}Z`;
  const box = renderElement('path', {
    d,
    fill: COLORS.edge,
    'fill-opacity': 0.2,
    stroke: COLORS.goal,
    'stroke-width': 2,
  });
  const svg = renderSvgDocument(view.width, view.height, 'The whole world', [renderWorldLayer(world, view), box]);
  const size = `${formatSignificant(maxX - minX, 3)} × ${formatSignificant(maxY - minY, 3)}`;
  return renderFigure(svg, 'the whole world', `the close-up is the box of ${size}`);
}

function renderFigure(svg: string, name: string, detail: string): string {
  const caption = renderElement('figcaption', {}, [
    renderTextElement('b', {}, name),
    renderTextElement('span', {}, detail),
  ]);
  return renderElement('figure', {}, [svg, caption]);
}
