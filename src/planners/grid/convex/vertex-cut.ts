// Minimum vertex cut between two sets of terminals, by maximum flow. Its size equals the maximum number of
// vertex-disjoint paths between the sets.
import { ABSENT, filterVertices, type Region } from './region.js';

/** Bits of a vertex's role. Terminals may be cut too, and a vertex that is both must be. */
export const SOURCE = 1;
export const SINK = 2;

/** In `predecessors`: the flow comes directly from the sources. */
const SUPPLIED = -2;
/** Penalty for routing flow through a vertex that already carries some, in half steps. */
const USED_PENALTY = 5;

/** Of all minimum cuts, the one nearest the sources. */
export function findMinimumVertexCut(region: Region, roles: Uint8Array): number[] {
  const flow = new Flow(region, roles);
  while (flow.augmentFlow());
  return flow.extractCut();
}

/**
 * Each vertex is split into an entrance and an exit, joined by an arc of capacity 1. An entrance has one residual arc:
 * to its own exit if it is unused, or else back to its predecessor's, canceling that flow. So a search goes from exit
 * to exit.
 */
class Flow {
  /** The vertex from which each gets its unit of flow, or ABSENT. */
  private readonly predecessors: Int32Array;
  /** The last round that reached the vertex's entrance, and its exit. */
  private readonly entranceRounds: Int32Array;
  private readonly exitRounds: Int32Array;
  private round = 0;
  /** The search's path: pairs of an entrance and the exit that it led to. */
  private readonly stack: Int32Array;
  private readonly frontier: number[];
  private readonly stepsToSink: Int32Array;

  constructor(
    private readonly region: Region,
    private readonly roles: Uint8Array,
  ) {
    this.predecessors = new Int32Array(region.size).fill(ABSENT);
    this.entranceRounds = new Int32Array(region.size);
    this.exitRounds = new Int32Array(region.size);
    this.stack = new Int32Array(2 * region.size);
    this.frontier = filterVertices(region, (vertex) => this.isOnFrontier(vertex, SOURCE));
    this.stepsToSink = this.countStepsToSink();
  }

  /** One round of depth-first searches that share their marks. It takes linear time and finds many paths. */
  augmentFlow(): boolean {
    let found = false;
    this.round++;
    for (const source of this.frontier) if (this.predecessors[source] === ABSENT && this.pushFlow(source)) found = true;
    return found;
  }

  /** Call it after a round that found nothing. */
  extractCut(): number[] {
    const { predecessors, roles, entranceRounds, exitRounds, round } = this;
    return filterVertices(
      this.region,
      (v) =>
        predecessors[v] !== ABSENT &&
        exitRounds[v] !== round &&
        (entranceRounds[v] === round || (roles[v] & SOURCE) !== 0),
    );
  }

  private pushFlow(source: number): boolean {
    const { predecessors, roles, entranceRounds, exitRounds, stack, round } = this;
    let top = 0;
    stack[0] = stack[1] = source;
    exitRounds[source] = round;
    while (top >= 0) {
      const exit = stack[top + 1];
      if (roles[exit] & SINK) {
        predecessors[source] = SUPPLIED;
        for (let i = 2; i <= top; i += 2) predecessors[stack[i]] = stack[i] === stack[i - 1] ? ABSENT : stack[i - 1];
        return true;
      }
      const entrance = this.findBestEntrance(exit);
      if (entrance === ABSENT) {
        top -= 2;
        continue;
      }
      entranceRounds[entrance] = round;
      const next = predecessors[entrance] === ABSENT ? entrance : predecessors[entrance];
      if (exitRounds[next] === round) continue;
      exitRounds[next] = round;
      top += 2;
      stack[top] = entrance;
      stack[top + 1] = next;
    }
    return false;
  }

  /** Returns the unvisited entrance nearest the sinks, since direct paths block fewer others. */
  private findBestEntrance(exit: number): number {
    const { predecessors, roles, entranceRounds, stepsToSink, round } = this;
    const { degree, neighbors } = this.region;
    let best = ABSENT;
    let minHalfSteps = Infinity;
    for (let direction = 0; direction < degree; direction++) {
      const next = neighbors[degree * exit + direction];
      if (next === ABSENT || entranceRounds[next] === round || roles[next] & SOURCE) continue;
      const isDiagonal = degree === 8 && direction % 2 === 1;
      const halfSteps =
        2 * stepsToSink[next] + (predecessors[next] === ABSENT ? 0 : USED_PENALTY) + (isDiagonal ? 1 : 0);
      if (halfSteps >= minHalfSteps) continue;
      best = next;
      minHalfSteps = halfSteps;
    }
    return best === ABSENT && predecessors[exit] >= 0 && entranceRounds[exit] !== round ? exit : best;
  }

  /** Whether the vertex is a terminal of this kind that anything but its own kind touches. */
  private isOnFrontier(vertex: number, role: number): boolean {
    const { degree, neighbors } = this.region;
    if (this.roles[vertex] !== role) return (this.roles[vertex] & role) !== 0;
    for (let arc = degree * vertex; arc < degree * (vertex + 1); arc++) {
      if (neighbors[arc] !== ABSENT && (this.roles[neighbors[arc]] & role) === 0) return true;
    }
    return false;
  }

  private countStepsToSink(): Int32Array {
    const { roles, stack: queue } = this;
    const { size, degree, neighbors } = this.region;
    const steps = new Int32Array(size);
    let count = 0;
    for (let vertex = 0; vertex < size; vertex++) if (this.isOnFrontier(vertex, SINK)) queue[count++] = vertex;
    for (let head = 0; head < count; head++) {
      for (let arc = degree * queue[head], end = arc + degree; arc < end; arc++) {
        const next = neighbors[arc];
        if (next === ABSENT || roles[next] !== 0 || steps[next] !== 0) continue;
        steps[next] = steps[queue[head]] + 1;
        queue[count++] = next;
      }
    }
    return steps;
  }
}
