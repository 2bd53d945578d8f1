// Measured stretch: the ratio of distances in a spanner to those between the same vertices in the full graph.
import type { PlannerGraph } from '../../core/planner.js';
import { Random } from '../../core/random.js';
import type { MeasuredStretch } from './spanner-metrics.js';
import { EdgeList, type Adjacency } from '../../structures/adjacency.js';
import { computeShortestDistances } from '../../search/dijkstra.js';

/** Vertex pairs with a common source, measured by one Dijkstra search. */
export interface PairGroup {
  readonly source: number;
  /** `randomTargetCount` random vertices, followed by the source's neighbors in the full graph. */
  readonly targets: readonly number[];
  readonly randomTargetCount: number;
  /** Distance to each target in the full graph. All are finite. */
  readonly distances: readonly number[];
}

/** Called before each search. */
export type SearchProgress = (done: number, total: number) => void;

/** RNG stream that makes pair sampling independent of the roadmap's use of the same seed. */
const PAIR_STREAM = 0x70616972;

/**
 * Samples `count` connected pairs from about √count sources. Only distances are retained, so `fullGraph` can be freed.
 */
export function samplePairs(
  fullGraph: PlannerGraph,
  count: number,
  seed: number,
  onSearch?: SearchProgress,
): PairGroup[] {
  const adjacency = buildAdjacency(fullGraph);
  const { offsets } = adjacency;
  const random = new Random(seed, PAIR_STREAM);
  const unused = filterVertices(fullGraph.vertexCount, (vertex) => offsets[vertex + 1] > offsets[vertex]);
  const sourceCount = Math.min(unused.length, Math.ceil(Math.sqrt(count)));
  return Array.from({ length: sourceCount }, (_, index) => {
    onSearch?.(index, sourceCount);
    const [source] = unused.splice(random.nextInt(unused.length), 1);
    const distances = computeShortestDistances(adjacency, source);
    const reached = filterVertices(
      fullGraph.vertexCount,
      (vertex) => vertex !== source && distances[vertex] < Infinity,
    );
    const randomTargetCount = reached.length === 0 ? 0 : Math.floor((count + index) / sourceCount);
    const targets = Array.from({ length: randomTargetCount }, () => reached[random.nextInt(reached.length)]);
    for (let arc = offsets[source]; arc < offsets[source + 1]; arc++) targets.push(adjacency.targets[arc]);
    return { source, targets, randomTargetCount, distances: targets.map((target) => distances[target]) };
  });
}

export function measureStretch(
  spannerGraph: PlannerGraph,
  groups: readonly PairGroup[],
  onSearch?: SearchProgress,
): MeasuredStretch {
  const adjacency = buildAdjacency(spannerGraph);
  const randomRatios: number[] = [];
  let nearPairs = 0;
  let disconnectedPairs = 0;
  let worst = 0;
  for (const [done, group] of groups.entries()) {
    onSearch?.(done, groups.length);
    const distances = computeShortestDistances(adjacency, group.source);
    for (const [index, target] of group.targets.entries()) {
      // Test for equality first, because both distances may be zero.
      const ratio = distances[target] === group.distances[index] ? 1 : distances[target] / group.distances[index];
      if (index < group.randomTargetCount) randomRatios.push(ratio);
      else nearPairs++;
      if (distances[target] === Infinity) disconnectedPairs++;
      worst = Math.max(worst, ratio);
    }
  }
  const sorted = Float64Array.from(randomRatios).sort();
  const pairs = sorted.length;
  return {
    pairs,
    nearPairs,
    disconnectedPairs,
    meanStretch: pairs === 0 ? null : sorted.reduce((sum, ratio) => sum + ratio, 0) / pairs,
    p95Stretch: pairs === 0 ? null : sorted[Math.ceil((95 * pairs) / 100) - 1],
    worstStretch: pairs === 0 ? null : worst,
  };
}

function buildAdjacency(graph: PlannerGraph): Adjacency {
  const edges = new EdgeList(graph.directed);
  edges.reserve(graph.edgeCount);
  for (const [from, to, length] of graph.edges()) edges.add(from, to, length);
  return edges.toAdjacency(graph.vertexCount);
}

function filterVertices(vertexCount: number, predicate: (vertex: number) => boolean): number[] {
  const vertices: number[] = [];
  for (let vertex = 0; vertex < vertexCount; vertex++) if (predicate(vertex)) vertices.push(vertex);
  return vertices;
}
