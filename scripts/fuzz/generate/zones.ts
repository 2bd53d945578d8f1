// Keepout and speed zones, in the same degenerate shapes as obstacles.
import { updateWorld } from '../../../src/index.js';
import type { PlanarWorld, SpeedZone } from '../../../src/index.js';
import { transformPoint } from '../oracle/kinematics.js';
import type { Rng } from './rng.js';
import { sampleObstacle, type Layout } from './worlds.js';

export type Zones = Pick<PlanarWorld, 'keepouts' | 'speedZones'>;

/** Returns undefined for about half of the calls. */
export function sampleZones(rng: Rng, { origin, cell, columns, rows }: Layout): Zones | undefined {
  if (rng.sampleBoolean(0.5)) return undefined;
  // A zone outside the world is rejected, so each is anchored at least one cell inside.
  const innerOrigin = { ...transformPoint(origin, cell, cell), theta: origin.theta };
  const interior = { origin: innerOrigin, cell, columns: columns - 2, rows: rows - 2 };
  const sampleSpeedZone = (): SpeedZone => ({
    ...sampleObstacle(rng, interior),
    ...rng.pickItem([{ share: 0.05 }, { share: 0.5 }, { maxSpeed: cell / 2 }, { maxSpeed: 100 * cell }]),
  });
  return {
    keepouts: rng.sampleArray(0, 2, () => sampleObstacle(rng, interior)),
    speedZones: rng.sampleArray(0, 3, sampleSpeedZone),
  };
}

export function addZones(world: PlanarWorld, zones: Zones | undefined): PlanarWorld {
  return zones ? updateWorld(world, zones) : world;
}
