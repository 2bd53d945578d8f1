// A continuous-curvature turn: a clothoid ramp to maximum curvature, an arc, and a ramp back. Lengths are in radii of
// that arc. The deflection is the change of heading, positive in the steering direction.
import { integrateClothoid } from '../clothoid.js';
import { TWO_PI } from '../pose.js';
import { UNSET_FLOAT } from '../unset-float.js';

/** Maximum deflection of an elementary path: two ramps with no arc between them. */
const MAX_ELEMENTARY_DEFLECTION = 2.5;
/** A negative deflection beyond this fraction of `ramp` exceeds the sharpness limit. */
const MAX_NEGATIVE_DEFLECTION_RATIO = 0.18;

/**
 * For any arc length, a turn begins and ends at fixed offsets from the arc's center. A solver can therefore work with
 * centers alone, as for Dubins curves.
 */
export class Turn {
  /** The center in the start frame of a forward left turn. In the end frame, `centerX` is negated. */
  readonly centerX: number;
  readonly centerY: number;

  /** Input of every fit. Numbers are passed in fields, since V8 would box arguments and results. */
  deflection = UNSET_FLOAT;
  /** Angles up to this are treated as rounding error. */
  angleEpsilon = UNSET_FLOAT;

  /** Distance between the endpoints: input of `fitChord`, and output of `fitSharpestTurn`. */
  chord = UNSET_FLOAT;

  /** Output of every fit. */
  length = UNSET_FLOAT;
  /** Length of each ramp, and the curvature that it reaches. A shallow turn stays below maximum curvature. */
  rampLength = UNSET_FLOAT;
  peakCurvature = UNSET_FLOAT;
  /** Negative if it is driven in the other gear than the ramps. */
  arc = UNSET_FLOAT;

  /** `ramp` is the distance from zero to maximum curvature. Its deflection is half its length. */
  constructor(readonly ramp: number) {
    const rampEnd = integrateClothoid({ x: 0, y: 0, theta: 0 }, ramp, 0, 1);
    this.centerX = rampEnd.x - Math.sin(rampEnd.theta);
    this.centerY = rampEnd.y + Math.cos(rampEnd.theta);
  }

  /** Fits the shortest turn about the center, with 0, 1 or 2 `ramps`. An end without a ramp is at maximum curvature. */
  fitAboutCenter(ramps: number, canReverse: boolean): void {
    const { ramp, angleEpsilon } = this;
    let arc = this.deflection - (ramps * ramp) / 2;
    arc -= TWO_PI * Math.floor(arc / TWO_PI + 0.5);
    if (ramps === 2 && arc < -angleEpsilon && this.fitShallowTurn()) return;
    if (Math.abs(arc) <= angleEpsilon) arc = 0;
    else if (arc < 0 && !canReverse) arc += TWO_PI;
    this.arc = arc;
    this.rampLength = ramp;
    this.peakCurvature = 1;
    this.length = ramps * ramp + Math.abs(arc);
  }

  /**
   * If two full ramps would deflect too far, two of lower sharpness connect the same poses. They also allow a slightly
   * negative deflection, which would otherwise cost a full loop.
   */
  private fitShallowTurn(): boolean {
    const { ramp } = this;
    let deflection = this.deflection - TWO_PI * Math.floor(this.deflection / TWO_PI + 0.5);
    if (Math.abs(deflection) <= this.angleEpsilon) deflection = 0;
    if (deflection < -MAX_NEGATIVE_DEFLECTION_RATIO * ramp || deflection > ramp) return false;
    const halfLength = this.computeChord(deflection) / (2 * computeChordRatio(deflection));
    if (-deflection * ramp > halfLength * halfLength) return false;
    this.setElementaryPath(deflection, halfLength);
    return true;
  }

  /** Fits the shortest turn with `deflection`, which must be positive. */
  fitSharpestTurn(): void {
    const { ramp, deflection } = this;
    if (deflection < ramp) {
      this.setElementaryPath(deflection, Math.sqrt(deflection * ramp));
      this.chord = this.length * computeChordRatio(deflection);
      return;
    }
    this.arc = deflection - ramp > this.angleEpsilon ? deflection - ramp : 0;
    this.rampLength = ramp;
    this.peakCurvature = 1;
    this.length = 2 * ramp + this.arc;
    this.chord = this.computeChord(deflection);
  }

  /** Fits two ramps to `chord`. Returns false if that exceeds the curvature or sharpness limit. */
  fitChord(): boolean {
    const { deflection, chord } = this;
    const magnitude = Math.abs(deflection);
    if (magnitude > MAX_ELEMENTARY_DEFLECTION || !(chord > 0)) return false;
    const halfLength = chord / (2 * computeChordRatio(deflection));
    if (magnitude > halfLength || magnitude * this.ramp > halfLength * halfLength) return false;
    this.setElementaryPath(magnitude > this.angleEpsilon ? deflection : 0, halfLength);
    return true;
  }

  private computeChord(deflection: number): number {
    return 2 * (this.centerX * Math.cos(deflection / 2) + this.centerY * Math.sin(deflection / 2));
  }

  private setElementaryPath(deflection: number, halfLength: number): void {
    this.arc = 0;
    this.rampLength = halfLength;
    this.peakCurvature = deflection / halfLength;
    this.length = 2 * halfLength;
  }
}

/** Returns the chord-to-length ratio of two mirrored ramps, for `deflection` up to `MAX_ELEMENTARY_DEFLECTION`. */
function computeChordRatio(deflection: number): number {
  // The mean cosine of the heading against the chord: 1 − d² / (3 × 5) + d⁴ / (3 × 5 × 7 × 9) − …
  const square = deflection * deflection;
  let sum = 1;
  for (let term = 1, odd = 3; Math.abs(term) > 1e-16; odd += 4) sum += term *= -square / (odd * (odd + 2));
  return sum;
}
