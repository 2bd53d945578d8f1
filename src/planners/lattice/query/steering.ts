// Steering functions that connect lattice states to the exact endpoints of a query.
import { computeTurnWeight } from '../../../cost/driving-cost.js';
import { MotionRates } from '../../../cost/lattice-cost.js';
import type { PostProcessor } from '../../../postprocessing/post-processor.js';
import { computeNorm, toFrame, wrapAngle, type Pose } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import type { Objective } from '../../../robot/objective.js';
import { Maneuvers, createTurnDriveTurn } from '../../../state-space/steering/maneuvers.js';
import { getTurningRadius } from '../control-sets/kinematics.js';
import type { LatticeLayout } from '../lattice.js';

/** Maximum length of an endpoint connection: `radii` turning radii plus `cells` cells. */
const CONNECTION_RANGE = { radii: 3, cells: 8 };

export abstract class Steering {
  /** Maximum length of an endpoint connection, in world units. */
  readonly connectionRange: number;

  /** `radius` is the minimum turning radius, or one cell for a robot that does not steer. */
  constructor(
    readonly radius: number,
    resolution: number,
    private readonly turnsInPlace: boolean,
  ) {
    this.connectionRange = CONNECTION_RANGE.radii * radius + CONNECTION_RANGE.cells * resolution;
  }

  /**
   * Returns the feasible motions from `from` to `to`: forward, reverse and cusped curves, and lines between turns in
   * place.
   */
  abstract generateMotions(from: Pose, to: Pose): Segment[][];

  abstract computeCost(segments: readonly Segment[]): number;

  /**
   * Estimates the motion length between two close poses. An S-curve of length l displaces a car laterally by about l² /
   * 4r.
   */
  estimateLength(from: Pose, to: Pose): number {
    const distance = computeNorm(to.x - from.x, to.y - from.y);
    const turn = this.radius * Math.abs(wrapAngle(to.theta - from.theta));
    if (this.turnsInPlace) return distance + turn;
    const lateralOffset = Math.max(Math.abs(toFrame(from, to.x, to.y).y), Math.abs(toFrame(to, from.x, from.y).y));
    return Math.max(distance, turn, 2 * Math.sqrt(this.radius * lateralOffset));
  }
}

/** Steering with the kinematics and costs inferred from a control set. Cusp costs are excluded. */
export class ControlSetSteering extends Steering {
  private readonly rates: MotionRates;
  /** Undefined for a robot that does not steer. */
  private readonly curves: Maneuvers | undefined;

  constructor({ controlSet, turnInPlaceCost }: LatticeLayout, { steeringCost }: Objective) {
    const turningRadius = getTurningRadius(controlSet);
    const canSteer = turningRadius < Infinity;
    const radius = canSteer ? turningRadius : controlSet.resolution;
    const rates = new MotionRates(controlSet.primitives, turnInPlaceCost, computeTurnWeight(steeringCost, radius));
    super(radius, controlSet.resolution, rates.turnRate < Infinity);
    this.rates = rates;
    const kinematics = { turningRadius, reverses: rates.reverse < Infinity, turnsInPlace: false, slides: false };
    this.curves = canSteer ? new Maneuvers(kinematics) : undefined;
  }

  generateMotions(from: Pose, to: Pose): Segment[][] {
    const motions = [
      ...(this.curves?.getCandidateMotions(from, to) ?? []),
      createTurnDriveTurn(from, to, 1),
      createTurnDriveTurn(from, to, -1),
    ];
    return motions.filter((segments) => this.computeCost(segments) < Infinity);
  }

  computeCost(segments: readonly Segment[]): number {
    return this.rates.computeCost(segments);
  }
}

/** Steering with a vehicle's motions, at their free-space cost. */
export class VehicleSteering extends Steering {
  constructor(
    private readonly postProcessor: PostProcessor,
    resolution: number,
  ) {
    const { turningRadius, turnsInPlace } = postProcessor.model.kinematics;
    super(turningRadius, resolution, turnsInPlace);
  }

  generateMotions(from: Pose, to: Pose): Segment[][] {
    return this.postProcessor.maneuvers.getCandidateMotions(from, to);
  }

  computeCost(segments: readonly Segment[]): number {
    return this.postProcessor.cost.computeLowerBound(segments);
  }
}
