// A planar path as geometry, and its samples.
import { computeNorm, type Pose } from '../geometry/pose.js';
import {
  getCurvature,
  getPeakRotation,
  isCurved,
  createLineSegment,
  poseAlong,
  getSharpness,
  hasConstantTurnRate,
  type Direction,
  type Segment,
} from '../geometry/segment.js';
import { checkLimit, LIMITS } from './limits.js';
import { validatePositive, createValidator } from './options.js';

/** A pose on a path. `curvature` and `direction` describe the motion that leaves it, or at the end, that arrives. */
export interface PathSample extends Pose {
  /** 1 / turning radius, positive when steering left. Zero on lines and in-place turns. */
  readonly curvature: number;
  readonly direction: Direction;
  /** On a clothoid only: the change of curvature per unit distance. */
  readonly sharpness?: number;
}

/** A planner's compact representation of a path, decoded into segments on first access. */
export interface PathSource {
  readonly length: number;
  readonly cost: number;
  /** The pose of a path with no segments. */
  readonly start: Pose;
  toSegments(): readonly Segment[];
  /**
   * Returns one or more integers from which the planner's `decodeRecord` rebuilds the segments. Sent between threads.
   */
  toRecord?(): readonly number[];
}

/** Returns whether the robot keeps `clearance` from all obstacles along `segment`. */
export type ClearanceTest = (segment: Segment, clearance: number) => boolean;

/** Maximum angle between samples of an in-place turn, in radians. */
const MAX_ROTATION_STEP = Math.PI / 16;

export const validateArcLength = createValidator(
  'a number',
  (value) => typeof value === 'number' && !Number.isNaN(value),
);

export class Path {
  /** Distance traveled, in world units. Reversing counts as positive. */
  readonly length: number;
  /** The objective that the planner minimized: the length, unless it has multipliers, turn costs or cell costs. */
  readonly cost: number;
  readonly #source: PathSource;
  #segments: readonly Segment[] | undefined;
  #segmentEnds: Float64Array | undefined;
  #clearanceTest: ClearanceTest | undefined;

  /** @internal */
  constructor(source: PathSource) {
    this.length = source.length;
    this.cost = source.cost;
    this.#source = source;
  }

  /**
   * Tests the obstacles that the path was planned among. `timePath` slows a vehicle near them, and checks blends.
   * @internal
   */
  get clearanceTest(): ClearanceTest | undefined {
    return this.#clearanceTest;
  }

  /** @internal */
  set clearanceTest(test: ClearanceTest | undefined) {
    this.#clearanceTest = test;
  }

  /** @internal */
  static fromSegments(start: Pose, segments: readonly Segment[], cost?: number): Path {
    const length = segments.reduce((sum, segment) => sum + segment.length, 0);
    return new Path({ length, cost: cost ?? length, start, toSegments: () => segments });
  }

  /**
   * Creates a polyline path through x0, y0, x1, y1, …, heading along each line. The path retains `coordinates`.
   * @internal
   */
  static fromWaypoints(coordinates: ArrayLike<number>, cost?: number): Path {
    let length = 0;
    for (let i = 2; i < coordinates.length; i += 2) {
      length += computeNorm(coordinates[i] - coordinates[i - 2], coordinates[i + 1] - coordinates[i - 1]);
    }
    const start = { x: coordinates[0], y: coordinates[1], theta: 0 };
    return new Path({ length, cost: cost ?? length, start, toSegments: () => createPolyline(coordinates) });
  }

  /**
   * Returns a path of `segments` that has this path's `clearanceTest`.
   * @internal
   */
  withSegments(segments: readonly Segment[], cost?: number): Path {
    const path = Path.fromSegments(segments[0]?.from ?? this.start, segments, cost);
    path.clearanceTest = this.clearanceTest;
    return path;
  }

  /** The pieces in order. Empty if the start is the goal. */
  get segments(): readonly Segment[] {
    return (this.#segments ??= this.#source.toSegments());
  }

  get start(): Pose {
    return this.segments[0]?.from ?? this.#source.start;
  }

  get end(): Pose {
    return this.segments.at(-1)?.to ?? this.#source.start;
  }

  /**
   * Returns the sample at arc length `s`, clamped to the path.
   * @throws RoadspanError if `s` is not a number.
   */
  at(s: number): PathSample {
    validateArcLength(s, 's');
    const { segments } = this;
    if (segments.length === 0) return { ...this.start, curvature: 0, direction: 1 };
    if (s <= 0) return createSample(segments[0], 0);
    if (s >= this.length) return createSample(segments[segments.length - 1], 1);
    const endDistances = (this.#segmentEnds ??= computePrefixSums(segments.map((segment) => segment.length)));
    const index = findUpperBound(endDistances, s);
    const { length } = segments[index];
    return createSample(segments[index], length === 0 ? 1 : 1 - (endDistances[index] - s) / length);
  }

  /**
   * Samples the path, including both endpoints and every segment boundary, so that no cusp or corner is cut.
   * @param step Maximum distance between samples, in world units.
   * @throws RoadspanError if `step` is not positive, or needs more than `LIMITS.poses` samples.
   */
  sample(step: number): PathSample[] {
    validatePositive(step, 'step');
    checkLimit('poses at this `step`', Math.ceil(this.length / step), LIMITS.poses);
    const { segments } = this;
    if (segments.length === 0) return [this.at(0)];
    const samples: PathSample[] = [];
    for (const segment of segments) addSamples(samples, segment, countSubsegments(segment, step));
    samples.push(createSample(segments[segments.length - 1], 1));
    return samples;
  }

  /**
   * Returns the start pose and the record without decoding the segments.
   * @internal
   */
  toCompactForm(): { start: Pose; record: readonly number[] | undefined } {
    return { start: this.#source.start, record: this.#source.toRecord?.() };
  }

  toJSON(): { length: number; cost: number; start: Pose; segments: readonly Segment[] } {
    return { length: this.length, cost: this.cost, start: this.start, segments: this.segments };
  }
}

/** Returns the number of equal subsegments needed for samples at most `step` apart. */
export function countSubsegments(segment: Segment, step: number): number {
  // The endpoints of an arc longer than a quarter circle would leave its direction of rotation ambiguous.
  const rotationSteps = getPeakRotation(segment) / (isCurved(segment) ? Math.PI / 2 : MAX_ROTATION_STEP);
  // The epsilon keeps a length of exactly n steps from rounding up to n + 1 subsegments.
  return Math.max(1, Math.ceil(Math.max(segment.length / step, rotationSteps) * (1 - 1e-12)));
}

export function computePrefixSums(values: readonly number[]): Float64Array {
  const totals = new Float64Array(values);
  for (let index = 1; index < totals.length; index++) totals[index] += totals[index - 1];
  return totals;
}

/** Binary search: returns the first index of the ascending `values` above `limit`, or else the last index. */
export function findUpperBound(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Appends the start sample of each equal subsegment. Values that are constant along `segment` are computed once. */
function addSamples(samples: PathSample[], segment: Segment, subsegmentCount: number): void {
  const first = createSample(segment, 0);
  const { curvature, direction } = first;
  const hasConstantRate = hasConstantTurnRate(segment);
  samples.push(first);
  for (let index = 1; index < subsegmentCount; index++) {
    if (hasConstantRate) {
      const { x, y, theta } = poseAlong(segment, index / subsegmentCount);
      samples.push({ x, y, theta, curvature, direction });
    } else samples.push(createSample(segment, index / subsegmentCount));
  }
}

function createSample(segment: Segment, fraction: number): PathSample {
  const { x, y, theta } = poseAlong(segment, fraction);
  const sample = { x, y, theta, curvature: getCurvature(segment, fraction), direction: segment.direction };
  return hasConstantTurnRate(segment) ? sample : { ...sample, sharpness: getSharpness(segment) };
}

function createPolyline(coordinates: ArrayLike<number>): Segment[] {
  const lines: Segment[] = [];
  for (let i = 2; i < coordinates.length; i += 2) {
    const from = { x: coordinates[i - 2], y: coordinates[i - 1] };
    const line = createLineSegment(from, { x: coordinates[i], y: coordinates[i + 1] });
    if (line.length > 0) lines.push(line);
  }
  return lines;
}
