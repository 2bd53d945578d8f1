// A space that the user defines, and the adapter that checks what its functions return.
import type { Steps } from '../core/steps.js';
import { describeValue, findClosestWord, RoadspanError } from '../core/errors.js';
import {
  validateFunction,
  validateBoolean,
  createIntegerValidator,
  isFiniteNumber,
  isRecord,
  createEnumValidator,
  createValidator,
} from '../core/options.js';
import type { PlanOptions } from '../core/planner.js';
import type { Random } from '../core/random.js';
import type { PlanResult, Endpoint, Unsolved } from '../core/result.js';
import type { StatePath } from '../core/state-path.js';
import { KdTreeIndex, ScanIndex, readState } from './neighbors/custom-index.js';
import type { NeighborIndex } from './neighbors/neighbors.js';
import type { Endpoints, Space } from './space.js';
import { resolveStateEndpoints } from './endpoints/state-endpoints.js';

/** A state of a space that the user defines: one number for each dimension. */
export type Coordinates = readonly number[];

export interface CustomSpace {
  readonly dimension: number;
  /** A uniform sample, free or not. Draw only from `random`, which gives numbers in [0, 1), so that seeds hold. */
  sample(random: () => number): Coordinates;
  /** The length of the motion. It must obey the triangle inequality; `Infinity` means that there is no motion. */
  distance(from: Coordinates, to: Coordinates): number;
  /** Whether the whole motion between two free states is free. */
  motionFree(from: Coordinates, to: Coordinates): boolean;
  /** Default: whether the motion from the state to itself is free. */
  isFree?(state: Coordinates): boolean;
  /** The state `fraction` of the way along the motion. Default: linear in each coordinate. */
  interpolate?(from: Coordinates, to: Coordinates, fraction: number): Coordinates;
  /** Whether the motion from a to b may differ from the one from b to a. Default false. */
  readonly directed?: boolean;
  /**
   * `kd-tree` needs a symmetric distance that never shrinks as states move apart along an axis, which rules out
   * angles that wrap. `scan` takes any distance, in quadratic time. Default: `kd-tree` if a trial on random states
   * finds that the distance allows it.
   */
  readonly index?: 'kd-tree' | 'scan';
}

const TRIAL_PAIRS = 200;

export class CustomSpaceAdapter implements Space<Coordinates, StatePath<Coordinates>> {
  readonly name = 'custom';
  readonly dimension: number;
  readonly stride: number;
  readonly directed: boolean;
  readonly isMetric = true;
  readonly storesLengths = true;
  readonly caveat = "motions are as free as the space's own motionFree says";
  private readonly usesKdTree: boolean;

  /** `trialRandom` draws the states on which `space.distance` is tested for symmetry and monotonicity. */
  constructor(
    private readonly space: CustomSpace,
    trialRandom: Random,
  ) {
    validateCustomSpace(space);
    this.dimension = this.stride = space.dimension;
    this.directed = space.directed ?? false;
    const { symmetric, isAxisMonotonic } = this.testDistanceProperties(trialRandom);
    if (!symmetric && !this.directed) {
      throw new RoadspanError('invalid-argument', "the space's distance is not symmetric; set `directed` in the space");
    }
    this.usesKdTree = space.index !== 'scan' && !this.directed && isAxisMonotonic;
    if (space.index === 'kd-tree' && !this.usesKdTree) {
      const cause = this.directed ? 'is directed' : 'has a distance that wraps or shrinks along an axis';
      throw new RoadspanError('invalid-argument', `the space ${cause}, so its \`index\` must be scan`);
    }
  }

  sample(random: Random, states: Float64Array, offset: number): void {
    const state = this.space.sample(() => random.next());
    states.set(this.encodeState(state, 'space.sample()'), offset);
  }

  isFree(states: Float64Array, offset: number): boolean {
    if (this.space.isFree === undefined) return this.isMotionFree(states, offset, states, offset);
    return requireBoolean(this.space.isFree(readState(states, offset, this.stride)), 'space.isFree()');
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.computeCheckedDistance(readState(from, fromOffset, this.stride), readState(to, toOffset, this.stride));
  }

  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    const distance = this.distance(from, fromOffset, to, toOffset);
    return distance === Infinity ? 0 : distance;
  }

  isMotionFree(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): boolean {
    const free = this.space.motionFree(readState(from, fromOffset, this.stride), readState(to, toOffset, this.stride));
    return requireBoolean(free, 'space.motionFree()');
  }

  interpolate(from: Float64Array, to: Float64Array, fraction: number): Float64Array {
    if (this.space.interpolate === undefined) return from.map((value, axis) => value + (to[axis] - value) * fraction);
    return this.encodeState(this.space.interpolate([...from], [...to], fraction), 'space.interpolate()');
  }

  createIndex(): NeighborIndex {
    return new (this.usesKdTree ? KdTreeIndex : ScanIndex)(this.dimension, (from, to) =>
      this.computeCheckedDistance(from, to),
    );
  }

  encodeState(state: Coordinates, name: string): Float64Array {
    if (state?.length !== this.dimension || !Array.prototype.every.call(state, isFiniteNumber)) {
      const input = Array.isArray(state) ? `[${state.slice(0, 12).join(', ')}]` : describeValue(state);
      throw new RoadspanError('invalid-argument', `\`${name}\` must be ${this.dimension} finite numbers, not ${input}`);
    }
    return Float64Array.from(state);
  }

  checkEndpoint(end: Endpoint, state: Float64Array): Unsolved | undefined {
    if (this.isFree(state, 0)) return undefined;
    return {
      status: `${end}-blocked`,
      reason: `the space says that the ${end} [${state.join(', ')}] is not free; move it`,
    };
  }

  decodeState(state: Float64Array): Coordinates {
    return [...state];
  }

  resolveEndpoints(
    start: Coordinates,
    goal: Coordinates | readonly Coordinates[],
    options: PlanOptions,
  ): Steps<Endpoints<StatePath<Coordinates>> | PlanResult<StatePath<Coordinates>>> {
    return resolveStateEndpoints(this, start, goal, options);
  }

  private computeCheckedDistance(from: Coordinates, to: Coordinates): number {
    const distance = this.space.distance(from, to);
    if (typeof distance === 'number' && distance >= 0) return distance;
    throw new RoadspanError(
      'invalid-argument',
      `\`space.distance()\` must be 0 or more, not ${describeValue(distance)}`,
    );
  }

  private testDistanceProperties(random: Random): { symmetric: boolean; isAxisMonotonic: boolean } {
    const sampleState = (): number[] => [
      ...this.encodeState(
        this.space.sample(() => random.next()),
        'space.sample()',
      ),
    ];
    let symmetric = true;
    let isAxisMonotonic = true;
    for (let pair = 0; pair < TRIAL_PAIRS; pair++) {
      const [a, b] = [sampleState(), sampleState()];
      const bound = this.computeCheckedDistance(a, b) * (1 + 1e-9);
      if (this.computeCheckedDistance(b, a) > bound) symmetric = false;
      for (let axis = 0; axis < this.dimension; axis++) {
        // The k-d tree prunes `b` if a partial step from `a` towards `b` along one axis already exceeds its bound.
        const intermediate = a[axis] + (b[axis] - a[axis]) * random.next();
        const step = Math.max(
          this.computeCheckedDistance(a.with(axis, intermediate), a),
          this.computeCheckedDistance(b.with(axis, intermediate), b),
        );
        if (step > bound) isAxisMonotonic = false;
      }
    }
    return { symmetric, isAxisMonotonic };
  }
}

function requireBoolean(value: boolean, name: string): boolean {
  validateBoolean(value, name);
  return value;
}

function validateCustomSpace(space: CustomSpace): void {
  createValidator('{ dimension, sample, distance, motionFree }', isRecord)(space, 'space');
  const input = space as unknown as Record<string, unknown>;
  createIntegerValidator(1, 1000)(input.dimension, 'space.dimension');
  for (const name of ['sample', 'distance', 'motionFree']) validateFunction(input[name], `space.${name}`);
  const optional = {
    isFree: validateFunction,
    interpolate: validateFunction,
    directed: validateBoolean,
    index: createEnumValidator(['kd-tree', 'scan']),
  };
  for (const [name, validate] of Object.entries(optional)) {
    if (input[name] !== undefined) validate(input[name], `space.${name}`);
  }
  // Extra members are allowed. Reject only a key that looks like a misspelling of an absent optional member.
  const absent = Object.keys(optional).filter((name) => input[name] === undefined);
  for (const key of Object.keys(input)) {
    const suggestion = Object.hasOwn(optional, key) ? undefined : findClosestWord(key, absent);
    if (suggestion === undefined) continue;
    throw new RoadspanError('unknown-option', `the space has ${describeValue(key)}; did you mean \`${suggestion}\`?`);
  }
}
