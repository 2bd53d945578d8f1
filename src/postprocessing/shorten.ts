// Path shortcutting in any state space: replaces subpaths with direct motions.
import type { Steps } from '../core/steps.js';
import { findUpperBound, computePrefixSums } from '../core/path.js';
import { WorkCounter } from '../core/work-counter.js';
import { Random } from '../core/random.js';
import { computeMotionCost, type Endpoints, type Space } from '../state-space/space.js';

const ROUNDS = 6;
const ATTEMPTS_PER_ROUND = 25;
/** Number of final waypoints from which other goal states are tried. */
const END_WAYPOINTS = 4;
/** Minimum saving, as a fraction of the path cost, that justifies the waypoints that a shortcut adds. */
const MIN_GAIN_RATIO = 1e-4;
/** Ratio of the longest to the shortest span, and the maximum ratio between a shortcut's two sides of a waypoint. */
const SPAN_RATIO = 200;
const SIDE_RATIO = 10;
const WORK_PER_MOTION_COST = 10;
const WORK_PER_MOTION_CHECK = 50;

/**
 * Returns a path that costs no more. Every motion in it was checked between exactly the states that it connects. After
 * a timeout it only prunes waypoints, and returns.
 */
export function* shortenPath(
  space: Space,
  waypoints: readonly Float64Array[],
  endpoints: Pick<Endpoints, 'getApproachStates'>,
  rounds = ROUNDS,
): Steps<Float64Array[]> {
  const workCounter = new WorkCounter();
  const path = new Waypoints(space, waypoints, workCounter);
  // A fixed seed makes queries deterministic.
  const random = new Random(0);
  for (let round = 0; ; round++) {
    // Prune the redundant waypoints that shortcuts leave, so later attempts are not wasted on them.
    yield* path.skipWaypoints();
    yield* path.improveEnd(endpoints);
    if ((yield* workCounter.flush()) || round === rounds) return path.states;
    for (let attempt = 0; attempt < ATTEMPTS_PER_ROUND && path.states.length > 2; attempt++) {
      if (workCounter.isDue && (yield* workCounter.flush())) break;
      path.tryShortcut(random);
    }
  }
}

class Waypoints {
  readonly states: Float64Array[];
  /** The cost of the path up to each state. */
  private cumulativeCosts: Float64Array;
  private readonly legs: number[];

  constructor(
    private readonly space: Space,
    waypoints: readonly Float64Array[],
    private readonly workCounter: WorkCounter,
  ) {
    this.states = [...waypoints];
    this.legs = this.#computeLegCosts(waypoints);
    this.cumulativeCosts = computePrefixSums([0, ...this.legs]);
  }

  /** Connects each waypoint directly to a later one, trying decreasing spans. */
  *skipWaypoints(): Steps<void> {
    const { states } = this;
    for (let first = 0; first + 2 < states.length; first++) {
      for (let span = states.length - 1 - first; span >= 2; span = Math.floor(span * 0.75)) {
        if (this.workCounter.isDue) yield* this.workCounter.flush();
        if (this.#tryReplace(first, first + span, [], 0)) break;
      }
    }
  }

  /** For a goal region, moves the end to the goal state that best suits the approach. */
  *improveEnd(endpoints: Pick<Endpoints, 'getApproachStates'>): Steps<void> {
    const { states } = this;
    for (let first = Math.max(0, states.length - 1 - END_WAYPOINTS); first + 1 < states.length; first++) {
      for (const end of endpoints.getApproachStates(states[first])) {
        if (this.workCounter.isDue) yield* this.workCounter.flush();
        const last = states.length - 1;
        this.#tryReplace(first, last, [], MIN_GAIN_RATIO * this.cumulativeCosts[last], end);
      }
    }
  }

  /** Joins two points on either side of a waypoint. Spans of every scale are tried, short ones to round corners. */
  tryShortcut(random: Random): void {
    const { cumulativeCosts, states } = this;
    const total = cumulativeCosts[cumulativeCosts.length - 1];
    const corner = cumulativeCosts[1 + random.nextInt(states.length - 2)];
    const span = total * random.nextLogUniform(SPAN_RATIO);
    const from = Math.max(0, corner - span * random.nextLogUniform(SIDE_RATIO));
    const to = Math.min(total, corner + span * random.nextLogUniform(SIDE_RATIO));
    const first = findUpperBound(cumulativeCosts, from) - 1;
    const last = findUpperBound(cumulativeCosts, to);
    if (last - first < 2) return;
    const via: Float64Array[] = [];
    if (from > cumulativeCosts[first]) via.push(this.#interpolateState(first, from));
    if (to < cumulativeCosts[last]) via.push(this.#interpolateState(last - 1, to));
    this.#tryReplace(first, last, via, MIN_GAIN_RATIO * total);
  }

  #interpolateState(leg: number, distance: number): Float64Array {
    return this.space.interpolate(
      this.states[leg],
      this.states[leg + 1],
      (distance - this.cumulativeCosts[leg]) / this.legs[leg],
    );
  }

  /** Inserts `via` between `first` and `last` and replaces `last` with `end`, if that is valid and saves `minGain`. */
  #tryReplace(first: number, last: number, via: Float64Array[], minGain: number, end = this.states[last]): boolean {
    const { space, states } = this;
    const chain = [states[first], ...via, end];
    const legs = this.#computeLegCosts(chain);
    const length = legs.reduce((sum, leg) => sum + leg, 0);
    if (!(length + minGain <= (this.cumulativeCosts[last] - this.cumulativeCosts[first]) * (1 + 1e-14))) return false;
    this.workCounter.add(WORK_PER_MOTION_CHECK * legs.length);
    if (!via.every((state) => space.isFree(state, 0))) return false;
    // The outer legs retrace the old path, but a space may connect their endpoints differently, so check them too.
    const order = legs.length === 3 ? [1, 0, 2] : [...legs.keys()];
    if (!order.every((leg) => space.isMotionFree(chain[leg], 0, chain[leg + 1], 0, legs[leg]))) return false;
    states.splice(first + 1, last - first, ...via, end);
    this.legs.splice(first, last - first, ...legs);
    this.cumulativeCosts = computePrefixSums([0, ...this.legs]);
    return true;
  }

  #computeLegCosts(chain: readonly Float64Array[]): number[] {
    this.workCounter.add(WORK_PER_MOTION_COST * chain.length);
    return chain.slice(1).map((state, leg) => computeMotionCost(this.space, chain[leg], state));
  }
}
