// A tree of free motions that lead away from its roots, or toward them.
import type { WorkCounter } from '../../../core/work-counter.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { Neighbors, type NeighborIndex } from '../../../state-space/neighbors/neighbors.js';
import { getMotionWork, type Space } from '../../../state-space/space.js';

export interface Vertex {
  readonly state: Float64Array;
  readonly parent: Vertex | undefined;
}

export class Tree {
  readonly vertices: Vertex[] = [];
  private states: Float64Array = new Float64Array(64);
  private readonly index: NeighborIndex;
  private readonly neighbors = new Neighbors();

  /**
   * In an `inward` tree the robot moves toward the roots. The methods handle the reversal, so callers always pass the
   * inner state first.
   */
  constructor(
    readonly space: Space,
    readonly inward: boolean,
    private readonly work: WorkCounter,
  ) {
    this.index = space.createIndex();
  }

  addVertex(state: Float64Array, parent?: Vertex): Vertex {
    const offset = this.vertices.length * state.length;
    this.states = ensureCapacity(this.states, offset + state.length);
    this.states.set(state, offset);
    this.index.add(this.states, offset);
    const vertex = { state, parent };
    this.vertices.push(vertex);
    return vertex;
  }

  /** Adds a state, if it and the motion to it are free. */
  tryAddVertex(state: Float64Array, parent: Vertex): Vertex | undefined {
    if (!this.space.isFree(state, 0)) return undefined;
    const length = this.getDistance(parent.state, state);
    return length > 0 && this.isMotionFree(parent.state, state, length) ? this.addVertex(state, parent) : undefined;
  }

  /** Adds the state that lies at most `range` along the motion toward another, if that much is free. */
  stepToward(
    from: Vertex,
    toward: Float64Array,
    range: number,
    distance = this.getDistance(from.state, toward),
  ): Vertex | undefined {
    if (distance === Infinity) return undefined;
    return this.tryAddVertex(
      distance <= range ? toward : this.interpolateState(from.state, toward, range / distance),
      from,
    );
  }

  /** Undefined if no vertex has a motion to the state. */
  findNearest(state: Float64Array): Vertex | undefined {
    this.work.add(getMotionWork(this.space));
    this.index.findNearest(state, 0, 1, !this.inward && this.space.directed, this.neighbors);
    return this.neighbors.count > 0 ? this.vertices[this.neighbors.ids[0]] : undefined;
  }

  getDistance(inner: Float64Array, outer: Float64Array): number {
    return this.inward ? this.space.distance(outer, 0, inner, 0) : this.space.distance(inner, 0, outer, 0);
  }

  /** Returns the state `fraction` of the way from `inner` to `outer`. */
  interpolateState(inner: Float64Array, outer: Float64Array, fraction: number): Float64Array {
    return this.inward
      ? this.space.interpolate(outer, inner, 1 - fraction)
      : this.space.interpolate(inner, outer, fraction);
  }

  /** Both states must be free. `length` is their `distance`. */
  isMotionFree(inner: Float64Array, outer: Float64Array, length: number): boolean {
    if (length === Infinity) return false;
    const { space } = this;
    this.work.add(getMotionWork(space));
    return this.inward
      ? space.isMotionFree(outer, 0, inner, 0, length)
      : space.isMotionFree(inner, 0, outer, 0, length);
  }
}

export function getStatesToRoot(vertex: Vertex | undefined): Float64Array[] {
  const states: Float64Array[] = [];
  for (; vertex !== undefined; vertex = vertex.parent) states.push(vertex.state);
  return states;
}
