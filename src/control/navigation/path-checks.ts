// Geometric checks on the remainder of a path.
import type { Path } from '../../core/path.js';
import { computeDistanceToBox } from '../../geometry/bounds.js';
import { computePointDistance, type Bounds, type Point, type Pose } from '../../geometry/pose.js';
import { poseAlong, type Segment } from '../../geometry/segment.js';
import { subdivideSegments } from '../../query/segment-list.js';
import { createChecker } from '../../collision/checker.js';
import { computeMinClearance } from '../../collision/min-clearance.js';
import { getCollisionScene } from '../../collision/collision-scene.js';
import { computeCircumscribedRadius } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import type { NavigationConfig } from './options.js';

/** The ratio of a clearance that is required. The rest is rounding tolerance. */
const CLEARANCE_RATIO = 0.999;
const BISECTION_STEPS = 8;
/** In units of `turnLength`: paths that are farther apart are on different routes. */
const MIN_ROUTE_SEPARATION = 3;

/** False only if the robot and its margin stay outside all `boxes` along `segments`. */
export function isNearAnyBox(
  segments: readonly Segment[],
  boxes: readonly Bounds[],
  { robot, margin }: NavigationConfig,
): boolean {
  return segments.some((segment) => {
    const { x, y } = poseAlong(segment, 0.5);
    const range = segment.length / 2 + computeCircumscribedRadius(robot) + margin;
    return boxes.some((box) => computeDistanceToBox(box, x, y) <= range);
  });
}

export function isFreeAt(
  { x, y, theta }: Pose,
  world: PlanarWorld,
  { robot }: NavigationConfig,
  margin: number,
): boolean {
  return createChecker(world, robot, CLEARANCE_RATIO * margin).isPoseFree(x, y, theta);
}

/**
 * Returns the length of `segments`, planned in `plannedIn`, that is free in `world`, or `Infinity` if all of it is.
 * `boxes`, if passed, contain all new obstacles.
 */
export function computeClearDistance(
  segments: readonly Segment[],
  plannedIn: PlanarWorld,
  world: PlanarWorld,
  boxes: readonly Bounds[] | undefined,
  config: NavigationConfig,
): number {
  const { robot, margin } = config;
  let driven = 0;
  for (const segment of segments) {
    const computeFreeFraction = (clearance: number): number =>
      isFreeAt(segment.from, world, config, clearance)
        ? createChecker(world, robot, CLEARANCE_RATIO * clearance).findFreeFraction(segment, BISECTION_STEPS)
        : 0;
    if ((boxes === undefined || isNearAnyBox([segment], boxes, config)) && computeFreeFraction(margin) < 1) {
      // Near its endpoints, a path may have been planned within the margin.
      const plannedClearance = computeMinClearance(getCollisionScene(plannedIn), robot, segment.from, [segment]);
      const ratio = computeFreeFraction(Math.min(margin, plannedClearance));
      if (ratio < 1) return driven + ratio * segment.length;
    }
    driven += segment.length;
  }
  return Infinity;
}

/** False only if every path from `start` to a goal through one of `boxes` is longer than `length`. */
export function mayPassThrough(
  boxes: readonly Bounds[],
  start: Point,
  goals: readonly Point[],
  length: number,
  { robot, margin }: NavigationConfig,
): boolean {
  const range = length + 2 * (computeCircumscribedRadius(robot) + margin);
  return boxes.some((box) =>
    goals.some(({ x, y }) => computeDistanceToBox(box, start.x, start.y) + computeDistanceToBox(box, x, y) <= range),
  );
}

/** Whether `path` leaves the current route for an abandoned one. */
export function isReturnToAbandonedPath(
  path: Path,
  current: readonly Segment[],
  abandoned: readonly Path[],
  config: NavigationConfig,
): boolean {
  const step = config.turnLength;
  const createDistanceQuery = (segments: readonly Segment[]): ((position: Point) => number) => {
    const positions = subdivideSegments(segments, step).map(({ to }) => to);
    return (position) => positions.reduce((min, each) => Math.min(min, computePointDistance(each, position)), Infinity);
  };
  const getDistanceToCurrent = createDistanceQuery(current);
  const divergentPositions = path
    .sample(step)
    .filter((position) => getDistanceToCurrent(position) > MIN_ROUTE_SEPARATION * step);
  return abandoned.some(({ segments }) => {
    const getDistanceToAbandoned = createDistanceQuery(segments);
    return (
      2 *
        divergentPositions.filter((position) => getDistanceToAbandoned(position) < getDistanceToCurrent(position) / 2)
          .length >
      divergentPositions.length
    );
  });
}
