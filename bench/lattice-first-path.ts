// The lattice's row of the first-path suite: a car with Nav2's Ackermann set, as Smac's lattice was run.
import { readFileSync } from 'node:fs';
import { createLattice, parseControlSet, type ControlSet } from '../src/index.js';
import type { Competitor } from './first-path-rows.js';

export const loadAckermannSet = (data: string): ControlSet =>
  parseControlSet(readFileSync(`${data}/nav2/5cm_0.5m_ackermann.json`));

export function createLatticeContender(radius: number): Competitor {
  return {
    title: "`lattice`, a vehicle with Nav2's Ackermann set",
    smac: 'lattice',
    async prepare(world, data) {
      const vehicle = { drive: 'car', radius, turningRadius: 0.5 } as const;
      const planner = createLattice(world, { vehicle, primitives: loadAckermannSet(data) });
      return (...query) => planner.plan(...query);
    },
  };
}
