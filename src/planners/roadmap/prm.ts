// k-PRM* in a world: a planar one, or one of meshes.
import type { Path } from '../../core/path.js';
import type { Snapshot } from '../../core/snapshot.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { World } from '../../world/any-world.js';
import type { PlanarMeshWorld, SpatialMeshWorld } from '../../world/mesh/mesh-world.js';
import { validateRobotShape, type Robot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import type { MeshPlanner, PlanarMeshPlanner, Se3Planner } from './mesh-planners.js';
import type { PlanarSpaceName } from '../../state-space/named-spaces.js';
import { prmOptionSchema, type AnyPrmOptions, type PrmOptions, type SpaceName } from './prm-options.js';
import type { PlanarSettings } from '../spaces/planar-settings.js';
import { createPrmSetup } from './prm-setup.js';
import { createRoadmapBuilder, type NeighborPrecomputer } from './initial-build.js';
import { restoreRoadmap } from './restore.js';
import { RoadmapPlanner, type RoadmapSnapshot } from './roadmap-planner.js';

export type PrmPlanner = RoadmapPlanner<PoseInput, Path, PlanarSettings, PlanarWorld, Robot>;

/** The planner type for a world type and a space name. It is a union if either is not statically known. */
export type PrmPlannerFor<In extends World, Name extends SpaceName> =
  | (In extends PlanarWorld ? (Name extends PlanarSpaceName ? PrmPlanner : never) : never)
  | (In extends PlanarMeshWorld ? (Name extends PlanarSpaceName ? PlanarMeshPlanner : never) : never)
  | ([Name] extends ['se3']
      ? Se3Planner
      : In extends SpatialMeshWorld
        ? 'se3' extends Name
          ? Se3Planner
          : never
        : never);

/**
 * Builds a k-PRM* roadmap, sparsified by a spanner, for a robot in a planar world or among meshes.
 * @throws RoadspanError if `world` or `options` is invalid.
 */
export function createPrm(world: PlanarWorld, options?: PrmOptions): PrmPlanner;
export function createPrm<In extends World, Name extends SpaceName = SpaceName>(
  world: In,
  options?: AnyPrmOptions<Name>,
): PrmPlannerFor<In, Name>;
export function createPrm(world: World, options: AnyPrmOptions = {}): PrmPlanner | MeshPlanner {
  return createPrmWithPrecomputer(world, options);
}

/** The roadmap is identical with and without `precomputeNeighbors`. */
export function createPrmWithPrecomputer(
  world: World,
  options: AnyPrmOptions,
  precomputeNeighbors?: NeighborPrecomputer,
): PrmPlanner | MeshPlanner {
  const setup = createPrmSetup(world, options);
  const build = createRoadmapBuilder(setup, options, precomputeNeighbors);
  return new RoadmapPlanner(setup, options, build) as PrmPlanner | MeshPlanner;
}

export function restorePrm<In extends World>(world: In, snapshot: Snapshot): PrmPlannerFor<In, SpaceName> {
  const saved = snapshot as RoadmapSnapshot;
  const { options } = saved.settings;
  const setup = createPrmSetup(world, options, { ...prmOptionSchema, robot: validateRobotShape });
  const planner = new RoadmapPlanner(setup, options, (space, settings) => restoreRoadmap(space, settings, saved), true);
  return planner as PrmPlannerFor<In, SpaceName>;
}
