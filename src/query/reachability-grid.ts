// Reachability of a disc on a square grid: a fast approximation that ignores headings.
import type { Steps } from '../core/steps.js';
import { doesRayCrossEdge, computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computePointDistance, computeNorm, type Point } from '../geometry/pose.js';
import { createLineSegment } from '../geometry/segment.js';
import { MinHeap } from '../structures/heap.js';
import type { ValidityChecker } from '../collision/validity-checker.js';
import { computeHalfWidth, type Robot } from '../robot/robot.js';
import type { QueryContext } from './query-context.js';

const MAX_NODES = 2 ** 18;
/** For a robot so small that its size gives no useful grid spacing. */
const MAX_NODES_FOR_POINT = 2 ** 16;
/** Opposite steps are four apart. */
const STEPS = [0, 1, 2, 3, 4, 5, 6, 7].map((eighth) =>
  [Math.cos, Math.sin].map((part) => Math.round(part((eighth * Math.PI) / 4))),
);
/** Extra cost factor next to a wall. It decays to 0 at `PROXIMITY_RANGE_RADII` radii. */
const PROXIMITY_PENALTY = 2;
const PROXIMITY_RANGE_RADII = 3;
const NODES_PER_YIELD = 256;
const WORK_PER_YIELD = NODES_PER_YIELD * STEPS.length;

/** Queries share it. Its edge flags only cache collision checks, and each search allocates its own arrays. */
export class ReachabilityGrid {
  /** Between neighbouring nodes. */
  readonly spacing: number;
  /** Whether the disc was shrunk enough that the grid contains every route of the true disc. */
  readonly isComplete: boolean;
  private readonly radius: number;
  private readonly proximityRange: number;
  private readonly corner: Point;
  private readonly columns: number;
  private readonly rows: number;
  private readonly discChecker: ValidityChecker;
  private readonly pointChecker: ValidityChecker;
  /** Per node, one bit per step direction: whether the edge has been checked, and whether it is free. */
  private readonly checkedEdges: Uint8Array;
  private readonly freeEdges: Uint8Array;

  /** With `isOptimistic`, the grid may pass openings too narrow for the disc. Otherwise it may miss tight ones. */
  constructor(queryContext: QueryContext, radius: number, isOptimistic: boolean) {
    this.pointChecker = queryContext.createShapeChecker({ radius: 0 }, 0);
    const { minX, minY, maxX, maxY } = this.pointChecker.scene.freeBounds;
    const getMinSpacing = (nodes: number): number =>
      Math.max(Math.sqrt(((maxX - minX) * (maxY - minY)) / nodes), (maxX - minX + maxY - minY) / nodes);
    this.spacing =
      radius > 0 ? Math.max(radius * Math.SQRT1_2, getMinSpacing(MAX_NODES)) : getMinSpacing(MAX_NODES_FOR_POINT);
    // A curve is never farther from its nearest node than half a diagonal.
    const shrunk = radius - this.spacing * Math.SQRT1_2;
    this.isComplete = isOptimistic && shrunk >= 0;
    this.radius = isOptimistic ? Math.max(0, shrunk) : radius;
    this.proximityRange = PROXIMITY_RANGE_RADII * Math.max(radius, this.spacing / 2);
    this.discChecker = queryContext.createShapeChecker({ radius: this.radius }, 0);
    this.corner = { x: minX + this.spacing / 2, y: minY + this.spacing / 2 };
    this.columns = Math.ceil((maxX - minX) / this.spacing);
    this.rows = Math.ceil((maxY - minY) / this.spacing);
    this.checkedEdges = new Uint8Array(this.columns * this.rows);
    this.freeEdges = new Uint8Array(this.columns * this.rows);
  }

  /** A* from any of `starts` to any of `goals`, preferring clearance. Returns undefined if the grid has no route. */
  *findRoute(starts: readonly Point[], goals: readonly Point[]): Steps<Point[] | undefined> {
    const [entries, exits] = [this.findVisibleNodes(starts), this.findVisibleNodes(goals)];
    if (exits.size === 0) return undefined;
    const costs = new Float64Array(this.freeEdges.length).fill(Infinity);
    const parents = new Int32Array(this.freeEdges.length).fill(-1);
    const closed = new Uint8Array(this.freeEdges.length);
    const queue = new MinHeap();
    const relaxNode = (node: number, parent: number, before: number, from: Point): void => {
      const position = this.getPosition(node);
      const clearanceRatio = this.discChecker.scene.getClearanceBound(position.x, position.y) / this.proximityRange;
      const cost =
        before +
        computePointDistance(from, position) * (1 + PROXIMITY_PENALTY * Math.max(0, Math.min(1, 1 - clearanceRatio)));
      if (cost >= costs[node]) return;
      [costs[node], parents[node]] = [cost, parent];
      queue.push(node, cost + computeGoalDistance(goals, position));
    };
    for (const [node, start] of entries) relaxNode(node, -1, 0, start);
    for (let expanded = 0; queue.size > 0;) {
      const node = queue.pop();
      if (closed[node]) continue;
      closed[node] = 1;
      if (++expanded % NODES_PER_YIELD === 0) yield WORK_PER_YIELD;
      if (exits.has(node)) {
        const nodes = [node];
        while (parents[nodes.at(-1)!] >= 0) nodes.push(parents[nodes.at(-1)!]);
        return [
          entries.get(nodes.at(-1)!)!,
          ...nodes.reverse().map((each) => this.getPosition(each)),
          exits.get(node)!,
        ];
      }
      for (let step = 0; step < STEPS.length; step++) {
        const next = this.getNeighbor(node, step);
        if (next >= 0 && !closed[next] && this.isEdgeFree(node, step, next))
          relaxNode(next, node, costs[node], this.getPosition(node));
      }
    }
    return undefined;
  }

  /** Returns the nodes reachable from `starts`, by ascending distance to a goal. */
  *findReachable(starts: readonly Point[], goals: readonly Point[]): Steps<Iterable<Point>> {
    const reached = [...this.findVisibleNodes(starts).keys()];
    const seen = new Uint8Array(this.freeEdges.length);
    for (const node of reached) seen[node] = 1;
    const byGoalDistance = new MinHeap();
    for (const node of reached) {
      byGoalDistance.push(node, computeGoalDistance(goals, this.getPosition(node)));
      if (byGoalDistance.size % NODES_PER_YIELD === 0) yield WORK_PER_YIELD;
      for (let step = 0; step < STEPS.length; step++) {
        const next = this.getNeighbor(node, step);
        if (next < 0 || seen[next] || !this.isEdgeFree(node, step, next)) continue;
        seen[next] = 1;
        reached.push(next);
      }
    }
    return this.iteratePositions(byGoalDistance);
  }

  private *iteratePositions(nodes: MinHeap): Iterable<Point> {
    while (nodes.size > 0) yield this.getPosition(nodes.pop());
  }

  /** Maps each free node that is near and visible from one of `positions` to that position. */
  private findVisibleNodes(positions: readonly Point[]): Map<number, Point> {
    const { corner, spacing, pointChecker, discChecker } = this;
    const range = 1.5 + this.radius / spacing;
    const nodes = new Map<number, Point>();
    for (const position of positions.filter(({ x, y }) => pointChecker.isPoseFree(x, y, 0))) {
      const [u, v] = [(position.x - corner.x) / spacing, (position.y - corner.y) / spacing];
      for (let row = Math.max(0, Math.ceil(v - range)); row < Math.min(this.rows, v + range); row++) {
        for (let column = Math.max(0, Math.ceil(u - range)); column < Math.min(this.columns, u + range); column++) {
          const node = row * this.columns + column;
          const nodePosition = this.getPosition(node);
          if (
            discChecker.isPoseFree(nodePosition.x, nodePosition.y, 0) &&
            pointChecker.isSegmentFree(createLineSegment(position, nodePosition))
          )
            nodes.set(node, position);
        }
      }
    }
    return nodes;
  }

  private getPosition(node: number): Point {
    const { corner, spacing, columns } = this;
    return { x: corner.x + spacing * (node % columns), y: corner.y + spacing * Math.floor(node / columns) };
  }

  /** Returns −1 outside the grid. */
  private getNeighbor(node: number, step: number): number {
    const { columns, rows } = this;
    const column = (node % columns) + STEPS[step][0];
    const row = Math.floor(node / columns) + STEPS[step][1];
    return column < 0 || row < 0 || column >= columns || row >= rows ? -1 : row * columns + column;
  }

  private isEdgeFree(node: number, step: number, next: number): boolean {
    const bit = 1 << step;
    if ((this.checkedEdges[node] & bit) === 0) {
      const [from, to] = [this.getPosition(node), this.getPosition(next)];
      const isFree =
        this.discChecker.isConservativelyFree(from.x, from.y, to.x, to.y, computePointDistance(from, to)) ||
        this.discChecker.isSegmentFree(createLineSegment(from, to));
      this.checkedEdges[node] |= bit;
      if (isFree) this.freeEdges[node] |= bit;
    }
    return (this.freeEdges[node] & bit) !== 0;
  }
}

export function computeGoalDistance(goals: readonly Point[], { x, y }: Point): number {
  let minDistance = Infinity;
  for (const goal of goals) minDistance = Math.min(minDistance, computeNorm(goal.x - x, goal.y - y));
  return minDistance;
}

/** Keyed by `QueryRobot`, or by `QueryContext` if it has extra obstacles, and then by radius and optimism. */
const gridCache = new WeakMap<object, Map<string, ReachabilityGrid>>();

function getReachabilityGrid(queryContext: QueryContext, radius: number, isOptimistic: boolean): ReachabilityGrid {
  const owner = queryContext.extraScene ? queryContext : queryContext.queryRobot;
  const cache = gridCache.get(owner) ?? new Map<string, ReachabilityGrid>();
  gridCache.set(owner, cache);
  const key = `${radius} ${isOptimistic}`;
  if (!cache.has(key)) cache.set(key, new ReachabilityGrid(queryContext, radius, isOptimistic));
  return cache.get(key)!;
}

/** For a disc as wide as the robot and its margin. */
export function getRobotWidthGrid(queryContext: QueryContext, isOptimistic: boolean): ReachabilityGrid {
  const robot = queryContext.queryRobot.postProcessor.model.shape;
  const { margin } = queryContext.queryRobot.postProcessor.objective;
  return getReachabilityGrid(queryContext, computeHalfWidth(robot) + margin, isOptimistic);
}

/** Whether no motion can lead from a start to a goal, so that the search can be skipped. */
export function* isProvablyUnreachable(
  queryContext: QueryContext,
  starts: readonly Point[],
  goals: readonly Point[],
): Steps<boolean> {
  const grid = getReachabilityGrid(
    queryContext,
    computeInscribedRadius(queryContext.queryRobot.postProcessor.model.shape),
    true,
  );
  // Search from the goals, since the enclosed component is usually the smaller one.
  return grid.isComplete && (yield* grid.findRoute(goals, starts)) === undefined;
}

/** The radius of the largest disc about the reference point that the robot covers. */
function computeInscribedRadius(robot: Robot): number {
  if ('radius' in robot) return robot.radius;
  let isInside = false;
  let minDistance = Infinity;
  robot.footprint.forEach(([ax, ay], index, corners) => {
    const [bx, by] = corners[(index + 1) % corners.length];
    if (doesRayCrossEdge(0, 0, ax, ay, bx, by)) isInside = !isInside;
    minDistance = Math.min(minDistance, computeSquaredDistanceToSegment(0, 0, ax, ay, bx, by));
  });
  return isInside ? Math.sqrt(minDistance) : 0;
}
