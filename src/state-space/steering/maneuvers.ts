// The simple motions that connect two poses, for given kinematics.
import { DubinsSolver } from '../../geometry/dubins.js';
import { computeNorm, wrapAngle, type Pose } from '../../geometry/pose.js';
import { ReedsSheppSolver } from '../../geometry/reeds-shepp.js';
import {
  getTravelDirection,
  createDriveSegment,
  reverseSegment,
  slideSegment,
  type Direction,
  type Segment,
} from '../../geometry/segment.js';
import { getCarApproachPoses, findNearestGoalHeading, findNearestPointWithin } from '../endpoints/goal-approach.js';
import type { Goal, PlanarQuery } from '../endpoints/query.js';
import type { Kinematics } from '../../robot/drives.js';

/** In radians: the maximum final heading error of a curve near the origin. */
const HEADING_EPSILON = 1e-9;

export class Maneuvers {
  private readonly dubins = new DubinsSolver();
  private readonly reedsShepp = new ReedsSheppSolver();

  constructor(readonly kinematics: Kinematics) {}

  /**
   * Returns the shortest motion of each feasible kind. A nonzero `gear` excludes motions entirely in the opposite gear.
   */
  getCandidateMotions(from: Pose, to: Pose, gear: Direction | 0 = 0): Segment[][] {
    const { turningRadius, reverses, turnsInPlace, slides } = this.kinematics;
    const motions: Segment[][] = [];
    for (const direction of reverses ? ([1, -1] as const) : ([1] as const)) {
      if (direction === -gear) continue;
      motions.push(this.createCurve(from, to, turningRadius, direction));
      if (turnsInPlace) motions.push(createTurnDriveTurn(from, to, direction));
    }
    if (reverses && !turnsInPlace) motions.push(this.reedsShepp.computeSegments(from, to, turningRadius));
    const slide = slides ? slideSegment(from, to) : undefined;
    if (slide && slide.length > 0 && this.canSlide(slide)) motions.push([slide]);
    return motions;
  }

  /** A robot that does not reverse must not move backward at any heading that it passes. */
  canSlide(slide: Segment): boolean {
    if (this.kinematics.reverses || slide.length === 0) return true;
    const slipAngle = wrapAngle(slide.from.theta - getTravelDirection(slide, 0));
    return Math.max(Math.abs(slipAngle), Math.abs(slipAngle + slide.rotation)) <= Math.PI / 2 + 1e-12;
  }

  /** Returns poses at or near `goal` that are cheap to reach from `from`. They may collide or miss the goal. */
  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    const { turningRadius, reverses, turnsInPlace } = this.kinematics;
    const poses = getCarApproachPoses(from, goal, query, turningRadius, reverses);
    if (!turnsInPlace) return poses;
    const { x, y } = findNearestPointWithin(from, goal, query.goalTolerance);
    const headings = [from.theta, Math.atan2(y - from.y, x - from.x)];
    return [...headings.map((theta) => ({ x, y, theta: findNearestGoalHeading(theta, goal, query) })), ...poses];
  }

  /** The shortest curve in one gear. */
  createCurve(from: Pose, to: Pose, radius: number, direction: Direction): Segment[] {
    if (direction > 0) return this.createForwardCurve(from, to, radius);
    return this.createForwardCurve(to, from, radius).map(reverseSegment).reverse();
  }

  /** Far from the origin, position rounding can leave a final heading error. A turn in place corrects it. */
  private createForwardCurve(from: Pose, to: Pose, radius: number): Segment[] {
    const segments = this.dubins.computeSegments(from, to, radius);
    if (!this.kinematics.turnsInPlace) return segments;
    const last = segments.at(-1);
    const reached = { x: to.x, y: to.y, theta: last ? wrapAngle(last.from.theta + last.rotation) : from.theta };
    if (Math.abs(wrapAngle(to.theta - reached.theta)) <= HEADING_EPSILON) return segments;
    return [...segments.slice(0, -1), ...(last ? [{ ...last, to: reached }] : []), ...createTurnInPlace(reached, to)];
  }
}

/** A turn in place, a line and another turn. */
export function createTurnDriveTurn(from: Pose, to: Pose, direction: Direction): Segment[] {
  const distance = computeNorm(to.x - from.x, to.y - from.y);
  if (distance === 0) return createTurnInPlace(from, to);
  const theta = Math.atan2(direction * (to.y - from.y), direction * (to.x - from.x));
  const line = createDriveSegment({ x: from.x, y: from.y, theta }, direction * distance, 0, {
    x: to.x,
    y: to.y,
    theta,
  });
  return [...createTurnInPlace(from, line.from), line, ...createTurnInPlace(line.to, to)];
}

/** The turn in place between two poses at one position, unless they differ only by rounding. */
export function createTurnInPlace(from: Pose, to: Pose): Segment[] {
  const rotation = wrapAngle(to.theta - from.theta);
  return Math.abs(rotation) > 1e-12 ? [{ kind: 'turn', from, to, length: 0, rotation, direction: 1 }] : [];
}
