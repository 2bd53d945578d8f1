// Each planner's build options with a vehicle or only a margin, and the resulting guarantees.
import { plannerInfo } from '../../../src/index.js';
import type { PlannerName, RoadmapOptions, Vehicle } from '../../../src/index.js';
import { sampleCosts, sampleMargin, sampleVehicle } from '../generate/vehicles.js';
import type { Scenario } from '../generate/worlds.js';
import type { Guarantees } from '../oracle/result.js';
import { computeCircumscribedRadius } from '../oracle/clearance.js';
import type { Driving } from '../oracle/path.js';
import { computeDefaultMargin, type Margin } from '../oracle/vehicle.js';
import { createFamilies, computeCheckerMargin, getGridGuarantees, type Family } from './families.js';
import { sampleRoadmapOptions, SPANNERS } from './round.js';

const KINDS: Record<Vehicle['drive'], Driving['kinds']> = {
  car: ['line', 'arc', 'clothoid'],
  differential: ['line', 'arc', 'clothoid', 'turn'],
  omni: ['line', 'arc', 'clothoid', 'turn', 'slide'],
};

/** The options that a vehicle determines, which are therefore not passed. */
const VEHICLE_DETERMINED_OPTIONS = [
  'space',
  'turningRadius',
  'reverse',
  'rotationWeight',
  'primitives',
  'cellCosts',
  'inflation',
];
/** Half the maximum angle between adjacent headings of a vehicle's lattice. */
const LATTICE_HEADING = Math.atan(1 / 2) / 2;

export function createVehicleFamily(planner: PlannerName): Family {
  const { family, options: acceptedOptions } = plannerInfo(planner);
  const [baseFamily] = createFamilies(planner);
  const drives = (['car', 'differential', 'omni'] as const).filter((drive) => drive !== 'car' || family !== 'grid');
  return {
    space: 'vehicle',
    side: baseFamily.side,
    recipe(rng, scenario, robot) {
      const vehicle = sampleVehicle(rng, rng.pickItem(drives), robot, scenario.cell);
      const costs = sampleCosts(rng, vehicle, scenario.cell);
      const { drive, turningRadius, reverse = false, margin = computeDefaultMargin(robot) } = vehicle;
      const minMargin = vehicle.minMargin ?? vehicle.margin ?? 0;
      const ownOptions = {
        ...(family === 'roadmap' ? sampleRoadmapOptions(rng, true) : baseFamily.recipe(rng, scenario, robot).options),
        resolution: scenario.cell,
      };
      const retained = Object.entries(ownOptions).filter(
        ([name]) => acceptedOptions.includes(name) && !VEHICLE_DETERMINED_OPTIONS.includes(name),
      );
      const circumscribedRadius = computeCircumscribedRadius(robot);
      const endpoints = getEndpointGuarantees(family, scenario, circumscribedRadius);
      const driving = { kinds: KINDS[drive], plansHeadings: true, reverses: reverse, turningRadius };
      return {
        options: { ...Object.fromEntries(retained), ...costs, vehicle },
        guarantees: {
          ...driving,
          ...endpoints,
          requiredClearance: endpoints.requiredClearance + margin,
          exactByDefault: true,
        },
        margin:
          margin > 0
            ? { ...computeMargin(scenario, margin, circumscribedRadius, turningRadius), minMargin }
            : undefined,
        traits: [
          `drive ${drive}`,
          reverse ? 'vehicle with reverse' : 'vehicle without reverse',
          vehicle.margin === undefined
            ? 'vehicle with default margin'
            : margin > 0
              ? 'vehicle with margin'
              : 'vehicle without margin',
          'footprint' in robot ? 'vehicle with footprint' : 'vehicle with disc',
          ...Object.keys(costs).map((name) => `cost ${name}`),
        ],
      };
    },
  };
}

function getEndpointGuarantees(
  family: string,
  scenario: Scenario,
  circumscribedRadius: number,
): Omit<Guarantees, keyof Driving> {
  if (family === 'grid') {
    const cells = getGridGuarantees(scenario, 0, 0);
    // On a grid the robot needs clearance for a full rotation.
    return {
      ...cells,
      requiredClearance: cells.requiredClearance + 2 * circumscribedRadius,
      alwaysConnects: true,
      connectsOrFails: true,
    };
  }
  if (family === 'lattice')
    return { ...getGridGuarantees(scenario, LATTICE_HEADING, circumscribedRadius), alwaysConnects: false };
  return {
    snap: { distance: 0, heading: 0 },
    requiredClearance: computeCheckerMargin(scenario),
    provesNoPath: family === 'tree',
    alwaysConnects: true,
  };
}

/** The same family, with a margin in some of its rounds. */
export function addMargins(family: Family): Family {
  return {
    ...family,
    recipe(rng, scenario, robot) {
      const recipe = family.recipe(rng, scenario, robot);
      const { options, guarantees, traits = [] } = recipe;
      // With a margin a car's roadmap has one-way edges, which not every spanner takes.
      const { spanner = 'none' } = options as RoadmapOptions;
      if (!rng.sampleBoolean(0.25) || (guarantees.turningRadius && !SPANNERS[spanner].oneWay)) return recipe;
      const margin = sampleMargin(rng, scenario.cell);
      return {
        options: { ...options, margin },
        guarantees: { ...guarantees, requiredClearance: guarantees.requiredClearance + margin },
        margin: computeMargin(scenario, margin, computeCircumscribedRadius(robot), guarantees.turningRadius),
        traits: [...traits, 'margin alone'],
      };
    },
  };
}

/** Without a turning radius the robot's size is used, and for a point a size derived from the world. */
function computeMargin(
  { cell, columns, rows }: Scenario,
  distance: number,
  circumscribedRadius: number,
  turningRadius?: number,
): Margin {
  const size = Math.max(circumscribedRadius, (cell * (columns + rows)) / 200);
  return { distance, range: 2 * (circumscribedRadius + (turningRadius ?? size)) + 4 * distance };
}
