// The state space of a free-flying rigid body among meshes.
import type { Steps } from '../core/steps.js';
import { quat, vec3 } from 'gl-matrix';
import { describeNumber } from '../core/errors.js';
import type { PlanOptions } from '../core/planner.js';
import type { Random } from '../core/random.js';
import type { PlanResult, Endpoint, Unsolved } from '../core/result.js';
import type { StatePath } from '../core/state-path.js';
import { TWO_PI, type PoseInput } from '../geometry/pose.js';
import { AXES } from '../collision/mesh/box-fit.js';
import { describeCheckResolution } from '../collision/mesh/check-resolution.js';
import { getCachedHierarchy } from '../collision/mesh/hierarchy.js';
import { MeshChecker, type CheckResolution } from '../collision/mesh/mesh-checker.js';
import { isWithinBounds, type SpatialMeshWorld } from '../world/mesh/mesh-world.js';
import {
  convertStateToPose3,
  computePoseDistance,
  interpolateRigidState,
  convertPose3ToState,
  toPose3,
} from '../world/mesh/pose3.js';
import type { Pose3, Pose3Input } from '../world/mesh/pose3.js';
import { computeMeshRadius } from '../world/mesh/triangles.js';
import type { NeighborIndex } from './neighbors/neighbors.js';
import { Se3Index } from './neighbors/se3-index.js';
import type { Endpoints, Space } from './space.js';
import { resolveStateEndpoints, createStatePath } from './endpoints/state-endpoints.js';

/**
 * A planar pose is rejected at run time. The type allows it so that the `start` of a world of unknown kind can be
 * passed.
 */
export type Se3Input = Pose3Input | PoseInput;

/** The probabilities that a probe is retried at half the length, and that it translates without rotating. */
const RETRY_PROBABILITY = 0.5;
const SLIDE_PROBABILITY = 0.3;
/**
 * The narrow passage test: the number of lines through a pose, and their half length as a ratio of the circumscribed
 * radius.
 */
const BRIDGE_TEST_COUNT = 3;
const BRIDGE_TEST_SCALE = 0.5;
/** The probability of accepting a probe outside a narrow passage. */
const OPEN_SPACE_PROBABILITY = 0.04;
const BOX_SCALE = 8;

export class Se3Space implements Space<Se3Input, StatePath<Pose3>> {
  readonly name = 'se3';
  readonly dimension = 6;
  readonly stride = 7;
  readonly directed = false;
  readonly isMetric = true;
  readonly storesLengths = true;
  readonly caveat: string;
  private readonly circumscribedRadius: number;
  private cachedChecker: MeshChecker | undefined;

  constructor(
    private readonly world: SpatialMeshWorld,
    private readonly rotationWeight: number,
    private readonly checkResolution: CheckResolution,
  ) {
    this.caveat = describeCheckResolution(checkResolution);
    this.circumscribedRadius = computeMeshRadius(world.robot);
  }

  /** Created lazily, so that a saved planner loads quickly. */
  private get checker(): MeshChecker {
    return (this.cachedChecker ??= new MeshChecker(this.world, this.checkResolution));
  }

  sample(random: Random, states: Float64Array, offset: number): void {
    const { minX, minY, minZ, maxX, maxY, maxZ } = this.world.bounds;
    states[offset] = random.nextInRange(minX, maxX);
    states[offset + 1] = random.nextInRange(minY, maxY);
    states[offset + 2] = random.nextInRange(minZ, maxZ);
    // Shoemake's uniform rotations: two circles, whose squared radii add up to 1.
    const fraction = random.next();
    for (let circle = 0; circle < 2; circle++) {
      const radius = Math.sqrt(circle === 0 ? 1 - fraction : fraction);
      const angle = TWO_PI * random.next();
      states[offset + 3 + 2 * circle] = radius * Math.sin(angle);
      states[offset + 4 + 2 * circle] = radius * Math.cos(angle);
    }
  }

  isFree(states: Float64Array, offset: number): boolean {
    return isWithinBounds(this.world.bounds, states, offset) && this.checker.isPoseFree(states, offset);
  }

  isInBounds(states: Float64Array, offset: number): boolean {
    const rotation = states.subarray(offset + 3, offset + 7);
    return isWithinBounds(this.world.bounds, states, offset) && Math.abs(quat.squaredLength(rotation) - 1) < 1e-6;
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return computePoseDistance(from, fromOffset, to, toOffset, this.rotationWeight);
  }

  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.distance(from, fromOffset, to, toOffset);
  }

  /** Always checks from the same endpoint, so that a near miss has the same result in both directions. */
  isMotionFree(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): boolean {
    let i = 0;
    while (i < 6 && from[fromOffset + i] === to[toOffset + i]) i++;
    return from[fromOffset + i] <= to[toOffset + i]
      ? this.checker.isSlideFree(from, fromOffset, to, toOffset)
      : this.checker.isSlideFree(to, toOffset, from, fromOffset);
  }

  interpolate(from: Float64Array, to: Float64Array, fraction: number): Float64Array {
    return interpolateRigidState(from, to, fraction);
  }

  createIndex(): NeighborIndex {
    return new Se3Index(this.rotationWeight);
  }

  sampleProbe(random: Random, from: Float64Array): Float64Array | undefined {
    const slides = random.next() < SLIDE_PROBABILITY;
    const to = slides ? this.sampleBodyAxisSlide(random, from) : this.sampleMove(random, from);
    // Short moves are rarely tried: they nearly always succeed, and would oversample one small region.
    for (let fraction = 1; fraction === 1 || random.next() < RETRY_PROBABILITY; fraction /= 2) {
      const state = interpolateRigidState(from, to, fraction);
      if (!this.isFree(state, 0)) continue;
      // Six dimensions are too large to cover and a vertex costs hundreds of pose checks, so prefer narrow passages.
      if (random.next() >= OPEN_SPACE_PROBABILITY && !this.isInNarrowPassage(random, state)) return undefined;
      if (this.isMotionFree(from, 0, state, 0)) return state;
    }
    return undefined;
  }

  /** Uses large position-only cells, since cells over full poses would never fill. */
  getCellKey([x, y, z]: Float64Array, size: number): string {
    return [x, y, z].map((value) => Math.floor(value / (BOX_SCALE * size))).join();
  }

  encodeState(state: Se3Input, name: string): Float64Array {
    return convertPose3ToState(toPose3(state, name));
  }

  decodeState(state: Float64Array): Pose3 {
    return convertStateToPose3(state);
  }

  createPathFromWaypoints(waypoints: readonly Pose3[]): StatePath<Pose3> {
    return createStatePath<Pose3>(this, waypoints.map(convertPose3ToState));
  }

  checkEndpoint(end: Endpoint, state: Float64Array): Unsolved | undefined {
    const endpointLabel = `the ${end} (${Array.from(state.subarray(0, 3), (value) => describeNumber(value)).join(', ')})`;
    if (!isWithinBounds(this.world.bounds, state, 0)) {
      return {
        status: 'out-of-bounds',
        reason: `${endpointLabel} is outside the world's volume; check its units and axes`,
      };
    }
    if (this.checker.isPoseFree(state, 0)) return undefined;
    return {
      status: `${end}-blocked`,
      reason: `at ${endpointLabel} the robot touches an obstacle, or is within a tenth of \`checkStep\` of one; move or turn the ${end}`,
    };
  }

  resolveEndpoints(
    start: Se3Input,
    goal: Se3Input | readonly Se3Input[],
    options: PlanOptions,
  ): Steps<Endpoints<StatePath<Pose3>> | PlanResult<StatePath<Pose3>>> {
    return resolveStateEndpoints<Se3Input>(this, start, goal, options) as Steps<
      Endpoints<StatePath<Pose3>> | PlanResult<StatePath<Pose3>>
    >;
  }

  /** Whether `state` is blocked on opposite sides, which is rare next to a single wall or in a corner. */
  private isInNarrowPassage(random: Random, state: Float64Array): boolean {
    const perturbed = state.slice();
    for (let trial = 0; trial < BRIDGE_TEST_COUNT; trial++) {
      const direction = sampleDirection(random);
      for (const side of [1, -1]) {
        vec3.scaleAndAdd(perturbed, state, direction, side * BRIDGE_TEST_SCALE * this.circumscribedRadius);
        if (this.checker.isPoseFree(perturbed, 0)) return false;
      }
    }
    return true;
  }

  /** Narrow passages mostly run along a body axis, and rotating inside one would collide. */
  private sampleBodyAxisSlide(random: Random, from: Float64Array): Float64Array {
    const offset = AXES + 3 * random.nextInt(3);
    const direction = vec3.transformQuat(
      [0, 0, 0],
      getCachedHierarchy(this.world.robot).boxes.subarray(offset),
      from.subarray(3),
    );
    const to = from.slice();
    vec3.scaleAndAdd(to, from, direction, this.circumscribedRadius * random.nextInRange(-3, 3));
    return to;
  }

  /** A random translation and rotation, of up to about the robot's size. */
  private sampleMove(random: Random, from: Float64Array): Float64Array {
    const to = from.slice();
    const distance = 2 * this.circumscribedRadius * random.next();
    const { minX, minY, minZ, maxX, maxY, maxZ } = this.world.bounds;
    const spans = [maxX - minX, maxY - minY, maxZ - minZ];
    sampleDirection(random).forEach((fraction, axis) => (to[axis] += Math.min(distance, spans[axis]) * fraction));
    const turn = quat.setAxisAngle([0, 0, 0, 0], sampleDirection(random), (Math.PI / 2) * random.next() ** 2);
    quat.multiply(to.subarray(3), turn, from.subarray(3));
    return to;
  }
}

function sampleDirection(random: Random): [number, number, number] {
  const z = random.nextInRange(-1, 1);
  const bearing = TWO_PI * random.next();
  return [Math.sqrt(1 - z * z) * Math.cos(bearing), Math.sqrt(1 - z * z) * Math.sin(bearing), z];
}
