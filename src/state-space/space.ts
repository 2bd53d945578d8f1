// The state space interface of the sampling-based planners.
import type { Steps } from '../core/steps.js';
import type { Path } from '../core/path.js';
import type { PlanOptions } from '../core/planner.js';
import type { Random } from '../core/random.js';
import type { PlanResult, Solved } from '../core/result.js';
import type { NeighborIndex } from './neighbors/neighbors.js';

/**
 * A state is `stride` numbers in a Float64Array, passed as the array and an offset. `State` is its public
 * representation, and `PathType` is the public path type.
 */
export interface Space<State = unknown, PathType = unknown> {
  readonly name: string;
  /** Degrees of freedom: the d in k-PRM*'s number of neighbours. */
  readonly dimension: number;
  readonly stride: number;
  /** Whether the motion from a to b differs from the one from b to a. */
  readonly directed: boolean;
  /** Whether `computeCost` equals `distance` and satisfies the triangle inequality. */
  readonly isMetric: boolean;
  /** False where `distance` costs less than reading a stored length. */
  readonly storesLengths: boolean;
  /** Describes what the collision checks may miss, if they are not exact. */
  readonly caveat?: string;

  /** Writes a uniform sample, free or not. */
  sample(random: Random, states: Float64Array, offset: number): void;
  isFree(states: Float64Array, offset: number): boolean;
  /** In a space that can be saved: whether these numbers are a state inside the world's bounds. */
  isInBounds?(states: Float64Array, offset: number): boolean;
  /** The cost of the motion without position-dependent terms. Never less than its length. */
  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number;
  /** A quick lower bound on `distance`. */
  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number;
  /** The cost of the motion with position-dependent terms. `distance` is a lower bound, and the default. */
  computeCost?(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number, distance: number): number;
  /** Whether the motion between two free states is free. `length` is their `distance`. */
  isMotionFree(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number, length: number): boolean;
  /** Whether a roadmap edge is free of the obstacles added since the roadmap was built. */
  isEdgeStillFree?(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number, length: number): boolean;
  /** The state `fraction` of the way along the motion. */
  interpolate(from: Float64Array, to: Float64Array, fraction: number): Float64Array;
  createIndex(): NeighborIndex;

  /** Validates a query. Returns its endpoints, or the result if no search is needed. */
  resolveEndpoints(
    start: State,
    goal: State | readonly State[],
    options: PlanOptions,
  ): Steps<Endpoints<PathType> | PlanResult<PathType>>;
  /**
   * Samples a state reached from `from` by a simple motion (reversed if `inward`), often just short of an obstacle.
   * Returns undefined if the motion is blocked at once. Planners use it to escape confined spaces.
   */
  sampleProbe?(random: Random, from: Float64Array, inward: boolean): Float64Array | undefined;
  /** Returns the vertex states that represent the endpoint `end`. Default: that state alone. */
  getEndpointStates?(end: Float64Array): Float64Array[];
  /**
   * Returns a chain of states, starting at `end`, by which the robot leaves a confined space, or enters it if `inward`.
   */
  findEscape?(end: Float64Array, inward: boolean): Steps<Float64Array[]>;
  /** Returns the key of the cell that contains `state`, in a grid with a cell size of about `size`. */
  getCellKey?(state: Float64Array, size: number): string;
  /** Creates the path through `waypoints`. Implemented by non-planar spaces that worker threads can share. */
  createPathFromWaypoints?(waypoints: readonly State[]): PathType;
  /** The motion as a planar path, where it is curved. */
  createCurve?(from: Float64Array, to: Float64Array): Path;
}

/** Returns the typical work units of steering and checking one motion. Checks that are not exact sample the motion. */
export function getMotionWork({ caveat, dimension }: Space): number {
  return caveat !== undefined || dimension > 3 ? 200 : dimension > 2 ? 30 : 8;
}

/** Returns the cost of the motion between two states, each at offset 0. */
export function computeMotionCost(
  space: Space,
  from: Float64Array,
  to: Float64Array,
  distance = space.distance(from, 0, to, 0),
): number {
  return space.computeCost?.(from, 0, to, 0, distance) ?? distance;
}

/** The start and goal states of one query. All are collision-free. */
export interface Endpoints<PathType = unknown> {
  /** In order of preference. There are several only if the requested start is blocked. */
  readonly starts: readonly Float64Array[];
  /** Goal states to connect to the roadmap. */
  readonly targets: readonly Float64Array[];
  /** Whether the state already satisfies a goal. */
  isGoal(states: Float64Array, offset: number): boolean;
  /** Admissible heuristic: a lower bound on the remaining distance. */
  estimateCostToGo(states: Float64Array, offset: number): number;
  /** Returns additional goal states that are cheap to reach from `from`. */
  getApproachStates(from: Float64Array): Float64Array[];
  createResult(waypoints: readonly Float64Array[], expanded: number): Solved<PathType>;
}
