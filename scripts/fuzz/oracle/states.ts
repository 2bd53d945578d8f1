// Checks the result of a query in a non-planar space against the documented guarantees.
import type { PlanOptions, PlanResult, StatePath } from '../../../src/index.js';
import { findTimeoutFaults } from './result.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';

export interface StateRules<State> {
  distance(from: State, to: State): number;
  /** Includes both endpoints. */
  motionFree(from: State, to: State): boolean;
  /** Whether a state has enough clearance that the planner must accept it. */
  hasRequiredClearance(state: State): boolean;
}

export interface StateQuery<State> {
  readonly start: State;
  readonly goal: readonly State[];
  readonly options: PlanOptions;
}

const ROUNDING = 1e-8;

export function* findStateFaults<State>(
  { start, goal, options }: StateQuery<State>,
  result: PlanResult<Pick<StatePath<State>, 'waypoints' | 'length'>>,
  { distance, motionFree, hasRequiredClearance }: StateRules<State>,
): Faults {
  if (result.status === 'timeout') return yield* findTimeoutFaults(options);
  if (result.status === 'no-path') {
    if (result.proven) yield createFault('false-failure', 'a sampled roadmap claims a proof');
    return;
  }
  if (result.status !== 'solved') {
    const endpoints = { 'start-blocked': hasRequiredClearance(start), 'goal-blocked': goal.some(hasRequiredClearance) };
    const isWrong =
      result.status === 'out-of-bounds' ? Object.values(endpoints).every(Boolean) : endpoints[result.status];
    if (isWrong) yield createFault('false-failure', `${result.status}, though there is room`);
    return;
  }
  const { waypoints } = result.path;
  let length = 0;
  for (const [index, to] of waypoints.entries()) {
    const from = waypoints[Math.max(0, index - 1)];
    length += distance(from, to);
    if (!motionFree(from, to)) yield createFault('collision', `on the way to waypoint ${index}`);
  }
  if (isAboveLimit(Math.abs(length - result.path.length), ROUNDING))
    yield createFault('length', `the path is ${length} long, not ${result.path.length}`);
  const misses = [
    ['start', distance(start, waypoints[0]), result.startOffset, 0],
    ['goal', distance(waypoints.at(-1)!, goal[result.goalIndex]), result.goalOffset, options.goalTolerance ?? 0],
  ] as const;
  for (const [end, miss, stated, tolerance] of misses) {
    if (isAboveLimit(miss, tolerance + ROUNDING)) yield createFault('end', `the ${end} is missed by ${miss}`);
    if (isAboveLimit(Math.abs(miss - stated.distance), ROUNDING))
      yield createFault('offset', `the ${end} is missed by ${miss}, not ${stated.distance}`);
  }
}
