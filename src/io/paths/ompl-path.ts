// Paths as OMPL.app's .path files.
import { validatePose, createValidator } from '../../core/options.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { Pose3 } from '../../world/mesh/pose3.js';

/**
 * Formats `poses` as an OMPL.app .path file, at full precision.
 * @returns One pose per line: `x y theta`, or `x y z qx qy qz qw`.
 */
export function toOmplPath(poses: readonly (PoseInput | Pose3)[]): string {
  createValidator('a list of poses, such as path.waypoints or path.sample(0.1)', Array.isArray)(poses, 'poses');
  poses.forEach((pose, index) => validatePose(pose, `poses[${index}]`));
  const toCoordinates = (pose: PoseInput | Pose3): number[] =>
    'z' in pose ? [pose.x, pose.y, pose.z, pose.qx, pose.qy, pose.qz, pose.qw] : [pose.x, pose.y, pose.theta ?? 0];
  return poses.map((pose) => `${toCoordinates(pose).join(' ')}\n`).join('');
}
