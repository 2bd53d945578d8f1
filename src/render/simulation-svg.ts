// Renders a simulation as an animated SVG: the moving robot, above plots of its speed and steering.
import type { Path } from '../core/path.js';
import { renderElement, formatCoordinate, renderSvgDocument } from '../io/text/markup.js';
import {
  computeVertexBounds,
  computeNorm,
  wrapAngle,
  type Bounds,
  type Pose,
  type PoseInput,
} from '../geometry/pose.js';
import type { DriveSample } from '../control/tracking/simulated-drive.js';
import { computeCircumscribedRadius, type Robot } from '../robot/robot.js';
import type { Obstacle, PlanarWorld } from '../world/world.js';
import {
  renderCuspLayer,
  createCuspLegend,
  renderEndpointMarker,
  renderEndpointSymbol,
  renderPathLayer,
  renderViaMarker,
} from './layers/path-layer.js';
import { renderPolygonLayer } from './layers/polygon-layer.js';
import { createViewport, renderWorldLayer } from './layers/world-layer.js';
import { createZoneLegend } from './layers/zone-layer.js';
import { renderAxes, AXIS_MARGIN } from './svg/axes.js';
import { renderLegend, createLegendItem, type LegendItem } from './svg/legend.js';
import { COLORS, getSeriesColor } from './svg/palette.js';
import { formatRingData } from './svg/path-data.js';
import { DEFAULT_WIDTH, MARGIN, renderTitle } from './svg/layout.js';
import { renderScaleBar } from './svg/scale-bar.js';
import { TIME_PLOT_HEIGHT, renderTimePlot } from './svg/time-plot.js';
import type { Viewport } from './svg/viewport.js';

export interface SimulationSvgInput {
  readonly title: string;
  readonly path: Path;
  /** Sampled at a constant rate. */
  readonly samples: readonly DriveSample[];
  readonly robot: Robot;
  readonly obstacles?: readonly Obstacle[];
  readonly via?: readonly PoseInput[];
  /** The pose of the first collision. */
  readonly contact?: Pose;
}

const MAX_FRAMES = 1000;
/** A longer simulation is played faster. */
const MAX_PLAYBACK_SECONDS = 60;
const MAP_HEIGHT = 520;
const [PLANNED_COLOR, DRIVEN_COLOR] = [getSeriesColor(5), getSeriesColor(0)];
const CROSS = renderElement('path', { d: 'M-6-6L6 6M-6 6L6-6', stroke: COLORS.goal, 'stroke-width': 3 });

export function renderSimulationSvg(
  world: PlanarWorld,
  { title, path, samples, robot, obstacles, via = [], contact }: SimulationSvgInput,
): string {
  const count = Math.max(2, Math.min(MAX_FRAMES, samples.length));
  const frames = Array.from(
    { length: count },
    (_, index) => samples[Math.round((index * (samples.length - 1)) / (count - 1))],
  );
  const duration = frames[count - 1].t || 1;
  const timing = { dur: `${formatCoordinate(Math.min(duration, MAX_PLAYBACK_SECONDS))}s`, repeatCount: 'indefinite' };
  const width = DEFAULT_WIDTH - 2 * MARGIN;
  const mapWidth = width - 2 * MARGIN;
  const window = computeViewBounds([...frames, path.end], robot, world.bounds, mapWidth / MAP_HEIGHT);
  const view = createViewport(world, mapWidth, MAP_HEIGHT, window);
  const left = (DEFAULT_WIDTH - view.width) / 2;
  const { heading, top } = renderTitle(title, width);
  const track = `M${frames.map((frame) => view.formatPoint(frame)).join('L')}`;
  const layers = [
    renderWorldLayer(world, view),
    obstacles ? renderElement('g', { opacity: 0.55 }, renderPolygonLayer(obstacles, view)) : '',
    renderPathLayer(path, view, PLANNED_COLOR, false),
    renderElement('path', { class: 'driven', d: track, fill: 'none', stroke: COLORS.foreground, 'stroke-width': 0.8 }),
    renderCuspLayer(path, view, getSeriesColor(0)),
    renderEndpointMarker('start', path.start, view, COLORS.start),
    renderEndpointMarker('goal', path.end, view, COLORS.goal),
    ...via.map((waypoint, index) => renderViaMarker(index + 1, waypoint, view)),
    contact
      ? renderElement('g', { class: 'contact', transform: `translate(${view.formatPoint(contact)})` }, CROSS)
      : '',
    renderAnimatedRobot(frames, robot, view, timing),
  ];
  const legendItems = [
    renderScaleBar(view, width / 6),
    ...(['start', 'goal'] as const).map((endpoint) =>
      createLegendItem(endpoint, renderEndpointSymbol(endpoint, COLORS[endpoint])),
    ),
    createStrokeLegendItem('planned', PLANNED_COLOR, 2.5),
    createStrokeLegendItem('driven', COLORS.foreground, 0.8),
    ...createCuspLegend([path]),
    ...createZoneLegend(world),
    ...(contact ? [createLegendItem('collision', CROSS)] : []),
  ];
  const legendTop = top + view.height + AXIS_MARGIN + 8;
  const footer = renderLegend(legendItems, MARGIN, legendTop, width);
  const plotsTop = legendTop + footer.height;
  const hasSteering = frames[0].steering !== undefined;
  const plots = [
    renderTimePlot(
      'Speed',
      frames.map(({ v, vy }) => (vy === undefined ? v : computeNorm(v, vy))),
      duration,
      width,
      DRIVEN_COLOR,
      timing,
    ),
    renderTimePlot(
      hasSteering ? 'Steering, rad' : 'Turn rate, rad/s',
      frames.map(({ steering, omega }) => steering ?? omega),
      duration,
      width,
      DRIVEN_COLOR,
      timing,
    ),
  ];
  return renderSvgDocument(DEFAULT_WIDTH, Math.ceil(plotsTop + plots.length * TIME_PLOT_HEIGHT + MARGIN), title, [
    heading,
    view.renderFrame(left, top, layers),
    renderAxes(view, left, top),
    footer.markup,
    ...plots.map((plot, row) =>
      renderElement(
        'g',
        { transform: `translate(${MARGIN} ${formatCoordinate(plotsTop + row * TIME_PLOT_HEIGHT)})` },
        plot,
      ),
    ),
  ]);
}

/** Returns bounds around `poses`, so that a short path on a large map is visible. They are widened to `aspect`. */
function computeViewBounds(poses: readonly Pose[], robot: Robot, world: Bounds, aspect: number): Bounds {
  const { minX, minY, maxX, maxY } = computeVertexBounds(poses.map(({ x, y }) => [x, y]));
  const padding = 2 * computeCircumscribedRadius(robot) + computeNorm(maxX - minX, maxY - minY) / 4 || Infinity;
  const [low, high] = [Math.max(world.minY, minY - padding), Math.min(world.maxY, maxY + padding)];
  const [left, right] = [Math.max(world.minX, minX - padding), Math.min(world.maxX, maxX + padding)];
  const span = Math.min(Math.max(right - left, aspect * (high - low)), world.maxX - world.minX);
  const first = Math.max(world.minX, Math.min((left + right - span) / 2, world.maxX - span));
  return { minX: first, minY: low, maxX: first + span, maxY: high };
}

/** A viewer without animation support shows the robot at its start. */
function renderAnimatedRobot(
  frames: readonly Pose[],
  robot: Robot,
  view: Viewport,
  timing: Record<string, string>,
): string {
  const { scale, ySign } = view;
  const outline =
    'footprint' in robot
      ? renderElement('path', { d: formatRingData(robot.footprint.map(([x, y]) => [x * scale, ySign * y * scale])) })
      : renderElement('circle', { r: Math.max(3, robot.radius * scale) });
  const frontExtent = 'footprint' in robot ? Math.max(...robot.footprint.map(([x]) => x)) : robot.radius;
  const headingLine = renderElement('path', { d: `M0 0H${formatCoordinate(frontExtent * scale)}` });
  // Headings are unwrapped, or the robot would spin between two frames.
  let heading = frames[0].theta;
  const angles = frames.map(({ theta }) =>
    formatCoordinate((ySign * (heading += wrapAngle(theta - heading)) * 180) / Math.PI),
  );
  const animateTransform = (type: string, values: readonly string[], content: string): string =>
    renderElement('g', { transform: `${type}(${values[0]})` }, [
      renderElement('animateTransform', { attributeName: 'transform', type, values: values.join(';'), ...timing }),
      content,
    ]);
  const body = renderElement(
    'g',
    { class: 'robot', fill: DRIVEN_COLOR, 'fill-opacity': 0.35, stroke: DRIVEN_COLOR, 'stroke-width': 1.5 },
    outline + headingLine,
  );
  return animateTransform(
    'translate',
    frames.map((frame) => view.formatPoint(frame)),
    animateTransform('rotate', angles, body),
  );
}

function createStrokeLegendItem(label: string, stroke: string, width: number): LegendItem {
  return createLegendItem(label, renderElement('path', { d: 'M-12 0h23', stroke, 'stroke-width': width }), 24);
}
