// Follows a trajectory by steering toward a lookahead point on it, forward and in reverse.
import { validateOptions, validatePose, validatePositive, createValidator } from '../core/options.js';
import {
  computePointDistance,
  computeNorm,
  toFrame,
  toPose,
  wrapAngle,
  type Pose,
  type PoseInput,
} from '../geometry/pose.js';
import { createDriveSegment, poseAfterDrive } from '../geometry/segment.js';
import { getSpeedField, type SpeedField } from '../collision/speed-field.js';
import type { Controller, DriveCommand, DriveStatus } from './controller.js';
import { validateFollowable, groupIntoLegs, type Leg } from './legs.js';
import { DEFAULT_SPIN_RATE, computeSpeedLimit } from '../trajectory/speed-limit.js';
import { moveToward } from './tracking/dynamics.js';
import { Trajectory } from '../trajectory/trajectory.js';

export interface PursuitOptions {
  /**
   * The distance to the target point, in world units. A shorter one tracks more closely. A robot farther than this from
   * the path is lost.
   */
  readonly lookahead: number;
}

type Velocity = Pick<DriveCommand, 'v' | 'omega' | 'curvature'>;

const AT_REST: Velocity = { v: 0, omega: 0, curvature: 0 };
/** Legs are timed with almost unlimited acceleration, since the limit applies from the robot's actual speed. */
const ACCELERATION_FACTOR = 1e9;
/** A leg is complete when less than this ratio of the lookahead remains. */
const LEG_END_RATIO = 1e-3;
const ALIGNMENT_TOLERANCE = 1e-3;
/** A robot that can turn in place does so first, if it faces more than this many radians off its next leg. */
const MAX_START_HEADING_ERROR = 0.3;
/** The steering oscillates unless the target is more than one step's travel away. */
const MIN_LOOKAHEAD_STEPS = 1.5;
/** A target beyond the lookahead may cut a turn by this ratio of the lookahead. */
const MAX_CUT_RATIO = 0.05;
/** A car's steering lock is not known. Its turning radius is assumed to be this many wheelbases. */
const DEFAULT_RADIUS_RATIO = 2;

/** A pure pursuit controller. It stores its progress, so use one instance for each run. */
export class PurePursuit implements Controller {
  readonly #trajectory: Trajectory;
  readonly #lookahead: number;
  readonly #zones: SpeedField | undefined;
  /** The subpaths between stops. */
  readonly #legs: Leg[];
  #legIndex = 0;
  #isAligned = false;
  /** The latest command, and the distance that it covers. */
  #last: (Velocity & { readonly travel: number }) | undefined;

  /**
   * @param trajectory A result of `timePath`.
   * @throws RoadspanError if an option is invalid, or if the path moves sideways, or turns in place and the limits have
   * a wheelbase.
   */
  constructor(trajectory: Trajectory, options: PursuitOptions) {
    createValidator('what timePath returns', (value) => value instanceof Trajectory)(trajectory, 'trajectory');
    validateOptions('PurePursuit', options, { lookahead: validatePositive });
    validatePositive(options.lookahead, 'lookahead');
    validateFollowable(trajectory.pieces, trajectory.limits.wheelbase !== undefined, 'pure pursuit cannot follow');
    this.#trajectory = trajectory;
    this.#lookahead = options.lookahead;
    this.#zones = trajectory.world && getSpeedField(trajectory.world);
    const { maxAcceleration, maxBraking = maxAcceleration } = trajectory.limits;
    const envelope = trajectory.retime({
      ...trajectory.limits,
      maxAcceleration: ACCELERATION_FACTOR * maxAcceleration,
      maxBraking,
      maxJerk: undefined,
      maxAngularAcceleration: undefined,
    });
    this.#legs = groupIntoLegs(envelope.pieces);
  }

  /**
   * Returns the command for a robot at `pose`.
   * @param dt Seconds for which the command is held.
   * @throws RoadspanError if `pose` is invalid or `dt` is not positive.
   */
  update(pose: PoseInput, dt: number): DriveCommand {
    validatePose(pose, 'pose');
    validatePositive(dt, 'dt');
    const command = this.#computeCommand(toPose(pose), dt);
    this.#last = { ...command, travel: Math.abs(command.v) * dt };
    return command;
  }

  #computeCommand(pose: Pose, dt: number): DriveCommand {
    for (; this.#legIndex < this.#legs.length; this.#legIndex++, this.#isAligned = false) {
      const leg = this.#legs[this.#legIndex];
      const maxStep = Math.max(this.#lookahead, this.#last?.travel ?? 0);
      const nearest = leg.length === 0 ? leg.pieces[0].segment.from : leg.advanceProgress(pose, maxStep);
      if (computePointDistance(pose, nearest) > this.#lookahead)
        return this.#createCommand(this.#computeBrakingVelocity(dt), pose, nearest, 'lost');
      const velocity = leg.length === 0 ? this.#turnInPlace(leg, pose, dt) : this.#driveLeg(leg, pose, nearest, dt);
      if (velocity !== undefined) return this.#createCommand(velocity, pose, nearest, 'tracking');
    }
    const { end } = this.#trajectory.path;
    if (computePointDistance(pose, end) > this.#lookahead)
      return this.#createCommand(this.#computeBrakingVelocity(dt), pose, end, 'lost');
    return this.#createCommand(AT_REST, pose, end, 'arrived');
  }

  /** Brakes along the arc of the last command. */
  #computeBrakingVelocity(dt: number): Velocity {
    const { maxAcceleration, maxBraking = maxAcceleration } = this.#trajectory.limits;
    const { v: lastSpeed, curvature } = this.#last ?? AT_REST;
    const v = moveToward(lastSpeed, 0, maxBraking * dt);
    return { v, omega: v * curvature + 0, curvature };
  }

  /** Turns in the planned direction, which need not be the shorter one. */
  #turnInPlace(leg: Leg, pose: Pose, dt: number): Velocity | undefined {
    const { from, rotation } = leg.pieces[0].segment;
    leg.progress += wrapAngle(pose.theta - from.theta - leg.progress);
    return this.#computeSpinVelocity(rotation - leg.progress, dt);
  }

  #computeSpinVelocity(angle: number, dt: number): Velocity | undefined {
    if (Math.abs(angle) <= ALIGNMENT_TOLERANCE) return undefined;
    const { maxTurnRate = DEFAULT_SPIN_RATE } = this.#trajectory.limits;
    // Half a turn in one step would look like a turn the other way.
    const step = Math.min(Math.abs(angle), Math.PI / 2);
    return { ...AT_REST, omega: Math.sign(angle) * Math.min(maxTurnRate, step / dt) };
  }

  #driveLeg(leg: Leg, pose: Pose, nearest: Pose, dt: number): Velocity | undefined {
    const { limits } = this.#trajectory;
    if (leg.length - leg.progress <= LEG_END_RATIO * this.#lookahead) return undefined;
    const misalignment = wrapAngle(nearest.theta - pose.theta);
    if (!this.#isAligned && limits.wheelbase === undefined && Math.abs(misalignment) > MAX_START_HEADING_ERROR)
      return this.#computeSpinVelocity(misalignment, dt);
    this.#isAligned = true;

    const requested = this.#computeSpeed(leg, pose, nearest, dt);
    const lookahead = this.#computeLookahead(leg, nearest, MIN_LOOKAHEAD_STEPS * requested * dt);
    // A car with a large lateral error needs distance to converge, so its target is farther ahead.
    const turnDiameter = 2 * DEFAULT_RADIUS_RATIO * (limits.wheelbase ?? 0);
    const lateralError = Math.abs(toFrame(nearest, pose.x, pose.y).y);
    const target = leg.getPose(leg.progress + Math.max(lookahead, Math.min(2 * lateralError, turnDiameter)));
    const curvature = computePursuitCurvature(pose, target, leg.direction, 2 * Math.max(lookahead, turnDiameter));
    const speed = Math.min(
      requested,
      lookahead / MIN_LOOKAHEAD_STEPS / dt,
      computeSpeedLimit(leg.direction, Math.abs(curvature), limits),
    );
    const v = leg.direction * this.#limitToSpeedZones(leg, pose, speed, curvature, dt);
    return { v, omega: v * curvature, curvature };
  }

  /** A command is held for a whole step, so it respects the limit of every zone that the step touches. */
  #limitToSpeedZones(leg: Leg, pose: Pose, requested: number, curvature: number, dt: number): number {
    const [speedField, { limits }, { direction }] = [this.#zones, this.#trajectory, leg];
    if (speedField === undefined) return requested;
    const maxSpeed = computeSpeedLimit(direction, 0, limits);
    // The approach to a zone uses the speed at the end of the step. Braking for a stop must use the mean, or the robot
    // never arrives.
    const speed = Math.min(
      requested,
      Math.max(speedField.getMinSpeed(maxSpeed), leg.getSpeed(leg.getTime(leg.progress) + dt)),
    );
    const spans = speedField.splitByLimit(createDriveSegment(pose, direction * speed * dt, curvature), maxSpeed);
    // A step that ends short of a zone may be faster than its limit.
    const allowed = Math.min(speed, ...spans.map((span) => Math.max(span.speed, 0.99 * span.begin * speed)));
    const { maxAcceleration, maxBraking = maxAcceleration } = limits;
    return Math.min(requested, Math.max(allowed, direction * (this.#last?.v ?? 0) - maxBraking * dt));
  }

  /** The mean speed over the next step: the highest that is reachable and still allows braking in time. */
  #computeSpeed(leg: Leg, pose: Pose, nearest: Pose, dt: number): number {
    const { maxAcceleration, maxBraking = maxAcceleration } = this.#trajectory.limits;
    // A robot whose first pose is partway along the leg is assumed to have driven there.
    const previousSpeed = this.#last ? leg.direction * this.#last.v : Math.sqrt(2 * maxAcceleration * leg.progress);
    const reachableSpeed = previousSpeed > 0 ? previousSpeed + maxAcceleration * dt : (maxAcceleration * dt) / 2;
    // A robot that is behind its reference pose has that much more braking distance.
    const distanceBehind = Math.max(0, -leg.direction * toFrame(nearest, pose.x, pose.y).x);
    const onPath = Math.max(0, leg.computeMaxTravel(dt)) / dt;
    return Math.min(
      reachableSpeed,
      Math.sqrt(onPath ** 2 + 2 * maxBraking * distanceBehind),
      onPath + distanceBehind / dt,
    );
  }

  /** Returns the lookahead, or for a long step as much of `requested` as one arc follows closely. */
  #computeLookahead(leg: Leg, nearest: Pose, requested: number): number {
    for (let lookahead = requested; lookahead > this.#lookahead; lookahead *= 0.7) {
      const curvature = computePursuitCurvature(
        nearest,
        leg.getPose(leg.progress + lookahead),
        leg.direction,
        Infinity,
      );
      const isCloseToPath = (ratio: number): boolean => {
        const travel = leg.direction * ratio * lookahead;
        const onArc = poseAfterDrive(nearest, travel, travel * curvature);
        return (
          computePointDistance(onArc, leg.getPose(leg.progress + ratio * lookahead)) <= MAX_CUT_RATIO * this.#lookahead
        );
      };
      if (Math.abs(curvature) * lookahead <= Math.PI / 2 && [0.25, 0.5, 0.75, 1].every(isCloseToPath)) return lookahead;
    }
    return this.#lookahead;
  }

  /** `reference` is the pose on the path that corresponds to `pose`. */
  #createCommand(velocity: Velocity, pose: Pose, reference: Pose, status: DriveStatus): DriveCommand {
    const { wheelbase } = this.#trajectory.limits;
    const steering = wheelbase === undefined ? {} : { steering: Math.atan(wheelbase * velocity.curvature) };
    const crossTrackError = toFrame(reference, pose.x, pose.y).y;
    return { ...velocity, ...steering, crossTrackError, done: status === 'arrived', status };
  }
}

/**
 * Returns the curvature of the circle through `pose` and `target` that is tangent to the heading, in either gear. To
 * avoid a long arc, a distant target counts as `maxRange` away, and one behind the robot as directly to its side.
 */
function computePursuitCurvature(pose: Pose, target: Pose, direction: number, maxRange: number): number {
  const { x, y } = toFrame(pose, target.x, target.y);
  const range = computeNorm(x, y);
  if (range === 0) return 0;
  const sine = direction * x >= 0 ? y / range : y < 0 ? -1 : 1;
  return (2 * sine) / Math.min(range, maxRange);
}
