// A query in progress. It is the only driver of a query's steps, and enforces `timeLimit` for every planner.
import { validatePositive } from '../core/options.js';
import { computeDeadline, isExpired, type BuildControl } from '../core/progress.js';
import { createTimeoutResult, type PlanResult } from '../core/result.js';
import { applyDeadline, TIMEOUT_ERROR, type Steps } from '../core/steps.js';
import type { PoseInput } from '../geometry/pose.js';
import { planComposite, runPipeline, type QueryStages } from './pipeline.js';
import type { Goals, GrowFunction, QueryOptions, QueryPlanner } from './query-context.js';

export class Query {
  /** Work units spent so far. */
  work = 0;
  private readonly steps: Steps<PlanResult>;
  private deadline: number;
  private hasStarted = false;
  private result: PlanResult | undefined;

  /** `timeLimit` is in seconds from now, pauses included. `createSteps` receives the resulting deadline. */
  constructor(
    private readonly timeLimit: number | undefined,
    createSteps: (deadline: number) => Steps<PlanResult>,
  ) {
    if (timeLimit !== undefined) validatePositive(timeLimit, 'timeLimit');
    this.deadline = computeDeadline(timeLimit);
    this.steps = createSteps(this.deadline);
  }

  /**
   * Advances the query to its first yield at or after `budget` work units, or to its end.
   * @returns The result, or undefined if the query is paused.
   * @throws RoadspanError if an argument or option of the query is invalid. Do not step it again after that.
   */
  step(budget: number): PlanResult | undefined {
    const maxWork = this.work + budget;
    try {
      while (this.result === undefined) {
        const step = this.hasStarted && isExpired(this.deadline) ? this.steps.throw(TIMEOUT_ERROR) : this.steps.next();
        this.hasStarted = true;
        if (step.done) this.result = step.value;
        else if ((this.work += step.value) >= maxWork) break;
      }
    } catch (error) {
      if (error !== TIMEOUT_ERROR) throw error;
      this.result = createTimeoutResult(this.timeLimit);
    }
    return this.result;
  }

  /** Acts as if `timeLimit` had passed. Further steps end with the best path so far, or with the status `timeout`. */
  expire(): void {
    this.deadline = -Infinity;
  }
}

/** Creates a paused query for any planner. `options.timeLimit` counts from now, pauses included. */
export function createQuery(
  planner: QueryPlanner,
  start: PoseInput,
  goal: Goals,
  options: QueryOptions = {},
  stages?: QueryStages,
): Query {
  // The first step validates the other arguments, including that `options` is an object.
  return new Query(options?.timeLimit, (deadline) => runPipeline(planner, start, goal, options, deadline, stages));
}

/** Runs a query to completion. */
export function planQuery(...query: Parameters<typeof createQuery>): PlanResult {
  return createQuery(...query).step(Infinity)!;
}

export interface GrowingPlanner extends QueryPlanner {
  /** Grows the roadmap for one search at the planner's own margin. */
  growDirect(start: PoseInput, goal: Goals, options: QueryOptions): Steps<PlanResult>;
}

/** Runs any query to completion on a roadmap that grows where a search fails. `options.timeLimit` is required. */
export function growQuery(
  planner: GrowingPlanner,
  start: PoseInput,
  goal: Goals,
  { mode, onProgress, signal, ...options }: QueryOptions & BuildControl & { readonly mode?: string },
): PlanResult {
  const deadline = computeDeadline(options.timeLimit);
  const createGrowFunction =
    (candidate: GrowingPlanner): GrowFunction =>
    (from, to, directOptions, timeRatio) => {
      const growthOptions = { ...directOptions, mode, onProgress, signal };
      const steps = candidate.growDirect(from, to, growthOptions);
      return timeRatio < 1 ? applyDeadline(steps, deadline - (1 - timeRatio) * (deadline - performance.now())) : steps;
    };
  return planQuery(planner, start, goal, options, {
    search: (candidate: GrowingPlanner, candidateOptions) =>
      planComposite(candidate, start, goal, candidateOptions, { grow: createGrowFunction(candidate) }),
  });
}
