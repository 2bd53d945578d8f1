// Follows a trajectory: estimates the robot's state, computes a command, and checks it for collisions.
import {
  createMinValidator,
  createRangeValidator,
  validateOptions,
  validatePositive,
  createValidator,
  type Schema,
} from '../../core/options.js';
import { toFrame, wrapAngle, type Pose, type PoseInput } from '../../geometry/pose.js';
import { getTravelDirection, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { pickMotionLimits, getVehicleRobot, validateVehicleOption, type Vehicle } from '../../robot/vehicle.js';
import type { PlanarWorld } from '../../world/world.js';
import { validateFollowable } from '../legs.js';
import type { Controller, DriveCommand } from '../controller.js';
import { Trajectory } from '../../trajectory/trajectory.js';
import type { Braking } from './braking.js';
import { CollisionMonitor } from './collision-monitor.js';
import { createRollingMotion, isAtRest, type Motion, type TrackedDynamics } from './dynamics.js';
import { StateEstimator } from './estimator.js';
import { Follower, type Tolerances } from './follower.js';
import { validateDelay, toSignedMotion, toWheelMotion } from './simulator.js';
import { SteeringMonitor } from './steering-monitor.js';

export interface TrackerOptions {
  /**
   * It gives the drive, the steering lock and limits, and the shape that is checked against the trajectory's `world`.
   * Default: a car if the trajectory has a wheelbase, or else a differential robot.
   */
  readonly vehicle?: Vehicle;
  /** Seconds from the measurement of a pose until the command for it takes effect. Default 0. */
  readonly latency?: number;
  /** A robot farther than this from the path is lost. Default 0.25. */
  readonly maxError?: number;
  /** The maximum distance from the end at which it may stop. Default 0.1. */
  readonly goalTolerance?: number;
  /** The pose filter's time constant in seconds, at top speed. 0 disables the filter. Default 0.25. */
  readonly poseSmoothing?: number;
}

export interface TrackerCommand extends DriveCommand {
  /** Only for an omni robot: its speed to the left. `v` is then its speed along its heading. */
  readonly vy?: number;
}

/** The robot's pose and motion when the next command takes effect. A planner takes it as a start. */
export interface Prediction extends Pose {
  /** Negative in reverse. */
  readonly speed: number;
  readonly curvature: number;
}

/** @internal */
export interface TrackingState {
  readonly prediction: Prediction;
  readonly motion: Motion;
  /** The rest of the path, from the projection of `prediction`. */
  readonly remaining: readonly Segment[];
  /** Whether the collision monitor holds the robot at rest. */
  readonly isObstructed: boolean;
}

/** @internal */
export const DEFAULT_MAX_ERROR = 0.25;
/** @internal */
export const DEFAULT_GOAL_TOLERANCE = 0.1;

/** @internal */
export const trackerSchema: Schema<TrackerOptions> = {
  vehicle: validateVehicleOption,
  latency: validateDelay,
  maxError: validatePositive,
  goalTolerance: validatePositive,
  poseSmoothing: createMinValidator(0),
};
const validateTrajectory = createValidator('what timePath returns', (value) => value instanceof Trajectory);
/** @internal */
export const validateTimeStep = createRangeValidator(1e-6, 60);

/** Stores its progress and its past commands, so use one for each robot, and call `update` at every step. */
export class Tracker implements Controller {
  readonly #vehicle: Vehicle | undefined;
  readonly #tolerances: Tolerances;
  readonly #estimator: StateEstimator;
  readonly #steeringMonitor: SteeringMonitor;
  #follower!: Follower;
  #monitor: CollisionMonitor | undefined;
  #isObstructed = false;
  /** Whether the last command was for a robot that had arrived, was lost or was told to brake. */
  #isIdle = false;
  /** The rate of change of the speed's magnitude in the last command. */
  #acceleration = 0;

  /**
   * Unless the first pose has `speed` and `curvature`, the initial motion is assumed to be the trajectory's.
   * @param trajectory A result of `timePath`.
   * @throws RoadspanError if an option is invalid, or if the drive cannot follow the path.
   */
  constructor(trajectory: Trajectory, options: TrackerOptions = {}) {
    validateOptions('Tracker', options, trackerSchema);
    const { vehicle, latency = 0, poseSmoothing = 0.25 } = options;
    const { maxError = DEFAULT_MAX_ERROR, goalTolerance = DEFAULT_GOAL_TOLERANCE } = options;
    this.#vehicle = vehicle;
    this.#steeringMonitor = new SteeringMonitor(maxError);
    this.#tolerances = { maxError, goalTolerance };
    this.follow(trajectory);
    const { dynamics } = this.#follower;
    const { v, curvature, theta } = trajectory.at(0);
    let motion = createRollingMotion(v, curvature, dynamics);
    if (dynamics.drive === 'omni' && v !== 0)
      motion = { ...motion, slip: wrapAngle(getTravelDirection(trajectory.pieces[0].segment, 0) - theta) };
    this.#estimator = new StateEstimator(motion, { plant: vehicle ?? dynamics, latency, poseSmoothing, maxError });
  }

  /** @internal */
  get isObstructed(): boolean {
    return this.#isObstructed;
  }

  /**
   * Switches to another trajectory, at rest or in motion.
   * @param trajectory It should start from the result of `predict`.
   * @throws RoadspanError if the drive cannot follow the path.
   */
  follow(trajectory: Trajectory): void {
    validateTrajectory(trajectory, 'trajectory');
    const dynamics = mergeDynamics(trajectory.limits, this.#vehicle);
    if (dynamics.drive !== 'omni')
      validateFollowable(trajectory.pieces, dynamics.drive === 'car', 'only an omni `vehicle` can');
    this.#follower = new Follower(trajectory, dynamics, this.#tolerances);
    this.#isObstructed = false;
    this.setWorld(trajectory.world);
  }

  /**
   * Replaces the world that commands are checked against.
   * @internal
   */
  setWorld(world: PlanarWorld | undefined): void {
    const vehicle = this.#vehicle;
    this.#monitor =
      world && vehicle && new CollisionMonitor(world, getVehicleRobot(vehicle), this.#tolerances.maxError);
  }

  /**
   * Stops on the path and stays at rest. `undefined` releases the brake, and so does `follow`.
   * @internal
   */
  setBraking(braking: Braking | undefined): void {
    this.#follower.braking = braking;
  }

  /**
   * Returns the result of `predict`, and the other inputs of a replan.
   * @internal
   */
  getTrackingState(pose: PoseInput): TrackingState {
    const { dynamics } = this.#follower;
    const { predicted, previousCommand: motion } = this.#estimator.estimateState(pose, dynamics);
    const prediction = { ...predicted.pose, ...toSignedMotion(motion, dynamics) };
    const remaining = this.#follower.getRemainingSegments(prediction);
    return { prediction, motion, remaining, isObstructed: this.#isObstructed };
  }

  /**
   * Predicts the robot's state at the time when the next command takes effect. It has no side effects.
   * @param pose The pose that the next `update` will receive.
   */
  predict(pose: PoseInput): Prediction {
    return this.getTrackingState(pose).prediction;
  }

  /**
   * Returns the next command.
   * @param pose The measured pose, optionally with `speed` and `curvature`.
   * @param dt Seconds for which the command is held, from 1e-6 to 60.
   * @throws RoadspanError if `pose` or `dt` is invalid.
   */
  update(pose: PoseInput, dt: number): TrackerCommand {
    const follower = this.#follower;
    const estimate = this.#estimator.estimateState(pose, follower.dynamics);
    validateTimeStep(dt, 'dt');
    const { current, predicted, previousCommand, commandQueue, measuredPose } = estimate;
    follower.speedLimit =
      pose.curvature === undefined
        ? this.#steeringMonitor.updateSpeedLimit(estimate, this.#isIdle, dt, follower.dynamics)
        : Infinity;
    const restPose = isAtRest(current.motion) && commandQueue.isIdle ? measuredPose : undefined;
    const state = { pose: predicted.pose, motion: previousCommand };
    const output = follower.computeCommand(state, dt, this.#acceleration, restPose);
    const override = this.#monitor?.findOverride(follower, output, predicted, previousCommand, dt);
    this.#isObstructed = override !== undefined && isAtRest(override) && isAtRest(previousCommand);
    if (this.#isObstructed && follower.isPastLastLeg) {
      follower.skipFinalAlignment();
      this.#isObstructed = false;
    }
    const command = override ?? output.command;
    const status = this.#isObstructed ? 'lost' : output.status;
    this.#isIdle = status !== 'tracking' || follower.braking !== undefined;
    this.#acceleration = (Math.abs(command.speed) - Math.abs(previousCommand.speed)) / dt;
    this.#estimator.recordCommand(estimate, command, dt);
    const crossTrackError = toFrame(output.reference, predicted.pose.x, predicted.pose.y).y;
    return { ...toWheelMotion(command, follower.dynamics), crossTrackError, done: status === 'arrived', status };
  }
}

/** Where both the trajectory and the vehicle have a limit, the lower applies. */
function mergeDynamics(limits: MotionLimits, vehicle: Vehicle | undefined): TrackedDynamics {
  if (vehicle === undefined) return { ...limits, drive: limits.wheelbase === undefined ? 'differential' : 'car' };
  const resolveLimits = (owner: Partial<MotionLimits>): Record<string, number> =>
    pickMotionLimits({
      maxReverseSpeed: owner.maxSpeed,
      maxBraking: owner.maxAcceleration,
      ...pickMotionLimits(owner),
    });
  const merged = resolveLimits(limits);
  for (const [name, value] of Object.entries(resolveLimits(vehicle)))
    merged[name] = Math.min(value, merged[name] ?? Infinity);
  const { drive, turningRadius, wheelbase = drive === 'car' ? limits.wheelbase : undefined } = vehicle;
  return { ...limits, ...merged, drive, turningRadius, wheelbase };
}
