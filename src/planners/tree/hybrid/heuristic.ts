// The Hybrid A* heuristic: the obstacle heuristic, plus the vehicle's turning costs.
import type { Disc } from '../../../cost/body-discs.js';
import type { PostProcessingContext } from '../../../postprocessing/context.js';
import { DubinsSolver } from '../../../geometry/dubins.js';
import { computeNorm, type Pose } from '../../../geometry/pose.js';
import { ReedsSheppSolver } from '../../../geometry/reeds-shepp.js';
import type { Direction } from '../../../geometry/segment.js';
import { UNKNOWN_COST, type ObstacleHeuristic } from '../../../search/obstacle-heuristic.js';

/** In turning radii: beyond this distance, the endpoint's heading has little effect on the next move. */
const CURVE_HEURISTIC_RANGE = 8;

/** `gear` is that of the move to the pose, or 0. Returns `UNKNOWN_COST` if the query must yield first. */
export type Heuristic = (pose: Pose, gear: number) => number;

/**
 * The heuristic toward the goal, or toward the start if `searchDirection` is −1. `exactPose` is that endpoint's pose,
 * if it is unique. Not admissible.
 */
export function createHeuristic(
  context: PostProcessingContext,
  obstacleHeuristic: ObstacleHeuristic,
  inscribedDisc: Disc,
  searchDirection: Direction,
  exactPose?: Pose,
): Heuristic {
  const { turningRadius, reverses, turnsInPlace } = context.maneuvers.kinematics;
  const { turnWeight, reverseCost, cuspCost } = context.cost.weights;
  const costPerRadian = turnsInPlace ? turnWeight : computeNorm(turningRadius, turnWeight);
  const curves = reverses ? new ReedsSheppSolver() : new DubinsSolver();
  return (pose, gear) => {
    const cos = Math.cos(pose.theta);
    const sin = Math.sin(pose.theta);
    const obstacleCost = obstacleHeuristic.getCost(
      pose.x + cos * inscribedDisc.x - sin * inscribedDisc.y,
      pose.y + sin * inscribedDisc.x + cos * inscribedDisc.y,
    );
    if (obstacleCost === Infinity || obstacleCost === UNKNOWN_COST) return obstacleCost;
    const { descentX, descentY } = obstacleHeuristic;
    const lateral = Math.abs(cos * descentY - sin * descentX);
    const headingError =
      obstacleCost === 0 ? 0 : Math.atan2(lateral, searchDirection * (cos * descentX + sin * descentY));
    // Turning toward the descent direction also makes progress.
    const turnProgress = obstacleCost === 0 ? 0 : lateral / (computeNorm(descentX, descentY) || 1);
    let cost = obstacleCost + costPerRadian * (headingError - turnProgress) + (gear < 0 ? cuspCost : 0);
    if (reverses) {
      const turn = obstacleCost === 0 ? 0 : costPerRadian * (Math.PI - headingError - turnProgress);
      cost = Math.min(cost, reverseCost * (obstacleCost + turn) + (gear > 0 ? cuspCost : 0));
    }
    if (exactPose === undefined || turnsInPlace || obstacleCost > CURVE_HEURISTIC_RANGE * turningRadius) return cost;
    const curve =
      searchDirection > 0
        ? curves.computeLength(pose, exactPose, turningRadius)
        : curves.computeLength(exactPose, pose, turningRadius);
    return Math.max(cost, curve);
  };
}
