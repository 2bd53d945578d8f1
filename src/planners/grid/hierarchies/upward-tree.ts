// The search tree of one endpoint's upward search in a hierarchy.
import { MinHeap } from '../../../structures/heap.js';
import { NONE } from './hierarchy.js';

export class UpwardTree {
  /** Infinity for unreached vertices. */
  readonly distances: Float64Array;
  /** The vertex that each was reached from, or NONE at a root. */
  readonly parents: Int32Array;
  readonly open = new MinHeap();
  private readonly reached: Int32Array;
  private reachedCount = 0;

  constructor(vertexCount: number) {
    this.distances = new Float64Array(vertexCount).fill(Infinity);
    this.parents = new Int32Array(vertexCount).fill(NONE);
    this.reached = new Int32Array(vertexCount);
  }

  clear(): void {
    const { distances, reached } = this;
    for (let i = 0; i < this.reachedCount; i++) distances[reached[i]] = Infinity;
    this.reachedCount = 0;
    this.open.clear();
  }

  setDistance(vertex: number, distance: number, parent: number): void {
    if (this.distances[vertex] === Infinity) this.reached[this.reachedCount++] = vertex;
    this.distances[vertex] = distance;
    this.parents[vertex] = parent;
  }
}
