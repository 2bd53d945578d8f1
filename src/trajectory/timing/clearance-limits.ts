// Speed limits that keep the tracking error below the clearance of a path.
import type { ClearanceTest } from '../../core/path.js';
import { sliceSegment, getSharpness, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import type { ZonedSpan } from '../../collision/speed-field.js';
import { computeSpeedLimit } from '../speed-limit.js';
import type { LocalSpeedLimit } from './cells.js';

export interface ClearanceSettings {
  readonly limits: MotionLimits;
  readonly margin: number;
  /** Only for a car. */
  readonly turningRadius?: number;
  readonly hasClearance: ClearanceTest;
}

/** Clearance is quantized: level n is the margin over 2ⁿ. */
const MAX_LEVEL = 7;
/** A path that was planned at a margin may miss it by rounding. */
const MARGIN_TOLERANCE = 0.999;
/** The length of the spans that get one limit, in margins. */
const SPAN_LENGTH = 4;
/** Bounds the number of spans on one segment, however small the margin is. */
const MAX_DEPTH = 8;
/** Seconds between two commands. The limits suit any controller that is at least this fast. */
const CONTROL_PERIOD = 0.1;
/** In turning radii: how far beyond a clothoid its heading error persists, since a car at full lock cannot correct it. */
const ERROR_PERSISTENCE = 2;

/** Returns undefined if no segment is near enough to an obstacle to be slowed. The spans of a segment may overlap. */
export function computeClearanceLimit(
  segments: readonly Segment[],
  settings: ClearanceSettings,
): LocalSpeedLimit | undefined {
  const spansBySegment = new Map<Segment, ZonedSpan[]>();
  segments.forEach((segment, index) => {
    if (segment.length === 0) return;
    const spans = findSpansWithinMargin(segment, settings);
    const speed = computeSteeringSpeedLimit(segments, index, settings);
    if (speed < Infinity) spans.push({ begin: 0, end: 1, speed });
    if (spans.length > 0) spansBySegment.set(segment, spans);
  });
  return spansBySegment.size === 0 ? undefined : (segment) => spansBySegment.get(segment) ?? [];
}

/**
 * Tracking error grows with the square of the distance driven in one control period. So within the margin, the limit is
 * the top speed times the square root of clearance over margin.
 */
function findSpansWithinMargin(segment: Segment, settings: ClearanceSettings): ZonedSpan[] {
  const { limits, margin } = settings;
  const spans: ZonedSpan[] = [];
  const subdivideSpan = (begin: number, end: number, depth: number): void => {
    const part = sliceSegment(segment, begin, end);
    if (hasClearanceLevel(part, 0, settings)) return;
    if (part.length > SPAN_LENGTH * margin && depth < MAX_DEPTH) {
      subdivideSpan(begin, (begin + end) / 2, depth + 1);
      subdivideSpan((begin + end) / 2, end, depth + 1);
      return;
    }
    const speed = computeSpeedLimit(segment.direction, 0, limits) / Math.SQRT2 ** findLevel(part, 1, settings);
    const extendsLast = spans.at(-1)?.end === begin && spans.at(-1)!.speed === speed;
    spans.push({ begin: extendsLast ? spans.pop()!.begin : begin, end, speed });
  };
  subdivideSpan(0, 1, 0);
  return spans;
}

/**
 * A steering command that is held while the car drives the distance d along a clothoid leaves a heading error of up to
 * sharpness × d² / 4. Over one turning radius, that must stay below a quarter of the clearance that follows.
 */
function computeSteeringSpeedLimit(segments: readonly Segment[], index: number, settings: ClearanceSettings): number {
  const { limits, margin, turningRadius = 0 } = settings;
  const segment = segments[index];
  const sharpness = Math.abs(getSharpness(segment));
  const { maxSteeringRate, wheelbase = 0 } = limits;
  if (sharpness === 0 || turningRadius === 0 || maxSteeringRate === undefined) return Infinity;
  const maxCurvatureRate = (maxSteeringRate * (1 + (wheelbase / turningRadius) ** 2)) / wheelbase;
  const maxSpeed = Math.min(computeSpeedLimit(segment.direction, 0, limits), maxCurvatureRate / sharpness);
  const requiredClearance = sharpness * (maxSpeed * CONTROL_PERIOD) ** 2 * turningRadius;
  const requiredLevel = Math.floor(Math.log2(margin / requiredClearance));
  let level = requiredLevel;
  let remaining = segment.length + ERROR_PERSISTENCE * turningRadius;
  for (let next = index; next < segments.length && remaining > 0; remaining -= segments[next++].length) {
    level = findLevel(sliceSegment(segments[next], 0, Math.min(1, remaining / segments[next].length)), level, settings);
  }
  return level === requiredLevel ? Infinity : maxSpeed * Math.sqrt(margin / 2 ** level / requiredClearance);
}

/** Returns the first level, starting at `minLevel`, whose clearance `segment` has. */
function findLevel(segment: Segment, minLevel: number, settings: ClearanceSettings): number {
  let level = minLevel;
  while (level < MAX_LEVEL && !hasClearanceLevel(segment, level, settings)) level++;
  return level;
}

function hasClearanceLevel(segment: Segment, level: number, { margin, hasClearance }: ClearanceSettings): boolean {
  return hasClearance(segment, (MARGIN_TOLERANCE * margin) / 2 ** level);
}
