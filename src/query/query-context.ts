// State shared by the searches of a composite query.
import { catchTimeout, type Steps } from '../core/steps.js';
import { WorkCounter } from '../core/work-counter.js';
import type { Guarantee } from '../core/guarantee.js';
import { Path } from '../core/path.js';
import type { PlanOptions } from '../core/planner.js';
import type { PlanResult, Solved } from '../core/result.js';
import { canContinue } from '../postprocessing/moving-start.js';
import { estimateSweepWork, type PostProcessingContext } from '../postprocessing/context.js';
import { computePointDistance, wrapAngle, type Point, type Pose, type PoseInput } from '../geometry/pose.js';
import { sumSegmentLengths, type Segment } from '../geometry/segment.js';
import { computeMarginRelaxationRange } from '../robot/robot-model.js';
import {
  parseQuery,
  createSolvedResult,
  type Goal,
  type PlanarQuery,
  type StartMotion,
} from '../state-space/endpoints/query.js';
import { createSceneChecker } from '../collision/checker.js';
import { createFootprintMarginChecker } from '../collision/footprint-margin.js';
import { relaxMarginAtEndpoints } from '../collision/endpoint-margin.js';
import { getCollisionScene, type CollisionScene } from '../collision/collision-scene.js';
import { combineCheckers, type ValidityChecker } from '../collision/validity-checker.js';
import { createExtraObstacleWorld } from '../world/extra-obstacles.js';
import type { MotionLimits } from '../robot/motion-limits.js';
import type { Robot } from '../robot/robot.js';
import { getMotionLimits } from '../robot/vehicle.js';
import type { WorldPlanner } from '../world/world-planner.js';
import type { Obstacle } from '../world/world.js';
import type { MarginFallback } from './margin-fallback.js';
import { getLegEnd, flattenLegs, type Leg } from './segment-list.js';
import { getQueryRobot, type QueryRobot } from './query-robot.js';

export interface QueryOptions extends PlanOptions {
  readonly obstacles?: readonly Obstacle[];
}

export interface QueryPlanner extends WorldPlanner {
  /** Answers a query with one search at the planner's own margin. */
  planDirect(start: PoseInput, goal: Goals, options: QueryOptions): Steps<PlanResult>;
  readonly marginFallback?: MarginFallback<QueryPlanner>;
  /** Poses that `plan` reaches from `start`, the nearest to `goal` first. A planner that builds nothing has none. */
  iterateReachablePoses?(start: PoseInput, goal: Point, options: PlanOptions): Iterable<PoseInput>;
}

export type Goals = PoseInput | readonly PoseInput[];

/** A direct query that grows a roadmap until it is solved, for at most `timeRatio` of the remaining time. */
export type GrowFunction = (
  start: PoseInput,
  goal: Goals,
  options: QueryOptions,
  timeRatio: number,
) => Steps<PlanResult>;

/** Options for a search to an exact pose. */
export const NO_TOLERANCE = { goalTolerance: 0, headingTolerance: 0, goalHeading: 'exact' } as const;

export const AT_REST: StartMotion = { speed: 0, curvature: 0 };

/** The fixed cost of a direct query, which a short search does not yield. */
const WORK_PER_SUBQUERY = 50;

export class QueryContext {
  readonly queryRobot: QueryRobot;
  readonly query: PlanarQuery;
  readonly smooth: boolean;
  readonly exactEnds: boolean;
  /** The collision scene of the query's extra obstacles. */
  readonly extraScene: CollisionScene | undefined;
  /** About the robot's half width, and the length of one of its turns. */
  readonly size: number;
  readonly turnLength: number;
  /** Smaller distances count as zero. */
  readonly distanceEpsilon: number;
  readonly limits: MotionLimits | undefined;
  /** Total over all searches so far. */
  expanded = 0;

  /** `options` are those of a direct query. */
  constructor(
    readonly planner: QueryPlanner,
    readonly start: PoseInput,
    readonly goal: Goals,
    readonly options: QueryOptions,
    readonly grow?: GrowFunction,
    /** Counts the work outside the planner's searches. */
    readonly workCounter = new WorkCounter(),
  ) {
    const { world, postProcessor, hasHeadings, smooth, exactEnds } = (this.queryRobot = getQueryRobot(planner));
    const { obstacles, ...directOptions } = options;
    const query = parseQuery(start, goal, directOptions, hasHeadings);
    this.query = { ...query, motion: postProcessor.resolveStartMotion(query.motion) };
    this.smooth = options.smooth ?? smooth;
    // Only grid and lattice planners can disable `exactEnds`.
    this.exactEnds = this.queryRobot.snap.distance === 0 || (options.exactEnds ?? exactEnds);
    this.extraScene = obstacles?.length ? getCollisionScene(createExtraObstacleWorld(world, obstacles)) : undefined;
    this.size = postProcessor.cost.poseCost.scale;
    this.turnLength = Math.max(postProcessor.model.kinematics.turningRadius, 2 * this.size);
    this.distanceEpsilon = postProcessor.checker.scene.margin / 2;
    this.limits = getMotionLimits(postProcessor.model.limits);
  }

  /** Whether an unsolvable search may take long, as for a tree planner or a growing roadmap. */
  get isSlowToFail(): boolean {
    return this.planner.iterateReachablePoses === undefined || this.grow !== undefined;
  }

  /** The same query from another start. */
  cloneWithStart(start: PoseInput): QueryContext {
    return new QueryContext(this.planner, start, this.goal, this.options, this.grow, this.workCounter);
  }

  /** Compares within rounding error, ignoring headings if the planner does. */
  isSamePose(a: Pose, b: Pose): boolean {
    const turn = this.queryRobot.hasHeadings ? wrapAngle(a.theta - b.theta) : 0;
    return computePointDistance(a, b) <= this.distanceEpsilon && Math.abs(turn) <= 1e-9;
  }

  /** Runs a direct query. */
  *planDirect(start: PoseInput, goal: Goals, overrides: PlanOptions = {}): Steps<PlanResult> {
    this.workCounter.add(WORK_PER_SUBQUERY);
    const result = yield* this.planner.planDirect(start, goal, { ...this.options, ...overrides });
    if (result.status === 'solved') this.expanded += result.expanded;
    return result;
  }

  /** Like `planDirect`, but a growable roadmap grows for `timeRatio` of the remaining time before failing. */
  *planWithGrowth(start: PoseInput, goal: Goals, overrides: PlanOptions, timeRatio: number): Steps<PlanResult> {
    const result = yield* this.planDirect(start, goal, overrides);
    if (result.status !== 'no-path' || this.grow === undefined || timeRatio === 0) return result;
    const growth = this.grow(start, goal, { ...this.options, ...overrides }, timeRatio);
    return timeRatio < 1 ? ((yield* catchTimeout(growth)) ?? result) : yield* growth;
  }

  /** Returns a checker for `robot` against the world and the extra obstacles. */
  createShapeChecker(
    robot: Robot,
    margin: number,
    wrapChecker = (checker: ValidityChecker): ValidityChecker => checker,
  ): ValidityChecker {
    const worldChecker = wrapChecker(createSceneChecker(this.queryRobot.postProcessor.checker.scene, robot, margin));
    return this.extraScene
      ? combineCheckers(worldChecker, wrapChecker(createSceneChecker(this.extraScene, robot, margin)))
      : worldChecker;
  }

  /** Returns the robot's checker, with the margin reduced around `start` and `end` if given. */
  createEndpointChecker(start?: Pose, end?: Pose): ValidityChecker {
    const { postProcessor, hasHeadings } = this.queryRobot;
    const { shape: robot, marginExitRadius } = postProcessor.model;
    const { margin } = postProcessor.objective;
    const range = computeMarginRelaxationRange(robot, marginExitRadius, margin);
    const endpoints = [start, end].flatMap((pose, index) => (pose ? [{ ...pose, isStart: index === 0 }] : []));
    return this.createShapeChecker(robot, margin, (full) => {
      const yielding = relaxMarginAtEndpoints(full, margin, endpoints, range);
      if (hasHeadings || yielding === full) return yielding;
      return createFootprintMarginChecker(yielding, this.planner.robot, margin, endpoints, range);
    });
  }

  /** Returns the post-processing context for a leg with a fixed end pose. */
  createLegContext(start: Pose, end: Pose, motion = AT_REST): PostProcessingContext {
    const goal = { ...end, index: 0 };
    const query = { ...this.query, start, motion, goals: [], goalTolerance: 0, headingTolerance: 0 };
    return {
      ...this.queryRobot.postProcessor.createContext(query, goal, this.extraScene, this.workCounter),
      checker: this.createEndpointChecker(start, end),
    };
  }

  /** Returns the cost of a path from the start in the current world. */
  computeCost(segments: readonly Segment[], { curvature, speed } = this.query.motion): number {
    const { postProcessor, computePlannerCost } = this.queryRobot;
    this.workCounter.add(estimateSweepWork(postProcessor.cost, segments));
    if (computePlannerCost) return computePlannerCost(segments);
    const cost = this.extraScene ? postProcessor.getCostWithScene(this.extraScene) : postProcessor.cost;
    return cost.computeCost(segments) + cost.computeCurvatureJumpCost(segments, curvature, speed === 0);
  }

  /** Whether `segments` are feasible given the start motion. */
  canFollow(segments: readonly Segment[]): boolean {
    const { motion } = this.query;
    return motion.speed === 0 || canContinue(segments, motion, this.limits!);
  }

  get brakingDistance(): number {
    const { limits } = this;
    return limits ? this.query.motion.speed ** 2 / 2 / (limits.maxBraking ?? limits.maxAcceleration) : 0;
  }

  /** Builds the result from legs that meet at the `via` waypoints. */
  createResult(legs: readonly Leg[], goal: Goal, guarantee: Guarantee, cost?: number): Solved {
    const segments = flattenLegs(legs);
    const path = Path.fromSegments(legs[0].start, segments, cost ?? this.computeCost(segments));
    const result = {
      ...createSolvedResult(this.query, path, path.start, getLegEnd(legs.at(-1)!), goal, this.expanded),
      guarantee,
    };
    if (legs.length === 1) return result;
    let arcLength = 0;
    const passed = legs
      .slice(0, -1)
      .map((leg) => Math.min(path.length, (arcLength += sumSegmentLengths(leg.segments))));
    return { ...result, viaDistances: passed };
  }
}

export function createNoGuarantee(reason: string): Guarantee {
  return { kind: 'none', against: `any other path: ${reason}` };
}
