// A time-parameterized path.
import { checkLimit, LIMITS } from '../core/limits.js';
import { validatePositive } from '../core/options.js';
import { validateArcLength, findUpperBound, countSubsegments, type Path, type PathSample } from '../core/path.js';
import { getCurvature, getSharpness, hasConstantTurnRate } from '../geometry/segment.js';
import type { MotionLimits } from '../robot/motion-limits.js';
import type { Vehicle } from '../robot/vehicle.js';
import type { PlanarWorld } from '../world/world.js';
import { hasRateLimits, resolveLimits, type TimingContext, type TimingOptions } from './limits.js';
import { validatePath, insertCornerTurns } from './stops.js';
import { createBlendValidator } from './timing/blend-validator.js';
import type { LocalSpeedLimit } from './timing/cells.js';
import type { Piece, SteeringStop } from './timing/pieces.js';
import { computeLocalSpeedLimit } from './timing/local-limits.js';
import { getSteeringAngle, timeSubpaths } from './timing/subpaths.js';

export interface TrajectoryPoint extends PathSample {
  /** Seconds from the start. */
  readonly t: number;
  /** Speed along the path, negative in reverse. */
  readonly v: number;
  /** Turn rate in rad/s, positive from +x toward +y. */
  readonly omega: number;
  /** The front wheels' angle, positive to the left, if the limits have a wheelbase. ±π/2 in a turn in place. */
  readonly steering?: number;
  /**
   * The time derivative of `v`. The three derivatives are present with `maxSteeringRate`, `maxAngularAcceleration` or
   * `maxJerk`.
   */
  readonly acceleration?: number;
  /** The time derivative of `omega`. */
  readonly angularAcceleration?: number;
  /** The time derivative of `steering`. */
  readonly steeringRate?: number;
}

/**
 * Computes the fastest trajectory along a path within the limits. It stops at the end, at cusps, to turn at corners,
 * and at curvature discontinuities that the limits forbid. If `startSpeed` is too high only for a speed zone of
 * `world`, it brakes at the limit.
 * @param limits The motion limits or a `vehicle`, and optionally the `world` and the initial motion.
 * @throws RoadspanError with the code `cannot-brake` if `startSpeed` is too high for the path, or with another code if
 * an argument is invalid.
 */
export function timePath(path: Path, limits: TimingOptions): Trajectory {
  validatePath(path, 'path');
  return new Trajectory(path, resolveLimits(limits), limits);
}

export class Trajectory {
  readonly path: Path;
  readonly limits: MotionLimits;
  /** The `world` that was passed to `timePath`. */
  readonly world: PlanarWorld | undefined;
  /** Seconds. */
  readonly duration: number;
  /** @internal */
  readonly pieces: readonly Piece[];
  readonly #vehicle: Vehicle | undefined;
  readonly #endTimes: number[];
  readonly #hasRates: boolean;

  /** @internal */
  constructor(
    path: Path,
    limits: MotionLimits,
    context: TimingContext & { readonly vehicle?: Vehicle } = {},
    localLimit?: LocalSpeedLimit,
  ) {
    this.path = path;
    this.limits = limits;
    this.world = context.world;
    this.#vehicle = context.vehicle;
    this.#hasRates = hasRateLimits(limits);
    const segments = insertCornerTurns(path.segments);
    localLimit ??= computeLocalSpeedLimit(segments, limits, context, path.clearanceTest);
    this.pieces = timeSubpaths(
      segments,
      limits,
      context,
      localLimit,
      createBlendValidator(context, path.clearanceTest),
    );
    this.#endTimes = this.pieces.map(({ startTime, duration }) => startTime + duration);
    this.duration = this.#endTimes.at(-1) ?? 0;
  }

  /**
   * Times the same path from rest, with other limits.
   * @internal
   */
  retime(limits: MotionLimits): Trajectory {
    return new Trajectory(this.path, limits, { world: this.world, vehicle: this.#vehicle });
  }

  /**
   * Returns the point at a time.
   * @param t Seconds from the start, clamped to the range from 0 to `duration`.
   */
  at(t: number): TrajectoryPoint {
    validateArcLength(t, 't');
    if (t <= 0 || t >= this.duration) return this.#getEndpoint(t > 0);
    const piece = this.pieces[findUpperBound(this.#endTimes, t)];
    const stop = piece.steeringStop;
    if (stop && t < piece.startTime) return this.#getSteeringStopPoint(piece, stop, t);
    return this.#evaluatePiece(piece, t - piece.startTime, piece.getFraction(t - piece.startTime), t);
  }

  /**
   * Returns points at equal time steps, and the final point.
   * @param dt The time step in seconds.
   * @throws RoadspanError if `dt` is not positive or gives too many points.
   */
  sample(dt: number): TrajectoryPoint[] {
    validatePositive(dt, 'dt');
    const count = Math.ceil((this.duration / dt) * (1 - 1e-12));
    checkLimit('points at this time step', count, LIMITS.poses);
    return Array.from({ length: count + 1 }, (_, tick) => this.at(tick === count ? this.duration : tick * dt));
  }

  /**
   * Returns points along the path, including every stop and every change of curvature.
   * @param step The maximum arc length between points.
   * @throws RoadspanError if `step` is not positive or gives too many points.
   */
  sampleByDistance(step: number): TrajectoryPoint[] {
    validatePositive(step, 'step');
    checkLimit('poses at this `step`', Math.ceil(this.path.length / step), LIMITS.poses);
    const points: TrajectoryPoint[] = [];
    for (const piece of this.pieces) {
      const stop = piece.steeringStop;
      if (stop) points.push(this.#getSteeringStopPoint(piece, stop, piece.startTime - stop.duration));
      // A segment between two stops needs an interior point, or all of its samples would have zero speed.
      const count = Math.max(countSubsegments(piece.segment, step), piece.exitSpeed === 0 ? 2 : 1);
      for (let i = 0; i < count; i++) {
        const time = piece.getTime(i / count);
        points.push(
          points.length === 0
            ? this.#getEndpoint(false)
            : this.#evaluatePiece(piece, time, i / count, piece.startTime + time),
        );
      }
    }
    points.push(this.#getEndpoint(true));
    return points;
  }

  #getEndpoint(isLast: boolean): TrajectoryPoint {
    const piece = this.pieces.at(isLast ? -1 : 0);
    if (piece === undefined) {
      const { x, y, theta } = this.path.start;
      return this.#toRestPoint({ t: 0, x, y, theta, v: 0, omega: 0, curvature: 0, direction: 1 }, 0, 0);
    }
    const point = this.#evaluatePiece(piece, 0, +isLast, isLast ? this.duration : 0);
    if (isLast) return this.#toRestPoint(point, point.steering, 0);
    const stop = piece.steeringStop;
    if (stop) return this.#getSteeringStopPoint(piece, stop, 0);
    return point.v === 0 ? { ...point, v: 0, omega: 0 } : point;
  }

  /** Returns the point at time `t` during the steering stop before `piece`. */
  #getSteeringStopPoint(piece: Piece, { duration, from, to }: SteeringStop, t: number): TrajectoryPoint {
    const rate = (to - from) / duration;
    const steering = from + rate * (t - (piece.startTime - duration));
    const { x, y, theta } = piece.segment.from;
    const curvature = Math.tan(steering) / this.limits.wheelbase!;
    return this.#toRestPoint(
      { t, x, y, theta, v: 0, omega: 0, curvature, direction: piece.segment.direction },
      steering,
      rate,
    );
  }

  #toRestPoint(point: TrajectoryPoint, steering: number | undefined, steeringRate: number): TrajectoryPoint {
    const hasSteering = this.limits.wheelbase !== undefined;
    const rates = this.#hasRates && { acceleration: 0, angularAcceleration: 0, ...(hasSteering && { steeringRate }) };
    return { ...point, v: 0, omega: 0, ...(hasSteering && { steering }), ...rates };
  }

  #evaluatePiece(piece: Piece, time: number, fraction: number, t: number): TrajectoryPoint {
    const { segment, track } = piece;
    const { direction, length, rotation } = segment;
    const { x, y, theta } = track.getPose(fraction);
    // In a blend, progress along the path is `rate` / `scale`.
    const { scale, slope } = track.getScale(fraction);
    const rate = piece.getRate(time);
    const curvature = getCurvature(segment, fraction);
    // Adding 0 turns −0 into 0.
    const v = length === 0 ? 0 : direction * rate + 0;
    const omega = length === 0 ? Math.sign(rotation) * rate : (v * curvature) / scale + 0;
    const { wheelbase } = this.limits;
    const basePoint = { t, x, y, theta, v, omega, curvature, direction };
    const point = hasConstantTurnRate(segment) ? basePoint : { ...basePoint, sharpness: getSharpness(segment) };
    if (wheelbase !== undefined) Object.assign(point, { steering: getSteeringAngle(segment, fraction, wheelbase) });
    if (!this.#hasRates) return point;
    const rateDerivative = piece.getAcceleration(time);
    const curvatureRate = (getSharpness(segment) * rate) / scale;
    const acceleration = length === 0 ? 0 : direction * rateDerivative + 0;
    const angularAcceleration =
      length === 0
        ? Math.sign(rotation) * rateDerivative
        : (acceleration * curvature + v * curvatureRate - (omega * rate * slope) / scale) / scale;
    Object.assign(point, { acceleration, angularAcceleration });
    if (wheelbase === undefined) return point;
    return Object.assign(point, { steeringRate: (wheelbase * curvatureRate) / (1 + (wheelbase * curvature) ** 2) });
  }
}
