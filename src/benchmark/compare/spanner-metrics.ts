// The metrics of a spanner comparison, as plain data for the reports.

/** The ratios are `null` if there was no pair to measure, and `Infinity` if they include a disconnected pair. */
export interface MeasuredStretch {
  /** The number of random pairs. The mean and the percentile are computed over these. */
  readonly pairs: number;
  /** The number of pairs adjacent in the full graph. They have the largest detours, so `worstStretch` includes them. */
  readonly nearPairs: number;
  /** Pairs of either kind that are connected in the full graph but not in the spanner. */
  readonly disconnectedPairs: number;
  readonly meanStretch: number | null;
  readonly p95Stretch: number | null;
  readonly worstStretch: number | null;
}

/** Metrics of one roadmap, or aggregated over several. */
export interface SpannerMetrics extends MeasuredStretch {
  readonly spanner: string;
  /** The requested stretch bound. */
  readonly stretch: number;
  /** The guaranteed bound, which a spanner may round down from `stretch`. */
  readonly guarantee: number;
  readonly vertices: number;
  readonly edges: number;
  /** Edge count as a fraction of the unsparsified roadmap's, from 0 to 1. */
  readonly edgeShare: number;
  readonly collisionChecks: number;
  /** The fraction of the unsparsified roadmap's collision checks that were avoided, from 0 to 1. */
  readonly checksSaved: number;
  readonly bytes: number;
  readonly buildMs: number;
  /** Mean time of an unsmoothed query, or `null` if there were none. */
  readonly queryMs: number | null;
}
