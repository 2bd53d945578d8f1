import { parseVehicle } from '../../../src/index.js';

/** Returns a ROS 2 parameter file. Each node's parameters are lines of YAML. */
export const formatNodes = (nodes: Record<string, string[]>): string =>
  Object.entries(nodes)
    .map(([name, lines]) => `${name}:\n  ros__parameters:\n${lines.map((line) => `    ${line}\n`).join('')}`)
    .join('');

export function parseWithWarnings(input: Parameters<typeof parseVehicle>[0], options = {}) {
  const warnings: string[] = [];
  const vehicle = parseVehicle(input, { ...options, onWarning: ({ message }) => warnings.push(message) });
  return { vehicle, warnings: warnings.join('\n') };
}

export const GLOBAL_COSTMAP = '/global_costmap/global_costmap';
export const LOCAL_COSTMAP = '/local_costmap/local_costmap';
export const DISC = { [GLOBAL_COSTMAP]: ['robot_radius: 0.3', 'footprint_padding: 0', 'plugins: []'] };

export const createController = (...lines: string[]) => ({
  controller_server: ['FollowPath:', ...lines.map((line) => `  ${line}`)],
});
export const createPlanner = (...lines: string[]) => ({
  planner_server: ['GridBased:', ...lines.map((line) => `  ${line}`)],
});

export const MPPI = 'plugin: nav2_mppi_controller::MPPIController';
export const DWB = 'plugin: dwb_core::DWBLocalPlanner';
export const PURE_PURSUIT = 'plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController';
export const HYBRID = 'plugin: nav2_smac_planner/SmacPlannerHybrid';
export const LATTICE = 'plugin: nav2_smac_planner::SmacPlannerLattice';

/** Returns the values of `actual` under the keys of `expected`, so that a test can expect a key to be absent. */
export function selectKeys(actual: object, expected: object): object {
  return Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]]));
}
