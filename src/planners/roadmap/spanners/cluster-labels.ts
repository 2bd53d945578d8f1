// Which cluster each vertex is in, for every weight class.
//
// A cluster is a tree of kept edges round one vertex, its base. A vertex's label says whose cluster it is in, and how
// many hops from the base: its level. Two members are joined through the base, so one edge into a cluster can stand in
// for all others from the same vertex.
import type { RadiusFunction } from './radii.js';
import { VertexLists } from '../../../structures/vertex-lists.js';

const BASE_BITS = 24;

/** A label is its base plus `ONE_HOP` for each level, so a vertex's first label is its own number. */
export const ONE_HOP = 1 << BASE_BITS;

export function getBase(label: number): number {
  return label & (ONE_HOP - 1);
}

export function getLevel(label: number): number {
  return label >> BASE_BITS;
}

/** Whether the label of `u` comes after that of `v`. The higher vertex wins a tie. */
export function hasHigherRank(u: number, uLabel: number, v: number, vLabel: number): boolean {
  return uLabel > vLabel || (uLabel === vLabel && u > v);
}

/**
 * A label in class c guarantees a path from its base of at most `level` kept edges, none heavier than c. Only the
 * classes at which a vertex's label changes are stored, so the range of lengths costs no memory.
 */
export class ClusterLabels {
  /** Each label with the class from which it holds, lightest first. */
  private readonly changes = new VertexLists();
  /** One list, in which `assign` puts a vertex's new changes together. */
  private readonly scratch = new VertexLists();

  constructor(private readonly getRadius: RadiusFunction) {
    this.scratch.reserveVertices(1);
  }

  reserveVertices(vertexCount: number): void {
    this.changes.reserveVertices(vertexCount);
  }

  at(vertex: number, weightClass: number): number {
    const { changes } = this;
    const { values: classes } = changes;
    for (let change = changes.getEnd(vertex) - 1, start = changes.getStart(vertex); change >= start; change--) {
      if (classes[change] <= weightClass) return changes.keys[change];
    }
    return vertex;
  }

  /** Whether a neighbour may still join the cluster through this label, because it is within the radius. */
  isInterior(label: number): boolean {
    return getLevel(label) < this.getRadius(getBase(label));
  }

  /** The lightest class above `weightClass` in which `u` or `v` has another label, or `Infinity`. */
  findNextChange(u: number, v: number, weightClass: number): number {
    return Math.min(this.#findNextVertexChange(u, weightClass), this.#findNextVertexChange(v, weightClass));
  }

  /** Gives `vertex` the label in the classes from `lightest` up to, but without, `end`. */
  assignLabel(vertex: number, label: number, lightest: number, end: number): void {
    const { changes, scratch } = this;
    const labelAtEnd = this.at(vertex, end);
    scratch.clear(0);
    let change = changes.getStart(vertex);
    const lastChange = changes.getEnd(vertex);
    for (; change < lastChange && changes.values[change] < lightest; change++) {
      scratch.push(0, changes.keys[change], changes.values[change]);
    }
    scratch.push(0, label, lightest);
    if (end < Infinity) scratch.push(0, labelAtEnd, end);
    for (; change < lastChange; change++) {
      if (changes.values[change] > end) scratch.push(0, changes.keys[change], changes.values[change]);
    }

    changes.clear(vertex);
    let previous = vertex;
    for (change = scratch.getStart(0); change < scratch.getEnd(0); change++) {
      if (scratch.keys[change] === previous) continue;
      previous = scratch.keys[change];
      changes.push(vertex, previous, scratch.values[change]);
    }
  }

  #findNextVertexChange(vertex: number, weightClass: number): number {
    const { changes } = this;
    for (let change = changes.getStart(vertex), end = changes.getEnd(vertex); change < end; change++) {
      if (changes.values[change] > weightClass) return changes.values[change];
    }
    return Infinity;
  }
}
