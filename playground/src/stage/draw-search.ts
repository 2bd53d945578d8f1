// Draws a planner's precomputed structure, and the search trees of a query.
import type { Bounds } from 'roadspan';
import { COLORS } from '../colors.js';
import type { Endpoint, Lines, Underlay } from '../protocol.js';
import type { Pixel, View } from './view.js';

export function drawUnderlay(
  context: CanvasRenderingContext2D,
  view: View,
  bounds: Bounds,
  { lines, dots, cells, cellSize }: Underlay,
): void {
  const drawSquare = (coordinates: Float32Array, offset: number, side: number): void => {
    const [left, top] = readPixel(view, bounds, coordinates, offset);
    context.fillRect(left - side / 2, top - side / 2, side, side);
  };
  for (let offset = 0; offset < cells.length; offset += 3) {
    context.fillStyle = cells[offset + 2] < 0 ? '#8793a5' : `hsl(${(cells[offset + 2] * 137.5) % 360} 60% 86%)`;
    drawSquare(cells, offset, cellSize * view.scale + 0.7);
  }
  Object.assign(context, { strokeStyle: COLORS.edge, lineWidth: 0.7, globalAlpha: 0.5 });
  drawLines(context, view, bounds, lines);
  Object.assign(context, { fillStyle: COLORS.dot, globalAlpha: 0.7 });
  for (let offset = 0; offset < dots.length; offset += 2) drawSquare(dots, offset, dots.length > 1500 ? 1.6 : 3.5);
}

export function drawExplored(
  context: CanvasRenderingContext2D,
  view: View,
  bounds: Bounds,
  trees: Readonly<Record<Endpoint, Lines>>,
): void {
  for (const endpoint of ['start', 'goal'] as const) {
    Object.assign(context, { strokeStyle: COLORS[endpoint], lineWidth: 1.2, globalAlpha: 0.55 });
    drawLines(context, view, bounds, trees[endpoint]);
  }
}

/** Strokes each polyline separately: one long self-intersecting path is far slower to draw. */
function drawLines(context: CanvasRenderingContext2D, view: View, bounds: Bounds, lines: Lines): void {
  context.beginPath();
  for (let offset = 0; offset < lines.length; offset += 2) {
    if (Number.isNaN(lines[offset])) {
      context.stroke();
      context.beginPath();
    } else {
      context.lineTo(...readPixel(view, bounds, lines, offset));
    }
  }
}

function readPixel(view: View, { minX, minY }: Bounds, coordinates: Float32Array, offset: number): Pixel {
  return view.toPixel(minX + coordinates[offset], minY + coordinates[offset + 1]);
}
