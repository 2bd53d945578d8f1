// Lattice motion costs: length multipliers, turn-in-place and cusp costs, and cell factors.
import { computeNorm } from '../geometry/pose.js';
import { sumSegmentLengths, type Segment } from '../geometry/segment.js';
import { computeBaseCost, type DrivingWeights } from './driving-cost.js';

/** Costs are quantized to this fraction of a cell, so that sums are exact and comparable. */
export const COST_UNIT = 2 ** -26;
/** In cells, for a control set that states no turning radius. */
const DEFAULT_TURN_COST = 4;

/** The fields of a primitive that determine its cost. */
export interface WeightedMotion {
  readonly segments: readonly Segment[];
  readonly multiplier: number;
}

/** Costs of zero-length motions, in world units. */
export interface FixedCosts {
  /** For a radian. */
  readonly turnInPlaceCost: number;
  /** Set only for a lattice whose states include the gear. */
  readonly cuspCost?: number;
}

export function getDefaultTurnInPlaceCost(turningRadius: number | undefined, resolution: number): number {
  return turningRadius || DEFAULT_TURN_COST * resolution;
}

/** In world units. A primitive without segments is a change of gear. */
export function computePrimitiveCost(
  { segments, multiplier }: WeightedMotion,
  { turnInPlaceCost, cuspCost = 0 }: FixedCosts,
): number {
  if (segments.length === 0) return cuspCost;
  const length = sumSegmentLengths(segments);
  return multiplier * (length || turnInPlaceCost * segments.reduce((sum, { rotation }) => sum + Math.abs(rotation), 0));
}

/** Returns the multiplier that gives a primitive its base cost under `weights`. It is 1 for a turn in place. */
export function computeMultiplier(weights: DrivingWeights, segments: readonly Segment[]): number {
  const length = sumSegmentLengths(segments);
  return length === 0 ? 1 : Math.max(1, computeBaseCost(weights, segments) / length);
}

export function roundCost(cells: number): number {
  return Math.max(1, Math.round(cells / COST_UNIT)) * COST_UNIT;
}

/** Costs arbitrary motions at the minimum unit cost of any primitive of the same kind. */
export class MotionRates {
  // Each is `Infinity` for a kind of motion that no primitive makes.
  readonly forward: number;
  readonly reverse: number;
  /** For a radian of turning in place. */
  readonly turnRate: number;

  constructor(
    primitives: readonly WeightedMotion[],
    turnInPlaceCost: number,
    private readonly turnWeight = 0,
  ) {
    const findMinMultiplier = (matches: (segments: readonly Segment[]) => boolean): number =>
      primitives.reduce(
        (low, { segments, multiplier }) => (matches(segments) ? Math.min(low, multiplier) : low),
        Infinity,
      );
    this.forward = findMinMultiplier((segments) =>
      segments.some(({ length, direction }) => length > 0 && direction > 0),
    );
    this.reverse = findMinMultiplier((segments) =>
      segments.some(({ length, direction }) => length > 0 && direction < 0),
    );
    this.turnRate =
      turnInPlaceCost *
      findMinMultiplier((segments) => segments.length > 0 && segments.every(({ length }) => length === 0));
  }

  computeCost(segments: readonly Segment[]): number {
    return segments.reduce((sum, { kind, length, rotation, direction }) => {
      if (kind === 'turn') return sum + this.turnRate * Math.abs(rotation);
      return sum + computeNorm(length, this.turnWeight * rotation) * (direction > 0 ? this.forward : this.reverse);
    }, 0);
  }
}

/** Returns the maximum cost factor over the cells at `offsets` from `cell`. */
export function findMaxFactor(factors: Float32Array, cell: number, offsets: Int32Array): number {
  let maxFactor = 1;
  for (let index = 0; index < offsets.length; index++) {
    if (factors[cell + offsets[index]] > maxFactor) maxFactor = factors[cell + offsets[index]];
  }
  return maxFactor;
}

/** The cells traversed by a move, as offsets from its first cell, each with its fraction of the move's length. */
export interface CellTrace {
  /** In cells. */
  readonly length: number;
  readonly offsets: Int32Array;
  readonly lengthFractions: Float64Array;
}

/**
 * Returns the length-weighted mean factor of a move from `cell`. A reference point outside the footprint may be off the
 * map.
 */
export function computeMeanFactor(
  factors: Float32Array,
  cell: number,
  { offsets, lengthFractions }: CellTrace,
): number {
  let mean = 1;
  for (let index = 0; index < offsets.length; index++) {
    const factor = factors[cell + offsets[index]];
    if (factor > 1) mean += lengthFractions[index] * (factor - 1);
  }
  return mean;
}
