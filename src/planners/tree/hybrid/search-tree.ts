// The search tree from one endpoint of a query. Only the cheapest pose in each bin is expanded.
import { MIN_MOVE_RATIO } from '../../../postprocessing/candidate-path.js';
import type { PostProcessingContext } from '../../../postprocessing/context.js';
import { TWO_PI, type Pose } from '../../../geometry/pose.js';
import { reverseSegment, type Direction, type Segment } from '../../../geometry/segment.js';
import { MinHeap } from '../../../structures/heap.js';
import type { Heuristic } from './heuristic.js';
import { UNKNOWN_COST } from '../../../search/obstacle-heuristic.js';
import type { ResolutionLevel } from './motion-primitives.js';

/** Expansions without progress toward the other endpoint, after which the next finer level is scheduled too. */
const MAX_STALLED_EXPANSIONS = 60;

/** The result of an operation that is waiting for the obstacle heuristic. Yield, and repeat the call. */
export const PAUSED = 'paused';
export type Paused = typeof PAUSED;

export interface SearchNode {
  readonly pose: Pose;
  readonly parent: SearchNode | undefined;
  /** From the parent's pose to this one. */
  readonly segment: Segment | undefined;
  /** The gear in which it is driven, and the length driven since the last change. 0 before the first move. */
  readonly gear: number;
  readonly gearRunLength: number;
  readonly cost: number;
  /** The pose cost factor at `pose`. */
  readonly factor: number;
  heuristicCost: number;
  /** A bit for each level at which it has been expanded. */
  expandedLevels: number;
}

/** A node expansion in progress. */
interface Expansion {
  readonly node: SearchNode;
  readonly level: number;
  primitiveIndex: number;
  hasBlockedMove: boolean;
}

/** The bins and the open list of one resolution level. */
interface LevelQueue {
  readonly bins: Map<number, SearchNode>;
  readonly openList: MinHeap;
  readonly nodes: SearchNode[];
}

/**
 * A multi-resolution search tree. A node with a blocked move is also inserted at the next finer level, and a fine node
 * in an empty coarse bin at the coarser levels. Short steps are thus used only in confined spaces, and only while long
 * ones make no progress.
 */
export class SearchTree {
  expanded = 0;
  /** The expanded node with the lowest heuristic cost. */
  closestNode: SearchNode | undefined;
  /**
   * Increases while fewer than a quarter of the expansions are coarse, which means that the tree has filled its region.
   */
  confinementScore = 0;
  private stalledExpansions = 0;
  private pausedExpansion: Expansion | undefined;
  private readonly queues: LevelQueue[];

  /** If `searchDirection` is −1, the tree grows backward from the goal. */
  constructor(
    private readonly context: PostProcessingContext,
    private readonly levels: readonly ResolutionLevel[],
    readonly searchDirection: Direction,
    private readonly heuristic: Heuristic,
    private readonly weight: number,
  ) {
    this.queues = levels.map(() => ({ bins: new Map(), openList: new MinHeap(), nodes: [] }));
  }

  /** The minimum f-value in the coarsest open list, or 0 if it is empty. */
  get minOpenCost(): number {
    const { openList } = this.queues[0];
    return openList.size > 0 ? openList.minKey : 0;
  }

  addNode(node: SearchNode): boolean | Paused {
    return this.tryInsertNode(node, 0);
  }

  /** Expands and returns the next node, or undefined if all open lists are empty. */
  expandNext(): SearchNode | undefined | Paused {
    const expansion = this.pausedExpansion ?? this.beginExpansion();
    if (expansion === undefined) return undefined;
    const isComplete = this.insertChildren(expansion);
    this.pausedExpansion = isComplete ? undefined : expansion;
    return isComplete ? expansion.node : PAUSED;
  }

  private beginExpansion(): Expansion | undefined {
    const { queues } = this;
    // The coarsest level gets every second expansion, the next level every second remaining one, and so on.
    const deepest = Math.min(
      queues.length - 1,
      Math.floor(Math.log2(1 + this.stalledExpansions / MAX_STALLED_EXPANSIONS)),
    );
    const preferredLevel = Math.min(deepest, 31 - Math.clz32(~this.expanded & (this.expanded + 1)));
    for (let tried = 0; tried < queues.length; tried++) {
      const level = (preferredLevel + tried) % queues.length;
      const { openList, nodes, bins } = queues[level];
      while (openList.size > 0) {
        const node = nodes[openList.pop()];
        if (bins.get(this.getBinKey(node.pose, node.gear, level)) !== node) continue;
        this.markExpanded(node, level);
        return { node, level, primitiveIndex: 0, hasBlockedMove: false };
      }
    }
    return undefined;
  }

  /** Returns the node, if any, in the coarse bin of `pose`. */
  getNodeInBin(pose: Pose, gear: number): SearchNode | undefined {
    return this.queues[0].bins.get(this.getBinKey(pose, gear, 0));
  }

  /** One that was expanded at several levels is listed for each. */
  getExpandedNodes(): SearchNode[] {
    return this.queues.flatMap(({ nodes }) => nodes.filter(({ expandedLevels }) => expandedLevels !== 0));
  }

  private markExpanded(node: SearchNode, level: number): void {
    this.expanded++;
    this.confinementScore = Math.max(0, this.confinementScore + (level === 0 ? -3 : 1));
    this.stalledExpansions++;
    if (this.closestNode === undefined || node.heuristicCost < this.closestNode.heuristicCost) {
      if (node.heuristicCost < (this.closestNode?.heuristicCost ?? 0) - this.levels[0].step / 8)
        this.stalledExpansions = 0;
      this.closestNode = node;
    }
    node.expandedLevels |= 1 << level;
  }

  /** Returns false if it paused. The next call repeats the current primitive, which has inserted nothing. */
  private insertChildren(expansion: Expansion): boolean {
    const { context, searchDirection } = this;
    const { node, level } = expansion;
    const { bins } = this.queues[level];
    const { primitives } = this.levels[level];
    for (; expansion.primitiveIndex < primitives.length; expansion.primitiveIndex++) {
      const segment = primitives[expansion.primitiveIndex](node.pose, searchDirection);
      const incumbent = bins.get(this.getBinKey(segment.to, getGear(segment, searchDirection) || node.gear, level));
      if (incumbent && (incumbent.expandedLevels & (1 << level) || incumbent.cost <= node.cost + segment.length))
        continue;
      if (!context.checker.isSegmentFree(segment)) {
        expansion.hasBlockedMove = true;
        continue;
      }
      const child = createChildNode(context, node, segment, searchDirection);
      let isInserted = this.tryInsertNode(child, level);
      if (isInserted === PAUSED) return false;
      for (let coarser = level - 1; coarser >= 0 && isInserted; coarser--)
        isInserted = this.tryInsertNode(child, coarser);
    }
    if (expansion.hasBlockedMove && level + 1 < this.levels.length) this.tryInsertNode(node, level + 1);
    return true;
  }

  private tryInsertNode(node: SearchNode, level: number): boolean | Paused {
    const { bins, openList, nodes } = this.queues[level];
    const bin = this.getBinKey(node.pose, node.gear, level);
    const incumbent = bins.get(bin);
    if (incumbent && (incumbent.expandedLevels & (1 << level) || incumbent.cost <= node.cost)) return false;
    if (node.heuristicCost < 0) node.heuristicCost = this.heuristic(node.pose, node.gear);
    if (node.heuristicCost === UNKNOWN_COST) return PAUSED;
    if (node.heuristicCost === Infinity) return false;
    bins.set(bin, node);
    openList.push(nodes.push(node) - 1, node.cost + this.weight * node.heuristicCost);
    return true;
  }

  private getBinKey({ x, y, theta }: Pose, gear: number, level: number): number {
    const { binSize, headings } = this.levels[level];
    const { minX, minY, maxX } = this.context.checker.scene.freeBounds;
    // A footprint need not hold its reference point, which may then be outside.
    const { circumscribedRadius } = this.context.checker;
    const columns = Math.ceil((maxX - minX + 2 * circumscribedRadius) / binSize) + 1;
    const cell =
      Math.floor((y - minY + circumscribedRadius) / binSize) * columns +
      Math.floor((x - minX + circumscribedRadius) / binSize);
    const heading = Math.round((theta * headings) / TWO_PI) & (headings - 1);
    return 2 * (cell * headings + heading) + (gear < 0 ? 1 : 0);
  }
}

export function createRootNode({ cost }: PostProcessingContext, pose: Pose, gear = 0): SearchNode {
  const factor = cost.poseCost.computeFactor(pose.x, pose.y, pose.theta);
  const gearRunLength = gear === 0 ? 0 : Infinity;
  return {
    pose,
    parent: undefined,
    segment: undefined,
    gear,
    gearRunLength,
    cost: 0,
    factor,
    heuristicCost: UNKNOWN_COST,
    expandedLevels: 0,
  };
}

/** Creates the node at the end of a short free segment, whose cost uses the mean pose cost factor of its endpoints. */
export function createChildNode(
  context: PostProcessingContext,
  parent: SearchNode,
  segment: Segment,
  searchDirection: Direction,
): SearchNode {
  const { poseCost, weights } = context.cost;
  const pose = segment.to;
  const gear = getGear(segment, searchDirection) || parent.gear;
  const factor = poseCost.computeFactor(pose.x, pose.y, pose.theta);
  const turning = weights.turnWeight * segment.rotation;
  const rate = gear < 0 && segment.length > 0 ? weights.reverseCost : 1;
  const effort = rate * Math.sqrt(segment.length * segment.length + turning * turning);
  let cost = parent.cost + (effort * (parent.factor + factor)) / 2;
  if (gear === -parent.gear && gear !== 0) cost += computeCuspCost(context, parent.gearRunLength);
  const gearRunLength = segment.length + (gear === parent.gear ? parent.gearRunLength : 0);
  return { pose, parent, segment, gear, gearRunLength, cost, factor, heuristicCost: UNKNOWN_COST, expandedLevels: 0 };
}

/** Returns the cost of a gear change after `gearRunLength`. As in post-processing, a very short move costs extra. */
export function computeCuspCost({ cost }: PostProcessingContext, gearRunLength: number): number {
  return cost.weights.cuspCost * (gearRunLength < MIN_MOVE_RATIO * cost.poseCost.scale ? 1.9 : 1);
}

export function getRootNode(node: SearchNode): SearchNode {
  while (node.parent !== undefined) node = node.parent;
  return node;
}

/** Returns the segments between a node and its root, in driving order and direction. */
export function getNodeSegments(node: SearchNode, searchDirection: Direction): Segment[] {
  const segments: Segment[] = [];
  for (let current: SearchNode | undefined = node; current?.segment; current = current.parent)
    segments.push(current.segment);
  return searchDirection > 0 ? segments.reverse() : segments.map(reverseSegment);
}

/** A turn in place has no gear, and a slide counts as forward. */
function getGear({ kind, length, direction }: Segment, searchDirection: Direction): number {
  return length === 0 ? 0 : kind === 'slide' ? 1 : searchDirection * direction;
}
