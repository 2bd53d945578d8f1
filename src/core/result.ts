// Query results. They contain no timings, so equal queries give equal results.
import type { Bounds, Point } from '../geometry/pose.js';
import { describeNumber, describePoint } from './errors.js';
import type { Path } from './path.js';
import type { Guarantee } from './guarantee.js';

export interface Solved<Route = Path> {
  readonly status: 'solved';
  readonly path: Route;
  /** Zero-based index of the goal that was reached. */
  readonly goalIndex: number;
  /** Offset of the path's start from the requested start. */
  readonly startOffset: Offset;
  /** Offset of the path's end from the goal. */
  readonly goalOffset: Offset;
  /** Present if the planner's own guarantee does not hold for this query. */
  readonly guarantee?: Guarantee;
  /** Present if no path keeps the planner's `margin`: the reduced margin that this path keeps. */
  readonly margin?: number;
  /** Vertices that the search expanded. */
  readonly expanded: number;
  /** With `via`: the arc length at which each waypoint is passed. */
  readonly viaDistances?: readonly number[];
  /** With `closest`: whether the path ends at a goal, or only at the nearest reachable position. */
  readonly reached?: 'goal' | 'closest';
  /** With `previous`: whether the path is its remainder, its remainder with a detour, or a new path. */
  readonly previous?: 'kept' | 'mended' | 'replaced';
}

/** Never negative. `heading` is in radians, and 0 if no heading was requested or planned. */
export interface Offset {
  readonly distance: number;
  readonly heading: number;
}

export interface NoPath {
  readonly status: 'no-path';
  /** What went wrong, and what to try. */
  readonly reason: string;
  /** True if the planner's grid or lattice holds no path. A sampled roadmap cannot prove that there is none. */
  readonly proven: boolean;
  /** Zero-based index of the `via` waypoint that caused the failure, if any. */
  readonly viaIndex?: number;
}

export interface Unsolved {
  readonly status: 'start-blocked' | 'goal-blocked' | 'out-of-bounds' | 'timeout';
  /** What went wrong, and what to try. */
  readonly reason: string;
  /** Zero-based index of the `via` waypoint that caused the failure, if any. */
  readonly viaIndex?: number;
}

export type Failure = NoPath | Unsolved;
export type PlanResult<Route = Path> = Solved<Route> | Failure;
export type PlanStatus = PlanResult['status'];

export type Endpoint = 'start' | 'goal';

export function createOutOfBoundsResult(
  endpoint: Endpoint,
  position: Point,
  { minX, minY, maxX, maxY }: Bounds,
): Unsolved {
  const formatRange = (min: number, max: number): string => `${describeNumber(min)} to ${describeNumber(max)}`;
  return {
    status: 'out-of-bounds',
    reason: `the ${endpoint} ${describePoint(position)} is outside the world, which lies within x ${formatRange(minX, maxX)} and y ${formatRange(minY, maxY)}; check its units and the map's origin`,
  };
}

/** `detail` explains a collision that may not be obvious to the user. */
export function createBlockedResult(endpoint: Endpoint, position: Point, detail = ''): Unsolved {
  return {
    status: `${endpoint}-blocked`,
    reason: `at the ${endpoint} ${describePoint(position)} the robot touches an obstacle or the world's edge${detail}; move the ${endpoint} or use a smaller robot`,
  };
}

export function createTimeoutResult(timeLimit: number | undefined): Unsolved {
  return {
    status: 'timeout',
    reason: `no path was found within ${describeNumber(timeLimit ?? 0)} s; raise \`timeLimit\``,
  };
}
