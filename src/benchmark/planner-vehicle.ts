// The metrics of a built planner's paths.
import { isRecord } from '../core/options.js';
import type { Path } from '../core/path.js';
import {
  getCollisionScenes,
  resolveRobot,
  assignMetrics,
  type MetricsOptions,
  type PathMetrics,
} from '../trajectory/path-metrics.js';
import { isPlannerName, getPlannerDescriptor } from '../planners/table.js';
import {
  drivingSchema,
  toEffectiveVehicle,
  type DrivingOptions,
  type RobotSettings,
} from '../robot/driving-options.js';
import type { Robot } from '../robot/robot.js';
import type { PlanarWorld } from '../world/world.js';

/** Any planner, including a user-defined one. */
interface PlannerDescriptor extends Partial<RobotSettings> {
  readonly name: string;
  readonly robot?: unknown;
}

/**
 * False for a grid planner without a vehicle: its queries take microseconds, so computing path metrics would dominate.
 */
export function shouldMeasureByDefault(planner: PlannerDescriptor): boolean {
  return (
    !isPlannerName(planner.name) ||
    getPlannerDescriptor(planner.name).family !== 'grid' ||
    planner.objective?.isPostProcessed === true
  );
}

/** Returns a function that computes path metrics. The collision scene is built lazily and shared by all calls. */
export function createPathMeasurer(
  world: PlanarWorld,
  planner: PlannerDescriptor,
  obstacles?: MetricsOptions['obstacles'],
): (path: Path) => PathMetrics {
  const vehicle = toEffectiveVehicle(planner);
  const hasPlanarRobot = isRecord(planner.robot) && ('radius' in planner.robot || 'footprint' in planner.robot);
  const robot = resolveRobot(world, { robot: hasPlanarRobot ? (planner.robot as Robot) : undefined, vehicle });
  let scenes: ReturnType<typeof getCollisionScenes> | undefined;
  return (path) => assignMetrics({}, (scenes ??= getCollisionScenes(world, { obstacles })), robot, path, vehicle);
}

/** Returns the vehicle and cost options in `options`, omitting undefined values. */
export function pickDrivingOptions(options: object): DrivingOptions {
  const isDrivingOption = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && Object.hasOwn(drivingSchema, name);
  return Object.fromEntries(Object.entries(options).filter(isDrivingOption));
}
