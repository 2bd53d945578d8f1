// Validates the `via` waypoints, and attributes failures to them.
import { describePoint } from '../../core/errors.js';
import { validatePose, validatePosition } from '../../core/options.js';
import type { Failure } from '../../core/result.js';
import { computePointDistance, TWO_PI, wrapAngle, type Pose, type PoseInput } from '../../geometry/pose.js';
import { isCorner } from '../../trajectory/stops.js';
import { isInside } from '../../state-space/endpoints/endpoint-resolution.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import type { QueryContext } from '../query-context.js';

export interface Waypoint extends PoseInput {
  /** Index of its first occurrence in `via`. */
  readonly index: number;
  /** For messages. */
  readonly name: string;
}

/** Headings sampled to test whether the robot fits at a waypoint. */
const HEADING_COUNT = 128;

export function checkVia({ queryRobot }: QueryContext, via: readonly PoseInput[]): void {
  const validateWaypoint: (waypoint: unknown, name: string) => void = queryRobot.hasHeadings
    ? validatePose
    : validatePosition;
  for (let index = 0; index < via.length; index++) validateWaypoint(via[index], `via[${index}]`);
}

/** Removes consecutive duplicates. `counts[i]` is the number of distinct waypoints passed at `via[i]`. */
export function deduplicateWaypoints(
  { queryRobot, distanceEpsilon }: QueryContext,
  origin: Pose | undefined,
  via: readonly PoseInput[],
): { waypoints: Waypoint[]; counts: number[] } {
  const waypoints: Waypoint[] = [];
  const counts = via.map((input, index) => {
    const { x, y } = input;
    const theta = queryRobot.hasHeadings && input.theta !== undefined ? wrapAngle(input.theta) : undefined;
    const last = waypoints.at(-1) ?? origin;
    const isSame =
      last &&
      computePointDistance(last, input) <= distanceEpsilon &&
      !isCorner(last.theta ?? theta ?? 0, theta ?? last.theta ?? 0);
    const name = `waypoint ${index + 1} of \`via\` ${describePoint(input)}`;
    if (!isSame) waypoints.push({ x, y, theta, index, name });
    else if (last.theta === undefined) waypoints.push({ ...waypoints.pop()!, theta });
    return waypoints.length;
  });
  return { waypoints, counts };
}

/** Returns the collision-free headings at a position. */
export function findFreeHeadings(checker: ValidityChecker, { x, y, theta }: PoseInput): number[] {
  const all = Array.from({ length: HEADING_COUNT }, (_, step) => wrapAngle((TWO_PI * step) / HEADING_COUNT));
  return (theta === undefined ? all : [theta]).filter((each) => checker.isPoseFree(x, y, each));
}

/** Returns a failure if `waypoint` is out of bounds or blocked. Only a path's endpoints may violate the margin. */
export function findWaypointFailure(queryContext: QueryContext, waypoint: Waypoint): Failure | undefined {
  const { world, postProcessor } = queryContext.queryRobot;
  const { name, index: viaIndex } = waypoint;
  if (!isInside(world, waypoint)) {
    return {
      status: 'out-of-bounds',
      reason: `${name} is outside the world; check its units and the map's origin`,
      viaIndex,
    };
  }
  if (findFreeHeadings(queryContext.createEndpointChecker(), waypoint).length > 0) return undefined;
  const fits = findFreeHeadings(queryContext.createShapeChecker(postProcessor.model.shape, 0), waypoint).length > 0;
  const fault = fits ? 'cannot keep its `margin`' : "touches an obstacle or the world's edge";
  const remedy = waypoint.theta === undefined ? 'move the waypoint' : 'move the waypoint, or leave its heading out';
  return { status: 'goal-blocked', reason: `at ${name} the robot ${fault}; ${remedy}`, viaIndex };
}

/** Returns the failure of the leg that ends at `waypoints[leg]`, or at the goal if that is past the end. */
export function createLegFailure(failure: Failure, waypoints: readonly Waypoint[], leg: number): Failure {
  const [from, to] = [waypoints[leg - 1], waypoints[leg]];
  const isEndpointFailure =
    failure.status === (from ? 'goal-blocked' : 'start-blocked') || failure.status === 'out-of-bounds';
  if (isEndpointFailure && !(from && to)) return failure;
  const reason = `on the leg from ${from?.name ?? 'the start'} to ${to?.name ?? 'the goal'}, ${failure.reason}`;
  // To the user, a waypoint is not a start.
  if (failure.status === 'start-blocked') return { status: 'no-path', reason, proven: false, viaIndex: from.index };
  return { ...failure, reason, ...(to && { viaIndex: to.index }) };
}
