// Draws a polygon or occupancy world: its free space, zones, obstacles and boundary.
import { updateWorld } from '../../world/update.js';
import { getWorldOutline, type OccupancyWorld, type PlanarWorld } from '../../world/world.js';
import { renderMapLayer } from './map-layer.js';
import { renderElement } from '../../io/text/markup.js';
import { COLORS } from '../svg/palette.js';
import { formatRingData } from '../svg/path-data.js';
import { renderPolygonLayer } from './polygon-layer.js';
import { Viewport } from '../svg/viewport.js';
import { renderZoneLayer } from './zone-layer.js';

/** Returns a viewport on `window`, with the world's conventional y direction. */
export function createViewport(
  world: PlanarWorld,
  maxWidth: number,
  maxHeight: number,
  window = world.bounds,
): Viewport {
  return new Viewport(window, maxWidth, maxHeight, world.kind === 'occupancy' && world.yDown);
}

/** Removes the keepouts, so that real obstacles stay visible within a keepout zone. */
function removeKeepouts(map: OccupancyWorld): OccupancyWorld {
  return map.keepouts ? updateWorld(map, { keepouts: [] }) : map;
}

export function renderWorldLayer(world: PlanarWorld, view: Viewport): string {
  const d = formatRingData(getWorldOutline(world).map(([x, y]) => view.toPixel({ x, y })));
  const frameData = `M-1-1H${Math.ceil(view.width) + 1}V${Math.ceil(view.height) + 1}H-1Z`;
  return renderElement('g', { class: 'world' }, [
    renderElement('path', { d, fill: COLORS.free }),
    renderZoneLayer(world, view),
    world.kind === 'polygons' ? renderPolygonLayer(world.obstacles, view) : renderMapLayer(removeKeepouts(world), view),
    // Masks anything in view that extends beyond the world's boundary.
    renderElement('path', { d: frameData + d, fill: '#fff', 'fill-rule': 'evenodd' }),
    renderElement('path', { d, fill: 'none', stroke: COLORS.obstacle, 'stroke-width': 1.5 }),
  ]);
}
