// Finds the reachable free poses nearest to a goal.
import type { Steps } from '../../core/steps.js';
import { computePointDistance, TWO_PI, wrapAngle, type Point, type Pose, type PoseInput } from '../../geometry/pose.js';
import { createDriveSegment, slideSegment } from '../../geometry/segment.js';
import type { Goal } from '../../state-space/endpoints/query.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { computeGoalDistance, type ReachabilityGrid } from '../reachability-grid.js';
import type { QueryContext } from '../query-context.js';

/** Poses that are about equally near, so that the cheapest to reach is the best. */
export interface PoseChoice {
  readonly poses: readonly PoseInput[];
  /** Their minimum distance to a goal. */
  readonly goalDistance: number;
  /** Whether they have the goal's own heading. */
  readonly hasGoalHeading?: boolean;
}

/** In robot half widths: the clearance kept beyond the margin, and the distance difference that counts as a tie. */
const STANDOFF_RATIO = 0.05;
export const DISTANCE_TIE_RATIO = 0.25;
/** Distances by which a pose may back off to allow entry and exit, in robot half widths. */
const BACKOFF_RATIOS = [0, 0.15, 0.4, 0.8];
const MAX_POSITIONS = 4;
const MAX_POSES = 8;
const HEADING_COUNT = 16;
const BEARING_COUNT = 16;
const REFINEMENT_STEPS = 6;
const WORK_PER_POSE_SEARCH = 2000;

interface Candidate {
  readonly pose: PoseInput;
  readonly goalDistance: number;
  /** `goalDistance`, plus a penalty if the pose appears to have no entry or no exit. */
  readonly rank: number;
  readonly hasGoalHeading: boolean;
}

/** The best first. Among poses that are about equally near, those at the goal's own heading come before the others. */
export function* findNearestChoices(
  queryContext: QueryContext,
  grid: ReachabilityGrid,
  origins: readonly Pose[],
): Steps<PoseChoice[]> {
  const { query, size, turnLength, workCounter } = queryContext;
  const positions: Point[] = [];
  for (const position of yield* grid.findReachable(origins, query.goals)) {
    yield* workCounter.checkpointOrThrow(1 + query.goals.length);
    if (
      positions.length > 0 &&
      computeGoalDistance(query.goals, position) >
        computeGoalDistance(query.goals, positions[0]) + turnLength + 2 * grid.spacing
    )
      break;
    if (positions.every((other) => computePointDistance(other, position) > Math.max(turnLength, 3 * grid.spacing)))
      positions.push(position);
    if (positions.length === MAX_POSITIONS) break;
  }
  const finder = new PoseFinder(queryContext, grid.spacing);
  let remaining: Candidate[] = [];
  for (const position of positions) remaining.push(...(yield* finder.findCandidates(position)));
  remaining.sort((a, b) => a.rank - b.rank);
  const choices: PoseChoice[] = [];
  while (remaining.length > 0) {
    const limit = remaining[0].rank + DISTANCE_TIE_RATIO * size;
    const near = remaining.filter(({ rank }) => rank <= limit);
    for (const hasGoalHeading of [true, false]) {
      const group = near.filter((each) => each.hasGoalHeading === hasGoalHeading).slice(0, MAX_POSES);
      const goalDistance = Math.min(...group.map((each) => each.goalDistance));
      if (group.length > 0) choices.push({ poses: group.map(({ pose }) => pose), goalDistance, hasGoalHeading });
    }
    remaining = remaining.slice(near.length);
  }
  return choices;
}

class PoseFinder {
  private readonly standoffChecker: ValidityChecker;
  private readonly checker: ValidityChecker;
  private readonly pointChecker: ValidityChecker;
  private readonly isDisc: boolean;

  constructor(
    private readonly queryContext: QueryContext,
    private readonly spacing: number,
  ) {
    const robot = queryContext.queryRobot.postProcessor.model.shape;
    const { margin } = queryContext.queryRobot.postProcessor.objective;
    this.standoffChecker = queryContext.createShapeChecker(robot, margin + STANDOFF_RATIO * queryContext.size);
    this.checker = queryContext.createEndpointChecker();
    this.pointChecker = queryContext.createShapeChecker({ radius: 0 }, 0);
    this.isDisc = 'radius' in robot;
  }

  *findCandidates(position: Point): Steps<Candidate[]> {
    const { goals } = this.queryContext.query;
    const goal = goals.reduce((best, each) =>
      computePointDistance(each, position) < computePointDistance(best, position) ? each : best,
    );
    const goalHeadings = goals.flatMap(({ index, theta }) =>
      index === goal.index && theta !== undefined ? [theta] : [],
    );
    const findNearestPose = (theta: number): Pose[] => {
      this.queryContext.workCounter.add(WORK_PER_POSE_SEARCH);
      const free = this.findFreePose({ ...position, theta });
      return free ? [this.moveTowardGoal(free, goal)] : [];
    };
    const facing = goalHeadings.flatMap(findNearestPose).map((pose) => this.createCandidate(pose, goal, true));
    const { reverses, turnsInPlace } = this.queryContext.queryRobot.rules;
    // A disc that can leave at any heading lets the planner choose the heading.
    if (this.isDisc && (reverses || turnsInPlace)) {
      const any = findNearestPose(0).map(({ x, y }) => ({
        pose: { x, y },
        goalDistance: computePointDistance({ x, y }, goal),
      }));
      return [...facing, ...any.map((each) => ({ ...each, rank: each.goalDistance, hasGoalHeading: false }))];
    }
    const toward = Math.atan2(goal.y - position.y, goal.x - position.x);
    // Walls are usually axis-aligned, or else roughly perpendicular to the goal direction.
    const headings = [
      ...Array.from({ length: HEADING_COUNT }, (_, step) => (TWO_PI * step) / HEADING_COUNT),
      ...[0, 1, 2, 3].map((quarter) => toward + (quarter * Math.PI) / 2),
    ];
    const candidates = [...facing];
    for (const theta of headings) {
      yield* this.queryContext.workCounter.checkpointOrThrow();
      candidates.push(...findNearestPose(wrapAngle(theta)).map((pose) => this.createCandidate(pose, goal, false)));
    }
    return candidates;
  }

  private createCandidate(nearest: Pose, goal: Goal, hasGoalHeading: boolean): Candidate {
    const { size, turnLength, queryRobot } = this.queryContext;
    const goalDistance = computePointDistance(nearest, goal);
    const { reverses } = queryRobot.rules;
    for (const backOff of goalDistance > 0 ? BACKOFF_RATIOS : [0]) {
      const ratio = backOff && (backOff * size) / goalDistance;
      const { x, y, theta } = nearest;
      const pose = { x: x + (x - goal.x) * ratio, y: y + (y - goal.y) * ratio, theta };
      if (!this.standoffChecker.isSegmentFree(slideSegment(nearest, pose))) break;
      const [behind, ahead] = [this.canReachTurningSpace(pose, -1), this.canReachTurningSpace(pose, 1)];
      if (reverses ? behind || ahead : behind && ahead)
        return {
          pose,
          goalDistance: goalDistance + backOff * size,
          rank: goalDistance + backOff * size,
          hasGoalHeading,
        };
    }
    return {
      pose: nearest,
      goalDistance,
      rank: goalDistance + turnLength * (this.canReachTurningSpace(nearest, -1) ? 1 : 2),
      hasGoalHeading,
    };
  }

  /** Whether a line in `gear`, possibly of zero length, leads from `pose` to where the robot can turn. */
  private canReachTurningSpace(pose: Pose, gear: number): boolean {
    const { checker, queryContext } = this;
    const { turningRadius, turnsInPlace, slides } = queryContext.queryRobot.postProcessor.model.kinematics;
    if (slides || (turnsInPlace && this.isDisc)) return true;
    return [0, 0.5, 2].some((turns) => {
      const line = createDriveSegment(pose, gear * turns * queryContext.turnLength, 0);
      const canTurn = (side: number): boolean =>
        checker.isSegmentFree(createDriveSegment(line.to, 2 * gear * turningRadius, side / turningRadius)) ||
        (turnsInPlace && checker.isSegmentFree(slideSegment(line.to, { ...line.to, theta: pose.theta + 3 * side })));
      return checker.isSegmentFree(line) && (canTurn(1) || canTurn(-1));
    });
  }

  /** Returns a free pose with the same heading that is visible from `position`. */
  private findFreePose(position: Pose): Pose | undefined {
    const { standoffChecker, pointChecker, queryContext } = this;
    const farthest = standoffChecker.circumscribedRadius + queryContext.size + this.spacing;
    if (standoffChecker.isPoseFree(position.x, position.y, position.theta)) return position;
    for (let ring = 1; ring <= REFINEMENT_STEPS; ring++) {
      const free = sampleRing(position, (farthest * ring) / REFINEMENT_STEPS).find(
        (pose) =>
          standoffChecker.isPoseFree(pose.x, pose.y, pose.theta) &&
          pointChecker.isSegmentFree(slideSegment(position, pose)),
      );
      if (free) return free;
    }
    return undefined;
  }

  /** Pattern search that moves a free pose toward `goal` and along obstacles, with decreasing steps. */
  private moveTowardGoal(pose: Pose, goal: Point): Pose {
    const atGoal = { x: goal.x, y: goal.y, theta: pose.theta };
    const first = Math.max(this.spacing, this.queryContext.size / 2);
    for (let step = first, moves = 0; step > first / 2 ** REFINEMENT_STEPS;) {
      const from = pose;
      const nearer = [...(computePointDistance(from, goal) <= step ? [atGoal] : []), ...sampleRing(from, step)]
        .filter(
          (next) =>
            computePointDistance(next, goal) < computePointDistance(from, goal) - (next === atGoal ? 0 : step / 8),
        )
        .sort((a, b) => computePointDistance(a, goal) - computePointDistance(b, goal))
        .find((next) => this.standoffChecker.isSegmentFree(slideSegment(from, next)));
      if (nearer && ++moves < BEARING_COUNT) pose = nearer;
      else [step, moves] = [step / 2, 0];
    }
    return pose;
  }
}

function sampleRing({ x, y, theta }: Pose, range: number): Pose[] {
  return Array.from({ length: BEARING_COUNT }, (_, step) => {
    const bearing = (TWO_PI * step) / BEARING_COUNT;
    return { x: x + range * Math.cos(bearing), y: y + range * Math.sin(bearing), theta };
  });
}
