// The k-PRM* graph: its states, their index and their edges, and how it grows.
import { runSteps, type Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { reportProgress } from '../../core/progress.js';
import { Random } from '../../core/random.js';
import type { Snapshot } from '../../core/snapshot.js';
import { EdgeList, EMPTY_ADJACENCY, type Adjacency } from '../../structures/adjacency.js';
import { sumByteLengths, ensureCapacity } from '../../structures/arrays.js';
import { Neighbors, type NeighborIndex } from '../../state-space/neighbors/neighbors.js';
import { DROPPED, KEPT, DROPPED_BY_COST, UNDECIDED } from './edge-status.js';
import { createListSampler, type Growth, type NeighborLookup } from './growth.js';
import type { RepairState } from './repair-state.js';
import type { RoadmapSettings } from './prm-options.js';
import type { CandidateTable } from './repair/candidate-table.js';
import { replayEdges } from './replay.js';
import { getMotionWork, type Space } from '../../state-space/space.js';
import { createObstacleAwareSpanner } from './spanners/obstacle-aware-spanner.js';
import { createSpanner } from './spanners/create.js';
import type { Spanner } from './spanners/spanner.js';

/** Consecutive blocked samples after which the space is considered to have no free state. */
export const MAX_REJECTIONS = 500_000;
const VERTICES_PER_REPORT = 128;
/** Covers the neighbor search and the spanner. */
export const WORK_PER_CANDIDATE = 6;
const WORK_PER_SAMPLE = 5;

export interface RoadmapCounts {
  readonly candidateEdges: number;
  readonly collisionChecks: number;
  readonly expectedVertices: number;
  /** The number of initial vertices that were sampled adaptively, and so are not determined by the seed alone. */
  readonly fittedVertices?: number;
  /** How many of the vertices repairs have added. */
  readonly addedVertices?: number;
}

/** Returns k of k-PRM*: the number of earlier samples that sample `n` is connected to. */
export function getNeighborCount(n: number, dimension: number): number {
  return Math.max(1, Math.ceil(Math.E * (1 + 1 / dimension) * Math.log(n)));
}

/** The candidate edges of a vertex, from an index that holds just the vertices before it. */
export function findNeighbors(
  space: Space,
  index: NeighborIndex,
  states: Float64Array,
  vertex: number,
  outward: Neighbors,
  inward: Neighbors,
): void {
  const k = getNeighborCount(vertex + 1, space.dimension);
  index.findNearest(states, vertex * space.stride, k, false, outward);
  if (space.directed) index.findNearest(states, vertex * space.stride, k, true, inward);
}

export class Roadmap {
  vertexCount = 0;
  /** See `RoadmapCounts`. */
  fittedVertices = 0;
  addedVertices = 0;
  /** Separate from `fittedVertices`, which is 0 in a world without free space. */
  isAdaptive = false;
  candidateEdges = 0;
  collisionChecks = 0;
  states: Float64Array = new Float64Array(0);
  /**
   * Used by repairs, which build it if it is missing. Growth keeps it up to date.
   * @internal
   */
  candidates: CandidateTable | undefined;
  repairState: RepairState | undefined;
  readonly index: NeighborIndex;
  readonly random: Random;

  private mergedAdjacency = EMPTY_ADJACENCY;
  /** The edges of the vertices that were added after `mergedAdjacency` was built. */
  private pendingEdges: EdgeList | undefined;
  private spanner: Spanner | undefined;
  /** The spanner of the edges that are free in `changedSpace`, kept while growth continues in that space. */
  private changedSpaceSpanner: { readonly changedSpace: Space; readonly spanner: Spanner } | undefined;
  private readonly outward = new Neighbors();
  private readonly inward = new Neighbors();

  constructor(
    readonly space: Space,
    readonly settings: RoadmapSettings,
    /** The size that geometric cluster radii are chosen for. */
    readonly expectedVertices: number,
  ) {
    this.index = space.createIndex();
    this.random = new Random(settings.seed);
  }

  /** Covers every vertex, even while growth is paused. Growth replaces it, so a paused reader can keep using its own. */
  get adjacency(): Adjacency {
    this.#mergePendingEdges();
    return this.mergedAdjacency;
  }

  set adjacency(adjacency: Adjacency) {
    this.mergedAdjacency = adjacency;
  }

  get edgeCount(): number {
    return this.adjacency.targets.length / (this.space.directed ? 1 : 2);
  }

  /** The vertices that no obstacle covers. */
  get liveCount(): number {
    return this.vertexCount - (this.repairState?.covered.reduce((sum, flag) => sum + flag, 0) ?? 0);
  }

  get bytes(): number {
    const { offsets, targets, lengths } = this.adjacency;
    return 8 * this.space.stride * this.vertexCount + this.index.bytes + sumByteLengths([offsets, targets, lengths]);
  }

  /** The length of `arc`, which leaves the vertex `from`. Growth renumbers arcs, so pass `adjacency` after a yield. */
  getArcLength(from: number, arc: number, adjacency = this.adjacency): number {
    const { space, states } = this;
    if (space.storesLengths) return adjacency.lengths[arc];
    return space.distance(states, from * space.stride, states, adjacency.targets[arc] * space.stride);
  }

  getState(vertex: number): Float64Array {
    return this.states.slice(vertex * this.space.stride, (vertex + 1) * this.space.stride);
  }

  isCovered(vertex: number): boolean {
    return this.repairState?.covered[vertex] === 1;
  }

  /** `length` is at least the motion's. */
  isEdgeFree(from: number, to: number, length: number): boolean {
    const { space, states } = this;
    if (this.isCovered(from) || this.isCovered(to)) return false;
    return space.isMotionFree(states, from * space.stride, states, to * space.stride, length);
  }

  /** Adds up to `count` vertices. The roadmap remains consistent even if growth is aborted. */
  addVertices(count: number, growth: Growth): void {
    runSteps(this.addVerticesInSteps(count, growth));
  }

  /** Yields only between vertices, where other queries may read or grow the roadmap. */
  *addVerticesInSteps(count: number, growth: Growth): Steps<void> {
    const { space } = this;
    const { sampler = createListSampler(space), work = new WorkCounter() } = growth;
    const progress = { added: 0, rejections: 0 };
    try {
      for (;;) {
        const spanner = growth.spanner ?? (yield* this.#prepareSpanner(growth.changedSpace, work));
        this.#addVertexBatch(count, { ...growth, sampler, spanner, work }, progress);
        if (progress.added === count || progress.rejections === MAX_REJECTIONS) break;
        yield work.take();
      }
    } finally {
      this.#mergePendingEdges();
    }
    reportProgress(growth, 'connecting samples', count, count);
  }

  /** Runs steps that need a constant roadmap and no cleanup. Restarts them if it grows while they are paused. */
  *restartOnGrowth<Value>(createSteps: () => Steps<Value>): Steps<Value> {
    for (;;) {
      const { vertexCount } = this;
      const steps = createSteps();
      while (this.vertexCount === vertexCount) {
        const step = steps.next();
        if (step.done) return step.value;
        yield step.value;
      }
    }
  }

  /** Frees the spanner's tables, which may be larger than the roadmap. The next `addVertices` rebuilds them. */
  dropSpanner(): void {
    this.spanner = undefined;
  }

  createSnapshot(): Snapshot<RoadmapCounts> {
    const { candidateEdges, collisionChecks, expectedVertices, fittedVertices, addedVertices } = this;
    const states = this.states.subarray(0, this.vertexCount * this.space.stride);
    return {
      settings: {
        candidateEdges,
        collisionChecks,
        expectedVertices,
        ...(this.isAdaptive && { fittedVertices }),
        ...(addedVertices > 0 && { addedVertices }),
      },
      sections: {
        states,
        ...this.adjacency,
        random: this.random.state.slice(),
        ...this.index.createSnapshot?.(),
        ...this.repairState,
      },
    };
  }

  /** Whether an edge is free of the extra obstacles of a changed space. */
  isEdgeFreeIn(changedSpace: Space, from: number, to: number, length: number): boolean {
    const { states, space } = this;
    const [fromOffset, toOffset] = [from * space.stride, to * space.stride];
    if (changedSpace.isEdgeStillFree === undefined) return true;
    const areEndpointsFree = changedSpace.isFree(states, fromOffset) && changedSpace.isFree(states, toOffset);
    return areEndpointsFree && changedSpace.isEdgeStillFree(states, fromOffset, states, toOffset, length);
  }

  createSpanner(): Spanner {
    const { spanner, stretch, radii, seed } = this.settings;
    return createSpanner(spanner, {
      stretch,
      radii,
      seed,
      directed: this.space.directed,
      vertices: this.expectedVertices,
    });
  }

  *#prepareSpanner(changedSpace: Space | undefined, work: WorkCounter): Steps<Spanner> {
    // Growth by another query keeps `spanner` up to date, but replaces `changedSpaceSpanner`.
    this.spanner ??= yield* this.restartOnGrowth(() => replayEdges(this, this.createSpanner(), work));
    if (changedSpace !== this.changedSpaceSpanner?.changedSpace) this.changedSpaceSpanner = undefined;
    if (changedSpace === undefined) return this.spanner;
    const isOpen = this.isEdgeFreeIn.bind(this, changedSpace);
    this.changedSpaceSpanner ??= {
      changedSpace,
      spanner: yield* this.restartOnGrowth(() => replayEdges(this, this.createSpanner(), work, isOpen)),
    };
    return createObstacleAwareSpanner(this.spanner, this.changedSpaceSpanner.spanner, isOpen);
  }

  /** Adds vertices until `progress` reaches `count` or `MAX_REJECTIONS`, or a yield is due. */
  #addVertexBatch(
    count: number,
    growth: Growth & Required<Pick<Growth, 'sampler' | 'spanner' | 'work'>>,
    progress: { added: number; rejections: number },
  ): void {
    const { space } = this;
    const { sampler, spanner, work } = growth;
    const remaining = count - progress.added;
    const motionWork = getMotionWork(space);
    this.states = ensureCapacity(this.states, (this.vertexCount + remaining) * space.stride);
    // At least one sample is drawn, so that two alternating queries cannot both keep replaying their spanners.
    for (let isFirst = true; progress.added < count && progress.rejections < MAX_REJECTIONS; isFirst = false) {
      if (work.isDue && !isFirst) return;
      if (progress.added % VERTICES_PER_REPORT === 0 && progress.rejections === 0)
        reportProgress(growth, 'connecting samples', progress.added, count);
      work.add(WORK_PER_SAMPLE);
      if (!sampler.drawSample(this.random, this.states, this.vertexCount * space.stride)) {
        progress.rejections++;
        continue;
      }
      const { candidateEdges, collisionChecks } = this;
      const edges = (this.pendingEdges ??= this.#createEdgeList(spanner, count - progress.added));
      this.#connectNewVertex(spanner, edges, growth.neighborLookup);
      for (const [from, to] of sampler.extraEdges ?? []) this.#processExtraEdge(spanner, edges, from, to);
      work.add(
        WORK_PER_CANDIDATE * (this.candidateEdges - candidateEdges) +
          motionWork * (this.collisionChecks - collisionChecks),
      );
      progress.added++;
      progress.rejections = 0;
    }
  }

  #createEdgeList(spanner: Spanner, newVertexCount: number): EdgeList {
    const { directed, storesLengths, dimension } = this.space;
    const edges = new EdgeList(directed, storesLengths);
    // Without a spanner the number of edges is known, and lists that need not be copied halve the peak memory.
    if (spanner.name === 'none')
      edges.reserve(
        newVertexCount * getNeighborCount(this.vertexCount + newVertexCount, dimension) * (directed ? 2 : 1),
      );
    return edges;
  }

  #mergePendingEdges(): void {
    if (this.pendingEdges === undefined) return;
    this.mergedAdjacency = this.pendingEdges.toAdjacency(this.vertexCount, this.mergedAdjacency);
    this.pendingEdges = undefined;
  }

  /**
   * Passes the new vertex's candidate edges to the spanner, shortest first, and collision-checks only those it accepts.
   */
  #connectNewVertex(spanner: Spanner, edges: EdgeList, neighborLookup: NeighborLookup | undefined): void {
    const { space, states, outward, inward } = this;
    const { stride } = space;
    const vertex = this.vertexCount;
    if (!neighborLookup?.(vertex, outward, inward)) findNeighbors(space, this.index, states, vertex, outward, inward);
    this.index.add(states, vertex * stride);
    this.vertexCount++;
    this.candidates?.startRow();
    spanner.prefetch?.(outward.ids, outward.count);
    spanner.prefetch?.(inward.ids, inward.count);

    for (let out = 0, into = 0; out < outward.count || into < inward.count;) {
      const isOutgoing =
        into === inward.count || (out < outward.count && outward.distances[out] <= inward.distances[into]);
      const from = isOutgoing ? vertex : inward.ids[into];
      const to = isOutgoing ? outward.ids[out] : vertex;
      const length = isOutgoing ? outward.distances[out++] : inward.distances[into++];
      this.#processCandidateEdge(spanner, edges, from, to, length);
    }
  }

  #processExtraEdge(spanner: Spanner, edges: EdgeList, from: number, to: number): void {
    const { space, states } = this;
    const processed = from < to && space.directed ? this.inward : this.outward;
    if (processed.ids.subarray(0, processed.count).includes(Math.min(from, to))) return;
    this.#processCandidateEdge(
      spanner,
      edges,
      from,
      to,
      space.distance(states, from * space.stride, states, to * space.stride),
    );
  }

  #processCandidateEdge(spanner: Spanner, edges: EdgeList, from: number, to: number, length: number): void {
    const { space, states, candidates } = this;
    this.candidateEdges++;
    if (!spanner.wants(from, to, length)) return candidates?.add(from, to, length, DROPPED, spanner);
    this.collisionChecks++;
    if (!this.isEdgeFree(from, to, length)) return candidates?.add(from, to, length, UNDECIDED);
    // A detour within the bound for the distance is within it for the cost, so most candidates need no cost evaluation.
    const cost = space.computeCost?.(states, from * space.stride, states, to * space.stride, length) ?? length;
    if (cost > length && !spanner.wants(from, to, cost))
      return candidates?.add(from, to, cost, DROPPED_BY_COST, spanner);
    spanner.add(from, to, cost);
    edges.add(from, to, cost);
    candidates?.add(from, to, length, KEPT);
  }
}
