// The costs, maneuvers and validity checks of one vehicle in one world, and the post-processing of its paths.
import type { Steps } from '../core/steps.js';
import { WorkCounter } from '../core/work-counter.js';
import { RoadspanError } from '../core/errors.js';
import { validateFinite } from '../core/options.js';
import { Path } from '../core/path.js';
import type { Solved } from '../core/result.js';
import { DrivingCost } from '../cost/driving-cost.js';
import { computeMarginRelaxationRange, type RobotModel } from '../robot/robot-model.js';
import type { Objective } from '../robot/objective.js';
import type { RobotSettings } from '../robot/driving-options.js';
import { createObjectiveCost } from '../cost/objective-cost.js';
import { isSamePosition } from '../geometry/continuity.js';
import { wrapAngle, type Pose } from '../geometry/pose.js';
import { slideSegment, type Segment } from '../geometry/segment.js';
import { insertCornerTurns } from '../trajectory/stops.js';
import { SPEED_TOLERANCE_RATIO } from '../trajectory/timing/subpaths.js';
import {
  satisfiesGoal,
  findNearestGoal,
  createSolvedResult,
  type Goal,
  type PlanarQuery,
  type StartMotion,
} from '../state-space/endpoints/query.js';
import { Maneuvers } from '../state-space/steering/maneuvers.js';
import { createSceneChecker, createChecker } from '../collision/checker.js';
import { relaxMarginAtEndpoints } from '../collision/endpoint-margin.js';
import type { CollisionScene } from '../collision/collision-scene.js';
import { combineCheckers, type ValidityChecker } from '../collision/validity-checker.js';
import { getMotionLimits } from '../robot/vehicle.js';
import type { PlanarWorld } from '../world/world.js';
import { CandidatePath } from './candidate-path.js';
import { improvePath } from './improve-path.js';
import { connectEndpoints } from './endpoint-connection.js';
import { adaptToStartMotion } from './moving-start.js';
import { postProcessWithSpeedZones } from './speed-zones.js';
import type { PostProcessingContext } from './context.js';

/** Headings sampled at a goal with free heading, to find the clearance achievable there. */
const GOAL_HEADINGS = 16;

export interface PostProcessOptions {
  /** Whether to improve the path. Default true. */
  readonly smooth?: boolean;
  /** Whether to connect the path to the exact endpoints. Default true. */
  readonly exactEnds?: boolean;
  /** The collision scene of a query's extra obstacles. */
  readonly extraScene?: CollisionScene;
}

export class PostProcessor {
  readonly model: RobotModel;
  readonly objective: Objective;
  readonly cost: DrivingCost;
  readonly maneuvers: Maneuvers;
  /** Enforces the full margin. */
  readonly checker: ValidityChecker;
  private readonly costsByScene = new WeakMap<CollisionScene, DrivingCost>();

  constructor(world: PlanarWorld, { model, objective }: RobotSettings) {
    this.model = model;
    this.objective = objective;
    this.checker = createChecker(world, model.shape, objective.margin);
    this.maneuvers = new Maneuvers(model.kinematics);
    this.cost = createObjectiveCost(world, this.checker.scene, { model, objective });
  }

  /** Returns the validity checker for `query` in `scene`. The margin is reduced around endpoints that violate it. */
  createQueryChecker(query: PlanarQuery, scene = this.checker.scene): ValidityChecker {
    const { shape: robot, marginExitRadius } = this.model;
    const { margin } = this.objective;
    const full = scene === this.checker.scene ? this.checker : createSceneChecker(scene, robot, margin);
    if (margin === 0) return full;
    const goals = query.goals.flatMap(({ x, y, theta }) => {
      const headings = Array.from({ length: GOAL_HEADINGS }, (_, step) => (2 * Math.PI * step) / GOAL_HEADINGS);
      const poses = (theta === undefined ? headings : [theta]).map((each) => ({ x, y, theta: each }));
      if (poses.some((pose) => full.isPoseFree(x, y, pose.theta))) return [];
      // Pick the valid heading with the most clearance.
      for (const ratio of [0.75, 0.5, 0.25]) {
        const clearPose = poses.find((pose) =>
          createSceneChecker(scene, robot, ratio * margin).isPoseFree(x, y, pose.theta),
        );
        if (clearPose) return [clearPose];
      }
      return poses;
    });
    return relaxMarginAtEndpoints(
      full,
      margin,
      [query.start, ...goals],
      computeMarginRelaxationRange(robot, marginExitRadius, margin),
    );
  }

  /**
   * Connects `inputPath`, a collision-free path from near the start to near `goal`, to the exact endpoints where
   * possible, and then only lowers its cost. After a timeout, returns the connected path as it stands.
   */
  *postProcess(inputPath: Path, query: PlanarQuery, goal: Goal, options: PostProcessOptions = {}): Steps<Path> {
    const { smooth = true, exactEnds = true } = options;
    query = { ...query, motion: this.resolveStartMotion(query.motion) };
    const context = this.createContext(query, goal, options.extraScene);
    const { workCounter } = context;
    yield* workCounter.flush();
    const segments = insertCornerTurns(inputPath.segments);
    let candidate = new CandidatePath(
      context,
      segments.length > 0 ? segments : [slideSegment(inputPath.start, inputPath.start)],
    );
    if (exactEnds) candidate = yield* connectEndpoints(candidate, query, goal);
    const [start, end] = [candidate.start.pose, candidate.end.pose];
    if (this.objective.margin > 0)
      candidate = new CandidatePath(
        this.createEndpointContext(start, end, query, goal, options.extraScene, workCounter),
        candidate,
      );
    const limits = getMotionLimits(this.model.limits);
    const { speed, curvature } = query.motion;
    const all =
      speed !== 0 && limits
        ? yield* adaptToStartMotion(candidate, query.motion, limits, smooth)
        : (smooth ? yield* improvePath(candidate) : candidate).segments;
    yield* workCounter.flush();
    const motions = all.filter(({ length, rotation }) => length > 0 || rotation !== 0);
    const cost =
      context.cost.computeCost(motions) + context.cost.computeCurvatureJumpCost(motions, curvature, speed === 0);
    return Path.fromSegments(start, snapEndpoints(motions, start, end), cost);
  }

  /** Post-processes the path of `result`, whose planner may have ignored headings. It keeps a detour round a speed zone. */
  postProcessResult(result: Solved, query: PlanarQuery, options: PostProcessOptions = {}): Steps<Solved> {
    const { speedZoneCost } = this.cost.poseCost.settings;
    const postProcessOnce = (input: Solved): Steps<Solved> => this.replaceResultPath(input, query, options);
    return speedZoneCost && options.smooth !== false
      ? postProcessWithSpeedZones(result, speedZoneCost, postProcessOnce)
      : postProcessOnce(result);
  }

  private *replaceResultPath(result: Solved, query: PlanarQuery, options: PostProcessOptions): Steps<Solved> {
    const matchingGoals = query.goals.filter(({ index }) => index === result.goalIndex);
    const goal = findNearestGoal(matchingGoals, result.path.end);
    const path = yield* this.postProcess(result.path, query, goal, options);
    return { ...result, ...createSolvedResult(query, path, path.start, path.end, goal, result.expanded) };
  }

  /** Validates the start motion and clamps its curvature, since a measured value may slightly exceed full lock. */
  resolveStartMotion({ speed, curvature }: StartMotion): StartMotion {
    const { limits, kinematics } = this.model;
    if (limits === undefined) return { speed: 0, curvature: 0 };
    validateFinite(speed, 'start.speed');
    validateFinite(curvature, 'start.curvature');
    if (speed !== 0 && getMotionLimits(limits) === undefined) {
      throw new RoadspanError(
        'invalid-argument',
        'to start at a `speed`, `vehicle` needs "maxSpeed" and "maxAcceleration"',
      );
    }
    if (speed < 0 && !kinematics.reverses) {
      throw new RoadspanError('invalid-argument', '`start.speed` is negative, but "reverse" is not true in `vehicle`');
    }
    const maxCurvature = kinematics.turnsInPlace ? Infinity : 1 / kinematics.turningRadius;
    const isMoving = Math.abs(speed) > SPEED_TOLERANCE_RATIO * (limits.maxSpeed ?? 0);
    return { speed: isMoving ? speed : 0, curvature: Math.max(-maxCurvature, Math.min(maxCurvature, curvature)) };
  }

  /** Reduces the margin only around the path's actual endpoints. An end pose that violates the margin is fixed. */
  private createEndpointContext(
    start: Pose,
    end: Pose,
    query: PlanarQuery,
    goal: Goal,
    extraScene: CollisionScene | undefined,
    workCounter: WorkCounter,
  ): PostProcessingContext {
    const robot = this.model.shape;
    const { margin } = this.objective;
    const checkers = extraScene ? [this.checker, createSceneChecker(extraScene, robot, margin)] : [this.checker];
    if (checkers.every((checker) => checker.isPoseFree(end.x, end.y, end.theta)))
      return this.createContext({ ...query, start, goals: [] }, goal, extraScene, workCounter);
    const exact = { ...end, index: goal.index };
    return this.createContext(
      { ...query, start, goals: [exact], goalTolerance: 0, headingTolerance: 0 },
      exact,
      extraScene,
      workCounter,
    );
  }

  /**
   * Returns the costs, checker and maneuvers of one query. A search that uses them yields valid input for
   * post-processing.
   */
  createContext(
    query: PlanarQuery,
    goal: Goal,
    extraScene: CollisionScene | undefined,
    workCounter = new WorkCounter(),
  ): PostProcessingContext {
    const { maneuvers } = this;
    const { weights } = this.cost;
    const worldChecker = this.createQueryChecker(query);
    const checker = extraScene
      ? combineCheckers(worldChecker, this.createQueryChecker(query, extraScene))
      : worldChecker;
    const hasGoalRegion = query.goalTolerance > 0 || query.headingTolerance > 0 || goal.theta === undefined;
    const isEnd = (pose: Pose): boolean =>
      satisfiesGoal(query, goal, pose) && checker.isPoseFree(pose.x, pose.y, pose.theta);
    return {
      cost: extraScene ? this.getCostWithScene(extraScene) : this.cost,
      steeringState: weights.steeringWeight
        ? { curvature: query.motion.curvature, atRest: query.motion.speed === 0 }
        : undefined,
      startGear: Math.sign(query.motion.speed),
      maneuvers,
      checker,
      findAlternativeEnds: (from) => (hasGoalRegion ? maneuvers.getApproachPoses(from, goal, query).filter(isEnd) : []),
      anyEndHeading: goal.theta === undefined,
      workCounter,
    };
  }

  /** Returns the cached cost model that includes `extraScene`. */
  getCostWithScene(extraScene: CollisionScene): DrivingCost {
    let cost = this.costsByScene.get(extraScene);
    if (cost === undefined) {
      this.costsByScene.set(
        extraScene,
        (cost = new DrivingCost(this.cost.weights, this.cost.poseCost.addScene(extraScene))),
      );
    }
    return cost;
  }
}

/** Restores endpoints that rounding changed in the last digit, or wrapped from π to −π. */
function snapEndpoints(segments: Segment[], start: Pose, end: Pose): Segment[] {
  const isSamePose = (a: Pose, b: Pose): boolean =>
    isSamePosition(a, b, 0) && Math.abs(wrapAngle(a.theta - b.theta)) < 1e-12;
  return segments.map((segment, index) => ({
    ...segment,
    ...(index === 0 && isSamePose(segment.from, start) && { from: start }),
    ...(index === segments.length - 1 && isSamePose(segment.to, end) && { to: end }),
  }));
}
