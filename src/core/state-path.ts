// A path through a space that is not planar: rigid bodies in 3-D, and spaces that the user defines.
import { checkLimit, LIMITS } from './limits.js';
import { validatePositive } from './options.js';
import { validateArcLength, findUpperBound, computePrefixSums } from './path.js';

export class StatePath<State> {
  /** The sum of the space's distances between waypoints. */
  readonly length: number;
  readonly cost: number;
  /** The states that the space interpolates between, from the start to the goal. */
  readonly waypoints: readonly State[];
  readonly #segmentLengths: readonly number[];
  readonly #segmentEnds: Float64Array;
  readonly #interpolateSegment: (segment: number, fraction: number) => State;

  /** @internal */
  constructor(
    waypoints: readonly State[],
    segmentLengths: readonly number[],
    interpolateSegment: (segment: number, fraction: number) => State,
  ) {
    this.waypoints = waypoints;
    this.#segmentLengths = segmentLengths;
    this.#segmentEnds = computePrefixSums(segmentLengths);
    this.#interpolateSegment = interpolateSegment;
    this.length = this.cost = this.#segmentEnds.at(-1) ?? 0;
  }

  get start(): State {
    return this.waypoints[0];
  }

  get end(): State {
    return this.waypoints[this.waypoints.length - 1];
  }

  /**
   * Returns the state at distance `s` from the start, clamped to the path.
   * @throws RoadspanError if `s` is not a number.
   */
  at(s: number): State {
    validateArcLength(s, 's');
    if (s <= 0) return this.start;
    if (s >= this.length) return this.end;
    const segment = findUpperBound(this.#segmentEnds, s);
    return this.#interpolateSegment(segment, 1 - (this.#segmentEnds[segment] - s) / this.#segmentLengths[segment]);
  }

  /**
   * Samples the path, including every waypoint.
   * @param step Maximum distance between states.
   * @throws RoadspanError if `step` is not positive, or needs more than `LIMITS.poses` states.
   */
  sample(step: number): State[] {
    validatePositive(step, 'step');
    checkLimit('states at this `step`', Math.ceil(this.length / step), LIMITS.poses);
    const states = [this.start];
    this.#segmentLengths.forEach((length, segment) => {
      const stepCount = Math.ceil(length / step);
      for (let index = 1; index < stepCount; index++) states.push(this.#interpolateSegment(segment, index / stepCount));
      if (stepCount > 0) states.push(this.waypoints[segment + 1]);
    });
    return states;
  }
}
