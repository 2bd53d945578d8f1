// The poses that a query's tolerances allow as substitutes for its start and goals.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';
import { TWO_PI, wrapAngle, type Pose } from '../../geometry/pose.js';
import { TOLERANCE_SHRINK_FACTOR } from './goal-approach.js';
import { findSmallestShift, getFreeBearings, shiftPose } from './minimum-translation.js';
import { satisfiesGoal, type Goal, type PlanarQuery } from './query.js';

/** The number of headings sampled at a goal that accepts any heading. */
const HEADING_COUNT = 16;
/** The number of goal region poses, besides the center, that are connected to the roadmap. */
const REGION_TARGET_COUNT = 12;
const MAX_REGION_ATTEMPTS = 2000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** For a goal whose heading is unspecified or blocked: the headings sampled per side, and the free ones kept. */
const HEADING_SAMPLES_PER_SIDE = 32;
const MAX_GOAL_HEADINGS = 4;
/** Shifted starts besides the nearest. Each is at least twice as far away as the one before. */
const MAX_FALLBACK_STARTS = 6;
const WORK_PER_POSE_CHECK = 3;

/**
 * Returns the nearest free pose at the same heading, then a few farther ones, since a car may be unable to leave the
 * first. A planner must use a later pose only if it finds no path from the earlier ones.
 */
export function findFreePosesNear(start: Pose, tolerance: number, isFree: (pose: Pose) => boolean): Pose[] {
  const maxRange = TOLERANCE_SHRINK_FACTOR * tolerance;
  const nearest = findSmallestShift(start, maxRange, isFree);
  if (nearest === undefined) return [];
  const poses = [shiftPose(start, nearest)];
  const ratio = Math.max(2, (maxRange / nearest.range) ** (1 / MAX_FALLBACK_STARTS));
  for (let { range } = nearest; range < TOLERANCE_SHRINK_FACTOR * maxRange;) {
    range = Math.min(maxRange, ratio * range);
    // The bearing that is nearest to the first stays on the same side of the obstacle.
    const [bearing] = getFreeBearings(start, range, nearest.bearing, isFree);
    if (bearing !== undefined) poses.push(shiftPose(start, { range, bearing }));
  }
  return poses;
}

/** Returns free poses that satisfy `goal`: its center at several headings, and samples spread over its region. */
export function sampleGoalRegion(goal: Goal, query: PlanarQuery, isFree: (pose: Pose) => boolean): Pose[] {
  const { x, y, theta = 0 } = goal;
  const spread = !query.hasHeadings
    ? 0
    : goal.theta === undefined
      ? Math.PI
      : TOLERANCE_SHRINK_FACTOR * query.headingTolerance;
  const turns = Math.ceil((spread / TWO_PI) * HEADING_COUNT);
  const centerPoses = [{ x, y, theta }];
  for (let turn = 1; turn <= turns; turn++) {
    for (const side of [1, -1]) centerPoses.push({ x, y, theta: wrapAngle(theta + (side * spread * turn) / turns) });
  }
  if (query.hasHeadings && goal.theta === undefined && goal.requestedTheta)
    centerPoses.push({ x, y, theta: goal.requestedTheta });
  const targets = centerPoses.filter(isFree);
  if (query.goalTolerance === 0 && (spread === 0 || targets.length > 0)) return targets;

  // An irrational rotation is a low-discrepancy sequence, so it hits even a thin free region. One sequence each gives
  // the range (biased towards the boundary), the bearing and the heading.
  const targetCount = targets.length + REGION_TARGET_COUNT;
  for (let step = 1; step <= MAX_REGION_ATTEMPTS && targets.length < targetCount; step++) {
    const range = TOLERANCE_SHRINK_FACTOR * query.goalTolerance * Math.sqrt(1 - ((step * Math.SQRT2) % 1) ** 2);
    const pose = {
      x: x + range * Math.cos(step * GOLDEN_ANGLE),
      y: y + range * Math.sin(step * GOLDEN_ANGLE),
      theta: wrapAngle(theta + spread * (2 * ((step * Math.sqrt(3)) % 1) - 1)),
    };
    if (satisfiesGoal(query, goal, pose) && isFree(pose)) targets.push(pose);
  }
  // The samples can miss a region that the tolerance only just reaches.
  return targets.length > 0 ? targets : getShiftedGoal(centerPoses[0], query, isFree);
}

/** Returns `sampleGoalRegion` of each goal of `query`, and can pause between goals. */
export function* sampleGoalRegions(
  query: PlanarQuery,
  isFree: (pose: Pose) => boolean,
  work: WorkCounter,
): Steps<Pose[][]> {
  const checkPose = (pose: Pose): boolean => {
    work.add(WORK_PER_POSE_CHECK);
    return isFree(pose);
  };
  const poses: Pose[][] = [];
  for (const goal of query.goals) {
    if (work.isDue) yield work.take();
    poses.push(sampleGoalRegion(goal, query, checkPose));
  }
  return poses;
}

/** The nearest free pose within `goalTolerance`, as a list that is empty if there is none. */
function getShiftedGoal(goal: Pose, query: PlanarQuery, isFree: (pose: Pose) => boolean): Pose[] {
  const shift = findSmallestShift(goal, TOLERANCE_SHRINK_FACTOR * query.goalTolerance, isFree);
  return shift ? [shiftPose(goal, shift)] : [];
}

/**
 * Returns free poses at the goal's exact position: at its heading if that is free, otherwise at a few allowed headings.
 * Falls back to the nearest free pose within `goalTolerance`.
 */
export function findFreePosesAtGoal(
  { x, y, theta }: Goal,
  query: PlanarQuery,
  isFree: (pose: Pose) => boolean,
): Pose[] {
  const spread = theta === undefined ? Math.PI : query.headingTolerance;
  const goalPose = { x, y, theta: wrapAngle(theta ?? 0) };
  if (theta !== undefined && isFree(goalPose)) return [goalPose];
  if (spread === 0) return getShiftedGoal(goalPose, query, isFree);
  const free = Array.from({ length: 2 * HEADING_SAMPLES_PER_SIDE }, (_, step) => {
    return { x, y, theta: wrapAngle(goalPose.theta + spread * (step / HEADING_SAMPLES_PER_SIDE - 1)) };
  }).filter(isFree);
  if (free.length === 0) return getShiftedGoal(goalPose, query, isFree);
  const count = Math.min(free.length, MAX_GOAL_HEADINGS);
  return Array.from({ length: count }, (_, part) => free[Math.floor(((part + 0.5) * free.length) / count)]);
}

/**
 * Returns the pose at which a path should end: the position and heading of `end` where within tolerance, else the
 * goal's.
 */
export function getExactEndPose(query: PlanarQuery, goal: Goal, end: Pose): Pose {
  const { x, y } = satisfiesGoal(query, { ...goal, theta: undefined }, end) ? end : goal;
  const keepsHeading = goal.theta === undefined || satisfiesGoal(query, goal, { x, y, theta: end.theta });
  return { x, y, theta: keepsHeading ? end.theta : wrapAngle(goal.theta) };
}
