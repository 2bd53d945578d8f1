// Renders a planar world, a graph and paths as a self-contained SVG image.
import {
  validateOptions,
  validatePose,
  createIntegerValidator,
  isFiniteNumber,
  isRecord,
  createValidator,
  type Schema,
} from '../core/options.js';
import { Path } from '../core/path.js';
import { planOptionSchema, type PlannerGraph } from '../core/planner.js';
import type { Bounds, PoseInput } from '../geometry/pose.js';
import { validateExtraObstacles } from '../world/extra-obstacles.js';
import { selectRobot, validateRobot, type Robot } from '../robot/robot.js';
import { getVehicleRobot, validateVehicleOption, type Vehicle } from '../robot/vehicle.js';
import { checkPlanarWorld, type Obstacle, type PlanarWorld } from '../world/world.js';
import { formatCount } from '../io/text/number-format.js';
import { sampleEdges, renderEdgeLayer, computeEdgeOpacity } from './layers/graph-layer.js';
import { renderAxes, AXIS_MARGIN } from './svg/axes.js';
import { renderLegend, createLegendItem, type LegendItem } from './svg/legend.js';
import { renderElement, renderSvgDocument } from '../io/text/markup.js';
import { COLORS, getSeriesColor } from './svg/palette.js';
import {
  renderCuspLayer,
  createCuspLegend,
  renderEndpointMarker,
  renderEndpointSymbol,
  renderPathLayer,
  REVERSE_DASHES,
  renderRobotLayer,
  renderViaMarker,
} from './layers/path-layer.js';
import {
  DEFAULT_WIDTH,
  validateGraph,
  MARGIN,
  MAX_ASPECT,
  imageSchema,
  renderTitle,
  type ImageOptions,
} from './svg/layout.js';
import { renderPolygonLayer } from './layers/polygon-layer.js';
import { renderScaleBar } from './svg/scale-bar.js';
import type { Viewport } from './svg/viewport.js';
import { createViewport, renderWorldLayer } from './layers/world-layer.js';
import { createZoneLegend } from './layers/zone-layer.js';

export interface SvgOptions extends ImageOptions {
  readonly paths?: readonly Path[];
  readonly graph?: PlannerGraph;
  /** Extra obstacles, drawn semi-transparent. */
  readonly obstacles?: readonly Obstacle[];
  /** Outlined along each path. Default: the vehicle's shape, or the world's robot, or else a point. */
  readonly robot?: Robot;
  readonly vehicle?: Vehicle;
  /** Marked with an arrow if it has a heading. Default: where the path starts, if there is just one. */
  readonly start?: PoseInput;
  readonly goal?: PoseInput;
  /** Intermediate waypoints, numbered from 1. */
  readonly via?: readonly PoseInput[];
  /** The part of the world to show. Default: all of it. */
  readonly window?: Bounds;
  /**
   * The approximate maximum number of edges to draw, sampled uniformly from those in view. Default 20,000, or 5,000 if
   * curved.
   */
  readonly maxEdges?: number;
}

const GRAPH_OPACITY_WITH_PATHS = 0.35;

const svgOptionSchema: Schema<SvgOptions> = {
  paths: (paths, name) => {
    const isPoses = Array.isArray(paths) && paths.flat().some((item) => isRecord(item) && 'x' in item);
    const example = isPoses ? '[pathThrough(poses)]' : '[result.path]';
    const isPaths = Array.isArray(paths) && paths.every((path) => path instanceof Path);
    createValidator(`a list of paths, such as ${example}`, () => isPaths)(paths, name);
  },
  graph: validateGraph,
  obstacles: validateExtraObstacles,
  robot: validateRobot,
  vehicle: validateVehicleOption,
  start: validatePose,
  goal: validatePose,
  via: (waypoints, name) => {
    planOptionSchema.via(waypoints, name);
    (waypoints as unknown[]).forEach((waypoint, index) => validatePose(waypoint, `${name}[${index}]`));
  },
  ...imageSchema,
  window: createValidator('{ minX, minY, maxX, maxY } with each maximum above its minimum', isBox),
  maxEdges: createIntegerValidator(1, 5_000_000),
};

/**
 * Renders `world` with the paths, graph and markers in `options`.
 * @returns A self-contained SVG document.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function renderSvg(world: PlanarWorld, options: SvgOptions = {}): string {
  checkPlanarWorld(world);
  validateOptions('renderSvg', options, svgOptionSchema);
  const { paths = [], graph, title, width = DEFAULT_WIDTH } = options;
  const innerWidth = width - 2 * MARGIN;
  const view = createViewport(world, innerWidth, MAX_ASPECT * innerWidth, options.window);
  const left = (width - view.width) / 2;
  const { heading, top } = renderTitle(title, innerWidth);

  const roadmap = graph && drawGraph(graph, view, options);
  const robot = selectRobot(options.robot ?? (options.vehicle && getVehicleRobot(options.vehicle)), world);
  const layers = [
    renderWorldLayer(world, view),
    roadmap?.markup ?? '',
    options.obstacles ? renderElement('g', { opacity: 0.55 }, renderPolygonLayer(options.obstacles, view)) : '',
    ...paths.map((path, index) => renderRobotLayer(path, robot, view, getSeriesColor(index))),
    ...paths.map((path, index) => renderPathLayer(path, view, getSeriesColor(index), graph !== undefined)),
    ...paths.map((path, index) => renderCuspLayer(path, view, getSeriesColor(index))),
  ];

  const legendItems = [renderScaleBar(view, innerWidth / 6)];
  const markers: string[] = [];
  const onlyPath = paths.length === 1 ? paths[0] : undefined;
  for (const endpoint of ['start', 'goal'] as const) {
    const pose = options[endpoint] ?? (endpoint === 'start' ? onlyPath?.start : onlyPath?.end);
    if (pose === undefined) continue;
    markers.push(renderEndpointMarker(endpoint, pose, view, COLORS[endpoint]));
    legendItems.push(createLegendItem(endpoint, renderEndpointSymbol(endpoint, COLORS[endpoint])));
  }
  markers.push(...(options.via ?? []).map((waypoint, index) => renderViaMarker(index + 1, waypoint, view)));
  if (paths.some((path) => path.segments.some((segment) => segment.direction === -1))) {
    legendItems.push(createStrokeLegendItem('forward'), createStrokeLegendItem('reverse', REVERSE_DASHES));
  }
  legendItems.push(...createCuspLegend(paths), ...createZoneLegend(world));
  if (roadmap) legendItems.push(createLegendItem(roadmap.caption));
  const bottom = top + view.height + AXIS_MARGIN;
  const footer = renderLegend(legendItems, MARGIN, bottom + 8, innerWidth);

  return renderSvgDocument(width, Math.ceil(bottom + footer.height + MARGIN), title || 'A planar world', [
    heading,
    view.renderFrame(left, top, layers),
    renderAxes(view, left, top),
    // Outside the frame, so that a marker on the world's boundary is not clipped.
    renderElement('g', { transform: `translate(${left.toFixed(2)} ${top})` }, markers),
    footer.markup,
  ]);
}

function drawGraph(graph: PlannerGraph, view: Viewport, options: SvgOptions): { markup: string; caption: string } {
  const limit = options.maxEdges ?? (graph.edgePath === undefined ? 20_000 : 5_000);
  // A first sample of the whole graph estimates the fraction of edges that are in view.
  const initialRatio = Math.min(1, limit / graph.edgeCount);
  let edges = [...sampleEdges(graph, view, initialRatio)];
  if (initialRatio < 1 && edges.length < 0.8 * limit) {
    edges = [...sampleEdges(graph, view, (initialRatio * limit) / Math.max(1, edges.length))];
  }
  const total = `${formatCount(graph.edgeCount)} edges`;
  return {
    markup: renderEdgeLayer(
      graph,
      edges,
      view,
      computeEdgeOpacity(edges, view) * (options.paths?.length ? GRAPH_OPACITY_WITH_PATHS : 1),
    ),
    caption: edges.length < graph.edgeCount ? `${formatCount(edges.length)} of ${total} drawn` : total,
  };
}

function createStrokeLegendItem(label: string, dashes?: string): LegendItem {
  const style = { stroke: getSeriesColor(0), 'stroke-width': 2.5, 'stroke-dasharray': dashes };
  return createLegendItem(label, renderElement('path', { d: 'M-12 0h23', ...style }), 24);
}

function isBox(value: unknown): boolean {
  const isInterval = (min: unknown, max: unknown): boolean => isFiniteNumber(min) && isFiniteNumber(max) && min < max;
  return isRecord(value) && isInterval(value.minX, value.maxX) && isInterval(value.minY, value.maxY);
}
