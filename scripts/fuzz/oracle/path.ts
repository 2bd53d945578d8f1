// Checks that a planar path is continuous, kinematically feasible and collision-free.
import type { Path, Segment } from '../../../src/index.js';
import { CONTACT, type Clearance } from './clearance.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';
import { computeAngleBetween, computeDistanceBetween, createMotion, computeRoundingError } from './kinematics.js';

/** The kinematic constraints of a planner's robot. */
export interface Driving {
  readonly kinds: readonly Segment['kind'][];
  /** If not, the heading may jump from one segment to the next. */
  readonly plansHeadings: boolean;
  readonly reverses: boolean;
  readonly turningRadius?: number;
}

export type StatedPath = Pick<Path, 'segments' | 'start' | 'end' | 'length'>;

export function* findDrivingFaults(path: StatedPath, driving: Driving): Faults {
  const { kinds, plansHeadings, reverses, turningRadius } = driving;
  const rounding = computeRoundingError(path.start);
  const headingRounding = turningRadius ? rounding / Math.min(1, turningRadius) : 1e-8;
  let pose = path.start;
  let length = 0;
  function* findDiscontinuities(to: StatedPath['end'], where: string, inHeading: boolean): Faults {
    const [distance, turn] = [computeDistanceBetween(pose, to), computeAngleBetween(pose.theta, to.theta)];
    if (isAboveLimit(distance, rounding)) yield createFault('discontinuity', `a jump of ${distance} ${where}`);
    else if (inHeading && isAboveLimit(turn, headingRounding))
      yield createFault('discontinuity', `a jump of ${turn} rad ${where}`);
  }
  for (const [index, segment] of path.segments.entries()) {
    const name = `segment ${index} (${segment.kind})`;
    const motion = createMotion(segment);
    yield* findDiscontinuities(segment.from, `before ${name}`, plansHeadings);
    pose = motion.at(segment.from, 1);
    yield* findDiscontinuities(segment.to, `to the stated end of ${name}`, true);
    pose = segment.to;
    length += motion.length;
    if (!kinds.includes(segment.kind)) yield createFault('kind', `${name} is not a motion of this robot`);
    if (isAboveLimit(Math.abs(segment.length - motion.length), rounding))
      yield createFault('length', `${name} is ${motion.length} long, not ${segment.length}`);
    if (segment.direction !== 1 && !(reverses && segment.direction === -1))
      yield createFault('gear', `${name} reverses`);
    if (turningRadius && motion.length > 0 && isAboveLimit(turningRadius * motion.turnRate, motion.length * (1 + 1e-9)))
      yield createFault('curvature', `${name} has the radius ${motion.length / motion.turnRate}`);
  }
  yield* findDiscontinuities(path.end, "to the path's end", true);
  if (isAboveLimit(Math.abs(path.length - length), rounding * (1 + path.segments.length)))
    yield createFault('length', `the path is ${length} long, not ${path.length}`);
}

/** Clearance below `margin` also counts as a collision. */
export function* findCollisions(path: StatedPath, clearances: readonly Clearance[], margin = 0): Faults {
  for (const clearance of clearances) {
    if (isAboveLimit(margin + CONTACT, clearance.at(path.start))) return yield createFault('collision', 'at the start');
    for (const [index, segment] of path.segments.entries()) {
      const time = clearance.findContact(segment.from, createMotion(segment), margin);
      if (time !== undefined) return yield createFault('collision', `near ${time} of the way along segment ${index}`);
    }
  }
}

/** Users follow sampled poses, so the sample at `ratio` of the length must match the integrated segments. */
export function* sampleFaults(path: Path, ratio: number): Faults {
  let remaining = ratio * path.length;
  const sample = path.at(remaining);
  for (const segment of path.segments) {
    if (remaining < segment.length) {
      const error = computeDistanceBetween(sample, createMotion(segment).at(segment.from, remaining / segment.length));
      if (isAboveLimit(error, computeRoundingError(sample) * (1 + path.segments.length)))
        yield createFault('sample', `off by ${error}`);
      return;
    }
    remaining -= segment.length;
  }
}
