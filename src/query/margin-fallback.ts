// Reduces a planner's margin for a query that has no path at the full margin.
import { catchTimeout, throwIfExpired, type Steps } from '../core/steps.js';
import type { PlanOptions } from '../core/planner.js';
import type { BuildControl } from '../core/progress.js';
import type { PlanResult, Solved } from '../core/result.js';
import type { Pose, PoseInput } from '../geometry/pose.js';
import type { DrivingOptions } from '../robot/driving-options.js';
import { parseQuery } from '../state-space/endpoints/query.js';
import { findFreePosesNear, sampleGoalRegion } from '../state-space/endpoints/tolerances.js';
import { createChecker } from '../collision/checker.js';
import type { WorldPlanner } from '../world/world-planner.js';

/** Creates a planner for the same world and vehicle, with the options in `overrides`. */
export type FallbackFactory<Fallback> = (overrides: { readonly margin: number } & BuildControl) => Fallback;

/** Runs the query on one planner. */
export type PlanAttempt<Fallback> = (planner: Fallback) => Steps<PlanResult>;

/** The margins between `minMargin` and `margin` lie at 1/2, 1/4, … of that range, down to 1/2 to this power. */
const MAX_LEVEL = 7;

/** The planners for reduced margins. Each is created by the first query that needs it. */
export class MarginFallback<Fallback extends WorldPlanner> {
  private readonly planners = new Map<number, Fallback>();

  private constructor(
    private readonly primary: Fallback,
    private readonly margin: number,
    private readonly minMargin: number,
    private readonly createPlanner: FallbackFactory<Fallback>,
    private readonly bisects: boolean,
  ) {}

  /**
   * Returns undefined if the margin of `primary` is a hard limit.
   * @param bisects Whether to try margins between the two limits. Each costs a build.
   */
  static create<Fallback extends WorldPlanner>(
    primary: Fallback,
    createPlanner: FallbackFactory<Fallback>,
    bisects = true,
  ): MarginFallback<Fallback> | undefined {
    const { margin = 0, minMargin = margin } = primary.options as DrivingOptions;
    return minMargin < margin ? new MarginFallback(primary, margin, minMargin, createPlanner, bisects) : undefined;
  }

  /**
   * Returns the result for the widest margin that reaches the goal. `minMargin` is tried second, so an unsolvable query
   * costs two searches, and every query that `minMargin` solves is solved.
   */
  *solve(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: PlanOptions,
    deadline: number,
    attempt: PlanAttempt<Fallback>,
  ): Steps<PlanResult> {
    const first = yield* attempt(this.primary);
    if (hasReachedGoal(first) || first.status === 'out-of-bounds') return first;
    if (this.hasEndpointCollision(first, start, goal, options)) return first;

    const minMarginSteps = this.solveWithMargin(this.minMargin, deadline, attempt);
    let best = first.status === 'solved' ? ((yield* catchTimeout(minMarginSteps)) ?? first) : yield* minMarginSteps;
    if (!hasReachedGoal(best)) return first.status === 'solved' ? first : best;
    for (let failedLevel = 0, solvedLevel = MAX_LEVEL + 1; this.bisects && solvedLevel - failedLevel > 1;) {
      const level = (failedLevel + solvedLevel) >> 1;
      const margin = this.minMargin + (this.margin - this.minMargin) / 2 ** level;
      const result = yield* catchTimeout(this.solveWithMargin(margin, deadline, attempt));
      if (result === undefined) break;
      if (hasReachedGoal(result)) [best, solvedLevel] = [result, level];
      else failedLevel = level;
    }
    return best;
  }

  private *solveWithMargin(margin: number, deadline: number, attempt: PlanAttempt<Fallback>): Steps<PlanResult> {
    // A build cannot pause, so an expired query must stop before it, and the build checks `deadline` itself.
    yield 0;
    const onProgress = (): void => throwIfExpired(deadline);
    const planner = this.planners.get(margin) ?? this.createPlanner({ margin, onProgress });
    this.planners.set(margin, planner);
    const result = yield* attempt(planner);
    return result.status === 'solved' ? { guarantee: planner.guarantee, ...result, margin } : result;
  }

  /** Whether `result` blames an endpoint at which the robot collides with no margin at all. */
  private hasEndpointCollision(
    result: PlanResult,
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    { startTolerance, goalTolerance, headingTolerance, goalHeading }: PlanOptions,
  ): boolean {
    if (result.status !== 'start-blocked' && result.status !== 'goal-blocked') return false;
    const query = parseQuery(start, goal, { startTolerance, goalTolerance, headingTolerance, goalHeading }, true);
    const checker = createChecker(this.primary.builtFor ?? this.primary.world, this.primary.robot);
    const isFree = ({ x, y, theta }: Pose): boolean => checker.isPoseFree(x, y, theta);
    return result.status === 'start-blocked'
      ? !isFree(query.start) && findFreePosesNear(query.start, query.startTolerance, isFree).length === 0
      : query.goals.every((each) => sampleGoalRegion(each, query, isFree).length === 0);
  }
}

function hasReachedGoal(result: PlanResult): result is Solved & { readonly reached?: 'goal' } {
  return result.status === 'solved' && result.reached !== 'closest';
}
