// The goal, and the waypoints that the robot has not yet passed.
import { validateOptions, validatePose } from '../../core/options.js';
import type { PlanOptions } from '../../core/planner.js';
import type { Solved } from '../../core/result.js';
import { computePointDistance, wrapAngle, type PoseInput } from '../../geometry/pose.js';
import { toGoalList, parseQuery } from '../../state-space/endpoints/query.js';
import { goalSchema, type GoalOptions } from './options.js';

export class Itinerary {
  readonly goals: readonly PoseInput[];
  private readonly options: Omit<GoalOptions, 'via'>;
  private readonly allWaypoints: readonly PoseInput[];
  private passedCount = 0;
  /** For each waypoint not yet passed, the path length that remains at it. Empty until there is a path. */
  private remainingAtWaypoints: number[] = [];

  constructor(goal: PoseInput | readonly PoseInput[], options: GoalOptions) {
    validateOptions('setGoal', options, goalSchema);
    const { via = [], ...others } = options;
    via.forEach((waypoint, index) => validatePose(waypoint, `via[${index}]`));
    // An invalid goal is rejected here, and not during a drive.
    parseQuery({ x: 0, y: 0 }, goal, { ...others, closest: undefined }, true);
    const copyPose = ({ x, y, theta }: PoseInput): PoseInput => ({ x, y, theta });
    this.goals = toGoalList(goal).map(copyPose);
    this.allWaypoints = via.map(copyPose);
    this.options = others;
  }

  get goalTolerance(): number {
    return this.options.goalTolerance ?? 0;
  }

  /** Those not yet passed. */
  get waypoints(): readonly PoseInput[] {
    return this.allWaypoints.slice(this.passedCount);
  }

  /** Whether `other` has the same options and poses, within the limits. It may omit waypoints that were passed. */
  isEquivalentTo(other: Itinerary, maxShift: number, maxRotation: number): boolean {
    const isSamePose = (a: PoseInput, b: PoseInput): boolean =>
      computePointDistance(a, b) <= maxShift &&
      (a.theta === undefined || b.theta === undefined
        ? a.theta === b.theta
        : Math.abs(wrapAngle(a.theta - b.theta)) <= maxRotation);
    const isSameList = (a: readonly PoseInput[], b: readonly PoseInput[]): boolean =>
      a.length === b.length && a.every((pose, index) => isSamePose(pose, b[index]));
    const omittedCount = this.allWaypoints.length - other.allWaypoints.length;
    const keys = Object.keys({ ...this.options, ...other.options }) as (keyof typeof this.options)[];
    return (
      keys.every((key) => this.options[key] === other.options[key]) &&
      isSameList(this.goals, other.goals) &&
      omittedCount >= 0 &&
      omittedCount <= this.passedCount &&
      isSameList(this.allWaypoints.slice(omittedCount), other.allWaypoints)
    );
  }

  /** `other` is an equivalent itinerary. */
  copyProgressFrom(other: Itinerary): void {
    this.passedCount = this.allWaypoints.length - other.waypoints.length;
  }

  /** Returns the options of a search that starts after `skippedCount` more waypoints. */
  getPlanOptions(skippedCount: number): PlanOptions {
    const via = this.waypoints.slice(skippedCount);
    return { ...this.options, ...(via.length > 0 && { via }) };
  }

  /** Returns the arc length to each waypoint, from the position at which `remainingLength` of the path is left. */
  getWaypointDistances(remainingLength: number): number[] {
    return this.remainingAtWaypoints.map((length) => Math.max(0, remainingLength - length));
  }

  advanceProgress(remainingLength: number): void {
    while (remainingLength <= this.remainingAtWaypoints[0]) {
      this.passedCount++;
      this.remainingAtWaypoints.shift();
    }
  }

  /** With no `result`, the path that is followed does not lead through the waypoints. */
  recordWaypointDistances(result?: Solved): void {
    this.remainingAtWaypoints = result?.viaDistances?.map((along) => result.path.length - along) ?? [];
  }
}
