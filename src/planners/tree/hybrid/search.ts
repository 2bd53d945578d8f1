// Bidirectional Hybrid A*: search trees from both endpoints, connected by analytic expansions.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { countCusps } from '../../../cost/driving-cost.js';
import type { PostProcessingContext } from '../../../postprocessing/context.js';
import { computeNorm, integrateArc, type Pose } from '../../../geometry/pose.js';
import { sumSegmentLengths, type Direction, type Segment } from '../../../geometry/segment.js';
import { findEscapeNodes } from './escape-nodes.js';
import type { Heuristic } from './heuristic.js';
import {
  PAUSED,
  SearchTree,
  createRootNode,
  getRootNode,
  getNodeSegments,
  computeCuspCost,
  type Paused,
  type SearchNode,
} from './search-tree.js';
import type { ResolutionLevel } from './motion-primitives.js';

/** Weighted A*. Post-processing recovers most of the resulting suboptimality. */
const HEURISTIC_WEIGHT = 1.4;
/** The backward search starts after this many forward expansions per step of the heuristic distance, plus a minimum. */
const BACKWARD_DELAY_PER_STEP = 2;
const MIN_BACKWARD_DELAY = 30;
/** Expansions allowed after the first solution to find a cheaper one: a base count, and a count per cusp. */
const REFINEMENT_EXPANSIONS = 100;
const REFINEMENT_EXPANSIONS_PER_CUSP = 300;
/** The expansion limits of a confined tree, and of a search without a time limit. */
const MAX_CONFINED_EXPANSIONS = 10_000;
const MAX_EXPANSIONS = 150_000;
/** With a time limit, this bounds the memory. */
const MAX_EXPANSIONS_WITH_TIME_LIMIT = 600_000;
/** The limit for a search that a reduced margin can replace. */
const MAX_EXPANSIONS_WITH_FALLBACK = 15_000;
const WORK_PER_EXPANSION = 80;
const WORK_PER_ANALYTIC_EXPANSION = 100;
/**
 * Long analytic expansions are slow and rarely succeed, so skip one per this many turn lengths of remaining distance.
 */
const ANALYTIC_EXPANSION_SPACING = 8;
/** The maximum number of target nodes for the analytic expansions of one node. */
const MAX_ANALYTIC_TARGETS = 3;
/** In turn lengths: the longest analytic expansion through a speed zone, if `avoidsSpeedZones` is set. */
const MAX_ANALYTIC_LENGTH_IN_ZONE = 4;

export interface SearchEndpoints {
  /** Free poses. */
  readonly starts: readonly Pose[];
  readonly targets: readonly Pose[];
  /** The goal region, if a path may end elsewhere than at a target: a membership test, and promising poses. */
  readonly region?: { contains(pose: Pose): boolean; getApproachPoses(from: Pose): Pose[] };
  createHeuristic(searchDirection: Direction): Heuristic;
  /** Whether long analytic expansions avoid speed zones, so that the path crosses one only where the heuristic does. */
  readonly avoidsSpeedZones?: boolean;
}

export interface Solution {
  readonly start: Pose;
  /** The end of `segments`, which may be empty if the two poses differ only by rounding. */
  readonly end: Pose;
  readonly segments: Segment[];
  readonly cost: number;
}

/** Why a search failed: the start or the goal is enclosed, or the expansion limit was reached. */
export type FailureCause = 'start' | 'goal' | 'expansion-limit';

/** One end of the query. */
interface Side {
  readonly searchDirection: Direction;
  /** The root nodes and their escape nodes. */
  readonly seedNodes: SearchNode[];
  tree?: SearchTree;
  analyticCountdown: number;
}

export class HybridSearch {
  expanded = 0;
  /** The best solution so far. It remains available after a timeout. */
  solution: Solution | undefined;
  readonly trees: SearchTree[] = [];
  private firstSolutionExpansion = 0;
  private expansionLimit = 0;
  private seedCursor = 0;
  private readonly turnLength: number;

  constructor(
    private readonly context: PostProcessingContext,
    private readonly levels: readonly ResolutionLevel[],
    private readonly ends: SearchEndpoints,
    private readonly work: WorkCounter,
  ) {
    this.turnLength = Math.max(context.maneuvers.kinematics.turningRadius, levels[0].step);
  }

  /** `previousExpansions` counts the expansions of the query's earlier searches. */
  *findSolution(
    previousExpansions: number,
    hasFallback: boolean,
    hasTimeLimit: boolean,
  ): Steps<Solution | FailureCause> {
    const { ends, work } = this;
    const fullLimit = hasTimeLimit ? MAX_EXPANSIONS_WITH_TIME_LIMIT : MAX_EXPANSIONS;
    this.expansionLimit = Math.max(
      MAX_CONFINED_EXPANSIONS,
      (hasFallback ? MAX_EXPANSIONS_WITH_FALLBACK : fullLimit) - previousExpansions,
    );
    const start = yield* this.createSide(ends.starts, 1);
    const goal = yield* this.createSide(ends.targets, -1);
    const forward = yield* this.createTree(start);
    const steps =
      Math.min(...start.seedNodes.map(({ heuristicCost }) => Math.max(0, heuristicCost))) / this.levels[0].step;
    const backwardDelay =
      goal.seedNodes.length > ends.targets.length ? 0 : MIN_BACKWARD_DELAY + BACKWARD_DELAY_PER_STEP * steps;
    let isGoalEnclosed = false;
    while (this.expanded < this.expansionLimit) {
      if (this.solution && this.solution.cost <= Math.max(forward.minOpenCost, goal.tree?.minOpenCost ?? 0)) break;
      if (work.isDue) yield work.take();
      let hasExpanded: boolean | Paused;
      while ((hasExpanded = this.expandSide(start, goal)) === PAUSED) yield work.take();
      if (!hasExpanded) return this.solution ?? 'start';
      if (forward.expanded < backwardDelay || isGoalEnclosed) continue;
      if (goal.tree === undefined) yield* this.createTree(goal);
      while ((hasExpanded = this.expandSide(goal, start)) === PAUSED) yield work.take();
      if (hasExpanded) continue;
      // A region has other poses than its targets, so there the tree from the start goes on for a while.
      if (ends.region === undefined) return this.solution ?? 'goal';
      isGoalEnclosed = true;
      this.expansionLimit = Math.min(this.expansionLimit, this.expanded + MAX_CONFINED_EXPANSIONS);
    }
    return this.solution ?? (isGoalEnclosed ? 'goal' : 'expansion-limit');
  }

  private *createSide(poses: readonly Pose[], searchDirection: Direction): Steps<Side> {
    const roots = poses.map((pose) =>
      createRootNode(this.context, pose, searchDirection > 0 ? this.context.startGear : 0),
    );
    return {
      searchDirection,
      seedNodes: [...roots, ...(yield* findEscapeNodes(this.context, roots[0], searchDirection, this.work))],
      analyticCountdown: 0,
    };
  }

  private *createTree(side: Side): Steps<SearchTree> {
    const { searchDirection } = side;
    const heuristic = this.ends.createHeuristic(searchDirection);
    const tree = (side.tree = new SearchTree(this.context, this.levels, searchDirection, heuristic, HEURISTIC_WEIGHT));
    this.trees.push(tree);
    for (const seedNode of side.seedNodes) while (tree.addNode(seedNode) === PAUSED) yield this.work.take();
    return tree;
  }

  /** Expands one node of `side`, and tries to connect it to `other`. Returns false if the tree is exhausted. */
  private expandSide(side: Side, other: Side): boolean | Paused {
    const tree = side.tree!;
    const node = tree.expandNext();
    if (node === PAUSED) return PAUSED;
    if (node === undefined || tree.confinementScore > MAX_CONFINED_EXPANSIONS) return false;
    this.expanded++;
    this.work.add(WORK_PER_EXPANSION);
    const { pose } = node;
    const region = side.searchDirection > 0 ? this.ends.region : undefined;
    const connectNode = (to: SearchNode | undefined): void =>
      to && (side.searchDirection > 0 ? this.tryAnalyticExpansion(node, to) : this.tryAnalyticExpansion(to, node));
    if (region?.contains(pose)) this.recordSolution(node, [], undefined, node.cost);

    if (other.tree !== undefined && node.gear !== 0) {
      // A curve to a very close pose would need a loop, so look up the other tree some distance ahead.
      const ahead = integrateArc(pose, side.searchDirection * node.gear * 2 * this.turnLength, 0);
      connectNode(other.tree.getNodeInBin(ahead, node.gear));
    }
    const interval = Math.max(0, node.heuristicCost / (ANALYTIC_EXPANSION_SPACING * this.turnLength));
    side.analyticCountdown = Math.min(side.analyticCountdown - 1, interval);
    if (side.analyticCountdown > 0 && node.parent !== undefined) return true;
    side.analyticCountdown = interval;
    for (const seedNode of this.selectSeedNodes(pose, other.seedNodes)) connectNode(seedNode);
    if (other.tree?.closestNode?.parent) connectNode(other.tree.closestNode);
    for (const end of region?.getApproachPoses(pose) ?? []) connectNode(createRootNode(this.context, end));
    return true;
  }

  /** Returns the nearest seed node, and a few others in round-robin order. */
  private selectSeedNodes({ x, y }: Pose, seedNodes: readonly SearchNode[]): readonly SearchNode[] {
    if (seedNodes.length <= MAX_ANALYTIC_TARGETS) return seedNodes;
    const getCostEstimate = ({ pose, cost }: SearchNode): number => cost + computeNorm(pose.x - x, pose.y - y);
    const nearest = seedNodes.reduce((best, seedNode) =>
      getCostEstimate(seedNode) < getCostEstimate(best) ? seedNode : best,
    );
    const roundRobin = Array.from(
      { length: MAX_ANALYTIC_TARGETS - 1 },
      () => seedNodes[this.seedCursor++ % seedNodes.length],
    );
    return [nearest, ...roundRobin];
  }

  /** An analytic expansion has the same cost function as any motion, and replaces the solution only if cheaper. */
  private tryAnalyticExpansion(from: SearchNode, to: SearchNode): void {
    const { maneuvers, cost, checker } = this.context;
    const known = from.cost + to.cost;
    const getBestCost = (): number => this.solution?.cost ?? Infinity;
    if (known + computeNorm(to.pose.x - from.pose.x, to.pose.y - from.pose.y) >= getBestCost()) return;
    this.work.add(WORK_PER_ANALYTIC_EXPANSION);
    for (const motion of maneuvers.getCandidateMotions(from.pose, to.pose)) {
      let total = known + this.computeCuspCosts(from, motion, to);
      if (total + motion.reduce((sum, segment) => sum + cost.computeEffort(segment), 0) >= getBestCost()) continue;
      if (this.ends.avoidsSpeedZones && this.isLongInZone(motion)) continue;
      // Most analytic expansions collide near their target.
      if (motion.length > 1 && !checker.isSegmentFree(motion[motion.length - 1])) continue;
      if (!checker.areSegmentsFree(motion)) continue;
      for (const segment of motion) total += cost.computeSegmentCost(segment);
      this.recordSolution(from, motion, to, total);
    }
  }

  private isLongInZone(motion: readonly Segment[]): boolean {
    const length = sumSegmentLengths(motion);
    return (
      length > MAX_ANALYTIC_LENGTH_IN_ZONE * this.turnLength &&
      this.context.cost.poseCost.settings.speedZoneCost!.computeAddedLength(motion) > 0
    );
  }

  /** Returns the cost of the gear changes within `motion` and at its endpoints. */
  private computeCuspCosts(from: SearchNode, motion: readonly Segment[], to: SearchNode): number {
    let { gear, gearRunLength } = from;
    let total = 0;
    for (const { length, direction } of [...motion, { length: to.gearRunLength, direction: to.gear }]) {
      if (length === 0) continue;
      if (direction === -gear) total += computeCuspCost(this.context, gearRunLength);
      gearRunLength = length + (direction === gear ? gearRunLength : 0);
      gear = direction;
    }
    return total === 0 ? 0 : total + computeCuspCost(this.context, gearRunLength) - this.context.cost.weights.cuspCost;
  }

  private recordSolution(from: SearchNode, motion: readonly Segment[], to: SearchNode | undefined, cost: number): void {
    if (this.solution !== undefined && cost >= this.solution.cost) return;
    const segments = [...getNodeSegments(from, 1), ...motion, ...(to ? getNodeSegments(to, -1) : [])];
    if (this.solution === undefined) this.firstSolutionExpansion = this.expanded;
    this.expansionLimit =
      this.firstSolutionExpansion +
      REFINEMENT_EXPANSIONS +
      REFINEMENT_EXPANSIONS_PER_CUSP * Math.min(3, countCusps(segments));
    this.solution = { start: getRootNode(from).pose, end: (to ? getRootNode(to) : from).pose, segments, cost };
  }
}
