// The post-processor and path costs that composite queries derive from a planner's robot model and objective.
import type { PlanOptions } from '../core/planner.js';
import type { Offset } from '../core/result.js';
import { applyLinearInflation } from '../cost/objective-cost.js';
import { createLengthCost } from '../cost/cost-model.js';
import { countCusps } from '../cost/driving-cost.js';
import { PostProcessor } from '../postprocessing/post-processor.js';
import type { Segment } from '../geometry/segment.js';
import type { KinematicConstraints } from '../trajectory/drivability.js';
import { computeCircumscribedRadius } from '../robot/robot.js';
import type { WorldPlanner } from '../world/world-planner.js';
import type { PlanarWorld } from '../world/world.js';

/** The cells that a grid or lattice planner searches. */
export interface SearchResolution {
  readonly resolution: number;
  /** Absent if states have no heading. */
  readonly headingCount?: number;
  /** The search's cost of a motion, without pose costs or cusps. Default: its length. */
  readonly computeMotionCost?: (segments: readonly Segment[]) => number;
}

export interface PlannerWithResolution extends WorldPlanner {
  /** Absent if the planner searches continuous states. */
  getSearchResolution?(): SearchResolution;
}

export interface QueryRobot {
  readonly world: PlanarWorld;
  /**
   * Shapes the motions that a composite query adds. It is an approximation for a planner that has no post-processor.
   */
  readonly postProcessor: PostProcessor;
  readonly rules: KinematicConstraints;
  readonly hasHeadings: boolean;
  /** The planner's defaults. */
  readonly smooth: boolean;
  readonly exactEnds: boolean;
  /** Maximum offset from a pose to its discrete state when endpoints are not exact. */
  readonly snap: Offset;
  /** The planner's cost function, if it differs from the post-processor's. */
  readonly computePlannerCost?: (segments: readonly Segment[]) => number;
}

const queryRobots = new WeakMap<WorldPlanner, QueryRobot>();

export function getQueryRobot(planner: PlannerWithResolution): QueryRobot {
  let queryRobot = queryRobots.get(planner);
  if (queryRobot === undefined) queryRobots.set(planner, (queryRobot = createQueryRobot(planner)));
  return queryRobot;
}

function createQueryRobot(planner: PlannerWithResolution): QueryRobot {
  const { objective } = planner;
  const { shape, kinematics, hasHeadings, minTurningRadius } = planner.model;
  const { smooth = true, exactEnds = true } = planner.options as PlanOptions;
  const world = planner.builtFor ?? planner.world;
  const {
    resolution = 0,
    headingCount = Infinity,
    computeMotionCost = createLengthCost(objective.rotationWeight).computeCost,
  } = planner.getSearchResolution?.() ?? {};
  const snap = { distance: resolution * Math.SQRT1_2, heading: (1.25 * Math.PI) / headingCount };
  const rules = { ...kinematics, turningRadius: minTurningRadius };
  const common = { world, hasHeadings, smooth, exactEnds, snap, rules };
  const model = hasHeadings
    ? planner.model
    : { ...planner.model, shape: { radius: computeCircumscribedRadius(shape) } };
  if (objective.isPostProcessed) return { ...common, postProcessor: new PostProcessor(world, { model, objective }) };

  // This planner does not penalize stops or turns, but added motions should still minimize both.
  const cuspCost = objective.cuspCost || 2 * kinematics.turningRadius;
  const steeringCost = Math.max(objective.steeringCost, 1.05);
  const postProcessor = new PostProcessor(world, { model, objective: { ...objective, cuspCost, steeringCost } });
  const poseWeightedCost =
    objective.inflationProfile === 'linear'
      ? applyLinearInflation(postProcessor.cost, postProcessor.checker.scene, postProcessor, resolution)
      : postProcessor.cost;
  const { computeCost } = poseWeightedCost.wrapCostModel({
    computeCost: computeMotionCost,
    computeLowerBound: computeMotionCost,
    dependsOnPose: false,
  });
  return {
    ...common,
    postProcessor,
    computePlannerCost: (segments) => computeCost(segments) + objective.cuspCost * countCusps(segments),
  };
}
