// Finds where two components of a roadmap have a line of sight but no edge between them.
import { fromFrame, type Pose } from '../../../geometry/pose.js';
import { Neighbors } from '../../../state-space/neighbors/neighbors.js';
import { PlaneIndex } from '../../../state-space/neighbors/plane-index.js';
import { DiscChecker } from '../../../collision/disc-checker.js';
import type { CollisionScene } from '../../../collision/collision-scene.js';
import type { Roadmap } from '../roadmap.js';
import type { ClearancePoint } from './clearance-quadtree.js';

/** A smaller component is just a few poses that face a wall. */
const MIN_COMPONENT_SIZE = 4;
/** Two components that are both smaller than this lie in a region too confined to drive in. */
const MIN_TARGET_COMPONENT_SIZE = 64;
const NEIGHBOR_COUNT = 48;
const MAX_BRIDGES_PER_PAIR = 3;
const CLEARANCE_STEPS = 24;

/**
 * Returns the bridges and the component count. A bridge is the point of minimum clearance on a line of sight between
 * components, with that line's direction. `vertexSubset` restricts the vertices examined.
 */
export function findBridges(
  roadmap: Roadmap,
  scene: CollisionScene,
  halfWidth: number,
  vertexSubset?: readonly number[],
): { bridges: ClearancePoint[]; componentCount: number } {
  const { states, space } = roadmap;
  const componentIds = labelComponents(roadmap);
  const sizes = new Int32Array(componentIds.length);
  for (let vertex = 0; vertex < componentIds.length; vertex++) sizes[componentIds[vertex]]++;
  let [componentCount, largest] = [0, 0];
  for (let component = 0; component < sizes.length; component++) {
    if (sizes[component] >= MIN_COMPONENT_SIZE) componentCount++;
    if (sizes[component] > sizes[largest]) largest = component;
  }
  const bridges: ClearancePoint[] = [];
  if (componentCount < 2) return { bridges, componentCount };

  const members = (vertexSubset ?? [...componentIds.keys()]).filter(
    (vertex) => sizes[componentIds[vertex]] >= MIN_COMPONENT_SIZE,
  );
  if (members.every((vertex) => componentIds[vertex] === largest)) return { bridges, componentCount };
  const [index, neighbors] = [new PlaneIndex(), new Neighbors()];
  for (const vertex of members) index.add(states, space.stride * vertex);
  // Narrower than the robot, since a curved path may be free where the straight line is not.
  const visibilityChecker = new DiscChecker(scene, 0.6 * halfWidth);
  const bridgeCounts = new Map<number, number>();
  for (const vertex of members.filter((member) => componentIds[member] !== largest)) {
    index.findNearest(states, space.stride * vertex, NEIGHBOR_COUNT, false, neighbors);
    for (let rank = 0; rank < neighbors.count; rank++) {
      const other = members[neighbors.ids[rank]];
      const pair = componentIds[vertex] * componentIds.length + componentIds[other];
      const count = bridgeCounts.get(pair) ?? 0;
      if (
        componentIds[other] === componentIds[vertex] ||
        sizes[componentIds[other]] < MIN_TARGET_COMPONENT_SIZE ||
        count === MAX_BRIDGES_PER_PAIR
      )
        continue;
      const [[x, y], [toX, toY]] = [roadmap.getState(vertex), roadmap.getState(other)];
      if (!visibilityChecker.isLineFree(x, y, toX, toY)) continue;
      bridgeCounts.set(pair, count + 1);
      bridges.push(
        findMinClearancePoint(scene, { x, y, theta: Math.atan2(toY - y, toX - x) }, neighbors.distances[rank]),
      );
      break;
    }
  }
  return { bridges, componentCount };
}

function findMinClearancePoint(scene: CollisionScene, from: Pose, length: number): ClearancePoint {
  let narrowest: ClearancePoint = { ...from, clearance: Infinity };
  for (let step = 0; step <= CLEARANCE_STEPS; step++) {
    const { x, y } = fromFrame(from, (length * step) / CLEARANCE_STEPS, 0);
    const clearance = scene.computeWallDistance(x, y, narrowest.clearance);
    if (clearance < narrowest.clearance) narrowest = { ...from, x, y, clearance };
  }
  return narrowest;
}

/** Labels each vertex with the lowest vertex of its weakly connected component. Spanners preserve these. */
function labelComponents({ vertexCount, adjacency: { offsets, targets } }: Roadmap): Int32Array {
  const parents = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = vertex;
  const findRoot = (vertex: number): number => {
    for (; parents[vertex] !== vertex; vertex = parents[vertex]) parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let arc = offsets[vertex], root = findRoot(vertex); arc < offsets[vertex + 1]; arc++) {
      if (parents[targets[arc]] === root) continue;
      const other = findRoot(targets[arc]);
      parents[Math.max(root, other)] = root = Math.min(root, other);
    }
  }
  // A parent is lower than its child, and so is done first.
  for (let vertex = 0; vertex < vertexCount; vertex++) parents[vertex] = parents[parents[vertex]];
  return parents;
}
