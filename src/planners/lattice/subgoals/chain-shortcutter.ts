// Shortcutting: replaces subpaths of a primitive chain with cheaper collision-free canonical paths.
import { TIMEOUT_ERROR, type Steps } from '../../../core/steps.js';
import { processInBatches } from '../../../core/batches.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { CanonicalTrees } from './canonical-trees.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { computeNorm } from '../../../geometry/pose.js';
import { computeHeadingChangeCosts } from './heading-costs.js';
import type { PrimitiveChain, Lattice } from '../lattice.js';

/** Anchors per `bound` of cost along a run of identical primitives. */
const ANCHORS_PER_BOUND = 10;
const MAX_PASSES = 2;
/** Maximum cost of the subpath that one shortcut replaces, as a multiple of `bound`. */
const WINDOW_IN_BOUNDS = 1.5;

// An anchor is a state of the chain at which a shortcut may start or end. Field offsets in `anchors`:
const ANCHOR_SIZE = 7;
/** Number of primitives before the anchor. */
const STEP = 0;
const STATE = 1;
const COLUMN = 2;
const ROW = 3;
const HEADING = 4;
/** Predecessor anchor on the shortest path. */
const PREVIOUS = 5;
/** Tree node of the shortcut from the predecessor, or 0 if the original subpath is kept. */
const SHORTCUT = 6;

export class ChainShortcutter {
  private anchors = new Int32Array(0);
  private anchorCount = 0;
  /** Minimum path cost in excess of the Euclidean distance, indexed by start and end heading. */
  private readonly turnCosts: Float64Array;
  /** Cost to each anchor along the chain (`costs`) and with shortcuts (`minCosts`). */
  private costs = new Float64Array(0);
  private minCosts = new Float64Array(0);

  constructor(
    private readonly lattice: Lattice,
    private readonly trees: CanonicalTrees,
    private readonly bound: number,
  ) {
    this.turnCosts = computeHeadingChangeCosts(lattice, (primitive) =>
      Math.max(0, lattice.stepCosts[primitive] - computeNorm(lattice.dx[primitive], lattice.dy[primitive])),
    );
  }

  /** After a timeout, returns the result of the last complete pass. */
  *shortcutChain(chain: PrimitiveChain, work: WorkCounter): Steps<PrimitiveChain> {
    let best = chain;
    try {
      for (let pass = 0; pass < MAX_PASSES; pass++) {
        this.selectAnchors(best);
        const last = this.anchorCount - 1;
        yield* processInBatches(last, ANCHORS_PER_BOUND, work, (first, end) => this.findShortcuts(first + 1, end));
        if (this.minCosts[last] >= this.costs[last]) break;
        best = this.applyShortcuts(best);
      }
    } catch (error) {
      if (error !== TIMEOUT_ERROR) throw error;
    }
    return best;
  }

  private selectAnchors({ start, primitives }: PrimitiveChain): void {
    const { lattice } = this;
    const spacing = this.bound / ANCHORS_PER_BOUND;
    const anchors = (this.anchors = ensureCapacity(this.anchors, ANCHOR_SIZE * (primitives.length + 1)));
    const costs = (this.costs = ensureCapacity(this.costs, primitives.length + 1));
    this.minCosts = ensureCapacity(this.minCosts, primitives.length + 1);
    let count = 0;
    for (let step = 0, state = start, cost = 0; step <= primitives.length; step++) {
      if (step > 0) {
        state += lattice.deltas[primitives[step - 1]];
        cost += lattice.stepCosts[primitives[step - 1]];
      }
      const inRun = step > 0 && step < primitives.length && primitives[step] === primitives[step - 1];
      if (inRun && cost - costs[count - 1] < spacing) continue;
      const offset = ANCHOR_SIZE * count;
      anchors[offset + STEP] = step;
      anchors[offset + STATE] = state;
      anchors[offset + COLUMN] = lattice.getColumn(state);
      anchors[offset + ROW] = lattice.getRow(state);
      anchors[offset + HEADING] = state % lattice.headingCount;
      costs[count++] = cost;
    }
    this.anchorCount = count;
    this.minCosts[0] = 0;
  }

  /** Finds the shortest paths to the anchors from `firstAnchor` to `lastAnchor`, by dynamic programming. */
  private findShortcuts(firstAnchor: number, lastAnchor: number): void {
    const { anchors, costs, minCosts, trees, bound, turnCosts } = this;
    const { headingCount } = this.lattice;
    const maxSubpathCost = WINDOW_IN_BOUNDS * this.bound;
    for (let end = firstAnchor; end <= lastAnchor; end++) {
      const to = ANCHOR_SIZE * end;
      minCosts[end] = minCosts[end - 1] + costs[end] - costs[end - 1];
      anchors[to + PREVIOUS] = end - 1;
      anchors[to + SHORTCUT] = 0;
      for (let first = end - 1; first >= 0 && minCosts[end] - minCosts[first] <= maxSubpathCost; first--) {
        const from = ANCHOR_SIZE * first;
        const dx = anchors[to + COLUMN] - anchors[from + COLUMN];
        const dy = anchors[to + ROW] - anchors[from + ROW];
        // This lower bound rejects most pairs, and avoids a cache miss in the tree tables.
        const maxDistance =
          Math.min(bound, minCosts[end] - minCosts[first]) -
          turnCosts[anchors[from + HEADING] * headingCount + anchors[to + HEADING]];
        if (maxDistance < 0 || dx * dx + dy * dy >= maxDistance * maxDistance) continue;
        const node = trees.getNode(anchors[from + HEADING], dx, dy, anchors[to + HEADING]);
        if (node === 0 || minCosts[first] + trees.costs[node] >= minCosts[end]) continue;
        if (!trees.isFree(anchors[from + STATE], node)) continue;
        minCosts[end] = minCosts[first] + trees.costs[node];
        anchors[to + PREVIOUS] = first;
        anchors[to + SHORTCUT] = node;
      }
    }
  }

  private applyShortcuts(chain: PrimitiveChain): PrimitiveChain {
    const { anchors } = this;
    const anchorIndices: number[] = [];
    for (let end = this.anchorCount - 1; end > 0; end = anchors[ANCHOR_SIZE * end + PREVIOUS]) anchorIndices.push(end);
    const primitives: number[] = [];
    let step = 0;
    for (const end of anchorIndices.reverse()) {
      const offset = ANCHOR_SIZE * end;
      if (anchors[offset + SHORTCUT] !== 0) this.trees.appendPath(anchors[offset + SHORTCUT], primitives);
      else for (; step < anchors[offset + STEP]; step++) primitives.push(chain.primitives[step]);
      step = anchors[offset + STEP];
    }
    return { start: chain.start, primitives };
  }
}
