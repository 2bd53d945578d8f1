// Pivots (landmarks): distant vertices whose distances to all others bound the distance between any two. If a cell is
// 100 from a pivot and the goal is 30 from it, their distance is at least 70.
import { checkLimit } from '../../../core/limits.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { Random } from '../../../core/random.js';
import type { Steps } from '../../../core/steps.js';
import { FarthestFirstTraversal } from '../../../structures/farthest-first.js';

export const MAX_PIVOTS = 64;
/** Maximum entries in a table with one for each cell and each pivot or root. */
export const TABLE_LIMIT = 2 ** 28;

/** Work units per vertex for selecting a round's pivots and storing their distances. */
const SELECTION_WORK = 1 / 8;

/** The vertices to choose from, numbered from 0. */
export interface PivotGraph {
  /** The label of each vertex's component. */
  readonly components: Int32Array;
  /** The distance of each vertex from its component's source. There must be one in each. */
  computeDistances(sources: readonly number[]): Steps<Float64Array>;
}

/** In each component, the vertex with the highest score. */
export function findBestPerComponent(components: Int32Array, scores: Float64Array): number[] {
  let maxLabel = 0;
  for (let vertex = 0; vertex < components.length; vertex++) maxLabel = Math.max(maxLabel, components[vertex]);
  const best = new Int32Array(maxLabel + 1).fill(-1);
  for (let vertex = 0; vertex < components.length; vertex++) {
    const label = components[vertex];
    if (best[label] < 0 || scores[vertex] > scores[best[label]]) best[label] = vertex;
  }
  return Array.from(best).filter((vertex) => vertex >= 0);
}

function findRandomPerComponent(components: Int32Array, random: Random): number[] {
  const scores = new Float64Array(components.length);
  for (let vertex = 0; vertex < scores.length; vertex++) scores[vertex] = random.next();
  return findBestPerComponent(components, scores);
}

/**
 * Passes `onRound` one pivot per component in each round, farthest from the previous ones. The first is far from a
 * random vertex.
 */
export function* selectPivots(
  graph: PivotGraph,
  rounds: number,
  seed: number,
  onRound: (pivots: number[], distances: Float64Array) => void,
): Steps<void> {
  if (rounds === 0) return;
  const { components } = graph;
  const randomSources = findRandomPerComponent(components, new Random(seed));
  const traversal = new FarthestFirstTraversal(yield* graph.computeDistances(randomSources));
  for (let round = 0; round < rounds; round++) {
    const pivots = findBestPerComponent(components, traversal.nearestDistances);
    const distances = yield* graph.computeDistances(pivots);
    traversal.addDistances(distances);
    onRound(pivots, distances);
    yield Math.ceil(components.length * SELECTION_WORK);
  }
}

/** The distance from vertex v to its component's pivot p is at index v × `count` + p. */
export function* buildPivotTable(
  graph: PivotGraph,
  count: number,
  seed: number,
  control: BuildControl,
): Steps<Float64Array> {
  const vertexCount = graph.components.length;
  checkLimit('distances at this number of `pivots`', vertexCount * count, TABLE_LIMIT);
  const table = new Float64Array(vertexCount * count);
  let pivot = 0;
  yield* selectPivots(graph, count, seed, (_pivots, distances) => {
    for (let vertex = 0; vertex < vertexCount; vertex++) table[vertex * count + pivot] = distances[vertex];
    reportProgress(control, 'measuring from pivots', ++pivot, count);
  });
  return table;
}

/** By the triangle inequality, no route is shorter than the difference between its endpoints' distances to a pivot. */
export class PivotBound {
  /** The goal's distance to each pivot. */
  private readonly goal: Float64Array;

  constructor(
    private readonly table: Float64Array,
    private readonly count: number,
  ) {
    this.goal = new Float64Array(count);
  }

  clearGoal(): void {
    this.goal.fill(Infinity);
  }

  /** Records a link of `length` from `vertex` to the goal. Every link to the goal must be recorded. */
  linkGoal(vertex: number, length: number): void {
    const { table, count, goal } = this;
    for (let pivot = 0; pivot < count; pivot++) {
      const distance = table[vertex * count + pivot] + length;
      if (distance < goal[pivot]) goal[pivot] = distance;
    }
  }

  computeHeuristic(vertex: number, lowerBound: number): number {
    const { table, count, goal } = this;
    let bound = lowerBound;
    for (let pivot = 0, offset = vertex * count; pivot < count; pivot++, offset++) {
      const difference = Math.abs(table[offset] - goal[pivot]);
      // Branchless maximum. It is exact, since sums of grid lengths are.
      bound = (bound + difference + Math.abs(bound - difference)) / 2;
    }
    return bound;
  }
}
