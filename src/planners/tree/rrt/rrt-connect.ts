// RRT-Connect in a world: a planar one, or one of meshes.
import { RoadspanError } from '../../../core/errors.js';
import { validateOptions, isRecord, type Schema } from '../../../core/options.js';
import type { Path } from '../../../core/path.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { StatePath } from '../../../core/state-path.js';
import type { PoseInput } from '../../../geometry/pose.js';
import type { PlanarSpaceName } from '../../../state-space/named-spaces.js';
import type { Se3Input } from '../../../state-space/se3.js';
import type { World } from '../../../world/any-world.js';
import type { PlanarMeshWorld, SpatialMeshWorld } from '../../../world/mesh/mesh-world.js';
import type { Pose3 } from '../../../world/mesh/pose3.js';
import type { Triangles } from '../../../world/mesh/triangles.js';
import { validateRobotShape, type Robot } from '../../../robot/robot.js';
import { checkPlanarWorld, type PlanarWorld } from '../../../world/world.js';
import { forbidGradedKeepouts } from '../../../world/zones/graded-keepouts.js';
import {
  isMeshWorld,
  createRegisteredMeshSetup,
  type PlanarMeshSettings,
  type Se3Settings,
} from '../../spaces/mesh-hook.js';
import type { SpaceName } from '../../spaces/options.js';
import type { PlanarSettings } from '../../spaces/planar-settings.js';
import { createPlanarSetup } from '../../spaces/planar-setup.js';
import type { SpaceSetup } from '../../spaces/setup.js';
import { rrtConnectOptionSchema, type AnyRrtConnectOptions, type RrtConnectOptions } from './options.js';
import { TreePlanner } from './tree-planner.js';

// Spelt out, since users' declarations can name a planner only by an alias of its class.
export type RrtConnectPlanner = TreePlanner<PoseInput, Path, PlanarSettings, PlanarWorld, Robot>;
export type Se3RrtConnectPlanner = TreePlanner<Se3Input, StatePath<Pose3>, Se3Settings, SpatialMeshWorld, Triangles>;
export type PlanarMeshRrtConnectPlanner = TreePlanner<PoseInput, Path, PlanarMeshSettings, PlanarMeshWorld, Triangles>;
export type MeshRrtConnectPlanner = Se3RrtConnectPlanner | PlanarMeshRrtConnectPlanner;

/** The planner type for a world type and a space name. It is a union if either is not statically known. */
export type RrtConnectPlannerFor<In extends World, Name extends SpaceName> = [Name] extends ['se3']
  ? Se3RrtConnectPlanner
  : In extends SpatialMeshWorld
    ? 'se3' extends Name
      ? Se3RrtConnectPlanner
      : never
    : Name extends PlanarSpaceName
      ? In extends PlanarMeshWorld
        ? PlanarMeshRrtConnectPlanner
        : RrtConnectPlanner
      : never;

/**
 * Creates a single-query planner with no build step, for a robot in a planar world or among meshes.
 * @throws RoadspanError if `world` or `options` is invalid.
 */
export function createRrtConnect(world: PlanarWorld, options?: RrtConnectOptions): RrtConnectPlanner;
export function createRrtConnect<In extends World, Name extends SpaceName = SpaceName>(
  world: In,
  options?: AnyRrtConnectOptions<Name>,
): RrtConnectPlannerFor<In, Name>;
export function createRrtConnect(world: World, options: AnyRrtConnectOptions = {}): object {
  return createTreePlanner(world, options, rrtConnectOptionSchema);
}

export function restoreRrtConnect(world: PlanarWorld, { settings }: Snapshot): RrtConnectPlanner {
  const { options } = settings as { options?: unknown };
  if (!isRecord(options)) throw new RoadspanError('invalid-file', 'the stored rrt-connect planner has no options');
  return createTreePlanner(world, options, {
    ...rrtConnectOptionSchema,
    robot: validateRobotShape,
  }) as RrtConnectPlanner;
}

function createTreePlanner(world: World, options: AnyRrtConnectOptions, schema: Schema<AnyRrtConnectOptions>): object {
  if (!isMeshWorld(world)) checkPlanarWorld(world);
  validateOptions('rrt-connect', options, schema);
  const setup: SpaceSetup<unknown, unknown, object, World, unknown> = isMeshWorld(world)
    ? createRegisteredMeshSetup(world, options)
    : createPlanarSetup(forbidGradedKeepouts(world), options);
  return new TreePlanner(setup, options);
}
