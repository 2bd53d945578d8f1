// One iteration of the iterative linear-quadratic regulator (Li and Todorov, 2004), with control bounds (Tassa, Mansard
// and Todorov, 2014). The backward pass computes each subsegment's feedforward and feedback gains, and the forward pass
// rolls the chain out with them.
import { AMOUNT, START_CURVATURE, CURVATURE, STATE_SIZE, STRIDE, THETA, X, Y, type Chain } from './chain.js';

/** Numbers per control: the feedforward term, then one feedback gain per state variable. */
const GAIN_STRIDE = 1 + STATE_SIZE;

export class IlqrSolver {
  /** Quadratic model of the cost-to-go. */
  readonly valueGradient = new Float64Array(STATE_SIZE);
  readonly valueHessian = new Float64Array(STATE_SIZE * STATE_SIZE);
  /**
   * If set, controls at a bound stay there and the others are solved as unbounded. Under a high terminal weight, each
   * of the last subsegments would otherwise saturate trying to remove the whole endpoint error.
   */
  keepsBounds = false;
  private readonly gains: Float64Array;
  /** Jacobian of the next state by the subsegment's six variables, and `valueHessian` times that. */
  private readonly jacobian = new Float64Array(STATE_SIZE * STRIDE);
  private readonly product = new Float64Array(STATE_SIZE * STRIDE);

  constructor(private readonly chain: Chain) {
    this.gains = new Float64Array(2 * GAIN_STRIDE * chain.subsegments.length);
  }

  /**
   * Propagates the cost-to-go across subsegment `index`. `gradient` and `hessian` are its stage terms, and are
   * overwritten.
   */
  propagateBackward(index: number, gradient: Float64Array, hessian: Float64Array): void {
    const { valueGradient, valueHessian, jacobian, product, gains } = this;
    this.linearizeDynamics(index);
    for (let j = 0; j < STRIDE; j++) {
      for (let i = 0; i < STATE_SIZE; i++) {
        let sum = 0;
        for (let k = 0; k < STATE_SIZE; k++) sum += valueHessian[i * STATE_SIZE + k] * jacobian[k * STRIDE + j];
        product[i * STRIDE + j] = sum;
        gradient[j] += valueGradient[i] * jacobian[i * STRIDE + j];
      }
    }
    for (let i = 0; i < STRIDE; i++) {
      for (let j = i; j < STRIDE; j++) {
        let sum = hessian[i * STRIDE + j];
        for (let k = 0; k < STATE_SIZE; k++) sum += jacobian[k * STRIDE + i] * product[k * STRIDE + j];
        hessian[i * STRIDE + j] = hessian[j * STRIDE + i] = sum;
      }
    }

    const first = 2 * GAIN_STRIDE * index;
    const second = first + GAIN_STRIDE;
    this.solveBoxQp(index, gradient, hessian);
    // A free control's own terms cancel, and a bound one has no feedback, so only these are left.
    for (let i = 0; i < STATE_SIZE; i++) {
      const byAmount = hessian[i * STRIDE + AMOUNT];
      const byCurvature = hessian[i * STRIDE + CURVATURE];
      valueGradient[i] = gradient[i] + byAmount * gains[first] + byCurvature * gains[second];
      for (let j = i; j < STATE_SIZE; j++) {
        const feedback = byAmount * gains[first + 1 + j] + byCurvature * gains[second + 1 + j];
        valueHessian[i * STATE_SIZE + j] = valueHessian[j * STATE_SIZE + i] = hessian[i * STRIDE + j] + feedback;
      }
    }
  }

  /** Rolls the chain out into `output`, with the feedforward terms scaled by `stepSize`. */
  runForwardPass(stepSize: number, output: Float64Array): void {
    const { chain, gains } = this;
    const { values, subsegments } = chain;
    for (let i = 0; i < STATE_SIZE; i++) output[i] = values[i];
    for (let index = 0; index < subsegments.length; index++) {
      const offset = STRIDE * index;
      const { low, high } = subsegments[index];
      for (let control = 0; control < 2; control++) {
        const gainOffset = GAIN_STRIDE * (2 * index + control);
        let value = values[offset + STATE_SIZE + control] + stepSize * gains[gainOffset];
        for (let i = 0; i < STATE_SIZE; i++)
          value += gains[gainOffset + 1 + i] * (output[offset + i] - values[offset + i]);
        output[offset + STATE_SIZE + control] = Math.max(low[control], Math.min(high[control], value));
      }
      chain.integrateStep(output, index);
    }
  }

  private linearizeDynamics(index: number): void {
    const { jacobian } = this;
    const { values, subsegments } = this.chain;
    const { gear, isClothoid } = subsegments[index];
    const offset = STRIDE * index;
    const dx = values[offset + STRIDE + X] - values[offset + X];
    const dy = values[offset + STRIDE + Y] - values[offset + Y];
    const amount = values[offset + AMOUNT];
    const distance = gear * amount;
    const rotation = this.chain.computeRotation(values, index);
    jacobian[X * STRIDE + X] = jacobian[Y * STRIDE + Y] = jacobian[THETA * STRIDE + THETA] = 1;
    jacobian[X * STRIDE + THETA] = -dy;
    jacobian[Y * STRIDE + THETA] = dx;
    // More curvature rotates the chord by a fraction of the extra rotation. The later in the subsegment it acts, the
    // more it also shortens the chord.
    const setCurvatureColumn = (
      column: number,
      headingWeight: number,
      bearingWeight: number,
      shorteningWeight: number,
    ): void => {
      jacobian[X * STRIDE + column] = bearingWeight * distance * (-dy - dx * rotation * shorteningWeight);
      jacobian[Y * STRIDE + column] = bearingWeight * distance * (dx - dy * rotation * shorteningWeight);
      jacobian[THETA * STRIDE + column] = headingWeight * distance;
    };
    if (isClothoid) {
      setCurvatureColumn(START_CURVATURE, 1 / 2, 1 / 3, 1 / 8);
      setCurvatureColumn(CURVATURE, 1 / 2, 1 / 6, 1 / 4);
    } else {
      setCurvatureColumn(START_CURVATURE, 0, 0, 0);
      setCurvatureColumn(CURVATURE, 1, 1 / 2, 1 / 6);
    }
    // A longer subsegment equals the same shape scaled up, with proportionally greater curvatures.
    for (let axis = X; axis <= Y; axis++) {
      const bending =
        jacobian[axis * STRIDE + START_CURVATURE] * values[offset + START_CURVATURE] +
        jacobian[axis * STRIDE + CURVATURE] * values[offset + CURVATURE];
      const ahead = gear * (axis === X ? Math.cos(values[offset + THETA]) : Math.sin(values[offset + THETA]));
      jacobian[axis * STRIDE + AMOUNT] =
        Math.abs(distance) < 1e-9 ? ahead : ((axis === X ? dx : dy) + bending) / amount;
    }
    jacobian[THETA * STRIDE + AMOUNT] = this.chain.computeRotationRate(values, index);
    jacobian[START_CURVATURE * STRIDE + CURVATURE] = 1;
  }

  /** Returns the lower (`side` −1) or upper bound on a control's change. */
  private getControlBound(index: number, control: 0 | 1, side: -1 | 1): number {
    const { low, high } = this.chain.subsegments[index];
    const value = this.chain.values[STRIDE * index + STATE_SIZE + control];
    if (!this.keepsBounds) return (side < 0 ? low : high)[control] - value;
    if (value > low[control] && value < high[control]) return side * Infinity;
    return Math.max(low[control], Math.min(high[control], value)) - value;
  }

  /**
   * Minimizes a box-constrained quadratic in two controls, in the interior or on the best edge, and stores the gains.
   */
  private solveBoxQp(index: number, gradient: Float64Array, hessian: Float64Array): void {
    const { gains } = this;
    const a = hessian[AMOUNT * STRIDE + AMOUNT];
    const b = hessian[AMOUNT * STRIDE + CURVATURE];
    const c = hessian[CURVATURE * STRIDE + CURVATURE];
    const p = gradient[AMOUNT];
    const q = gradient[CURVATURE];
    const lowU = this.getControlBound(index, 0, -1);
    const highU = this.getControlBound(index, 0, 1);
    const lowV = this.getControlBound(index, 1, -1);
    const highV = this.getControlBound(index, 1, 1);
    const determinant = a * c - b * b;
    let u = (b * q - c * p) / determinant;
    let v = (b * p - a * q) / determinant;
    if (!(u >= lowU && u <= highU && v >= lowV && v <= highV)) {
      let minValue = Infinity;
      for (let side = 0; side < 4; side++) {
        const bound = side === 0 ? lowU : side === 1 ? highU : side === 2 ? lowV : highV;
        const s = side < 2 ? bound : Math.max(lowU, Math.min(highU, -(p + b * bound) / a));
        const t = side < 2 ? Math.max(lowV, Math.min(highV, -(q + b * bound) / c)) : bound;
        const value = s * (p + (a * s) / 2 + b * t) + t * (q + (c * t) / 2);
        if (!(value < minValue)) continue;
        minValue = value;
        u = s;
        v = t;
      }
    }
    const freeU = u > lowU && u < highU;
    const freeV = v > lowV && v < highV;
    const first = 2 * GAIN_STRIDE * index;
    gains[first] = u;
    gains[first + GAIN_STRIDE] = v;
    for (let i = 0; i < STATE_SIZE; i++) {
      const byU = hessian[i * STRIDE + AMOUNT];
      const byV = hessian[i * STRIDE + CURVATURE];
      gains[first + 1 + i] = !freeU ? 0 : freeV ? (b * byV - c * byU) / determinant : -byU / a;
      gains[first + GAIN_STRIDE + 1 + i] = !freeV ? 0 : freeU ? (b * byU - a * byV) / determinant : -byV / c;
    }
  }
}
