// Mesh collision checks: ours and FCL's, on the same triangles and poses.
import { Random } from '../src/core/random.js';
import type { Pose3, SpatialMeshWorld } from '../src/mesh.js';
import { Se3Space } from '../src/state-space/se3.js';
import { getValidationResolution } from '../src/collision/mesh/check-resolution.js';
import { MeshChecker } from '../src/collision/mesh/mesh-checker.js';
import { computePoseDistance, interpolateRigidState, convertPose3ToState } from '../src/world/mesh/pose3.js';
import { computeMeshRadius } from '../src/world/mesh/triangles.js';
import { compilePeer, runForJson } from './harness.js';

export interface PoseChecks {
  /** Measured on the fastest pass. */
  readonly cpuMs: number;
  /** A digit for each pose: 1 if it collides. */
  readonly blocked: string;
}

export type PoseChecker = (world: SpatialMeshWorld, states: Float64Array, passes: number) => PoseChecks;

export function getCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export const runPoseChecks: PoseChecker = (world, states, passes) => {
  const checker = new MeshChecker(world, getValidationResolution(world));
  const blocked = new Uint8Array(states.length / 7);
  let fastest = Infinity;
  for (let pass = 0; pass < passes; pass++) {
    const started = getCpuMs();
    for (let index = 0; index < blocked.length; index++) blocked[index] = +!checker.isPoseFree(states, 7 * index);
    fastest = Math.min(fastest, getCpuMs() - started);
  }
  return { cpuMs: fastest, blocked: blocked.join('') };
};

/** Prints a notice and returns undefined if FCL is missing. */
export function compileFcl(): PoseChecker | undefined {
  const peerProgram = compilePeer('fcl-poses', ['-I/usr/include/eigen3', '-lfcl', '-lccd'], 'libfcl-dev');
  if (peerProgram === undefined) return undefined;
  return ({ obstacles, robot }, states, passes) => {
    const input = [obstacles, robot, states].map((numbers) => `${numbers.length} ${numbers.join(' ')}`).join('\n');
    return runForJson<PoseChecks>(peerProgram, [String(passes)], input)!;
  };
}

export function sampleUniformPoses(world: SpatialMeshWorld, count: number): Float64Array {
  const space = new Se3Space(world, 0.5, getValidationResolution(world));
  const random = new Random(1);
  const states = new Float64Array(7 * count);
  for (let offset = 0; offset < states.length; offset += 7) space.sample(random, states, offset);
  return states;
}

/** Poses along a path, between which no point of the robot moves more than `step`. */
export function* samplePosesAlong(
  world: SpatialMeshWorld,
  waypoints: readonly Pose3[],
  step: number,
): Generator<Float64Array> {
  const circumscribedRadius = computeMeshRadius(world.robot);
  const states = waypoints.map(convertPose3ToState);
  for (let leg = 1; leg < states.length; leg++) {
    const count = Math.ceil(computePoseDistance(states[leg - 1], 0, states[leg], 0, circumscribedRadius) / step) || 1;
    for (let index = 0; index <= count; index++)
      yield interpolateRigidState(states[leg - 1], states[leg], index / count);
  }
}
