// A constant-velocity rigid motion, and the intervals of it that a collision check examines.
import { mat3, quat, vec3 } from 'gl-matrix';
import { norm3 } from '../../world/mesh/triangles.js';

// Interval layout: the midpoint pose (a column-major rotation matrix, then a position), the translation and rotation
// from there to either end, and the midpoint and half width as fractions of the motion.
export const POSITION = 9;
export const SLIDE = 12;
export const TURN = 15;
export const MIDDLE = 16;
export const HALF_WIDTH = 17;
export const INTERVAL_STRIDE = 18;

/** Each level at least halves an interval, and no motion is 2^`MAX_DEPTH` times the smallest step. */
const MAX_DEPTH = 200;

/** The robot turns at a steady rate about an axis through a pivot, while the pivot goes straight. */
export class RigidMotion {
  /** One interval per level of subdivision. The first is the whole motion. */
  readonly intervals = new Float64Array(MAX_DEPTH * INTERVAL_STRIDE);
  /** A unit vector in the world's frame. */
  readonly axis = new Float64Array(3);

  private angle = 0;
  private readonly translation = new Float64Array(3);
  private readonly pivot = new Float64Array(3);
  private readonly localAxis = new Float64Array(3);
  private readonly localPivot = new Float64Array(3);
  private readonly first = new Float64Array(4);
  private readonly turn = new Float64Array(4);
  /** The matrix after turning by a is `fixed + cos a × inPlane + sin a × across`. */
  private readonly fixed = new Float64Array(9);
  private readonly inPlane = new Float64Array(9);
  private readonly across = new Float64Array(9);

  /** Sets a stationary pose. */
  setPose(state: Float64Array, offset: number): void {
    const { intervals, first } = this;
    for (let i = 0; i < 4; i++) first[i] = state[offset + 3 + i];
    mat3.fromQuat(intervals, first);
    for (let i = 0; i < 3; i++) intervals[POSITION + i] = state[offset + i];
    for (let i = SLIDE; i < INTERVAL_STRIDE; i++) intervals[i] = 0;
  }

  /** Sets the motion that `interpolateState` defines. */
  setSlide(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): void {
    const { first, turn, axis } = this;
    this.setPose(from, fromOffset);
    for (let i = 0; i < 4; i++) turn[i] = to[toOffset + 3 + i];
    const sign = quat.dot(first, turn) < 0 ? -1 : 1;
    quat.multiply(turn, turn, quat.conjugate(first, first));
    const sine = norm3(turn[0], turn[1], turn[2]);
    this.angle = sine > 1e-100 ? 2 * Math.atan2(sine, sign * turn[3]) : 0;
    for (let i = 0; i < 3; i++) {
      axis[i] = this.angle > 0 ? (sign * turn[i]) / sine : +(i === 2);
      this.pivot[i] = from[fromOffset + i];
      this.translation[i] = to[toOffset + i] - from[fromOffset + i];
    }
    this.initializeMotion();
  }

  /** A turn by a signed angle about the line along z through (`x`, `y`). */
  setOrbit(from: Float64Array, x: number, y: number, angle: number): void {
    this.setPose(from, 0);
    this.angle = Math.abs(angle);
    vec3.set(this.axis, 0, 0, angle < 0 ? -1 : 1);
    vec3.set(this.pivot, x, y, 0);
    vec3.zero(this.translation);
    this.initializeMotion();
  }

  /**
   * Writes, one level below the interval at `offset`, the remainder on `side` (±1) after removing its central
   * `fraction`.
   */
  splitInterval(offset: number, side: number, fraction: number): void {
    const { intervals } = this;
    const half = intervals[offset + HALF_WIDTH];
    intervals[offset + INTERVAL_STRIDE + MIDDLE] = intervals[offset + MIDDLE] + (side * half * (1 + fraction)) / 2;
    intervals[offset + INTERVAL_STRIDE + HALF_WIDTH] = (half * (1 - fraction)) / 2;
    this.computeIntervalPose(offset + INTERVAL_STRIDE);
  }

  /** Writes, one level below the whole motion, the single pose `quarters` of the way along. */
  setQuarterPose(quarters: number): void {
    this.intervals[INTERVAL_STRIDE + MIDDLE] = quarters / 4;
    this.intervals[INTERVAL_STRIDE + HALF_WIDTH] = 0;
    this.computeIntervalPose(INTERVAL_STRIDE);
  }

  /** Returns the distance from the rotation axis to a point in the robot frame. */
  computeLeverArm(points: Float64Array, offset: number): number {
    const { localAxis, localPivot } = this;
    const x = points[offset] - localPivot[0];
    const y = points[offset + 1] - localPivot[1];
    const z = points[offset + 2] - localPivot[2];
    return norm3(
      y * localAxis[2] - z * localAxis[1],
      z * localAxis[0] - x * localAxis[2],
      x * localAxis[1] - y * localAxis[0],
    );
  }

  /** Reads the start pose from the first interval, and overwrites that with the whole motion. */
  private initializeMotion(): void {
    const { intervals: start, axis, pivot, localAxis, localPivot, fixed, inPlane, across } = this;
    for (let column = 0; column < 3; column++) {
      const offset = 3 * column;
      localAxis[column] = localPivot[column] = 0;
      for (let i = 0; i < 3; i++) {
        localAxis[column] += start[offset + i] * axis[i];
        localPivot[column] += start[offset + i] * (pivot[i] - start[POSITION + i]);
      }
      for (let i = 0; i < 3; i++) {
        const j = (i + 1) % 3;
        const k = (i + 2) % 3;
        fixed[offset + i] = localAxis[column] * axis[i];
        inPlane[offset + i] = start[offset + i] - fixed[offset + i];
        across[offset + i] = axis[j] * start[offset + k] - axis[k] * start[offset + j];
      }
    }
    start[MIDDLE] = start[HALF_WIDTH] = 0.5;
    this.computeIntervalPose(0);
  }

  private computeIntervalPose(offset: number): void {
    const { intervals, fixed, inPlane, across, translation, pivot, localPivot } = this;
    const middle = intervals[offset + MIDDLE];
    const half = intervals[offset + HALF_WIDTH];
    const cos = Math.cos(middle * this.angle);
    const sin = Math.sin(middle * this.angle);
    for (let i = 0; i < 9; i++) intervals[offset + i] = fixed[i] + cos * inPlane[i] + sin * across[i];
    for (let i = 0; i < 3; i++) {
      const toPivot =
        intervals[offset + i] * localPivot[0] +
        intervals[offset + 3 + i] * localPivot[1] +
        intervals[offset + 6 + i] * localPivot[2];
      intervals[offset + POSITION + i] = pivot[i] + middle * translation[i] - toPivot;
      intervals[offset + SLIDE + i] = half * translation[i];
    }
    intervals[offset + TURN] = half * this.angle;
  }
}
