// Informed sampling for one query: prefers states that a short path could pass through.
import type { Random } from '../../../core/random.js';
import type { Endpoints, Space } from '../../../state-space/space.js';

export type SearchEndpoints = Omit<Endpoints, 'createResult'>;

/** Samples that may miss the informed set before one is accepted anyway, or contracted into it. */
const MAX_REJECTIONS = 32;
const MAX_CONTRACTIONS = 8;
const EXTENT_PAIRS = 8;

export class InformedSampler {
  /** The approximate diagonal of the space, by the distance of `metricSpace`. */
  readonly extent: number;
  private sampleCount = 0;

  constructor(
    private readonly space: Space,
    metricSpace: Space,
    readonly random: Random,
  ) {
    const spans = Array.from({ length: EXTENT_PAIRS }, () =>
      metricSpace.estimateDistance(this.sampleUniform(), 0, this.sampleUniform(), 0),
    );
    this.extent = Math.max(...spans) || Infinity;
  }

  /** How many samples the query has used. */
  get count(): number {
    return this.sampleCount;
  }

  /** Counts samples, whether a search draws them or other work stands for them. */
  countSamples(samples: number): void {
    this.sampleCount += samples;
  }

  sampleUniform(): Float64Array {
    const state = new Float64Array(this.space.stride);
    this.space.sample(this.random, state, 0);
    return state;
  }

  /**
   * Rejection-samples a state that a path no longer than `bound` could pass through (an ellipse, in the plane). May
   * miss.
   */
  sampleInformed(endpoints: SearchEndpoints, bound: number): Float64Array {
    const state = this.sampleUniform();
    for (let attempt = 1; attempt < MAX_REJECTIONS && !this.isInInformedSet(state, endpoints, bound); attempt++) {
      this.space.sample(this.random, state, 0);
    }
    return state;
  }

  /** Like `sampleInformed`, for a set that may be too small to hit by chance. `knownPath` lies inside it. */
  sampleInformedNearPath(endpoints: SearchEndpoints, bound: number, knownPath: readonly Float64Array[]): Float64Array {
    const { space, random } = this;
    let state = this.sampleInformed(endpoints, bound);
    for (
      let contraction = 0;
      contraction < MAX_CONTRACTIONS && !this.isInInformedSet(state, endpoints, bound);
      contraction++
    ) {
      const anchor = knownPath[random.nextInt(knownPath.length)];
      if (space.distance(anchor, 0, state, 0) < Infinity) state = space.interpolate(anchor, state, random.next());
    }
    return state;
  }

  private isInInformedSet(state: Float64Array, endpoints: SearchEndpoints, bound: number): boolean {
    return (
      this.space.estimateDistance(endpoints.starts[0], 0, state, 0) + endpoints.estimateCostToGo(state, 0) <= bound
    );
  }
}
