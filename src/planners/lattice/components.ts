// The strongly connected components of a lattice.
import type { Steps } from '../../core/steps.js';
import { processInBatches } from '../../core/batches.js';
import type { WorkCounter } from '../../core/work-counter.js';
import { reportProgress, type BuildControl } from '../../core/progress.js';
import { Random } from '../../core/random.js';
import type { Pose } from '../../geometry/pose.js';
import { RoadspanError } from '../../core/errors.js';
import { findLowestBit } from '../../structures/bits.js';
import type { Lattice } from './lattice.js';
import { createStateSet, hasState, WORK_PER_SCANNED_STATE, type StateSet } from './state-set.js';

/** A smaller component is cheap to search state by state. */
const MIN_CORE_SIZE = 64;
export const LARGEST_CORE = 1;
const MAX_CORE_COUNT = 255;

export interface Components {
  /** Per state: the size rank of its component if that is a core (a large component), and otherwise 0. */
  readonly cores: Uint8Array;
  /** States in the largest component. */
  readonly largest: number;
}

/** `knownComponent` is one complete component, or empty. The search skips its states. */
export function* findComponents(
  lattice: Lattice,
  work: WorkCounter,
  control: BuildControl = {},
  knownComponent = createStateSet(0),
): Steps<Components> {
  const labeler = new ComponentLabeler(lattice, control);
  yield* labeler.labelKnownComponent(knownComponent, work);
  while (!labeler.labelBatch(work)) yield work.take();
  const { labels, sizes } = labeler;
  const ranked = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, MAX_CORE_COUNT);
  const coreByLabel = new Map(ranked.map(([label], rank) => [label, rank + LARGEST_CORE]));
  const cores = new Uint8Array(labels.length);
  yield* processInBatches(labels.length, WORK_PER_SCANNED_STATE, work, (first, end) =>
    assignCores(labels, coreByLabel, cores, first, end),
  );
  return { cores, largest: ranked[0]?.[1] ?? 0 };
}

function assignCores(
  labels: Int32Array,
  coreByLabel: Map<number, number>,
  cores: Uint8Array,
  first: number,
  end: number,
): void {
  for (let state = first, label = 0, core = 0; state < end; state++) {
    if (labels[state] === 0) continue;
    if (labels[state] !== label) core = coreByLabel.get((label = labels[state])) ?? 0;
    cores[state] = core;
  }
}

/**
 * Pearce's variant of Tarjan's algorithm: one array holds the visit index, the lowlink and finally the component label.
 * Labels count down from above every visit index, so an edge into a finished component has no effect. `sizes` holds the
 * large components, and always the largest.
 */
class ComponentLabeler {
  readonly labels: Int32Array;
  readonly sizes = new Map<number, number>();
  /** The DFS path grows from the front, and states not yet assigned to a component from the back. */
  private readonly stack: Int32Array;
  private readonly nextBit: Uint16Array;
  private readonly hasLink: Uint8Array;
  private pendingIndex: number;
  private depth = 0;
  private nextRoot = 0;
  private visitCount = 0;
  private nextLabel = 2 ** 31 - 1;
  private maxSize = 0;

  constructor(
    private readonly lattice: Lattice,
    private readonly control: BuildControl,
  ) {
    const { stateCount } = lattice;
    this.labels = new Int32Array(stateCount);
    this.stack = new Int32Array(stateCount);
    this.nextBit = new Uint16Array(stateCount);
    this.hasLink = new Uint8Array(stateCount);
    this.pendingIndex = stateCount;
  }

  *labelKnownComponent(component: StateSet, work: WorkCounter): Steps<void> {
    yield* processInBatches(component.length, 32 * WORK_PER_SCANNED_STATE, work, (first, end) => {
      const { labels, nextLabel } = this;
      let size = 0;
      for (let word = first; word < end; word++) {
        for (let bits = component[word]; bits !== 0; bits &= bits - 1, size++)
          labels[32 * word + findLowestBit(bits)] = nextLabel;
      }
      this.maxSize += size;
    });
    if (this.maxSize > 0) this.sizes.set(this.nextLabel--, this.maxSize);
  }

  /** Returns false if a yield is due before every free state has a label. */
  labelBatch(work: WorkCounter): boolean {
    const { labels, lattice } = this;
    const { freeStates } = lattice.sections;
    for (; !work.isDue; work.add(1)) {
      if (this.depth > 0) {
        this.advanceTopState();
        continue;
      }
      if (this.nextRoot === labels.length) return true;
      const end = Math.min(labels.length, this.nextRoot + 1 / WORK_PER_SCANNED_STATE);
      let root = this.nextRoot;
      while (root < end && (labels[root] !== 0 || !hasState(freeStates, root))) root++;
      this.nextRoot = root;
      if (root < end) this.pushState(root);
    }
    return false;
  }

  private pushState(state: number): void {
    if (this.visitCount % 2 ** 16 === 0)
      reportProgress(this.control, 'finding components', this.visitCount, this.labels.length);
    this.labels[state] = ++this.visitCount;
    this.nextBit[this.depth] = this.hasLink[this.depth] = 0;
    this.stack[this.depth++] = state;
  }

  /** Pushes the next unvisited successor of the top state, or else pops that state. */
  private advanceTopState(): void {
    const { lattice, labels, stack, nextBit, hasLink } = this;
    const { headingCount, firstOut, deltas } = lattice;
    const top = this.depth - 1;
    const state = stack[top];
    const first = firstOut[state % headingCount];
    for (
      let primitive = first + nextBit[top], end = firstOut[(state % headingCount) + 1];
      primitive < end;
      primitive++
    ) {
      if (!lattice.isMoveFree(state, primitive)) continue;
      const next = state + deltas[primitive];
      if (labels[next] === 0) {
        // The same move is examined again after backtracking.
        nextBit[top] = primitive - first;
        return this.pushState(next);
      }
      if (labels[next] < labels[state]) {
        labels[state] = labels[next];
        hasLink[top] = 1;
      }
    }
    this.depth--;
    if (hasLink[top]) stack[--this.pendingIndex] = state;
    else this.finishComponent(state);
  }

  private finishComponent(root: number): void {
    const { labels, stack, pendingIndex } = this;
    const label = this.nextLabel--;
    let index = pendingIndex;
    while (index < stack.length && labels[stack[index]] >= labels[root]) labels[stack[index++]] = label;
    const size = index - pendingIndex + 1;
    if (size >= MIN_CORE_SIZE || size > this.maxSize) this.sizes.set(label, size);
    this.maxSize = Math.max(this.maxSize, size);
    this.pendingIndex = index;
    labels[root] = label;
  }
}

/** Samples `count` start and goal pairs uniformly from the largest component. */
export function sampleQueries(
  lattice: Lattice,
  { cores, largest }: Components,
  count: number,
  seed: number,
): { start: Pose; goal: Pose }[] {
  if (largest === 0) throw new RoadspanError('invalid-argument', 'the robot fits nowhere; use a smaller robot');
  const states = new Int32Array(largest);
  for (let state = 0, found = 0; found < largest && state < cores.length; state++)
    if (cores[state] === LARGEST_CORE) states[found++] = state;
  const random = new Random(seed);
  const samplePose = (): Pose => lattice.getPose(states[random.nextInt(largest)]);
  return Array.from({ length: count }, () => ({ start: samplePose(), goal: samplePose() }));
}
