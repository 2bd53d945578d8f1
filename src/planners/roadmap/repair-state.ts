// The state that repairs leave in a roadmap. It is stored with the roadmap, and is immutable.
import type { Snapshot } from '../../core/snapshot.js';
import { checkRange, checkSection, getSection } from '../../core/section-validation.js';

/** Numbers in a record of `gapSamples`: the vertex, then x, y and the distance to a wall at each side of its gap. */
export const GAP_STRIDE = 7;

export type RepairState = {
  /** 1 for each sample that an added obstacle covers. It stays in the neighbor index, and has no edges. */
  readonly covered: Uint8Array;
  /** Tiles that were sampled before an obstacle covered them, and so need no new samples when it is removed. */
  readonly coveredTiles: Int32Array;
  /** The samples that repairs added in narrow passages. They are removed when their passages disappear. */
  readonly gapSamples: Float64Array;
};

export function readRepairState(sections: Snapshot['sections'], vertexCount: number): RepairState | undefined {
  if (sections.covered === undefined) return undefined;
  const covered = getSection(sections, 'covered', Uint8Array);
  const gapSamples = getSection(sections, 'gapSamples', Float64Array);
  checkSection('covered', covered.length <= vertexCount);
  checkRange('covered', covered, 0, 1);
  checkRange('gapSamples', gapSamples, -Number.MAX_VALUE, Number.MAX_VALUE);
  checkSection('gapSamples', gapSamples.length % GAP_STRIDE === 0);
  for (let offset = 0, last = -1; offset < gapSamples.length; last = gapSamples[offset], offset += GAP_STRIDE) {
    checkSection(
      'gapSamples',
      Number.isInteger(gapSamples[offset]) && gapSamples[offset] > last && gapSamples[offset] < vertexCount,
    );
  }
  return { covered, gapSamples, coveredTiles: getSection(sections, 'coveredTiles', Int32Array) };
}
