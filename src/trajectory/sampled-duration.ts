// Estimates the duration of a curve that is known only by its samples. Connected directly, the samples have a curvature
// discontinuity at each pose, and a vehicle with a steering rate limit would have to stop at every one.
import { Path } from '../core/path.js';
import { createClothoidSegment, getCurvature, type Segment } from '../geometry/segment.js';
import type { MotionLimits } from '../robot/motion-limits.js';
import { getMotionLimits, type Vehicle } from '../robot/vehicle.js';
import type { PlanarWorld } from '../world/world.js';
import { DRIVES } from '../robot/drives.js';
import type { PoseOnPath } from './pose-list.js';
import { isDrivable, getDrivableKink, MAX_KINK_ANGLE } from './stops.js';
import { timePath } from './trajectory.js';

/** Consecutive steps that are treated as one arc. */
interface Span {
  length: number;
  rotation: number;
}

/** Seconds at top speed. Two longer steps are treated as complete segments, not as samples of a curve. */
const MAX_SAMPLE_DURATION = 1;
/** Radians. A smaller turn in place is rounding noise in the poses of a nearly stationary robot. */
const MAX_NOISE_ROTATION = 0.02;
/** Seconds at top speed. A shorter run between stops is rounding noise. */
const MAX_NOISE_DURATION = 0.002;
/** Rounding noise may make this ratio of the length appear to be lateral motion. */
const MAX_NOISE_SLIDE_RATIO = 0.05;
const MIN_CURVE_CORNER_COUNT = 3;
/** The steering rate caused by noise is kept below the vehicle's limit at top speed by this factor. */
const NOISE_SAFETY_FACTOR = 20;

/**
 * `steps` is the result of `connectPoses`. Returns undefined if `vehicle` has no speed limits, or if `poses` do not
 * determine the duration.
 */
export function estimateSampledDuration(
  poses: readonly PoseOnPath[],
  steps: readonly Segment[][],
  vehicle: Vehicle,
  world: PlanarWorld,
): number | undefined {
  const limits = getMotionLimits(vehicle);
  if (limits === undefined) return undefined;
  const segments = mergeTurns(steps.flat());
  const hasSlides =
    sumLengths(segments.filter((segment) => !isDrivable(segment))) > MAX_NOISE_SLIDE_RATIO * sumLengths(segments);
  if (hasSlides && !DRIVES[vehicle.drive].slides) return undefined;
  if (!DRIVES[vehicle.drive].turnsInPlace && segments.some(isSignificantTurn)) return undefined;
  const isExact = hasExactCurvatures(poses, steps);
  if (!isExact && hasPolylineCurve(steps, limits)) return undefined;

  const hasInstantSteering = (limits.maxSteeringRate ?? limits.maxAngularAcceleration) === undefined;
  const timed = isExact
    ? segments
    : splitIntoRuns(removeJitter(segments, limits), hasSlides).flatMap((run) =>
        hasInstantSteering || run.length === 1 ? run : smoothCurvature(run, limits),
      );
  if (timed.length === 0) return 0;
  return timePath(Path.fromSegments(timed[0].from, alignHeadings(timed)), { ...limits, world }).duration;
}

function isSignificantTurn(segment: Segment): boolean {
  return isTurn(segment) && Math.abs(segment.rotation) > MAX_NOISE_ROTATION;
}

/** A curve without headings is a sequence of slight corners, which does not determine how it would be driven. */
function hasPolylineCurve(steps: readonly Segment[][], { maxSpeed }: MotionLimits): boolean {
  let consecutiveCount = 0;
  return steps.some(([line, corner]) => {
    const isSlight = corner && hasRotation(corner) && Math.abs(corner.rotation) <= MAX_KINK_ANGLE;
    consecutiveCount = isSlight && line.length <= MAX_SAMPLE_DURATION * maxSpeed ? consecutiveCount + 1 : 0;
    return consecutiveCount >= MIN_CURVE_CORNER_COUNT;
  });
}

/** Merges consecutive samples of a turn in place, since the robot does not stop between them. */
function mergeTurns(segments: readonly Segment[]): Segment[] {
  const merged: Segment[] = [];
  for (const segment of segments) {
    const last = merged.at(-1);
    if (last && isTurn(last) && isTurn(segment) && last.rotation * segment.rotation > 0)
      merged[merged.length - 1] = { ...last, to: segment.to, rotation: last.rotation + segment.rotation };
    else merged.push(segment);
  }
  return merged;
}

/** Removes the spurious turns in place and reversals that rounding gives a nearly stationary robot. */
function removeJitter(segments: readonly Segment[], { maxSpeed }: MotionLimits): Segment[] {
  const isSignificant = (run: Segment[]): boolean =>
    sumLengths(run) > MAX_NOISE_DURATION * maxSpeed ||
    run.some(({ rotation }) => Math.abs(rotation) > MAX_NOISE_ROTATION);
  return splitIntoRuns(segments, false).filter(isSignificant).flat();
}

/** Ends each segment at the start heading of the next, so that removed jitter does not leave a corner. */
function alignHeadings(segments: readonly Segment[]): Segment[] {
  return segments.map((segment, index) => {
    const next = segments[index + 1];
    return next ? { ...segment, to: { ...segment.to, theta: next.from.theta } } : segment;
  });
}

function isTurn({ length }: Segment): boolean {
  return length === 0;
}

function hasRotation({ rotation }: Segment): boolean {
  return Math.abs(rotation) > 1e-6;
}

function sumLengths(parts: readonly Span[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

/** If true, `poses` include every joint of the path, and its curvature discontinuities are real. */
function hasExactCurvatures(poses: readonly PoseOnPath[], steps: readonly Segment[][]): boolean {
  return steps.every(([first], index) => {
    const { curvature } = poses[index];
    if (first === undefined || first.length === 0) return true;
    return curvature !== undefined && Math.abs(getCurvature(first, 0) - curvature) <= 1e-6 * (1 + Math.abs(curvature));
  });
}

/** Splits at cusps, at turns in place and, if `hasSlides`, at discontinuities of the course. */
function splitIntoRuns(segments: readonly Segment[], hasSlides: boolean): Segment[][] {
  const runs: Segment[][] = [];
  segments.forEach((segment, index) => {
    const before = segments[index - 1];
    const isContinuous = before?.length > 0 && segment.length > 0 && before.direction === segment.direction;
    if (isContinuous && !(hasSlides && getDrivableKink(before, segment) === Infinity)) runs.at(-1)!.push(segment);
    else runs.push([segment]);
  });
  return runs;
}

/**
 * Returns segments that are valid only for timing: curvature is interpolated linearly between the midpoints of the
 * spans. A real discontinuity becomes a short, steep ramp, which takes about as long to drive as stopping to steer.
 */
function smoothCurvature(run: readonly Segment[], limits: MotionLimits): Segment[] {
  const { direction } = run[0];
  const maxSampleLength = MAX_SAMPLE_DURATION * limits.maxSpeed;
  const spans = mergeIntoSpans(run, Math.min(computeSmoothingLength(run, limits), maxSampleLength / 2));
  const path = Path.fromSegments(run[0].from, run);
  const parts: Segment[] = [];
  let [emittedLength, from] = [0, run[0].from];
  const appendClothoid = (distance: number, first: number, last: number, to = path.at(distance)): void => {
    if (distance - emittedLength <= 1e-12 * path.length) return;
    parts.push(
      createClothoidSegment(from, direction * (distance - emittedLength), direction * first, direction * last, to),
    );
    [emittedLength, from] = [distance, to];
  };
  let joint = 0;
  for (const [index, span] of spans.slice(0, -1).entries()) {
    const next = spans[index + 1];
    const ramp = Math.min(span.length, next.length) > maxSampleLength ? 0 : maxSampleLength;
    joint += span.length;
    appendClothoid(joint - Math.min(span.length, ramp) / 2, getMeanCurvature(span), getMeanCurvature(span));
    appendClothoid(joint + Math.min(next.length, ramp) / 2, getMeanCurvature(span), getMeanCurvature(next));
  }
  const last = getMeanCurvature(spans.at(-1)!);
  appendClothoid(path.length, last, last, path.at(path.length));
  return parts;
}

function getMeanCurvature({ length, rotation }: Span): number {
  return rotation / length;
}

/** Each span has a length of at least `minLength`, unless `run` is shorter. */
function mergeIntoSpans(run: readonly Segment[], minLength: number): Span[] {
  const spans: Span[] = [];
  let remaining = sumLengths(run);
  for (const { length, rotation } of run) {
    const current = spans.at(-1);
    if (current && (current.length < minLength || remaining < minLength)) {
      current.length += length;
      current.rotation += rotation;
    } else spans.push({ length, rotation });
    remaining -= length;
  }
  return spans;
}

/** Returns the span length at which heading noise, such as rounding error, no longer limits the speed. */
function computeSmoothingLength(run: readonly Segment[], limits: MotionLimits): number {
  // On lines, arcs and clothoids, a step's curvature is the interpolation of its neighbors'. The median residual
  // estimates the noise.
  const residuals = run.slice(1, -1).flatMap((step, index) => {
    const [before, after] = [run[index], run[index + 2]];
    const ratio = (before.length + step.length) / (before.length + 2 * step.length + after.length);
    const expected = getMeanCurvature(before) + ratio * (getMeanCurvature(after) - getMeanCurvature(before));
    return hasRotation(step) ? [Math.abs(step.rotation - expected * step.length)] : [];
  });
  const noise = NOISE_SAFETY_FACTOR * (residuals.sort((a, b) => a - b)[residuals.length >> 1] ?? 0);
  const { maxSpeed, wheelbase = 0, maxSteeringRate = Infinity, maxAngularAcceleration = Infinity } = limits;
  return Math.sqrt(noise * maxSpeed * Math.max(wheelbase / maxSteeringRate, maxSpeed / maxAngularAcceleration));
}
