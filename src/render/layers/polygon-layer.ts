// Draws the obstacles of a polygon world.
import { computeVertexBounds, computeNorm, type Vertex } from '../../geometry/pose.js';
import type { CircleObstacle, Obstacle, PolygonObstacle } from '../../world/world.js';
import { renderElement } from '../../io/text/markup.js';
import { COLORS } from '../svg/palette.js';
import { CLIP_DISTANCE, formatRingData } from '../svg/path-data.js';
import type { Viewport } from '../svg/viewport.js';

const HUGE_CIRCLE_STEPS = 64;

export function renderPolygonLayer(obstacles: readonly Obstacle[], view: Viewport): string {
  return renderElement(
    'g',
    { class: 'obstacles', fill: COLORS.obstacle, 'fill-rule': 'evenodd' },
    renderShapes(obstacles, view),
  );
}

/** Renders one element per obstacle, because overlapping shapes in a single even-odd path would cancel out. */
export function renderShapes(obstacles: readonly Obstacle[], view: Viewport): string[] {
  return obstacles.map((obstacle) =>
    'circle' in obstacle ? renderCircle(obstacle, view) : renderPolygon(obstacle, view),
  );
}

function renderPolygon({ polygon, holes = [] }: PolygonObstacle, view: Viewport): string {
  if (!view.overlapsBounds(computeVertexBounds(polygon))) return '';
  const rings = [polygon, ...holes].map((ring) => ring.map(([x, y]) => view.toPixel({ x, y })));
  return renderElement('path', { d: rings.map(formatRingData).join('') });
}

function renderCircle({ circle: [x, y], radius }: CircleObstacle, view: Viewport): string {
  if (!view.overlapsBounds({ minX: x - radius, minY: y - radius, maxX: x + radius, maxY: y + radius })) return '';
  const [cx, cy] = view.toPixel({ x, y });
  const r = radius * view.scale;
  if (r <= CLIP_DISTANCE) return renderElement('circle', { cx, cy, r });

  // Only the sector that faces the frame can be seen.
  const [towardX, towardY] = [view.width / 2 - cx, view.height / 2 - cy];
  const frameRatio = computeNorm(view.width, view.height) / computeNorm(towardX, towardY);
  const halfAngle = frameRatio < 1 ? Math.asin(frameRatio) : Math.PI;
  const sector: Vertex[] = [[cx, cy]];
  for (let step = 0; step <= HUGE_CIRCLE_STEPS; step++) {
    const angle = Math.atan2(towardY, towardX) + halfAngle * ((2 * step) / HUGE_CIRCLE_STEPS - 1);
    sector.push([cx + r * Math.cos(angle), cy + r * Math.sin(angle)]);
  }
  return renderElement('path', { d: formatRingData(sector) });
}
