// A tree of oriented boxes over a mesh, in typed arrays (Gottschalk, Lin and Manocha's OBBTree).
import { haveSameBytes } from '../../structures/arrays.js';
import { AXES, BOX_STRIDE, fitBox, HALF_EXTENTS } from './box-fit.js';
import type { Triangles } from '../../world/mesh/triangles.js';

export interface Hierarchy {
  readonly triangles: Triangles;
  /** `BOX_STRIDE` numbers a node. The root is node 0. */
  readonly boxes: Float64Array;
  /** An inner node has the children `link` and `link + 1`. A leaf holds the one triangle `~link`. */
  readonly links: Int32Array;
}

/** A split leaves at least this fraction on each side, which bounds the depth. */
const MIN_SPLIT_RATIO = 1 / 8;

const cache = new WeakMap<Triangles, Hierarchy>();

/**
 * Returns the hierarchy for the current content of `triangles`. It holds a copy, so later mutation does not affect it.
 */
export function getCurrentHierarchy(triangles: Triangles): Hierarchy {
  const cached = cache.get(triangles);
  if (cached !== undefined && !haveSameBytes(cached.triangles, triangles)) cache.delete(triangles);
  return getCachedHierarchy(triangles);
}

/** Returns the last hierarchy built, without checking `triangles` for changes. */
export function getCachedHierarchy(triangles: Triangles): Hierarchy {
  if (!cache.has(triangles)) cache.set(triangles, buildHierarchy(triangles.slice()));
  return cache.get(triangles)!;
}

function buildHierarchy(triangles: Triangles): Hierarchy {
  const count = triangles.length / 9;
  const links = new Int32Array(Math.max(0, 2 * count - 1));
  const boxes = new Float64Array(BOX_STRIDE * links.length);
  const projections = new Float64Array(count);
  let nodeCount = 1;

  function buildNode(node: number, members: Int32Array): void {
    const box = boxes.subarray(BOX_STRIDE * node, BOX_STRIDE * (node + 1));
    fitBox(triangles, members, box);
    if (members.length === 1) {
      links[node] = ~members[0];
      return;
    }
    const halfExtents = box.subarray(HALF_EXTENTS, HALF_EXTENTS + 3);
    const axis = AXES + 3 * halfExtents.indexOf(Math.max(...halfExtents));
    let mean = 0;
    for (const member of members) {
      projections[member] = 0;
      for (let i = 0; i < 9; i++) projections[member] += triangles[9 * member + i] * box[axis + (i % 3)];
      mean += projections[member] / members.length;
    }
    members.sort((a, b) => projections[a] - projections[b]);
    const minPartSize = Math.ceil(MIN_SPLIT_RATIO * members.length);
    let split = minPartSize;
    while (split < members.length - minPartSize && projections[members[split]] < mean) split++;
    const link = (links[node] = nodeCount);
    nodeCount += 2;
    buildNode(link, members.subarray(0, split));
    buildNode(link + 1, members.subarray(split));
  }

  if (count > 0) buildNode(0, Int32Array.from(projections.keys()));
  return { triangles, boxes, links };
}
