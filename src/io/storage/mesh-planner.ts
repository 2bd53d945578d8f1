// Restores a stored mesh planner. It is a separate module so that planar planners do not load the 3-D code.
import { RoadspanError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { MeshPlanner } from '../../planners/roadmap/mesh-planners.js';
import { isMeshWorld } from '../../planners/spaces/mesh-hook.js';
import { registerMeshWorld } from '../../planners/spaces/mesh-spaces.js';
import { readMeshWorld, type PlanarMeshWorld } from '../../world/mesh/mesh-world.js';
import { hasArea } from '../../world/mesh/triangles.js';
import type { StoredPlanner } from './container.js';
import { getStoredPlannerRow } from './stored-planner.js';

export function restoreMeshPlanner({ planner, world: { settings, sections }, built }: StoredPlanner): MeshPlanner {
  const world = { ...settings, ...sections };
  if (!isMeshWorld(world) || !getStoredPlannerRow(planner).meshes) {
    throw new RoadspanError('unsupported-format', 'this is not a roadmap among meshes; use deserializePlanner');
  }
  const { obstacles, robot } = world;
  if (!isValidMesh(obstacles) || !isValidMesh(robot) || !hasArea(robot)) {
    throw new RoadspanError('invalid-file', 'the stored meshes are not whole');
  }
  // Validate the settings with placeholder meshes, since the real meshes are read in place and not copied.
  const { planar, bounds, start, goal, space, turningRadius } = world as PlanarMeshWorld;
  const defaults = planar ? { space, turningRadius } : {};
  readMeshWorld({ planar, bounds, start, goal, ...defaults, obstacles: [], robot: [0, 0, 0, 1, 0, 0, 0, 1, 0] });
  return getStoredPlannerRow(planner).open(registerMeshWorld(world) as never, built) as unknown as MeshPlanner;
}

function isValidMesh(mesh: unknown): boolean {
  return (
    mesh instanceof Float64Array && mesh.length % 9 === 0 && mesh.every((value) => Math.abs(value) <= LIMITS.coordinate)
  );
}
