// Fits segments to the sampled poses of a file: lines and arcs where the poses lie on them, and slides elsewhere.
import { computePointDistance, computeNorm, toFrame, wrapAngle, type Pose } from '../../../geometry/pose.js';
import { curvatureOf, createDriveSegment, isCurved, slideSegment, type Segment } from '../../../geometry/segment.js';
import { connectWithArcAndLine, isParallel, connectWithLaneChange } from './connecting-curves.js';

/** Maximum rounding error of a heading, in radians. */
const HEADING_TOLERANCE = 2e-4;
/** A shorter run within a longer path may fit an arc by chance. */
const MIN_CURVE_STEPS = 5;

/** Returns the maximum rounding error of a position. Files commonly have four decimals. */
export function getPositionTolerance(resolution: number): number {
  return Math.min(2e-4, resolution / 100);
}

/** Returns segments from exactly `start` to exactly `end` through `poses`. `end` replaces the last pose. */
export function fitSegments(poses: readonly Pose[], start: Pose, end: Pose, tolerance: number): Segment[] {
  const waypoints = snapPoses(poses, start, end, tolerance);
  const last = waypoints.length - 1;
  const singleFit = fitRun(waypoints, 0, last, tolerance, true);
  if (singleFit !== undefined) return singleFit;

  const segments: Segment[] = [];
  for (let first = 0; first < last;) {
    let run = fitLongestRun(waypoints, first, tolerance, true);
    if (run.last - first < MIN_CURVE_STEPS) run = fitLongestRun(waypoints, first, tolerance, false);
    for (const segment of run.segments) appendSegment(segments, segment, tolerance);
    first = run.last;
  }
  return segments;
}

/** Appends `next`, and merges it with a preceding collinear line, since a run may end in the middle of a line. */
function appendSegment(segments: Segment[], next: Segment, tolerance: number): void {
  const previous = segments.at(-1);
  const isLine = previous?.kind === 'line' && next.kind === 'line' && previous.direction === next.direction;
  const merged = isLine ? fitRun([previous.from, next.from, next.to], 0, 2, tolerance, false)?.[0] : undefined;
  if (merged?.kind === 'line') segments[segments.length - 1] = merged;
  else segments.push(next);
}

/** Uses exponential search, so that the total time stays near linear. */
function fitLongestRun(
  waypoints: readonly Pose[],
  first: number,
  tolerance: number,
  allowCurves: boolean,
): { last: number; segments: Segment[] } {
  let last = first + 1;
  let segments = fitRun(waypoints, first, last, tolerance, false) ?? [slideSegment(waypoints[first], waypoints[last])];
  let isGrowing = true;
  for (let step = 1; step >= 1; step = isGrowing ? 2 * step : step / 2) {
    const longer =
      last + step < waypoints.length ? fitRun(waypoints, first, last + step, tolerance, allowCurves) : undefined;
    if (longer === undefined) isGrowing = false;
    else [segments, last] = [longer, last + step];
  }
  return { last, segments };
}

/** Returns the poses from `start` to `end`, snapped to them within rounding error and without duplicates. */
function snapPoses(poses: readonly Pose[], start: Pose, end: Pose, tolerance: number): Pose[] {
  const isNearPose = (a: Pose, b: Pose, headingTolerance: number): boolean =>
    computePointDistance(a, b) <= tolerance && Math.abs(wrapAngle(a.theta - b.theta)) <= headingTolerance;
  const inputPoses = poses.slice(isNearPose(poses[0], start, 0.01) ? 1 : 0);
  const waypoints = [start];
  for (const pose of computePointDistance(poses[poses.length - 1], end) > tolerance
    ? distributeEndError(inputPoses, start, end)
    : inputPoses) {
    const theta = [start, end].find(
      (reference) => Math.abs(wrapAngle(reference.theta - pose.theta)) <= HEADING_TOLERANCE,
    )?.theta;
    const previous = waypoints[waypoints.length - 1];
    const { x, y } = [end, previous].find((reference) => computePointDistance(reference, pose) <= tolerance) ?? pose;
    const snapped = { x, y, theta: theta ?? wrapAngle(pose.theta) };
    if (!isNearPose(snapped, previous, HEADING_TOLERANCE)) waypoints.push(snapped);
  }
  if (waypoints.length > 1) waypoints.pop();
  return [...waypoints, end];
}

/** Distributes the endpoint error along the path, since moving only the last pose could create a cusp. */
function distributeEndError(poses: readonly Pose[], start: Pose, end: Pose): Pose[] {
  let total = 0;
  const arcLengths = poses.map((pose, index) => (total += computePointDistance(pose, poses[index - 1] ?? start)));
  const last = poses[poses.length - 1];
  return poses.map(({ x, y, theta }, index) => {
    const fraction = total === 0 ? 1 : arcLengths[index] / total;
    return { x: x + fraction * (end.x - last.x), y: y + fraction * (end.y - last.y), theta };
  });
}

/** The simplest segments from pose `first` to pose `last` that pass through all the poses between them. */
function fitRun(
  waypoints: readonly Pose[],
  first: number,
  last: number,
  tolerance: number,
  allowCurves: boolean,
): Segment[] | undefined {
  const [from, to] = [waypoints[first], waypoints[last]];
  if (from.x === to.x && from.y === to.y) return fitTurn(waypoints, first, last);
  const { x, y } = toFrame(from, to.x, to.y);
  const isLine = isParallel(from, to) && Math.abs(y) <= Math.min(tolerance, Math.abs(x) / 100);
  const straight = isLine
    ? createDriveSegment(from, Math.sign(x) * computePointDistance(from, to), 0, to)
    : slideSegment(from, to);
  // Some curve connects nearly any two poses, so a curve is accepted only if an intermediate pose lies on it.
  const curve =
    allowCurves && last - first > 1 && !isLine
      ? (connectWithArcAndLine(from, to) ?? connectWithLaneChange(from, to))
      : undefined;
  return [curve, [straight]].find((segments) => segments && containsPoses(segments, waypoints, first, last, tolerance));
}

function fitTurn(waypoints: readonly Pose[], first: number, last: number): Segment[] | undefined {
  let rotation = 0;
  for (let index = first + 1; index <= last; index++) {
    const step = wrapAngle(waypoints[index].theta - waypoints[index - 1].theta);
    if (computePointDistance(waypoints[index], waypoints[first]) > 0 || step * rotation < 0) return undefined;
    rotation += step;
  }
  return [{ ...slideSegment(waypoints[first], waypoints[last]), rotation }];
}

function containsPoses(
  segments: Segment[],
  waypoints: readonly Pose[],
  first: number,
  last: number,
  tolerance: number,
): boolean {
  let current = 0;
  let reached = 0;
  for (let index = first + 1; index < last; index++) {
    let along = projectOntoSegment(segments[current], waypoints[index], tolerance);
    if (along === undefined && current + 1 < segments.length) {
      reached = 0;
      along = projectOntoSegment(segments[++current], waypoints[index], tolerance);
    }
    if (along === undefined || along < reached - tolerance) return false;
    reached = along;
  }
  return true;
}

/** Returns the arc length of `pose` along `segment`, or undefined if its position or heading is out of tolerance. */
function projectOntoSegment(segment: Segment, pose: Pose, tolerance: number): number | undefined {
  const { from, to, length, rotation } = segment;
  let along: number;
  let lateralOffset: number;
  if (isCurved(segment)) {
    const curvature = curvatureOf(segment);
    const { x, y } = toFrame(from, pose.x, pose.y);
    along = (segment.direction * Math.atan2(curvature * x, 1 - curvature * y)) / curvature;
    lateralOffset = (computeNorm(curvature * x, 1 - curvature * y) - 1) / curvature;
  } else {
    const travel = { x: from.x, y: from.y, theta: Math.atan2(to.y - from.y, to.x - from.x) };
    ({ x: along, y: lateralOffset } = toFrame(travel, pose.x, pose.y));
  }
  const headingError = wrapAngle(pose.theta - from.theta - (rotation * along) / length);
  const isOn =
    Math.abs(lateralOffset) <= tolerance &&
    along >= -tolerance &&
    along <= length + tolerance &&
    Math.abs(headingError) <= HEADING_TOLERANCE + (Math.abs(rotation) * tolerance) / length;
  return isOn ? along : undefined;
}
