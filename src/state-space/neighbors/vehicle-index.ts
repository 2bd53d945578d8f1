// Neighbors for a vehicle with costs: states reachable without a gear change, plus some that are merely close.
import type { Snapshot } from '../../core/snapshot.js';
import { GEAR_OFFSET } from '../steering/vehicle-steering.js';
import type { Kinematics } from '../../robot/drives.js';
import type { Steering } from '../steering/steering.js';
import { DubinsIndex, ReedsSheppIndex } from './car-index.js';
import type { KdIndex } from './kd-index.js';
import { Neighbors, type NeighborIndex } from './neighbors.js';
import { PoseIndex } from './pose-index.js';

/**
 * Limits single-gear neighbors to this multiple of the proximity layer's radius. Farther ones are loops, and slow to
 * find.
 */
const MAX_SINGLE_GEAR_DISTANCE_RATIO = 3;

/** An index of the states in one gear, or of all states if `gear` is 0. */
interface Layer {
  /** The prefix of the layer's stored section names. */
  readonly name: string;
  readonly gear: number;
  readonly index: KdIndex;
  /** The fraction of the requested `k` neighbors that this layer supplies. */
  readonly neighborRatio: number;
  readonly members: number[];
}

export class VehicleIndex implements NeighborIndex {
  private readonly layers: Layer[];
  private states: Float64Array = new Float64Array(0);
  private count = 0;
  private readonly layerResult = new Neighbors();
  private readonly pose = new Float64Array(3);
  private readonly seen = new Set<number>();

  /** `distancePerRadian` weights heading differences for a robot that turns in place. */
  constructor(
    private readonly steering: Steering,
    { turningRadius, reverses, turnsInPlace }: Kinematics,
    distancePerRadian: number,
  ) {
    const createLayer = (name: string, gear: number, index: KdIndex, neighborRatio: number): Layer => ({
      name,
      gear,
      index,
      neighborRatio,
      members: [],
    });
    const proximityIndex = turnsInPlace
      ? new PoseIndex(distancePerRadian)
      : reverses && new ReedsSheppIndex(turningRadius);
    this.layers = [createLayer('forward', 1, new DubinsIndex(turningRadius), proximityIndex ? 0.7 : 1)];
    if (reverses) this.layers.push(createLayer('reverse', -1, new DubinsIndex(turningRadius), 0.35));
    if (proximityIndex) this.layers.unshift(createLayer('near', 0, proximityIndex, 0.4));
  }

  get bytes(): number {
    return this.layers.reduce((sum, { index, members }) => sum + index.bytes + 4 * members.length, 0);
  }

  /** `states` must hold all the states so far. */
  add(states: Float64Array, offset: number): void {
    this.states = states;
    for (const layer of this.layers) {
      if (layer.gear * states[offset + GEAR_OFFSET] < 0) continue;
      layer.index.add(this.toLayerPose(layer, states, offset), 0);
      layer.members.push(this.count);
    }
    this.count++;
  }

  /** Distances in `result` come from `steering`. There may be more than `k` neighbors. */
  findNearest(states: Float64Array, offset: number, k: number, inward: boolean, result: Neighbors): void {
    const { layerResult, seen, steering } = this;
    seen.clear();
    let maxDistance = Infinity;
    for (const layer of this.layers) {
      if (layer.gear * states[offset + GEAR_OFFSET] < 0) continue;
      layer.index.findNearest(
        this.toLayerPose(layer, states, offset),
        0,
        Math.ceil(layer.neighborRatio * k),
        inward && layer.gear !== 0,
        layerResult,
        maxDistance,
      );
      if (layer.gear === 0) maxDistance = MAX_SINGLE_GEAR_DISTANCE_RATIO * layerResult.limit;
      for (let rank = 0; rank < layerResult.count; rank++) seen.add(layer.members[layerResult.ids[rank]]);
    }
    result.reset(Math.max(k, seen.size), Infinity);
    for (const vertex of seen) {
      const other = steering.stride * vertex;
      const distance = inward
        ? steering.distance(this.states, other, states, offset)
        : steering.distance(states, offset, this.states, other);
      if (distance < Infinity) result.insert(vertex, distance);
    }
    result.sort();
  }

  createSnapshot(): Snapshot['sections'] {
    const sections = this.layers.flatMap(({ name, index }) =>
      Object.entries(index.createSnapshot()).map(([key, section]) => [`${name}.${key}`, section]),
    );
    return Object.fromEntries(sections);
  }

  restoreSnapshot(sections: Snapshot['sections'], count: number): void {
    this.states = sections.states as Float64Array;
    this.count = count;
    for (const { name, gear, index, members } of this.layers) {
      for (let vertex = 0; vertex < count; vertex++) {
        if (gear * this.states[this.steering.stride * vertex + GEAR_OFFSET] >= 0) members.push(vertex);
      }
      const layerSections = Object.entries(sections).filter(([key]) => key.startsWith(`${name}.`));
      index.restoreSnapshot(
        Object.fromEntries(layerSections.map(([key, section]) => [key.slice(name.length + 1), section])),
        members.length,
      );
    }
  }

  /** Reversing is equivalent to driving forward with the heading rotated by π. */
  private toLayerPose({ gear }: Layer, states: Float64Array, offset: number): Float64Array {
    const { pose } = this;
    pose[0] = states[offset];
    pose[1] = states[offset + 1];
    pose[2] = states[offset + 2] + (gear < 0 ? Math.PI : 0);
    return pose;
  }
}
