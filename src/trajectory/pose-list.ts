// Builds a path from a list of poses, such as one read from a file.
import { validatePose, isFiniteNumber, createValidator } from '../core/options.js';
import { Path } from '../core/path.js';
import { isSegmentConsistent, integrateSegment } from '../geometry/continuity.js';
import { computeNorm, wrapAngle, type Pose, type PoseInput } from '../geometry/pose.js';
import {
  createClothoidSegment,
  createDriveSegment,
  getPeakRotation,
  createLineSegment,
  slideSegment,
  type Segment,
} from '../geometry/segment.js';
import { MAX_KINK_ANGLE, RADIUS_TOLERANCE_RATIO } from './stops.js';

/** A pose of a path. The samples of a `Path` satisfy this type. */
export interface PoseOnPath extends PoseInput {
  /** If present and nonzero, the heading changes along the motion to the next pose, instead of on arrival. */
  readonly curvature?: number;
  /** Together with `curvature`, it defines a clothoid, which is used if it ends at the next pose. */
  readonly sharpness?: number;
}

/** Radians within which a step counts as aligned with a heading. */
const ALIGNMENT_TOLERANCE = 1e-6;
/** Radians. At an inflection, a step of a smooth curve can be aligned with its heading and still turn by this much. */
const MAX_SMOOTH_TURN = 0.02;
const MAX_NEWTON_ITERATIONS = 12;

const validatePoseList = createValidator(
  'a list of at least one pose',
  (value) => Array.isArray(value) && value.length > 0,
);

/**
 * Connects poses by the arc or line that is tangent to both, or else by a slide. A step along its start heading is a
 * line with a corner at its end, unless it turns only slightly and has no `curvature`. Poses without headings are
 * connected by lines. A pose with `sharpness` starts a clothoid. The samples of a `Path` therefore reproduce that path.
 * @param poses At least one pose.
 * @throws RoadspanError if `poses` is empty or contains an invalid pose.
 */
export function pathThrough(poses: readonly PoseOnPath[]): Path {
  const steps = connectPoses(poses);
  const path = Path.fromSegments({ x: poses[0].x, y: poses[0].y, theta: poses[0].theta ?? 0 }, steps.flat());
  // The motion between two poses is only inferred and has no known obstacles, so `timePath` may blend its kinks.
  path.clearanceTest = () => true;
  return path;
}

/** Returns the segments from each pose to the next. A car's `turningRadius` distinguishes smooth turns from corners. */
export function connectPoses(poses: readonly PoseOnPath[], turningRadius?: number): Segment[][] {
  validatePoseList(poses, 'poses');
  poses.forEach((pose, index) => validatePose(pose, `poses[${index}]`));
  const orientedPoses = fillHeadings(poses);
  return orientedPoses.slice(1).map((to, index) => {
    const slide = slideSegment(orientedPoses[index], to);
    const clothoid = fitClothoid(slide, poses[index]);
    return clothoid ? [clothoid] : fitSegments(slide, shouldInterpolateHeading(slide, poses[index], turningRadius));
  });
}

/** A pose without `theta` gets the direction of its outgoing step, or if there is none, of its incoming step. */
export function fillHeadings(poses: readonly PoseInput[]): Pose[] {
  const courses = poses.slice(1).map((to, index) => createLineSegment(poses[index], to));
  let course = courses.find(({ length }) => length > 0)?.from.theta ?? 0;
  return poses.map(({ x, y, theta }, index) => {
    if (courses[index]?.length > 0) course = courses[index].from.theta;
    return { x, y, theta: theta ?? course };
  });
}

/**
 * A step along its start heading may end in a corner. It may also be part of a smooth curve, since some programs give
 * each pose the heading of its outgoing step.
 */
function shouldInterpolateHeading(
  step: Segment,
  { theta, curvature }: PoseOnPath,
  turningRadius: number | undefined,
): boolean {
  if (curvature) return true;
  const turn = Math.abs(step.rotation);
  if (theta === undefined || turn === 0) return false;
  if (turningRadius === undefined) return curvature === undefined && turn <= MAX_SMOOTH_TURN;
  return turn <= MAX_KINK_ANGLE && 2 * turningRadius * Math.sin(turn / 2) <= step.length * (1 + RADIUS_TOLERANCE_RATIO);
}

/** Returns the clothoid defined by `curvature` and `sharpness`, if it reaches the end of `step`. */
function fitClothoid(step: Segment, { curvature, sharpness }: PoseOnPath): Segment | undefined {
  const { from, to, length: chord, direction } = step;
  if (!isFiniteNumber(curvature) || !isFiniteNumber(sharpness) || chord === 0) return undefined;
  // The trial curve starts at the origin, so that rounding of large coordinates does not affect the iteration.
  const origin = { x: 0, y: 0, theta: 0 };
  let length = chord;
  for (let iteration = 0; iteration < MAX_NEWTON_ITERATIONS; iteration++) {
    const trial = createClothoidSegment(origin, direction * length, curvature, curvature + sharpness * length, origin);
    if (!(getPeakRotation(trial) <= Math.PI)) return undefined;
    const { x, y, theta } = integrateSegment(trial);
    // Newton's method: the derivative of the chord length is the cosine of the angle between the chord and the
    // direction of travel.
    const trialChord = computeNorm(x, y);
    const derivative = (direction * (x * Math.cos(theta) + y * Math.sin(theta))) / trialChord;
    const correction = (chord - trialChord) / derivative;
    length += correction;
    if (Math.abs(correction) <= 1e-12 * chord) break;
  }
  const clothoid = createClothoidSegment(from, direction * length, curvature, curvature + sharpness * length, to);
  return getPeakRotation(clothoid) <= Math.PI && isSegmentConsistent(clothoid, 0, ALIGNMENT_TOLERANCE)
    ? clothoid
    : undefined;
}

function fitSegments(slide: Segment, isSmoothTurn: boolean): Segment[] {
  const { from, to, length: chord, rotation, direction } = slide;
  if (chord === 0) return rotation === 0 ? [] : [slide];
  const course = Math.atan2(direction * (to.y - from.y), direction * (to.x - from.x));
  const tolerance = ALIGNMENT_TOLERANCE + (8 * Number.EPSILON * computeNorm(from.x, from.y)) / chord;
  if (Math.abs(wrapAngle(course - from.theta - rotation / 2)) <= tolerance) {
    const length = rotation === 0 ? chord : (chord * rotation) / 2 / Math.sin(rotation / 2);
    return [createDriveSegment(from, direction * length, rotation / (direction * length), to)];
  }
  const line = createLineSegment(from, to);
  if (isSmoothTurn || Math.abs(wrapAngle(line.from.theta - from.theta)) > tolerance) return [slide];
  return [{ ...line, from }, slideSegment(line.to, to)];
}
