// Draws a world's keepout and speed zones, and their legend.
import { renderElement } from '../../io/text/markup.js';
import type { Obstacle, SpeedZone, Zones } from '../../world/world.js';
import { createLegendItem, type LegendItem } from '../svg/legend.js';
import { COLORS, tintColor } from '../svg/palette.js';
import type { Viewport } from '../svg/viewport.js';
import { renderShapes } from './polygon-layer.js';

/** With more speed limits than this, the legend shows a sample from the fastest to the slowest. */
const MAX_LEGEND_LIMITS = 5;
const KEEPOUT_COLOR = tintColor(COLORS.keepout, 0.45);

interface ZoneGroup {
  readonly label: string;
  readonly color: string;
  readonly zones: readonly Obstacle[];
}

/** Slower zones are drawn later, so the visible color is that of the effective limit. */
export function renderZoneLayer({ keepouts = [], speedZones = [] }: Zones, view: Viewport): string {
  // A hairline hides the seams between the rectangles of a mask.
  const renderGroup = (name: string, zones: readonly Obstacle[], color: string): string =>
    renderElement(
      'g',
      { class: name, fill: color, 'fill-rule': 'evenodd', stroke: color, 'stroke-width': 0.7 },
      renderShapes(zones, view),
    );
  const speedMarkup = groupSpeedZones(speedZones).map(({ zones, color }) => renderGroup('speed-zones', zones, color));
  return speedMarkup.join('') + (keepouts.length > 0 ? renderGroup('keepouts', keepouts, KEEPOUT_COLOR) : '');
}

export function createZoneLegend(zones: Zones): LegendItem[] {
  return selectLegendGroups(zones).map(({ label, color }) =>
    createLegendItem(label, renderElement('rect', { x: -7, y: -6, width: 14, height: 12, fill: color })),
  );
}

/** Groups the zones by color, in draw order. */
export function groupZones({ keepouts = [], speedZones = [] }: Zones): ZoneGroup[] {
  return [
    ...groupSpeedZones(speedZones),
    ...(keepouts.length > 0 ? [{ label: 'keepout', color: KEEPOUT_COLOR, zones: keepouts }] : []),
  ];
}

export function selectLegendGroups({ keepouts, speedZones = [] }: Zones): ZoneGroup[] {
  const groups = groupSpeedZones(speedZones);
  const count = Math.min(groups.length, MAX_LEGEND_LIMITS);
  const selected = Array.from(
    { length: count },
    (_, index) => groups[Math.round((index * (groups.length - 1)) / (count - 1 || 1))],
  );
  return [...groupZones({ keepouts }), ...selected];
}

/**
 * Returns one group per limit, fastest first. The robot's maximum speed is unknown here, so absolute limits are ranked
 * relative to each other.
 */
function groupSpeedZones(speedZones: readonly SpeedZone[]): ZoneGroup[] {
  const referenceSpeed = 1.25 * speedZones.reduce((max, { maxSpeed = 0 }) => Math.max(max, maxSpeed), 0);
  const getSpeedRatio = ({ share, maxSpeed }: SpeedZone): number => share ?? maxSpeed! / referenceSpeed;
  const groups = new Map<string, ZoneGroup & { zones: Obstacle[] }>();
  for (const zone of [...speedZones].sort((a, b) => getSpeedRatio(b) - getSpeedRatio(a))) {
    const limit = Number((zone.maxSpeed ?? 100 * getSpeedRatio(zone)).toPrecision(3));
    const label = zone.maxSpeed === undefined ? `${limit}% speed` : `speed ≤ ${limit}`;
    if (!groups.has(label))
      groups.set(label, { label, color: tintColor(COLORS.slow, 1 - 0.85 * getSpeedRatio(zone)), zones: [] });
    groups.get(label)!.zones.push(zone);
  }
  return [...groups.values()];
}
