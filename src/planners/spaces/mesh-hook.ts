// Lets planners use the 3-D code without importing it: that code registers its spaces when it creates a world.
import { RoadspanError } from '../../core/errors.js';
import { isRecord } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import type { StatePath } from '../../core/state-path.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { MeshWorld, PlanarMeshSpaceName, PlanarMeshWorld, SpatialMeshWorld } from '../../world/mesh/mesh-world.js';
import type { Pose3 } from '../../world/mesh/pose3.js';
import type { Triangles } from '../../world/mesh/triangles.js';
import type { AnySpaceOptions } from './options.js';
import type { SpaceSetup } from './setup.js';
import type { Se3Input } from '../../state-space/se3.js';

export interface Se3Settings {
  readonly space: 'se3';
  readonly rotationWeight: number;
  readonly checkStep: number;
}

export interface PlanarMeshSettings {
  readonly space: PlanarMeshSpaceName;
  /** Only in `dubins` and `reeds-shepp`. */
  readonly turningRadius?: number;
  /** Only in `se2`. */
  readonly rotationWeight?: number;
  readonly checkStep: number;
}

export type Se3Setup = SpaceSetup<Se3Input, StatePath<Pose3>, Se3Settings, SpatialMeshWorld, Triangles>;
export type PlanarMeshSetup = SpaceSetup<PoseInput, Path, PlanarMeshSettings, PlanarMeshWorld, Triangles>;
export type MeshSetup = Se3Setup | PlanarMeshSetup;
type SetupFactory = (world: MeshWorld, options: AnySpaceOptions) => MeshSetup;

/** Keyed by a world's members, which `{ ...world }` shares but a copy by JSON or `postMessage` does not. */
const setupFactories = new WeakMap<object, SetupFactory>();
const getWorldParts = ({ obstacles, robot, bounds }: MeshWorld): object[] => [obstacles, robot, bounds];

export function isMeshWorld(world: unknown): world is MeshWorld {
  return isRecord(world) && world.kind === 'meshes';
}

export function registerMeshSetup(world: MeshWorld, factory: SetupFactory): void {
  for (const part of getWorldParts(world)) setupFactories.set(part, factory);
}

export function createRegisteredMeshSetup(world: MeshWorld, options: AnySpaceOptions): MeshSetup {
  const registeredPart = getWorldParts(world).find((part) => setupFactories.has(part));
  if (registeredPart !== undefined) return setupFactories.get(registeredPart)!(world, options);
  const message = "this mesh world is a bare copy; pass it through meshWorld of 'roadspan/mesh' first";
  throw new RoadspanError('invalid-argument', message);
}
