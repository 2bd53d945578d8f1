// The planners of the first-path suite. Each is a row of its tables, and a part that can be run alone.
import {
  createRrtConnect,
  type RrtConnectOptions,
  type OccupancyWorld,
  type PlanOptions,
  type PlanResult,
  type Pose,
} from '../src/index.js';
import { createHybridContenders } from './first-path-hybrid.js';
import { createLatticeContender } from './lattice-first-path.js';

/** The robot that Smac's reference results use. */
export const RADIUS = 0.22;
export const TURNING_RADIUS = 0.4;

export interface Competitor {
  readonly title: string;
  /** Smac's reference results. A map with none for Reeds–Shepp uses those for Dubins. */
  readonly smac: 'reeds-shepp' | 'dubins' | 'lattice';
  /** Builds the planner and returns its query function. `options` holds the profile, so it must reach `plan`. */
  prepare(world: OccupancyWorld, data: string): Promise<(start: Pose, goal: Pose, options: PlanOptions) => PlanResult>;
}

const CAR = { space: 'reeds-shepp', turningRadius: TURNING_RADIUS, robot: { radius: RADIUS } } as const;

function createTreeRow(setting: string, options: RrtConnectOptions): Competitor {
  return {
    title: `\`rrt-connect\`, ${setting}`,
    smac: 'reeds-shepp',
    async prepare(world) {
      const planner = createRrtConnect(world, options);
      return (...query) => planner.plan(...query);
    },
  };
}

export const COMPETITORS: Readonly<Record<string, Competitor>> = {
  ...createHybridContenders(RADIUS, TURNING_RADIUS),
  'rrt-connect': createTreeRow('Reeds–Shepp, shortened', CAR),
  'rrt-improved': createTreeRow('the same, `improveSamples` 500', { ...CAR, improveSamples: 500 }),
  'rrt-vehicle': createTreeRow('a `vehicle` that reverses', {
    vehicle: { drive: 'car', radius: RADIUS, turningRadius: TURNING_RADIUS, reverse: true },
  }),
  lattice: createLatticeContender(RADIUS),
};
