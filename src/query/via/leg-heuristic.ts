// Heuristic for one leg: a coarse route, and the cost of entering it at the start and leaving it at the end.
import { Path } from '../../core/path.js';
import type { Steps } from '../../core/steps.js';
import { estimateSweepWork, WORK_PER_STEERING_CALL } from '../../postprocessing/context.js';
import { computeHalfWidth } from '../../robot/robot.js';
import { computePointDistance, fromFrame, toFrame, wrapAngle, type Point, type Pose } from '../../geometry/pose.js';
import { createDriveSegment, createLineSegment, type Segment } from '../../geometry/segment.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { getRobotWidthGrid } from '../reachability-grid.js';
import type { QueryContext } from '../query-context.js';
import { computeRunThroughDeficit, getRunThroughLength, computeStopCost, type Gears } from '../leg-transitions.js';

/** In turn lengths: lookahead distances along the route, and the penalty if no direct motion is free. */
const LOOKAHEAD_SPANS = [2, 4, 8];
const BLOCKED_PENALTY = 5;

interface MotionOption {
  readonly motion: readonly Segment[];
  readonly cost: number;
  isFree?: boolean;
}

export class LegHeuristic {
  readonly length: number;
  readonly end: Point;
  private readonly route: Path;
  private readonly checker: ValidityChecker;

  /** Searches the reachability grid for the route, unless the nearest of `goals` is visible from `from`. */
  static *create(queryContext: QueryContext, from: Point, goals: readonly Point[]): Steps<LegHeuristic> {
    const robot = queryContext.queryRobot.postProcessor.model.shape;
    const { margin } = queryContext.queryRobot.postProcessor.objective;
    const nearest = goals.reduce((best, goal) =>
      computePointDistance(from, goal) < computePointDistance(from, best) ? goal : best,
    );
    const isStraight = queryContext
      .createShapeChecker({ radius: computeHalfWidth(robot) + margin }, 0)
      .isSegmentFree(createLineSegment(from, nearest));
    const found = isStraight ? undefined : yield* getRobotWidthGrid(queryContext, true).findRoute([from], goals);
    return new LegHeuristic(queryContext, found ?? [from, nearest], isStraight);
  }

  private constructor(
    private readonly queryContext: QueryContext,
    points: readonly Point[],
    readonly isStraight: boolean,
  ) {
    this.route = Path.fromWaypoints(points.flatMap(({ x, y }) => [x, y]));
    this.length = this.route.length;
    this.end = points.at(-1)!;
    this.checker = queryContext.createEndpointChecker(queryContext.query.start);
  }

  /** Returns the route's initial direction or, with `atEnd`, its final one. */
  getCourse(atEnd: boolean): number {
    const { route, length } = this;
    const span = LOOKAHEAD_SPANS[1] * this.queryContext.turnLength;
    return (
      atEnd ? createLineSegment(route.at(length - span), route.end) : createLineSegment(route.start, route.at(span))
    ).to.theta;
  }

  /**
   * Returns, as a function of gear, the estimated cost beyond the route's length of starting at `pose` or, with
   * `atEnd`, ending there.
   */
  createExcessCost(pose: Pose, atEnd: boolean): (gear: number) => number {
    const { route, length, queryContext } = this;
    const { turnLength } = queryContext;
    const { reverses } = queryContext.queryRobot.rules;
    const { reverseCost, cuspCost } = queryContext.queryRobot.postProcessor.objective;
    const options = LOOKAHEAD_SPANS.map((turns) => turns * turnLength)
      .filter((span) => span + turnLength <= length)
      .flatMap((span) => {
        const arcLength = atEnd ? length - span : span;
        const { x, y } = route.at(arcLength);
        const { theta } = createLineSegment(route.at(arcLength - turnLength), route.at(arcLength + turnLength)).to;
        const createOptionsToTarget = (target: Pose, added: number): MotionOption[] =>
          atEnd ? this.createOptions(target, pose, added - span) : this.createOptions(pose, target, added - span);
        // Facing backward, the robot must reverse along the rest or turn around.
        const reversingCost = Math.min((reverseCost - 1) * (length - span), cuspCost + 2 * turnLength);
        const backward = reverses
          ? createOptionsToTarget({ x, y, theta: wrapAngle(theta + Math.PI) }, reversingCost)
          : [];
        // In an aisle the route may wander where the robot would drive straight.
        const { x: ahead, y: lateral } = toFrame(pose, x, y);
        const straight = { ...pose, ...fromFrame(pose, ahead, 0) };
        const isBackward = ahead < 0 !== atEnd;
        const inLine = Math.abs(lateral) < turnLength / 2 && (reverses || !isBackward);
        const straightOn = inLine
          ? createOptionsToTarget(straight, Math.abs(lateral) + (isBackward ? reversingCost : 0))
          : [];
        return [...createOptionsToTarget({ x, y, theta }, 0), ...backward, ...straightOn];
      });
    return (gear) =>
      options.length > 0 ? this.findMinCost(options, atEnd ? { first: 0, last: gear } : { first: gear, last: 0 }) : 0;
  }

  /** Returns, as a function of gears, the estimated cost of a leg too short for its ends to be estimated separately. */
  createDirectCost(from: Pose, endPoses: readonly Pose[]): (gears: Gears) => number {
    const options = endPoses.flatMap((end) => this.createOptions(from, end, 0));
    return (gears) => (options.length > 0 ? this.findMinCost(options, gears) : 0);
  }

  private createOptions(from: Pose, to: Pose, added: number): MotionOption[] {
    const { maneuvers, cost } = this.queryContext.queryRobot.postProcessor;
    this.queryContext.workCounter.add(WORK_PER_STEERING_CALL);
    return maneuvers
      .getCandidateMotions(from, to)
      .map((motion) => ({ motion, cost: cost.computeLowerBound(motion) + added }));
  }

  /** A motion in the wrong gear is costed as one that overshoots a little and stops. */
  private findMinCost(options: readonly MotionOption[], gears: Gears): number {
    const { queryContext, checker } = this;
    const run = getRunThroughLength(queryContext);
    const overshootCost = queryContext.queryRobot.postProcessor.objective.cuspCost + 3 * run;
    const costed = options
      .map((option) => ({
        option,
        cost: option.cost + overshootCost * computeRunThroughDeficit(queryContext, option.motion, gears),
      }))
      .sort((a, b) => a.cost - b.cost);
    const blockedCost = costed[0].cost + BLOCKED_PENALTY * queryContext.turnLength;
    const isFree = (option: MotionOption): boolean => {
      const from = option.motion[0]?.from;
      if (option.isFree === undefined)
        queryContext.workCounter.add(estimateSweepWork(queryContext.queryRobot.postProcessor.cost, option.motion));
      return (option.isFree ??=
        !from || (checker.isPoseFree(from.x, from.y, from.theta) && checker.areSegmentsFree(option.motion)));
    };
    return costed.find(({ option, cost }) => cost < blockedCost && isFree(option))?.cost ?? blockedCost;
  }

  /** Returns a penalty for the lack of free distance from `pose` in `gear`. */
  computeClearancePenalty(pose: Pose, gear: number): number {
    const { queryContext, checker } = this;
    const { turningRadius, reverses, turnsInPlace } = queryContext.queryRobot.postProcessor.model.kinematics;
    // A car that cannot reverse needs space to turn away from what is ahead.
    const run = reverses || turnsInPlace ? getRunThroughLength(queryContext) : 1.5 * turningRadius;
    const canContinue = [0, 1, -1].some((side) =>
      checker.isSegmentFree(createDriveSegment(pose, gear * run, side / turningRadius)),
    );
    if (!canContinue) return computeStopCost(queryContext);
    const ahead = 2 * queryContext.turnLength;
    return ahead * (1 - checker.findFreeFraction(createDriveSegment(pose, gear * ahead, 0), 3));
  }
}
