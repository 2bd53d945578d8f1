// The types of a roadmap among meshes.
import type { Path } from '../../core/path.js';
import type { StatePath } from '../../core/state-path.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { Se3Input } from '../../state-space/se3.js';
import type { PlanarMeshWorld, SpatialMeshWorld } from '../../world/mesh/mesh-world.js';
import type { Pose3 } from '../../world/mesh/pose3.js';
import type { Triangles } from '../../world/mesh/triangles.js';
import type { PlanarMeshSettings, Se3Settings } from '../spaces/mesh-hook.js';
import type { RoadmapPlanner } from './roadmap-planner.js';

export type Se3Planner = RoadmapPlanner<Se3Input, StatePath<Pose3>, Se3Settings, SpatialMeshWorld, Triangles>;
export type PlanarMeshPlanner = RoadmapPlanner<PoseInput, Path, PlanarMeshSettings, PlanarMeshWorld, Triangles>;
export type MeshPlanner = Se3Planner | PlanarMeshPlanner;
