// Poses in a goal region that are cheap to reach from a given pose.
import type { Goal, PlanarQuery } from './query.js';
import { computeNorm, toPositiveAngle, toFrame, wrapAngle, type Point, type Pose } from '../../geometry/pose.js';
import { createDriveSegment } from '../../geometry/segment.js';

/** Keeps a pose on the boundary of a tolerance inside it despite rounding. */
export const TOLERANCE_SHRINK_FACTOR = 1 - 1e-4;

export function findNearestPointWithin(from: Point, goal: Point, tolerance: number): Point {
  const distance = computeNorm(from.x - goal.x, from.y - goal.y);
  if (distance <= tolerance) return { x: from.x, y: from.y };
  const ratio = (TOLERANCE_SHRINK_FACTOR * tolerance) / distance;
  return { x: goal.x + (from.x - goal.x) * ratio, y: goal.y + (from.y - goal.y) * ratio };
}

export function findNearestGoalHeading(theta: number, goal: Goal, { headingTolerance }: PlanarQuery): number {
  if (goal.theta === undefined) return theta;
  const headingError = wrapAngle(theta - goal.theta);
  return Math.abs(headingError) <= headingTolerance
    ? theta
    : goal.theta + Math.sign(headingError) * TOLERANCE_SHRINK_FACTOR * headingTolerance;
}

/** Returns the end poses of a car's simplest motions to `goal`, since a slight miss of an exact pose needs a loop. */
export function getCarApproachPoses(
  from: Pose,
  goal: Goal,
  query: PlanarQuery,
  radius: number,
  reverses: boolean,
): Pose[] {
  const poses: Pose[] = [];
  const localGoal = toFrame(from, goal.x, goal.y);
  const turnNeeded = wrapAngle(findNearestGoalHeading(from.theta, goal, query) - from.theta);
  for (const direction of reverses ? [1, -1] : [1]) {
    poses.push(createDriveSegment(from, direction * Math.abs(localGoal.x), 0).to);
    for (const side of [1, -1]) {
      const getPoseAfterArc = (angle: number): Pose =>
        createDriveSegment(from, direction * radius * angle, side / radius).to;
      // Polar coordinates about the turning center, mirrored so that the car drives forward and left.
      const toPolar = (point: Point): [range: number, angle: number] => {
        const { x, y } = toFrame(from, point.x, point.y);
        return [computeNorm(x, radius - side * y), Math.atan2(direction * x, radius - side * y)];
      };
      poses.push(getPoseAfterArc(toPositiveAngle(toPolar(goal)[1])));
      const aligned = getPoseAfterArc(toPositiveAngle(direction * side * turnNeeded));
      poses.push(
        createDriveSegment(aligned, direction * Math.max(0, direction * toFrame(aligned, goal.x, goal.y).x), 0).to,
      );

      for (const point of [goal, findNearestPointWithin(from, goal, query.goalTolerance)]) {
        const [range, angle] = toPolar(point);
        if (range < radius) continue;
        const arrival = wrapAngle(from.theta + direction * side * (angle - Math.acos(radius / range)));
        poses.push({ x: point.x, y: point.y, theta: findNearestGoalHeading(arrival, goal, query) });
      }
    }
  }
  return poses;
}
