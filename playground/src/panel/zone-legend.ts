// The legend of a world's zone colors.
import type { PlanarWorld } from 'roadspan';
import { selectLegendGroups } from '../../../src/render/layers/zone-layer.js';
import { getElement } from './page.js';

export function showZoneLegend(world: PlanarWorld): void {
  const entries = selectLegendGroups(world).map(({ label, color }) => {
    const [entry, swatch] = [document.createElement('span'), document.createElement('i')];
    swatch.style.cssText = `height: 12px; background: ${color}`;
    entry.append(swatch, label);
    return entry;
  });
  getElement('zone-legend').replaceChildren(...entries);
}
