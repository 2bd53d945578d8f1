// How far a trajectory may leave its path to blend a kink.
import type { ClearanceTest } from '../../core/path.js';
import { createClearanceTest } from '../../collision/clearance-test.js';
import { selectRobot } from '../../robot/robot.js';
import { getVehicleRobot } from '../../robot/vehicle.js';
import type { TimingContext } from '../limits.js';
import type { BlendValidator } from './blends.js';

/**
 * A blend is valid if the path has its deviation as clearance, both in `world` and by `plannedClearanceTest`. With
 * neither, the clearance is unknown and no blend is valid.
 */
export function createBlendValidator(
  { world, vehicle }: TimingContext,
  plannedClearanceTest: ClearanceTest | undefined,
): BlendValidator {
  const worldTest = world && createClearanceTest(world, selectRobot(vehicle && getVehicleRobot(vehicle), world));
  const tests = [worldTest, plannedClearanceTest].filter((test) => test !== undefined);
  return (segments, deviation) =>
    tests.length > 0 && tests.every((test) => segments.every((segment) => test(segment, deviation)));
}
