// Locates the robot and the `via` waypoints on the previous path.
import { computePointDistance, wrapAngle, type PoseInput } from '../../geometry/pose.js';
import { getCurvature, sumSegmentLengths, poseAlong, type Segment } from '../../geometry/segment.js';
import { hasStopBetween } from '../leg-transitions.js';
import type { QueryContext } from '../query-context.js';
import {
  getLegEnd,
  findNearestFraction,
  splitSegments,
  findPosition,
  type Leg,
  type SegmentPosition,
} from '../segment-list.js';

export interface Location extends SegmentPosition {
  /** The distance to the robot, plus penalties for a different heading or gear. */
  readonly poseError: number;
}

/** A path that crosses or retraces itself has several matches. At most this many are tried. */
const MAX_LOCATIONS = 4;
/**
 * Poses in files are rounded, so a path meets a waypoint within this fraction of the robot's size, or this many
 * radians.
 */
const WAYPOINT_TOLERANCE = 1e-3;
const BACKWARD_OFFSET_RATIOS = [0.01, 0.03, 0.06, 0.12, 0.2, 0.3, 0.5, 0.9];

/** Returns the local minima of `poseError` within each move, best first. */
export function findLocations(queryContext: QueryContext, segments: readonly Segment[]): Location[] {
  const { size, queryRobot } = queryContext;
  const { start, motion } = queryContext.query;
  const all = segments.map((segment, index): Location => {
    const fraction = findNearestFraction(segment, start);
    const pose = poseAlong(segment, fraction);
    const turn = queryRobot.hasHeadings ? Math.abs(wrapAngle(pose.theta - start.theta)) : 0;
    const isOtherGear = motion.speed !== 0 && (segment.length === 0 || segment.direction * motion.speed < 0);
    return { index, fraction, poseError: computePointDistance(pose, start) + size * (turn + +isOtherGear) };
  });
  // If a segment's nearest point is a joint without a stop, its neighbor has a point at least as near.
  const isLocalMinimum = ({ index, fraction }: Location): boolean => {
    if (fraction === 1)
      return index + 1 === segments.length || hasStopBetween(queryContext, segments[index], segments[index + 1]);
    if (fraction > 0 || index === 0 || hasStopBetween(queryContext, segments[index - 1], segments[index])) return true;
    return all[index - 1].fraction === 1;
  };
  const ranked = all.filter(isLocalMinimum).sort((a, b) => a.poseError - b.poseError || b.index - a.index);
  return ranked.filter(({ poseError }) => poseError <= 2 * ranked[0].poseError + size / 2).slice(0, MAX_LOCATIONS);
}

/**
 * Returns alternative positions of a moving robot with a longitudinal pose error, nearest first: where the curvature
 * matches, or farther back with more braking distance.
 */
export function findNearbyPositions(
  queryContext: QueryContext,
  segments: readonly Segment[],
  position: SegmentPosition,
  range: number,
): SegmentPosition[] {
  const { speed, curvature } = queryContext.query.motion;
  if (speed === 0) return [];
  const getArcLength = (each: SegmentPosition): number => sumSegmentLengths(splitSegments(segments, each)[0]);
  const arcLength = getArcLength(position);
  const atCurvature = segments.flatMap((segment, index) => {
    const fraction = (curvature - getCurvature(segment, 0)) / (getCurvature(segment, 1) - getCurvature(segment, 0));
    return fraction >= 0 && fraction <= 1 ? [{ index, fraction }] : [];
  });
  const behind = BACKWARD_OFFSET_RATIOS.map((ratio) => findPosition(segments, arcLength - ratio * range));
  return [...atCurvature, ...behind]
    .map((each) => ({ ...each, gap: Math.abs(getArcLength(each) - arcLength) }))
    .filter(({ gap: error }) => error <= range)
    .sort((a, b) => a.gap - b.gap);
}

/** Splits `path` into legs at the waypoints. Returns undefined unless it passes them all in order. */
export function splitAtWaypoints(queryContext: QueryContext, path: Leg, via: readonly PoseInput[]): Leg[] | undefined {
  const { size, exactEnds, queryRobot } = queryContext;
  const tolerance = exactEnds ? { distance: WAYPOINT_TOLERANCE * size, heading: WAYPOINT_TOLERANCE } : queryRobot.snap;
  const legs: Leg[] = [];
  let rest = path;
  for (const waypoint of via) {
    const computeWaypointError = (pose: PoseInput): number => {
      const turn = queryRobot.hasHeadings && waypoint.theta !== undefined ? wrapAngle(pose.theta! - waypoint.theta) : 0;
      const error = computePointDistance(pose, waypoint);
      return error <= tolerance.distance + queryContext.distanceEpsilon && Math.abs(turn) <= tolerance.heading + 1e-9
        ? error
        : Infinity;
    };
    // Take the nearest point in the first run of segments that passes the waypoint.
    let best = { index: 0, fraction: 0, gap: computeWaypointError(rest.start) };
    for (const [index, segment] of rest.segments.entries()) {
      const fraction = findNearestFraction(segment, waypoint);
      const error = computeWaypointError(poseAlong(segment, fraction));
      if (error < best.gap) best = { index, fraction, gap: error };
      else if (best.gap < Infinity) break;
    }
    if (best.gap === Infinity) return undefined;
    const [before, after] = splitSegments(rest.segments, best);
    legs.push({ start: rest.start, segments: before });
    rest = { start: getLegEnd(legs.at(-1)!), segments: after };
  }
  return [...legs, rest];
}
