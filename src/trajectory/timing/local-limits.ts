// Combines the speed limits that depend on the position: speed zones, low clearance and rotating slides.
import type { ClearanceTest } from '../../core/path.js';
import type { Segment } from '../../geometry/segment.js';
import { computeDefaultMargin } from '../../robot/objective.js';
import { createClearanceTest } from '../../collision/clearance-test.js';
import type { MotionLimits } from '../../robot/motion-limits.js';
import { getVehicleRobot } from '../../robot/vehicle.js';
import type { TimingContext } from '../limits.js';
import type { LocalSpeedLimit } from './cells.js';
import { computeClearanceLimit } from './clearance-limits.js';
import { computeSlideLimit } from './slide-limits.js';
import { computeZoneLimit } from './zone-limits.js';

/**
 * @param plannedClearanceTest Tests the obstacles that the path was planned among.
 * @returns Undefined if nothing limits `segments`. Spans may overlap, and the lowest speed then holds.
 */
export function computeLocalSpeedLimit(
  segments: readonly Segment[],
  limits: MotionLimits,
  { world, vehicle }: TimingContext,
  plannedClearanceTest: ClearanceTest | undefined,
): LocalSpeedLimit | undefined {
  const baseLimit = combineLimits(computeZoneLimit(segments, limits, world), computeSlideLimit(segments, limits));
  if (vehicle === undefined) return baseLimit;
  const robot = getVehicleRobot(vehicle);
  const { turningRadius } = vehicle;
  const margin = vehicle.margin ?? computeDefaultMargin(robot);
  const tests = [world && createClearanceTest(world, robot), plannedClearanceTest].filter((test) => test !== undefined);
  if (margin === 0 || tests.length === 0) return baseLimit;
  const hasClearance: ClearanceTest = (segment, clearance) => tests.every((test) => test(segment, clearance));
  const clearanceLimit = computeClearanceLimit(segments, { limits, margin, turningRadius, hasClearance });
  return combineLimits(baseLimit, clearanceLimit);
}

function combineLimits(
  first: LocalSpeedLimit | undefined,
  second: LocalSpeedLimit | undefined,
): LocalSpeedLimit | undefined {
  return first && second ? (segment) => [...first(segment), ...second(segment)] : (first ?? second);
}
