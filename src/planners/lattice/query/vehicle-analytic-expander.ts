// Analytic expansions from lattice states to the exact goal, evaluated with the vehicle's cost model.
import type { WorkCounter } from '../../../core/work-counter.js';
import type { CostModel } from '../../../cost/cost-model.js';
import type { PostProcessor } from '../../../postprocessing/post-processor.js';
import type { Pose } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import { findNearestGoal, type Goal, type PlanarQuery } from '../../../state-space/endpoints/query.js';
import { getExactEndPose } from '../../../state-space/endpoints/tolerances.js';
import { listGears } from '../build/gears.js';
import type { Lattice } from '../lattice.js';
import type { AnalyticExpander } from '../search/analytic-expansion.js';
import { WORK_PER_MOTION, type EndpointCheckerFactory, type GoalLink } from './endpoint-links.js';
import type { QueryDependencies } from './query-dependencies.js';

/** Maximum goal distance of an analytic expansion: `radii` turning radii plus `cells` cells. */
const EXPANSION_RANGE = { radii: 6, cells: 8 };

/** Use one instance per query. */
export class VehicleAnalyticExpander implements AnalyticExpander {
  readonly range: number;
  private readonly lattice: Lattice;
  private readonly postProcessor: PostProcessor;
  private readonly cost: CostModel;

  constructor(
    dependencies: QueryDependencies,
    private readonly getEndpointChecker: EndpointCheckerFactory,
    private readonly query: PlanarQuery,
    private readonly work: WorkCounter,
  ) {
    const lattice = (this.lattice = dependencies.lattice);
    const postProcessor = (this.postProcessor = dependencies.getPostProcessor());
    this.cost = dependencies.extraObstacles
      ? postProcessor.createContext(query, query.goals[0], dependencies.extraObstacles.scene).cost
      : postProcessor.cost;
    this.range =
      (EXPANSION_RANGE.radii * postProcessor.model.kinematics.turningRadius) / lattice.resolution +
      EXPANSION_RANGE.cells;
  }

  connectToGoal(state: number, limit: number): { goalLink: GoalLink; cost: number } | undefined {
    const { lattice, postProcessor, query } = this;
    const { resolution, layout } = lattice;
    this.work.add(WORK_PER_MOTION);
    const from = lattice.getPose(state);
    const goal: Goal = findNearestGoal(query.goals, from);
    const pose: Pose = getExactEndPose(query, goal, from);
    const checker = this.getEndpointChecker(pose);
    if (!checker.isPoseFree(pose.x, pose.y, pose.theta)) return undefined;
    const getGearChangeCost = (segments: readonly Segment[]): number =>
      lattice.getStateInGear(state, listGears(segments)[0] ?? 0) === state ? 0 : (layout.cuspCost ?? 0);
    const sortedMotions = postProcessor.maneuvers
      .getCandidateMotions(from, pose)
      .map((segments) => ({
        segments,
        least: getGearChangeCost(segments) + postProcessor.cost.computeLowerBound(segments),
      }))
      .sort((a, b) => a.least - b.least);
    // Try only the cheapest motion: a costlier one is a detour that further search is likely to avoid.
    const [{ segments, least: minCost } = { segments: [], least: Infinity }] = sortedMotions;
    if (minCost >= limit * resolution || !checker.areSegmentsFree(segments)) return undefined;
    const cost = (getGearChangeCost(segments) + this.cost.computeCost(segments)) / resolution;
    return cost < limit ? { goalLink: { state, pose, segments, goal }, cost } : undefined;
  }
}
