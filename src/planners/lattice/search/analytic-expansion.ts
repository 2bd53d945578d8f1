// Analytic expansion: ends a vehicle's search with one motion to the exact goal, since reaching the goal state itself
// is slow.
import type { GoalLink } from '../query/endpoint-links.js';
import type { ExpansionObserver } from './a-star.js';

/** Costs are in cells. */
export interface AnalyticExpander {
  /** Maximum heuristic value of a state from which an analytic expansion is attempted. */
  readonly range: number;
  /** Returns a collision-free motion from `state` to a goal that costs less than `limit`, if one is found. */
  connectToGoal(state: number, limit: number): { readonly goalLink: GoalLink; readonly cost: number } | undefined;
}

/**
 * Expansions between attempts. An attempt takes as long as dozens of expansions, so the interval grows from `min` to
 * `max`.
 */
const ATTEMPT_INTERVAL = { min: 2, max: 64 };
/** Expansions allowed after the first solution, to find a cheaper one. */
const REFINEMENT_EXPANSIONS = 100;

/** Use one instance per search. */
export class AnalyticExpansionObserver implements ExpansionObserver {
  /** The best connection so far, with the total path cost. */
  best: { readonly goalLink: GoalLink; readonly cost: number } | undefined;
  private attemptCount = 0;
  private expansionsUntilAttempt = 0;
  private remainingExpansions = REFINEMENT_EXPANSIONS;

  constructor(private readonly expander: AnalyticExpander) {}

  shouldStop(state: number, cost: number, estimate: number): boolean {
    if (this.best !== undefined && --this.remainingExpansions < 0) return true;
    if (estimate > this.expander.range || --this.expansionsUntilAttempt > 0) return false;
    this.expansionsUntilAttempt = Math.min(ATTEMPT_INTERVAL.max, ATTEMPT_INTERVAL.min + this.attemptCount++);
    const connection = this.expander.connectToGoal(state, (this.best?.cost ?? Infinity) - cost);
    if (connection !== undefined) this.best = { goalLink: connection.goalLink, cost: cost + connection.cost };
    return false;
  }
}
