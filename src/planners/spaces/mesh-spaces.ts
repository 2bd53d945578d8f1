// The spaces of a mesh world: se3, and the planar ones that are part of it.
import { RoadspanError } from '../../core/errors.js';
import { describeCheckResolution, getPlanningResolution } from '../../collision/mesh/check-resolution.js';
import type { MeshWorld, PlanarMeshWorld, SpatialMeshWorld } from '../../world/mesh/mesh-world.js';
import { PlanarMeshChecker } from '../../collision/mesh/planar-checker.js';
import { computeMeshRadius } from '../../world/mesh/triangles.js';
import {
  registerMeshSetup,
  type MeshSetup,
  type PlanarMeshSettings,
  type PlanarMeshSetup,
  type Se3Setup,
} from './mesh-hook.js';
import type { AnySpaceOptions } from './options.js';
import { findDrivingOption } from '../../robot/driving-options.js';
import { createSpaceParts } from '../../state-space/named-spaces.js';
import { PlanarSpace } from '../../state-space/planar-space.js';
import { Se3Space } from '../../state-space/se3.js';

/** Registers `world` for planning and returns it. Every function that creates a mesh world must call this. */
export function registerMeshWorld<World extends MeshWorld>(world: World): World {
  registerMeshSetup(world, createMeshSetup);
  return world;
}

function createMeshSetup(world: MeshWorld, options: AnySpaceOptions): MeshSetup {
  if (options.robot !== undefined) {
    throw new RoadspanError('unknown-option', 'a mesh world has its own robot, so it does not take `robot`');
  }
  const drivingOption = findDrivingOption(options);
  if (drivingOption !== undefined)
    throw new RoadspanError('unknown-option', `\`${drivingOption}\` is for planar worlds of polygons or cells`);
  return world.planar ? createPlanarMeshSetup(world, options) : createSe3Setup(world, options);
}

function createSe3Setup(world: SpatialMeshWorld, options: AnySpaceOptions): Se3Setup {
  const { space = 'se3', rotationWeight = 0.5 } = options;
  if (space !== 'se3')
    throw new RoadspanError('invalid-argument', `\`space\` must be se3 in a 3-D world, not ${space}`);
  if (options.turningRadius !== undefined) {
    throw new RoadspanError('invalid-argument', '`turningRadius` has no effect in se3');
  }
  const checkResolution = getPlanningResolution(world, options.checkStep);
  const settings = { space, rotationWeight, checkStep: checkResolution.checkStep };
  // A radian of rotation sweeps as much volume as a translation of about half the circumscribed radius, whatever
  // `rotationWeight` is.
  const treeSpace = new Se3Space(world, computeMeshRadius(world.robot) / 2, checkResolution);
  return {
    space: new Se3Space(world, rotationWeight, checkResolution),
    treeSpace,
    settings,
    world,
    robot: world.robot,
  };
}

function createPlanarMeshSetup(world: PlanarMeshWorld, options: AnySpaceOptions): PlanarMeshSetup {
  const { space: name = world.space ?? 'se2', turningRadius = world.turningRadius ?? 1 } = options;
  if (name === 'r2' || name === 'se3') {
    const message = `\`space\` must be se2, dubins or reeds-shepp in a planar mesh world, not ${name}`;
    throw new RoadspanError('invalid-argument', message);
  }
  if (name === 'se2' && options.space === undefined && options.turningRadius !== undefined) {
    throw new RoadspanError(
      'invalid-argument',
      '`turningRadius` has no effect in se2; set `space` to dubins or reeds-shepp',
    );
  }
  const { rotationWeight = 0.5 } = options;
  const checkResolution = getPlanningResolution(world, options.checkStep);
  const settings: PlanarMeshSettings = {
    space: name,
    ...(name === 'se2' ? { rotationWeight } : { turningRadius }),
    checkStep: checkResolution.checkStep,
  };
  const validity = new PlanarMeshChecker(world, checkResolution);
  const space = new PlanarSpace({
    ...createSpaceParts(settings),
    validity,
    caveat: describeCheckResolution(checkResolution),
  });
  return { space, settings, world, robot: world.robot };
}
