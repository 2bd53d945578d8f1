// The pieces of a piecewise trajectory.
import type { Segment } from '../../geometry/segment.js';
import type { BlendedSegment } from './blended-segment.js';
import type { Profile } from './profile.js';

/** A stop before a piece, during which the steering angle changes from `from` to `to`. */
export interface SteeringStop {
  readonly duration: number;
  readonly from: number;
  readonly to: number;
}

/**
 * The part of a subpath's profile that covers one segment. Times are relative to its start. Rates are in world units
 * per second, or rad/s for a turn in place.
 */
export class Piece {
  readonly segment: Segment;
  readonly startTime: number;
  readonly duration: number;
  readonly exitSpeed: number;
  /** The segment's start time within `profile`. */
  private readonly entryTime: number;

  /** The segment begins at the distance `offset` in `profile`, and `profile` at `profileTime` in the trajectory. */
  constructor(
    readonly track: BlendedSegment,
    /** The arc length along the path at which the piece begins. */
    readonly startDistance: number,
    private readonly profile: Profile,
    profileTime: number,
    private readonly offset: number,
    readonly steeringStop: SteeringStop | undefined,
  ) {
    this.segment = track.segment;
    const exitTime = profile.getTime(offset + track.extent);
    this.entryTime = profile.getTime(offset);
    this.startTime = profileTime + this.entryTime;
    this.duration = exitTime - this.entryTime;
    this.exitSpeed = profile.at(exitTime).speed;
  }

  getRate(time: number): number {
    return this.profile.at(this.entryTime + time).speed;
  }

  getAcceleration(time: number): number {
    return this.profile.at(this.entryTime + time).acceleration;
  }

  getFraction(time: number): number {
    if (time >= this.duration) return 1;
    return this.track.toFraction(this.profile.at(this.entryTime + time).distance - this.offset);
  }

  /** The inverse of `getFraction`. */
  getTime(fraction: number): number {
    const arcLength = this.track.toArcLength(Math.max(0, Math.min(1, fraction)));
    return this.profile.getTime(this.offset + arcLength) - this.entryTime;
  }
}
