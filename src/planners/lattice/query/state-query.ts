// The input and result types of a lattice search.
import type { WorkCounter } from '../../../core/work-counter.js';
import type { PhaseTimer } from '../../../core/phase-timer.js';
import type { PrimitiveChain } from '../lattice.js';
import type { AnalyticExpander } from '../search/analytic-expansion.js';
import type { GoalLink } from './endpoint-links.js';
import type { GoalSet } from './endpoint-states.js';

export interface StateQuery {
  /** The path may begin at any of these. None is a goal. */
  readonly starts: readonly number[];
  readonly goals: GoalSet;
  readonly work: WorkCounter;
  readonly smooth: boolean;
  /** The search ends the phases `connectMs` and `searchMs`. */
  readonly clock: PhaseTimer;
  /** If set, the search may end with an analytic expansion to the exact goal. */
  readonly expander?: AnalyticExpander;
}

export interface SearchSolution {
  readonly chain: PrimitiveChain;
  readonly expanded: number;
  /** The analytic expansion, if `chain` ends before a goal state. */
  readonly goalLink?: GoalLink;
}

export type SearchResult = SearchSolution | 'no-path';
