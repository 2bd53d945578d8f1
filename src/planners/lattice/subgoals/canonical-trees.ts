// The canonical paths of an empty map up to a cost bound, as one tree per heading and direction.
//
// Of the equal-cost paths between two states, the canonical one is the first in lexicographic order of primitives.
// Every prefix of a canonical path is canonical, so the paths from one state form a tree, which is
// translation-invariant.
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Section } from '../../../core/snapshot.js';
import type { Lattice } from '../lattice.js';
import { hasState, type StateSet } from '../state-set.js';
import type { CostList } from '../../../structures/cost-list.js';

/**
 * Each tree is flattened in depth-first order. Forward trees come first, by heading, then backward trees. A node
 * represents a state relative to the root, and the move between it and its parent.
 */
export interface TreeSections extends Record<string, Section> {
  /** The root index of each tree, followed by the total node count. */
  readonly treeRoots: Int32Array;
  /** `NODE_SIZE` numbers for each node. */
  readonly treeNodes: Int32Array;
  readonly treeCosts: Float64Array;
  readonly treePrimitives: Uint16Array;
  /**
   * Offset of each cell's block in `treeBlocks`, indexed by start heading, dy and dx. The block at offset 0 is empty.
   */
  readonly treeCells: Int32Array;
  /** For each end heading, a node of a forward tree, or 0. */
  readonly treeBlocks: Int32Array;
}

// The fields of a node.
export const NODE_SIZE = 4;
/** The byte of `moves` that holds the move's bit, relative to the root's first byte. */
export const MOVE_BYTE = 0;
/** The first node after this one's subtree, shifted up by 3 bits. The low 3 pick the move's bit in that byte. */
export const SKIP_AND_BIT = 1;
/** The node's state index minus the root's. */
export const STATE_OFFSET = 2;
export const PARENT = 3;

const NODES_PER_BATCH = 4096;
const NODES_PER_WORK_UNIT = 8;

/** A resumable search for the states that `root` reaches (that reach it if `backward`) without passing one of `stops`. */
export interface Exploration {
  readonly root: number;
  readonly backward: boolean;
  readonly stops: StateSet;
  /** Whether `visits` gets every state found, or only those in `stops`. It may get a state twice. */
  readonly recordAll: boolean;
  readonly visits: CostList;
  /** Where the next batch resumes. Initially 0. */
  cursor: number;
}

export class CanonicalTrees {
  /** Maximum displacement along an axis of a path within the bound, in cells. */
  readonly radius: number;
  private readonly roots: Int32Array;
  private readonly nodes: Int32Array;
  private readonly cells: Int32Array;
  private readonly blocks: Int32Array;
  readonly costs: Float64Array;

  constructor(
    private readonly lattice: Lattice,
    readonly sections: TreeSections,
  ) {
    this.roots = sections.treeRoots;
    this.nodes = sections.treeNodes;
    this.cells = sections.treeCells;
    this.blocks = sections.treeBlocks;
    this.costs = sections.treeCosts;
    this.radius = (Math.sqrt(this.cells.length / lattice.headingCount) - 1) / 2;
  }

  /**
   * Advances `exploration` along the collision-free canonical paths, and returns whether it is complete. Runs as one
   * array pass that skips subtrees.
   */
  traverseBatch(exploration: Exploration, work: WorkCounter): boolean {
    const { root, backward, stops, recordAll, visits } = exploration;
    const { nodes, costs } = this;
    const { moves, headingCount, bytesPerState } = this.lattice;
    const tree = (root % headingCount) + (backward ? headingCount : 0);
    const rootByte = root * bytesPerState;
    const end = this.roots[tree + 1];
    let node = exploration.cursor || this.roots[tree] + 1;
    let visitCount = 0;
    for (; node < end && visitCount < NODES_PER_BATCH; visitCount++) {
      const offset = NODE_SIZE * node;
      const byte = (rootByte + nodes[offset + MOVE_BYTE]) | 0;
      const skipAndBit = nodes[offset + SKIP_AND_BIT];
      // A move that starts outside the map wraps to a state on the opposite edge, whose move also leaves the map.
      if (byte < 0 || byte >= moves.length || (moves[byte] & (1 << (skipAndBit & 7))) === 0) {
        node = skipAndBit >> 3;
        continue;
      }
      const state = root + nodes[offset + STATE_OFFSET];
      const isStop = hasState(stops, state);
      if (isStop || recordAll) visits.add(state, costs[node]);
      node = isStop ? skipAndBit >> 3 : node + 1;
    }
    exploration.cursor = node;
    work.add(Math.ceil(visitCount / NODES_PER_WORK_UNIT));
    return node >= end;
  }

  /**
   * Returns the node of the canonical path with displacement (`dx`, `dy`), or 0 if that path exceeds the bound or is
   * empty.
   */
  getNode(startHeading: number, dx: number, dy: number, endHeading: number): number {
    const { radius } = this;
    if (dx < -radius || dx > radius || dy < -radius || dy > radius) return 0;
    const side = 2 * radius + 1;
    return this.blocks[this.cells[(startHeading * side + dy + radius) * side + dx + radius] + endHeading];
  }

  getNodeForStates(from: number, to: number): number {
    const { lattice } = this;
    const dx = lattice.getColumn(to) - lattice.getColumn(from);
    const dy = lattice.getRow(to) - lattice.getRow(from);
    return this.getNode(from % lattice.headingCount, dx, dy, to % lattice.headingCount);
  }

  /** The cost between two states on an empty map, or `Infinity` if it is above the bound. */
  getFreespaceCost(from: number, to: number): number {
    if (from === to) return 0;
    const node = this.getNodeForStates(from, to);
    return node === 0 ? Infinity : this.costs[node];
  }

  /** Whether the path to a node of a forward tree is free when it starts at `from`. */
  isFree(from: number, node: number): boolean {
    const { nodes } = this;
    const { moves, bytesPerState, headingCount } = this.lattice;
    for (
      let ancestor = node, root = this.roots[from % headingCount];
      ancestor > root;
      ancestor = nodes[NODE_SIZE * ancestor + PARENT]
    ) {
      const byte = (from * bytesPerState + nodes[NODE_SIZE * ancestor + MOVE_BYTE]) | 0;
      if (byte < 0 || byte >= moves.length) return false;
      if ((moves[byte] & (1 << (nodes[NODE_SIZE * ancestor + SKIP_AND_BIT] & 7))) === 0) return false;
    }
    return true;
  }

  /** Appends the primitives of the path to a node of a forward tree. */
  appendPath(node: number, primitives: number[]): void {
    const parent = this.nodes[NODE_SIZE * node + PARENT];
    if (parent < 0) return;
    this.appendPath(parent, primitives);
    primitives.push(this.sections.treePrimitives[node]);
  }
}
