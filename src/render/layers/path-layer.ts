// Draws paths, robot outlines along them, and their endpoint poses.
import type { Path } from '../../core/path.js';
import { fromFrame, type Pose, type PoseInput } from '../../geometry/pose.js';
import type { Segment } from '../../geometry/segment.js';
import { findCusps } from '../../trajectory/stops.js';
import { computeCircumscribedRadius, type Robot } from '../../robot/robot.js';
import { renderElement, formatCoordinate } from '../../io/text/markup.js';
import { createLegendItem, type LegendItem } from '../svg/legend.js';
import { getSeriesColor } from '../svg/palette.js';
import { formatRingData, formatSegmentsData } from '../svg/path-data.js';
import { COLORS } from '../svg/palette.js';
import type { Viewport } from '../svg/viewport.js';

export const REVERSE_DASHES = '5 4';
const MAX_OUTLINES = 200;
/** In pixels: a smaller robot is hidden by the path's stroke. */
const MIN_VISIBLE_RADIUS = 2;
const MIN_OUTLINE_SPACING = 36;

/**
 * Draws forward subpaths solid and reverse ones dashed. `hasHalo` adds a white outline, for contrast with a roadmap.
 */
export function renderPathLayer(path: Path, view: Viewport, color: string, hasHalo: boolean): string {
  const subpaths: Segment[][] = [];
  for (const segment of path.segments) {
    if (segment.length === 0) continue;
    const last = subpaths.at(-1);
    if (last?.[0].direction === segment.direction) last.push(segment);
    else subpaths.push([segment]);
  }
  const halo = { d: formatSegmentsData(path.segments, view), stroke: '#fff', 'stroke-width': 5, opacity: 0.8 };
  const strokes = subpaths.map((subpath) => {
    const style =
      subpath[0].direction === 1 ? { class: 'forward' } : { class: 'reverse', 'stroke-dasharray': REVERSE_DASHES };
    return renderElement('path', { ...style, d: formatSegmentsData(subpath, view) });
  });
  const style = { fill: 'none', stroke: color, 'stroke-width': 2.5, 'stroke-linejoin': 'round' };
  return renderElement('g', { class: 'path', ...style }, [hasHalo ? renderElement('path', halo) : '', ...strokes]);
}

/** Draws a diamond at each cusp in view. */
export function renderCuspLayer(path: Path, view: Viewport, color: string): string {
  const visibleCusps = findCusps(path.segments).filter(({ x, y }) =>
    view.overlapsBounds({ minX: x, minY: y, maxX: x, maxY: y }),
  );
  return visibleCusps
    .map((cusp) =>
      renderElement('g', { class: 'cusp', transform: `translate(${view.formatPoint(cusp)})` }, renderCuspSymbol(color)),
    )
    .join('');
}

/** Returns the legend item for cusps, if any path has one. */
export function createCuspLegend(paths: readonly Path[]): LegendItem[] {
  const hasCusp = paths.some((path) => findCusps(path.segments).length > 0);
  return hasCusp ? [createLegendItem('change of gear', renderCuspSymbol(getSeriesColor(0)))] : [];
}

function renderCuspSymbol(color: string): string {
  return renderElement('path', { d: 'M0-5L5 0L0 5L-5 0Z', fill: '#fff', stroke: color, 'stroke-width': 1.8 });
}

/** Draws the robot's outline at uniform steps along `path`, at both endpoints, and at each cusp. */
export function renderRobotLayer(path: Path, robot: Robot, view: Viewport, color: string): string {
  const circumscribedRadius = computeCircumscribedRadius(robot);
  if (circumscribedRadius * view.scale < MIN_VISIBLE_RADIUS) return '';
  const spacing = Math.max(('footprint' in robot ? 1.2 : 2.5) * circumscribedRadius, MIN_OUTLINE_SPACING / view.scale);
  const steps = Math.max(1, Math.min(MAX_OUTLINES, Math.round(path.length / spacing)));
  const poses = Array.from({ length: steps }, (_, step) => path.at((path.length * step) / steps));
  const cusps = findCusps(path.segments).slice(0, MAX_OUTLINES);
  const outlines = [...poses, ...cusps, path.end].map((pose) => renderRobotOutline(robot, pose, view));
  const style = { fill: color, 'fill-opacity': 0.1, stroke: color, 'stroke-opacity': 0.55, 'stroke-width': 0.8 };
  return renderElement('g', { class: 'robot', ...style }, outlines);
}

function renderRobotOutline(robot: Robot, pose: Pose, view: Viewport): string {
  if ('footprint' in robot) {
    return renderElement('path', {
      d: formatRingData(robot.footprint.map(([x, y]) => view.toPixel(fromFrame(pose, x, y)))),
    });
  }
  return renderElement('circle', {
    cx: view.toPixelX(pose.x),
    cy: view.toPixelY(pose.y),
    r: robot.radius * view.scale,
  });
}

/** A dot for the start or a ring for the goal, at the origin. */
export function renderEndpointSymbol(endpoint: 'start' | 'goal', color: string): string {
  const dot = renderElement('circle', { r: 6, fill: color, stroke: '#fff', 'stroke-width': 1.5 });
  return endpoint === 'start' ? dot : dot + renderElement('circle', { r: 2.5, fill: '#fff' });
}

/** Draws the endpoint's symbol, with an arrow if `pose` has a heading. */
export function renderEndpointMarker(
  endpoint: 'start' | 'goal',
  pose: PoseInput,
  view: Viewport,
  color: string,
): string {
  const translation = `translate(${view.formatPoint(pose)})`;
  if (pose.theta === undefined)
    return renderElement('g', { class: endpoint, transform: translation }, renderEndpointSymbol(endpoint, color));
  const transform = `${translation} rotate(${formatCoordinate((view.ySign * pose.theta * 180) / Math.PI)})`;
  const arrow = { d: 'M0-2H13V-6L24 0L13 6V2H0Z', fill: color, stroke: '#fff', 'stroke-width': 1 };
  return renderElement(
    'g',
    { class: endpoint, transform },
    renderElement('path', arrow) + renderEndpointSymbol(endpoint, color),
  );
}

export function renderViaMarker(number: number, waypoint: PoseInput, view: Viewport): string {
  const disc = renderElement('circle', { r: 8, fill: '#fff', stroke: COLORS.foreground, 'stroke-width': 1.4 });
  const label = renderElement('text', { y: 4, 'text-anchor': 'middle', fill: COLORS.foreground }, String(number));
  return renderElement('g', { class: 'via', transform: `translate(${view.formatPoint(waypoint)})` }, disc + label);
}
