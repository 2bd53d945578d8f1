// Discretizes a subpath between stops into cells that each have one speed limit.
import { getCurvature, getSharpness, type Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { computeSpeedLimit } from '../speed-limit.js';
import type { BlendedSegment } from './blended-segment.js';
import { getBlendSpeed, type Blend } from './blends.js';

/** Distances are arc lengths of the blended track, from the start of the subpath. */
export interface Cell {
  readonly begin: number;
  end: number;
  readonly speedLimit: number;
  readonly acceleration: number;
  readonly braking: number;
  /** Whether `speedLimit` is one step in the discretization of a continuous limit. */
  isStep: boolean;
  /** Present only where the angular acceleration limit couples speed and acceleration. */
  readonly angularConstraint: AngularConstraint | undefined;
}

/** The angular acceleration is curvature × acceleration + sharpness × speed². */
export interface AngularConstraint {
  /** The maximum absolute curvature in the cell. */
  readonly curvature: number;
  /** Positive if the absolute curvature increases. */
  readonly sharpness: number;
  readonly maxAngularAcceleration: number;
}

/**
 * Returns the spans of `segment`, as fractions of it, that have a position-dependent speed limit. `speed` is positive.
 */
export type LocalSpeedLimit = (segment: Segment) => readonly { begin: number; end: number; speed: number }[];

/** Between consecutive breakpoints of a clothoid, a large curvature changes by this ratio. */
const CURVATURE_STEP_RATIO = 0.05;
/** The speed term may use this ratio of the angular acceleration limit. The rest allows the speed to change. */
const MAX_SPEED_TERM_RATIO = 0.999;

export function createCells(
  tracks: readonly BlendedSegment[],
  limits: MotionLimits,
  localLimit?: LocalSpeedLimit,
): Cell[] {
  const cells: Cell[] = [];
  const scale = computeCurvatureScale(limits);
  let distance = 0;
  for (const track of tracks) {
    const { segment, spans } = track;
    const zones = localLimit?.(segment) ?? [];
    const breakpoints = computeBreakpoints(segment, scale);
    if (zones.length + spans.length > 0) {
      breakpoints.push(...[...zones, ...spans].flatMap(({ begin, end }) => [begin, end]));
      breakpoints.sort((a, b) => a - b);
    }
    let from = 0;
    for (const to of breakpoints) {
      if (to <= from) continue;
      let zoneLimit = Infinity;
      for (const { begin, end, speed } of zones) if (begin < to && end > from) zoneLimit = Math.min(zoneLimit, speed);
      appendCell(cells, createCell(track, distance, from, to, zoneLimit, limits));
      from = to;
    }
    distance += track.extent;
  }
  return cells;
}

export function createUncoupledCell(
  begin: number,
  end: number,
  speedLimit: number,
  { maxAcceleration, maxBraking = maxAcceleration }: Pick<MotionLimits, 'maxAcceleration' | 'maxBraking'>,
): Cell {
  return {
    begin,
    end,
    speedLimit,
    acceleration: maxAcceleration,
    braking: maxBraking,
    isStep: false,
    angularConstraint: undefined,
  };
}

/** Returns approximately the minimum curvature at which any limit starts to depend on curvature. */
function computeCurvatureScale(limits: MotionLimits): number {
  const { maxSpeed, maxReverseSpeed = 0, maxAcceleration, maxBraking = 0 } = limits;
  const speed = Math.max(maxSpeed, maxReverseSpeed);
  return Math.min(
    (limits.maxLateralAcceleration ?? Infinity) / speed ** 2,
    (limits.maxTurnRate ?? Infinity) / speed,
    (limits.maxAngularAcceleration ?? Infinity) / Math.max(maxAcceleration, maxBraking),
    limits.maxSteeringRate === undefined ? Infinity : 1 / limits.wheelbase!,
  );
}

/**
 * Returns the fractions at which cells end. They lie at curvatures, including 0, that depend only on the limits. A
 * suffix of a path therefore has the same cells as the full path, and a speed that is feasible on the path is feasible
 * on the suffix.
 */
function computeBreakpoints(segment: Segment, scale: number): number[] {
  const first = getCurvature(segment, 0);
  const last = getCurvature(segment, 1);
  if (first === last || scale === Infinity) return [1];
  const sign = Math.sign(last - first);
  const breakpoints: number[] = [];
  for (let level = Math.floor(Math.asinh((sign * first) / scale) / CURVATURE_STEP_RATIO) + 1; ; level++) {
    const fraction = (sign * scale * Math.sinh(level * CURVATURE_STEP_RATIO) - first) / (last - first);
    breakpoints.push(Math.min(fraction, 1));
    if (!(fraction < 1)) return breakpoints;
  }
}

function createCell(
  track: BlendedSegment,
  offset: number,
  from: number,
  to: number,
  zoneLimit: number,
  limits: MotionLimits,
): Cell {
  const { maxAcceleration, maxBraking = maxAcceleration, maxSteeringRate, wheelbase = 0 } = limits;
  const { maxAngularAcceleration = Infinity } = limits;
  const { segment } = track;
  const first = Math.abs(getCurvature(segment, from));
  const last = Math.abs(getCurvature(segment, to));
  const sharpness = Math.abs(getSharpness(segment));
  const blend = track.findSpan((from + to) / 2)?.blend;
  // A blend is shorter than the path, so the heading and the steering change faster at the same speed.
  const scale = blend?.minScale ?? 1;
  const computeLimitAtCurvature = (curvature: number): number =>
    Math.min(
      zoneLimit,
      computeSpeedLimit(segment.direction, curvature / scale, limits),
      // The wheels turn at wheelbase × sharpness × speed / (1 + (wheelbase × curvature)²).
      (scale * (maxSteeringRate ?? Infinity) * (1 + (wheelbase * curvature) ** 2)) / (wheelbase * sharpness),
      Math.sqrt((MAX_SPEED_TERM_RATIO * maxAngularAcceleration) / sharpness),
    );
  // Each limit is monotonic within the cell, so the minimum is at an endpoint.
  const firstLimit = computeLimitAtCurvature(first);
  const lastLimit = computeLimitAtCurvature(last);
  const speedLimit = Math.min(firstLimit, lastLimit);
  const curvature = Math.max(first, last);
  const [begin, end] = [offset + track.toArcLength(from), offset + track.toArcLength(to)];
  if (blend)
    return limitToBlend(createUncoupledCell(begin, end, speedLimit, limits), blend, curvature, sharpness, limits);
  const isCoupled =
    curvature * Math.max(maxAcceleration, maxBraking) + sharpness * speedLimit * speedLimit > maxAngularAcceleration;
  return {
    begin,
    end,
    speedLimit,
    acceleration: maxAcceleration,
    braking: maxBraking,
    isStep: firstLimit !== lastLimit,
    angularConstraint: isCoupled
      ? { curvature, sharpness: last > first ? sharpness : -sharpness, maxAngularAcceleration }
      : undefined,
  };
}

/** Adds the limits of `blend` to `cell`. `curvature` and `sharpness` bound those of the path's heading in the cell. */
function limitToBlend(cell: Cell, blend: Blend, curvature: number, sharpness: number, limits: MotionLimits): Cell {
  const { maxLateralAcceleration, maxAngularAcceleration = Infinity } = limits;
  const { minScale, maxScaleSlope, maxCurvature } = blend;
  // The angular acceleration is at most curvature / minScale × acceleration + speedFactor × speed². Speed may use half.
  const speedFactor = (sharpness + (curvature * maxScaleSlope) / minScale) / minScale ** 2;
  const speedLimit = Math.min(
    cell.speedLimit,
    getBlendSpeed(blend, limits),
    Math.sqrt(maxAngularAcceleration / 2 / speedFactor),
  );
  const maxRate = ((maxAngularAcceleration - speedFactor * speedLimit ** 2) * minScale) / curvature;
  // Without a lateral limit, the limits on acceleration and braking apply to the whole acceleration vector.
  const lateral = maxLateralAcceleration === undefined ? maxCurvature * speedLimit ** 2 : 0;
  const limitRate = (rate: number): number => Math.min(maxRate, Math.sqrt(rate ** 2 - lateral ** 2));
  return { ...cell, speedLimit, acceleration: limitRate(cell.acceleration), braking: limitRate(cell.braking) };
}

/** Appends `cell`, or merges it into the last cell if their limits are equal. */
export function appendCell(cells: Cell[], cell: Cell): void {
  const last = cells[cells.length - 1] as Cell | undefined;
  const hasSameLimits =
    last?.speedLimit === cell.speedLimit && last.acceleration === cell.acceleration && last.braking === cell.braking;
  if (hasSameLimits && !last.angularConstraint && !cell.angularConstraint) {
    last.end = cell.end;
    last.isStep &&= cell.isStep;
  } else cells.push(cell);
}
