// Base class of the Dubins and Reeds–Shepp solvers. A shortest curve consists of a few minimum-radius arcs and lines.
// Their sequence, such as left–straight–right, is its word. Only a few words can be optimal, so a solver tries each.
import { integrateSegment, isSamePosition } from './continuity.js';
import { wrapAngle, type Pose } from './pose.js';
import { createDriveSegment, type Segment } from './segment.js';
import { UNSET_FLOAT } from './unset-float.js';

// Steering directions. Each is also the curvature at turning radius 1.
export const LEFT = 1;
export const STRAIGHT = 0;
export const RIGHT = -1;

/**
 * Solves for the shortest curve from the origin, heading +x, to a goal, with turning radius 1. A solver is scratch
 * memory: set the goal, call `solve`, and read the result before the next call.
 */
export abstract class CurveSolver {
  /** The goal's position. */
  x = UNSET_FLOAT;
  y = UNSET_FLOAT;
  /** The goal's heading, in [−π, π]. */
  phi = UNSET_FLOAT;
  /** Cosine and sine of `phi`. Callers that solve many curves precompute them. */
  cos = UNSET_FLOAT;
  sin = UNSET_FLOAT;
  /**
   * Allowed error at the goal. Without it, rounding makes a goal straight ahead or on the turning circle unreachable by
   * the direct curve, and the result gains a full loop.
   */
  tolerance = 1e-10;
  /**
   * Before `solve`: an upper bound on the length. After: the length found, or the same bound if no curve is shorter.
   */
  length = Infinity;

  protected segmentCount = 0;
  /** LEFT, STRAIGHT or RIGHT for each segment. */
  protected readonly steering = new Int8Array(5);
  /** Negative in reverse. */
  protected readonly distances = new Float64Array(5);

  abstract solve(): void;

  /** Solves between two poses, in world units, and returns the length. */
  computeLength(from: Pose, to: Pose, radius: number): number {
    const cos = Math.cos(from.theta);
    const sin = Math.sin(from.theta);
    this.x = (cos * (to.x - from.x) + sin * (to.y - from.y)) / radius;
    this.y = (cos * (to.y - from.y) - sin * (to.x - from.x)) / radius;
    this.phi = wrapAngle(wrapAngle(to.theta) - wrapAngle(from.theta));
    this.cos = Math.cos(this.phi);
    this.sin = Math.sin(this.phi);
    this.tolerance = computeCurveTolerance(Math.max(Math.abs(from.x), Math.abs(from.y)), radius);
    this.length = Infinity;
    this.solve();
    return this.length * radius;
  }

  /** Returns the shortest curve as lines and arcs. It ends exactly at `to`, and is empty if that equals `from`. */
  computeSegments(from: Pose, to: Pose, radius: number): Segment[] {
    this.computeLength(from, to, radius);
    const count = this.removeDegenerateSegments();
    const segments: Segment[] = [];
    let pose = from;
    for (let index = 0; index < count; index++) {
      const end = index === count - 1 ? to : undefined;
      const segment = createDriveSegment(pose, this.distances[index] * radius, this.steering[index] / radius, end);
      segments.push(segment);
      pose = segment.to;
    }
    this.assertReachesGoal(segments.at(-1), radius);
    return segments;
  }

  /** The last segment's end is set to the goal, which would mask an incorrect word as a discontinuity. */
  private assertReachesGoal(last: Segment | undefined, radius: number): void {
    if (last === undefined) return;
    const end = integrateSegment(last);
    const maxError = 1000 * this.tolerance * (1 + this.length);
    if (isSamePosition(end, last.to, maxError * radius) && Math.abs(wrapAngle(end.theta - last.to.theta)) <= maxError)
      return;
    throw new Error(`a fault in roadspan: the curve to ${JSON.stringify(last.to)} ends at ${JSON.stringify(end)}`);
  }

  /**
   * Removes segments within rounding error of zero length, which would appear as false cusps. Returns the remaining
   * count.
   */
  private removeDegenerateSegments(): number {
    const { steering, distances } = this;
    const arcEpsilon = this.tolerance / (10 + this.length);
    const lineEpsilon = this.length < this.tolerance ? 1e-14 : this.tolerance / 10;
    let count = 0;
    for (let index = 0; index < this.segmentCount; index++) {
      if (Math.abs(distances[index]) <= (steering[index] === STRAIGHT ? lineEpsilon : arcEpsilon)) continue;
      if (count > 0 && steering[count - 1] === steering[index]) {
        distances[count - 1] += distances[index];
      } else {
        steering[count] = steering[index];
        distances[count++] = distances[index];
      }
    }
    return count;
  }
}

/**
 * Returns a solver's `tolerance` for coordinates as large as `magnitude`, since precision falls far from the origin.
 */
export function computeCurveTolerance(magnitude: number, radius: number): number {
  return 1e-10 + (4 * Number.EPSILON * magnitude) / radius;
}
