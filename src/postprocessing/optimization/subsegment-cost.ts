// The stage cost of one subsegment, and its quadratic model in the six state and control variables.
import type { DrivingCost } from '../../cost/driving-cost.js';
import { INFLATION_PENALTY, INNER_BAND_RATIO, INNER_BAND_PENALTY } from '../../cost/pose-cost.js';
import { AMOUNT, START_CURVATURE, CURVATURE, STRIDE, THETA, X, Y, type Chain } from './chain.js';

/** Minimum inner band width in robot half widths, so that the optimum is collision-free even without inflation. */
const MIN_INNER_BAND = 0.15;
/** Weight on the squared steering rate. The effort counts the steering time, but not the slowdown for it. */
const STEERING_RATE_WEIGHT = 0.15;

export class SubsegmentCost {
  readonly gradient = new Float64Array(STRIDE);
  /** Gauss–Newton: sums of outer products, so never indefinite. */
  readonly hessian = new Float64Array(STRIDE * STRIDE);
  /** Collision count per subsegment. */
  private readonly collisionCounts: Uint8Array;
  private readonly row = new Float64Array(STRIDE);
  /** Gradients of a sample's heading, and of its bearing from the subsegment's start. */
  private readonly headingGradient = new Float64Array(STRIDE);
  private readonly bearingGradient = new Float64Array(STRIDE);
  private readonly innerBand: number;
  /** Has a positive minimum, to suppress steering jitter even if steering is free. */
  private readonly turnWeight: number;

  constructor(
    private readonly chain: Chain,
    private readonly cost: DrivingCost,
  ) {
    this.collisionCounts = new Uint8Array(chain.subsegments.length);
    this.innerBand = Math.max(
      INNER_BAND_RATIO * cost.poseCost.settings.inflation,
      MIN_INNER_BAND * cost.poseCost.scale,
    );
    this.turnWeight = Math.max(cost.weights.turnWeight, cost.poseCost.scale / 4);
  }

  /** Builds a model with the obstacle-free Hessian and a zero gradient. */
  computeHessianOnly(values: Float64Array, index: number): void {
    this.computeCost(values, index, true, 0);
    this.gradient.fill(0);
  }

  /**
   * Raises the obstacle penalty of subsegment `index` and its neighbors, after a collision that the distance field
   * missed.
   */
  recordCollision(index: number): void {
    const { subsegments } = this.chain;
    for (let neighbor = Math.max(0, index - 1); neighbor <= index + 1 && neighbor < subsegments.length; neighbor++)
      this.collisionCounts[neighbor]++;
  }

  /** With `needsDerivatives`, also fills `gradient` and `hessian`. */
  computeCost(
    values: Float64Array,
    index: number,
    needsDerivatives: boolean,
    samples = this.chain.subsegments[index].sampleCount * (this.collisionCounts[index] > 0 ? 3 : 1),
  ): number {
    const { chain, row, gradient, turnWeight } = this;
    const { poseCost, weights } = this.cost;
    const { gear, isClothoid } = chain.subsegments[index];
    const offset = STRIDE * index;
    const distance = gear * values[offset + AMOUNT];
    const rotation = chain.computeRotation(values, index);
    const steeringWeight = isClothoid && (gear !== 0 || weights.steersAtRest) ? (weights.steeringWeight ?? 0) : 0;
    const curvatureChange = values[offset + CURVATURE] - values[offset + START_CURVATURE];
    // The last term keeps the gradient finite at zero length.
    const span = Math.sqrt(
      distance ** 2 +
        (turnWeight * rotation) ** 2 +
        (steeringWeight * curvatureChange) ** 2 +
        (0.01 * poseCost.scale) ** 2,
    );
    const gearFactor = gear < 0 ? weights.reverseCost : 1;
    const effort = gearFactor * span;
    if (needsDerivatives) {
      gradient.fill(0);
      this.hessian.fill(0);
    }

    let factor = 1;
    for (let sample = 0; sample < samples; sample++) {
      factor +=
        this.computePoseTerm(values, index, (sample + 0.5) / samples, needsDerivatives ? effort / samples : 0) /
        samples;
    }
    const effectiveLength = Math.abs(distance) + poseCost.scale / 4;
    const steeringRate = gear === 0 ? 0 : (steeringWeight * curvatureChange) / effectiveLength;
    const total = effort * factor + STEERING_RATE_WEIGHT * steeringRate * steeringRate * effectiveLength;
    if (!needsDerivatives) return total;

    // Each square under the root is modeled separately, which majorizes the root and so never overshoots.
    const stiffness = (gearFactor * factor) / span;
    gradient[AMOUNT] += stiffness * gear * distance;
    this.hessian[AMOUNT * STRIDE + AMOUNT] += stiffness * gear * gear;
    row.fill(0);
    row[CURVATURE] = 1;
    row[START_CURVATURE] = -1;
    this.addRow(row, stiffness * steeringWeight ** 2 * curvatureChange, stiffness * steeringWeight ** 2);
    row[AMOUNT] = -steeringRate / (steeringWeight || 1);
    this.addRow(row, 0, gear === 0 ? 0 : (2 * STEERING_RATE_WEIGHT * steeringWeight ** 2) / effectiveLength);
    gradient[CURVATURE] += 2 * STEERING_RATE_WEIGHT * steeringRate * steeringWeight;
    gradient[START_CURVATURE] -= 2 * STEERING_RATE_WEIGHT * steeringRate * steeringWeight;
    gradient[AMOUNT] -= STEERING_RATE_WEIGHT * steeringRate * steeringRate;
    this.computeAngleGradients(values, index, 1);
    this.headingGradient[THETA] = 0;
    this.addRow(this.headingGradient, stiffness * turnWeight ** 2 * rotation, stiffness * turnWeight ** 2);
    // Lateral deflection lengthens a path at second order, which the linearized dynamics miss.
    this.addRow(this.bearingGradient, 0, gearFactor * factor * Math.abs(distance));
    return total;
  }

  /**
   * Sets `headingGradient` and `bearingGradient` at `fraction` of a subsegment. Both angles are linear in its amount.
   */
  private computeAngleGradients(values: Float64Array, index: number, fraction: number): void {
    const { headingGradient, bearingGradient } = this;
    const { gear, isClothoid } = this.chain.subsegments[index];
    const offset = STRIDE * index;
    const distance = gear * values[offset + AMOUNT];
    const endHeadingWeight = isClothoid ? fraction ** 2 / 2 : fraction;
    const endBearingWeight = isClothoid ? fraction ** 2 / 6 : fraction / 2;
    const endCurvature = values[offset + CURVATURE];
    const startCurvature = values[offset + START_CURVATURE];
    headingGradient[THETA] = bearingGradient[THETA] = 1;
    headingGradient[CURVATURE] = distance * endHeadingWeight;
    headingGradient[START_CURVATURE] = distance * (fraction - endHeadingWeight);
    headingGradient[AMOUNT] =
      gear === 0 ? fraction : gear * (endCurvature * endHeadingWeight + startCurvature * (fraction - endHeadingWeight));
    bearingGradient[CURVATURE] = distance * endBearingWeight;
    bearingGradient[START_CURVATURE] = distance * (fraction / 2 - endBearingWeight);
    bearingGradient[AMOUNT] =
      gear * (endCurvature * endBearingWeight + startCurvature * (fraction / 2 - endBearingWeight));
  }

  /** Returns the pose cost term at `fraction` of a subsegment. A positive `weight` adds it to the quadratic model. */
  private computePoseTerm(values: Float64Array, index: number, fraction: number, weight: number): number {
    const { chain, innerBand, row, headingGradient, bearingGradient } = this;
    const { poseCost } = this.cost;
    const { inflation, costmap } = poseCost.settings;
    const offset = STRIDE * index;
    this.computeAngleGradients(values, index, fraction);
    const rotation = headingGradient[AMOUNT] * values[offset + AMOUNT];
    const chordRatio = chain.subsegments[index].gear * fraction * (1 - (rotation * rotation) / 24);
    const bearing = values[offset + THETA] + bearingGradient[AMOUNT] * values[offset + AMOUNT];
    const alongX = chordRatio * Math.cos(bearing);
    const alongY = chordRatio * Math.sin(bearing);
    const x = chain.start.x + values[offset + X] + alongX * values[offset + AMOUNT];
    const y = chain.start.y + values[offset + Y] + alongY * values[offset + AMOUNT];
    /** Chain rule: converts a gradient by the sample's pose to one by the subsegment's variables, in `row`. */
    const setRow = (byX: number, byY: number, byTheta: number): void => {
      const byBearing = values[offset + AMOUNT] * (byY * alongX - byX * alongY);
      row[X] = byX;
      row[Y] = byY;
      for (let i = THETA; i < STRIDE; i++) row[i] = byTheta * headingGradient[i] + byBearing * bearingGradient[i];
      row[AMOUNT] += byX * alongX + byY * alongY;
    };

    let term = 0;
    if (costmap !== undefined) {
      term = costmap(x, y);
      if (weight > 0) {
        const step = poseCost.scale / 2;
        setRow(costmap(x + step, y) - costmap(x - step, y), costmap(x, y + step) - costmap(x, y - step), 0);
        this.addRow(row, weight / (2 * step), weight / (2 * step) ** 2);
      }
    }
    if (!poseCost.measureClearances(x, y, values[offset + THETA] + rotation)) return term;
    const { clearances, parts } = poseCost;
    for (let part = 0; part < parts.length; part++) {
      const clearance = clearances[4 * part];
      const bandWeight =
        clearance < inflation && inflation > 0 ? (INFLATION_PENALTY * parts[part].weight) / inflation ** 2 : 0;
      const innerWeight =
        clearance < innerBand ? ((INNER_BAND_PENALTY / 2) * 6 ** this.collisionCounts[index]) / innerBand ** 2 : 0;
      if (bandWeight + innerWeight === 0) continue;
      term += bandWeight * (inflation - clearance) ** 2 + innerWeight * (innerBand - clearance) ** 2;
      if (weight === 0) continue;
      setRow(clearances[4 * part + 1], clearances[4 * part + 2], clearances[4 * part + 3]);
      this.addRow(
        row,
        -2 * weight * (bandWeight * (inflation - clearance) + innerWeight * (innerBand - clearance)),
        2 * weight * (bandWeight + innerWeight),
      );
    }
    return term;
  }

  /** Adds a term whose first and second derivatives along `row` are these. */
  private addRow(row: Float64Array, slope: number, curvature: number): void {
    const { gradient, hessian } = this;
    for (let i = 0; i < STRIDE && curvature !== 0; i++) {
      if (row[i] === 0) continue;
      gradient[i] += slope * row[i];
      for (let j = 0; j < STRIDE; j++) hessian[i * STRIDE + j] += curvature * row[i] * row[j];
    }
  }
}
