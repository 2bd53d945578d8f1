// Minimum clearance along a swept path.
import { computeNorm, type Pose } from '../geometry/pose.js';
import type { Segment } from '../geometry/segment.js';
import { computeCircumscribedRadius, type Robot } from '../robot/robot.js';
import { createSceneChecker } from './checker.js';
import type { CollisionScene } from './collision-scene.js';

/** Maximum relative underestimate of the result. */
const RELATIVE_TOLERANCE = 1e-6;

/**
 * Returns the largest margin at which `start` and `segments` pass the collision check, or 0 for a collision. It never
 * exceeds the true clearance.
 */
export function computeMinClearance(
  scene: CollisionScene,
  robot: Robot,
  start: Pose,
  segments: readonly Segment[],
): number {
  const findBlockedSegments = (margin: number, candidates: readonly Segment[]): Segment[] | undefined => {
    const checker = createSceneChecker(scene, robot, margin);
    const isFree = ({ x, y, theta }: Pose): boolean => checker.isPoseFree(x, y, theta);
    const blocked = candidates.filter((segment) => !(isFree(segment.from) && checker.isSegmentFree(segment)));
    return blocked.length > 0 || !isFree(start) ? blocked : undefined;
  };
  if (findBlockedSegments(0, segments)) return 0;

  const { minX, minY, maxX, maxY } = scene.world.bounds;
  let nearest = scene.computeWallDistance(start.x, start.y, computeNorm(maxX - minX, maxY - minY));
  for (const { to } of segments) nearest = scene.computeWallDistance(to.x, to.y, Math.max(0, nearest));
  let low = 0;
  // A footprint need not cover its reference point.
  let high = nearest + computeCircumscribedRadius(robot);
  // A segment that passes a margin passes every smaller one, so the bisection narrows to the tightest segments.
  let tightest = segments;
  while (high - low > RELATIVE_TOLERANCE * low + scene.margin) {
    const margin = (low + high) / 2;
    const blocked = findBlockedSegments(margin, tightest);
    if (blocked) [high, tightest] = [margin, blocked];
    else low = margin;
  }
  return low;
}
