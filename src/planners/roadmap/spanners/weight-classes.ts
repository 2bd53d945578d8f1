// Splits a stretch into a count of hops and a ratio between the lengths of one class.
// A weight class is a range of edge lengths, so narrow that counting the hops of a path bounds its length.

/** The least ratio between the longest and the shortest length of a class. Narrower classes would be too many. */
const MIN_RATIO = 1.1;

/** Covers the rounding of a logarithm of any float64, so that a class is never wider than its ratio. */
const ROUNDING_MARGIN = 1e-12;

/** Clusters gain nothing from being deeper, and a level must fit in a label. */
const MAX_RADIUS = 31;

/** A path of up to 2 × `radius` + 1 edges, none of a heavier class than an edge, is within the stretch of it. */
export class WeightClasses {
  /** Hops from a cluster's base to its boundary. */
  readonly radius: number;
  private readonly logRatio: number;

  /**
   * Chooses the largest radius that leaves a ratio of `MIN_RATIO`, then widens the classes to use the remaining
   * stretch.
   */
  constructor(stretch: number) {
    // The epsilon lets 12.1 count as 1.1 × 11. It cannot break the bound, because the ratio is derived afterwards.
    const radius = Math.floor((stretch / MIN_RATIO - 1) / 2 + 1e-9);
    this.radius = Math.max(0, Math.min(MAX_RADIUS, radius));
    this.logRatio = Math.log(stretch / (2 * this.radius + 1)) - ROUNDING_MARGIN;
  }

  /** A number that grows with the length. Zero is alone in the lightest class. */
  getClass(length: number): number {
    // With no ratio to spare, each length is a class of its own.
    if (this.logRatio < ROUNDING_MARGIN) return length;
    return Math.floor(Math.log(length) / this.logRatio);
  }
}
