// The space of a vehicle, or of a robot with costs, and the post-processing of its paths.
import type { Steps } from '../../core/steps.js';
import type { Solved } from '../../core/result.js';
import { PostProcessor } from '../../postprocessing/post-processor.js';
import { createLineSegment } from '../../geometry/segment.js';
import { createVehicleSpace } from '../../state-space/vehicle-space.js';
import { computeMarginRelaxationRange } from '../../robot/robot-model.js';
import { parseQuery, type PlanarQuery } from '../../state-space/endpoints/query.js';
import { createSpaceParts } from '../../state-space/named-spaces.js';
import { PlanarSpace } from '../../state-space/planar-space.js';
import { RelaxedMarginSpace } from '../../state-space/relaxed-margin-space.js';
import { createSceneChecker } from '../../collision/checker.js';
import { createFootprintMarginChecker, type PathEnd } from '../../collision/footprint-margin.js';
import { getCollisionScene, type CollisionScene } from '../../collision/collision-scene.js';
import { combineCheckers, type ValidityChecker } from '../../collision/validity-checker.js';
import { createExtraObstacleWorld } from '../../world/extra-obstacles.js';
import type { PlanarWorld } from '../../world/world.js';
import { resolveVehicleSettings } from './vehicle-settings.js';
import type { PlanarSettings } from './planar-settings.js';
import { getSearchShape, type PlanarSetup } from './basic-setup.js';
import type { AnySpaceOptions } from './options.js';

export function createVehicleSetup(world: PlanarWorld, options: AnySpaceOptions): PlanarSetup {
  const { settings, model, objective } = resolveVehicleSettings(world, options);
  const { robot } = settings;
  const { shape, blockedDetail } = getSearchShape(settings);
  const { isPostProcessed, margin } = objective;
  const postProcessor = new PostProcessor(world, { model, objective });
  const searchPostProcessor =
    shape === robot ? postProcessor : new PostProcessor(world, { model: { ...model, shape }, objective });
  const space =
    isPostProcessed && settings.space !== 'r2'
      ? createVehicleSpace(settings.space, postProcessor.maneuvers, postProcessor.cost, postProcessor.checker)
      : createCostSpace(settings, searchPostProcessor, blockedDetail);
  const getQueryChecker = (endpoints: PlanarQuery, scene?: CollisionScene): ValidityChecker => {
    const validity = searchPostProcessor.createQueryChecker(endpoints, scene);
    if (isPostProcessed || shape === robot || margin === 0 || validity === searchPostProcessor.checker) return validity;
    const range = computeMarginRelaxationRange(robot, model.marginExitRadius, margin);
    return createFootprintMarginChecker(validity, robot, margin, getPathEndpoints(endpoints), range);
  };
  const createQuerySetup: PlanarSetup['createQuerySetup'] = (start, goal, options, obstacles) => {
    const query = parseQuery(start, goal, options, model.hasHeadings);
    const extraScene = obstacles.length > 0 ? getCollisionScene(createExtraObstacleWorld(world, obstacles)) : undefined;
    const getQuerySpace = (endpoints: PlanarQuery): PlanarSpace => {
      const validity = getQueryChecker(endpoints);
      const worldSpace = validity === space.validity ? space : new PlanarSpace({ ...space.parts, validity });
      return extraScene ? worldSpace.addExtraChecker(getQueryChecker(endpoints, extraScene)) : worldSpace;
    };
    const getEndpointPairSpace = (first: Float64Array, last: Float64Array): PlanarSpace =>
      getQuerySpace({ ...query, start: space.toPose(first), goals: [{ ...space.toPose(last), index: 0 }] });
    const relaxedSpace = getQuerySpace(query);
    const fullMarginChecker = extraScene
      ? combineCheckers(searchPostProcessor.checker, createSceneChecker(extraScene, shape, margin))
      : searchPostProcessor.checker;
    const querySpace =
      relaxedSpace === space || margin === 0
        ? relaxedSpace
        : new RelaxedMarginSpace(relaxedSpace.parts, fullMarginChecker);
    const { speedZoneCost } = postProcessor.cost.poseCost.settings;
    const skipsDirectMotion =
      speedZoneCost &&
      speedZoneCost.computeAddedLength(query.goals.map((item) => createLineSegment(query.start, item))) > 0;
    const postProcess = (found: Solved, smooth: boolean): Steps<Solved> =>
      postProcessor.postProcessResult(found, query, { smooth, extraScene });
    return {
      space: querySpace,
      ...(querySpace !== space && margin > 0 && { getEndpointPairSpace }),
      ...(isPostProcessed && { postProcess, skipsDirectMotion }),
    };
  };
  const measure =
    settings.space === 'r2' && isPostProcessed ? 'in length and place, before finishing adds the turns' : 'in cost';
  return { space, settings, world, robot, model, objective, measure, createQuerySetup };
}

/** Omits goals at the start position, since no segment leads into them. */
function getPathEndpoints({ start, goals }: PlanarQuery): PathEnd[] {
  const others = goals.filter(({ x, y }) => x !== start.x || y !== start.y);
  return [start, ...others].map(({ x, y }, index) => ({ x, y, isStart: index === 0 }));
}

/** Creates a named space with position-dependent costs. */
function createCostSpace(
  settings: PlanarSettings,
  { cost, checker }: PostProcessor,
  blockedDetail: string,
): PlanarSpace {
  const parts = createSpaceParts(settings);
  return new PlanarSpace({ ...parts, costs: cost.wrapCostModel(parts.costs), validity: checker, blockedDetail });
}
