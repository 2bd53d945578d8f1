// The positions at which a robot must stop: cusps, corners and turns in place.
import { createValidator } from '../core/options.js';
import { Path } from '../core/path.js';
import { wrapAngle, type Pose } from '../geometry/pose.js';
import { getTravelDirection, slideSegment, allowsLateralMotion, type Segment } from '../geometry/segment.js';

/** Radians. A smaller heading discontinuity is rounding error. */
const MIN_CORNER_ANGLE = 1e-6;
/**
 * Control sets approximate some curves by short slides. A slide within this angle of its heading counts as drivable.
 */
export const MAX_DRIVEN_SLIP = 0.1;
/** The largest kink between such slides that needs no stop, in radians. */
export const MAX_KINK_ANGLE = 0.5;
/** Poses in files are rounded, so a turn may be tighter than the turning radius by this ratio. */
export const RADIUS_TOLERANCE_RATIO = 1e-3;

export const validatePath = createValidator(
  'a Path, such as the path of a solved result',
  (value) => value instanceof Path,
);

/** Returns `segments` with a turn in place at every heading discontinuity. */
export function insertCornerTurns(segments: readonly Segment[]): Segment[] {
  const result: Segment[] = [];
  for (const segment of segments) {
    const end = result.at(-1)?.to;
    if (end && isCorner(end.theta, segment.from.theta))
      result.push(slideSegment(end, { x: end.x, y: end.y, theta: segment.from.theta }));
    if (segment.length > 0 || segment.rotation !== 0) result.push(segment);
  }
  return result;
}

export function isCorner(before: number, after: number): boolean {
  return Math.abs(wrapAngle(after - before)) > MIN_CORNER_ANGLE;
}

/**
 * Returns the angle between the direction of travel and the heading at the segment's midpoint, offset by π in reverse.
 */
export function computeSlipAngle(segment: Segment): number {
  if (!allowsLateralMotion(segment)) return 0;
  return Math.abs(
    wrapAngle(
      getTravelDirection(segment, 0) - segment.from.theta - segment.rotation / 2 - getReverseHeadingOffset(segment),
    ),
  );
}

/** Whether the lateral slip of `segment` is small enough for a nonholonomic robot. */
export function isDrivable(segment: Segment): boolean {
  return computeSlipAngle(segment) <= MAX_DRIVEN_SLIP + Math.abs(segment.rotation) / 2;
}

/** The change of course where two segments meet, or `Infinity` if a trajectory must stop there. */
export function getCourseChange(before: Segment, after: Segment): number {
  if (before.length === 0 || after.length === 0 || before.direction !== after.direction) return Infinity;
  if (!allowsLateralMotion(before) && !allowsLateralMotion(after)) return 0;
  const kink = Math.abs(wrapAngle(getTravelDirection(after, 0) - getTravelDirection(before, 1)));
  if (kink <= MIN_CORNER_ANGLE) return 0;
  return kink <= MAX_KINK_ANGLE ? kink : Infinity;
}

/**
 * Like `getCourseChange`, but also returns `Infinity` for a kink beside a slide that is not drivable, and so
 * approximates no curve.
 */
export function getDrivableKink(before: Segment, after: Segment): number {
  const kink = getCourseChange(before, after);
  return kink === 0 || (isDrivable(before) && isDrivable(after)) ? kink : Infinity;
}

/** Returns the poses at which the direction of travel reverses. */
export function findCusps(segments: readonly Segment[]): Pose[] {
  const moving = segments.filter(({ length }) => length > 0);
  return moving.filter(({ direction }, index) => direction === -moving[index - 1]?.direction).map(({ from }) => from);
}

/**
 * Splits a path into subpaths that each have one direction of travel. A turn in place belongs to the preceding subpath.
 * @returns The subpaths in order, or `[path]` if there is no cusp.
 * @throws RoadspanError if `path` is not a `Path`.
 */
export function splitAtCusps(path: Path): Path[] {
  validatePath(path, 'path');
  const parts: Segment[][] = [[]];
  let direction = 0;
  for (const segment of path.segments) {
    if (segment.length > 0) {
      if (segment.direction === -direction) parts.push([]);
      direction = segment.direction;
    }
    parts[parts.length - 1].push(segment);
  }
  return parts.length === 1 ? [path] : parts.map((segments) => path.withSegments(segments));
}

function getReverseHeadingOffset(segment: Segment): number {
  return segment.direction === -1 ? Math.PI : 0;
}
