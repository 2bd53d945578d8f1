// Hub labels (Abraham and others, 2012), made from a contraction hierarchy from its top down.
// A vertex's label lists the higher vertices that its upward search would reach, its hubs, with the distance to each.
// A query then compares two lists in place of searching.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { checkOffsets, checkSection, getSection } from '../../../core/section-validation.js';
import { ensureCapacity } from '../../../structures/arrays.js';
import { type Sections } from '../method.js';
import type { Hierarchy } from './hierarchy.js';

/**
 * Any two labelled vertices share a hub on a shortest path between them. Label i is that of the i-th vertex from the
 * top of the hierarchy; low vertices may have none. The names of the arrays are those of the stored sections.
 */
export interface Labels {
  readonly labelOffsets: Int32Array;
  /** Ascending in each label, so the vertex itself is first. */
  readonly hubs: Int32Array;
  readonly hubDistances: Float64Array;
  /** Which of the vertex's arcs leads toward the hub, counted from its first. */
  readonly hubArcs: Uint16Array;
}

const ENTRY_BYTES = 4 + 8 + 2;
const MAX_ARCS = 2 ** 16;

export function readLabels(sections: Sections): Labels {
  const labelOffsets = getSection(sections, 'labelOffsets', Int32Array);
  const count = labelOffsets[labelOffsets.length - 1];
  return {
    labelOffsets,
    hubs: getSection(sections, 'hubs', Int32Array, count),
    hubDistances: getSection(sections, 'hubDistances', Float64Array, count),
    hubArcs: getSection(sections, 'hubArcs', Uint16Array, count),
  };
}

/** Validates stored label offsets. The entries are too many to scan, and a query detects an invalid one. */
export function checkLabels(sections: Sections, vertexCount: number): void {
  const { labelOffsets, hubs } = readLabels(sections);
  checkSection('labelOffsets', labelOffsets.length <= vertexCount + 1);
  checkOffsets('labelOffsets', labelOffsets, hubs.length);
}

/** Labels as many vertices as fit in `maxBytes`. */
export function buildLabels(hierarchy: Hierarchy, maxBytes: number, control: BuildControl): Labels {
  const { offsets } = hierarchy;
  const vertexCount = offsets.length - 1;
  const builder = new LabelBuilder(hierarchy);
  let count = 0;
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--, count++) {
    if (count % 256 === 0) reportProgress(control, 'labelling vertices', count, vertexCount);
    if (offsets[vertex + 1] - offsets[vertex] > MAX_ARCS || builder.buildLabel(vertex) * ENTRY_BYTES > maxBytes) break;
  }
  const end = builder.labelOffsets[count];
  return {
    labelOffsets: builder.labelOffsets.slice(0, count + 1),
    hubs: builder.hubs.slice(0, end),
    hubDistances: builder.hubDistances.slice(0, end),
    hubArcs: builder.hubArcs.slice(0, end),
  };
}

class LabelBuilder implements Labels {
  readonly labelOffsets: Int32Array;
  hubs = new Int32Array(0);
  hubDistances = new Float64Array(0);
  hubArcs = new Uint16Array(0);
  private readonly topVertex: number;
  // The hubs of the vertex's upper neighbors, with the best distance and arc to each.
  private readonly candidates: Int32Array;
  private readonly distances: Float64Array;
  private readonly arcs: Uint16Array;

  constructor(private readonly hierarchy: Hierarchy) {
    const vertexCount = hierarchy.offsets.length - 1;
    this.topVertex = vertexCount - 1;
    this.labelOffsets = new Int32Array(vertexCount + 1);
    this.candidates = new Int32Array(vertexCount);
    this.distances = new Float64Array(vertexCount).fill(Infinity);
    this.arcs = new Uint16Array(vertexCount);
  }

  /** Every higher vertex must have its label. Returns the number of entries in all labels. */
  buildLabel(vertex: number): number {
    const { distances } = this;
    const candidates = this.candidates.subarray(0, this.collectCandidates(vertex)).sort();
    let end = this.labelOffsets[this.topVertex - vertex];
    this.hubs = ensureCapacity(this.hubs, end + candidates.length);
    this.hubDistances = ensureCapacity(this.hubDistances, end + candidates.length);
    this.hubArcs = ensureCapacity(this.hubArcs, end + candidates.length);
    for (const hub of candidates) {
      if (hub !== vertex && this.isCovered(hub)) continue;
      this.hubs[end] = hub;
      this.hubDistances[end] = distances[hub];
      this.hubArcs[end++] = this.arcs[hub];
    }
    for (const hub of candidates) distances[hub] = Infinity;
    return (this.labelOffsets[this.topVertex - vertex + 1] = end);
  }

  private collectCandidates(vertex: number): number {
    const { labelOffsets, hubs, hubDistances, candidates, distances, arcs } = this;
    const { offsets, targets, lengths } = this.hierarchy;
    let count = 0;
    candidates[count++] = vertex;
    distances[vertex] = arcs[vertex] = 0;
    for (let arc = offsets[vertex]; arc < offsets[vertex + 1]; arc++) {
      const label = this.topVertex - targets[arc];
      for (let entry = labelOffsets[label], end = labelOffsets[label + 1]; entry < end; entry++) {
        const hub = hubs[entry];
        const newDistance = lengths[arc] + hubDistances[entry];
        if (newDistance >= distances[hub]) continue;
        if (distances[hub] === Infinity) candidates[count++] = hub;
        distances[hub] = newDistance;
        arcs[hub] = arc - offsets[vertex];
      }
    }
    return count;
  }

  /**
   * Returns whether a higher hub lies on a path to `hub` that is no longer. Grids have many ties, so this prunes many.
   */
  private isCovered(hub: number): boolean {
    const { labelOffsets, hubs, hubDistances, distances } = this;
    const label = this.topVertex - hub;
    const distance = distances[hub];
    for (let entry = labelOffsets[label] + 1, end = labelOffsets[label + 1]; entry < end; entry++) {
      if (distances[hubs[entry]] + hubDistances[entry] <= distance) return true;
    }
    return false;
  }
}
