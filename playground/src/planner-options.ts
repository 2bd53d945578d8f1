// The available planners, with options that suit the vehicle and the size of the world.
import { plannerInfo, PLANNER_NAMES } from 'roadspan';
import type { MotionLimits, PlanarWorld, PlannerName, Vehicle } from 'roadspan';
import type { PlannerConfig } from './protocol.js';
import { getWorldExtent } from './shapes.js';

export type SpaceName = 'dubins' | 'reeds-shepp' | 'r2';

/** The values of the planner controls. `space` and `turningRadius` apply only without a vehicle. */
export interface PlannerSelection {
  readonly planner: PlannerName;
  readonly vehicle: Vehicle | undefined;
  readonly space: SpaceName;
  readonly turningRadius: number;
  readonly samples: number;
  readonly stretch: number;
}

/** A `studyOnly` planner is listed only if it has a decomposition to draw. */
export const AVAILABLE_PLANNERS = PLANNER_NAMES.map(plannerInfo).filter(
  ({ studyOnly, builds }) => !studyOnly || builds === 'decomposition',
);

/** The precomputed structures that are sparse enough to draw. */
const DRAWABLE_STRUCTURES = ['roadmap', 'subgoals', 'decomposition'];

export function getUnderlayName(planner: PlannerName): string | undefined {
  return DRAWABLE_STRUCTURES.find((name) => name === plannerInfo(planner).builds);
}

/** Returns the state spaces that `planner` supports without a vehicle. */
export function getSupportedSpaces(planner: PlannerName): SpaceName[] {
  const { options } = plannerInfo(planner);
  if (options.includes('space')) return ['dubins', 'reeds-shepp', 'r2'];
  return options.includes('reverse') ? ['dubins', 'reeds-shepp'] : [];
}

const SPANNERS = {
  directed: { spanner: 'directed', range: [1, 16], defaultStretch: 5.5 },
  greedy: { spanner: 'greedy', range: [1, 6], defaultStretch: 1.5 },
} as const;

/** Returns the spanner kind, with the range and the initial value of the stretch slider. */
export function getSpannerConfig({
  vehicle,
  space,
}: Pick<PlannerSelection, 'vehicle' | 'space'>): (typeof SPANNERS)[keyof typeof SPANNERS] {
  return SPANNERS[vehicle !== undefined || space === 'dubins' ? 'directed' : 'greedy'];
}

/** Cells along the longer side of a polygon world. */
const CELL_COUNTS = { lattice: 110, grid: 160 };

export function createPlannerOptions(world: PlanarWorld, selection: PlannerSelection): PlannerConfig['options'] {
  const { planner, vehicle, space, turningRadius, samples, stretch } = selection;
  const { family, options: supportedOptions } = plannerInfo(planner);
  const isLattice = family === 'lattice';
  // With a vehicle, a lattice planner chooses its own resolution.
  const needsCells = world.kind === 'polygons' && !(isLattice && vehicle);
  const requested = {
    vehicle,
    resolution: needsCells ? getWorldExtent(world) / CELL_COUNTS[isLattice ? 'lattice' : 'grid'] : undefined,
    // Any-angle paths have fewer corners to stop at.
    smooth: true,
    ...(family === 'roadmap' && { samples, stretch, spanner: getSpannerConfig(selection).spanner }),
    ...(vehicle === undefined && {
      space,
      turningRadius: space === 'r2' ? undefined : turningRadius,
      reverse: space === 'reeds-shepp',
      heuristic: '2d',
    }),
  };
  return Object.fromEntries(
    Object.entries(requested).filter(([name, value]) => supportedOptions.includes(name) && value !== undefined),
  );
}

/** Returns limits for a robot without a vehicle, scaled so that crossing `world` takes a few seconds. */
export function computeDefaultLimits(world: PlanarWorld): MotionLimits {
  const maxSpeed = getWorldExtent(world) / 5;
  return {
    maxSpeed,
    maxReverseSpeed: maxSpeed / 2,
    maxAcceleration: maxSpeed,
    maxLateralAcceleration: maxSpeed,
    maxTurnRate: 3,
  };
}
