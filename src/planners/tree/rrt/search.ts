// RRT-Connect (Kuffner and LaValle): one tree steps toward a sample, and the other heads for the new state.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { getMotionWork, type Space } from '../../../state-space/space.js';
import type { InformedSampler, SearchEndpoints } from './informed-sampler.js';
import { getStatesToRoot, Tree, type Vertex } from './tree.js';

/** The step length, as a ratio of the space's extent. */
const STEP_LENGTH_RATIO = 0.05;
const MAX_CONNECT_STEPS = 64;
/** The smaller tree is the confined one and is selected more often, but the other keeps at least this probability. */
const MIN_TREE_PROBABILITY = 0.1;
/** Most queries need fewer samples. More indicate a narrow passage, which enables the strategies below. */
const INITIAL_PHASE_SAMPLES = 100;
/** The probabilities of a probe, and of a sample near the tree, which is less likely to lie behind a wall. */
const PROBE_PROBABILITY = 0.1;
const LOCAL_SAMPLE_PROBABILITY = 0.25;
const PROBES_PER_ITERATION = 8;
/** A local sample lies at most this fraction of the way to a uniform one. */
const MAX_LOCAL_FRACTION = 0.3;
/** The longest step toward a nearby sample over the shortest. */
const STEP_RATIO = 16;
/** The probability of trying a direct motion from a new state into a goal region. */
const APPROACH_PROBABILITY = 0.1;
/** Informed sampling rejects many states for each that it returns. */
const WORK_PER_SAMPLE = 20;

export class TreeSearch {
  readonly fromStart: Tree;
  readonly toGoal: Tree;
  private readonly range: number;

  /** `drawSample` receives the number of samples that this search has drawn. */
  constructor(
    private readonly space: Space,
    private readonly endpoints: SearchEndpoints,
    private readonly sampler: InformedSampler,
    private readonly drawSample: (iteration: number) => Float64Array,
    private readonly work: WorkCounter,
  ) {
    this.fromStart = new Tree(space, false, work);
    this.toGoal = new Tree(space, true, work);
    this.range = STEP_LENGTH_RATIO * sampler.extent;
    this.fromStart.addVertex(endpoints.starts[0]);
    for (const target of endpoints.targets) this.toGoal.addVertex(target);
  }

  /** How many states the start's tree and the goal's have grown by. */
  get addedVertexCounts(): [start: number, goal: number] {
    const countAdded = ({ vertices }: Tree): number => vertices.filter(({ parent }) => parent !== undefined).length;
    return [countAdded(this.fromStart), countAdded(this.toGoal)];
  }

  /** Waypoints from a start to a goal. Each motion was checked between the very states that it joins. */
  *findPath(samples: number): Steps<Float64Array[] | undefined> {
    const { work } = this;
    for (let iteration = 0; iteration < samples; iteration++) {
      if (work.isDue) yield work.take();
      work.add(WORK_PER_SAMPLE);
      this.sampler.countSamples(1);
      if (iteration === Math.min(INITIAL_PHASE_SAMPLES, samples >> 1)) yield* this.expandConfinedEndpoints();
      const path = this.runIteration(iteration);
      if (path !== undefined) return path;
    }
    return undefined;
  }

  /** Extends one tree, and returns the path if that reaches a goal or the other tree. */
  private runIteration(iteration: number): Float64Array[] | undefined {
    const { fromStart, toGoal } = this;
    const isHard = iteration >= INITIAL_PHASE_SAMPLES;
    const tree = this.selectTree();
    const vertex = this.extendTree(tree, this.drawSample(iteration), isHard);
    if (vertex === undefined) return undefined;
    const arrived = tree === fromStart ? this.tryReachGoal(vertex, isHard) : undefined;
    if (arrived !== undefined) return getStatesToRoot(arrived).reverse();
    const met = this.connectTree(tree === fromStart ? toGoal : fromStart, vertex.state);
    if (met === undefined) return undefined;
    const [startVertex, goalVertex] = tree === fromStart ? [vertex, met] : [met, vertex];
    return [...getStatesToRoot(startVertex).reverse(), ...getStatesToRoot(goalVertex)];
  }

  private selectTree(): Tree {
    const { fromStart, toGoal } = this;
    const [startCount, goalCount] = [fromStart.vertices.length, toGoal.vertices.length];
    // A goal that is blocked has no tree, but its tolerance may still be reached.
    if (goalCount === 0) return fromStart;
    const startProbability =
      MIN_TREE_PROBABILITY + ((1 - 2 * MIN_TREE_PROBABILITY) * goalCount) / (startCount + goalCount);
    return this.sampler.random.next() < startProbability ? fromStart : toGoal;
  }

  private extendTree(tree: Tree, sample: Float64Array, isHard: boolean): Vertex | undefined {
    const { space } = this;
    const { random } = this.sampler;
    const kind = isHard ? random.next() : 1;
    let { range } = this;
    if (kind < PROBE_PROBABILITY + LOCAL_SAMPLE_PROBABILITY) {
      const { state } = tree.vertices[random.nextInt(tree.vertices.length)];
      if (tree.getDistance(state, sample) === Infinity) return undefined;
      sample = tree.interpolateState(state, sample, MAX_LOCAL_FRACTION * random.next());
      range *= random.nextLogUniform(STEP_RATIO);
    }
    const near = tree.findNearest(sample);
    if (near === undefined) return undefined;
    if (kind >= PROBE_PROBABILITY || space.sampleProbe === undefined) return tree.stepToward(near, sample, range);
    // Continue at once from a probe that entered a narrow passage, since few samples would lead there again.
    let last = near;
    for (let probe = 0; probe < PROBES_PER_ITERATION; probe++) {
      this.work.add(2 * getMotionWork(space));
      const probed = space.sampleProbe(random, last.state, tree.inward);
      last = (probed && tree.tryAddVertex(probed, last)) ?? last;
    }
    return last === near ? undefined : last;
  }

  /** Steps toward a state of the other tree until it is blocked. Returns the vertex that joins that state. */
  private connectTree(tree: Tree, target: Float64Array): Vertex | undefined {
    let from = tree.findNearest(target);
    for (let step = 0; from !== undefined && step < MAX_CONNECT_STEPS; step++) {
      const distance = tree.getDistance(from.state, target);
      if (distance <= this.range) return tree.isMotionFree(from.state, target, distance) ? from : undefined;
      from = tree.stepToward(from, target, this.range, distance);
    }
    return undefined;
  }

  /** A tolerance holds more states than the goal's tree has roots, and perhaps only those can be reached. */
  private tryReachGoal(vertex: Vertex, isHard: boolean): Vertex | undefined {
    if (this.endpoints.isGoal(vertex.state, 0)) return vertex;
    if (!isHard || this.sampler.random.next() >= APPROACH_PROBABILITY) return undefined;
    for (const end of this.endpoints.getApproachStates(vertex.state)) {
      const arrived = this.fromStart.tryAddVertex(end, vertex);
      if (arrived !== undefined) return arrived;
    }
    return undefined;
  }

  /** Adds the fallback starts, and the multi-point turns by which a car leaves or enters a confined space. */
  private *expandConfinedEndpoints(): Steps<void> {
    const [nearest, ...fallbacks] = this.endpoints.starts;
    // A fallback is shifted farther than needed, unless the tree from the nearest start is confined to its vicinity.
    const vicinity = 2 * Math.max(0, ...fallbacks.map((start) => this.space.estimateDistance(nearest, 0, start, 0)));
    const isConfined = this.fromStart.vertices.every(
      ({ state }) => this.space.estimateDistance(nearest, 0, state, 0) <= vicinity,
    );
    if (isConfined) for (const start of fallbacks) this.fromStart.addVertex(start);
    for (const tree of [this.fromStart, this.toGoal]) {
      let last: Vertex | undefined = tree.vertices[0];
      const escape = last && this.space.findEscape ? yield* this.space.findEscape(last.state, tree.inward) : [];
      // The escape starts with the endpoint itself.
      for (const state of escape.slice(1)) last = last && tree.tryAddVertex(state, last);
    }
  }
}
