// Draws the world: its background, zones and obstacles.
import type { Obstacle, OccupancyWorld, PlanarWorld } from 'roadspan';
import { groupZones } from '../../../src/render/layers/zone-layer.js';
import { getWorldOutline } from '../../../src/world/world.js';
import { COLORS } from '../colors.js';
import type { View } from './view.js';

/**
 * The colors of a free, a blocked and an unknown cell. A free cell is transparent, so the background and the zones
 * show.
 */
const CELL_COLORS = new Uint32Array(
  Uint8Array.from(
    ['#00000000', `${COLORS.obstacle}ff`, `${COLORS.unknown}ff`].flatMap((hex) => hex.match(/\w\w/g)!),
    (byte) => parseInt(byte, 16),
  ).buffer,
);

const bitmaps = new WeakMap<OccupancyWorld, OffscreenCanvas>();

export function drawWorld(context: CanvasRenderingContext2D, view: View, world: PlanarWorld): void {
  const outline = createObstacleShape(view, { polygon: getWorldOutline(world) });
  context.fillStyle = COLORS.free;
  context.fill(outline);
  context.strokeStyle = COLORS.obstacle;
  context.stroke(outline);
  context.clip(outline);
  for (const { zones, color } of groupZones(world)) {
    context.fillStyle = context.strokeStyle = color;
    for (const zone of zones) {
      const shape = createObstacleShape(view, zone);
      context.fill(shape, 'evenodd');
      // A hairline hides the seams between the rectangles of a mask.
      context.stroke(shape);
    }
  }
  context.fillStyle = COLORS.obstacle;
  if (world.kind === 'occupancy') drawMap(context, view, world);
  else for (const obstacle of world.obstacles) context.fill(createObstacleShape(view, obstacle), 'evenodd');
}

export function createObstacleShape(view: View, obstacle: Obstacle): Path2D {
  const shape = new Path2D();
  if ('circle' in obstacle) {
    shape.arc(...view.toPixel(...obstacle.circle), obstacle.radius * view.scale, 0, 2 * Math.PI);
    return shape;
  }
  for (const ring of [obstacle.polygon, ...(obstacle.holes ?? [])]) {
    shape.moveTo(...view.toPixel(...ring[0]));
    for (const corner of ring) shape.lineTo(...view.toPixel(...corner));
    shape.closePath();
  }
  return shape;
}

function drawMap(context: CanvasRenderingContext2D, view: View, map: OccupancyWorld): void {
  const { origin, resolution } = map;
  if (!bitmaps.has(map)) bitmaps.set(map, createBitmap(map));
  const cellPixels = resolution * view.scale;
  context.save();
  context.translate(...view.toPixel(origin.x, origin.y));
  context.scale(cellPixels, view.ySign * cellPixels);
  context.rotate(origin.theta);
  context.imageSmoothingEnabled = cellPixels < 1;
  context.imageSmoothingQuality = 'medium';
  context.drawImage(bitmaps.get(map)!, 0, 0);
  context.restore();
}

function createBitmap({ width, height, blocked, mapped = blocked }: OccupancyWorld): OffscreenCanvas {
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  // `blocked` also contains the keepout zones, and would cover them.
  for (let cell = 0; cell < pixels.length; cell++) pixels[cell] = CELL_COLORS[mapped[cell]];
  const bitmap = new OffscreenCanvas(width, height);
  bitmap.getContext('2d')!.putImageData(image, 0, 0);
  return bitmap;
}
