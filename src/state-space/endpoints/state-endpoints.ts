// Query endpoints and results in a non-planar space.
import type { Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { RoadspanError } from '../../core/errors.js';
import { validateOptions } from '../../core/options.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import { toGoalList } from './query.js';
import type { PlanResult, Endpoint, Solved, Unsolved } from '../../core/result.js';
import { StatePath } from '../../core/state-path.js';
import type { Endpoints, Space } from '../space.js';

export interface StateSpace<State> extends Pick<Space, 'name' | 'distance' | 'estimateDistance' | 'interpolate'> {
  /** Validates and converts an input state. `name` is used in the error message. */
  encodeState(state: State, name: string): Float64Array;
  decodeState(state: Float64Array): State;
  /** Returns the failure if `state` is not a valid endpoint. */
  checkEndpoint(end: Endpoint, state: Float64Array): Unsolved | undefined;
}

const WORK_PER_STATE_CHECK = 50;
const PLANAR_OPTIONS = ['headingTolerance', 'goalHeading', 'startTolerance'] as const;

/** `goalTolerance` is measured in the space's own distance. */
export function* resolveStateEndpoints<State>(
  space: StateSpace<State>,
  start: State,
  goal: State | readonly State[],
  options: PlanOptions,
): Steps<Endpoints<StatePath<State>> | PlanResult<StatePath<State>>> {
  validateOptions('plan', options, planOptionSchema);
  const planar = PLANAR_OPTIONS.find((name) => options[name] !== undefined);
  if (planar) throw new RoadspanError('unknown-option', `\`${planar}\` is for planar spaces, not ${space.name}`);
  const { goalTolerance = 0 } = options;
  const first = space.encodeState(start, 'start');
  const goals = toGoalList(goal).map((state) => space.encodeState(state, 'goal'));
  const getDistance = (states: Float64Array, offset: number, target: Float64Array): number =>
    space.distance(states, offset, target, 0);
  const isGoal = (states: Float64Array, offset: number): boolean =>
    goalTolerance > 0 && goals.some((target) => getDistance(states, offset, target) <= goalTolerance);

  function createResult(waypoints: readonly Float64Array[], expanded: number): Solved<StatePath<State>> {
    const goalDistances = goals.map((target) =>
      target === waypoints.at(-1) ? 0 : getDistance(waypoints.at(-1)!, 0, target),
    );
    const distance = goalDistances.reduce((a, b) => Math.min(a, b));
    const offsets = { startOffset: { distance: 0, heading: 0 }, goalOffset: { distance, heading: 0 } };
    return {
      status: 'solved',
      path: createStatePath(space, waypoints),
      goalIndex: goalDistances.indexOf(distance),
      ...offsets,
      expanded,
    };
  }

  const failure = space.checkEndpoint('start', first);
  if (failure !== undefined) return failure;
  if (isGoal(first, 0)) return createResult([first], 0);
  const work = new WorkCounter();
  const targets: Float64Array[] = [];
  for (const target of goals) {
    if (work.isDue) yield work.take();
    work.add(WORK_PER_STATE_CHECK);
    if (space.checkEndpoint('goal', target) === undefined) targets.push(target);
  }
  if (targets.length === 0 && goalTolerance === 0) return space.checkEndpoint('goal', goals[0])!;
  const estimateCostToGo = (states: Float64Array, offset: number): number => {
    let minEstimate = Infinity;
    for (const target of goals) minEstimate = Math.min(minEstimate, space.estimateDistance(states, offset, target, 0));
    return Math.max(0, minEstimate - goalTolerance);
  };
  return { starts: [first], targets, isGoal, estimateCostToGo, getApproachStates: () => [], createResult };
}

export function createStatePath<State>(space: StateSpace<State>, waypoints: readonly Float64Array[]): StatePath<State> {
  return new StatePath(
    waypoints.map((state) => space.decodeState(state)),
    waypoints.slice(1).map((to, edgeIndex) => space.distance(waypoints[edgeIndex], 0, to, 0)),
    (edgeIndex, fraction) =>
      space.decodeState(space.interpolate(waypoints[edgeIndex], waypoints[edgeIndex + 1], fraction)),
  );
}
