// Chooses the reference against which a planner's costs are compared.
import type { BenchedPlanner } from './bench-result.js';
import { isRecord } from '../../core/options.js';
import type { Guarantee } from '../../core/guarantee.js';
import type { Planner } from '../../core/planner.js';
import type { PlannerFamily } from '../../planners/descriptor.js';
import { isPlannerName, getPlannerDescriptor } from '../../planners/table.js';
import type { DrivingOptions } from '../../robot/driving-options.js';
import type { PlanarWorld } from '../../world/world.js';

/** What is known of the problem that a planner solves. */
export interface PlannerTraits {
  readonly guarantee: Guarantee['kind'];
  /** Undefined for a user-defined planner. */
  readonly family: PlannerFamily | undefined;
  /** Its options, with defaults filled in, and its robot. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Serialized cost model, equal for planners whose costs are comparable. Empty if the planner has none. */
  readonly costModelKey: string;
}

/** Options that affect the search but not the optimal path. Any other option is assumed to change the problem. */
const SEARCH_OPTIONS = [
  ...['smooth', 'stretch', 'spanner', 'radii'],
  ...['weight', 'heuristic', 'reach', 'bound', 'landmarks', 'construction', 'placement'],
];

export function getPlannerTraits(
  planner: Planner & { readonly options?: unknown; readonly robot?: unknown },
): PlannerTraits {
  const options = isRecord(planner.options) ? planner.options : {};
  return {
    guarantee: planner.guarantee.kind,
    family:
      isPlannerName(planner.name) && isRecord(planner.options) ? getPlannerDescriptor(planner.name).family : undefined,
    options: { robot: planner.robot, ...options },
    costModelKey: computeCostModelKey(options, planner.robot),
  };
}

function computeCostModelKey(options: Record<string, unknown>, robot: unknown): string {
  const {
    vehicle,
    reverseCost = 1,
    cuspCost = 0,
    steeringCost = 1,
    margin = 0,
    inflation = 0,
    cellCosts = false,
  } = options as DrivingOptions;
  if (vehicle === undefined && reverseCost === 1 && cuspCost === 0 && steeringCost === 1 && margin === 0) return '';
  const { drive, turningRadius, reverse = false } = vehicle ?? {};
  const reverseCosts = vehicle && !reverse ? [] : [reverseCost, cuspCost];
  const radius = vehicle ? (options.turningRadius ?? turningRadius) : options.turningRadius;
  return JSON.stringify([drive, radius, robot, reverseCosts, steeringCost, margin, inflation, cellCosts]);
}

/** Whether the queries have lengths, and the world's cells are where a scenario expects them. */
export function isScenarioApplicable(
  world: PlanarWorld,
  queries: readonly { readonly optimalLength?: number }[],
): boolean {
  if (world.kind !== 'occupancy' || queries.some(({ optimalLength }) => optimalLength === undefined)) return false;
  const { x, y, theta } = world.origin;
  return world.resolution === 1 && x === -0.5 && y === -0.5 && theta === 0;
}

/** `traitsByLabel` holds every planner of the benchmark, including this one. */
export function chooseReference(
  traits: PlannerTraits,
  traitsByLabel: ReadonlyMap<string, PlannerTraits>,
  hasScenario: boolean,
): Pick<BenchedPlanner, 'reference' | 'referencePlanner'> {
  // A post-processed path is not confined to the graph, so no graph search's optimum bounds its cost.
  if (traits.costModelKey !== '') return { reference: 'best' };
  if (hasScenario && followsScenarioRules(traits)) return { reference: 'scenario' };
  for (const [label, other] of traitsByLabel) {
    // A smoothed path is not confined to the graph, so it is not a valid optimum.
    if (other.guarantee === 'optimal' && !other.options.smooth && solveSameProblem(traits, other)) {
      return { reference: 'planner', referencePlanner: label };
    }
  }
  return { reference: 'best' };
}

function hasCellCosts({ options }: PlannerTraits): boolean {
  return Boolean(options.cellCosts || options.inflation);
}

function followsScenarioRules(traits: PlannerTraits): boolean {
  const { connectivity, robot, smooth } = traits.options;
  return connectivity === 8 && isRecord(robot) && robot.radius === 0 && !hasCellCosts(traits) && !smooth;
}

function solveSameProblem(a: PlannerTraits, b: PlannerTraits): boolean {
  if (a === b) return true;
  if (a.family === undefined || a.family !== b.family || a.costModelKey !== b.costModelKey) return false;
  if (hasCellCosts(a) !== hasCellCosts(b) || (a.options.inflation ?? 0) !== (b.options.inflation ?? 0)) return false;
  // The seed affects which paths exist only for a roadmap.
  const ignored = a.family === 'roadmap' ? SEARCH_OPTIONS : [...SEARCH_OPTIONS, 'seed'];
  return Object.keys(a.options)
    .filter((name) => name in b.options && !ignored.includes(name))
    .every((name) => JSON.stringify(a.options[name]) === JSON.stringify(b.options[name]));
}
