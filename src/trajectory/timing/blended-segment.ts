// A segment with the blends at its two ends, parameterized by arc length. blends.ts defines the curve.
import type { Pose } from '../../geometry/pose.js';
import { getTravelDirection, getCurvature, isCurved, poseAlong, type Segment } from '../../geometry/segment.js';
import type { Blend } from './blends.js';

/** The part of a blend that lies on one segment. `begin` and `end` are fractions of the segment. */
export interface BlendSpan {
  readonly blend: Blend;
  readonly begin: number;
  readonly end: number;
  /** Whether the kink is at the segment's end, rather than at its start. */
  readonly isBeforeKink: boolean;
}

/** Three-point Gauss–Legendre quadrature on [0, 1]. */
const QUADRATURE = [
  { node: 0.5 - Math.sqrt(0.15), weight: 5 / 18 },
  { node: 0.5, weight: 8 / 18 },
  { node: 0.5 + Math.sqrt(0.15), weight: 5 / 18 },
];
const NEWTON_ITERATIONS = 4;
const UNIT_SCALE = { scale: 1, slope: 0 };

/** The segment's length, or its angle if it is a turn in place. */
function getExtent({ length, rotation }: Segment): number {
  return length || Math.abs(rotation);
}

export class BlendedSegment {
  readonly spans: BlendSpan[] = [];
  /** `getExtent(segment)`, minus the length that the blends save. */
  readonly extent: number;

  constructor(
    readonly segment: Segment,
    entry: Blend | undefined,
    exit: Blend | undefined,
  ) {
    const { length } = segment;
    if (entry) this.spans.push({ blend: entry, begin: 0, end: entry.after / length, isBeforeKink: false });
    if (exit) this.spans.push({ blend: exit, begin: 1 - exit.before / length, end: 1, isBeforeKink: true });
    this.extent = this.toArcLength(1);
  }

  /** The arc length of the blended track from the segment's start to `fraction`. */
  toArcLength(fraction: number): number {
    let total = fraction;
    for (const span of this.spans) {
      const width = Math.min(fraction, span.end) - span.begin;
      if (width <= 0) continue;
      for (const { node, weight } of QUADRATURE) {
        total += weight * width * (this.getScale(span.begin + node * width, span).scale - 1);
      }
    }
    return total * getExtent(this.segment);
  }

  /** The inverse of `toArcLength`, clamped to the segment. */
  toFraction(arcLength: number): number {
    const clampFraction = (fraction: number): number => Math.max(0, Math.min(1, fraction));
    let fraction = clampFraction(arcLength / this.extent);
    for (let iteration = 0; this.spans.length > 0 && iteration < NEWTON_ITERATIONS; iteration++) {
      const error = this.toArcLength(fraction) - arcLength;
      fraction = clampFraction(fraction - error / (this.getScale(fraction).scale * this.segment.length));
    }
    return fraction;
  }

  getPose(fraction: number): Pose {
    const pose = poseAlong(this.segment, fraction);
    const span = this.findSpan(fraction);
    if (span === undefined) return pose;
    const { after, coefficient, tangentChange } = span.blend;
    const x = this.getKinkDistance(fraction, span);
    // The displacement is 0 where the blend begins. Skipping it there keeps the path's start pose exact.
    const size = span.isBeforeKink && fraction === span.begin ? 0 : coefficient * (after - x) ** 2 - Math.max(-x, 0);
    return { x: pose.x + size * tangentChange.x, y: pose.y + size * tangentChange.y, theta: pose.theta };
  }

  /** The arc length of the blended track per unit of path distance, and its derivative by path distance. */
  getScale(fraction: number, span = this.findSpan(fraction)): { readonly scale: number; readonly slope: number } {
    if (span === undefined) return UNIT_SCALE;
    const { segment } = this;
    const { after, coefficient, tangentChange } = span.blend;
    const course = getTravelDirection(segment, fraction);
    const [cos, sin] = [Math.cos(course), Math.sin(course)];
    const courseRate = isCurved(segment) ? segment.direction * getCurvature(segment, fraction) : 0;
    const sizeRate = +span.isBeforeKink - 2 * coefficient * (after - this.getKinkDistance(fraction, span));
    const [dx, dy] = [cos + sizeRate * tangentChange.x, sin + sizeRate * tangentChange.y];
    const ddx = 2 * coefficient * tangentChange.x - courseRate * sin;
    const ddy = 2 * coefficient * tangentChange.y + courseRate * cos;
    const scale = Math.sqrt(dx * dx + dy * dy);
    return { scale, slope: (dx * ddx + dy * ddy) / scale };
  }

  findSpan(fraction: number): BlendSpan | undefined {
    return this.spans.find(({ begin, end }) => begin <= fraction && fraction <= end);
  }

  /** Negative before the kink. */
  private getKinkDistance(fraction: number, { isBeforeKink }: BlendSpan): number {
    return (fraction - +isBeforeKink) * this.segment.length;
  }
}
