// Shortest paths in a region, with ties broken by the fewest penalized vertices.
import { DIAGONAL_LENGTH } from '../grid.js';
import { ABSENT, type Region } from './region.js';

/** Dijkstra's search, a vertex at a time. With two edge lengths, a first-in-first-out queue for each replaces the heap. */
export class RegionSearch {
  /** In cells. Infinity for unreached vertices. */
  readonly distances: Float64Array;
  /** The number of penalized vertices on the path to each vertex. */
  readonly penalties: Int32Array;
  readonly parents: Int32Array;
  private readonly straight: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly settled: Uint8Array;
  private straightHead = 0;
  private straightEnd = 0;
  private diagonalHead = 0;
  private diagonalEnd = 0;

  /** `penalized` holds 0 or 1 for each vertex. */
  constructor(
    private readonly region: Region,
    private readonly penalized = new Uint8Array(region.size),
  ) {
    this.distances = new Float64Array(region.size).fill(Infinity);
    this.penalties = new Int32Array(region.size);
    this.parents = new Int32Array(region.size);
    // Keys only rise, so a vertex joins each queue at most once.
    this.straight = new Int32Array(region.size);
    this.diagonal = new Int32Array(region.degree === 8 ? region.size : 0);
    this.settled = new Uint8Array(region.size);
  }

  restart(source: number): void {
    this.resetVertices(this.straight, this.straightEnd);
    this.resetVertices(this.diagonal, this.diagonalEnd);
    this.straightHead = this.diagonalHead = this.diagonalEnd = 0;
    this.straightEnd = 1;
    this.straight[0] = source;
    this.distances[source] = this.penalties[source] = 0;
    this.parents[source] = ABSENT;
  }

  /** Settles the nearest open vertex and returns it, or ABSENT if there is none. */
  settleNext(): number {
    const vertex = this.pop();
    if (vertex === ABSENT) return ABSENT;
    const { distances, penalties, parents, penalized } = this;
    const { degree, neighbors } = this.region;
    // 1 with 8 directions, of which the odd ones are diagonal, and 0 with 4.
    const diagonalBit = degree >> 3;
    this.settled[vertex] = 1;
    for (let direction = 0; direction < degree; direction++) {
      const target = neighbors[degree * vertex + direction];
      if (target === ABSENT) continue;
      const newDistance = distances[vertex] + (direction & diagonalBit ? DIAGONAL_LENGTH : 1);
      if (newDistance > distances[target]) continue;
      const penalty = penalties[vertex] + penalized[target];
      if (newDistance === distances[target]) {
        if (penalty >= penalties[target]) continue;
      } else if (direction & diagonalBit) this.diagonal[this.diagonalEnd++] = target;
      else this.straight[this.straightEnd++] = target;
      distances[target] = newDistance;
      penalties[target] = penalty;
      parents[target] = vertex;
    }
    return vertex;
  }

  isSettled(vertex: number): boolean {
    return this.settled[vertex] === 1;
  }

  searchAll(source: number): void {
    this.restart(source);
    while (this.settleNext() !== ABSENT);
  }

  /** From a settled vertex back to the source. */
  tracePath(end: number): number[] {
    const path: number[] = [];
    for (let vertex = end; vertex !== ABSENT; vertex = this.parents[vertex]) path.push(vertex);
    return path;
  }

  /** A vertex that was improved after it joined the diagonal queue is in the straight queue too, and leaves by that. */
  private pop(): number {
    const { straight, diagonal, distances, settled } = this;
    while (this.straightHead < this.straightEnd && settled[straight[this.straightHead]]) this.straightHead++;
    while (this.diagonalHead < this.diagonalEnd && settled[diagonal[this.diagonalHead]]) this.diagonalHead++;
    const hasStraight = this.straightHead < this.straightEnd;
    if (this.diagonalHead === this.diagonalEnd) return hasStraight ? straight[this.straightHead++] : ABSENT;
    if (hasStraight && distances[straight[this.straightHead]] <= distances[diagonal[this.diagonalHead]]) {
      return straight[this.straightHead++];
    }
    return diagonal[this.diagonalHead++];
  }

  private resetVertices(queue: Int32Array, count: number): void {
    for (let i = 0; i < count; i++) {
      this.distances[queue[i]] = Infinity;
      this.settled[queue[i]] = 0;
    }
  }
}
