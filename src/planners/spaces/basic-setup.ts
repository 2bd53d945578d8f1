// The space of a planar robot that has no vehicle or cost options, and that of each query.
import type { Path } from '../../core/path.js';
import type { SpeedZoneCost } from '../../cost/speed-zone-cost.js';
import type { PoseInput } from '../../geometry/pose.js';
import { createSpaceParts } from '../../state-space/named-spaces.js';
import { PlanarSpace } from '../../state-space/planar-space.js';
import { createChecker } from '../../collision/checker.js';
import { createExtraObstacleWorld } from '../../world/extra-obstacles.js';
import { computeCircumscribedRadius, type Robot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import { createObjective } from '../../robot/objective.js';
import { createSpaceModel, resolveNamedSpace, type PlanarSettings } from './planar-settings.js';
import type { AnySpaceOptions } from './options.js';
import type { SpaceSetup } from './setup.js';

export type PlanarSetup = SpaceSetup<PoseInput, Path, PlanarSettings, PlanarWorld, Robot>;

/** The setup without a vehicle or cost options. Speed zones are then the only position-dependent cost. */
export function createBasicSetup(
  world: PlanarWorld,
  options: AnySpaceOptions,
  speedZoneCost?: SpeedZoneCost,
): PlanarSetup {
  const { space: name, ...spaceParameters } = resolveNamedSpace(options);
  const model = createSpaceModel(world, { space: name, ...spaceParameters }, options.robot);
  const { rotationWeight } = spaceParameters;
  const objective = createObjective({}, { inflationProfile: 'quadratic', isPostProcessed: false, rotationWeight });
  const robot = model.shape;
  const settings = { space: name, robot, ...spaceParameters };
  const { shape, blockedDetail } = getSearchShape(settings);
  const parts = createSpaceParts(settings);
  const costs = speedZoneCost?.wrapCostModel(parts.costs) ?? parts.costs;
  const space = new PlanarSpace({ ...parts, costs, validity: createChecker(world, shape), blockedDetail });
  const createQuerySetup: PlanarSetup['createQuerySetup'] = (_start, _goal, _options, obstacles) => ({
    space:
      obstacles.length === 0
        ? space
        : space.addExtraChecker(createChecker(createExtraObstacleWorld(world, obstacles), shape)),
  });
  return { space, settings, world, robot, model, objective, createQuerySetup, measure: speedZoneCost && 'in cost' };
}

/** Without headings, a footprint must be free at every heading, so the search uses its circumscribed disc. */
export function getSearchShape({ space, robot }: PlanarSettings): { shape: Robot; blockedDetail: string } {
  if (space !== 'r2' || !('footprint' in robot)) return { shape: robot, blockedDetail: '' };
  return {
    shape: { radius: computeCircumscribedRadius(robot) },
    blockedDetail: ' at some heading (`space` se2 plans the heading too)',
  };
}
