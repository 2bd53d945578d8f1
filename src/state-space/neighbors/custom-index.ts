// Nearest neighbours in a space that the user defines.
import kdTreeModule from 'kd-tree-javascript';
import type { NeighborIndex, Neighbors } from './neighbors.js';

type Distance = (from: readonly number[], to: readonly number[]) => number;

/** Linear scan, which is exact for any distance function. */
export class ScanIndex implements NeighborIndex {
  private readonly states: number[][] = [];

  constructor(
    private readonly dimension: number,
    private readonly distance: Distance,
  ) {}

  get bytes(): number {
    return 8 * this.dimension * this.states.length;
  }

  add(states: Float64Array, offset: number): void {
    this.states.push(readState(states, offset, this.dimension));
  }

  findNearest(states: Float64Array, offset: number, k: number, inward: boolean, result: Neighbors): void {
    const query = readState(states, offset, this.dimension);
    result.reset(k, Infinity);
    this.states.forEach((state, id) => {
      const distance = inward ? this.distance(state, query) : this.distance(query, state);
      if (distance < result.limit) result.insert(id, distance);
    });
    result.sort();
  }
}

/** Exact for a symmetric distance that never shrinks as two states move apart along an axis. */
export class KdTreeIndex implements NeighborIndex {
  private readonly ids = new Map<readonly number[], number>();
  private readonly tree: kdTreeModule.kdTree<number[]>;

  constructor(
    private readonly dimension: number,
    distance: Distance,
  ) {
    const axes = Array.from({ length: dimension }, (_, axis) => axis);
    // When pruning, the tree passes a plain object with numeric keys, but the user's `distance` expects arrays.
    const toArray = (point: number[]): number[] => (Array.isArray(point) ? point : axes.map((axis) => point[axis]));
    this.tree = new kdTreeModule.kdTree<number[]>([], (a, b) => distance(toArray(a), toArray(b)), axes);
  }

  /** An estimate: the tree is made of objects, at about 16 words a node. */
  get bytes(): number {
    return 8 * (this.dimension + 16) * this.ids.size;
  }

  add(states: Float64Array, offset: number): void {
    const state = readState(states, offset, this.dimension);
    this.ids.set(state, this.ids.size);
    this.tree.insert(state);
  }

  findNearest(states: Float64Array, offset: number, k: number, _inward: boolean, result: Neighbors): void {
    result.reset(k, Infinity);
    if (this.ids.size === 0) return;
    for (const [state, distance] of this.tree.nearest(readState(states, offset, this.dimension), k)) {
      if (distance < result.limit) result.insert(this.ids.get(state)!, distance);
    }
    result.sort();
  }
}

export function readState(states: Float64Array, offset: number, dimension: number): number[] {
  const state: number[] = [];
  for (let axis = 0; axis < dimension; axis++) state.push(states[offset + axis]);
  return state;
}
