// Connects a query endpoint to a free cell with the vehicle's own motions.
//
// On a free cell the robot can take any heading. At an endpoint it may not: a long robot fits a bay only lengthwise.
// All motions here lead away from the endpoint. For a goal that is backward in time, so they are reversed.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { fromFrame, computeNorm, wrapAngle, type Point, type Pose } from '../../../geometry/pose.js';
import { createDriveSegment, sliceSegment, reverseSegment, slideSegment } from '../../../geometry/segment.js';
import type { Direction, Segment } from '../../../geometry/segment.js';
import { MinHeap } from '../../../structures/heap.js';
import { computeMarginRelaxationRange } from '../../../robot/robot-model.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import { createTurnDriveTurn } from '../../../state-space/steering/maneuvers.js';
import type { ValidityChecker } from '../../../collision/validity-checker.js';
import type { Grid } from '../grid.js';
import { computeDistanceToCenter, findFreeCellsNear } from './nearby-cells.js';
import { CONNECTION_RANGE_CELLS } from './off-grid.js';

/** Rounding tolerance, as a fraction of a cell. */
const EPSILON = 1e-9;
/** Number of nearest cells tried for a direct motion: from the endpoint, and from a search node. */
const MAX_ENDPOINT_CANDIDATES = 24;
const MAX_NODE_CANDIDATES = 2;
/** For `searchShortMotions`: its expansion limit, maximum rotation per move, and heading resolution. */
const MAX_EXPANSIONS = 1000;
const TURN_STEP = Math.PI / 8;
const HEADING_BIN = Math.PI / 90;
/** Length of a short motion, as a fraction of the circumscribed radius. */
const STEP_RADIUS_RATIO = 1 / 6;
/** Weighted A*: any connection suffices, since post-processing improves it. */
const HEURISTIC_WEIGHT = 3;
/** Work units for creating and checking one short motion. */
const CHECK_WORK = 32;

/** Shared state of one query's connectors. */
export interface ConnectorContext {
  readonly grid: Grid;
  readonly checker: ValidityChecker;
  readonly vehicleSettings: RobotSettings;
  readonly work: WorkCounter;
}

export interface EndpointConnection {
  readonly cell: number;
  /** Where it meets the route: the cell's center, or an endpoint within rounding error of it. */
  readonly point: Point;
  /** In driving order. */
  readonly segments: readonly Segment[];
}

/** A pose reachable from the endpoint. */
interface SearchNode {
  readonly pose: Pose;
  readonly pathSegments: readonly Segment[];
  readonly cost: number;
}

export class EndpointConnector {
  /** The gears in which the robot may move away from the endpoint. */
  private readonly gears: readonly Direction[];
  private readonly connections = new Map<number, EndpointConnection | undefined>();
  private nearby: { readonly nodes: SearchNode[]; readonly cells: number[] } | undefined;

  /** `pose` must be free. */
  constructor(
    private readonly context: ConnectorContext,
    readonly pose: Pose,
    private readonly isGoal: boolean,
  ) {
    const forward = isGoal ? -1 : 1;
    this.gears = context.vehicleSettings.model.kinematics.reverses ? [forward, -forward as Direction] : [forward];
  }

  /** Returns the first defined result of `visit` over the candidate components for a connection, nearest first. */
  *searchComponents<Value>(visit: (component: number) => Steps<Value | undefined>): Steps<Value | undefined> {
    const { grid } = this.context;
    const endpointComponent = grid.components[grid.getCell(this.pose)];
    let value = endpointComponent === 0 ? undefined : yield* visit(endpointComponent);
    if (value !== undefined) return value;
    for (const component of yield* this.getNearbyComponents()) {
      if (component !== endpointComponent) value ??= yield* visit(component);
    }
    return value;
  }

  *isNearComponent(component: number): Steps<boolean> {
    const { grid } = this.context;
    return grid.components[grid.getCell(this.pose)] === component || (yield* this.getNearbyComponents()).has(component);
  }

  *canConnect(): Steps<boolean> {
    return (yield* this.searchComponents((component) => this.getConnection(component))) !== undefined;
  }

  *getConnection(component: number): Steps<EndpointConnection | undefined> {
    if (!this.connections.has(component)) {
      const connection = yield* this.findConnection(component);
      const segments =
        connection && (this.isGoal ? connection.segments.map(reverseSegment).reverse() : connection.segments);
      this.connections.set(component, connection && segments && { ...connection, segments });
    }
    return this.connections.get(component);
  }

  private *getNearbyComponents(): Steps<Set<number>> {
    const { cells } = yield* this.getNeighborhood();
    return new Set(cells.map((cell) => this.context.grid.components[cell]));
  }

  private *findConnection(component: number): Steps<EndpointConnection | undefined> {
    const { grid } = this.context;
    const endpointCell = grid.getCell(this.pose);
    const directConnection =
      grid.components[endpointCell] === component &&
      (yield* this.connectDirectly({ pose: this.pose, pathSegments: [], cost: 0 }, [endpointCell]));
    if (directConnection) return directConnection;
    const { nodes, cells } = yield* this.getNeighborhood();
    const targets = cells.filter((cell) => grid.components[cell] === component);
    if (targets.length === 0) return undefined;
    for (const node of nodes) {
      const nearest = findNearestCells(grid, targets, node.pose, MAX_ENDPOINT_CANDIDATES);
      const connection = yield* this.connectDirectly(node, nearest);
      if (connection) return connection;
    }
    return yield* this.searchShortMotions(nodes, targets);
  }

  /**
   * Returns the endpoint and the exits of its aisle as nodes, and the nearby free cells that a motion may reach first.
   */
  private *getNeighborhood(): Steps<{ nodes: SearchNode[]; cells: number[] }> {
    if (this.nearby !== undefined) return this.nearby;
    const { grid, vehicleSettings, work } = this.context;
    const { pose } = this;
    const exits: SearchNode[] = [];
    for (const gear of this.gears) {
      const exit = yield* this.findStraightExit(gear);
      if (exit) exits.push(exit);
    }
    exits.sort((a, b) => a.cost - b.cost);
    const nodes = [{ pose, pathSegments: [], cost: 0 }, ...exits];
    const range =
      computeMarginRelaxationRange(vehicleSettings.model.shape, 0, vehicleSettings.objective.margin) +
      CONNECTION_RANGE_CELLS * grid.shape.resolution;
    const closest = yield* findFreeCellsNear(grid, pose, 2 * grid.shape.resolution, work);
    const cellsInRange = yield* findFreeCellsNear(grid, pose, range, work);
    const exitCells = exits.map((exit) => grid.getCell(exit.pose));
    const cells = new Set([...closest, ...filterBoundaryCells(grid, cellsInRange), ...exitCells]);
    return (this.nearby = { nodes, cells: findNearestCells(grid, [...cells], pose, Infinity) });
  }

  /** Returns the straight drive along the endpoint's heading to the first free cell, if it is collision-free. */
  private *findStraightExit(gear: Direction): Steps<SearchNode | undefined> {
    const { grid, checker, work } = this.context;
    for (let cost = grid.shape.resolution, last = this.pose; ; cost += grid.shape.resolution) {
      work.add(CHECK_WORK);
      if (work.isDue) yield work.take();
      const fullSegment = createDriveSegment(this.pose, gear * cost, 0);
      if (!checker.isSegmentFree(createDriveSegment(last, gear * grid.shape.resolution, 0))) return undefined;
      if (grid.isFree(grid.getCell(fullSegment.to))) return { pose: fullSegment.to, pathSegments: [fullSegment], cost };
      last = fullSegment.to;
    }
  }

  /** Connects by a turn and a line, or by a slide, to the first of `cells` that allows it. */
  private *connectDirectly(
    { pose, pathSegments }: SearchNode,
    cells: readonly number[],
  ): Steps<EndpointConnection | undefined> {
    const { grid, checker, work } = this.context;
    for (const cell of cells) {
      work.add(CHECK_WORK);
      if (work.isDue) yield work.take();
      if (computeDistanceToCenter(grid, cell, pose) <= EPSILON * grid.shape.resolution)
        return { cell, point: pose, segments: pathSegments };
      const point = grid.getCenter(cell);
      const drives = this.gears.map((gear) => dropLastTurn(createTurnDriveTurn(pose, { ...point, theta: 0 }, gear)));
      const motions = [...this.createSlides(pose, point).map((slide) => [slide]), ...drives];
      const free = motions.find((motion) => checker.areSegmentsFree(motion));
      if (free) return { cell, point, segments: [...pathSegments, ...free] };
    }
    return undefined;
  }

  /** Best-first search over short drives, turns and slides, until a direct connection succeeds. */
  private *searchShortMotions(
    initialNodes: readonly SearchNode[],
    cells: readonly number[],
  ): Steps<EndpointConnection | undefined> {
    const { grid, checker, work } = this.context;
    const step = Math.max(STEP_RADIUS_RATIO * checker.circumscribedRadius, grid.shape.resolution / 4);
    const nodes: (SearchNode & { readonly nearest: number[] })[] = [];
    const seen = new Set<string>();
    const open = new MinHeap();
    const pushNode = (node: SearchNode): void => {
      const { x, y, theta } = node.pose;
      const key = [(x - this.pose.x) / step, (y - this.pose.y) / step, wrapAngle(theta) / HEADING_BIN]
        .map(Math.round)
        .join();
      if (seen.has(key)) return;
      seen.add(key);
      work.add(CHECK_WORK + (cells.length >> 2));
      const nearest = findNearestCells(grid, cells, node.pose, MAX_NODE_CANDIDATES);
      open.push(
        nodes.push({ ...node, nearest }) - 1,
        node.cost + HEURISTIC_WEIGHT * computeDistanceToCenter(grid, nearest[0], node.pose),
      );
    };
    initialNodes.forEach(pushNode);
    for (let tried = 0; open.size > 0 && tried < MAX_EXPANSIONS; tried++) {
      const node = nodes[open.pop()];
      const connection = yield* this.connectDirectly(node, node.nearest);
      if (connection) return connection;
      for (const move of this.findFreeMotions(node.pose, step)) {
        const cost = node.cost + computeNorm(move.length, checker.circumscribedRadius * move.rotation);
        pushNode({ pose: move.to, pathSegments: [...node.pathSegments, move], cost });
      }
    }
    return undefined;
  }

  private findFreeMotions(pose: Pose, step: number): Segment[] {
    const { checker } = this.context;
    const drives = this.gears.map((gear) => createDriveSegment(pose, gear * step, 0));
    const slides = [step, -step].flatMap((left) => this.createSlides(pose, fromFrame(pose, 0, left)));
    // Beside a wall only a small rotation is collision-free. Each drive gains clearance for more.
    const turns = [TURN_STEP, -TURN_STEP].flatMap((angle) => {
      const turn = slideSegment(pose, { ...pose, theta: wrapAngle(pose.theta + angle) });
      const freeFraction = checker.findFreeFraction(turn, 4);
      return freeFraction > 0 ? [sliceSegment(turn, 0, freeFraction)] : [];
    });
    return [...[...drives, ...slides].filter((move) => checker.isSegmentFree(move)), ...turns];
  }

  /** Returns the slide to a point, if the kinematics allow it. */
  private createSlides(pose: Pose, { x, y }: Point): Segment[] {
    const { slides, reverses } = this.context.vehicleSettings.model.kinematics;
    if (!slides) return [];
    const slide = slideSegment(pose, { x, y, theta: pose.theta });
    return reverses || (this.isGoal ? reverseSegment(slide) : slide).direction > 0 ? [slide] : [];
  }
}

function dropLastTurn(segments: readonly Segment[]): readonly Segment[] {
  return segments.at(-1)?.length === 0 ? segments.slice(0, -1) : segments;
}

/**
 * Returns the free `cells` adjacent to a blocked one. A motion from an endpoint without a free cell reaches these
 * first.
 */
function filterBoundaryCells(grid: Grid, cells: readonly number[]): number[] {
  const straightMoves = 0b1111;
  return cells.filter((cell) => (grid.moves[cell] & straightMoves) !== straightMoves);
}

/** Returns the `count` cells nearest to `point`, in order. */
function findNearestCells(grid: Grid, cells: readonly number[], point: Point, count: number): number[] {
  const { x, y } = grid.toCellCoordinates(point);
  const heap = new MinHeap();
  for (const cell of cells) heap.push(cell, computeNorm(grid.getColumn(cell) + 0.5 - x, grid.getRow(cell) + 0.5 - y));
  return Array.from({ length: Math.min(count, cells.length) }, () => heap.pop());
}
