// Short arcs out of a pose from which the planner finds no path.
import { createDriveSegment, type Segment } from '../../geometry/segment.js';
import type { Pose } from '../../geometry/pose.js';
import { createChecker } from '../../collision/checker.js';
import { computePoseClearance } from '../../collision/endpoint-margin.js';
import { computeCircumscribedRadius } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import type { NavigationConfig } from './options.js';

/** Ratios of the maximum curvature. */
const STEERING_RATIOS = [0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1].flatMap((steeringRatio) =>
  steeringRatio === 0 ? [0] : [steeringRatio, -steeringRatio],
);
const STEP_COUNT = 8;
/** An arc must gain this ratio of its length in clearance, or a shorter one is taken. */
const MIN_GAIN_RATIO = 0.02;

/**
 * Returns, for each gear, the arc that gains the most clearance, if any does. It may use half of the robot's clearance
 * or half of the margin: the rear of a car that is parallel to a wall must swing closer before the car can leave.
 */
export function findPullOuts(start: Pose, world: PlanarWorld, { vehicle, robot, margin }: NavigationConfig): Segment[] {
  const circumradius = computeCircumscribedRadius(robot);
  const radius = vehicle.turningRadius ?? circumradius;
  const zeroMarginChecker = createChecker(world, robot);
  if (radius === 0 || !zeroMarginChecker.isPoseFree(start.x, start.y, start.theta)) return [];
  const computeClearance = (pose: Pose): number =>
    computePoseClearance(zeroMarginChecker.scene, robot, pose, margin + circumradius / 2);
  const clearance = computeClearance(start);
  const checker = createChecker(world, robot, Math.min(clearance, margin) / 2);
  const step = (circumradius + radius) / STEP_COUNT;
  return (vehicle.reverse ? [1, -1] : [1]).flatMap((gear) => {
    let best = { score: clearance, arcs: [] as Segment[] };
    for (const steeringRatio of STEERING_RATIOS) {
      for (let count = 1; count <= STEP_COUNT; count++) {
        const arc = createDriveSegment(start, gear * count * step, steeringRatio / radius);
        if (!checker.isSegmentFree(arc)) break;
        const score = computeClearance(arc.to) - MIN_GAIN_RATIO * arc.length;
        if (score > best.score) best = { score, arcs: [arc] };
      }
    }
    return best.arcs;
  });
}
