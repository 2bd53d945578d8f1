// The motion primitives of a state lattice. A control set is plain data, and round-trips through JSON.
import type { Segment } from '../../../geometry/segment.js';

export interface ControlSet {
  /** The side of a cell, in world units. */
  readonly resolution: number;
  /** Radians, ascending from 0 and below 2π. They need not be evenly spaced. */
  readonly headings: readonly number[];
  /** Ordered by start heading. */
  readonly primitives: readonly Primitive[];
  /** The minimum turning radius in world units, if the set's source declares it. */
  readonly turningRadius?: number;
}

export interface Primitive {
  /** An index into `headings`. */
  readonly startHeading: number;
  readonly endHeading: number;
  /** Cells moved along the map's own axes. Both are 0 for a turn in place. */
  readonly dx: number;
  readonly dy: number;
  /** The cost of one unit of length, at least 1. */
  readonly multiplier: number;
  /** The motion in world units: from (0, 0) at the start heading to (dx, dy) × resolution at the end heading. */
  readonly segments: readonly Segment[];
}
