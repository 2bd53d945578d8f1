// Validation and defaults of a navigator's options.
import { RoadspanError } from '../../core/errors.js';
import { validateOptions, validatePositive, type Schema } from '../../core/options.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import { computeBrakingDistance } from '../tracking/braking.js';
import { DEFAULT_GOAL_TOLERANCE, DEFAULT_MAX_ERROR, trackerSchema, type TrackerOptions } from '../tracking/tracker.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { computeCircumscribedRadius, type Robot } from '../../robot/robot.js';
import { toEffectiveVehicle } from '../../robot/driving-options.js';
import { getMotionLimits, type Vehicle } from '../../robot/vehicle.js';
import type { UpdatablePlanner } from '../../world/world-planner.js';

/** These options have the same meaning as in `plan`. */
export type GoalOptions = Pick<PlanOptions, 'via' | 'closest' | 'goalTolerance' | 'headingTolerance' | 'goalHeading'>;

export interface NavigatorOptions extends GoalOptions, Pick<TrackerOptions, 'latency' | 'maxError' | 'poseSmoothing'> {
  /** The maximum distance from the path's end at which the robot may stop: the tracker's `goalTolerance`. Default 0.1. */
  readonly stopTolerance?: number;
}

/** The resolved robot model and tolerances. */
export interface NavigationConfig {
  readonly vehicle: Vehicle;
  readonly limits: MotionLimits;
  readonly robot: Robot;
  readonly margin: number;
  /** The length scale of a turn: the turning radius or the circumscribed radius. */
  readonly turnLength: number;
  /** The maximum distance from the path. */
  readonly maxError: number;
  readonly stopTolerance: number;
}

const { via, closest, goalTolerance, headingTolerance, goalHeading } = planOptionSchema;
const { latency, maxError, poseSmoothing } = trackerSchema;

export const goalSchema: Schema<GoalOptions> = { via, closest, goalTolerance, headingTolerance, goalHeading };
const navigatorSchema: Schema<NavigatorOptions> = {
  ...goalSchema,
  latency,
  maxError,
  poseSmoothing,
  stopTolerance: validatePositive,
};

export function resolveNavigation(
  planner: UpdatablePlanner,
  options: NavigatorOptions,
): { config: NavigationConfig; tracking: TrackerOptions; goalOptions: GoalOptions } {
  const config = resolveRobot(planner);
  if ((options as PlanOptions | null)?.timeLimit !== undefined)
    throw new RoadspanError('unknown-option', 'Navigator reads no clock, so it does not take `timeLimit`');
  validateOptions('Navigator', options, navigatorSchema);
  const {
    latency,
    maxError = DEFAULT_MAX_ERROR,
    poseSmoothing,
    stopTolerance = DEFAULT_GOAL_TOLERANCE,
    ...goalOptions
  } = options;
  const tracking = { vehicle: config.vehicle, latency, maxError, poseSmoothing, goalTolerance: stopTolerance };
  return { config: { ...config, maxError, stopTolerance }, tracking, goalOptions };
}

function resolveRobot(planner: UpdatablePlanner): Omit<NavigationConfig, 'maxError' | 'stopTolerance'> {
  const rejectPlanner = (requirement: string): never => {
    throw new RoadspanError('invalid-argument', `Navigator needs ${requirement}`);
  };
  const kind = planner?.world?.kind;
  if ((kind !== 'polygons' && kind !== 'occupancy') || typeof planner.updated !== 'function')
    rejectPlanner('a planner for a planar world, such as createPlanner gives');
  const { model, objective } = planner;
  const vehicle = toEffectiveVehicle(planner);
  if (vehicle === undefined)
    return rejectPlanner(`a planner that was built with a \`vehicle\`, and this ${planner.name} was not`);
  const limits =
    getMotionLimits(model.limits) ?? rejectPlanner('"maxSpeed" and "maxAcceleration" in the planner\'s `vehicle`');
  // A wider `turningRadius` option leaves the tracker the vehicle's own steering lock for corrections.
  const turningRadius = vehicle.turningRadius && Math.min(vehicle.turningRadius, model.vehicle!.turningRadius!);
  // For a point that turns in place, the only length scale is the braking distance.
  const turnLength =
    Math.max(turningRadius ?? 0, computeCircumscribedRadius(model.shape)) ||
    computeBrakingDistance(limits.maxSpeed, limits);
  return { vehicle: { ...vehicle, turningRadius }, limits, turnLength, robot: model.shape, margin: objective.margin };
}
