/**
 * Rigid bodies among triangle meshes. The rest of the library loads it only for such a world.
 * @module roadspan/mesh
 */
import { validateFunction, validateOptions, validateString } from './core/options.js';
import { readMeshProblem, type MeshProblemOptions } from './io/meshes/problem.js';
import { restoreMeshPlanner } from './io/storage/mesh-planner.js';
import { restoreWithFileErrors, readStoredPlanner } from './io/storage/stored-planner.js';
import type { FileInput } from './io/text/text.js';
import type { MeshPlanner } from './planners/roadmap/mesh-planners.js';
import { registerMeshWorld } from './planners/spaces/mesh-spaces.js';
import { readMeshWorld, type MeshWorld, type PlanarMeshWorld, type SpatialMeshWorld } from './world/mesh/mesh-world.js';
import type { PlanarMeshWorldSpec, SpatialMeshWorldSpec } from './world/mesh/mesh-world.js';

export type { Mesh } from './io/meshes/mesh-builder.js';
export { parseMesh } from './io/meshes/parse-mesh.js';
export { parseSe3Paths } from './io/meshes/pose-files.js';
export { toOmplPath } from './io/paths/ompl-path.js';
export { checkMeshPath, type MeshCheckOptions } from './trajectory/check-mesh.js';
export { renderMeshSvg, type MeshSvgOptions } from './render/meshes/mesh-svg.js';
export type { PlanarMeshPlanner, Se3Planner } from './planners/roadmap/mesh-planners.js';
export type { PlanarMeshRrtConnectPlanner, Se3RrtConnectPlanner } from './planners/tree/rrt/rrt-connect.js';
export type { Pose3, Pose3Input } from './world/mesh/pose3.js';
export type { Bounds3, Triangles } from './world/mesh/triangles.js';
export type { MeshPlanner, MeshProblemOptions, MeshWorld, PlanarMeshWorld, SpatialMeshWorld };
export type { PlanarMeshWorldSpec, SpatialMeshWorldSpec };

/**
 * Validates and copies `spec`. The robot's reference point is the origin of its triangles.
 * @throws RoadspanError if `spec` is invalid.
 */
export function meshWorld(spec: SpatialMeshWorldSpec): SpatialMeshWorld;
export function meshWorld(spec: PlanarMeshWorldSpec): PlanarMeshWorld;
export function meshWorld(spec: MeshWorld): MeshWorld;
export function meshWorld(spec: SpatialMeshWorldSpec | PlanarMeshWorldSpec): MeshWorld {
  return registerMeshWorld(readMeshWorld(spec));
}

/**
 * Parses an OMPL.app .cfg file into a world.
 * @param options `readFile` is required, and loads the meshes that the file references.
 * @throws RoadspanError if the file or one of its meshes is invalid.
 */
export function parseMeshProblem(input: FileInput, options: MeshProblemOptions): MeshWorld {
  validateOptions('parseMeshProblem', options, {
    file: validateString,
    readFile: validateFunction,
    onWarning: validateFunction,
  });
  validateFunction(options.readFile, 'readFile');
  return registerMeshWorld(readMeshProblem(input, options));
}

/**
 * Like `deserializePlanner`, for a planner in a mesh world.
 * @param bytes The output of `serializePlanner`.
 * @param options `file` is the name to use in error messages.
 * @throws RoadspanError if `bytes` is not a valid saved mesh planner.
 */
export function deserializeMeshPlanner(
  bytes: Uint8Array | ArrayBuffer,
  options: { readonly file?: string } = {},
): MeshPlanner {
  return restoreWithFileErrors(
    options?.file,
    restoreMeshPlanner,
    readStoredPlanner('deserializeMeshPlanner', bytes, options),
  );
}
