// The simplest drivable curves between two poses. Each is determined by its endpoints, and meets them exactly.
import { toFrame, wrapAngle, type Pose } from '../../../geometry/pose.js';
import { createDriveSegment, type Segment } from '../../../geometry/segment.js';

/** A line shorter than this fraction of its arc is rounding error. */
const RELATIVE_TOLERANCE = 1e-9;

/** The widest arc between two poses, with a line before or after it, all forward or all in reverse. */
export function connectWithArcAndLine(from: Pose, to: Pose): Segment[] | undefined {
  const rotation = wrapAngle(to.theta - from.theta);
  if (Math.abs(Math.sin(rotation)) < 1e-3) return undefined;
  // The signed distances from the start to where the lines along the two headings cross, and from there to the end.
  const { x, y } = toFrame(from, to.x, to.y);
  const after = y / Math.sin(rotation);
  const before = x - after * Math.cos(rotation);
  if (!(before * after > 0)) return undefined;

  const tangent = Math.abs(before) < Math.abs(after) ? before : after;
  const curvature = Math.tan(rotation / 2) / tangent;
  const arcLength = rotation / curvature;
  if (Math.abs(before - after) <= RELATIVE_TOLERANCE * Math.abs(arcLength))
    return [createDriveSegment(from, arcLength, curvature, to)];
  if (tangent === after) {
    const line = createDriveSegment(from, before - after, 0);
    return [line, createDriveSegment(line.to, arcLength, curvature, to)];
  }
  const arc = createDriveSegment(from, arcLength, curvature);
  return [arc, createDriveSegment(arc.to, after - before, 0, to)];
}

/** Returns a lane change between parallel poses: two equal arcs of opposite curvature. */
export function connectWithLaneChange(from: Pose, to: Pose): Segment[] | undefined {
  if (!isParallel(from, to)) return undefined;
  const { x, y } = toFrame(from, to.x, to.y);
  if (Math.abs(y) <= RELATIVE_TOLERANCE * Math.abs(x) || Math.abs(y) > Math.abs(x) * (1 + RELATIVE_TOLERANCE))
    return undefined;
  const curvature = (4 * y) / (x * x + y * y);
  const arcLength = (2 * Math.atan(y / x)) / curvature;
  const first = createDriveSegment(from, arcLength, curvature);
  return [first, createDriveSegment(first.to, arcLength, -curvature, to)];
}

export function isParallel(a: Pose, b: Pose): boolean {
  return Math.abs(wrapAngle(b.theta - a.theta)) < 1e-9;
}
