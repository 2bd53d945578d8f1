// Union of the planar and mesh world types.
import type { MeshWorld } from './mesh/mesh-world.js';
import type { PlanarWorld } from './world.js';

export type World = PlanarWorld | MeshWorld;
