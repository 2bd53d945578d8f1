// A vehicle query: connects both endpoints to free cells, finds a route between them, and post-processes the result.
import type { Steps } from '../../../core/steps.js';
import { Path } from '../../../core/path.js';
import { type PlanResult, type Endpoint, type Unsolved } from '../../../core/result.js';
import type { PostProcessor } from '../../../postprocessing/post-processor.js';
import { wrapAngle, type Pose, type PoseInput } from '../../../geometry/pose.js';
import { createLineSegment, type Segment } from '../../../geometry/segment.js';
import { resolveQueryInSteps } from '../../../state-space/endpoints/endpoint-resolution.js';
import { findNearestGoalHeading } from '../../../state-space/endpoints/goal-approach.js';
import {
  satisfiesGoal,
  createSolvedResult,
  type Goal,
  type PlanarQuery,
} from '../../../state-space/endpoints/query.js';
import { findFreePosesNear, sampleGoalRegion } from '../../../state-space/endpoints/tolerances.js';
import { createTurnInPlace } from '../../../state-space/steering/maneuvers.js';
import type { ValidityChecker } from '../../../collision/validity-checker.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { GridSettings } from '../options.js';
import { EndpointConnector, type EndpointConnection } from './endpoint-connector.js';
import type { GridPath } from './grid-path.js';
import { GRID_ENDPOINT_POLICY } from './grid-query.js';
import { createGridNoPathResult, explainBlockedVehicleEndpoint } from './grid-failures.js';
import { findFreeCellsNear } from './nearby-cells.js';
import type { RouteFinder } from './route-finder.js';

/** Maximum number of free goal poses for which a connection is tried. */
const MAX_GOAL_POSES = 4;
/** Work units for checking one pose, and for creating and checking the direct maneuvers between two. */
const POSE_CHECK_WORK = 2;
const MANEUVER_WORK = 100;

/** A collision-free path from a start to a goal, before post-processing. */
interface RouteCandidate {
  readonly start: Pose;
  readonly goal: Goal;
  readonly segments: readonly Segment[];
  /** The ranking cost. It excludes the corners of a grid route, since post-processing smooths them. */
  readonly cost: number;
}

/** One instance per query. */
export class VehicleQuery {
  readonly origin: Pose;
  /** The start if it is free, or else poses within its tolerance. */
  private readonly starts: Pose[];
  private readonly targets = new Map<Goal, EndpointConnector[]>();

  constructor(
    private readonly world: PlanarWorld,
    private readonly routeFinder: RouteFinder,
    private readonly postProcessor: PostProcessor,
    private readonly query: PlanarQuery,
    private readonly settings: GridSettings,
  ) {
    const { start, startTolerance } = query;
    const isFree = this.createPoseTest(postProcessor.createQueryChecker({ ...query, goals: [] }));
    this.starts = isFree(start) ? [start] : findFreePosesNear(start, startTolerance, isFree);
    this.origin = this.starts[0] ?? start;
  }

  solve(): Steps<PlanResult> {
    return resolveQueryInSteps(this.world, this.query, GRID_ENDPOINT_POLICY, this);
  }

  /** Returns the components that the start can be connected to. */
  *findReachableComponents(): Steps<Set<number>> {
    const components = new Set<number>();
    for (const start of this.createStartConnectors()) {
      yield* start.searchComponents(function* (component) {
        if (yield* start.getConnection(component)) components.add(component);
      });
    }
    return components;
  }

  allowsEmptyPath(): boolean {
    return this.starts.length > 0;
  }

  *connect(): Steps<PlanResult | Endpoint> {
    const starts = this.createStartConnectors();
    for (const start of starts) {
      const gridCandidates = yield* start.searchComponents((component) => this.findGridCandidates(component, start));
      const candidates = [...(gridCandidates ?? []), ...(yield* this.findDirectCandidates(start.pose))];
      if (candidates.length > 0)
        return yield* this.postProcess(
          candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best)),
        );
    }
    if (!(yield* canConnectAny(starts))) return 'start';
    for (const goal of this.query.goals) {
      if ((yield* this.findGoalCells(goal)).length > 0 || (yield* canConnectAny(yield* this.getGoalConnectors(goal))))
        return createGridNoPathResult(this.world, this.settings);
    }
    return 'goal';
  }

  explainBlocked(end: Endpoint, pose: PoseInput): Unsolved {
    return explainBlockedVehicleEndpoint(this.world, this.settings, end, pose);
  }

  private createStartConnectors(): EndpointConnector[] {
    return this.starts.map((pose) =>
      this.createConnector(pose === this.query.start ? this.snapToCell(pose) : pose, false),
    );
  }

  private createPoseTest(checker: ValidityChecker): (pose: Pose) => boolean {
    return ({ x, y, theta }) => {
      this.routeFinder.work.add(POSE_CHECK_WORK);
      return checker.isPoseFree(x, y, theta);
    };
  }

  /** Returns the query between two exact poses. The margin is reduced around those two only, not around other goals. */
  private createExactQuery(start: Pose, end: Pose): PlanarQuery {
    return { ...this.query, start, goals: [{ ...end, index: 0 }], goalTolerance: 0, headingTolerance: 0 };
  }

  private createConnector(pose: Pose, isGoal: boolean): EndpointConnector {
    const { grid, work } = this.routeFinder;
    const checker = this.postProcessor.createQueryChecker({ ...this.query, start: pose, goals: [] });
    return new EndpointConnector({ grid, work, checker, vehicleSettings: this.postProcessor }, pose, isGoal);
  }

  private hasMarginClearance({ x, y, theta }: Pose): boolean {
    return this.postProcessor.checker.isPoseFree(x, y, theta);
  }

  /** Without `exactEnds`, snaps an endpoint to the center of its cell, if that is free. */
  private snapToCell(pose: Pose): Pose {
    const { grid } = this.routeFinder;
    const cell = grid.getCell(pose);
    return this.settings.exactEnds || !grid.isFree(cell) ? pose : { ...grid.getCenter(cell), theta: pose.theta };
  }

  private *getGoalConnectors(goal: Goal): Steps<EndpointConnector[]> {
    if (!this.targets.has(goal)) {
      const { query, postProcessor } = this;
      const checker = postProcessor.createQueryChecker({ ...query, goals: [goal] });
      const free = sampleGoalRegion(goal, query, this.createPoseTest(checker));
      const sortedPoses = free.sort((a, b) => +this.hasMarginClearance(b) - +this.hasMarginClearance(a));
      const connectors = sortedPoses
        .slice(0, MAX_GOAL_POSES)
        .map((pose) =>
          this.createConnector(pose.x === goal.x && pose.y === goal.y ? this.snapToCell(pose) : pose, true),
        );
      this.targets.set(goal, connectors);
      yield this.routeFinder.work.take();
    }
    return this.targets.get(goal)!;
  }

  /** The free cells whose centres are within the tolerance of a goal. */
  private *findGoalCells(goal: Goal): Steps<number[]> {
    const { query } = this;
    const { grid, work } = this.routeFinder;
    if (query.goalTolerance === 0) return [];
    const anyHeading = { ...goal, theta: undefined };
    return (yield* findFreeCellsNear(grid, goal, query.goalTolerance, work)).filter((cell) =>
      satisfiesGoal(query, anyHeading, { ...grid.getCenter(cell), theta: 0 }),
    );
  }

  /** Returns a candidate for each goal reachable through `component`, or undefined if there is none. */
  private *findGridCandidates(component: number, start: EndpointConnector): Steps<RouteCandidate[] | undefined> {
    const candidates: RouteCandidate[] = [];
    for (const goal of this.query.goals) {
      const candidate = yield* this.findCandidateInComponent(component, start, goal);
      if (candidate) candidates.push(candidate);
    }
    return candidates.length > 0 ? candidates : undefined;
  }

  private *findCandidateInComponent(
    component: number,
    start: EndpointConnector,
    goal: Goal,
  ): Steps<RouteCandidate | undefined> {
    const { routeFinder } = this;
    const { grid } = routeFinder;
    const region = (yield* this.findGoalCells(goal)).filter((cell) => grid.components[cell] === component);
    if (region.length > 0) {
      const exit = yield* start.getConnection(component);
      if (exit === undefined) return undefined;
      const route = (yield* routeFinder.findPathToRegion(exit.cell, region, Infinity))!;
      const entry = { cell: route.lastCell, point: grid.getCenter(route.lastCell), segments: [] };
      return this.assembleCandidate(start.pose, exit, route, entry, goal);
    }
    for (const target of yield* this.getGoalConnectors(goal)) {
      if (!(yield* target.isNearComponent(component))) continue;
      const exit = yield* start.getConnection(component);
      if (exit === undefined) return undefined;
      const entry = yield* target.getConnection(component);
      if (entry === undefined) continue;
      const route = (yield* routeFinder.findPathToCell(exit.cell, entry.cell, Infinity))!;
      return this.assembleCandidate(start.pose, exit, route, entry, goal);
    }
    return undefined;
  }

  /** The added turns are all on free cells, so they are collision-free. */
  private assembleCandidate(
    start: Pose,
    exit: EndpointConnection,
    route: GridPath,
    entry: EndpointConnection,
    goal: Goal,
  ): RouteCandidate {
    const points = [exit.point, ...route.getCorners().slice(1, -1), entry.point];
    const lines = points.slice(1).map((point, index) => createLineSegment(points[index], point));
    const segments: Segment[] = [];
    const getLastPose = (): Pose => segments.at(-1)?.to ?? start;
    for (const segment of [...exit.segments, ...lines.filter(({ length }) => length > 0), ...entry.segments]) {
      segments.push(...createTurnInPlace(getLastPose(), segment.from), segment);
    }
    if (entry.segments.length === 0)
      segments.push(...createTurnInPlace(getLastPose(), this.alignWithGoal(getLastPose(), goal)));
    // A connection ends at one heading, but the goal may accept others.
    const last = segments.at(-1);
    if (last?.length === 0 && this.hasMarginClearance(last.to) && satisfiesGoal(this.query, goal, last.from))
      segments.pop();
    const { cost } = this.postProcessor;
    return {
      start,
      goal,
      segments,
      cost: cost.computeCost(exit.segments) + route.cost + cost.computeCost(entry.segments),
    };
  }

  private alignWithGoal({ x, y, theta }: Pose, goal: Goal): Pose {
    return { x, y, theta: wrapAngle(findNearestGoalHeading(theta, goal, this.query)) };
  }

  /** Single maneuvers to the goals. They need no free cell, so they also connect endpoints within one narrow aisle. */
  private *findDirectCandidates(start: Pose): Steps<RouteCandidate[]> {
    const { postProcessor } = this;
    const candidates: RouteCandidate[] = [];
    for (const goal of this.query.goals) {
      for (const { pose: end } of yield* this.getGoalConnectors(goal)) {
        const checker = postProcessor.createQueryChecker(this.createExactQuery(start, end));
        for (const segments of postProcessor.maneuvers.getCandidateMotions(start, end)) {
          if (checker.areSegmentsFree(segments))
            candidates.push({ start, goal, segments, cost: postProcessor.cost.computeCost(segments) });
        }
        yield this.routeFinder.work.take() + MANEUVER_WORK;
      }
    }
    return candidates;
  }

  private *postProcess({ start, goal, segments }: RouteCandidate): Steps<PlanResult> {
    const { query, postProcessor } = this;
    const { route } = this.routeFinder;
    // The endpoints are already connected.
    const options = { smooth: this.settings.smooth, exactEnds: false };
    const rawPath = Path.fromSegments(start, segments);
    // An endpoint within the margin is fixed, since the path's reduced clearance there is specific to that endpoint.
    const mayMoveEnd = this.hasMarginClearance(rawPath.end);
    const context = mayMoveEnd ? { ...query, start, goals: [] } : this.createExactQuery(start, rawPath.end);
    const path = yield* postProcessor.postProcess(rawPath, context, context.goals[0] ?? goal, options);
    route.timer.endPhase('refineMs');
    return createSolvedResult(query, path, path.start, path.end, goal, route.expanded);
  }
}

function* canConnectAny(connectors: readonly EndpointConnector[]): Steps<boolean> {
  for (const connector of connectors) if (yield* connector.canConnect()) return true;
  return false;
}
