// Creates a primitive from the sampled poses in a control set file.
import { wrapAngle, type Pose } from '../../../geometry/pose.js';
import type { Primitive } from './control-set.js';
import { findPrimitiveError, formatPose } from './validation.js';
import { getEndpointPoses, type Discretization } from './primitive.js';
import { getPositionTolerance, fitSegments } from './segment-fitting.js';

/**
 * `fail` receives a message suffix to follow the primitive's name. `poses` may omit the start, and must be nonempty.
 */
export function createPrimitiveFromPoses(
  lattice: Discretization,
  declared: Omit<Primitive, 'segments'>,
  poses: readonly Pose[],
  fail: (problem: string) => never,
): Primitive {
  const { resolution, headings } = lattice;
  const [start, end] = getEndpointPoses(lattice, declared);
  const last = poses[poses.length - 1];
  const getHeadingError = (heading: number): number => Math.abs(wrapAngle(last.theta - heading));
  const isInCell = Math.max(Math.abs(last.x - end.x), Math.abs(last.y - end.y)) <= resolution / 2;
  if (!isInCell || headings.some((heading) => getHeadingError(heading) < getHeadingError(end.theta) - 1e-9)) {
    const state = `cell (${declared.dx}, ${declared.dy}) at heading ${declared.endHeading}`;
    fail(`has the last pose ${formatPose(last)}, but should end in ${state}, which is ${formatPose(end)}`);
  }
  const primitive = { ...declared, segments: fitSegments(poses, start, end, getPositionTolerance(resolution)) };
  const problem = findPrimitiveError(primitive, resolution);
  return problem === undefined ? primitive : fail(problem);
}
