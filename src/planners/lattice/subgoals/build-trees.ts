// Computes the canonical paths of a control set on an empty map: the lexicographically first of the shortest paths.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { STATE_OFFSET, NODE_SIZE, PARENT, MOVE_BYTE, SKIP_AND_BIT, type TreeSections } from './canonical-trees.js';
import { DijkstraSearch } from '../search/dijkstra.js';
import { Lattice } from '../lattice.js';
import { addState, createStateSet, hasState, type StateSet } from '../state-set.js';

/** Limit on the total node count of all trees, about 1 GiB. */
const MAX_NODE_COUNT = 32_000_000;
/** States in the empty map on which the trees are grown. */
const MAX_EMPTY_MAP_STATES = 2 ** 27;
const MAX_DEFAULT_NODE_COUNT = 4_000_000;
const MAX_DEFAULT_BOUND = 150;

export function buildTrees(lattice: Lattice, bound: number, control: BuildControl): TreeSections {
  const builder = new TreeBuilder(lattice, bound);
  const { headingCount } = lattice;
  for (let tree = 0; tree < 2 * headingCount; tree++) {
    reportProgress(control, 'growing canonical trees', tree, 2 * headingCount);
    builder.addTree(tree % headingCount, tree >= headingCount);
  }
  return builder.toSections();
}

/**
 * Returns the cost within which `size` states are reachable on an empty map. `size` is reduced if there are many trees.
 */
export function computeBoundForTreeSize(lattice: Lattice, size: number): number {
  const emptyLattice = createEmptyLattice(lattice, MAX_DEFAULT_BOUND);
  const dijkstra = new DijkstraSearch(emptyLattice);
  dijkstra.resetToSource(emptyLattice.getState(emptyLattice.width >> 1, emptyLattice.height >> 1, 0), false);
  for (
    let remaining = Math.min(size, MAX_DEFAULT_NODE_COUNT / (2 * emptyLattice.headingCount));
    remaining > 0;
    remaining--
  ) {
    const state = dijkstra.popNearest();
    if (state < 0) return MAX_DEFAULT_BOUND;
    dijkstra.expandState(state, MAX_DEFAULT_BOUND);
  }
  return Math.max(1, Math.ceil(dijkstra.cost));
}

function createSizeLimitError(bound: number, limit: number): RoadspanError {
  const count = limit.toLocaleString('en-US');
  return new RoadspanError(
    'limit-exceeded',
    `a \`bound\` of ${describeNumber(bound)} needs tables of over ${count} entries; lower it`,
  );
}

/** Creates a square lattice on which every move is free. No move from within `bound` of its center leaves it. */
function createEmptyLattice(lattice: Lattice, bound: number): Lattice {
  const { headingCount, bytesPerState, bits } = lattice;
  const maxStep = [...lattice.dx, ...lattice.dy].reduce((max, step) => Math.max(max, Math.abs(step)), 0);
  const side = 2 * (Math.ceil(bound / lattice.minCostPerCell) + maxStep) + 1;
  if (side * side * headingCount * Math.ceil(bytesPerState / 8) > MAX_EMPTY_MAP_STATES)
    throw createSizeLimitError(bound, MAX_EMPTY_MAP_STATES);
  const moves = new Uint8Array(side * side * headingCount * bytesPerState);
  lattice.layout.controlSet.primitives.forEach(({ startHeading }, primitive) => {
    moves[startHeading * bytesPerState + (bits[primitive] >> 3)] |= 1 << (bits[primitive] & 7);
  });
  // Copies the first cell's moves to all others, doubling what is filled each time.
  for (let filled = headingCount * bytesPerState; filled < moves.length; filled *= 2)
    moves.copyWithin(filled, 0, filled);
  return new Lattice({ ...lattice.layout, width: side, height: side }, { ...lattice.sections, moves });
}

class TreeBuilder {
  private readonly radius: number;
  private readonly emptyLattice: Lattice;
  private readonly dijkstra: DijkstraSearch;
  private readonly inTree: StateSet;
  private readonly roots = [0];
  private readonly cells: Int32Array;
  private nodes = new Int32Array(0);
  private costs = new Float64Array(0);
  private primitives = new Uint16Array(0);
  private blocks: Int32Array;
  private nodeCount = 0;
  private blockEnd: number;
  private rootHeading = 0;

  constructor(
    private readonly lattice: Lattice,
    private readonly bound: number,
  ) {
    this.radius = Math.ceil(bound / lattice.minCostPerCell);
    this.emptyLattice = createEmptyLattice(lattice, bound);
    this.dijkstra = new DijkstraSearch(this.emptyLattice);
    this.inTree = createStateSet(this.emptyLattice.stateCount);
    this.cells = new Int32Array((2 * this.radius + 1) ** 2 * lattice.headingCount);
    this.blocks = new Int32Array((this.blockEnd = lattice.headingCount));
  }

  addTree(heading: number, backward: boolean): void {
    const { emptyLattice, dijkstra, bound } = this;
    const root = emptyLattice.getState(emptyLattice.width >> 1, emptyLattice.height >> 1, heading);
    dijkstra.resetToSource(root, backward);
    for (let state = dijkstra.popNearest(); state >= 0; state = dijkstra.popNearest()) {
      if (dijkstra.reachedCount * 2 * emptyLattice.headingCount > MAX_NODE_COUNT)
        throw createSizeLimitError(bound, MAX_NODE_COUNT);
      dijkstra.expandState(state, bound);
    }
    const capacity = this.nodeCount + dijkstra.reachedCount + emptyLattice.deltas.length;
    this.nodes = ensureCapacity(this.nodes, NODE_SIZE * capacity);
    this.costs = ensureCapacity(this.costs, capacity);
    this.primitives = ensureCapacity(this.primitives, capacity);
    this.inTree.fill(0);
    this.rootHeading = heading;
    this.addSubtree(this.addNode(-1, 0, 0, 0, 0), root, 0, 0);
    this.roots.push(this.nodeCount);
  }

  toSections(): TreeSections {
    return {
      treeRoots: Int32Array.from(this.roots),
      treeNodes: this.nodes.slice(0, NODE_SIZE * this.nodeCount),
      treeCosts: this.costs.slice(0, this.nodeCount),
      treePrimitives: this.primitives.slice(0, this.nodeCount),
      treeCells: this.cells,
      treeBlocks: this.blocks.slice(0, this.blockEnd),
    };
  }

  /** `state` is the state of `node` in `emptyLattice`, at offset (`x`, `y`) from the root. */
  private addSubtree(node: number, state: number, x: number, y: number): void {
    const { emptyLattice, dijkstra, lattice } = this;
    const { backward } = dijkstra;
    const sign = backward ? -1 : 1;
    const first = backward ? emptyLattice.firstIn : emptyLattice.firstOut;
    const heading = state % emptyLattice.headingCount;
    for (let index = first[heading]; index < first[heading + 1]; index++) {
      const primitive = backward ? emptyLattice.incoming[index] : index;
      const child = state + sign * emptyLattice.deltas[primitive];
      const cost = this.costs[node] + emptyLattice.stepCosts[primitive];
      // In depth-first order, the first shortest path to a state is canonical. A canonical path to the root starts with
      // the first move that is on any shortest path.
      const isCanonical =
        dijkstra.getCost(child) === cost &&
        (backward ? dijkstra.findParentPrimitive(child) === primitive : !hasState(this.inTree, child));
      // A single move always counts as reachable, so the root gets a leaf for each that is not canonical.
      if (!isCanonical && this.costs[node] > 0) continue;
      if (isCanonical) addState(this.inTree, child);
      const childX = x + sign * emptyLattice.dx[primitive];
      const childY = y + sign * emptyLattice.dy[primitive];
      const delta = lattice.getState(childX, childY, (child % emptyLattice.headingCount) - this.rootHeading);
      const added = this.addNode(node, primitive, cost, delta, backward ? delta : delta - lattice.deltas[primitive]);
      if (!isCanonical) continue;
      if (!backward) this.indexNode(added, childX, childY, child % emptyLattice.headingCount);
      this.addSubtree(added, child, childX, childY);
    }
    // The end of the subtree is known only after its children are added.
    const offset = NODE_SIZE * node + SKIP_AND_BIT;
    this.nodes[offset] = 8 * this.nodeCount + (this.nodes[offset] & 7);
  }

  /** Adds a leaf. Its move leaves the state at `sourceDelta` from the root. */
  private addNode(parent: number, primitive: number, cost: number, delta: number, sourceDelta: number): number {
    const node = this.nodeCount++;
    const bit = this.lattice.bits[primitive];
    const { nodes } = this;
    nodes[NODE_SIZE * node + MOVE_BYTE] = sourceDelta * this.lattice.bytesPerState + (bit >> 3);
    nodes[NODE_SIZE * node + SKIP_AND_BIT] = 8 * this.nodeCount + (bit & 7);
    nodes[NODE_SIZE * node + STATE_OFFSET] = delta;
    nodes[NODE_SIZE * node + PARENT] = parent;
    this.costs[node] = cost;
    this.primitives[node] = primitive;
    return node;
  }

  /** Adds `node` to the lookup table of `CanonicalTrees.getNode`. */
  private indexNode(node: number, x: number, y: number, heading: number): void {
    const side = 2 * this.radius + 1;
    const cell = (this.rootHeading * side + y + this.radius) * side + x + this.radius;
    if (this.cells[cell] === 0) {
      this.cells[cell] = this.blockEnd;
      this.blockEnd += this.emptyLattice.headingCount;
      this.blocks = ensureCapacity(this.blocks, this.blockEnd);
    }
    this.blocks[this.cells[cell] + heading] = node;
  }
}
