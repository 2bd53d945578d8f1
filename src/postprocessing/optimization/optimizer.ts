// Minimizes a chain's cost with iLQR, then projects it so that it ends exactly at its target.
import type { Steps } from '../../core/steps.js';
import type { WorkCounter } from '../../core/work-counter.js';
import type { PostProcessingContext } from '../context.js';
import { AMOUNT, CURVATURE, STATE_SIZE, STRIDE, THETA, X, Y, type Chain } from './chain.js';
import { SubsegmentCost } from './subsegment-cost.js';
import { IlqrSolver } from './ilqr-solver.js';

/** Cost of an endpoint error of one half width, in half widths: during optimization, and during projection. */
const TERMINAL_WEIGHT = 100;
const PROJECTION_WEIGHT = 1e8;
const MAX_ITERATIONS = 24;
const MAX_ROUNDS = 4;
/** An endpoint error of this many half widths can be projected away safely. */
const ENDPOINT_TOLERANCE = 0.02;
const LINE_SEARCH_STEPS = [1, 0.4, 0.12];
/** Descent stops once an iteration gains less than this fraction of the cost. */
const MIN_RELATIVE_GAIN = 1e-4;
/** A subsegment that turns by fewer radians is made straight. */
const STRAIGHT_ROTATION = 1.5e-3;
/** Work units for one subsegment in a backward and a forward pass, and for one sample of the pose cost. */
const WORK_PER_SUBSEGMENT = 30;
const WORK_PER_SAMPLE = 4;

export class ChainOptimizer {
  readonly subsegmentCost: SubsegmentCost;
  private readonly solver: IlqrSolver;
  private readonly scale: number;
  private readonly workCounter: WorkCounter;
  /** The work of one evaluation of the obstacle cost along the chain. */
  private readonly samplingWork: number;
  private trialValues: Float64Array;
  private readonly shiftedTarget: number[];
  /** Levenberg damping. It limits the step, since obstacles beyond the inflation band are not modeled. */
  private damping = 0.01;

  constructor(
    private readonly chain: Chain,
    { cost, workCounter }: PostProcessingContext,
    private readonly anyEndHeading: boolean,
  ) {
    this.subsegmentCost = new SubsegmentCost(chain, cost);
    this.solver = new IlqrSolver(chain);
    this.scale = cost.poseCost.scale;
    this.workCounter = workCounter;
    this.samplingWork = WORK_PER_SAMPLE * chain.subsegments.reduce((sum, { sampleCount }) => sum + sampleCount, 0);
    this.shiftedTarget = [...chain.target];
    this.trialValues = new Float64Array(chain.values.length);
  }

  /** Makes the chain dynamically consistent, as close as possible to its initial states. */
  initializeRollout(): void {
    this.runBackwardPass(TERMINAL_WEIGHT, false);
    this.solver.runForwardPass(0, this.trialValues);
    this.acceptTrial();
  }

  /** The terminal constraint is a soft penalty, so each round shifts the target by the remaining error. */
  *minimizeCost(): Steps<void> {
    const { chain, shiftedTarget } = this;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      yield* this.runDescent(round === 0 ? MAX_ITERATIONS : MAX_ITERATIONS / 3);
      if (this.computeSquaredError(chain.values, chain.target) < (ENDPOINT_TOLERANCE * this.scale) ** 2) return;
      for (let i = X; i <= THETA; i++)
        shiftedTarget[i] += chain.target[i] - chain.values[STRIDE * chain.subsegments.length + i];
    }
  }

  private *runDescent(maxIterations: number): Steps<void> {
    this.damping = Math.min(this.damping, 1);
    let total = this.computeTotalCost(this.chain.values);
    for (let step = 0; step < maxIterations; step++) {
      if (yield* this.workCounter.checkpoint()) return;
      this.runBackwardPass(TERMINAL_WEIGHT, true);
      let gain = 0;
      const stepSize = LINE_SEARCH_STEPS.find((each) => {
        this.solver.runForwardPass(each, this.trialValues);
        gain = total - this.computeTotalCost(this.trialValues);
        return gain > 0;
      });
      this.damping *= stepSize === 1 ? 0.3 : stepSize === undefined ? 20 : 1 / stepSize;
      if (stepSize === undefined) {
        if (this.damping > 1e3) return;
        continue;
      }
      this.acceptTrial();
      total -= gain;
      if (gain < MIN_RELATIVE_GAIN * total * stepSize) return;
    }
  }

  /** Constrains nearly straight subsegments to zero curvature, so that a straight road gives one line. */
  snapStraightSubsegments(): void {
    const { values, subsegments } = this.chain;
    subsegments.forEach(({ low, high }, index) => {
      const rotation = values[STRIDE * index + CURVATURE] * Math.max(values[STRIDE * index + AMOUNT], this.scale);
      if (Math.abs(rotation) < STRAIGHT_ROTATION && low[1] < high[1]) low[1] = high[1] = 0;
    });
  }

  /** Minimum-norm Newton iteration on the endpoint error. Returns whether it converged to rounding error. */
  *projectToTarget(): Steps<boolean> {
    // Steering moves a short chain's end by the square of its length, so the error needs a correspondingly higher
    // weight.
    const { subsegments, values } = this.chain;
    const length = subsegments.reduce(
      (sum, _, index) => sum + Math.abs(values[STRIDE * index + AMOUNT]),
      1e-3 * this.scale,
    );
    const terminalWeight = PROJECTION_WEIGHT * Math.max(1, (2 * this.scale) / length) ** 4;
    for (let step = 0; step < 12; step++) {
      yield* this.workCounter.checkpoint();
      this.runBackwardPass(terminalWeight, false);
      this.solver.runForwardPass(1, this.trialValues);
      this.acceptTrial();
      if (this.computeSquaredError(this.chain.values, this.chain.target) < (1e-10 * this.scale) ** 2) return true;
    }
    return false;
  }

  /** Without `lowersCost`, the stage costs only penalize change. */
  private runBackwardPass(terminalWeight: number, lowersCost: boolean): void {
    const { chain, solver, subsegmentCost, scale } = this;
    const { gradient, hessian } = subsegmentCost;
    const last = STRIDE * chain.subsegments.length;
    this.workCounter.add(WORK_PER_SUBSEGMENT * chain.subsegments.length + (lowersCost ? this.samplingWork : 0));
    solver.keepsBounds = !lowersCost;
    solver.valueGradient.fill(0);
    solver.valueHessian.fill(0);
    for (let i = X; i <= THETA; i++) {
      const stiffness = (2 * terminalWeight * this.getErrorWeight(i)) / scale;
      solver.valueHessian[i * STATE_SIZE + i] = stiffness;
      solver.valueGradient[i] =
        stiffness * (chain.values[last + i] - (lowersCost ? this.shiftedTarget : chain.target)[i]);
    }
    const damping = lowersCost ? this.damping : 0.1;
    for (let index = chain.subsegments.length - 1; index >= 0; index--) {
      if (lowersCost) subsegmentCost.computeCost(chain.values, index, true);
      else subsegmentCost.computeHessianOnly(chain.values, index);
      const size = scale + Math.abs(chain.subsegments[index].gear * chain.values[STRIDE * index + AMOUNT]);
      const regularization = damping + 1e-3;
      hessian[X * STRIDE + X] += (0.1 * damping * size) / scale ** 2;
      hessian[Y * STRIDE + Y] += (0.1 * damping * size) / scale ** 2;
      hessian[AMOUNT * STRIDE + AMOUNT] +=
        chain.subsegments[index].gear === 0 ? regularization * scale : regularization / size;
      hessian[CURVATURE * STRIDE + CURVATURE] += regularization * size ** 3;
      solver.propagateBackward(index, gradient, hessian);
    }
  }

  private computeTotalCost(values: Float64Array): number {
    this.workCounter.add(this.samplingWork);
    let total = (TERMINAL_WEIGHT * this.computeSquaredError(values, this.shiftedTarget)) / this.scale;
    for (let index = 0; index < this.chain.subsegments.length; index++)
      total += this.subsegmentCost.computeCost(values, index, false);
    return total;
  }

  /** Returns the weighted squared error between the final state and `target`. */
  private computeSquaredError(values: Float64Array, target: readonly number[]): number {
    const { subsegments } = this.chain;
    let squaredError = 0;
    for (let i = X; i <= THETA; i++)
      squaredError += this.getErrorWeight(i) * (values[STRIDE * subsegments.length + i] - target[i]) ** 2;
    return squaredError;
  }

  private getErrorWeight(coordinate: number): number {
    return coordinate !== THETA ? 1 : this.anyEndHeading ? 0 : (4 * this.scale) ** 2;
  }

  private acceptTrial(): void {
    [this.chain.values, this.trialValues] = [this.trialValues, this.chain.values];
  }
}
