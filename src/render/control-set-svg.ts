// A control set as SVG: one panel for each start heading, all to the same scale.
import { computeVertexBounds, type Pose, type Vertex } from '../geometry/pose.js';
import { poseAlong } from '../geometry/segment.js';
import type { ControlSet, Primitive } from '../planners/lattice/control-sets/control-set.js';
import { validateControlSet } from '../planners/lattice/control-sets/validation.js';
import { groupByStartHeading, getGear } from '../planners/lattice/control-sets/primitive.js';
import { formatControlSetCaption } from '../io/control-sets/control-set-text.js';
import { renderLegend, createLegendItem } from './svg/legend.js';
import { renderElement, formatCoordinate, renderSvgDocument, renderTextElement } from '../io/text/markup.js';
import { COLORS, getSeriesColor } from './svg/palette.js';
import { formatSegmentsData } from './svg/path-data.js';
import { Viewport } from './svg/viewport.js';

const PANEL_SIZE = 280;
const PANEL_SPACING = 12;
const LABEL_HEIGHT = 20;
const COLUMNS = 4;
/** Cells of fewer pixels than this are not drawn. */
const MIN_CELL_PIXELS = 3;

const GEAR_COLORS = { forward: getSeriesColor(0), reverse: getSeriesColor(1), 'in place': getSeriesColor(2) };

/**
 * Renders the primitives of `set`, with one panel per start heading.
 * @returns A self-contained SVG document.
 * @throws RoadspanError if `set` is invalid.
 */
export function renderControlSetSvg(set: ControlSet): string {
  validateControlSet(set, 'controlSet');
  const halfExtent = (computeExtentInCells(set) + 1.5) * set.resolution;
  const view = new Viewport(
    { minX: -halfExtent, minY: -halfExtent, maxX: halfExtent, maxY: halfExtent },
    PANEL_SIZE,
    PANEL_SIZE,
  );
  const width = PANEL_SPACING + COLUMNS * (PANEL_SIZE + PANEL_SPACING);
  const gears = new Set<string>(set.primitives.map(getGear));
  const items = Object.entries(GEAR_COLORS)
    .filter(([gear]) => gears.has(gear))
    .map(([gear, stroke]) =>
      createLegendItem(gear, renderElement('path', { d: 'M-7 0H7', stroke, 'stroke-width': 2 })),
    );
  const caption = formatControlSetCaption(set);
  const legendBlock = renderLegend(
    [createLegendItem(caption), ...items],
    PANEL_SPACING,
    PANEL_SPACING,
    width - 2 * PANEL_SPACING,
  );
  const getRowTop = (row: number): number =>
    PANEL_SPACING + legendBlock.height + row * (LABEL_HEIGHT + PANEL_SIZE + PANEL_SPACING);

  const background = renderGridLines(view, set.resolution);
  const panels = groupByStartHeading(set).flatMap((group, index) => {
    const theta = set.headings[index];
    const left = PANEL_SPACING + (index % COLUMNS) * (PANEL_SIZE + PANEL_SPACING);
    const top = getRowTop(Math.floor(index / COLUMNS)) + LABEL_HEIGHT;
    const label = `heading ${index}, ${formatCoordinate((theta * 180) / Math.PI, 1)}°: ${group.length} primitives`;
    const start = renderArrow({ x: 0, y: 0, theta }, view, COLORS.foreground, 1.5);
    return [
      renderTextElement('text', { x: left, y: top - 5, fill: COLORS.foreground }, label),
      view.renderFrame(left, top, [background, ...group.map((primitive) => renderPrimitive(primitive, view)), start]),
    ];
  });
  return renderSvgDocument(width, getRowTop(Math.ceil(set.headings.length / COLUMNS)), caption, [
    legendBlock.markup,
    ...panels,
  ]);
}

function computeExtentInCells({ primitives, resolution }: ControlSet): number {
  const poses = primitives.flatMap(({ segments }) =>
    segments.flatMap((segment) => [poseAlong(segment, 0.5), segment.to]),
  );
  const { minX, minY, maxX, maxY } = computeVertexBounds(poses.map(({ x, y }): Vertex => [x, y]));
  return Math.round(Math.max(-minX, -minY, maxX, maxY) / resolution);
}

function renderGridLines(view: Viewport, resolution: number): string {
  const cell = resolution * view.scale;
  let d = '';
  for (let offset = cell; cell >= MIN_CELL_PIXELS && offset < PANEL_SIZE - cell / 2; offset += cell)
    d += `M${formatCoordinate(offset)} 0V${PANEL_SIZE}M0 ${formatCoordinate(offset)}H${PANEL_SIZE}`;
  const background = renderElement('rect', {
    width: PANEL_SIZE,
    height: PANEL_SIZE,
    fill: COLORS.free,
    stroke: COLORS.gridLine,
  });
  return d === ''
    ? background
    : background + renderElement('path', { d, stroke: COLORS.gridLine, 'stroke-width': 0.6 });
}

function renderPrimitive(primitive: Primitive, view: Viewport): string {
  const gear = getGear(primitive);
  const color = GEAR_COLORS[gear];
  const { segments } = primitive;
  const curve = renderElement('path', {
    d: formatSegmentsData(segments, view),
    fill: 'none',
    stroke: color,
    'stroke-width': 1.1,
  });
  // The arrow of an in-place rotation is enlarged, so that the start arrow does not hide it.
  const endArrow = renderArrow(segments[segments.length - 1].to, view, color, gear === 'in place' ? 3 : 1);
  return renderElement('g', { class: 'primitive', opacity: 0.85 }, gear === 'in place' ? endArrow : curve + endArrow);
}

/** Draws an arrow along the heading of `pose`. */
function renderArrow(pose: Pose, view: Viewport, fill: string, size: number): string {
  const transform = `translate(${view.formatPoint(pose)}) rotate(${formatCoordinate((-pose.theta * 180) / Math.PI)}) scale(${size})`;
  return renderElement('path', { d: 'M5 0L-1.5 2.2V-2.2Z', fill, transform });
}
