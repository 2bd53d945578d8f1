// Resolution of mesh collision checks. Planning requires more clearance than path validation does.
import { RoadspanError } from '../../core/errors.js';
import type { CheckResolution } from './mesh-checker.js';
import type { MeshWorld } from '../../world/mesh/mesh-world.js';
import { computeMeshRadius } from '../../world/mesh/triangles.js';

/** Fractions of the robot's circumscribed radius. */
const DEFAULT_STEP_RATIO = 1e-4;
const MIN_STEP_RATIO = 1e-6;
/** Rounding error stays far below this fraction of the largest coordinate. */
const RELATIVE_EPSILON = 1e-13;

export function getPlanningResolution(world: MeshWorld, requestedStep?: number): CheckResolution {
  const minStep = getMinStep(world);
  const checkStep =
    requestedStep ?? Math.max(minStep, roundToOneDigit(DEFAULT_STEP_RATIO * computeMeshRadius(world.robot)));
  if (checkStep < minStep) {
    throw new RoadspanError(
      'invalid-argument',
      `\`checkStep\` must be at least ${minStep} in this world, not ${requestedStep}`,
    );
  }
  return { checkStep, clearance: checkStep / 10 };
}

/** Returns a resolution that accepts every planned path, however it is subdivided into poses. */
export function getValidationResolution(world: MeshWorld): CheckResolution {
  const minStep = getMinStep(world);
  return { checkStep: minStep / 10, clearance: minStep / 100 };
}

/** Describes the checks for a planner's guarantee. */
export function describeCheckResolution({ checkStep }: CheckResolution): string {
  return `between collision checks no point of the robot moves more than ${checkStep} world units, unless they found more clearance than it moves; an interval not proved free is rejected, so no contact is missed`;
}

function getMinStep({ robot, obstacles, bounds }: MeshWorld): number {
  const farthest = Math.max(computeMeshRadius(obstacles), ...Object.values(bounds).map(Math.abs));
  return roundToOneDigit(Math.max(MIN_STEP_RATIO * computeMeshRadius(robot), 100 * RELATIVE_EPSILON * farthest));
}

function roundToOneDigit(value: number): number {
  return Number(value.toPrecision(1));
}
