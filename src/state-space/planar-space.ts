// A planar state space, composed of a steering function, a validity checker, a neighbor index and a cost model.
import type { Steps } from '../core/steps.js';
import { Path } from '../core/path.js';
import type { PlanOptions } from '../core/planner.js';
import type { Random } from '../core/random.js';
import type { PlanResult } from '../core/result.js';
import type { CostModel } from '../cost/cost-model.js';
import type { Pose, PoseInput } from '../geometry/pose.js';
import { poseAlong, type Segment } from '../geometry/segment.js';
import { combineCheckers, type ValidityChecker } from '../collision/validity-checker.js';
import type { Robot } from '../robot/robot.js';
import type { PlanarWorld } from '../world/world.js';
import { resolvePlanarEndpoints } from './endpoints/planar-endpoints.js';
import { parseQuery, type Goal, type PlanarQuery } from './endpoints/query.js';
import type { NeighborIndex } from './neighbors/neighbors.js';
import type { Endpoints, Space } from './space.js';
import type { Steering } from './steering/steering.js';

const PROBE_BISECTIONS = 10;

export interface SpaceParts {
  readonly steering: Steering;
  readonly validity: ValidityChecker;
  readonly createIndex: () => NeighborIndex;
  readonly costs: CostModel;
  /** Appended to the reason for a blocked endpoint. */
  readonly blockedDetail?: string;
  readonly caveat?: string;
  /** The part of `validity` that checks obstacles which were absent when the roadmap was built. */
  readonly extraChecker?: ValidityChecker;
}

export class PlanarSpace implements Space<PoseInput, Path> {
  readonly name: string;
  readonly dimension: number;
  readonly stride: number;
  readonly directed: boolean;
  readonly isMetric: boolean;
  readonly storesLengths: boolean;
  readonly caveat: string | undefined;
  readonly blockedDetail: string;
  readonly steering: Steering;
  readonly validity: ValidityChecker;
  // These are only in spaces with headings, or with extra obstacles.
  readonly sampleProbe?: Space['sampleProbe'];
  readonly getCellKey?: Space['getCellKey'];
  readonly createCurve?: Space['createCurve'];
  readonly isEdgeStillFree?: Space['isEdgeStillFree'];

  constructor(readonly parts: SpaceParts) {
    const { steering, validity, costs, extraChecker } = parts;
    this.steering = steering;
    this.validity = validity;
    this.name = steering.name;
    this.dimension = steering.dimension;
    this.stride = steering.stride;
    this.directed = steering.directed;
    this.isMetric = steering.isMetric && !costs.dependsOnPose;
    this.storesLengths = steering.dimension > 2 || costs.dependsOnPose;
    this.caveat = parts.caveat;
    this.blockedDetail = parts.blockedDetail ?? '';
    if (steering.dimension > 2) {
      const distancePerRadian = steering.getDistancePerRadian!(validity);
      this.sampleProbe = (random, from, inward) => this.#sampleProbe(random, from, inward);
      this.getCellKey = ([x, y, theta, gear], size) =>
        `${[x, y, theta * distancePerRadian].map((value) => Math.floor(value / size))} ${gear}`;
      this.createCurve = (from, to) => this.createPath([from, to]);
    }
    if (extraChecker !== undefined) this.isEdgeStillFree = (...motion) => this.#checkMotion(extraChecker, ...motion);
  }

  get world(): PlanarWorld {
    return this.validity.scene.world;
  }

  get robot(): Robot {
    return this.validity.robot;
  }

  /** Returns a copy of this space for one query, in which `extraChecker` must also pass. */
  addExtraChecker(extraChecker: ValidityChecker): PlanarSpace {
    return new PlanarSpace({ ...this.parts, validity: combineCheckers(this.validity, extraChecker), extraChecker });
  }

  toState({ x, y, theta }: Pose, gear = 0): Float64Array {
    if (this.stride === 2) return Float64Array.of(x, y);
    return this.stride === 3 ? Float64Array.of(x, y, theta) : Float64Array.of(x, y, theta, gear);
  }

  getEndpointStates(end: Float64Array): Float64Array[] {
    return this.steering.gears?.map((gear) => this.toState(this.toPose(end), gear)) ?? [end];
  }

  *findEscape(end: Float64Array, inward: boolean): Steps<Float64Array[]> {
    const escape = this.steering.findEscape ? yield* this.steering.findEscape(this.toPose(end), this.validity) : [];
    if (escape.length === 0) return [];
    const last = escape[escape.length - 1];
    if (inward)
      return [...escape.map(({ from, direction }) => this.toState(from, -direction)), this.toState(last.to, 1)];
    return [
      this.toState(escape[0].from, escape[0].direction),
      ...escape.map(({ to, direction }) => this.toState(to, direction)),
    ];
  }

  toPose(states: Float64Array, offset = 0): Pose {
    return { x: states[offset], y: states[offset + 1], theta: this.stride > 2 ? states[offset + 2] : 0 };
  }

  sample(random: Random, states: Float64Array, offset: number): void {
    const { minX, minY, maxX, maxY } = this.validity.scene.freeBounds;
    states[offset] = random.nextInRange(minX, maxX);
    states[offset + 1] = random.nextInRange(minY, maxY);
    if (this.stride > 2) states[offset + 2] = random.nextInRange(-Math.PI, Math.PI);
    if (this.stride > 3) states[offset + 3] = this.steering.sampleGear!(random);
  }

  isFree(states: Float64Array, offset: number): boolean {
    return this.validity.isPoseFree(states[offset], states[offset + 1], this.stride > 2 ? states[offset + 2] : 0);
  }

  isInBounds(states: Float64Array, offset: number): boolean {
    const { scene, circumscribedRadius } = this.validity;
    const { minX, minY, maxX, maxY } = scene.world.bounds;
    // A footprint need not contain its reference point, which may then be out of bounds.
    const outside = Math.max(
      minX - states[offset],
      states[offset] - maxX,
      minY - states[offset + 1],
      states[offset + 1] - maxY,
    );
    const hasHeading = this.stride === 2 || Number.isFinite(states[offset + 2]);
    return (
      outside <= circumscribedRadius + scene.margin &&
      hasHeading &&
      (this.stride < 4 || this.steering.gears!.includes(states[offset + 3]))
    );
  }

  distance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.steering.distance(from, fromOffset, to, toOffset);
  }

  estimateDistance(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number): number {
    return this.steering.estimateDistance(from, fromOffset, to, toOffset);
  }

  computeCost(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number, distance: number): number {
    const { costs } = this.parts;
    if (!costs.dependsOnPose) return distance;
    const motion = this.steering.computeMotion(from, fromOffset, to, toOffset);
    return distance + Math.max(0, costs.computeCost(motion) - costs.computeLowerBound(motion));
  }

  isMotionFree(from: Float64Array, fromOffset: number, to: Float64Array, toOffset: number, length: number): boolean {
    return this.#checkMotion(this.validity, from, fromOffset, to, toOffset, length);
  }

  interpolate(from: Float64Array, to: Float64Array, fraction: number): Float64Array {
    if (this.stride === 2) return from.map((value, axis) => value + (to[axis] - value) * fraction);
    const segments = this.steering.computeMotion(from, 0, to, 0);
    const path = Path.fromSegments(this.toPose(from), segments);
    const sample = path.at(fraction * path.length);
    return this.toState(segments.length === 1 ? poseAlong(segments[0], fraction) : sample, sample.direction);
  }

  createIndex(): NeighborIndex {
    return this.parts.createIndex();
  }

  resolveEndpoints(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: PlanOptions,
  ): Steps<Endpoints<Path> | PlanResult> {
    return resolvePlanarEndpoints(this, parseQuery(start, goal, options, this.stride > 2));
  }

  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[] {
    return this.steering.getApproachPoses(from, goal, query);
  }

  createPath(waypoints: readonly Float64Array[]): Path {
    const { costs } = this.parts;
    const getSegments = (): Segment[] =>
      waypoints.slice(1).flatMap((to, edgeIndex) => this.steering.computeMotion(waypoints[edgeIndex], 0, to, 0));
    if (this.stride === 2) {
      const points = waypoints.flatMap(([x, y]) => [x, y]);
      return Path.fromWaypoints(points, costs.dependsOnPose ? costs.computeCost(getSegments()) : undefined);
    }
    const segments = getSegments();
    return Path.fromSegments(this.toPose(waypoints[0]), segments, costs.computeCost(segments));
  }

  #checkMotion(
    validity: ValidityChecker,
    from: Float64Array,
    fromOffset: number,
    to: Float64Array,
    toOffset: number,
    length: number,
  ): boolean {
    return (
      validity.isConservativelyFree(from[fromOffset], from[fromOffset + 1], to[toOffset], to[toOffset + 1], length) ||
      this.steering.isSweepFree(validity, from, fromOffset, to, toOffset)
    );
  }

  #sampleProbe(random: Random, from: Float64Array, inward: boolean): Float64Array | undefined {
    const motion = this.steering.sampleMotion!(random, this.toPose(from), inward, this.validity, from[3] ?? 0);
    const freeFraction = this.validity.findFreeFraction(motion, PROBE_BISECTIONS);
    if (freeFraction === 0) return undefined;
    // Escaping a confined space needs nearly the whole free motion, but the escape may branch off anywhere along it.
    const fraction = freeFraction * (random.next() < 0.6 ? 0.98 : random.next());
    if (this.stride === 3) return this.toState(poseAlong(motion, fraction));
    // A state that leads inward may be reached in either gear.
    const allowsEitherGear = inward && this.steering.gears!.length > 1;
    const gear = allowsEitherGear
      ? this.steering.gears![random.nextInt(2)]
      : inward || motion.length === 0
        ? from[3]
        : motion.direction;
    return this.toState(poseAlong(motion, fraction), gear);
  }
}
