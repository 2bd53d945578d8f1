// Detects disturbances from poses alone: measured displacement minus predicted displacement, tested against the noise.
import { computeNorm } from '../../geometry/pose.js';
import type { TrackedDynamics } from './dynamics.js';

/** One step, or the sum of consecutive steps. The noise of a sum is that of its two end poses, whatever its length. */
export interface Residual {
  /** Measured minus predicted displacement, in the world frame. */
  readonly x: number;
  readonly y: number;
  readonly theta: number;
  readonly duration: number;
  /** The predicted path length and rotation, both unsigned. */
  readonly travel: number;
  readonly rotation: number;
}

/** The shortest window whose residual is significant. */
export interface Disturbance extends Residual {
  readonly stepCount: number;
  readonly isInPosition: boolean;
  readonly isInHeading: boolean;
}

/** Seconds. */
const MAX_WINDOW_DURATION = 1;
const MAX_WINDOW_STEPS = 100;
const NOISE_SAMPLE_COUNT = 40;
/** The noise is read from this quantile, which ignores a single jump but not a pose source slower than the loop. */
const NOISE_QUANTILE = 0.9;
/** That quantile of the absolute second difference of unit Gaussian noise: 1.645 × √6. */
const UNIT_NOISE_QUANTILE = 4.03;
/** In standard deviations. */
const SIGNIFICANCE_THRESHOLD = 5;
/** The relative error of the model that is left to feedback. */
const MODEL_TOLERANCE = 0.1;
/** The same as a ratio of `maxSpeed`, and in rad/s. */
export const SPEED_TOLERANCE = 0.02;
const OMEGA_TOLERANCE = 0.02;

export class ResidualMonitor {
  private window: Residual[] = [];
  private previous: Residual | undefined;
  private readonly positionNoise = new NoiseEstimator();
  private readonly headingNoise = new NoiseEstimator();

  /** Tests the windows that end with `latest`, and changes nothing. */
  findDisturbance(latest: Residual, { maxSpeed }: TrackedDynamics): Disturbance | undefined {
    let sum = latest;
    for (let stepCount = 1; ; stepCount++) {
      const { x, y, theta, duration, travel, rotation } = sum;
      const maxOffset = MODEL_TOLERANCE * travel + SPEED_TOLERANCE * maxSpeed * duration;
      const maxRotation = MODEL_TOLERANCE * rotation + OMEGA_TOLERANCE * duration;
      const isInPosition = computeNorm(x, y) > this.positionNoise.threshold + maxOffset;
      const isInHeading = Math.abs(theta) > this.headingNoise.threshold + maxRotation;
      if (isInPosition || isInHeading) return { ...sum, stepCount, isInPosition, isInHeading };
      const earlier = this.window.at(-stepCount);
      if (earlier === undefined || duration >= MAX_WINDOW_DURATION) return undefined;
      sum = addResiduals(sum, earlier);
    }
  }

  /** A disturbance that has been corrected clears the window. */
  recordResidual(residual: Residual, isCorrected: boolean): void {
    const { previous } = this;
    if (previous !== undefined) {
      this.positionNoise.addSample(Math.max(Math.abs(residual.x - previous.x), Math.abs(residual.y - previous.y)));
      this.headingNoise.addSample(Math.abs(residual.theta - previous.theta));
    }
    this.previous = residual;
    if (isCorrected) this.window = [];
    else if (this.window.push(residual) > MAX_WINDOW_STEPS) this.window.shift();
  }
}

class NoiseEstimator {
  /** A larger difference between two measurements is not noise. */
  threshold = Infinity;
  private readonly samples: number[] = [];

  addSample(secondDifference: number): void {
    const { samples } = this;
    if (samples.push(secondDifference) > NOISE_SAMPLE_COUNT) samples.shift();
    const count = samples.length;
    if (count < 2) return;
    const deviation = Float64Array.from(samples).sort()[Math.ceil(NOISE_QUANTILE * count) - 1] / UNIT_NOISE_QUANTILE;
    // The last factor allows for the error of an estimate from few samples.
    this.threshold = SIGNIFICANCE_THRESHOLD * Math.SQRT2 * deviation * (1 + 4 / count);
  }
}

function addResiduals(a: Residual, b: Residual): Residual {
  return {
    x: a.x + b.x,
    y: a.y + b.y,
    theta: a.theta + b.theta,
    duration: a.duration + b.duration,
    travel: a.travel + b.travel,
    rotation: a.rotation + b.rotation,
  };
}
