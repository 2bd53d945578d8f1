// A graph over subgoals, which are numbered in the order of their states.
import type { Section } from '../../../core/snapshot.js';
import { EdgeList, type Adjacency } from '../../../structures/adjacency.js';
import { GreedyFilter } from '../../../search/greedy-filter.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { LARGEST_CORE } from '../components.js';
import { listStates, getRank, computeRanks, type StateSet } from '../state-set.js';

export interface GraphSections extends Record<string, Section> {
  readonly subgoals: StateSet;
  /** The edges that leave subgoal v are those from `edgeOffsets[v]` up to `edgeOffsets[v + 1]`. */
  readonly edgeOffsets: Int32Array;
  readonly edgeTargets: Int32Array;
  /** Edge costs, in cells. */
  readonly edgeCosts: Float64Array;
}

/** Maps between subgoal states and vertex indices. */
export class SubgoalIndex {
  readonly states: Int32Array;
  private readonly ranks: Int32Array;

  constructor(readonly set: StateSet) {
    this.states = listStates(set);
    this.ranks = computeRanks(set);
  }

  getVertex(state: number): number {
    return getRank(this.set, this.ranks, state);
  }
}

export function toGraphSections({ set }: SubgoalIndex, { offsets, targets, lengths }: Adjacency): GraphSections {
  return { subgoals: set, edgeOffsets: offsets, edgeTargets: targets, edgeCosts: lengths };
}

export function fromGraphSections({ edgeOffsets, edgeTargets, edgeCosts }: GraphSections): Adjacency {
  return { offsets: edgeOffsets, targets: edgeTargets, lengths: edgeCosts };
}

/** Returns the vertices whose states are in the largest strongly connected component. */
export function listLargestCoreVertices({ states }: SubgoalIndex, cores: Uint8Array): Int32Array {
  return Int32Array.from(states.keys()).filter((vertex) => cores[states[vertex]] === LARGEST_CORE);
}

/** Edges between states. */
export interface StateEdges {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly costs: Float64Array;
}

export function buildAdjacency(subgoals: SubgoalIndex, batches: readonly StateEdges[]): Adjacency {
  const edges = new EdgeList(true);
  edges.reserve(batches.reduce((count, { costs }) => count + costs.length, 0));
  for (const { sources, targets, costs } of batches) {
    for (let edge = 0; edge < costs.length; edge++) {
      edges.add(subgoals.getVertex(sources[edge]), subgoals.getVertex(targets[edge]), costs[edge]);
    }
  }
  return edges.toAdjacency(subgoals.states.length);
}

function listEdgeSources({ offsets, targets }: Adjacency): Int32Array {
  const sources = new Int32Array(targets.length);
  for (let vertex = 0; vertex + 1 < offsets.length; vertex++)
    sources.fill(vertex, offsets[vertex], offsets[vertex + 1]);
  return sources;
}

/**
 * Greedy spanner: visits edges by ascending cost, and keeps one unless the kept edges have a path within `stretch`
 * times its cost.
 */
export function buildGreedySpanner(graph: Adjacency, stretch: number, control: BuildControl): Adjacency {
  const { offsets, targets, lengths } = graph;
  const vertexCount = offsets.length - 1;
  const sources = listEdgeSources(graph);
  const filter = new GreedyFilter(stretch, true);
  filter.reserveVertices(vertexCount);
  const spannerEdges = new EdgeList(true);
  Int32Array.from(targets.keys())
    .sort((a, b) => lengths[a] - lengths[b] || a - b)
    .forEach((edge, index) => {
      if (index % 4096 === 0) reportProgress(control, 'thinning edges', index, targets.length);
      if (!filter.shouldKeepEdge(sources[edge], targets[edge], lengths[edge])) return;
      filter.add(sources[edge], targets[edge], lengths[edge]);
      spannerEdges.add(sources[edge], targets[edge], lengths[edge]);
    });
  return spannerEdges.toAdjacency(vertexCount);
}
