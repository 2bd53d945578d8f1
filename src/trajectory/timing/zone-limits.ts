// Converts speed zones to speed limits along a path.
import type { Segment } from '../../geometry/segment.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import type { PlanarWorld } from '../../world/world.js';
import { getSpeedField, type ZonedSpan } from '../../collision/speed-field.js';
import { computeSpeedLimit } from '../speed-limit.js';
import type { LocalSpeedLimit } from './cells.js';

const BISECTION_STEPS = 20;
/** The ratio of a span that remains when its limit can be met only at its end. */
const MIN_SPAN_RATIO = 1e-6;

/**
 * Returns undefined if no zone slows `segments`. A zone's ratio applies to the top speed in the direction of travel.
 */
export function computeZoneLimit(
  segments: readonly Segment[],
  limits: MotionLimits,
  world: PlanarWorld | undefined,
): LocalSpeedLimit | undefined {
  const speedField = world && getSpeedField(world);
  if (speedField === undefined) return undefined;
  const spans = new Map<Segment, ZonedSpan[]>();
  for (const segment of segments) {
    if (segment.length === 0 || !speedField.isNear(segment)) continue;
    const maxSpeed = computeSpeedLimit(segment.direction, 0, limits);
    const slowSpans = speedField.splitByLimit(segment, maxSpeed).filter(({ speed }) => speed < maxSpeed);
    if (slowSpans.length > 0) spans.set(segment, slowSpans);
  }
  return spans.size === 0 ? undefined : (segment) => spans.get(segment) ?? [];
}

/**
 * For a `startSpeed` that violates only zone limits, returns the limits that maximum braking can meet. Each span in
 * order is relaxed minimally: it begins later, or if that is not enough, gets a higher exit speed.
 */
export function relaxToFeasibleLimit(
  segments: readonly Segment[],
  localLimit: LocalSpeedLimit,
  startSpeed: number,
  isFeasible: (limit: LocalSpeedLimit) => boolean,
): LocalSpeedLimit {
  const entries = segments.flatMap((segment) => localLimit(segment).map((span) => ({ segment, span })));
  const createPrefixLimit = (count: number): LocalSpeedLimit => {
    const first = entries.slice(0, count);
    return (segment) => first.filter((each) => each.segment === segment).map(({ span }) => span);
  };
  for (let index = 0; index < entries.length && !isFeasible(createPrefixLimit(entries.length)); index++) {
    if (isFeasible(createPrefixLimit(index + 1))) continue;
    const { begin, end, speed } = entries[index].span;
    // For `amount` from 0 to 1, `begin` moves toward `end`. From 1 to 2, `speed` rises to `startSpeed`.
    const relaxSpan = (amount: number): void => {
      entries[index].span = {
        begin: begin + (end - begin) * Math.min(amount, 1 - MIN_SPAN_RATIO),
        end,
        speed: amount === 2 ? Infinity : speed + Math.max(0, startSpeed - speed) * Math.max(0, amount - 1),
      };
    };
    let [low, high] = [0, 2];
    for (let iteration = 0; iteration < BISECTION_STEPS; iteration++) {
      const middle = (low + high) / 2;
      relaxSpan(middle);
      if (isFeasible(createPrefixLimit(index + 1))) high = middle;
      else low = middle;
    }
    relaxSpan(high);
  }
  return createPrefixLimit(entries.length);
}
