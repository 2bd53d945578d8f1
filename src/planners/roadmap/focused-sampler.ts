// Sampling for one unsolved query: outward from the start, inward to the goal, and in narrow passages.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';
import type { Random } from '../../core/random.js';
import { createReverseGraph } from '../../structures/adjacency.js';
import { MinHeap } from '../../structures/heap.js';
import type { Sampler } from './growth.js';
import type { Roadmap } from './roadmap.js';
import { getMotionWork, type Endpoints, type Space } from '../../state-space/space.js';

/** Fractions of the samples. The uniform ones keep the roadmap probabilistically complete. */
const UNIFORM_RATIO = 0.15;
const BRIDGE_TEST_RATIO = 0.1;
const MAX_SEEDED_TARGETS = 32;
/** The cell size for duplicate detection, as a ratio of the probe length. Confined spaces therefore get fine cells. */
const CELL_SIZE_RATIO = 1 / 8;
/** Failed tries at a sample of one kind before another kind is drawn. */
const MAX_ATTEMPTS = 64;

/** The vertices that the start reaches, or that reach a goal. */
class ReachableSet {
  /** Keyed by how often each was probed from, so that the newest go first. */
  readonly queue = new MinHeap();
  readonly members = new Set<number>();
  readonly visitedCells = new Set<string>();

  constructor(readonly inward: boolean) {}

  /** The edge by which a new vertex joins the side. */
  getJoiningEdge(vertex: number, parent: number): [number, number] {
    return this.inward ? [vertex, parent] : [parent, vertex];
  }

  add(vertex: number, key: number): void {
    if (this.members.has(vertex)) return;
    this.members.add(vertex);
    this.queue.push(vertex, key);
  }
}

interface Seed {
  readonly state: Float64Array;
  readonly side: ReachableSet;
  /** Whether a known motion connects it to the previous seed. */
  readonly connectsToPrevious?: boolean;
}

export class FocusedSampler implements Sampler {
  extraEdges: (readonly [number, number])[] = [];
  private readonly fromStart = new ReachableSet(false);
  private readonly toGoal = new ReachableSet(true);
  /** The query's endpoints, which become vertices first. */
  private readonly seeds: Seed[] = [];
  private previousSeedVertex = -1;

  /** `space` is the query's: the roadmap's own, or that with extra obstacles. */
  constructor(
    readonly roadmap: Roadmap,
    private readonly space: Space,
    private readonly work: WorkCounter,
  ) {}

  /** Queues the endpoints, and the maneuvers by which the robot escapes from them. Call it once, before growth. */
  *addSeeds({ starts, targets }: Endpoints): Steps<void> {
    const { space, seeds } = this;
    for (const side of [this.fromStart, this.toGoal]) {
      const states = side.inward ? targets.slice(0, MAX_SEEDED_TARGETS) : starts;
      for (const end of states)
        for (const state of space.getEndpointStates?.(end) ?? [end]) seeds.push({ state, side });
      const escape = states[0] && space.findEscape ? yield* space.findEscape(states[0], side.inward) : [];
      seeds.push(...escape.map((state, step) => ({ state, side, connectsToPrevious: step > 0 })));
    }
  }

  /** Extends each side along the roadmap's edges. Call it before each round of growth. */
  *updateReachableSets(): Steps<void> {
    const { roadmap, space, work } = this;
    const { adjacency, random } = roadmap;
    for (const side of [this.fromStart, this.toGoal]) {
      const { offsets, targets, lengths } = side.inward && space.directed ? createReverseGraph(adjacency) : adjacency;
      // A set's iterator also visits what is added on the way.
      for (const vertex of side.members) {
        if (work.isDue) yield work.take();
        work.add(offsets[vertex + 1] - offsets[vertex]);
        for (let arc = offsets[vertex]; arc < offsets[vertex + 1]; arc++) {
          const next = targets[arc];
          if (side.members.has(next)) continue;
          const [from, to] = side.inward ? [next, vertex] : [vertex, next];
          const length = space.storesLengths ? lengths[arc] : roadmap.getArcLength(vertex, arc, adjacency);
          if (roadmap.isEdgeFreeIn(space, from, to, length)) side.add(next, 1 + random.next());
        }
      }
    }
  }

  drawSample(random: Random, states: Float64Array, offset: number): boolean {
    const { space } = this;
    const { vertexCount } = this.roadmap;
    this.extraEdges = [];
    const seed = this.seeds.shift();
    if (seed !== undefined) {
      states.set(seed.state, offset);
      seed.side.add(vertexCount, 0);
      if (seed.connectsToPrevious) this.extraEdges = [seed.side.getJoiningEdge(vertexCount, this.previousSeedVertex)];
      this.previousSeedVertex = vertexCount;
      return true;
    }
    const kind = random.next();
    // Favor the side with fewer vertices, since it is the confined one.
    const [startCount, goalCount] = [this.fromStart.members.size, this.toGoal.members.size];
    const side = random.next() < 0.1 + (0.8 * goalCount) / (startCount + goalCount) ? this.fromStart : this.toGoal;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      this.work.add(getMotionWork(space));
      const state =
        kind < UNIFORM_RATIO
          ? this.#sampleUniform(random)
          : kind < UNIFORM_RATIO + BRIDGE_TEST_RATIO
            ? this.#sampleBridgeTest(random)
            : this.#sampleExpansion(side, random);
      if (state === undefined || !space.isFree(state, 0)) continue;
      states.set(state, offset);
      if (this.extraEdges.length > 0) side.add(vertexCount, random.next());
      return true;
    }
    return false;
  }

  #sampleUniform(random: Random): Float64Array {
    const state = new Float64Array(this.space.stride);
    this.space.sample(random, state, 0);
    return state;
  }

  /** The bridge test: the middle of a short motion whose ends are both blocked. */
  #sampleBridgeTest(random: Random): Float64Array | undefined {
    const { space } = this;
    const first = this.#sampleUniform(random);
    if (space.isFree(first, 0)) return undefined;
    const second = this.#sampleStep(first, random);
    return space.isFree(second, 0) ? undefined : space.interpolate(first, second, 0.5);
  }

  /** A state one free motion beyond a side's least explored vertex. */
  #sampleExpansion(side: ReachableSet, random: Random): Float64Array | undefined {
    const { roadmap, space } = this;
    const { vertexCount } = roadmap;
    this.extraEdges = [];
    if (side.queue.size === 0) return undefined;
    const tries = side.queue.minKey;
    const parent = side.queue.pop();
    side.queue.push(parent, Math.floor(tries) + 1 + random.next());
    const from = roadmap.getState(parent);
    const state = space.sampleProbe ? space.sampleProbe(random, from, side.inward) : this.#sampleStep(from, random);
    if (state === undefined || !space.isFree(state, 0)) return undefined;

    const [a, b] = side.inward ? [state, from] : [from, state];
    const length = space.distance(a, 0, b, 0);
    const size = 2 ** Math.round(Math.log2(CELL_SIZE_RATIO * length));
    const cellKey = space.getCellKey && `${size} ${space.getCellKey(state, size)}`;
    if (
      !(length > 0 && length < Infinity) ||
      (cellKey && side.visitedCells.has(cellKey)) ||
      !space.isMotionFree(a, 0, b, 0, length)
    )
      return undefined;
    if (cellKey) side.visitedCells.add(cellKey);
    this.extraEdges = [side.getJoiningEdge(vertexCount, parent)];
    return state;
  }

  /** Interpolates from `from` toward a uniform sample, by a log-uniform fraction between 0.01 and 0.5. */
  #sampleStep(from: Float64Array, random: Random): Float64Array {
    return this.space.interpolate(from, this.#sampleUniform(random), 0.5 * random.nextLogUniform(50));
  }
}
