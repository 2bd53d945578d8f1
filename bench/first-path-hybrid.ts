// The rows of `hybrid-astar` in the first-path suite.
import { createHybridAstar } from '../src/index.js';
import type { Competitor } from './first-path-rows.js';

/** Smac's lattice has a larger turning radius than its Hybrid-A*. */
const LATTICE_RADIUS = 0.5;

export function createHybridContenders(radius: number, turningRadius: number): Record<string, Competitor> {
  const createRow = (title: string, smac: Competitor['smac']): Competitor => ({
    title: `\`hybrid-astar\`, ${title}`,
    smac,
    async prepare(world) {
      const turn = smac === 'lattice' ? LATTICE_RADIUS : turningRadius;
      const vehicle = { drive: 'car', radius, turningRadius: turn, reverse: smac === 'reeds-shepp' } as const;
      const planner = createHybridAstar(world, { vehicle });
      return (...query) => planner.plan(...query);
    },
  });
  return {
    hybrid: createRow('a car that reverses', 'reeds-shepp'),
    'hybrid-forward': createRow('forward only', 'dubins'),
    'hybrid-wide': createRow(`forward only, turning radius ${LATTICE_RADIUS}`, 'lattice'),
  };
}
