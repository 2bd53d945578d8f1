// The parameters of the optimization objective, and their defaults. The code in src/cost evaluates it.
import { RoadspanError } from '../core/errors.js';
import { computeNorm } from '../geometry/pose.js';
import type { PlanarWorld } from '../world/world.js';
import { computeNominalRadius, type RobotModel } from './robot-model.js';
import { computeCircumscribedRadius, computeHalfWidth, type Robot } from './robot.js';
import { getMinMargin, type CostOptions } from './vehicle.js';

type CostWeights = Required<Omit<CostOptions, 'minMargin'>>;

/** How a planner evaluates the weights. It follows from the planner's family and the kind of robot input. */
interface ObjectiveForm {
  /**
   * How the penalty rises across the inflation band. A `linear` one is combined with the map's cost by maximum. A
   * `quadratic` one is added to it, and rises steeply near contact.
   */
  readonly inflationProfile: 'linear' | 'quadratic';
  /** Whether the post-processor minimizes this objective and gives a path's cost. Otherwise the search gives it. */
  readonly isPostProcessed: boolean;
  /** World units that one radian of turning counts for, in `se2`. */
  readonly rotationWeight?: number;
}

/** Plain data with all defaults resolved. */
export interface Objective extends CostWeights, ObjectiveForm {
  /** Present only if it is less than `margin`. */
  readonly minMargin?: number;
}

/** The weights at which cost equals length. */
const NEUTRAL_WEIGHTS: CostWeights = {
  reverseCost: 1,
  cuspCost: 0,
  steeringCost: 1,
  inflation: 0,
  cellCosts: false,
  margin: 0,
};

/** The cost options that always have a resolved value. */
export const COST_NAMES = Object.keys(NEUTRAL_WEIGHTS) as (keyof CostWeights)[];

/** The default margin in metres, and its bounds as ratios of the width. A wider one costs a car extra cusps to park. */
const DEFAULT_MARGIN = 0.1;
const MIN_MARGIN_RATIO = 0.05;
const MAX_MARGIN_RATIO = 0.15;

/** Creates the objective that has the weights in `options`. An omitted weight adds no cost. */
export function createObjective(options: CostOptions, form: ObjectiveForm): Objective {
  const { minMargin } = options;
  return { ...mergeWeights([options, NEUTRAL_WEIGHTS]), ...(minMargin !== undefined && { minMargin }), ...form };
}

/**
 * Like `createObjective`, for a user's options with no `vehicle`.
 * @throws RoadspanError if `options` has `minMargin`.
 */
export function resolveObjective(options: CostOptions, form: ObjectiveForm): Objective {
  if (options.minMargin !== undefined) throw new RoadspanError('invalid-argument', '`minMargin` needs a `vehicle`');
  return createObjective(options, form);
}

/** Returns a vehicle's weights: those in `options`, else the vehicle's own, else defaults scaled to `model`. */
export function resolveVehicleWeights(world: PlanarWorld, model: RobotModel, options: CostOptions): CostOptions {
  const { vehicle, kinematics } = model;
  if (!kinematics.reverses && options.reverseCost !== undefined) {
    throw new RoadspanError(
      'invalid-argument',
      '`reverseCost` has no effect, since "reverse" is not true in `vehicle`',
    );
  }
  const weights = mergeWeights([options, vehicle, computeDefaultWeights(world, model)]);
  const minMargin = getMinMargin({ ...options, vehicle });
  return minMargin < weights.margin ? { ...weights, minMargin } : { ...weights, margin: minMargin };
}

/** Returns the margin of a vehicle that has this shape and no `margin` of its own. */
export function computeDefaultMargin(shape: Robot): number {
  const width = 2 * computeHalfWidth(shape);
  return Math.min(Math.max(DEFAULT_MARGIN, MIN_MARGIN_RATIO * width), MAX_MARGIN_RATIO * width);
}

/** Takes each weight from the first of `sources` that defines it. */
function mergeWeights(sources: readonly [...(CostOptions | undefined)[], CostWeights]): CostWeights {
  return Object.fromEntries(
    COST_NAMES.map((name) => [name, sources.find((source) => source?.[name] !== undefined)![name]]),
  ) as CostWeights;
}

/** docs/internals/costs.md gives the reasons for these defaults. */
function computeDefaultWeights(world: PlanarWorld, { shape, kinematics, limits = {} }: RobotModel): CostWeights {
  const { turningRadius } = kinematics;
  const halfWidth = computeNominalRadius(world, computeHalfWidth(shape));
  const { maxSpeed = 0, maxAcceleration = Infinity, maxBraking = maxAcceleration } = limits;
  const { maxLateralAcceleration = Infinity, maxTurnRate = Infinity, maxReverseSpeed } = limits;
  const fullSpeedRadius = Math.max(maxSpeed ** 2 / maxLateralAcceleration, maxSpeed / maxTurnRate);
  const turnWeight = Math.max(turningRadius, 2.5 * halfWidth, fullSpeedRadius / 6);
  // The distance lost by stopping from full speed and accelerating again.
  const stopPenalty = (maxSpeed ** 2 / 2) * (1 / maxAcceleration + 1 / maxBraking);
  return {
    cellCosts: true,
    margin: computeDefaultMargin(shape),
    reverseCost: Math.max(2, maxReverseSpeed ? maxSpeed / maxReverseSpeed : 1),
    cuspCost: 2 * turningRadius + Math.max(4 * halfWidth, stopPenalty),
    steeringCost: Math.min(1e6, computeNorm(1, turnWeight / turningRadius)),
    inflation: Math.min(1.7 * Math.max(computeCircumscribedRadius(shape), halfWidth), 2.5 * halfWidth),
  };
}
