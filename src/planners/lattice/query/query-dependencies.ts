// The planner objects that a query uses. The expensive ones are created lazily.
import type { Steps } from '../../../core/steps.js';
import { PostProcessor } from '../../../postprocessing/post-processor.js';
import type { Objective } from '../../../robot/objective.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import type { PlanarQuery } from '../../../state-space/endpoints/query.js';
import { createSceneChecker, createChecker } from '../../../collision/checker.js';
import { getCollisionScene, type CollisionScene } from '../../../collision/collision-scene.js';
import { combineCheckers, type ValidityChecker } from '../../../collision/validity-checker.js';
import type { Robot } from '../../../robot/robot.js';
import type { PlanarWorld, PolygonWorld } from '../../../world/world.js';
import type { Lattice } from '../lattice.js';
import type { MoveCostFactors } from '../search/cell-costs.js';
import type { SearchResult, StateQuery } from './state-query.js';
import { ControlSetSteering, VehicleSteering, type Steering } from './steering.js';

export interface SearchBackend {
  readonly lattice: Lattice;
  readonly cellCosts: MoveCostFactors | undefined;
  findChain(query: StateQuery): Steps<SearchResult>;
}

export interface QueryDependencies extends SearchBackend {
  readonly world: PlanarWorld;
  /** Per-query obstacles. `lattice` and `getChecker` include them; `world` and `getPostProcessor` do not. */
  readonly extraObstacles?: { readonly world: PolygonWorld; readonly scene: CollisionScene };
  readonly robot: Robot;
  readonly objective: Objective;
  getPostProcessor(): PostProcessor;
  getSteering(): Steering;
  getChecker(query: PlanarQuery): ValidityChecker;
}

export function createQueryDependencies(
  world: PlanarWorld,
  { model, objective }: RobotSettings,
  backend: SearchBackend,
): QueryDependencies {
  const robot = model.shape;
  const { resolution, layout } = backend.lattice;
  let steering: Steering | undefined;
  let checker: ValidityChecker | undefined;
  let postProcessor: PostProcessor | undefined;
  const ensurePostProcessor = (): PostProcessor => (postProcessor ??= new PostProcessor(world, { model, objective }));
  return {
    ...backend,
    world,
    robot,
    objective,
    getPostProcessor: ensurePostProcessor,
    getSteering: () =>
      (steering ??= objective.isPostProcessed
        ? new VehicleSteering(ensurePostProcessor(), resolution)
        : new ControlSetSteering(layout, objective)),
    getChecker: (query) =>
      objective.margin ? ensurePostProcessor().createQueryChecker(query) : (checker ??= createChecker(world, robot, 0)),
  };
}

/** `backend` searches the world that includes `extraObstacles`. */
export function addExtraObstacles(
  dependencies: QueryDependencies,
  extraObstacles: PolygonWorld,
  backend: SearchBackend,
): QueryDependencies {
  const scene = getCollisionScene(extraObstacles);
  const zeroMarginChecker = createSceneChecker(scene, dependencies.robot, 0);
  return {
    ...dependencies,
    ...backend,
    extraObstacles: { world: extraObstacles, scene },
    getChecker: (query) =>
      combineCheckers(
        dependencies.getChecker(query),
        dependencies.objective.margin
          ? dependencies.getPostProcessor().createQueryChecker(query, scene)
          : zeroMarginChecker,
      ),
  };
}
