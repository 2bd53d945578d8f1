// The stored arrays of a k-d tree, and their validation.
import type { Snapshot } from '../../core/snapshot.js';
import { checkRange, checkSection, getSection } from '../../core/section-validation.js';

export const LEAF_SIZE = 32;
/** The axis value that marks a leaf. */
export const LEAF = -1;

export type TreeArrays = Record<'treeAxes' | 'treeLinks' | 'treeSizes' | 'treeIds', Int32Array> &
  Record<'treeSplits' | 'treeBoxes' | 'treePoints', Float64Array>;

/** Reads and validates a tree of `count` points. Each has `stride` numbers, of which the first `axes` are indexed. */
export function readStoredTree(
  sections: Snapshot['sections'],
  count: number,
  axes: number,
  stride: number,
): TreeArrays {
  const treeAxes = getSection(sections, 'treeAxes', Int32Array);
  const nodes = treeAxes.length;
  const slots = ((nodes + 1) / 2) * LEAF_SIZE;
  const tree = {
    treeAxes,
    treeSplits: getSection(sections, 'treeSplits', Float64Array, nodes),
    treeLinks: getSection(sections, 'treeLinks', Int32Array, nodes),
    treeSizes: getSection(sections, 'treeSizes', Int32Array, nodes),
    treeBoxes: getSection(sections, 'treeBoxes', Float64Array, 2 * axes * nodes),
    treePoints: getSection(sections, 'treePoints', Float64Array, slots * stride),
    treeIds: getSection(sections, 'treeIds', Int32Array, slots),
  };
  checkRange('treeAxes', treeAxes, LEAF, axes - 1);
  checkRange('treeIds', tree.treeIds, 0, Math.max(0, count - 1));
  checkRange('treePoints', tree.treePoints, -Number.MAX_VALUE, Number.MAX_VALUE);

  const hasParent = new Uint8Array(nodes);
  let points = 0;
  for (let node = 0; node < nodes; node++) {
    const link = tree.treeLinks[node];
    const size = tree.treeSizes[node];
    if (treeAxes[node] === LEAF) {
      checkSection('treeLinks', link >= 0 && link < slots && link % LEAF_SIZE === 0);
      checkSection('treeSizes', size >= 0 && size < LEAF_SIZE);
      points += size;
    } else {
      checkSection('treeLinks', link > node && link + 1 < nodes && hasParent[link]++ + hasParent[link + 1]++ === 0);
    }
  }
  checkSection('treeSizes', nodes % 2 === 1 && points === count);
  return tree;
}
